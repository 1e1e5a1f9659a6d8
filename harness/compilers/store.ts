/**
 * The compiler cache on disk: `solc/<version>/soljson.js`, with its digest in `entry.json` beside it.
 * There are no locks. A file appears only by renaming, and every writer of a name writes the same
 * bytes, so any interleaving of two installs leaves a whole entry.
 */
import { mkdir, readdir, readFile, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import semver from 'semver';
import { z } from 'zod';
import { cacheFolder } from '../io/cache-folder.ts';
import { sha256 } from '../io/digest.ts';
import { EnvironmentError } from '../io/errors.ts';
import { writeJson } from '../io/files.ts';
import { removeBuildsOf } from './builds.ts';

export interface Installed {
  version: string;
  longVersion: string;
  path: string;
}

const entrySchema = z.object({ longVersion: z.string(), sha256: z.string() });

function folderOf(version: string): string {
  return join(cacheFolder(), 'solc', version);
}

export async function digest(path: string): Promise<string> {
  return sha256(await readFile(path));
}

/** A missing or damaged record reads as none. */
export async function readRecord<T>(path: string, schema: z.ZodType<T>): Promise<T | undefined> {
  try {
    return schema.parse(JSON.parse(await readFile(path, 'utf8')));
  } catch {
    return undefined;
  }
}

/** For what can be found out again, so a cache that cannot be written does no harm. */
export function keepRecord(path: string, record: unknown): void {
  try {
    writeJson(path, record);
  } catch (error) {
    if (!(error instanceof EnvironmentError)) throw error;
  }
}

/** The cached release, unless it is missing or differs from what was installed. */
export async function findInstalled(version: string): Promise<Installed | undefined> {
  const entry = await readRecord(join(folderOf(version), 'entry.json'), entrySchema);
  const path = join(folderOf(version), 'soljson.js');
  if (!entry?.longVersion.startsWith(`${version}+`)) return undefined;
  if (entry.sha256 !== (await digest(path).catch(() => undefined))) return undefined;
  return { version, longVersion: entry.longVersion, path };
}

/** The versions that have an entry, whole or not, ascending. */
export async function cachedVersions(): Promise<string[]> {
  const names = await readdir(join(cacheFolder(), 'solc')).catch(() => []);
  return semver.sort(names.filter((name) => /^\d+\.\d+\.\d+$/.test(name) && semver.valid(name)));
}

/** Moves a staged soljson.js into the cache. */
export async function admit(version: string, longVersion: string, staged: string): Promise<Installed> {
  const folder = folderOf(version);
  const path = join(folder, 'soljson.js');
  const sha256 = await digest(staged);
  try {
    await mkdir(folder, { recursive: true });
    await rename(staged, path);
    writeJson(join(folder, 'entry.json'), { longVersion, sha256 });
  } catch (error) {
    // Windows will not replace a file that the winner of a race has open.
    if (!(await findInstalled(version))) throw error;
  }
  return { version, longVersion, path };
}

export async function removeInstalled(version: string): Promise<void> {
  const entry = await readRecord(join(folderOf(version), 'entry.json'), entrySchema);
  if (entry && /^[0-9a-f]+$/.test(entry.sha256)) removeBuildsOf(entry.sha256);
  await rm(folderOf(version), { recursive: true, force: true });
}
