/** Reducers for Yul code, in a program of its own or in inline assembly. */
import { collect, isYulExpression, isYulStatement, rename, replace, rewrite } from '../syntax/walk.ts';
import { effect, opcode, type YulExpression, type YulStatement, yulNumber } from '../syntax/yul/tree.ts';
import { type Candidate, type Observed, type WithProgram, without } from './reducer.ts';
import { bodiesOf } from './statements.ts';

export function* simplifyAssembly<C extends WithProgram>(
  testCase: C,
  observed: () => Observed,
): Iterable<Candidate<C>> {
  // These give no word, or several.
  const fixed = new Set(
    collect(testCase.program, isYulStatement).flatMap((node) =>
      node.asm === 'effect' || ('names' in node && node.names.length > 1) ? [node.value] : [],
    ),
  );
  for (const node of collect(testCase.program, isYulExpression)) {
    if (fixed.has(node) || node.yul === 'label') continue;
    const values =
      node.yul === 'number'
        ? node.spelling
          ? [node.value]
          : []
        : new Set([observed().values.get(node) ?? 0n, 0n]);
    for (const other of [...Array.from(values, yulNumber), ...('args' in node ? node.args : [])])
      yield () => replace(testCase, node, other);
  }
}

function* simplerThan(node: YulStatement): Iterable<YulStatement> {
  if (node.asm === 'switch') {
    if (node.cases.length > 1)
      for (const index of node.cases.keys()) yield { ...node, cases: without(node.cases, index) };
    for (const { body } of node.cases) yield { asm: 'if', condition: node.value, body };
  }
  if (node.asm === 'for') yield { asm: 'if', condition: node.condition, body: node.body };
  if (node.asm === 'let' && node.value) yield { asm: 'let', names: node.names };
  // Only what a statement does on the way may matter.
  for (const part of collect(
    Object.values(node).filter((child) => !Array.isArray(child)),
    isYulExpression,
  ))
    if (part.yul === 'call' || (part.yul === 'opcode' && /call$|^create|callcode/.test(part.name)))
      yield effect(opcode('pop', part));
}

export function* simplifyAssemblyStatements<C extends WithProgram>(testCase: C): Iterable<Candidate<C>> {
  for (const node of collect(testCase.program, isYulStatement))
    for (const simpler of simplerThan(node)) yield () => replace(testCase, node, simpler);
}

/** Puts a variable's first value in the place of each use, or lets the variable that it copies stand for it. */
export function* inlineWords<C extends WithProgram>(testCase: C): Iterable<Candidate<C>> {
  for (const body of bodiesOf(testCase)) {
    for (const [index, node] of body.entries()) {
      if (!isYulStatement(node) || node.asm !== 'let' || node.names.length !== 1) continue;
      const [name, value = yulNumber(0)] = [node.names[0] as string, node.value];
      const rest = without(body, index);
      const isUse = (part: object): boolean =>
        isYulExpression(part) && part.yul === 'local' && part.name === name;
      yield () =>
        replace(
          testCase,
          body,
          value.yul === 'local'
            ? rename(rest, new Map([[name, value.name]]))
            : rewrite(rest, (part) => (isUse(part) ? structuredClone(value) : part)),
        );
    }
  }
}

/** Drops a parameter or a result of a function, with its part in every call. Where it was read, zero stands. */
export function* narrowAssemblyFunctions<C extends WithProgram>(testCase: C): Iterable<Candidate<C>> {
  for (const definition of collect(testCase.program, isYulStatement)) {
    if (definition.asm !== 'function') continue;
    const isCall = (part?: object): part is YulExpression<'call'> =>
      part !== undefined && isYulExpression(part) && part.yul === 'call' && part.name === definition.name;
    for (const list of ['parameters', 'results'] as const) {
      for (const [index, name] of definition[list].entries()) {
        const change = (part: object, original: object): object => {
          if (original === definition) return { ...part, [list]: without(definition[list], index) };
          if (list === 'parameters')
            return isCall(part) ? { ...part, args: without(part.args, index) } : part;
          if (!isYulStatement(part)) return part;
          if (
            part.asm === 'effect' &&
            part.value.yul === 'opcode' &&
            part.value.name === 'pop' &&
            isCall(part.value.args[0])
          )
            return effect(part.value.args[0]);
          if (!('names' in part) || !isCall(part.value)) return part;
          return part.names.length === 1
            ? effect(part.value)
            : { ...part, names: without(part.names, index) };
        };
        const isUse = (part: object): boolean =>
          isYulExpression(part) && part.yul === 'local' && part.name === name;
        yield () =>
          rewrite(testCase, (part, original) => (isUse(part) ? yulNumber(0) : change(part, original)));
      }
    }
  }
}
