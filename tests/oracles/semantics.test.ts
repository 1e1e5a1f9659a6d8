import { describe, expect, test } from 'vitest';
import { binary, type Expression, literal, reference } from '../../generators/syntax/expressions.ts';
import { int, uint, uint256 } from '../../generators/syntax/types.ts';
import { call, caseOf, legacy, newest, outcomesOf, returning, returns } from '../cases.ts';
import { examine } from '../harness/fixtures.ts';

const [a, b] = [
  { name: 'a', type: int(8) },
  { name: 'b', type: int(8) },
];
const [base, small, wide] = [
  { name: 'base', type: uint(8) },
  { name: 'small', type: uint(8) },
  { name: 'wide', type: uint(16) },
];

function power(base: Expression, amount: Expression): Expression {
  return { expr: 'mixedScale', type: uint256, operator: '**', base, bare: base.expr === 'literal', amount };
}

const testCase = caseOf(
  [
    returning('shift', [a, small], binary('>>', reference(a), reference(small))),
    returning('divide', [a, b], binary('/', reference(a), reference(b))),
    returning('wider', [base, wide], power(reference(base), reference(wide))),
    returning('bare', [small], power(literal(uint(8), 2n), reference(small))),
  ],
  [
    call('shift', -5n, 1n),
    call('divide', 1n, 0n),
    call('divide', -128n, -1n),
    call('wider', 16n, 3n),
    call('bare', 9n),
  ],
);

/** Measured on the compilers themselves, before the model was written. */
const table: [string, (bigint | string)[]][] = [
  ['0.4.26', [-2n, 'invalid opcode', -128n, 4096n, 0n]],
  ['0.5.17', [-3n, 'invalid opcode', -128n, 4096n, 0n]],
  ['0.7.6', [-3n, 'invalid opcode', -128n, 0n, 512n]],
  [newest.version, [-3n, 'Panic(0x12)', 'Panic(0x11)', 'Panic(0x11)', 512n]],
];

describe.for(table)('what differs by release, on %s', ([version, outcomes]) => {
  test('the model gives the measured outcomes', () => {
    expect(outcomesOf(testCase, legacy(version))).toEqual(
      outcomes.map((outcome) => (typeof outcome === 'bigint' ? returns(outcome) : outcome)),
    );
  });

  test('the compiler agrees', async () => {
    expect(await examine(testCase, version)).toMatchObject([{ status: 'judged', checks: 6, mismatches: [] }]);
  });
});
