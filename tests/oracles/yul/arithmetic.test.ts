import { expect, test } from 'vitest';
import { reference } from '../../../generators/syntax/expressions.ts';
import { uint256 } from '../../../generators/syntax/types.ts';
import { opcode } from '../../../generators/syntax/yul/tree.ts';
import { call, caseOf, newest, outcomesOf, returning, returns } from '../../cases.ts';
import { examine } from '../../harness/fixtures.ts';

test('clz counts leading zeros as EIP-7939 says, and only where osaka is', async () => {
  const a = { name: 'a', type: uint256 };
  const code = [{ asm: 'setOuter', ...a, value: opcode('clz', { yul: 'outer', ...a }) }];
  const testCase = caseOf(
    [returning('f', [a], reference(a), [{ stmt: 'assembly', memorySafe: true, code }])],
    [0n, 1n, 1n << 254n, 1n << 255n].map((value) => call('f', value)),
  );
  expect(outcomesOf(testCase, newest)).toEqual([256n, 255n, 1n, 0n].map(returns));
  expect(await examine(testCase, 'latest', '0.7.6')).toMatchObject([
    { status: 'judged', checks: 5, mismatches: [] },
    { status: 'not-judged', reason: 'unsupported' },
  ]);
});
