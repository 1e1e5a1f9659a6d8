/** Small inputs whose code is out of a plain search's reach, or that a plain search would report wrongly. */

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { scratchFolder } from '../compilers/fixtures.ts';
import { built, projectOf, reportedIn } from './fixtures.ts';

const inputs = join(import.meta.dirname, 'inputs');
const optionsOf = (name: string, options = {}) => ({
  path: join(inputs, name),
  out: join(scratchFolder(), 'run'),
  calls: 100,
  seed: 1,
  workers: 1,
  ...options,
});
const audit = (name: string, options = {}) => built.audit(optionsOf(name, options));
const diff = (name: string, options = {}) =>
  built.diff(optionsOf(name, { pipeline: ['legacy-opt', 'ir-opt'], ...options }));

describe('audit', () => {
  test.each([
    ['factory-child.sol', 1000, 7],
    ['library-only.sol', 100, 4],
    ['signature-gate.sol', 1000, 8],
  ])('reaches the wrap in %s', async (name, calls, line) => {
    expect(await audit(name, { calls })).toMatchObject({ exitCode: 1, findings: [{ kind: 'wrap', line }] });
  });

  test('has only notes for the wraps of right computations', async () => {
    const summary = await audit('intended-wraps.sol', { calls: 600 });
    expect([summary.exitCode, reportedIn(summary).filter((each) => each.endsWith('wrap'))]).toEqual([
      0,
      ['9 harmless-wrap', '16 harmless-wrap', '20 harmless-wrap'],
    ]);
  });

  test('leaves out a folder of mocks', async () => {
    expect(await audit('test-mocks-in-scope')).toMatchObject({ exitCode: 0, contracts: [{ name: 'Ok' }] });
  });
});

describe('diff', () => {
  test('counts the lines of assembly', async () => {
    const { coverage } = await diff('assembly-coverage.sol', { calls: 200 });
    expect(coverage).toMatchObject([{ lines: 6, missed: [9, 10, 11] }]);
  });

  test('gives code to a constructor that needs it, and names the error of one that gets none', async () => {
    const name = 'constructor-needs-code.sol';
    expect(await diff(name)).toMatchObject({
      exitCode: 0,
      stats: { contracts: 2, lines: 3, linesCovered: 3 },
    });
    expect(await diff(name, { contract: ['Front'], args: 'deployer' })).toMatchObject({
      exitCode: 3,
      contracts: [{ skipped: expect.stringContaining('NotAContract(deployer)') }],
    });
  });

  test('does not pass a test that needs cheatcodes', async () => {
    expect(await diff('forge-test-warp/test/Lock.t.sol')).toMatchObject({
      exitCode: 3,
      contracts: [{ name: 'LockTest', skipped: expect.stringContaining('cheatcodes') }],
    });
  });

  test('hints at the narrow variable that assembly reads', async () => {
    expect(await diff('ir-dirty-asm.sol')).toMatchObject({
      exitCode: 1,
      findings: [{ kind: 'difference', hint: expect.stringContaining('narrower than a word') }],
    });
  });

  test.each(['etherscan-json.json', 'unused-broken-import'])('compares the contract in %s', async (name) => {
    expect(await diff(name)).toMatchObject({ exitCode: 0, contracts: [{ name: 'Ok', calls: 100 }] });
  });
});

describe('code that needs the optimiser', () => {
  test('is audited without the function that needs it, which is named', async () => {
    const { findings, contracts } = await audit('needs-optimizer', { calls: 300 });
    expect(findings).toMatchObject([{ kind: 'wrap', line: 5, configurations: [{ pipeline: 'ir-opt' }] }]);
    expect(contracts[0].warning).toMatch(/without the optimiser: mix$/);
  });

  test('is compared whole', async () => {
    const { exitCode, contracts } = await diff('needs-optimizer', {
      solc: ['0.8.37', 'latest'],
      pipeline: ['ir-opt'],
    });
    expect([exitCode, Object.keys(contracts[0].gas)]).toEqual([0, ['deployment', 'add', 'count', 'mix']]);
  });

  test('gives exit code 3 where it is the main contract and cannot be searched', async () => {
    const path = projectOf({
      'foundry.toml': '[profile.default]\noptimizer = true\nvia_ir = false',
      ...Object.fromEntries(
        ['src/Main.sol', 'src/Small.sol'].map((file) => [
          file,
          readFileSync(join(inputs, 'needs-optimizer', file)),
        ]),
      ),
    });
    expect(await audit('', { path, calls: 20 })).toMatchObject({ exitCode: 3, stats: { contracts: 1 } });
  });
});
