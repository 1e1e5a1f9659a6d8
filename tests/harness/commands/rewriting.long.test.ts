import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { conform, fuzz, gate, renderReport, report } from '../../../dist/harness/index.js';
import { throwingExport } from '../../../harness/compilers/wasm/exceptions.ts';
import { printed } from '../../text.ts';
import { scratchFolder, wrappedSoljson } from '../compilers/fixtures.ts';
import { projectOf } from '../contracts/fixtures.ts';

const small = {
  mode: 'arithmetic',
  pipeline: ['legacy'],
  seed: 1,
  programs: 2,
  workers: 1,
  bytecode: false,
  engine: 'ethereumjs',
};
const testOf = (number: number): string =>
  `contract C { function f() public pure returns (uint) { return ${number}; } }\n// ----\n// f() -> ${number}\n`;

/** Watches the next instance being made, because only its exports tell a rewritten build. */
const setUp = `let rewritten;
  const { Instance } = globalThis.WebAssembly;
  globalThis.WebAssembly.Instance = function (...args) {
    globalThis.WebAssembly.Instance = Instance;
    const instance = new Instance(...args);
    rewritten = '${throwingExport}' in instance.exports;
    return instance;
  };`;
const onlyRewritten = (code: string): string => wrappedSoljson(`if (rewritten) ${code}`, { setUp });

test("a fault that only the rewritten build has is soldiff's own: no finding, and no pass", async () => {
  const solc = [onlyRewritten(`input = input.replaceAll(' + ', ' - ').replaceAll(' * ', ' + ')`)];
  const summary = await fuzz({ ...small, solc, programs: 5, out: scratchFolder() });
  expect(summary).toMatchObject({ exitCode: 3, findings: [], compiledBy: { [solc[0]]: { differed: 1 } } });
  expect(summary.compiledBy[solc[0]].untouched).toBeGreaterThan(0);
  expect(printed(summary)).toContain('That is a fault of soldiff');
  const { compiledBy } = await fuzz({ ...small, solc, programs: 1, untouched: true, out: scratchFolder() });
  expect(compiledBy[solc[0]]).toMatchObject({ rewritten: 0, differed: 0 });
});

test('a sample of right compilations is compared too', async () => {
  const solc = [onlyRewritten(`return call(input, ...rest) + ' '`)];
  const paths = [
    projectOf(Object.fromEntries(Array.from({ length: 102 }, (_, index) => [`${index}.sol`, testOf(index)]))),
  ];
  expect(await conform({ ...small, solc, paths })).toMatchObject({
    exitCode: 3,
    compiledBy: { [solc[0]]: { rewritten: 100, compared: 1, differed: 1, untouched: 2 } },
  });
});

test('coverage is merged across shards and nights, and shown over time and by file', async () => {
  const [corpus, options] = [
    [scratchFolder()],
    { ...small, solc: ['latest'], pipeline: ['legacy', 'ir-opt'], mode: 'general', coverage: true },
  ];
  const shards = [];
  for (const index of [1, 2])
    shards.push(await fuzz({ ...options, shard: { index, count: 2 }, corpus, out: scratchFolder() }));
  const [[first], [second]] = shards.map(({ compilerCoverage }) => compilerCoverage);
  const merged = await report({ paths: shards.map(({ out }) => out) });
  const [{ covered, files }] = merged.runs[0].compilerCoverage;
  expect(covered).toBeGreaterThan(Math.max(first.covered, second.covered));
  expect(covered).toBeLessThan(first.covered + second.covered);
  expect(second.everCovered).toBe(covered);
  for (const file of [
    'libsolidity/codegen/ExpressionCompiler.cpp',
    'libsolidity/codegen/ir/IRGeneratorForStatements.cpp',
    'libyul/optimiser/UnusedStoreEliminator.cpp',
    'libevmasm/CommonSubexpressionEliminator.cpp',
  ])
    expect(files[file].covered, file).toBeGreaterThan(0);
  expect(files['libsolidity/formal/SMTEncoder.cpp'].covered).toBe(0);
  expect(shards[0].timeline.at(-1).blocks).toBe(first.covered);
  expect(renderReport(merged, 'html')).toMatch(/Compiler blocks covered.*ExpressionCompiler\.cpp/s);
  expect(JSON.parse(readFileSync(join(corpus[0], 'coverage.json'), 'utf8')).compilers).toHaveLength(1);
});

test("a gate says which way each compiler ran, and shows the candidate's coverage", async () => {
  const options = {
    ...small,
    corpus: false,
    paths: [projectOf({ 'a.sol': testOf(1) })],
    coverage: true,
  };
  // With a threshold on compile time, the baseline is never taken from the cache.
  const text = printed(
    await gate({
      ...options,
      programs: 0,
      maxCompileTimeGrowth: 1e6,
      baseline: '0.4.26',
      candidate: 'latest',
      out: scratchFolder(),
    }),
  );
  expect(text).toMatch(
    /^0\.8\.39 ran rewritten for 1 compilation\n0\.4\.26 ran untouched\ncoverage of 0\.8\.39: [\d,]+ of [\d,]+ blocks/m,
  );
  const old = await conform({ ...options, solc: ['0.4.26'] });
  expect(renderReport({ runs: [old] }, 'markdown')).toContain('no coverage of 0.4.26');
  await expect(conform({ ...options, solc: ['latest'], untouched: true })).rejects.toThrow(
    /cannot go with --untouched/,
  );
});
