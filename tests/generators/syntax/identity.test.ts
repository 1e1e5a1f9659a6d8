import { expect, test } from 'vitest';
import { printProgram } from '../../../generators/printer/program.ts';
import { withoutUnused } from '../../../generators/reducers/definitions.ts';
import { withCanonicalNames } from '../../../generators/reducers/naming.ts';
import { dropParameters } from '../../../generators/reducers/signatures.ts';
import { isWellScoped } from '../../../generators/reducers/validity.ts';
import type { Call, Case } from '../../../generators/syntax/case.ts';
import {
  binary,
  type Callee,
  convert,
  type Expression,
  literal,
  reference,
} from '../../../generators/syntax/expressions.ts';
import { getterOf } from '../../../generators/syntax/getters.ts';
import { identityOf, refTo } from '../../../generators/syntax/identity.ts';
import { allRoutines, emptyContract, type Routine } from '../../../generators/syntax/program.ts';
import { caseSchema, caseToJson } from '../../../generators/syntax/schema.ts';
import { int, uint, uint256 } from '../../../generators/syntax/types.ts';
import { describeCalls } from '../../../reports/calls.ts';
import { exportSemanticTest } from '../../../reports/isoltest.ts';
import { call, caseOf, newest, outcomesOf, returning, returns } from '../../cases.ts';
import { inOneLine, judged, shrunk } from '../fixtures.ts';

const [a, b] = [
  { name: 'a', type: uint(8) },
  { name: 'b', type: int(8) },
];
const plus = (value: Expression, amount: bigint): Expression => binary('+', value, literal(uint256, amount));
const wide = (value: Expression): Expression => convert(uint256, value);
const calling = (callee: Callee, ...args: Expression[]): Expression => ({
  expr: 'call',
  type: uint256,
  callee,
  args,
});
const internally = (routine: Routine, argument: Expression): Expression =>
  calling({ via: 'internal', ...refTo(routine) }, argument);
const transaction = (routine: Routine, ...args: bigint[]): Call => ({
  ...call('', ...args),
  ...refTo(routine),
});

// The base has g(uint8) and g(int8). C overrides only the second, and has three public functions named f.
const unsignedG: Routine = { ...returning('g', [a], plus(wide(reference(a)), 100n)), visibility: 'internal' };
const signedG: Routine = {
  ...returning('g', [b], literal(uint256, 200n)),
  id: 'signedG',
  visibility: 'internal',
};
const overridingG: Routine = {
  ...signedG,
  body: [{ stmt: 'return', value: plus(calling({ via: 'super', ...refTo(signedG) }, reference(b)), 7n) }],
};
const unsignedF = returning('f', [a], internally(unsignedG, reference(a)));
const signedF: Routine = { ...returning('f', [b], internally(signedG, literal(int(8), 1n))), id: 'signedF' };
const self: Expression = { expr: 'environment', name: 'this', type: { kind: 'contract', name: 'C' } };
const externalF: Routine = {
  ...returning(
    'f',
    [],
    plus(calling({ via: 'external', target: self, ...refTo(signedF) }, literal(int(8), 1n)), 1000n),
  ),
  id: 'externalF',
  visibility: 'external',
};

function overloaded(
  calls = [transaction(unsignedF, 3n), transaction(signedF, 3n), transaction(externalF)],
): Case {
  const testCase = caseOf([overridingG, unsignedF, signedF, externalF], calls);
  const [main] = testCase.program.contracts;
  testCase.program.contracts = [
    { ...emptyContract('B'), routines: [unsignedG, signedG] },
    { ...main, bases: [{ name: 'B', args: [] }] },
  ];
  return testCase;
}

test('the model runs the overload that a call or a transaction refers to', () => {
  expect(outcomesOf(overloaded(), newest)).toEqual([103n, 207n, 1207n].map(returns));
});

test('only the overridden overload is virtual, and a literal keeps the cast that selects its overload', () => {
  const source = inOneLine(printProgram(overloaded().program, newest));
  expect(source).toContain('function g(uint8 a) internal returns');
  expect(source).toContain('function g(int8 b) internal virtual returns');
  expect(source).toContain('function g(int8 b) internal override returns');
  expect(source).toContain('this.f(int8(1))');
});

test.for([
  ['0.4.26', 'legacy'],
  ['latest', 'legacy'],
  ['latest', 'ir-opt'],
] as const)('solc %s (%s) agrees with the model on overloads', async ([spec, pipeline]) => {
  expect(await judged(overloaded(), spec, pipeline)).toMatchObject({
    checks: 4,
    returned: 4,
    mismatches: [],
  });
});

test('a getter is called without named arguments, although the function that it overrides has names', async () => {
  const type = { kind: 'mapping', key: uint256, value: uint256 };
  const variable = { name: 's', type, home: 'storage', getter: true };
  const read = calling({ via: 'external', target: self, name: 's' }, literal(uint256, 1n));
  const testCase = caseOf([returning('f', [], { ...read, shuffle: 0 })], [call('f')]);
  const [main] = testCase.program.contracts;
  testCase.program.contracts = [
    { ...emptyContract('I'), outline: 'abstract', routines: [{ ...getterOf([], variable), body: [] }] },
    { ...main, variables: [variable], bases: [{ name: 'I', args: [] }] },
  ];
  expect(printProgram(testCase.program, newest)).toContain('this.s(1)');
  expect(await judged(testCase)).toMatchObject({ returned: 2, mismatches: [] });
});

test.for([
  ['0.4.26', 'g(a)'],
  ['0.5.6', 'g(a)'],
  ['0.5.7', 'g({a: a})'],
] as const)('solc %s takes a call of an overloaded or overridden function as %s', async ([spec, text]) => {
  const named = { ...internally(unsignedG, reference(a)), shuffle: 0 };
  const f = returning('f', [a], named);
  for (const other of [signedG, unsignedG]) {
    const testCase = caseOf([other, f], [transaction(f, 3n)]);
    const [main] = testCase.program.contracts;
    testCase.program.contracts = [
      { ...emptyContract('B'), routines: [unsignedG] },
      { ...main, bases: [{ name: 'B', args: [] }] },
    ];
    expect(printProgram(testCase.program, { ...newest, version: spec })).toContain(`return ${text};`);
    expect(await judged(testCase, spec)).toMatchObject({ returned: 2, mismatches: [] });
  }
});

test('identities are stored, and reports tell the overloads apart', () => {
  const testCase = caseSchema.parse(JSON.parse(caseToJson(overloaded())));
  expect(testCase).toEqual(overloaded());
  expect(describeCalls(testCase).slice(1)).toEqual(['f(3), as f(uint8)', 'f(3), as f(int8)', 'f(), as f()']);
  expect(exportSemanticTest(testCase, newest)).toContain(
    '// f(uint8): 0x03 -> 0x67\n// f(int8): 0x03 -> 0xcf\n',
  );
});

test('a call keeps alive only the overload that it refers to', () => {
  const { program } = withoutUnused(overloaded([transaction(signedF, 3n)]));
  expect(allRoutines(program).map(identityOf)).toEqual(['signedG', 'signedG', 'signedF']);
});

test('a parameter is dropped from one overload and its calls, unless two overloads would become alike', () => {
  const pair = { ...returning('f', [a, b], literal(uint256, 2n)), id: 'pair' };
  const single = returning('f', [a], literal(uint256, 1n));
  const testCase = caseOf([single, pair], [transaction(single, 1n), transaction(pair, 2n, 3n)]);
  const candidates = [...dropParameters(testCase)].map((candidate) => candidate()).filter(isWellScoped);
  expect(candidates.map((each) => describeCalls(each).slice(1))).toEqual([
    ['f(), as f()', 'f(2, 3), as f(uint8,int8)'],
    ['f(1), as f(uint8)', 'f(3), as f(int8)'],
  ]);
});

test('canonical names keep overloads together, and apart from other functions', () => {
  const one = literal(uint256, 1n);
  const routines = [
    { ...returning('f1', [a], one), id: 'f8' },
    { ...returning('f1', [b], one), id: 'f9' },
    returning('f5', [], one),
  ];
  const { program } = withCanonicalNames(caseOf(routines, []));
  expect(allRoutines(program).map(refTo)).toEqual([
    { name: 'f4', id: 'f1' },
    { name: 'f4', id: 'f2' },
    { name: 'f3' },
  ]);
});

test('shrinking removes the overloading that a fault does not need', async () => {
  const smallest = await shrunk(overloaded(), (each) => outcomesOf(each, newest).includes(returns(207n)));
  expect(inOneLine(printProgram(smallest.program, newest))).toBe(
    'contract C { function signedF() public returns (uint256) { return 207; } }',
  );
});

test('shrinking keeps the overloading that a fault needs', async () => {
  const smallest = await shrunk(overloaded(), (each) => {
    const outcomes = outcomesOf(each, newest);
    return (
      each.calls.every(({ name }) => name === 'f') &&
      [103n, 207n].every((value) => outcomes.includes(returns(value)))
    );
  });
  expect(inOneLine(printProgram(smallest.program, newest))).toBe(
    'contract C { function f() public returns (uint256) { return 103; } function f(uint256 b) public returns (uint256) { return 207; } }',
  );
  expect(await judged(smallest)).toMatchObject({ checks: 3, mismatches: [] });
});
