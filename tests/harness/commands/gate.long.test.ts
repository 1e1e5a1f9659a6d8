import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { type GateOptions, gate, report } from '../../../dist/harness/index.js';
import { packagePath } from '../../../harness/io/package.ts';
import { printed } from '../../text.ts';
import { scratchFolder, solcExecutable, wrappedSoljson } from '../compilers/fixtures.ts';
import { projectOf } from '../contracts/fixtures.ts';
import { miscompiler } from '../fixtures.ts';

function run(baseline: string, candidate: string, options: Partial<GateOptions> = {}) {
  return gate({
    baseline,
    candidate,
    corpus: false,
    pipeline: ['legacy'],
    programs: 0,
    workers: 1,
    bytecode: false,
    out: scratchFolder(),
    ...options,
  });
}

const semanticTest = (body: string, result: string): string =>
  `contract C { function f() public view returns (uint256) { ${body} } }\n// ----\n// f() -> ${result}\n`;
const plain = (): string => projectOf({ 'a.sol': semanticTest('return 7;', '7') });

test('fails on a real regression, and lists it as shared or fixed elsewhere', async () => {
  const options = { paths: [packagePath('seeds', 'regressions')], pipeline: ['legacy-opt'] };
  const bug = [{ known: 'InlineAssemblyMemorySideEffects' }];
  const failed = await run('0.8.12', '0.8.13', options);
  expect(failed).toMatchObject({ exitCode: 1, findings: bug, shared: [] });
  expect((await report({ paths: [failed.out] })).runs).toEqual([failed]);
  expect(await run('0.8.13', '0.8.13', options)).toMatchObject({ exitCode: 0, shared: bug });
  expect(await run('0.8.13', 'latest', options)).toMatchObject({ exitCode: 0, fixed: bug });
});

test('fails a compiler that miscompiles, with generated programs alone', async () => {
  const broken = miscompiler({ source: (source) => source.replaceAll(' ^ ', ' | ') });
  const { exitCode, findings } = await run('latest', broken, { programs: 12, mode: 'arithmetic' });
  expect(exitCode).toBe(1);
  expect(findings[0].source).toContain(' ^ ');
});

test('fails a compiler that refuses generated programs, and shrinks one', async () => {
  const picky = wrappedSoljson(
    `if (input.includes(' == ')) return '{"errors":[{"type":"TypeError","message":"No equality here."}]}'`,
  );
  const { findings } = await run('latest', picky, { programs: 6, mode: 'general' });
  expect(findings).toMatchObject([{ kind: 'refused-source', shrinking: { minimal: true } }]);
});

test("fails on a hang, on a user's contract that differs, and on growth past a threshold", async () => {
  const hanging = await run('latest', wrappedSoljson('for (;;);'), {
    paths: [plain()],
    compileTimeoutSeconds: 4,
  });
  expect(hanging.findings).toMatchObject([{ kind: 'compiler-hang' }]);

  const contract = projectOf({
    'C.sol': 'contract C { function f(uint8 x) external pure returns (uint8) { return x | 4; } }',
  });
  const differing = await run(
    'latest',
    miscompiler({ source: (source) => source.replace('x | 4', 'x ^ 4') }),
    { paths: [contract] },
  );
  expect(differing.findings).toMatchObject([{ kind: 'difference' }]);

  const wasteful = miscompiler({
    source: (source) => source.replace('return 7;', 'require(gasleft() > 9); return 7;'),
  });
  const grown = await run('latest', wasteful, { paths: [plain()], maxGasGrowth: 1, maxSizeGrowth: 500 });
  expect(grown.findings).toMatchObject([{ kind: 'gas-growth' }]);
});

test('takes documented breaking changes for no regression', async () => {
  const paths = [
    projectOf({
      'now.sol': semanticTest('return now * 0;', '0'),
      'wrap.sol': semanticTest('uint8 x = 255; return x + 1;', '0'),
      'a.sol': semanticTest('return 7;', '7'),
    }),
  ];
  const { exitCode, breaking } = await run('0.7.6', 'latest', { paths });
  expect({ exitCode, breaking }).toMatchObject({ exitCode: 0, breaking: [{ kind: 'failed-expectation' }] });
  expect((await run('0.6.12', '0.7.6', { paths })).breaking).toMatchObject([{ kind: 'refused-source' }]);
});

test('says which semantics an unseen version gets, and exits 3 when too little can be judged', async () => {
  const future = solcExecutable(
    `if (input.includes('return 8')) { console.log('{"errors":[{"type":"ParserError","message":"Gone."}]}'); process.exit(); }`,
  );
  writeFileSync(
    future,
    readFileSync(future, 'utf8').replace(
      /require\([^)]*\)\.version\(\)/,
      "'0.9.0-nightly.2027.1.1+commit.12345678'",
    ),
  );
  expect(await run('latest', future, { paths: [plain()] })).toMatchObject({
    exitCode: 0,
    notices: [expect.stringMatching(/never seen version 0\.9\.0.*semantics of 0\.8\.39/)],
  });
  const refused = projectOf({ 'a.sol': semanticTest('return 8;', '8') });
  expect(await run('latest', future, { paths: [refused] })).toMatchObject({ exitCode: 3, findings: [] });
  await expect(run('latest', '0.8.1..0.8.3')).rejects.toThrow('--candidate takes one compiler');
  await expect(run('latest', 'latest', { paths: [join(refused, 'absent')] })).rejects.toThrow('There is no');
});

test('takes a worse failure for new, a mended contract for fixed, and one that does not build for no pass', async () => {
  const failing = projectOf({ 'a.sol': semanticTest('return 7;', '8') });
  const choking = miscompiler({ chokesOn: 'return 7' });
  expect((await run('latest', choking, { paths: [failing] })).findings).toMatchObject([
    { kind: 'compiler-crash' },
  ]);

  const contract = projectOf({
    'C.sol':
      'contract C { function f() external pure returns (uint256 r) { assembly { mstore(0, 7) } assembly { r := mload(0) } } }',
  });
  expect(await run('0.8.13', 'latest', { paths: [contract], pipeline: ['legacy-opt'] })).toMatchObject({
    exitCode: 0,
    fixed: [{ kind: 'difference' }],
  });

  const broken = projectOf({ 'C.sol': 'contract {' });
  expect(await run('latest', choking, { paths: [broken], programs: 1 })).toMatchObject({
    exitCode: 3,
    notices: expect.arrayContaining([expect.stringContaining('no contract in')]),
  });
});

test('a prerelease build is judged on a test whose pragma its release meets', async () => {
  // As in solc, a prerelease ranks below its release.
  const build = wrappedSoljson(`input = input.replace('^0.8.39', '^0.8.40')`, {
    version: '0.8.39-ci.2026.1.1+commit.12345678',
  });
  const paths = [projectOf({ 'a.sol': `pragma solidity ^0.8.39;\n${semanticTest('return 7;', '7')}` })];
  expect(await run('latest', build, { paths })).toMatchObject({
    exitCode: 0,
    findings: [],
    stats: { checks: 2 },
  });
});

test('a 0.9.0 that drops what is deprecated loses no generated check, and the verdict states what it does lose', async () => {
  const strict = wrappedSoljson(
    `const output = JSON.parse(call(input, ...rest));
     for (const each of output.errors ?? [])
       if (/deprecated|next breaking release|promoted to/.test(each.message)) Object.assign(each, { severity: 'error', type: 'TypeError' });
     return JSON.stringify(output)`,
    { version: '0.9.0+commit.12345678' },
  );
  const clean = await run('latest', strict, { programs: 20, mode: 'general' });
  const [before, after] = Object.values(clean.stats.configurations);
  expect([clean.exitCode, clean.breaking, after.notJudged]).toEqual([0, [], before.notJudged]);
  // Half of the programs are drawn for the higher version alone.
  expect(after.checks).toBeGreaterThan(before.checks);
  expect(printed(clean)).toMatch(/no regression[^;]*(; no bytecode changed in \d+ cases)?\.$/);

  const tests = {
    'a.sol': semanticTest('return 7;', '7'),
    'b.sol': `pragma abicoder v1; ${semanticTest('return 7;', '7')}`,
  };
  expect(printed(await run('latest', strict, { paths: [projectOf(tests)] }))).toMatch(
    /no regression; it made 1 check fewer than the baseline's 2 \(50\.0%\); 1 input changed with the series\.$/,
  );
});

test('a failure of the baseline excuses no other failure of the same test', async () => {
  const paths = [projectOf({ 'a.sol': semanticTest('return 7;', '8') })];
  const other = miscompiler({ source: (source) => source.replace('return 7', 'return 9') });
  expect(await run('latest', other, { paths })).toMatchObject({ exitCode: 1, shared: [] });
  expect(await run('latest', wrappedSoljson(''), { paths })).toMatchObject({ exitCode: 0, shared: [{}] });
});
