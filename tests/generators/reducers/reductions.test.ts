import { expect, test } from 'vitest';
import { printProgram } from '../../../generators/printer/program.ts';
import { dropCalls, simplifyArguments } from '../../../generators/reducers/calls.ts';
import { dropUnused, withoutUnused } from '../../../generators/reducers/definitions.ts';
import { dropDetails } from '../../../generators/reducers/details.ts';
import { simplifyExpressions } from '../../../generators/reducers/expressions.ts';
import { inlineLocals } from '../../../generators/reducers/inlining.ts';
import type { Reducer } from '../../../generators/reducers/reducer.ts';
import { reductions } from '../../../generators/reducers/reductions.ts';
import { sizeOf } from '../../../generators/reducers/size.ts';
import { dropStatements, hoistStatements } from '../../../generators/reducers/statements.ts';
import { narrowTypes } from '../../../generators/reducers/types.ts';
import { isWellScoped } from '../../../generators/reducers/validity.ts';
import type { Case } from '../../../generators/syntax/case.ts';
import { assign, binary, literal, reference } from '../../../generators/syntax/expressions.ts';
import { caseToJson } from '../../../generators/syntax/schema.ts';
import { declare, evaluated, when } from '../../../generators/syntax/statements.ts';
import { bytesInMemory, type Type, uint } from '../../../generators/syntax/types.ts';
import { traceOf } from '../../../harness/kinds/generated/draw.ts';
import { call, caseOf, generated, newest, returning } from '../../cases.ts';
import { compiled } from '../fixtures.ts';

const observe = (testCase: Case) => traceOf(testCase, newest);

test('candidates differ from their case, can be stored, and leave their case as it was', () => {
  for (const testCase of generated(4)) {
    const before = caseToJson(testCase);
    let count = 0;
    // Starting at each reducer in turn reaches them all without building every candidate.
    for (let reducer = 0; reducer < 26; reducer++) {
      const [first] = reductions(testCase, observe, { reducer, position: 0 });
      if (!first) continue;

      expect(caseToJson(first.reduced)).not.toBe(before);
      count++;
    }
    expect(count).toBeGreaterThan(0);
    expect(caseToJson(testCase)).toBe(before);
  }
});

// The filter in `reductions` knows only names. That a candidate also keeps its types is up to each reducer.
test('solc accepts nearly all candidates', async () => {
  const rejections: string[] = [];
  let count = 0;
  for (const whole of generated(3, [newest], 'general')) {
    // One call leaves a part of the program, which compiles sooner.
    const testCase = withoutUnused({ ...whole, calls: whole.calls.slice(0, 1) });
    for (let reducer = 0; reducer < 26; reducer++) {
      const [first] = reductions(testCase, observe, { reducer, position: 0 });
      if (first?.cursor.reducer !== reducer) continue;
      const { compilation } = await compiled(first.reduced);
      if (compilation.status === 'rejected') rejections.push(compilation.message);
      count++;
    }
  }
  expect(count).toBeGreaterThanOrEqual(30);
  expect(rejections.length, rejections.join('\n')).toBeLessThanOrEqual(count / 8);
});

const type = uint(8);
const [p, v] = [
  { name: 'a', type },
  { name: 'v', type },
];
const [a, local, one] = [reference(p), reference(v), literal(type, 1n)];
const square = binary('*', a, a);

const printed = ({ program }: Case): string => printProgram(program, newest).replace(/\s+/g, ' ').trim();
const onlyF = (body: string): string =>
  `contract C { function f(uint8 a) public returns (uint8) { ${body} } }`;
const squares = (testCase: Case): boolean => printed(testCase).includes('a * a');

/** Runs one reducer to its fixpoint, with `fails` in place of a compiler. */
function reduce(reducer: Reducer, testCase: Case, fails = squares): Case {
  for (const candidate of reducer(testCase, () => observe(testCase))) {
    const next = candidate();
    if (sizeOf(next) < sizeOf(testCase) && isWellScoped(next) && fails(next))
      return reduce(reducer, next, fails);
  }
  return testCase;
}

const withF = (
  ...[value, before]: [Parameters<typeof returning>[2], Parameters<typeof returning>[3]?]
): Case => caseOf([returning('f', [p], value, before)], [call('f', 3n)]);

test('dropStatements keeps the declaration that the fault needs', () => {
  const testCase = withF(a, [
    evaluated(assign(a, one)),
    declare(v),
    evaluated(assign(local, square)),
    evaluated(a),
  ]);
  expect(printed(reduce(dropStatements, testCase))).toBe(onlyF('uint8 v; v = a * a;'));
});

test('hoistStatements lifts a statement out of its conditions', () => {
  const condition = binary('>', a, one);
  const testCase = withF(a, [when(condition, [when(condition, [evaluated(assign(a, square))])])]);
  const fails = (each: Case): boolean => /a = a \* a;.* return a;/.test(printed(each));
  expect(printed(reduce(hoistStatements, testCase, fails))).toBe(onlyF('a = a * a; return a;'));
});

test('simplifyExpressions keeps only the operation that fails', () => {
  const testCase = withF(binary('|', binary('+', square, one), binary('-', a, one)));
  expect(printed(reduce(simplifyExpressions, testCase))).toBe(onlyF('return a * a;'));
});

test('inlineLocals puts a value where it is read', () => {
  expect(printed(reduce(inlineLocals, withF(local, [declare(v, square)])))).toBe(onlyF('return a * a;'));
});

test('dropUnused removes the functions that no call reaches', () => {
  const testCase = caseOf([returning('g', [p], square), returning('f', [p], square)], [call('f', 3n)]);
  expect(printed(reduce(dropUnused, testCase))).toBe(onlyF('return a * a;'));
});

test('dropCalls keeps the call that prepares the fault, and the one that shows it', () => {
  const testCase = { ...withF(a), calls: [1n, 2n, 3n, 4n, 5n, 6n].map((value) => call('f', value)) };
  const fails = ({ calls }: Case): boolean =>
    [2n, 6n].every((value) => calls.some(({ args }) => args[0] === value));
  expect(reduce(dropCalls, testCase, fails).calls).toEqual([call('f', 2n), call('f', 6n)]);
});

test('simplifyArguments lowers an argument, and resets the sender', () => {
  const testCase = { ...withF(a), calls: [{ ...call('f', 200n), sender: 2 }] };
  const fails = ({ calls }: Case): boolean => (calls[0].args[0] as bigint) >= 2n;
  expect(reduce(simplifyArguments, testCase, fails).calls).toEqual([call('f', 2n)]);
});

test('coder v2 is dropped, unless a nested array is decoded from memory', () => {
  const coderAfterDecoding = (element: Type): string => {
    const decoded = { kind: 'array', element, length: 2, location: 'memory' } as const;
    const data = reference({ name: 'data', type: bytesInMemory });
    const decoding = evaluated({ expr: 'decode', type: decoded, data });
    const testCase = caseOf([returning('f', [p, { name: 'data', type: bytesInMemory }], a, [decoding])], []);
    testCase.program.abiCoder = 'v2';
    return reduce(dropDetails, testCase, () => true).program.abiCoder;
  };
  expect(coderAfterDecoding(type)).toBe('default');
  expect(coderAfterDecoding({ kind: 'array', element: type, length: 2 })).toBe('v2');
});

test('narrowTypes takes the nesting and the width off a type, and off the arguments that have it', () => {
  const element = { kind: 'int', signed: true, bits: 40 };
  const row = { kind: 'array', element, length: 2, location: 'memory' };
  const table = {
    name: 'table',
    type: { kind: 'array', element: { kind: 'array', element, length: 2 }, location: 'memory' },
  };
  const zero = literal(uint(256), 0n);
  const cell = {
    expr: 'index',
    type: element,
    base: { expr: 'index', type: row, base: reference(table), index: zero },
    index: zero,
  };
  const testCase = caseOf(
    [returning('f', [table], binary('*', cell, cell))],
    [{ ...call('f'), args: [[[3n, 4n]]] }],
  );
  const smallest = reduce(narrowTypes, testCase, (each) => printed(each).includes('*'));
  expect(printed(smallest)).toBe(
    'contract C { function f(uint256 table) public returns (uint256) { return table * table; } }',
  );
  expect(smallest.calls[0].args).toEqual([3n]);
});
