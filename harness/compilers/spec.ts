import { statSync } from 'node:fs';
import semver from 'semver';
import { atLeast } from '../../generators/dialect/targets.ts';
import { UsageError } from '../io/errors.ts';
import { bundledVersion } from './bundled.ts';
import { oldestRelease } from './releases.ts';

export interface Compiler {
  /** `0.8.39`, or the path as the user gave it. */
  name: string;
  /** Plain `x.y.z`. */
  version: string;
  longVersion: string;
  kind: 'soljson' | 'executable';
  /** Absolute. */
  path: string;
  /** A published release, which its name alone finds again on any machine. */
  release: boolean;
}

export type Spec =
  | { kind: 'release'; version: string; commit?: string }
  | { kind: 'range'; range: string }
  | { kind: 'path'; path: string };

const releasePattern = /^v?(\d+\.\d+\.\d+)(?:-fixed)?(?:\+commit\.([0-9a-f]+)(?:\.[\w.+]+)?)?$/;
const spanPattern = /^v?([\d.]+?)\.\.v?([\d.]+)$/;

/** Reads one value of `--solc`. */
export function parseSpec(given: string): Spec {
  const text = given.trim();
  if (text === 'latest') return { kind: 'release', version: bundledVersion };

  const [, version, commit] = releasePattern.exec(text) ?? [];
  if (version !== undefined && semver.valid(version)) {
    if (!atLeast(version, oldestRelease)) {
      throw new UsageError(`solc ${version} is too old. Use ${oldestRelease} or later.`);
    }
    return { kind: 'release', version, commit };
  }

  const found = entryAt(given);
  if (found === 'file') return { kind: 'path', path: given };
  const range = text.replace(spanPattern, '$1 - $2');
  if (range !== '' && semver.validRange(range) !== null) return { kind: 'range', range };

  if (found === 'folder') {
    throw new UsageError(`'${given}' is a folder. Give the soljson.js or the solc executable in it.`);
  }
  throw new UsageError(
    `'${given}' is neither a solc version nor an existing file. Give a release (0.8.20), ` +
      'a range (0.8.10..0.8.15), latest, or the path of a soljson.js or a solc executable.',
  );
}

function entryAt(path: string): 'file' | 'folder' | undefined {
  try {
    return statSync(path).isDirectory() ? 'folder' : 'file';
  } catch {
    return undefined;
  }
}

export function isPrerelease({ version, longVersion }: Compiler): boolean {
  return longVersion.startsWith(`${version}-`);
}
