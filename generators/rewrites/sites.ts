/** Where in a source a rewrite can go. */
import type { Dice } from '../arbitraries/dice.ts';
import { type AstNode, rangeOf, typeOf, walk } from '../syntax/solc-ast.ts';

export interface Spot {
  node: AstNode;
  ancestors: AstNode[];
}

export interface RewriteContext {
  dice: Dice;
  /** The oldest release that must take the result. */
  version: string;
  spots: Spot[];
  textOf: (node: AstNode) => string;
  /** The code of every source of the program, without comments. */
  code: string;
  /** After the pragmas and imports. A library goes there, since a test calls the last contract. */
  top: number;
  fresh: (prefix: string) => string;
}

export function rewriteContextOf(
  dice: Dice,
  version: string,
  source: string,
  ast: AstNode,
  code: string,
): RewriteContext {
  const bytes = Buffer.from(source);
  const spots: Spot[] = [];
  walk(ast, (node, ancestors) => void spots.push({ node, ancestors: [...ancestors] }));
  const nodes = ast.nodes ?? [];
  const firstDefinition = nodes.findIndex(({ nodeType }) => !/^(Pragma|Import)Directive$/.test(nodeType));
  const lastDirective = nodes[firstDefinition - 1];
  let names = 0;
  return {
    dice,
    version,
    spots,
    textOf: ({ src }) => bytes.toString('utf8', rangeOf(src).start, rangeOf(src).end),
    code,
    top: lastDirective ? rangeOf(lastDirective.src).end : 0,
    fresh: (prefix) => `${prefix}_sd${names++}`,
  };
}

export function enclosing({ ancestors }: Spot, nodeType: string): AstNode | undefined {
  return ancestors.findLast((ancestor) => ancestor.nodeType === nodeType);
}

/** The source uses this name only for what the language means by it. */
export function isBuiltIn({ spots }: RewriteContext, name: 'msg' | 'abi'): boolean {
  return spots.every(({ node }) => node.name !== name || typeOf(node) === name);
}

/** Just inside the closing brace. */
export function endOf({ src }: AstNode): number {
  return rangeOf(src).end - 1;
}

export function isElementary(node: AstNode): boolean {
  return /^(u?int\d+|bool|bytes\d+|address)$/.test(typeOf(node));
}

/** The places where an expression is read, and never written. */
function isRead(node: AstNode, parent: AstNode): boolean {
  const { leftExpression, rightExpression, rightHandSide, condition, initialValue, indexExpression } = parent;
  if (parent.nodeType === 'Return') return true;
  if (parent.nodeType === 'FunctionCall') return parent.arguments?.includes(node) ?? false;
  if (node === indexExpression) return !typeOf(parent).startsWith('type(');
  return [leftExpression, rightExpression, rightHandSide, condition, initialValue].includes(node);
}

/** Expressions of elementary types that the body of a function reads at run time. */
export function valuesIn({ spots }: RewriteContext): Spot[] {
  return spots.filter(
    (spot) =>
      isElementary(spot.node) &&
      enclosing(spot, 'Block') &&
      !spot.ancestors.some(
        (ancestor) => ancestor.nodeType === 'ArrayTypeName' || typeOf(ancestor).startsWith('type('),
      ) &&
      isRead(spot.node, spot.ancestors.at(-1) as AstNode),
  );
}
