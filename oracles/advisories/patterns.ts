/**
 * Holds a pattern against a node of solc's syntax tree. Each key of the pattern must hold. A key names a field of the
 * node, whose text must match a regular expression, or whose node must match a pattern; of a list, any item may. Beside
 * the fields there are `type`, `shape`, `text`, `role`, `parent`, `declaration`, `has` and `not`.
 */

import { type AstNode, nodesIn, typeOf, withoutParentheses } from '../../generators/syntax/solc-ast.ts';
import type { Pattern } from './needs.ts';
import type { Shapes } from './shapes.ts';
export interface Surroundings {
  shapes: Shapes;
  byId: Map<number, AstNode>;
  parents: Map<AstNode, AstNode | undefined>;
  textOf(node: AstNode): string;
  plays(node: AstNode, role: string): boolean;
}

const expressions = new Map<string, RegExp>();

function fits(source: string, text: string): boolean {
  const expression = expressions.get(source) ?? new RegExp(source);
  expressions.set(source, expression);
  return expression.test(text);
}

function valuesAt(node: AstNode, key: string, around: Surroundings): unknown[] {
  if (key === 'type') return [typeOf(node)];
  if (key === 'shape') return node.typeDescriptions ? around.shapes.of(node) : [];
  if (key === 'text') return [around.textOf(node)];
  if (key === 'parent') return [around.parents.get(node)];
  if (key === 'declaration') return [around.byId.get(node.referencedDeclaration ?? -1)];
  if (key === 'has') return nodesIn(node, () => true);
  return [node[key as keyof AstNode]].flat();
}

export function matches(pattern: Pattern, node: AstNode, around: Surroundings): boolean {
  for (const key in pattern) {
    const wanted = pattern[key] as Pattern[string];
    const fitting = (value: unknown): boolean =>
      value !== undefined &&
      value !== null &&
      (typeof wanted === 'string'
        ? fits(key === 'nodeType' ? `^(?:${wanted})$` : wanted, `${value}`)
        : matches(wanted as Pattern, withoutParentheses(value as AstNode), around));
    const holds = Array.isArray(wanted)
      ? !wanted.some((each) => matches(each, node, around))
      : key === 'role'
        ? around.plays(node, wanted as string)
        : valuesAt(node, key, around).some(fitting);
    if (!holds) return false;
  }
  return true;
}
