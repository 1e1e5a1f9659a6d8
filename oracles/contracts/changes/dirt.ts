/** Assembly that reads a variable narrower than a word, whose other bits are each build's own choice. */
import { nodesIn, typeOf } from '../../../generators/syntax/solc-ast.ts';
import { integerType } from '../integers.ts';
import type { Change } from './change.ts';
import { edit } from './edits.ts';

function cleaning(name: string, type: string): string | undefined {
  const integer = integerType(/^(address|contract )/.test(type) ? 'uint160' : type);
  const size = Number(/^bytes(\d+)$/.exec(type)?.[1] ?? 32);
  if (type === 'bool') return `iszero(iszero(${name}))`;
  if (size < 32) return `and(${name}, 0x${'ff'.repeat(size).padEnd(64, '0')})`;
  if (!integer || integer.bits === 256) return undefined;
  return integer.signed
    ? `signextend(${integer.bits / 8 - 1}, ${name})`
    : `and(${name}, 0x00${'ff'.repeat(integer.bits / 8)})`;
}

export const dirtyRead: Change = {
  at: 'build',
  description:
    'assembly reads a variable that is narrower than a word, and may assume nothing of its other bits (Inline Assembly, "Access to External Variables, Functions and Libraries")',
  spell(node, { ancestors, text, declarations }) {
    const routine = ancestors.find(({ nodeType }) => /^(Function|Modifier)Definition$/.test(nodeType));
    if (node.nodeType !== 'InlineAssembly' || !routine) return undefined;
    const read = (node.externalReferences ?? []).map(({ declaration }) => declaration);
    const statements = nodesIn(
      routine,
      ({ id, nodeType }) => nodeType === 'VariableDeclaration' && read.includes(id),
    ).flatMap(({ name = '', ...variable }) => {
      const definition = declarations.get(variable.typeName?.referencedDeclaration ?? -1);
      const value = cleaning(name, typeOf(definition?.underlyingType ?? variable));
      return value ? `${name} := ${value}` : [];
    });
    if (statements.length === 0) return undefined;
    return {
      settled: [
        edit(
          node,
          text.textOf(node).replace('{', () => `{ ${statements.join(' ')} `),
        ),
      ],
    };
  },
};
