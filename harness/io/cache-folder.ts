/** Where downloads are kept between runs. */
import { mkdir, mkdtemp, rm } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import envPaths from 'env-paths';

export function cacheFolder(): string {
  return resolve(process.env.SOLDIFF_CACHE || envPaths('soldiff', { suffix: '' }).cache);
}

/** Lends a scratch folder on the cache's file system, from which a rename is atomic. */
export async function withStaging<T>(use: (folder: string) => Promise<T>): Promise<T> {
  await mkdir(cacheFolder(), { recursive: true });
  const folder = await mkdtemp(join(cacheFolder(), 'staging-'));
  try {
    return await use(folder);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
