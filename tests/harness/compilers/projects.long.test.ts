import { appendFileSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { resolveCompilers } from '../../../harness/compilers/resolve.ts';
import { stubSoljson, useRegistry } from './registry.ts';

const stubs = (...versions: string[]) => Object.fromEntries(versions.map((v) => [v, stubSoljson(v)]));
const pnpm = { name: 'pnpm', version: '^11.0.0', onFail: 'download' };
const forPnpm = JSON.stringify({
  name: 'x',
  packageManager: 'pnpm@11.0.0',
  devEngines: { packageManager: pnpm },
});
const twin = '{"name":"twin"}';

test.each([
  ['a pnpm project', '.', { 'package.json': forPnpm }],
  ['a package of a pnpm workspace', 'a', { 'pnpm-workspace.yaml': '', 'a/package.json': forPnpm }],
  ['a project with malformed devEngines', '.', { 'package.json': '{"devEngines":"pnpm"}' }],
  ['a folder under a broken package.json', 'src', { 'package.json': '{', 'src/A.sol': '' }],
  [
    'workspaces that share a name',
    'a',
    { 'package.json': '{"workspaces":["a","b"]}', 'a/package.json': twin, 'b/package.json': twin },
  ],
])("lists and fetches in %s, with the project's registry and token", async (_, cwd, files) => {
  const registry = await useRegistry(stubs('0.8.24'));
  const host = /\/\/.*/.exec(readFileSync('.npmrc', 'utf8'))?.[0];
  appendFileSync('.npmrc', `${host}/:_authToken=sesame\n`);
  registry.demand('sesame');
  // Should the project's file be missed, npm must still stay on this machine.
  writeFileSync('user-npmrc', `registry=http:${host}/elsewhere/\nnoproxy=127.0.0.1\n`);
  vi.stubEnv('npm_config_userconfig', join(registry.project, 'user-npmrc'));
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content);
  }
  process.chdir(cwd);
  expect(await resolveCompilers(['0.8.23..0.8.25'])).toMatchObject([{ version: '0.8.24' }]);
});

test("npm's global configuration applies, and a refusal is blamed on credentials", async () => {
  const registry = await useRegistry(stubs('0.8.24'));
  mkdirSync('etc');
  renameSync('.npmrc', 'etc/npmrc');
  vi.stubEnv('npm_config_prefix', registry.project);
  vi.stubEnv('npm_config_userconfig', join(registry.project, 'none'));
  registry.demand('sesame');
  await expect(resolveCompilers(['0.8.24'])).rejects.toThrow(/Check the credentials/);
  await expect(resolveCompilers(['0.7'])).rejects.toThrow(/Cannot list solc releases.*401/);
  expect(registry.requests).toEqual(['/solc', '/solc']);
});

test('several downloads are announced before the first, and only once', async () => {
  await useRegistry(stubs('0.8.10', '0.8.11'));
  const lines: string[] = [];
  const resolve = () => resolveCompilers(['0.8'], { onProgress: (line) => lines.push(line) });
  await resolve();
  expect(lines[0]).toMatch(/^2 releases .* about 33 MB.* --solc 0\.8\.11/);
  await resolve();
  expect(lines).toHaveLength(3);
});
