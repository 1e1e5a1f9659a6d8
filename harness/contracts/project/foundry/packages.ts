/**
 * Finds the packages under a library folder, and the folder that each one's name stands for, as forge does.
 *
 * A package is a child of a `lib` or `node_modules` folder, at any depth. Its name leads to its only `src` folder if it
 * has one, and otherwise to the folder where its Solidity files branch out.
 */
import { type Dirent, opendirSync, realpathSync } from 'node:fs';
import { basename, dirname, join, relative, sep } from 'node:path';
import { isFolder, isInside } from '../../../io/user-files.ts';

interface Package {
  folder: string;
  target: string;
  /** How many library folders lie between it and the top one. */
  nesting: number;
}

interface Walk {
  /** The library folder that was entered last, or else the package at the top. */
  base: string;
  nesting: number;
  /** npm packages are imported from their top folder. */
  isNpm: boolean;
  /** The real paths of the folders on the way here, so that a link cannot lead in a circle. */
  above: string[];
}

const isSourceFolder = (path: string): boolean => ['src', 'contracts'].includes(basename(path));
const isLibraryFolder = (path: string): boolean => ['lib', 'node_modules'].includes(basename(path));
const isSrc = (path: string): boolean => basename(path) === 'src';
const passedOver = ['test', 'tests', 'demo'];

export function depthOf(path: string): number {
  return path.split(sep).filter(Boolean).length;
}

/** In the order of the file system, by which forge settles a tie between two libraries' remappings. */
function entriesOf(folder: string): Dirent[] {
  if (!isFolder(folder)) return [];
  const entries = [];
  const handle = opendirSync(folder);
  for (let entry = handle.readSync(); entry; entry = handle.readSync()) entries.push(entry);
  handle.closeSync();
  return entries;
}

export function contentsOf(folder: string): { folders: string[]; hasSolidity: boolean } {
  const entries = entriesOf(folder).filter(({ name }) => !name.startsWith('.'));
  return {
    folders: entries
      .filter(
        (entry) => entry.isDirectory() || (entry.isSymbolicLink() && isFolder(join(folder, entry.name))),
      )
      .map(({ name }) => join(folder, name)),
    hasSolidity: entries.some((entry) => entry.name.endsWith('.sol') && !entry.isDirectory()),
  };
}

function packageAround(folder: string, base: string): string {
  return isLibraryFolder(base) ? join(base, relative(base, folder).split(sep)[0] as string) : base;
}

function enclosingSourceFolder(folder: string, base: string): string {
  return folder === base || isSourceFolder(folder) ? folder : enclosingSourceFolder(dirname(folder), base);
}

function packagesBelow(folder: string, walk: Walk): Package[] {
  const { base, nesting, isNpm } = walk;
  const real = realpathSync(folder);
  if (walk.above.some((each) => isInside(real, each))) return [];
  const above = [...walk.above, real];
  const { folders, hasSolidity } = contentsOf(folder);
  const found = folders
    .sort()
    .filter((child) => !passedOver.includes(basename(child)))
    .flatMap((child) =>
      packagesBelow(child, {
        ...walk,
        above,
        ...(isLibraryFolder(child) && { base: child, nesting: nesting + 1 }),
      }),
    );
  const own = packageAround(folder, base);
  const peers = found.filter((each) => each.nesting === nesting);

  if (hasSolidity || peers.filter((each) => each.folder === own).length > 1) {
    const inSrc = found.filter(({ target }) => isSrc(target));
    if (inSrc.length === 1) return inSrc;
    const nested = found.filter((each) => each.nesting !== nesting);
    const target = isNpm ? own : folder;
    // A package's `src/lib` holds its own helpers, not another package.
    const isHelpers = nesting > 0 && target === own && (isSourceFolder(own) || isLibraryFolder(own));
    return isHelpers ? nested : [...nested, { folder: own, target, nesting }];
  }
  const [first] = peers;
  if (!first) return found;
  const isDeep = depthOf(first.target) - depthOf(first.folder) > 1;
  if (isDeep && /[\\/]contracts([\\/]src)?$/.test(first.target)) first.target = own;
  else if (first.target !== first.folder) first.target = enclosingSourceFolder(first.target, base);
  return found;
}

/**
 * By prefix. Packages of one name are taken in the order of their paths. A later one wins if its path is shorter, or
 * if it alone ends in `src`.
 */
export function packagesIn(libraryFolder: string): Map<string, string> {
  const isNpm = basename(libraryFolder) === 'node_modules';
  const order = ({ target }: Package): string => target.replaceAll(sep, '\0');
  const packages = contentsOf(libraryFolder)
    .folders.flatMap((base) =>
      packagesBelow(base, { base, nesting: 0, isNpm, above: [realpathSync(libraryFolder)] }),
    )
    .sort((a, b) => (order(a) < order(b) ? -1 : 1));
  const targets = new Map<string, string>();
  for (const { folder, target } of packages) {
    const prefix = `${basename(folder)}/`;
    const old = targets.get(prefix);
    if (!old || depthOf(target) < depthOf(old) || (isSrc(target) && !isSrc(old))) targets.set(prefix, target);
  }
  return targets;
}
