import { expect, test } from 'vitest';
import { nameOfCell, tables, written } from '../../../generators/table/cells.ts';
import { pairOf, Walk } from '../../../generators/table/walk.ts';
import { buildMatrix } from '../../../harness/compilers/matrix.ts';
import { tableKind } from '../../../harness/kinds/table/kind.ts';
import { faultsOf } from '../../../harness/runs/cases/draft.ts';
import { isRight } from '../../../oracles/verdict.ts';
import { newest } from '../../cases.ts';
import { miscompiler, shrunk, tools } from '../fixtures.ts';

const walk = new Walk(newest, 1);
const stops = walk.pairPacks.flat();
const cell = (type, producer, consumer) => ({ type, producers: [producer], consumer });
const matrixOf = (solc = 'latest') => buildMatrix({ solc: [solc], pipeline: ['legacy'] });

test('the walk meets every row, and both pairs with the type of any valid cell', () => {
  const namesIn = (pick) => [...new Set(stops.map(pick))].sort();
  const all = (pick) => tables.flatMap(pick).sort();
  expect(namesIn(({ type }) => type)).toEqual(all(({ types }) => types));
  expect(namesIn(({ producers: [name] }) => name)).toEqual(all(({ producers }) => Object.keys(producers)));
  expect(namesIn(({ consumer }) => consumer)).toEqual(all(({ consumers }) => Object.keys(consumers)));
  const pairsOf = ({ type, producers: [name], consumer }) => [
    `${type}/${name}`,
    `${type}//${consumer}`,
    pairOf(type, name, consumer),
  ];
  const covered = new Set(stops.flatMap(pairsOf));
  expect([covered.size, stops.reduce((sum, { pairs }) => sum + pairs, 0)]).toEqual([walk.pairs, walk.pairs]);
  const triples = Array.from({ length: 200 }, (_, index) => walk.pack(walk.pairPacks.length + index)).flat();
  expect(triples.length).toBeGreaterThan(3000);
  expect(triples.flatMap(pairsOf).filter((pair) => !covered.has(pair))).toEqual([]);
});

test('on any seed, the type that most rows take comes before the others of its family', () => {
  for (const { pairPacks } of [walk, new Walk(newest, 2)]) {
    const placeOf = (type) => pairPacks.findIndex(([first]) => first.type === type);
    for (const other of ['uint256[2] memory', 'address[1] memory'])
      expect(placeOf('int8[3] memory')).toBeLessThan(placeOf(other));
  }
});

test('on any seed, a leading value is returned from each producer, and a text literal meets each encoder', () => {
  for (const { pairPacks } of [walk, new Walk(newest, 32542)]) {
    const names = pairPacks.flat().map(nameOfCell);
    for (const producer of ['unset state variable', 'transient variable', 'mapping value'])
      expect(names).toContain(`internal function: ${producer}, returned`);
    for (const consumer of ['encoded', 'emitted', 'external argument'])
      expect(names).toContainEqual(
        expect.stringMatching(`^(bytes|string) memory: high literal, ${consumer}$`),
      );
  }
});

test('a cell is valid only where the language and the release have it', () => {
  const isValid = (version, ...rows) => written(cell(...rows), { ...newest, version }) !== undefined;
  expect(isValid('0.8.39', 'bytes calldata', 'slice', 'emitted')).toBe(true);
  expect(isValid('0.5.17', 'bytes calldata', 'slice', 'emitted')).toBe(false);
  expect(isValid('0.8.39', 'bytes memory', 'slice', 'emitted')).toBe(false);
  expect(isValid('0.8.39', 'uint8', 'high literal', 'deleted')).toBe(false);
});

test('the first case catches a modulo that ignores the sign, and its fault shrinks to one plain cell', async () => {
  const testCase = { seed: 1, cells: walk.pack(0) };
  expect(isRight((await tableKind.examine(testCase, await matrixOf(), tools))[0])).toBe(true);
  const matrix = await matrixOf(
    miscompiler({
      source: (text) =>
        text.replace(/int256\) \{\n\s*return (\w+) % (\w+);/, 'int256) { return int(uint($1) % uint($2));'),
    }),
  );
  const [fault, ...others] = faultsOf(tableKind, testCase, await tableKind.examine(testCase, matrix, tools));
  expect(others).toEqual([]);
  expect((await shrunk(tableKind, fault, matrix)).cells).toMatchObject([
    cell('int256', 'variable', 'left of %'),
  ]);
});

test('a cell that crashes the compiler, one that is refused and one that spoils the state cost no other its check', async () => {
  const sabotage = (text) =>
    text.replace(/(s\w+)\.push\((\w+)\)/, '$1.push(~$2)').replace('emit ', 'emit 1 + ');
  const matrix = await matrixOf(miscompiler({ source: sabotage, chokesOn: 'addmod' }));
  const cells = ['returned', 'pushed', 'in addmod', 'emitted', 'left of +'].map((each) =>
    cell('uint8', 'variable', each),
  );
  const testCase = { seed: 1, cells: cells.map((each) => ({ ...each, pairs: 1 })) };
  let census: unknown;
  const verdicts = await tableKind.examine(testCase, matrix, tools, (given) => {
    census = given;
  });
  expect(
    faultsOf(tableKind, testCase, verdicts).map(({ step, signature }) => [step, signature.kind]),
  ).toEqual([
    [2, 'wrong-storage'],
    [3, 'compiler-crash'],
    [4, 'refused-source'],
  ]);
  expect(census).toMatchObject({
    features: { 'array:push': { generated: 1, executed: 1 } },
    table: { grid: { uint8: { assignments: 2, operators: 1 } } },
  });
});

test('a stored case reads back, and one that names no row is refused', () => {
  const testCase = { seed: 3, cells: walk.pack(5).map(({ pairs, ...rest }) => rest), only: 2 };
  const json = JSON.parse(tableKind.toJson(testCase));
  expect(tableKind.schema.parse(json)).toMatchObject(testCase);
  expect(
    tableKind.schema.safeParse({ ...json, cells: [cell('uint8', 'toString', 'returned')] }).success,
  ).toBe(false);
});

test('the triples have one order for every seed, and go on from any start', () => {
  const other = new Walk(newest, 2);
  const triples = (each, turn, start) =>
    each
      .pack(each.pairPacks.length + turn, start)
      .map(nameOfCell)
      .sort();
  expect(triples(other, 0, 7)).toEqual(triples(walk, 7, 0));
  expect(triples(other, 0, 7)).not.toEqual(triples(walk, 0, 0));
});

test('a cell that breaks a rule is right if it is refused, and wrong if it crashes the compiler', async () => {
  const broken = { ...cell('bool', 'variable', 'left of +'), isLax: true };
  expect([written({ ...broken, isLax: undefined }, newest), written(broken, newest)?.lines[1]]).toEqual([
    undefined,
    expect.stringContaining('+'),
  ]);
  const testCase = { seed: 1, cells: [broken, cell('bool', 'unset local', 'returned')] };
  const [refused] = await tableKind.examine(testCase, await matrixOf(), tools);
  expect(refused).toMatchObject({ checks: 4, mismatches: [] });
  const [crashed] = await tableKind.examine(
    testCase,
    await matrixOf(miscompiler({ chokesOn: 'a0_0 + ' })),
    tools,
  );
  expect(crashed.mismatches).toMatchObject([{ kind: 'compiler-crash', step: 1 }]);
  const drawn = walk.strays(2);
  expect(drawn.length).toBeGreaterThan(10);
  expect(drawn.filter(({ isLax, ...rest }) => !isLax || written(rest, newest))).toEqual([]);
});

test('declarations are judged across sources and bases', async () => {
  const cells = [
    cell('a constant', 'imported under another name', 'named in assembly'),
    cell('a library', 'in a module of a module', 'named in a tuple'),
    cell('a struct', 'in a module, with a namesake in the file', 'used'),
    cell('a virtual function', 'interloper of body/body/super/super', 'called from the root'),
  ];
  const [right] = await tableKind.examine({ seed: 1, cells }, await matrixOf(), tools);
  expect(right).toMatchObject({ checks: right.steps, mismatches: [] });
  const source = (text) => text.replace(/super(?=\.D3_0\(p\) \* 8 \+ 3)/, 'HD3_0_0');
  const [wrong] = await tableKind.examine({ seed: 1, cells }, await matrixOf(miscompiler({ source })), tools);
  expect(new Set(wrong.mismatches.map(({ step }) => step))).toEqual(new Set([4]));
});

test('a screened case is taken only as far as its IR, which shows its helpers and its crashes', async () => {
  const cells = [cell('uint8', 'variable', 'left of +'), cell('uint8', 'variable', 'in addmod')];
  const testCase = { seed: 1, cells, screen: 'ir' };
  const onIr = (solc) => buildMatrix({ solc: [solc], pipeline: ['ir'] });
  const helpers = [];
  const [plain] = await tableKind.examine(testCase, await onIr('latest'), tools, ({ gain }) =>
    helpers.push(...gain.helpers),
  );
  expect([plain.checks, helpers[0].cell]).toEqual([1, cells[0]]);
  const [crashed] = await tableKind.examine(testCase, await onIr(miscompiler({ chokesOn: 'addmod' })), tools);
  expect(crashed.mismatches).toMatchObject([{ kind: 'compiler-crash', step: 2 }]);
});

test('cells like a given one keep its type, and its producer or its consumer', () => {
  const like = walk.like([cell('bytes calldata', 'slice', 'emitted')], 1);
  expect(like.length).toBeGreaterThan(20);
  const isNear = ({ type, producers, consumer }) =>
    type === 'bytes calldata' && (producers.includes('slice') || consumer === 'emitted');
  expect(like.filter((each) => !isNear(each))).toEqual([]);
});

test('a built-in is judged where it is called plainly, and a doubtful form is checked by being refused', async () => {
  const cells = ['plainly', 'with an argument too many'].map((form) => ({
    ...cell('sha256', form, 'its result returned'),
    pairs: 1,
  }));
  const examined = async (solc) => {
    const pairs = [];
    const [verdict] = await tableKind.examine({ seed: 1, cells }, await matrixOf(solc), tools, ({ table }) =>
      pairs.push(...Object.values(table.pairs)),
    );
    return { pairs, steps: [...new Set(verdict.mismatches.map(({ step }) => step))] };
  };
  expect(await examined()).toEqual({ pairs: [2], steps: [] });
  const source = (text) => text.replace('return sha256(', 'return keccak256(');
  expect((await examined(miscompiler({ source }))).steps).toEqual([1]);
});

test('a cell that is screened and then walked counts once among the pairs', async () => {
  const cells = [{ ...cell('sha256', 'with an argument too many', 'its result returned'), pairs: 1 }];
  const matrix = await buildMatrix({ solc: ['latest'], pipeline: ['ir'] });
  const pairs = [];
  for (const screen of ['ir', undefined])
    await tableKind.examine({ seed: 1, cells, screen }, matrix, tools, ({ table }) =>
      pairs.push(...Object.values(table.pairs)),
    );
  expect(pairs).toEqual([1]);
});
