import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { packagePath } from '../../../harness/io/package.ts';
import type { FuzzSummary } from '../../../reports/summary.ts';
import { scratchFolder } from '../compilers/fixtures.ts';
import { soldiffIn, start } from '../fixtures.ts';

/** A project that has soldiff installed. */
function projectWithSoldiff(): { project: string; cli: string } {
  const project = scratchFolder();
  const installed = join(project, 'node_modules', 'soldiff');
  for (const part of ['dist', 'package.json', 'seeds'])
    cpSync(packagePath(part), join(installed, part), { recursive: true });
  symlinkSync(packagePath('node_modules'), join(installed, 'node_modules'));
  const cli = join(project, 'node_modules', '.bin', 'soldiff');
  mkdirSync(join(cli, '..'));
  symlinkSync(join(installed, 'dist', 'harness', 'cli', 'main.js'), cli);
  writeFileSync(join(project, 'package.json'), '{}');
  return { project, cli };
}

test('a known bug is stored but exits 0; with --no-known it exits 1, and the printed command replays it', async () => {
  const { project, cli } = projectWithSoldiff();
  const onOldRelease = [
    'fuzz',
    '--solc=0.4.24',
    '--pipeline=legacy',
    '--mode=arithmetic',
    '--seed=5',
    '--programs=1',
  ];
  const flags = [...onOldRelease, '--workers=1', '--no-bytecode'];
  const known = await soldiffIn(project, ...flags, '--json');
  const { findings }: FuzzSummary = JSON.parse(known.stdout);
  expect(findings).toMatchObject([{ kind: 'wrong-value', known: 'ExpExponentCleanup', confirmed: true }]);
  expect(known.code).toBe(0);
  const folder = join(project, findings[0].path);
  expect(folder).toContain('.soldiff');
  expect(readdirSync(folder).sort()).toEqual([
    'Case.sol',
    'case.json',
    'finding.json',
    'input.json',
    'report.txt',
    'semantic-test.sol',
  ]);
  const input = JSON.parse(readFileSync(join(folder, 'input.json'), 'utf8'));
  expect(input.sources['Case.sol'].content).toBe(readFileSync(join(folder, 'Case.sol'), 'utf8'));

  const counted = await start(cli, [...flags, '--no-known', '--out', "Ada's run"], project).ended;
  expect(counted.stdout).toMatch(/expected return 1\n +actual +return 0\n[\s\S]*1 new finding\./);
  expect(counted.code).toBe(1);

  const [, command = ''] = /^ *replay: (npx --no-install soldiff .*)$/m.exec(counted.stdout) ?? [];
  expect(await start('sh', ['-c', `npm_config_offline=true ${command}`], project).ended).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('The fault reproduces.'),
  });
});
