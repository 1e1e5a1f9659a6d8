import semver from 'semver';
import { UsageError } from '../io/errors.ts';
import { ensureRelease } from './install.ts';
import { identifyLocal } from './local.ts';
import { listReleases } from './releases.ts';
import { type Compiler, parseSpec, type Spec } from './spec.ts';

interface Options {
  onProgress?: (line: string) => void;
}

type Single = Exclude<Spec, { kind: 'range' }>;

const parallelFetches = 4;

/** Turns values of `--solc` into compilers ready to run, in the order given and each once. */
export async function resolveCompilers(specs: string[], options: Options = {}): Promise<Compiler[]> {
  // Every spec is read before anything is fetched, so that a typing error shows at once.
  const parsed = specs.map(parseSpec);
  const singles = new Map<string, Single>();
  for (const spec of parsed) {
    for (const single of spec.kind === 'range' ? await expand(spec.range, options) : [spec]) {
      singles.set(JSON.stringify(single), single);
    }
  }

  const compilers = new Map<string, Compiler>();
  const waiting = [...singles.values()];
  while (waiting.length > 0) {
    const batch = waiting.splice(0, parallelFetches).map((single) => resolveOne(single, options));
    // A failure waits for the others, so that no install is left half staged.
    for (const result of await Promise.allSettled(batch)) {
      if (result.status === 'rejected') throw result.reason;
      const key = result.value.release ? result.value.version : result.value.path;
      if (!compilers.has(key)) compilers.set(key, result.value);
    }
  }
  return [...compilers.values()];
}

async function expand(range: string, options: Options): Promise<Single[]> {
  const releases = await listReleases(options);
  const versions = releases.filter((version) => semver.satisfies(version, range));
  if (versions.length === 0) {
    throw new UsageError(
      `No solc release is in the range '${range}'. Known releases go from ${releases[0]} to ${releases.at(-1)}.`,
    );
  }
  return versions.map((version) => ({ kind: 'release', version }));
}

async function resolveOne(spec: Single, { onProgress }: Options): Promise<Compiler> {
  if (spec.kind === 'path') return identifyLocal(spec.path);
  const { version, longVersion, path } = await ensureRelease(spec.version, onProgress);
  if (spec.commit !== undefined && !longVersion.includes(`+commit.${spec.commit.slice(0, 8)}`)) {
    throw new UsageError(
      `Release ${version} is ${longVersion}, not commit ${spec.commit}. ` +
        'Leave the commit out, or give the path of that build.',
    );
  }
  return { name: version, version, longVersion, kind: 'soljson', path, release: true };
}
