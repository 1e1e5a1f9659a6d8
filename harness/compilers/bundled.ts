import { createRequire } from 'node:module';
import { join } from 'node:path';
import { z } from 'zod';
import { cacheFolder } from '../io/cache-folder.ts';
import { loadSoljson } from './soljson.ts';
import { type Installed, keepRecord, readRecord } from './store.ts';

const require = createRequire(import.meta.url);

/** The release in the `solc` dependency, which `latest` stands for. */
export const bundledVersion: string = require('solc/package.json').version.replace(/-.*/, '');
export const bundledPath = require.resolve('solc/soljson.js');

/** The bundled release, for a thread that needs it beside the compilers of a run. */
export const bundledCompiler = {
  name: bundledVersion,
  version: bundledVersion,
  longVersion: bundledVersion,
  kind: 'soljson',
  path: bundledPath,
  release: true,
} as const;

export async function bundledRelease(): Promise<Installed> {
  // Only the compiler knows its commit, and loading it is slow, so the answer is noted where possible.
  const note = join(cacheFolder(), `bundled-${bundledVersion}.json`);
  let longVersion = await readRecord(note, z.string().startsWith(`${bundledVersion}+`));
  if (longVersion === undefined) {
    longVersion = loadSoljson(bundledPath).longVersion;
    keepRecord(note, longVersion);
  }
  return { version: bundledVersion, longVersion, path: bundledPath };
}
