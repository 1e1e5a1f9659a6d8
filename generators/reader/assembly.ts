import { MalformedTest } from '../syntax/isoltest/format.ts';
import type { AstNode } from '../syntax/solc-ast.ts';
import type { Statement } from '../syntax/statements.ts';
import { tokensOf } from '../syntax/tokens.ts';
import type { Variable } from '../syntax/types.ts';
import { collect, isYulExpression, isYulStatement, rewrite } from '../syntax/walk.ts';
import { isOpcode } from '../syntax/yul/opcodes.ts';
import { parseYul } from '../syntax/yul/parse.ts';
import {
  opcode,
  type VariablePart,
  type YulExpression,
  type YulStatement,
  yulLocal,
} from '../syntax/yul/tree.ts';
import { Lacking, type Reading } from './reading.ts';
import { readsSince } from './releases.ts';
import { variableOf } from './types.ts';

/** Reads inline assembly from its text, which every release gives alike, and ties its names to Solidity's variables. */

/** Before 0.6 each reference stands under its name. */
function referencesIn({ externalReferences = [] }: AstNode): { src: string; declaration: number }[] {
  return externalReferences.map((each) => ('src' in each ? each : (Object.values(each)[0] as typeof each)));
}

export function readAssembly(reading: Reading, node: AstNode): Statement {
  const text = reading.textAt(node.src);
  const tokens = tokensOf(text);
  const start = tokens.findIndex((token) => token.text === '{');
  // Some releases count the token after the block as a part of it.
  let depth = 0;
  const end = tokens.findIndex(({ text: each }, index) => {
    depth += Number(each === '{') - Number(each === '}');
    return index > start && depth === 0;
  });
  const outside = new Map<string, Variable & { part?: VariablePart }>();
  for (const { src, declaration: id } of referencesIn(node)) {
    const [spelled, declaration] = [reading.textAt(src), reading.declaration(id)];
    if (declaration?.nodeType !== 'VariableDeclaration') throw new Lacking('a function in assembly');
    // Only a constant can be imported under another name, and it has no parts.
    const part = declaration.constant
      ? undefined
      : (spelled.slice((declaration.name?.length ?? 0) + 1) as VariablePart);
    outside.set(spelled, { ...variableOf(reading, declaration), ...(part && { part }) });
  }
  const declared = new Set<string>();
  const assignment = (spelled: string, value: YulExpression): YulStatement => {
    const { name, type, part } = outside.get(spelled) ?? {};
    if (!name || !type) return { asm: 'set', names: [spelled], value };
    return part ? { asm: 'setPart', name, part, type, value } : { asm: 'setOuter', name, type, value };
  };
  const tied = (each: object): object => {
    if (isYulExpression(each) && each.yul === 'local' && outside.has(each.name)) {
      const { name, type, part } = outside.get(each.name) as Variable & { part?: VariablePart };
      return part ? { yul: 'position', name, part } : { yul: 'outer', name, type, raw: true };
    }
    // Before 0.6 an opcode without arguments needs no parentheses.
    if (
      isYulExpression(each) &&
      each.yul === 'local' &&
      !readsSince(reading, 'opcodesAreCalled') &&
      isOpcode(each.name) &&
      !declared.has(each.name)
    )
      return opcode(each.name);
    if (!isYulStatement(each) || each.asm !== 'set' || !each.names.some((name) => outside.has(name)))
      return each;
    if (each.names.length === 1) return assignment(each.names[0] as string, each.value);
    const names = each.names.map((_, index) => `result_${node.id}_${index}`);
    const body = each.names.map((name, index) => assignment(name, yulLocal(names[index] as string)));
    return { asm: 'block', body: [{ asm: 'let', names, value: each.value }, ...body] };
  };
  try {
    const { code } = parseYul(
      tokens
        .slice(start, end + 1)
        .map((token) => token.text)
        .join(''),
    );
    for (const each of collect(code, isYulStatement))
      for (const name of each.asm === 'let'
        ? each.names
        : each.asm === 'function'
          ? [...each.parameters, ...each.results]
          : []) {
        if (outside.has(name)) throw new Lacking('assembly that hides a variable which it uses');
        declared.add(name);
      }
    const memorySafe = /memory-safe/.test(text) || /memory-safe-assembly/.test(`${node.documentation}`);
    return { stmt: 'assembly', memorySafe, code: rewrite(code, tied) };
  } catch (error) {
    throw error instanceof MalformedTest ? new Lacking('assembly that is no Yul') : error;
  }
}
