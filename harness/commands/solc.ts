import semver from 'semver';
import type { Pipeline } from '../../generators/dialect/targets.ts';
import { bundledPath, bundledVersion } from '../compilers/bundled.ts';
import { defaultCompilers, pipelinesOf } from '../compilers/matrix.ts';
import { listReleases } from '../compilers/releases.ts';
import { resolveCompilers } from '../compilers/resolve.ts';
import { type Compiler, parseSpec } from '../compilers/spec.ts';
import { cachedVersions, findInstalled, removeInstalled } from '../compilers/store.ts';
import { cacheFolder } from '../io/cache-folder.ts';
import { EnvironmentError, UsageError } from '../io/errors.ts';

interface Options {
  onProgress?: (line: string) => void;
}

export interface ListedCompiler {
  version: string;
  /** `bundled` is the `solc` dependency. A `damaged` entry is fetched again when next needed. */
  state: 'bundled' | 'installed' | 'damaged' | 'available';
  pipelines: Pipeline[];
  /** Of the soljson.js, when it is ready to use. */
  path?: string;
}

export interface CompilerListing {
  cache: string;
  compilers: ListedCompiler[];
}

/**
 * Every release, ascending, with what the cache holds of it.
 *
 * @example
 * const installed = (await listCompilers()).compilers.filter(({ state }) => state === 'installed');
 */
export async function listCompilers(options: Options = {}): Promise<CompilerListing> {
  const releases = await listReleases(options);
  const cached = await cachedVersions();
  const compilers: ListedCompiler[] = [];
  for (const version of releases) {
    compilers.push({ version, pipelines: pipelinesOf(version), ...(await stateOf(version, cached)) });
  }
  return { cache: cacheFolder(), compilers };
}

async function stateOf(version: string, cached: string[]): Promise<Pick<ListedCompiler, 'state' | 'path'>> {
  if (version === bundledVersion) return { state: 'bundled', path: bundledPath };
  if (!cached.includes(version)) return { state: 'available' };
  const installed = await findInstalled(version);
  return installed ? { state: 'installed', path: installed.path } : { state: 'damaged' };
}

/**
 * Makes releases usable offline; with no specs, those of the default matrix.
 *
 * @example
 * await installCompilers(['0.8.10..0.8.15']);
 */
export async function installCompilers(specs: string[] = [], options: Options = {}): Promise<Compiler[]> {
  for (const spec of specs) rangeOf(spec);
  return resolveCompilers(specs.length > 0 ? specs : [...defaultCompilers], options);
}

/**
 * Deletes the cached releases that the specs cover, and gives their versions. Needs no network.
 *
 * @example
 * await removeCompilers(['0.4']);
 */
export async function removeCompilers(specs: string[]): Promise<string[]> {
  if (specs.length === 0) throw new UsageError("Name the releases to remove, or '*' for all of them.");
  const ranges = specs.map(rangeOf);
  const cached = await cachedVersions();
  const versions = cached.filter((version) => ranges.some((range) => semver.satisfies(version, range)));
  for (const version of versions) {
    await removeInstalled(version).catch((error: Error) => {
      throw new EnvironmentError(`Cannot remove solc ${version} from the cache: ${error.message}`);
    });
  }
  return versions;
}

function rangeOf(text: string): string {
  const spec = parseSpec(text);
  if (spec.kind === 'path') {
    throw new UsageError(
      `'${text}' is a file, and the cache holds only releases. Pass it to --solc as it is.`,
    );
  }
  return spec.kind === 'range' ? spec.range : spec.version;
}
