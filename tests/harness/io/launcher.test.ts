import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { launcherIn } from '../../../harness/io/launcher.ts';
import { packagePath } from '../../../harness/io/package.ts';
import { commandLine } from '../../../reports/command-line.ts';
import { stubSoljson, useRegistry } from '../compilers/registry.ts';
import { projectOf } from '../contracts/fixtures.ts';
import { start } from '../fixtures.ts';

test('npx is told not to install: it does not download a package that it lacks', async () => {
  const { project, requests } = await useRegistry({ '0.8.24': stubSoljson('0.8.24') });
  const { code, stderr } = await start('sh', ['-c', commandLine().replace('soldiff', 'solc')], project).ended;
  expect([code, stderr]).toEqual([1, expect.stringContaining('canceled due to missing packages')]);
  expect(requests.filter((url) => url.endsWith('.tgz'))).toEqual([]);
});

test('commands start soldiff in the way that works where the user is', () => {
  const global = projectOf({ soldiff: '' });
  const installed = { 'node_modules/.bin/soldiff': '', 'src/A.sol': '' };
  const withNpm = projectOf({ ...installed, 'package.json': '{}' });
  const withPnpm = projectOf({ ...installed, 'package.json': '{"devEngines":{}}' });
  expect(launcherIn(global, global)).toBe('soldiff');
  expect(launcherIn(global, join(withNpm, 'node_modules', '.bin'))).toBeUndefined();
  expect(launcherIn(withNpm, global)).toBeUndefined();
  expect(launcherIn(packagePath(), global)).toBeUndefined();
  expect(launcherIn(join(withPnpm, 'src'), global)).toBe('../node_modules/.bin/soldiff');
});

test('a command names a bundled test without the place of the installation', () => {
  expect(commandLine('replay', packagePath('seeds', 'a.sol'))).toBe(
    'npx --no-install soldiff replay seeds/a.sol',
  );
});

test('no page tells its reader to let npx fetch soldiff', () => {
  const pages = readdirSync(packagePath('docs')).filter((name) => name.endsWith('.md'));
  const files = ['README.md', 'action.yml', ...pages.map((name) => join('docs', name))];
  expect(
    files.filter((file) => /npx (-y |--yes )?soldiff/.test(readFileSync(packagePath(file), 'utf8'))),
  ).toEqual([]);
});
