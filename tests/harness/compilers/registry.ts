import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { create } from 'tar';
import { onTestFinished, vi } from 'vitest';
import { scratchFolder } from './fixtures.ts';

export interface Registry {
  /** soldiff's cache, empty at first. */
  cache: string;
  /** A project folder whose `.npmrc` names this registry; also the current folder. */
  project: string;
  requests: string[];
  /** Refuses from now on every request that lacks this token. */
  demand(token: string): void;
  /** Serves this content for a version from now on, under the hash of the original. */
  tamper(version: string, soljson: string): void;
  goOffline(): void;
}

/** The least that passes for a compiler at install time. */
export function stubSoljson(version: string): string {
  return `exports._solidity_version = true;
          exports.cwrap = () => () => '${version}+commit.0123abcd.Emscripten.clang';`;
}

function pack(version: string, soljson: string): Buffer {
  const cwd = scratchFolder();
  mkdirSync(join(cwd, 'package'));
  writeFileSync(join(cwd, 'package/package.json'), JSON.stringify({ name: 'solc', version }));
  writeFileSync(join(cwd, 'package/soljson.js'), soljson);
  create({ cwd, file: join(cwd, 'solc.tgz'), gzip: { level: 1 }, sync: true }, ['package']);
  return readFileSync(join(cwd, 'solc.tgz'));
}

/** For the current test, points the real npm at a local registry with these soljson.js files by version. */
export async function useRegistry(packages: Record<string, string>): Promise<Registry> {
  const files = new Map<string, Buffer | string>();
  const requests: string[] = [];
  let token: string | undefined;
  const server = createServer(({ url = '', headers }, response) => {
    requests.push(url);
    if (token && headers.authorization !== `Bearer ${token}`) return void response.writeHead(401).end();
    response.writeHead(files.has(url) ? 200 : 404, { 'cache-control': 'no-store' }).end(files.get(url));
  });
  await new Promise<void>((listening) => server.listen(0, '127.0.0.1', listening));
  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;

  const pathOf = (version: string) => `/solc/-/solc-${version}.tgz`;
  const versions = Object.entries(packages).map(([version, soljson]) => {
    const tarball = pack(version, soljson);
    files.set(pathOf(version), tarball);
    const integrity = `sha512-${createHash('sha512').update(tarball).digest('base64')}`;
    return [
      version,
      {
        name: 'solc',
        version,
        bin: { solc: 'soljson.js' },
        dist: { tarball: origin + pathOf(version), integrity },
      },
    ] as const;
  });
  const tags = { latest: versions.at(-1)?.[0] };
  files.set(
    '/solc',
    JSON.stringify({ name: 'solc', 'dist-tags': tags, versions: Object.fromEntries(versions) }),
  );

  const project = scratchFolder();
  const cache = join(project, 'cache');
  writeFileSync(join(project, 'package.json'), '{}');
  writeFileSync(join(project, '.npmrc'), `registry=${origin}\nnoproxy=127.0.0.1\nfetch-retries=0\n`);
  // The environment outranks a project's .npmrc, and `npm test` copies its own settings into it.
  for (const name of Object.keys(process.env)) if (/^npm_config_/i.test(name)) vi.stubEnv(name, undefined);
  vi.stubEnv('npm_config_cache', join(project, 'npm'));
  vi.stubEnv('SOLDIFF_CACHE', cache);
  const home = process.cwd();
  process.chdir(project);

  const goOffline = () => server.close().closeAllConnections();
  onTestFinished(() => {
    process.chdir(home);
    vi.unstubAllEnvs();
    goOffline();
  });
  return {
    cache,
    project,
    requests,
    goOffline,
    demand: (wanted) => {
      token = wanted;
    },
    tamper: (version, soljson) => files.set(pathOf(version), pack(version, soljson)),
  };
}
