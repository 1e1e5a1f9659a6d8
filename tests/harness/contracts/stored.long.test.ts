import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { packagePath } from '../../../harness/io/package.ts';
import { solcExecutable } from '../compilers/fixtures.ts';
import { soldiff, start } from '../fixtures.ts';
import { bank, built, optionsFor, payOut, projectOf } from './fixtures.ts';

const wrapping =
  'pragma solidity >=0.7.0 <0.8.0; contract C { uint8 n = 9; function f(uint8 x) external { n -= x; } }';

describe('a finding of audit', () => {
  test('replays from its own folder, and not on a compiler that checks', async () => {
    const options = optionsFor(wrapping, { calls: 100 });
    const [finding] = (await built.audit(options)).findings;
    writeFileSync(options.path, 'changed since');
    const again = await soldiff('replay', finding?.path as string, '--json');
    expect(again.code).toBe(1);
    expect(JSON.parse(again.stdout).findings).toEqual([finding]);
    expect((await soldiff('replay', finding?.path as string, '--solc', 'latest')).code).toBe(0);
    expect(await soldiff('shrink', finding?.path as string)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('Only replay'),
    });
  });

  test('runs under forge, and fails there once the source is mended', async () => {
    const counter =
      'pragma solidity ^0.8.0; contract Counter { uint8 n = 9; function f(uint8 x) external returns (uint8) { unchecked { n -= x; } return n; } }';
    const root = projectOf({
      'foundry.toml': '[profile.default]\noptimizer = true\n',
      'src/Counter.sol': counter,
      'src/Bank.sol': bank(`${payOut} credit[msg.sender] = 0;`),
    });
    const { findings } = await built.audit({
      path: root,
      seed: 1,
      calls: 600,
      workers: 1,
      out: join(root, '.soldiff'),
    });
    expect(findings.map(({ kind, configurations }) => `${kind} ${configurations[0]?.pipeline}`)).toEqual([
      'reentrancy legacy-opt',
      'wrap legacy-opt',
    ]);
    mkdirSync(join(root, 'test'));
    for (const { id, test } of findings) copyFileSync(test as string, join(root, 'test', `${id}.t.sol`));
    const solc = solcExecutable();
    const forge = () =>
      start(
        process.execPath,
        [packagePath('node_modules', '@foundry-rs', 'forge', 'bin.mjs'), 'test', '--offline', '--use', solc],
        root,
      ).ended;
    const before = await forge();
    expect(before.stdout + before.stderr).toContain('2 tests passed, 0 failed');
    const path = join(root, 'src', 'Counter.sol');
    writeFileSync(path, readFileSync(path, 'utf8').replace('unchecked', ''));
    expect((await forge()).stdout).toContain('1 tests passed, 1 failed');
  });
});
