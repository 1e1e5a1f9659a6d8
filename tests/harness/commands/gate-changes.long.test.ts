/** A gate on a pull request: what it runs, what it remembers, and how it reports. */

import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { gate, renderReport } from '../../../dist/harness/index.js';
import { packagePath } from '../../../harness/io/package.ts';
import { packsOf } from '../../../harness/kinds/common/shares.ts';
import { isMeeting, suiteUnder } from '../../../harness/runs/gate/suite.ts';
import { printed } from '../../text.ts';
import { scratchFolder, solcExecutable, wrappedSoljson } from '../compilers/fixtures.ts';
import { projectOf } from '../contracts/fixtures.ts';
import { miscompiler } from '../fixtures.ts';

const gated = (candidate, options) =>
  gate({
    baseline: 'latest',
    candidate,
    corpus: false,
    pipeline: ['legacy'],
    workers: 1,
    bytecode: false,
    out: scratchFolder(),
    ...options,
  });
const returning = (value) =>
  `contract C { function f(uint256 a) public pure returns (uint256) { return a % ${value}; } }\n// ----\n// f(uint256): 1 -> 1\n`;
const tests = (...values) => [
  projectOf(Object.fromEntries(values.map((value) => [`t${value}.sol`, returning(value)]))),
];

test('the suite has each pack of pairs under both code generators, and only the pipelines of the gate', () => {
  const packs = (suite, strand) =>
    suite.filter((each) => each.strand === strand && !isMeeting(each)).map(({ position }) => position);
  const suite = suiteUnder(['legacy', 'ir-opt']);
  expect(suite.findLastIndex(isMeeting)).toBeGreaterThan(
    suite.findLastIndex(({ strand }) => strand === 'screen'),
  );
  for (const strand of ['walk', 'screen'])
    expect(packs(suite, strand)).toEqual([...Array(packsOf[strand]).keys()]);
  expect([...new Set(suite.map(({ pipeline }) => pipeline))].sort()).toEqual(['ir-opt', 'legacy']);
});

test('code that did not change is not run, and the baseline is compiled only the first time', async () => {
  const options = { programs: 4, mode: 'arithmetic', seed: 33, untouched: true };
  vi.stubEnv('SOLDIFF_CACHE', scratchFolder());
  onTestFinished(() => void vi.unstubAllEnvs());
  const [first, second] = [
    await gated(wrappedSoljson(''), options),
    await gated(wrappedSoljson(''), options),
  ];
  expect([first.exitCode, first.stats.checks, first.account.notJudged]).toEqual([0, 0, { unchanged: 8 }]);
  expect(printed(second)).toMatch(/no regression; no bytecode changed in 4 cases\.$/);
  expect([first, second].map(({ compiledBy }) => '0.8.39' in compiledBy)).toEqual([true, false]);
});

test('a small file that starts another compiler is never taken from the cache', async () => {
  const options = { baseline: wrappedSoljson(''), programs: 1, mode: 'yul' };
  await gated('latest', options);
  expect((await gated('latest', options)).compiledBy).toHaveProperty([options.baseline]);
});

test('the default gate finds a wrong operator in its first cases, under either code generator, and fits a screen', async () => {
  const broken = miscompiler({ source: (text) => text.replace(/(a\d+_0) % (a\d+_1)/g, '$1 / $2') });
  for (const pipeline of ['legacy', 'ir']) {
    const summary = await gated(broken, { pipeline: [pipeline], failFast: true });
    expect(summary).toMatchObject({
      exitCode: 1,
      interrupted: false,
      findings: [{ caseKind: 'table', shrinking: { minimal: true } }],
    });
    expect(summary.stats.programs).toBeLessThan(4);
    expect(printed(summary).split('\n').length).toBeLessThan(40);
  }
});

test('the default gate brings the two users of a helper that shares its name into one contract', async () => {
  const { exitCode, findings, stats } = await gated('0.8.33', {
    baseline: '0.8.34',
    pipeline: ['ir'],
    failFast: true,
  });
  expect([exitCode, findings[0].known]).toEqual([1, 'TransientStorageClearingHelperCollision']);
  expect(stats.programs).toBeLessThan(20);
});

test('the default gate finds a fault of the optimiser in its first short Yul programs', async () => {
  const { findings, stats } = await gated('0.8.16', {
    baseline: '0.8.17',
    pipeline: ['ir-opt'],
    failFast: true,
  });
  expect(findings).toMatchObject([
    { caseKind: 'yul', known: 'StorageWriteRemovalBeforeConditionalTermination' },
  ]);
  expect(stats.programs).toBeLessThan(10);
});

test('the bundled tests check that a call gets its gas, and that selfdestruct pays', async () => {
  const paths = [packagePath('seeds', 'corpus', 'language', 'effects-of-calls.sol')];
  const edits = [
    (text) => text.replace(/gas: \d+/g, 'gas: gasleft()'),
    (text) => text.replace('selfdestruct(payable', 'if (false) selfdestruct(payable'),
  ];
  for (const source of edits)
    expect((await gated(miscompiler({ source }), { programs: 0, paths })).exitCode).toBe(1);
});

test('one cause is one regression with a count of the rest, and two causes are two', async () => {
  const broken = miscompiler({ source: (text) => text.replace(/a % [2-4];/, 'a / 2;'), chokesOn: 'a % 7' });
  const summary = await gated(broken, { programs: 0, paths: tests(2, 3, 4, 5, 70, 71) });
  expect(summary.findings.map(({ kind, id }) => [kind, summary.alike[id].length])).toEqual([
    ['failed-expectation', 2],
    ['compiler-crash', 1],
  ]);
  expect(printed(summary)).toMatch(/and 2 more like it[\s\S]*2 regressions;/);
  expect(renderReport({ runs: [summary] }, 'markdown').length).toBeLessThan(5000);
  expect((await gated(broken, { programs: 0, paths: tests(2, 3, 4), failFast: true })).stats.tests).toBe(1);
});

const hasTools = ['g++', 'gdb'].every((name) => spawnSync(name, ['--version']).status === 0);

test.skipIf(!hasTools)(
  'a native compiler that dies is reported with its signal and backtrace, once for each place',
  async () => {
    const folder = projectOf({
      'main.cpp': `#include <iostream>
      #include <string>
      namespace solidity { void fold() { *(volatile int*)0 = 1; } void emit() { *(volatile int*)0 = 2; } }
      int main(int, char** words) {
        if (std::string(words[1]) == "--version") return !(std::cout << "Version: 0.8.39+commit.12345678");
        std::string input;
        std::getline(std::cin, input);
        input.find("a % 7") == std::string::npos ? solidity::fold() : solidity::emit();
      }`,
    });
    execFileSync('g++', ['main.cpp', '-o', 'solc'], { cwd: folder });
    const { findings, alike } = await gated(join(folder, 'solc'), { programs: 0, paths: tests(2, 3, 7) });
    const said = findings.map(({ results }) => results.find(({ verdict }) => verdict === 'wrong').actual);
    expect(said).toEqual([
      expect.stringMatching(/SIGSEGV.*solidity::fold\nmain$/s),
      expect.stringMatching(/SIGSEGV.*solidity::emit/s),
    ]);
    expect(alike[findings[0].id]).toHaveLength(1);
  },
);

test('an assertion that two builds report at different lines is one crash', async () => {
  const crashingAt = (line) =>
    wrappedSoljson(
      `if (input.includes('a % 7')) return JSON.stringify({ errors: [{ type: 'InternalCompilerError', message: 'Internal compiler error (/solidity/libsolidity/A.cpp:${line}):Solidity assertion failed' }] })`,
    );
  expect(
    await gated(crashingAt(10), { baseline: crashingAt(17), programs: 0, paths: tests(2, 7) }),
  ).toMatchObject({ exitCode: 0, shared: [{ kind: 'compiler-crash' }] });
});

test('the longer version in the metadata of a prerelease is no growth', async () => {
  const prerelease = wrappedSoljson(
    `return call(input, ...rest).replaceAll('a164736f6c6343', 'a164736f6c6343' + '00'.repeat(39))`,
    { version: '0.8.39-develop.2026.1.1+commit.12345678' },
  );
  const { exitCode, growth } = await gated(prerelease, { programs: 0, paths: tests(2), maxSizeGrowth: 0 });
  expect([exitCode, growth[0].candidate]).toEqual([0, growth[0].baseline]);
  const plain = await gated(wrappedSoljson(''), { programs: 0, paths: tests(2) });
  expect(plain.growth[0].baseline.size).toBeGreaterThan(growth[0].baseline.size);
});

test('a slower compiler fails the threshold on compile time', async () => {
  const slow = solcExecutable('Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5000);');
  const { findings } = await gated(slow, { programs: 0, paths: tests(2), maxCompileTimeGrowth: 20 });
  expect(findings).toMatchObject([{ kind: 'compile-time-growth' }]);
});

test('what only the candidate can compile is held against the model', async () => {
  const broken = miscompiler({ source: (text) => text.replace(/unchecked \{/g, '{') });
  const { findings } = await gated(broken, {
    baseline: '0.7.6',
    programs: 8,
    mode: 'arithmetic',
    failFast: true,
  });
  expect(findings[0].source).toContain('unchecked');
});

test('an EVM version that no engine runs is refused by name', async () => {
  await expect(gated('latest', { evmVersion: 'amsterdam' })).rejects.toThrow(
    /cannot run the EVM version amsterdam or its opcode slotnum/,
  );
});

test('git bisect finds the bad commit with replay, past commits that cannot be judged', async () => {
  const broken = miscompiler({ source: (text) => text.replace('a % 2', 'a / 2') });
  const folder = projectOf({ README: '' });
  const git = (...words) =>
    execFileSync('git', ['-c', 'user.name=test', '-c', 'user.email=test@example.com', ...words], {
      cwd: folder,
      encoding: 'utf8',
      env: {
        ...process.env,
        SOLDIFF: `${process.execPath} ${packagePath('dist', 'harness', 'cli', 'main.js')}`,
      },
    });
  git('init', '-q');
  const [good, bad] = [wrappedSoljson(''), broken].map((path) => readFileSync(path, 'utf8'));
  for (const [name, text] of Object.entries({
    first: good,
    unusable: '',
    last: good,
    culprit: bad,
    later: bad,
  })) {
    writeFileSync(join(folder, 'soljson.js'), `${text}\n// ${name}`);
    git('add', '.');
    git('commit', '-qm', name);
  }
  const finding = join(projectOf({ 'a.sol': returning(2) }), 'a.sol');
  const script = [packagePath('examples', 'bisect.sh'), finding, './soljson.js', 'true'];
  git('bisect', 'start', 'HEAD', 'HEAD~4');
  git('checkout', '-q', 'HEAD~1');
  expect(git('bisect', 'run', 'sh', ...script)).toMatch(/is the first bad commit[\s\S]*culprit/);
  expect(git('bisect', 'log')).toMatch(/# skip: .* unusable/);
});
