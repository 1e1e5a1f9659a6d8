import type { Case } from '../syntax/case.ts';
import { convert, type Expression, literal } from '../syntax/expressions.ts';
import { hasLiterals, locatedKey, sameType } from '../syntax/types.ts';
import { collect, isExpression, isYulExpression, replace, targetsIn } from '../syntax/walk.ts';
import { smallerNumbers } from './calls.ts';
import type { Candidate, Observed, WithProgram } from './reducer.ts';

function* simplerThan(
  node: Expression,
  { isTarget, observed }: { isTarget: boolean; observed: () => Observed },
): Iterable<Expression> {
  const { type } = node;
  const operands = Object.values(node)
    .flat()
    .filter((part): part is Expression => typeof part === 'object' && part !== null && isExpression(part));
  const inside = [...new Set([...operands, ...collect(Object.values(node), isExpression)])].filter(
    ({ expr }) => expr !== 'gap',
  );
  const isPath = ({ expr }: Expression): boolean =>
    expr === 'variable' || expr === 'index' || expr === 'member';
  if (!isTarget && hasLiterals(type) && node.expr !== 'literal') {
    for (const value of new Set([observed().values.get(node) ?? 0n, 0n])) yield literal(type, value);
  }
  yield* inside
    .filter((part) => locatedKey(part.type) === locatedKey(type) && (!isTarget || isPath(part)))
    .slice(0, 3);
  if (isTarget) return;
  if (type.kind === 'int')
    yield* inside
      .filter((part) => part.type.kind === 'int' && part.expr !== 'literal' && !sameType(part.type, type))
      .slice(0, 3)
      .map((part) => convert(type, part));
  if (type.kind === 'bytes' && type.location === 'memory')
    yield { expr: 'text', type, hex: '', style: 'quoted', implicit: true };
}

export function* simplifyExpressions(testCase: Case, observed: () => Observed): Iterable<Candidate> {
  const targets = targetsIn(testCase.program);
  for (const node of collect(testCase.program, isExpression)) {
    if (node.expr === 'gap') continue;
    for (const simpler of simplerThan(node, { isTarget: targets.has(node), observed }))
      yield () => replace(testCase, node, simpler);
  }
}

export function* simplifyNumbers<C extends WithProgram>(testCase: C): Iterable<Candidate<C>> {
  for (const node of [
    ...collect(testCase.program, isExpression),
    ...collect(testCase.program, isYulExpression),
  ]) {
    if ('value' in node && typeof node.value === 'bigint') {
      for (const value of smallerNumbers(node.value).slice(0, 4))
        yield () => replace(testCase, node, { ...node, value });
    }
    if (!('hex' in node) || node.hex === '') continue;
    const half = (node.hex.length >> 2) * 2;
    for (const hex of [
      '',
      '61',
      node.hex.slice(0, half),
      node.hex.slice(half),
      node.hex.slice(2),
      node.hex.slice(0, -2),
    ]) {
      yield () => replace(testCase, node, { ...node, hex });
    }
  }
}
