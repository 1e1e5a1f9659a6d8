import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { fuzz, replay } from '../../../dist/harness/index.js';
import { scratchFolder, wrappedSoljson } from '../compilers/fixtures.ts';

const small = {
  solc: ['latest'],
  pipeline: ['legacy'],
  mode: 'mutate',
  seed: 1,
  bytecode: false,
  engine: 'ethereumjs',
};
const gainsOf = ({ out }) => readFileSync(join(out, 'gains.jsonl'), 'utf8').trim().split('\n');
const blocksIn = (lines) =>
  lines.flatMap((line) => JSON.parse(line).gain.kept.flatMap(({ blocks }) => blocks)).length;

test('a steered run is the same on one worker, on two, and when it is resumed', async () => {
  const whole = await fuzz({ ...small, programs: 19, workers: 2, out: scratchFolder() });
  const { out } = await fuzz({ ...small, programs: 9, workers: 1, out: scratchFolder() });
  const resumed = await fuzz({ ...small, programs: 19, workers: 1, resume: out });
  const gains = gainsOf(whole);
  expect(gainsOf(resumed)).toEqual(gains);
  expect(resumed.stats.productions).toEqual(whole.stats.productions);
  expect(blocksIn(gains.slice(16))).toBeLessThan(blocksIn(gains.slice(13, 16)) / 5);
});

test('a night starts where the last one ended', async () => {
  const corpus = scratchFolder();
  const night = (seed) =>
    fuzz({ ...small, seed, programs: 2, workers: 1, corpus: [corpus], out: scratchFolder() });
  const first = await night(1);
  const kept = readdirSync(join(corpus, 'mutants'));
  expect(kept.length).toBeGreaterThan(0);
  const second = await night(2);
  expect(blocksIn(gainsOf(second))).toBeLessThan(blocksIn(gainsOf(first)) / 3);
  expect(readdirSync(join(corpus, 'mutants')).length).toBeGreaterThan(kept.length);
  writeFileSync(join(corpus, 'frontier.json'), '{"format":1,"frontier":{"a":"AAAA"}}');
  await expect(night(3)).rejects.toThrow(/frontier\.json is damaged/);
});

test('a crash on language that no seed has is found, shrunk and replayed, on a compiler without coverage too', async () => {
  const crash = JSON.stringify({ errors: [{ type: 'InternalCompilerError', message: 'Planted' }] });
  const solc = [
    wrappedSoljson(
      `if (/emit \\w+\\(\\(/.test(input) && !call(input, ...rest).includes('"severity":"error"')) return ${JSON.stringify(crash)}`,
    ),
  ];
  const found = new AbortController();
  const summary = await fuzz({
    ...small,
    solc,
    seed: 3,
    signal: found.signal,
    onFinding: ({ results }) => results[0].actual?.includes('Planted') && found.abort(),
    programs: 40,
    workers: 1,
    untouched: true,
    out: scratchFolder(),
  });
  const { path, source, shrinking } = summary.findings.find(({ results }) =>
    results[0].actual.includes('Planted'),
  );
  expect([shrinking.minimal, source.split('\n').length < 10]).toEqual([true, true]);
  expect(blocksIn(gainsOf(summary))).toBeGreaterThan(10_000);
  expect((await replay({ path, solc })).exitCode).toBe(1);
  expect((await replay({ path, solc: ['latest'] })).exitCode).toBe(0);
});
