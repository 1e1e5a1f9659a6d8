import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { accept, affected, audit, diff, replayAll, report } from '../../../dist/harness/index.js';
import { packagePath } from '../../../harness/io/package.ts';
import { printed } from '../../text.ts';
import { scratchFolder } from '../compilers/fixtures.ts';
import { projectOf } from './fixtures.ts';

const run = (path, options) => ({ path, seed: 1, calls: 150, workers: 1, out: scratchFolder(), ...options });
const input = (name) => packagePath('tests', 'harness', 'contracts', 'inputs', name);
const transient = 'TransientStorageClearingHelperCollision';

test('a bug that is in the build is a yes with its line, replays, and becomes a Foundry test', async () => {
  const summary = await affected(run(input('known-bug-not-named'), { bug: ['SOL-2026-1', 'KeccakCaching'] }));
  expect(summary).toMatchObject({
    exitCode: 1,
    findings: [{ known: transient, answer: 'yes', line: 7, wrong: ['0.8.30/ir-opt'], fixedIn: '0.8.34' }],
    answers: [{ answer: 'yes' }, { answer: 'no', reason: 'it was fixed in 0.8.3' }],
  });
  expect(printed(summary)).toMatch(/free of them is solc 0\.8\.34, or solc 0\.8\.30 with via-IR off\.$/);
  expect((await report({ paths: [summary.out] })).runs).toEqual([JSON.parse(JSON.stringify(summary))]);
  const [{ path, test: exported, id }] = summary.findings;
  expect((await replayAll({ paths: [path] })).exitCode).toBe(1);
  expect((await replayAll({ paths: [path], solc: ['latest'] })).exitCode).toBe(0);
  await expect(accept({ id: path, reason: 'no', accepted: join(scratchFolder(), 'a.json') })).rejects.toThrow(
    `${id} shows that`,
  );

  // The test passes under the project's own compiler, and fails under one with the fix.
  const project = scratchFolder();
  cpSync(input('known-bug-not-named'), project, { recursive: true });
  cpSync(exported, join(project, 'test', 'Yes.t.sol'));
  const { findings } = await diff(
    run(project, { tests: true, calls: 1, solc: ['0.8.30', 'latest'], pipeline: ['ir-opt'] }),
  );
  expect(findings.find(({ forgeTest }) => forgeTest).outcomes).toEqual({
    '0.8.30/ir-opt': 'passes',
    '0.8.39/ir-opt': 'fails: a slot holds something else',
  });
});

test.each([
  ['audit', audit, {}],
  ['diff', diff, { solc: ['0.8.30', 'latest'], pipeline: ['ir-opt'] }],
])('%s names a known bug, the wrong build and the fix', async (_, command, options) => {
  const summary = await command(run(input('known-bug-not-named'), options));
  expect(summary.exitCode).toBe(1);
  expect(printed(summary)).toContain(`0.8.30/ir-opt has the bug ${transient}, which is fixed in 0.8.34`);
});

test('a search that finds nothing is a maybe, which holds as accepted until its line changes', async () => {
  const source = `pragma solidity 0.8.30;
    contract C { function f(bytes32 key, bytes memory b) external pure returns (bytes memory) {
      if (keccak256(abi.encode(key)) == 0) delete b[0];
      return b; } }`;
  const path = join(projectOf({ 'C.sol': source }), 'C.sol');
  const first = await affected(run(path));
  expect(first).toMatchObject({
    exitCode: 1,
    findings: [{ known: 'MemoryByteArrayElementDeleteClearsWholeWord', answer: 'maybe', line: 3 }],
  });
  expect((await replayAll({ paths: [first.findings[0].path] })).exitCode).toBe(3);
  const accepted = join(scratchFolder(), 'accepted.json');
  await accept({ id: first.findings[0].path, reason: 'no key has that hash', accepted });
  expect(await affected(run(path, { accepted, calls: 5 }))).toMatchObject({
    exitCode: 0,
    account: { excused: { accepted: 1 } },
  });
  writeFileSync(path, source.replace('b[0]', 'b[1]'));
  expect((await affected(run(path, { accepted, calls: 5 }))).exitCode).toBe(1);
  expect(await affected(run(path, { pipeline: ['ir'] }))).toMatchObject({
    exitCode: 0,
    findings: [],
    stats: { calls: 0 },
  });
});

test('a bug of the optimiser is ruled out where the code is the same without its step, and only there', async () => {
  const answerFor = async (body) => {
    const path = projectOf({
      'C.sol': `contract C { uint256 public n; function f(uint256 a) external { ${body} } }`,
    });
    return (
      await affected(run(path, { pipeline: ['ir-opt'], bug: ['StoreRemovedUnderDefaultSequence'], calls: 5 }))
    ).answers[0];
  };
  expect(await answerFor('n = a;')).toMatchObject({
    answer: 'no',
    reason: 'the code is the same with solc 0.8.39 without UnusedStoreEliminator',
  });
  expect((await answerFor('n = a; if (a > 5) revert(); n = 2;')).answer).toBe('maybe');
});

test('a construct in a linked library of a dependency counts, although the contract itself is the same with the fix', async () => {
  const folder = projectOf({
    'L.sol':
      'library L { function wipe(bytes memory b) external pure returns (bytes memory) { delete b[0]; return b; } }',
    'C.sol':
      'import "./L.sol"; contract C { function f(bytes memory b) external pure returns (bytes memory) { return L.wipe(b); } }',
  });
  const { findings } = await affected(run(join(folder, 'C.sol'), { solc: ['0.8.36'] }));
  expect(findings).toMatchObject([
    {
      known: 'MemoryByteArrayElementDeleteClearsWholeWord',
      answer: 'yes',
      file: expect.stringMatching(/L\.sol$/),
    },
  ]);
});

test('answers for another release than the one that was shipped are no pass', async () => {
  const input = {
    language: 'Solidity',
    sources: { 'C.sol': { content: 'pragma solidity ^0.8.0; contract C { uint256 public n; }' } },
  };
  const path = join(
    projectOf({ 'build.json': JSON.stringify({ solcVersion: '0.8.1', input }) }),
    'build.json',
  );
  expect(await affected(run(path))).toMatchObject({
    exitCode: 3,
    account: { doubts: [expect.stringContaining('made with solc 0.8.1')] },
  });
});

test('a file that cannot be read keeps the answer from being no, and bad flags are named', async () => {
  const path = projectOf({ 'A.sol': 'contract A { uint256 public n; }', 'B.sol': 'contract B {' });
  expect(await affected(run(path))).toMatchObject({
    exitCode: 3,
    account: { doubts: [expect.stringContaining('B.sol was not read')] },
  });
  await expect(affected(run(path, { bug: ['KecakCaching'] }))).rejects.toThrow(
    'The nearest is KeccakCaching',
  );
  await expect(affected(run(path, { pipeline: ['ir', 'legacy'] }))).rejects.toThrow(
    'the one build that you ship',
  );
  await expect(affected(run(path, { contract: ['Absent'] }))).rejects.toThrow('There is no contract Absent');
});

test('the sender answers a callback that returns bytes, and a dependency is deployed with its library', async () => {
  const lines = async (path, calls) =>
    (await audit(run(input(path), { calls }))).findings.map(({ kind, line }) => `${kind} ${line}`);
  expect(await lines('callback-session/Desk.sol', 600)).toEqual(['wrap 8']);
  expect(await lines('dependency-with-library/Share.sol', 60)).toEqual(['wrap 12']);
});

const protocol = {
  'foundry.toml': '[profile.default]\nsolc = "0.8.39"\noptimizer = true\n',
  'src/Pool.sol': `library Fees { function half(uint256 a) external pure returns (uint256) { return a / 2; } }
    contract Pool {
      struct Key { address asset; uint256 salt; }
      address immutable keeper;
      mapping(bytes32 => uint256) debts;
      constructor(address given, bytes32 password) { require(password == keccak256("open")); keeper = given; }
      function open(Key memory key, bytes32 proof) external { require(keccak256(abi.encode(proof)) == keccak256(abi.encode(key.salt ^ 5))); debts[keccak256(abi.encode(key))] = 10; }
      function repay(Key memory key, uint256 amount) external {
        require(msg.sender == keeper && debts[keccak256(abi.encode(key))] > 0);
        unchecked { debts[keccak256(abi.encode(key))] -= Fees.half(amount); }
      }
    }`,
  'test/Pool.t.sol': `import "../src/Pool.sol";
    abstract contract PoolTest {
      address keeper = address(uint160(uint256(keccak256("keeper"))));
      function setUp() public { new Pool(keeper, keccak256("open")).open(Pool.Key(address(0x1234567), 987654321), bytes32(uint256(987654321 ^ 5))); }
    }
    contract Broken { function setUp() public pure { revert("no node"); } }`,
  'script/Deploy.s.sol': `import "../src/Pool.sol"; contract Deploy { function run() public { new Pool(address(this), keccak256("open")); } }`,
};

test("--from searches from a test's set-up, with its accounts and arguments, and the finding replays without forge", async () => {
  const path = projectOf(protocol);
  const summary = await audit(run(path, { from: 'PoolTest', calls: 1500 }));
  expect(summary.findings).toMatchObject([{ kind: 'wrap', line: 10 }]);
  expect((await replayAll({ paths: [summary.findings[0].path] })).exitCode).toBe(1);
  const compared = await diff(run(path, { from: 'Deploy', pipeline: ['legacy-opt', 'ir-opt'], calls: 100 }));
  expect([compared.findings, compared.contracts[0].alsoCalled]).toEqual([[], ['Pool']]);
});

test('without --from the set-ups are named, and one that is absent or fails says so', async () => {
  const path = projectOf(protocol);
  expect(printed(await audit(run(path, { calls: 5 })))).toContain(
    'give --from one of: Broken, Deploy, PoolTest',
  );
  await expect(audit(run(path, { from: 'Absent' }))).rejects.toThrow(
    'Its set-ups are: Broken, Deploy, PoolTest',
  );
  await expect(audit(run(path, { from: 'Broken' }))).rejects.toThrow(/fails under forge.*no node/);
});
