/** What a gate's baseline made of each case, kept between runs under the hash of that compiler. */

import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Configuration } from '../../compilers/matrix.ts';
import type { Compiler } from '../../compilers/spec.ts';
import { cacheFolder } from '../../io/cache-folder.ts';
import { sha256 } from '../../io/digest.ts';
import { EnvironmentError } from '../../io/errors.ts';
import { writeWhole } from '../../io/files.ts';
import { packageInfo } from '../../io/package.ts';

/** A smaller file only starts a compiler that lies elsewhere, and its hash says nothing about that one. */
const smallestCompiler = 2 ** 20;

const hashes = new Map<string, string>();

function folderOf({ path }: Compiler): string | undefined {
  const { size, mtimeMs } = statSync(path);
  if (size < smallestCompiler) return undefined;
  const key = `${path} ${size} ${mtimeMs}`;
  const hash = hashes.get(key) ?? sha256(readFileSync(path));
  hashes.set(key, hash);
  return join(cacheFolder(), 'baselines', hash.slice(0, 24));
}

/** `about` tells the case, and what is asked of it. An entry that is missing or damaged is made again. */
export async function cached<T>(
  { compiler, pipeline, evmVersion, bare }: Configuration,
  about: string[],
  make: () => Promise<T>,
  isLasting: (value: T) => boolean,
): Promise<T> {
  const folder = folderOf(compiler);
  if (!folder) return make();
  const key = JSON.stringify([packageInfo().version, compiler.name, pipeline, evmVersion, bare, about]);
  const path = join(folder, `${sha256(key).slice(0, 32)}.json`);
  try {
    return JSON.parse(readFileSync(path, 'utf8'));
  } catch {
    const value = await make();
    try {
      if (isLasting(value)) writeWhole(path, JSON.stringify(value));
    } catch (error) {
      if (!(error instanceof EnvironmentError)) throw error;
    }
    return value;
  }
}
