import { expect, test } from 'vitest';
import {
  assign,
  binary,
  type Expression,
  literal,
  reference,
} from '../../../generators/syntax/expressions.ts';
import { bool, uint } from '../../../generators/syntax/types.ts';
import { call, caseOf, newest, outcomesOf, returning, returns } from '../../cases.ts';

const type = uint(8);
const parameters = [
  { name: 'a', type },
  { name: 'b', type },
];
const [a, b] = parameters.map(reference);
const number = (value: bigint): Expression => literal(type, value);
const increment = (target: Expression): Expression => ({
  expr: 'step',
  type,
  operator: '++',
  prefix: false,
  target,
});

test.for<[string, Expression, string]>([
  ['a + a++', binary('+', a, increment(a)), 'unspecified'],
  ['a++ + a', binary('+', increment(a), a), 'unspecified'],
  ['(a = 1) + (a = 2)', binary('+', assign(a, number(1n)), assign(a, number(2n))), 'unspecified'],
  [
    '(b + a++) * (a + 1)',
    binary('*', binary('+', b, increment(a)), binary('+', a, number(1n))),
    'unspecified',
  ],
  ['a++ + b++', binary('+', increment(a), increment(b)), returns(8n)],
  ['a + a', binary('+', a, a), returns(6n)],
  [
    'a++ == 3 && a == 4',
    {
      expr: 'logical',
      type: bool,
      operator: '&&',
      left: binary('==', increment(a), number(3n)),
      right: binary('==', a, number(4n)),
    },
    returns(1n),
  ],
  [
    '(a - b) + (a / 0)',
    binary('+', binary('-', a, b), binary('/', a, number(0n))),
    'Panic(0x11) or Panic(0x12)',
  ],
])('with a = 3 and b = 5, the model promises of %s only what every order gives', ([, value, outcome]) => {
  expect(outcomesOf(caseOf([returning('f', parameters, value)], [call('f', 3n, 5n)]), newest)).toEqual([
    outcome,
  ]);
});

test('a call that is unspecified leaves no trace in storage', () => {
  const stored = { name: 's', type };
  const s = reference(stored);
  const testCase = caseOf(
    [returning('open', [], binary('+', increment(s), s)), returning('next', [], increment(s))],
    [call('next'), call('open'), call('next')],
  );
  testCase.program.contracts[0].variables.push({ ...stored, home: 'storage', getter: false });
  expect(outcomesOf(testCase, newest)).toEqual([returns(0n), 'unspecified', returns(1n)]);
});
