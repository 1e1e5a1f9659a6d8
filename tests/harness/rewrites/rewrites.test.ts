import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { fuzz, replay } from '../../../dist/harness/index.js';
import { attempt, seededDice } from '../../../generators/arbitraries/dice.ts';
import { codeOf, isRewritable, rewrites } from '../../../generators/rewrites/catalogue.ts';
import { terrainOf } from '../../../generators/rewrites/terrain.ts';
import { parseSemanticTest } from '../../../generators/syntax/isoltest/parse.ts';
import { printSemanticTest } from '../../../generators/syntax/isoltest/print.ts';
import { WarmCompilers } from '../../../harness/compilers/cache.ts';
import { standardInput } from '../../../harness/compilers/input.ts';
import { buildMatrix, targetOf } from '../../../harness/compilers/matrix.ts';
import { MeteredCompilers } from '../../../harness/compilers/metered.ts';
import { collectTests } from '../../../harness/conform/files.ts';
import { createEthereumJsEngine } from '../../../harness/evm/ethereumjs.ts';
import { runMutant, testOf } from '../../../harness/rewrites/mutants.ts';
import { packagePath } from '../../../harness/store/seeds.ts';
import { scratchFolder } from '../compilers/fixtures.ts';
import { projectOf } from '../contracts/fixtures.ts';
import { miscompiler } from '../fixtures.ts';

const contract = `// größer
contract C {
    struct S { uint8 a; uint16 b; }
    S s;
    uint8 n = 3;
    event Seen(uint8 value);
    function unused(uint8 x) external pure returns (uint8) { return x; }
    function f(uint8 x) external returns (uint16) {
        s.a = x / 2;
        unchecked { s.b = uint8(x * n) + 1; }
        if (x > 7) emit Seen(x);
        return s.a + s.b;
    }
}
`;
const semanticTest = `${contract}// ----\n// unused(uint8): 1 -> 1\n// f(uint8): 200 -> 189\n// ~ emit Seen(uint8): 200\n// f(uint8): 2 -> 8\n`;
const tools = { compilers: new MeteredCompilers(new WarmCompilers()), engine: createEthereumJsEngine() };

test.each(Object.keys(rewrites))('%s changes the source and keeps its meaning', async (name) => {
  const [configuration] = await buildMatrix({ solc: ['latest'], pipeline: ['legacy'] });
  const test = parseSemanticTest(semanticTest);
  const input = standardInput(contract, targetOf(configuration, {}), {});
  input.settings.outputSelection = { '*': { '': ['ast'] } };
  const { ast } = tools.compilers.compile(configuration, input).trees['Case.sol'];
  const verdicts = [];
  for (let seed = 0; seed < 6; seed++) {
    const edits = attempt(() =>
      rewrites[name](terrainOf(seededDice(seed), '0.8.39', contract, ast, codeOf(test.sources))),
    );
    const mutant = { test, rewrites: [{ name, edits }], cuts: [] };
    expect(testOf(mutant).sources[0].content).not.toBe(contract);
    const { verdict, refusal } = await runMutant(tools, mutant, configuration);
    verdicts.push(refusal ?? verdict);
  }
  expect(new Set(verdicts.filter((verdict) => verdict !== 'stack-too-deep'))).toEqual(new Set(['right']));
});

test('programs that can see gas, code or layout are left alone', () => {
  const allows = (content: string): boolean => isRewritable(codeOf([{ content }]));
  expect(
    ['assembly {}', 'gasleft()', 'a.code.length', 'a.transfer(1);', 'a.delegatecall("")'].filter(allows),
  ).toEqual([]);
  expect(allows('token.transfer(to, 1); // assembly\n f("gas");')).toBe(true);
});

test('every test of the corpus reads back as it is printed', () => {
  const essence = ({ settings: { knownBug, ...settings }, libraries, calls }) => ({
    settings,
    libraries: libraries.map(({ name }) => name),
    calls: calls.map(({ line, args, ...call }) => ({ ...call, args: args.join('') })),
  });
  for (const { test } of collectTests([packagePath('seeds')]).files)
    expect(essence(parseSemanticTest(printSemanticTest(test)))).toEqual(essence(test));
});

test.each([
  ['a semantic test', semanticTest],
  ['a contract', contract],
])('a fault that only a rewrite of %s meets is found, shrunk and replayed', async (_, program) => {
  const corpus = projectOf({ 'p.sol': program });
  const solc = [
    miscompiler({
      source: (source) =>
        source.replace(/(_sd\d+\(.*\) \w+ pure returns \(uint\d+\) \{ (unchecked \{ )?return )/g, '$11 ^ '),
    }),
  ];
  const { findings, stats } = await fuzz({
    solc,
    pipeline: ['legacy'],
    corpus: [corpus],
    seed: 1,
    programs: 8,
    workers: 1,
    bytecode: false,
    out: scratchFolder(),
  });
  expect(stats.errors).toBe(0);
  expect(findings).toMatchObject([
    { kind: 'failed-expectation', origin: join(corpus, 'p.sol'), shrinking: { minimal: true } },
  ]);
  const [{ path, source, features }] = findings;
  expect(features).toHaveLength(1);
  expect(source.includes('function unused') && source.includes('function f(')).toBe(false);
  expect((await replay({ path, solc })).exitCode).toBe(1);
  expect((await replay({ path, solc: ['latest'] })).exitCode).toBe(0);
  expect(readdirSync(corpus)).toEqual(['p.sol']);
});
