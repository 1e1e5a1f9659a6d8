/**
 * Finds EDR's native build for this platform. EDR's own package depends on the builds for all seven
 * platforms, and those name no `os`, so npm would fetch them all. soldiff fetches one, when asked.
 */
import { existsSync } from 'node:fs';
import { mkdir, rename } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { cacheFolder, withStaging } from '../io/cache-folder.ts';
import { EnvironmentError, UsageError } from '../io/errors.ts';
import { download, NpmError, remedyFor, unpack } from '../io/npm.ts';

export const engines = ['ethereumjs', 'revm'] as const;
export type EngineName = (typeof engines)[number];

/** The last that runs on Node 20. Its interface changes between releases, so no other will do. */
const edrVersion = '0.13.0';

function platform(): string {
  if (process.platform !== 'linux')
    return `${process.platform}-${process.arch}${process.platform === 'win32' ? '-msvc' : ''}`;
  const { header } = process.report.getReport() as { header: { glibcVersionRuntime?: string } };
  return `linux-${process.arch}-${header.glibcVersionRuntime ? 'gnu' : 'musl'}`;
}

function fromPackage(name: string): string | undefined {
  try {
    const require = createRequire(import.meta.url);
    return require(`${name}/package.json`).version === edrVersion ? require.resolve(name) : undefined;
  } catch {
    return undefined;
  }
}

async function fetchInto(path: string, name: string, file: string): Promise<void> {
  await withStaging(async (folder) => {
    await download(`${name}@${edrVersion}`, folder);
    await unpack(folder, file);
    await mkdir(dirname(path), { recursive: true });
    await rename(join(folder, file), path);
  });
}

/** The path of the build, if revm is to be used: when it is asked for, or when nothing is and it is at hand. */
export async function revmFor({
  engine,
  onProgress,
}: {
  engine?: EngineName;
  onProgress?: (line: string) => void;
}): Promise<string | undefined> {
  if (engine !== undefined && !engines.includes(engine))
    throw new UsageError(`Unknown engine '${engine}'. Choose from ${engines.join(', ')}.`);
  if (engine === 'ethereumjs') return undefined;
  const own = platform();
  const [name, file] = [`@nomicfoundation/edr-${own}`, `edr.${own}.node`];
  const cached = join(cacheFolder(), 'edr', edrVersion, file);
  const found = fromPackage(name) ?? (existsSync(cached) ? cached : undefined);
  if (found || !engine) return found;
  onProgress?.(`Fetching revm (${name} ${edrVersion})`);
  await fetchInto(cached, name, file).catch((error: Error) => {
    const remedy =
      error instanceof NpmError ? remedyFor(error) : `Check that ${cacheFolder()} can be written`;
    throw new EnvironmentError(
      `revm could not be fetched: ${error.message}\n${remedy}, or use --engine ethereumjs.`,
    );
  });
  return cached;
}
