/** Faults that a command could take for shared, excused or not worth judging. */

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { audit, conform, diff, fuzz, gate, replay, replayAll } from '../../../dist/harness/index.js';
import { printed } from '../../text.ts';
import { scratchFolder, wrappedSoljson } from '../compilers/fixtures.ts';
import { optionsFor, projectOf } from '../contracts/fixtures.ts';
import { miscompiler } from '../fixtures.ts';

const legacy = () => ({ pipeline: ['legacy'], workers: 1, out: scratchFolder() });
const gated = (candidate, options) =>
  gate({ ...legacy(), baseline: 'latest', candidate, corpus: false, programs: 0, ...options });
const remainder = () => miscompiler({ source: (source) => source.replaceAll('a / b', 'a % b') });
const error = (type, message) => `return ${JSON.stringify(JSON.stringify({ errors: [{ type, message }] }))}`;
const division = 'function div(uint256 a, uint256 b) public pure returns (uint256) { return a / b; }';
const identity =
  'contract C { function f(uint256 x) public pure returns (uint256) { return x; } }\n// ----\n// f(uint256): 2 -> 2\n';

test('a crash that does not repeat is a finding, and replays as one', async () => {
  const flaky = wrappedSoljson(`if (calls % 3 === 1) ${error('InternalCompilerError', 'Flaky')}`);
  const summary = await gated(flaky, { programs: 2, mode: 'yul' });
  expect(summary).toMatchObject({ exitCode: 1, findings: [{ kind: 'flaky-compiler' }] });
  expect(printed(summary)).toMatch(/first InternalCompilerError: Flaky[\s\S]*gave two outputs for/);
  const log = readFileSync(join(summary.out, 'log.jsonl'), 'utf8').trim().split('\n').map(JSON.parse);
  const { input } = log.find(({ msg }) => msg === 'two outputs for one input');
  expect(JSON.parse(input).language).toBe('Yul');
  const rare = wrappedSoljson(`if (calls % 7 === 0) ${error('InternalCompilerError', 'Flaky')}`);
  expect((await replay({ path: summary.findings[0].path, solc: [rare], workers: 1 })).exitCode).toBe(1);
});

test('a call that is cheap on one build and runs out of gas on another is a difference, whichever is traced', async () => {
  const greedy = miscompiler({
    source: (source) => source.replace('uint256[](n)', 'uint256[](uint256(n) << 40)'),
  });
  const source =
    'contract List { function make(uint8 n) public pure returns (uint256[] memory) { return new uint256[](n); } }';
  const { findings, exitCode } = await gated(greedy, { paths: [projectOf({ 'List.sol': source })] });
  expect([exitCode, Object.values(findings[0].outcomes)]).toEqual([1, ['return [0]', 'out-of-gas']]);
  const reversed = await diff(
    optionsFor(source, { solc: [greedy, 'latest'], pipeline: ['legacy'], calls: 20 }),
  );
  expect(reversed).toMatchObject({ exitCode: 1, findings: [{ kind: 'difference' }] });
});

test('a line that fails on both compilers hides no line after it', async () => {
  const text = `contract C { ${division} function f() public pure returns (uint256) { return 1; } }
// ----
// f() -> 2
// div(uint256,uint256): 7, 2 -> 3
`;
  expect(await gated(remainder(), { paths: [projectOf({ 'a.sol': text })] })).toMatchObject({
    exitCode: 1,
    findings: [{ line: 4 }],
    shared: [{ line: 3 }],
    account: { right: 1, wrong: 1, excused: { shared: 2 } },
  });
});

test("a test that the baseline passes and the candidate crashes on is a regression, even at a known bug's assertion", async () => {
  const widened = miscompiler({ source: (source) => source.replace(', TooSmall(', ', (TooSmall)(') });
  const text = `error TooSmall(); ${identity.replace('return x;', 'require(x > 1, TooSmall()); return x;')}`;
  expect(await gated(widened, { paths: [projectOf({ 'a.sol': text, 'b.sol': identity })] })).toMatchObject({
    exitCode: 1,
    findings: [{ kind: 'compiler-crash' }],
    shared: [],
  });
});

test('a loss to stack too deep fails a gate if chance cannot explain it, and else keeps it from passing', async () => {
  const cramped = wrappedSoljson(`
    const hash = require('node:crypto').createHash('md5').update(JSON.stringify(JSON.parse(input).sources)).digest()[0];
    if (hash % 3 === 0) ${error('CompilerError', 'Stack too deep.')}`);
  const options = { mode: 'yul', bytecode: false };
  expect(await gated(cramped, { ...options, programs: 30 })).toMatchObject({
    exitCode: 1,
    findings: [{ id: 'stack-legacy' }],
  });
  expect(await gated(cramped, { ...options, programs: 8 })).toMatchObject({
    exitCode: 3,
    account: { doubts: expect.arrayContaining([expect.stringContaining('too few to tell from chance')]) },
  });
});

test('a contract beside semantic tests is gated, and an interface there is no obstacle', async () => {
  const files = { 'test.sol': identity, 'D.sol': `contract D { ${division} }`, 'I.sol': 'interface I {}' };
  expect(await gated(remainder(), { paths: [projectOf(files)] })).toMatchObject({
    findings: [{ kind: 'difference', contract: 'D' }],
    account: { doubts: [] },
  });
});

test('equal sizes of code excuse no difference', async () => {
  const source = `contract G { function share(uint256 a, uint256 b) public view returns (uint256 size, uint256 q) {
    size = address(this).code.length; if (size < 900) q = a / b; } }`;
  const summary = await diff(
    optionsFor(source, { solc: ['latest', remainder()], pipeline: ['legacy'], calls: 30 }),
  );
  expect(summary).toMatchObject({ exitCode: 1, findings: [{ kind: 'difference' }], notes: [] });
});

test('a build that is too large to deploy fails where it is the one that was asked for', async () => {
  const checks = Array.from(
    { length: 95 },
    (_, n) => `require(a != ${n}, "${`error ${n} has happened. `.repeat(5)}");`,
  );
  const source = `contract Big { function f(uint256 a) external pure { ${checks.join(' ')} } }`;
  const both = optionsFor(source, { pipeline: ['legacy-opt', 'legacy'], calls: 10 });
  const { findings, exitCode } = await diff(both);
  expect([exitCode, findings]).toMatchObject([
    1,
    [{ kind: 'too-large', message: expect.stringMatching(/^under 0\S+\/legacy, .*EIP-170/) }],
  ]);
  expect((await replayAll({ paths: [findings[0].path] })).exitCode).toBe(1);
  const audited = async (options) => (await audit(optionsFor(source, { calls: 10, ...options }))).exitCode;
  expect([
    await audited({}),
    await audited({ pipeline: ['legacy-opt'] }),
    await audited({ maxCodeSize: 40_000 }),
  ]).toEqual([3, 0, 0]);
  const project = projectOf({ 'foundry.toml': '[profile.default]\n', 'src/Big.sol': source });
  expect(await audited({ path: project })).toBe(1);
});

test.each([
  ['audit', audit],
  ['diff', diff],
])('%s gives no verdict when under half of the lines ran', async (_, run) => {
  const source = `contract C { uint256 n;
    function open(bytes32 key) external { require(keccak256(abi.encode(key)) == bytes32(0));
      n = 1;
      n = 2;
      n = 3;
    } }`;
  const pipeline = run === diff ? ['legacy', 'legacy-opt'] : undefined;
  expect(await run(optionsFor(source, { calls: 30, pipeline }))).toMatchObject({
    exitCode: 3,
    account: { doubts: ['only 1 of the 4 lines in scope ran'] },
  });
});

test('a local build that refuses what its release compiles fails fuzz and conform', async () => {
  const picky = wrappedSoljson(`if (/ \\^ |return x/.test(input)) ${error('TypeError', 'No.')}`);
  const fuzzed = await fuzz({
    ...legacy(),
    solc: [picky],
    mode: 'table',
    programs: 1,
    bytecode: false,
  });
  expect(fuzzed).toMatchObject({
    exitCode: 1,
    findings: [{ kind: 'refused-source', source: expect.stringContaining(' ^ ') }],
  });
  const paths = [projectOf({ 'a.sol': identity, 'invalid.sol': identity.replace('return x', 'return x y') })];
  expect(await conform({ ...legacy(), solc: [picky], paths })).toMatchObject({
    findings: [{ kind: 'refused-source', file: join(paths[0], 'a.sol') }],
    stats: { skipped: 1 },
  });
});

test('a known bug that is met as the time runs out is still known, and every check is in one state', async () => {
  const options = {
    solc: ['0.4.24'],
    mode: 'arithmetic',
    seed: 5,
    programs: 1,
    seconds: 0.2,
    bytecode: false,
  };
  const { exitCode, findings, account, stats } = await fuzz({ ...legacy(), ...options });
  expect([exitCode, findings[0]]).toMatchObject([
    0,
    { known: 'ExpExponentCleanup', shrinking: { minimal: true } },
  ]);
  expect(account.excused.known).toBeGreaterThan(0);
  expect([account.wrong, account.right + account.excused.known]).toEqual([0, stats.checks]);
});
