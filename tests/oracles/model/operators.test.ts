import { expect, test } from 'vitest';
import { binary, reference } from '../../../generators/syntax/expressions.ts';
import { type IntType, int, typeKey, uint } from '../../../generators/syntax/types.ts';
import { call, caseOf, legacy, newest, outcomesOf, returning, returns, unchecked } from '../../cases.ts';
import { examine } from '../../harness/fixtures.ts';

const operators = ['+', '-', '*', '/', '**'] as const;
type Operator = (typeof operators)[number];

const types = Array.from({ length: 32 }, (_, index) => [uint(8 * index + 8), int(8 * index + 8)]).flat();

function wrap({ signed, bits }: IntType, value: bigint): bigint {
  return signed ? BigInt.asIntN(bits, value) : BigInt.asUintN(bits, value);
}

/** Pairs whose sums, products and powers land on the limits of the type, and on either side of them. */
function operands(type: IntType, operator: Operator): [bigint, bigint][] {
  const bits = BigInt(type.bits);
  const edges = [1n, 1n << (bits / 2n - 1n), 1n << (bits / 2n), 1n << (bits - 1n), 1n << bits]
    .flatMap((edge) => [edge - 1n, edge, edge + 1n])
    .flatMap((value) => [value, -value]);
  const values = [...new Set(edges)].filter((value) => wrap(type, value) === value);
  const right = operator === '**' ? [0n, 1n, 2n, 3n, bits - 2n, bits - 1n, bits, 257n, 258n] : values;
  return values.flatMap((a) => right.map((b): [bigint, bigint] => [a, b]));
}

function subject(type: IntType, operator: Operator, name = 'f') {
  const [a, b] = [
    { name: 'a', type },
    { name: 'b', type: operator === '**' ? uint(16) : type },
  ];
  return returning(name, [a, b], binary(operator, reference(a), reference(b)));
}

const exactly: Record<Operator, (a: bigint, b: bigint) => bigint> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '**': (a, b) => a ** b,
};

test.for(operators)('%s panics or wraps exactly past the limits of all 64 integer types', (operator) => {
  for (const type of types) {
    const pairs = operands(type, operator);
    const calls = pairs.map((pair) => call('f', ...pair));
    const results = pairs.map(([a, b]) =>
      operator === '/' && b === 0n ? undefined : exactly[operator](a, b),
    );
    const expected = (byZero: string, overflow?: string): string[] =>
      results.map((result) => {
        if (result === undefined) return byZero;
        return overflow && wrap(type, result) !== result ? overflow : returns(wrap(type, result));
      });
    const routine = subject(type, operator);
    expect(outcomesOf(caseOf([routine], calls), newest), typeKey(type)).toEqual(
      expected('Panic(0x12)', 'Panic(0x11)'),
    );
    expect(outcomesOf(caseOf([unchecked(routine)], calls), newest), `unchecked ${typeKey(type)}`).toEqual(
      expected('Panic(0x12)'),
    );
    expect(outcomesOf(caseOf([routine], calls), legacy('0.7.6')), `0.7.6 ${typeKey(type)}`).toEqual(
      expected('invalid opcode'),
    );
  }
});

test.for([int(8), uint(136), int(256)])('the newest compiler agrees at the limits of %o', async (type) => {
  const routines = operators.map((operator, index) => subject(type, operator, `f${index}`));
  const calls = operators.flatMap((operator, index) =>
    operands(type, operator).map((pair) => call(`f${index}`, ...pair)),
  );
  expect(await examine(caseOf(routines, calls), 'latest')).toMatchObject([
    { status: 'judged', checks: calls.length + 1, mismatches: [] },
  ]);
});
