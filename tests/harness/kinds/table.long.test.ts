import { expect, test } from 'vitest';
import { nameOfCell, written } from '../../../generators/table/cells.ts';
import { creations, keepings } from '../../../generators/table/creations.ts';
import { homes, sorts } from '../../../generators/table/names.ts';
import { operators } from '../../../generators/table/operators.ts';
import { basicTypes, placePacks } from '../../../generators/table/walk.ts';
import { buildMatrix, targetOf } from '../../../harness/compilers/matrix.ts';
import { knownBugs } from '../../../harness/kinds/common/known-bugs.ts';
import { tableKind } from '../../../harness/kinds/table/kind.ts';
import { Steering } from '../../../harness/runs/campaign/steering.ts';
import { draftOf, faultsOf } from '../../../harness/runs/cases/draft.ts';
import { Collisions } from '../../../oracles/helpers.ts';
import { nominate } from '../../../oracles/known-bugs.ts';
import { miscompiler, shrunk, tools } from '../fixtures.ts';

/** Runs each cell as a case of its own, and gives the cells that a later case of the run is then given. */
async function suspectsAfter(cells, matrix) {
  const steering = new Steering({ seed: 1, pipeline: ['ir'] }, [], {});
  const gains = [];
  for (const cell of cells) {
    const [verdict] = await tableKind.examine(
      { seed: 1, cells: [cell], screen: 'ir' },
      matrix,
      tools,
      ({ gain }) => gains.push(gain),
    );
    expect(verdict.mismatches).toEqual([]);
  }
  for (let position = 0; position < 16; position++) steering.record(position, gains[position]);
  const orders = Array.from({ length: 8 }, (_, index) =>
    steering.guided(
      { kind: 'table', number: 16 + index, turn: { strand: 'walk', position: index } },
      16 + index,
    ),
  );
  return (await Promise.all(orders)).find(({ suspects }) => suspects).suspects;
}

test('a helper with two bodies nominates its users, and the model shows the fault when they meet', async () => {
  const cell = (producer, consumer) => ({ type: 'uint8', producers: [producer], consumer });
  const cells = [
    cell('transient variable', 'deleted'),
    cell('variable', 'encoded'),
    cell('mapping value', 'deleted'),
  ];
  const [affected, fixed] = await Promise.all(
    ['0.8.33', 'latest'].map((solc) => buildMatrix({ solc: [solc], pipeline: ['ir'] })),
  );
  expect(await suspectsAfter(cells, fixed)).toEqual([]);
  const suspects = await suspectsAfter(cells, affected);
  expect(suspects).toEqual([cells[0], cells[2]]);
  const request = { seed: 1, runSeed: 1, number: 0, mode: 'table', suspects };
  const drawn = await tableKind.draw(request, affected, tools);
  expect(drawn.cells.slice(-2)).toEqual(suspects);
  const [verdict] = await tableKind.examine({ seed: 1, cells: suspects }, affected, tools);
  expect(verdict.mismatches.length).toBeGreaterThan(0);
});

test('whatever the seed, the first screened packs hold the two uses of a helper that ignores the place', async () => {
  const matrix = await buildMatrix({ solc: ['0.8.33'], pipeline: ['ir'] });
  const screened = (runSeed, position) =>
    tableKind.draw(
      { seed: 1, runSeed, number: 9, mode: 'table', turn: { strand: 'screen', position } },
      matrix,
      tools,
    );
  const collisions = new Collisions();
  for (const position of placePacks.keys()) {
    const testCase = await screened(1, basicTypes.length + position);
    await tableKind.examine(testCase, matrix, tools, ({ gain }) => {
      for (const { cell, bodies } of gain.helpers) collisions.add(position, cell, bodies);
    });
  }
  expect(await screened(2, 2)).toEqual(await screened(1, 2));
  const pairs = collisions.before(placePacks.length).map((users) => users.map(nameOfCell));
  expect(pairs).toContainEqual(['uint8: state variable, deleted', 'uint8: transient variable, deleted']);
});

test.each([
  ['ImmutableAssignedInFunctionCrash', '0.6.12', 'legacy', [['uint8', 'immutable', 'left of <<=', true]]],
  [
    'ExternalFunctionConstantCrash',
    '0.4.26',
    'legacy',
    [['external function', 'constant', 'discarded', true]],
  ],
  [
    'NestedCalldataAssignmentUnderflows',
    '0.5.17',
    'legacy',
    [['uint8[][2] calldata', 'variable', 'assigned to a local']],
  ],
  [
    'CalldataStructInTupleToStorageCrash',
    '0.5.17',
    'legacy',
    [['Packed memory', 'member in calldata', 'in a stored tuple', true]],
  ],
  [
    'FunctionValueInConstructorCrash',
    '0.4.26',
    'legacy-opt',
    [['uint8[] storage', 'library call', 'initial value']],
  ],
  [
    'FunctionValueInConstructorCrash',
    '0.5.17',
    'legacy-opt',
    [
      ['bytes storage under v1', 'library call', 'initial value'],
      ['bytes storage under v1', 'initialised state variable', 'internal argument'],
      ['bytes storage under v1', 'super call', 'emitted in a library'],
    ],
  ],
])('cells that meet %s nominate it, by what they hold', async (name, solc, pipeline, rows) => {
  const matrix = await buildMatrix({ solc: [solc], pipeline: [pipeline] });
  const cells = rows.map(([type, producer, consumer, isLax]) => ({
    type,
    producers: [producer],
    consumer,
    isLax,
  }));
  const testCase = { seed: 0, cells };
  const draft = draftOf(tableKind, testCase, await tableKind.examine(testCase, matrix, tools));
  const nominees = (suspect) => nominate(knownBugs(), suspect, draft.results[0]).map((bug) => bug.name);
  expect(nominees(draft)).toContain(name);
  const isByCause = name === 'ImmutableAssignedInFunctionCrash';
  expect(nominees({ ...draft, features: ['control:for'], source: 'contract C {}' }).includes(name)).toBe(
    isByCause,
  );
});

test('a number with spare bits is judged in each place that takes one, and only a known bug shows', async () => {
  const matrix = await buildMatrix({ solc: ['latest'], pipeline: ['legacy', 'ir'] });
  const cells = Object.keys(operators)
    .filter((consumer) => /^index|slice|new/.test(consumer))
    .map((consumer) => ({ type: 'uint8', producers: ['dirty word'], consumer }));
  const testCase = { seed: 1, cells };
  const verdicts = await tableKind.examine(testCase, matrix, tools);
  expect([
    cells.length,
    ...verdicts.map(({ mismatches }) => [...new Set(mismatches.map(({ site }) => site))]),
  ]).toEqual([6, [], ['uint8: dirty word, index into storage']]);
  const draft = draftOf(tableKind, testCase, verdicts);
  expect(nominate(knownBugs(), draft, draft.results[1]).map(({ name }) => name)).toContain(
    'StorageIndexNotCleanedViaIr',
  );
});

test('the model keeps the effect of an expression that stands before a name', async () => {
  const matrix = await buildMatrix({ solc: ['latest'], pipeline: ['ir'] });
  const cells = Object.keys(sorts)
    .flatMap((type) =>
      Object.keys(homes).map((home) => ({ type, producers: [home], consumer: 'used through a conditional' })),
    )
    .filter((cell) => written(cell, targetOf(matrix[0], {})));
  const [verdict] = await tableKind.examine({ seed: 1, cells }, matrix, tools);
  expect(verdict.mismatches).toEqual([]);
  expect(verdict.checks).toBeGreaterThan(cells.length);
  expect(verdict.gaps ?? {}).toEqual({});
});

test('code that depends on the order of the sources is found, and its constructs tell the listed bugs apart', async () => {
  const findingOn = async (solc, consumer) => {
    const [configuration] = await buildMatrix({ solc: [solc], pipeline: ['ir'] });
    const cells = ['in a module', 'in the contract'].map((home) => ({
      type: 'a function',
      producers: [home],
      consumer,
    }));
    const testCase = { seed: 1, cells };
    const draft = draftOf(
      tableKind,
      testCase,
      await tableKind.examine(testCase, [{ ...configuration, scrutiny: 'warm' }], tools),
    );
    return draft && [draft.kind, ...nominate(knownBugs(), draft, draft.results[0]).map(({ name }) => name)];
  };
  for (const consumer of ['kept as a pointer', 'used in parentheses'])
    expect(await findingOn('latest', consumer)).toEqual([
      'other-sources-change-code',
      'FunctionPointersDependOnSourceOrder',
    ]);
  expect(await findingOn('latest', 'used')).toBeUndefined();
  expect(await findingOn('0.8.13', 'used')).toEqual([
    'other-sources-change-code',
    'FunctionOrderDependsOnAstIds',
  ]);
});

async function faultOn(matrix, type, producer, consumer) {
  const testCase = { seed: 1, cells: [{ type, producers: [producer], consumer }] };
  return faultsOf(tableKind, testCase, await tableKind.examine(testCase, matrix, tools))[0];
}

test('a fault does not shrink to another bug, in another family of types', async () => {
  const matrix = await buildMatrix({ solc: ['0.4.26'], pipeline: ['legacy'] });
  const faultOf = (type, consumer) => faultOn(matrix, type, 'variable', consumer);
  const fault = await faultOf('int8[3] storage', 'assigned to a wider type');
  expect((await faultOf('uint8[] storage', 'assigned to a wider type')).signature).toEqual(fault.signature);
  expect((await shrunk(tableKind, fault, matrix)).cells).toEqual(fault.testCase.cells);
});

test('a wrong read does not shrink to a bug of the encoder', async () => {
  const matrix = await buildMatrix({ solc: ['0.5.10'], pipeline: ['legacy'] });
  const faultOf = (producer, consumer) => faultOn(matrix, 'With_bytes_2 calldata', producer, consumer);
  const fault = await faultOf('element in calldata', 'last member read');
  expect((await faultOf('variable', 'encoded')).signature).toEqual(fault.signature);
  expect((await shrunk(tableKind, fault, matrix)).cells).toMatchObject([{ consumer: 'last member read' }]);
});

test('the model judges what a new contract keeps, and a refusal after the analysis is a fault', async () => {
  const matrixOf = (solc) => buildMatrix({ solc: [solc], pipeline: ['legacy'] });
  const matrix = await matrixOf('latest');
  const cells = Object.keys(creations).map((consumer, index) => ({
    type: keepings[3 * index],
    producers: ['returns at times'],
    consumer,
  }));
  const [right] = await tableKind.examine({ seed: 1, cells }, matrix, tools);
  expect(right).toMatchObject({ checks: right.steps, mismatches: [] });
  const source = (text) => text.replaceAll('{ return; }', '{}');
  const [wrong] = await tableKind.examine({ seed: 1, cells }, await matrixOf(miscompiler({ source })), tools);
  expect(new Set(wrong.mismatches.map(({ step }) => step)).size).toBe(cells.length);

  const { testCase } = await faultOn(matrix, 'an immutable set by a base', 'reverts always', 'created twice');
  const draft = draftOf(tableKind, testCase, await tableKind.examine(testCase, matrix, tools));
  expect([draft.kind, ...nominate(knownBugs(), draft, draft.results[0]).map(({ name }) => name)]).toEqual([
    'refused-source',
    'ImmutableAfterRevertingConstructorRefused',
  ]);
});

test('the longest text literal shows a compiler that forgets to escape a printable word', async () => {
  const [affected, fixed] = await Promise.all(
    ['0.6.7', '0.6.8'].map(async (solc) =>
      faultOn(
        await buildMatrix({ solc: [solc], pipeline: ['legacy'] }),
        'string memory',
        'high literal',
        'encoded',
      ),
    ),
  );
  expect([affected?.signature.kind, fixed]).toEqual(['wrong-value', undefined]);
});
