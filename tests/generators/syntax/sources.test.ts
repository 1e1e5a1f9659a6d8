import { expect, test } from 'vitest';
import { printProgram, printSources } from '../../../generators/printer/program.ts';
import { mergeSources } from '../../../generators/reducers/sources.ts';
import type { Case } from '../../../generators/syntax/case.ts';
import {
  binary,
  convert,
  type Expression,
  literal,
  reference,
} from '../../../generators/syntax/expressions.ts';
import { parseSemanticTest } from '../../../generators/syntax/isoltest/parse.ts';
import { tuningIn } from '../../../generators/syntax/isoltest/tuning.ts';
import {
  emptyContract,
  emptyLibrary,
  mainContract,
  type Routine,
} from '../../../generators/syntax/program.ts';
import { caseSchema, caseToJson } from '../../../generators/syntax/schema.ts';
import { fileLevelDefinitions, otherSources } from '../../../generators/syntax/sources.ts';
import { uint256 } from '../../../generators/syntax/types.ts';
import { exportSemanticTest } from '../../../reports/isoltest.ts';
import { call, caseOf, generated, legacy, newest, outcomesOf, returning, returns } from '../../cases.ts';
import { compiled, inOneLine, judged, shrunk } from '../fixtures.ts';

const a = { name: 'a', type: uint256 };
const colour = { kind: 'enum', name: 'E', members: 3 } as const;

/** C derives from B and calls the linked library L. Both stand in Base.sol, and both files use the enum E. */
function twoSources(): Case {
  const double: Routine = {
    ...returning('double', [a], binary('+', reference(a), reference(a))),
    mutability: 'pure',
  };
  const callee = { via: 'library', contract: 'L', name: 'double', attached: false } as const;
  const doubled: Expression = { expr: 'call', type: uint256, callee, args: [reference(a)] };
  const testCase = caseOf(
    [returning('f', [a], binary('+', doubled, convert(uint256, literal(colour, 1n))))],
    [call('f', 20n), call('g')],
  );
  const [main] = testCase.program.contracts;
  testCase.program.contracts = [
    { ...emptyLibrary('L'), routines: [double], source: 'Base.sol' },
    { ...emptyContract('B'), routines: [returning('g', [], literal(colour, 2n))], source: 'Base.sol' },
    { ...main, bases: [{ name: 'B', args: [] }] },
  ];
  return testCase;
}

test('each definition is printed in its file, and the main source imports what it uses', () => {
  const sources = Object.entries(printSources(twoSources().program, newest));
  expect(sources.map(([name, text]) => [name, text.match(/^\w+ [\w".]+/gm)])).toEqual([
    ['Base.sol', ['enum E', 'library L', 'contract B']],
    ['Case.sol', ['import "Base.sol"', 'contract C']],
  ]);
});

test.for([
  ['0.4.26', 'legacy'],
  ['latest', 'legacy'],
  ['latest', 'ir-opt'],
] as const)('solc %s (%s) agrees with the model on two sources', async ([spec, pipeline]) => {
  expect(outcomesOf(twoSources(), newest)).toEqual([41n, 2n].map(returns));
  expect(await judged(twoSources(), spec, pipeline)).toMatchObject({
    checks: 3,
    returned: 3,
    mismatches: [],
  });
});

test('an operator is bound in the file that declares its type', async () => {
  const type = { kind: 'user', name: 'U', underlying: uint256 } as const;
  const [x, y] = [
    { name: 'x', type },
    { name: 'y', type },
  ];
  const callee = { via: 'operator', name: 'second', operator: '+' } as const;
  const sum: Expression = { expr: 'call', type, callee, args: [reference(x), literal(type, 5n)] };
  const testCase = caseOf([returning('f', [x], sum)], [call('f', 1n)]);
  testCase.program.structs = [{ name: 'S', fields: [x], source: 'Types.sol' }];
  testCase.program.routines = [
    {
      ...returning('second', [x, y], reference(y)),
      visibility: 'internal',
      mutability: 'pure',
      source: 'Operators.sol',
    },
  ];
  expect(printSources(testCase.program, newest)['Types.sol']).toContain('using {second as +} for U global;');
  expect(await judged(testCase)).toMatchObject({ returned: 2, mismatches: [] });
});

test.for(['0.5.17', 'latest'])(
  'generated programs compile on solc %s with a file for each definition',
  async (spec) => {
    const target = spec === 'latest' ? newest : legacy(spec);
    const spread = generated(30, [target], 'general')
      .filter(({ program }) => fileLevelDefinitions(program).length > 2)
      .slice(0, 3);
    expect(spread).toHaveLength(3);
    for (const testCase of spread) {
      const whole = (await compiled(testCase, spec)).compilation;
      for (const definition of fileLevelDefinitions(testCase.program))
        if (definition.name !== mainContract) definition.source = `${definition.name}.sol`;
      const { compilation } = await compiled(testCase, spec);
      expect(compilation.status, compilation.message).toBe(whole.status);
    }
  },
);

test('a program of one source is printed as Case.sol, without a header', () => {
  const { program } = caseOf([], []);
  expect(printSources(program, newest)).toEqual({ 'Case.sol': 'contract C {}\n' });
  expect(printProgram(program, newest)).toBe('contract C {}\n');
});

test('an exported test has the same sources, names the file of its library, and keeps its tuning', () => {
  const testCase = { ...twoSources(), tuning: { runs: 10 } };
  const parsed = parseSemanticTest(exportSemanticTest(testCase, newest));
  expect(parsed).toMatchObject({
    sources: [
      { name: 'Base.sol', content: printSources(testCase.program, newest)['Base.sol'] },
      { name: 'Case.sol' },
    ],
    libraries: [{ file: 'Base.sol', name: 'L' }],
  });
  expect(tuningIn(parsed.sources[1].content)).toEqual({ runs: 10 });
  expect(printProgram(testCase.program, newest).match(/^====.*/gm)).toEqual([
    '==== Source: Base.sol ====',
    '==== Source: Case.sol ====',
  ]);
});

test('sources are stored', () => {
  expect(caseSchema.parse(JSON.parse(caseToJson(twoSources())))).toEqual(twoSources());
});

test.for([
  [0, '../x.sol', 'expected a file name such as Base.sol'],
  [0, 'Case.sol', 'expected no source for a definition in Case.sol'],
  [2, 'Base.sol', 'expected C to stand in Case.sol'],
] as const)('contract %i cannot be stored in %s', ([index, source, message]) => {
  const json = JSON.parse(caseToJson(twoSources()));
  json.program.contracts[index].source = source;
  expect(caseSchema.safeParse(json).error?.issues).toMatchObject([{ message }]);
});

test('mergeSources moves everything, then a file, then a definition', () => {
  const testCase = twoSources();
  testCase.program.structs = [{ name: 'S', fields: [a], source: 'S.sol' }];
  const outside = ({ program }: Case): string =>
    fileLevelDefinitions(program)
      .flatMap(({ name, source }) => (source ? name : []))
      .join('');
  expect([...mergeSources(testCase)].map((candidate) => outside(candidate()))).toEqual([
    '',
    'LB',
    'S',
    'SB',
    'SL',
  ]);
});

test('shrinking merges the sources that a fault does not need', async () => {
  const callsLibrary = (each: Case): boolean => printProgram(each.program, newest).includes('L.double(');
  const smallest = await shrunk(
    twoSources(),
    (each) => each.calls.at(-1)?.name === 'f' && callsLibrary(each),
  );
  expect(otherSources(smallest.program)).toEqual([]);
  expect(inOneLine(printProgram(smallest.program, newest))).toBe(
    'library L { function double() public pure {} } contract C { function f() public { L.double(); } }',
  );
});
