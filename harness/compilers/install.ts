import { join } from 'node:path';
import { commandLine } from '../../reports/command-line.ts';
import { cacheFolder, withStaging } from '../io/cache-folder.ts';
import { EnvironmentError, UsageError } from '../io/errors.ts';
import { download, NpmError, remedyFor, unpack } from '../io/npm.ts';
import { bundledRelease, bundledVersion } from './bundled.ts';
import { describeThrown, loadSoljson } from './soljson.ts';
import { admit, findInstalled, type Installed } from './store.ts';

/** The first `solc@0.8.7` holds another compiler, and the first `solc@0.8.14` does not load. */
const republished = new Set(['0.8.7', '0.8.14']);

/** Gives a release from the `solc` dependency or the cache, fetching it if neither has it whole. */
export async function ensureRelease(
  version: string,
  onProgress?: (line: string) => void,
): Promise<Installed> {
  if (version === bundledVersion) return bundledRelease();
  const installed = await findInstalled(version);
  if (installed) return installed;

  onProgress?.(`Fetching solc ${version}`);
  try {
    return await withStaging((folder) => install(version, folder));
  } catch (error) {
    throw explain(version, error);
  }
}

async function install(version: string, folder: string): Promise<Installed> {
  const spec = `solc@${version}${republished.has(version) ? '-fixed' : ''}`;
  await download(spec, folder);
  const staged = join(folder, 'soljson.js');
  let longVersion: string;
  try {
    await unpack(folder, 'soljson.js');
    longVersion = loadSoljson(staged).longVersion;
  } catch (thrown) {
    throw new EnvironmentError(`The package ${spec} holds no working compiler: ${describeThrown(thrown)}`);
  }
  if (!longVersion.startsWith(`${version}+`)) {
    throw new EnvironmentError(
      `The package ${spec} holds compiler ${longVersion}. Give --solc the path of a soljson.js for ${version}.`,
    );
  }
  return admit(version, longVersion, staged);
}

function explain(version: string, error: unknown): unknown {
  if (error instanceof NpmError) {
    // npm gives the same code for a release that its `before` or `min-release-age` setting holds back.
    if (error.code === 'ETARGET' && !error.message.includes('date before')) {
      return new UsageError(
        `There is no solc ${version} on npm. \`${commandLine('solc', 'list')}\` shows the releases.`,
      );
    }
    return new EnvironmentError(
      `solc ${version} is not in the cache and could not be fetched: ${error.message}\n` +
        `${remedyFor(error)}, or use --solc latest, which needs no download.`,
    );
  }
  if (error instanceof Error && 'syscall' in error) {
    return new EnvironmentError(
      `Cannot write to the compiler cache ${cacheFolder()}: ${error.message}\n` +
        'Set SOLDIFF_CACHE to a writable folder.',
    );
  }
  return error;
}
