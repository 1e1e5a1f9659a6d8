/** Follows imports. A source's name is the one that solc gives it, by "Import Path Resolution". */
import { existsSync, realpathSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { importsIn } from '../../../generators/syntax/tokens.ts';
import { UsageError } from '../../io/errors.ts';
import { isInside, readSolidity } from '../../io/user-files.ts';
import { withLineFeeds } from './common/line-ends.ts';
import type { Layout } from './layout.ts';

export interface SourceFile {
  content: string;
  /** Where it is on disk; for a standard-JSON input, its name. */
  path: string;
  /** The names of what it imports. */
  imports: string[];
  /** Why it cannot be compiled: it cannot be read, or one of its imports cannot be followed. */
  fault?: string;
}

const mostSources = 5000;

function isRelative(path: string): boolean {
  return /^\.\.?\//.test(path);
}

/** The longest context wins, then the longest prefix, then the last given. */
function remapped(name: string, importer: string, remappings: string[]): string {
  const [best] = remappings
    .map((line) => /^(?:([^:=]*):)?([^=]*)=(.*)$/.exec(line) ?? [])
    .map(([, context = '', prefix = '', target = '']) => ({ context, prefix, target }))
    .filter(({ context, prefix }) => prefix !== '' && importer.startsWith(context) && name.startsWith(prefix))
    .reverse()
    .sort((a, b) => b.context.length - a.context.length || b.prefix.length - a.prefix.length);
  return best ? best.target + name.slice(best.prefix.length) : name;
}

function unmapped(path: string, importer: string): string {
  if (!isRelative(path)) return path;
  // The importer's name is taken as it is, even where it starts with `..`.
  const segments = importer.split('/').slice(0, -1);
  for (const segment of path.split('/')) {
    if (segment === '..') segments.pop();
    else if (segment !== '.' && segment !== '') segments.push(segment);
  }
  return segments.join('/');
}

export function importedName(path: string, importer: string, remappings: string[]): string {
  return remapped(unmapped(path, importer), importer, remappings);
}

/** Where Node would look for a package from this folder. */
function packageFolders(name: string, from: string): string[] {
  const packageName = /^(@[^/.][^/]*\/)?[^/.][^/]*(?=\/)/.exec(name)?.[0];
  const folders = [];
  for (let folder = from; packageName; folder = dirname(folder)) {
    folders.push(join(folder, 'node_modules', packageName));
    if (folder === dirname(folder)) break;
  }
  return folders.filter((folder) => existsSync(folder));
}

function sourceAt(path: string): SourceFile {
  try {
    return { content: withLineFeeds(readSolidity(path)), path, imports: [] };
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    return { content: '', path, imports: [], fault: error.message };
  }
}

/** The entries and all that they import, by name. */
export function closureOf(sources: Map<string, SourceFile>, entries: string[]): Map<string, SourceFile> {
  const names = new Set(entries);
  for (const name of names) for (const imported of sources.get(name)?.imports ?? []) names.add(imported);
  return new Map([...names].map((name) => [name, sources.get(name) as SourceFile]));
}

/** Reads the entries and all that they import, by name. Nothing is read from outside the project, its packages and `allowed`. */
export function readSources(
  entries: string[],
  layout: Layout,
  allowed: string[],
): { names: string[]; sources: Map<string, SourceFile> } {
  const { root, remappings, libraryFolders, includeFolders = [] } = layout;
  const permitted = [root, ...allowed].map((folder) => realpathSync(folder));
  const sources = new Map<string, SourceFile>();
  const add = (name: string, path: string): void => {
    if (sources.size >= mostSources)
      throw new UsageError(`The project has more than ${mostSources} source files. Give a part of it.`);
    if (!sources.has(name)) sources.set(name, sourceAt(path));
  };
  const names = entries.map((path) => relative(root, path).replaceAll(sep, '/'));
  for (const [index, name] of names.entries()) add(name, entries[index] as string);

  // Iteration also reaches the sources that are added on the way.
  for (const [importer, file] of sources) {
    for (const { path, line } of importsIn(file.content)) {
      const name = importedName(path, importer, remappings);
      if (sources.has(name)) {
        file.imports.push(name);
        continue;
      }
      const bare = name.replace(/^(\.\.\/)*node_modules\//, '');
      const packages = [
        ...packageFolders(bare, dirname(realpathSync(file.path))),
        ...packageFolders(bare, root),
      ];
      permitted.push(...packages.map((folder) => realpathSync(folder)));
      const inPackages = packages.map((folder) =>
        join(
          folder,
          bare
            .split('/')
            .slice(bare.startsWith('@') ? 2 : 1)
            .join('/'),
        ),
      );
      const candidates =
        isRelative(path) && name === unmapped(path, importer)
          ? [resolve(dirname(file.path), path)]
          : [
              resolve(root, name),
              ...inPackages,
              ...[...libraryFolders, ...includeFolders, ...allowed].map((folder) => resolve(folder, name)),
            ];
      const found = candidates.find((candidate) => existsSync(candidate));
      const where = `${file.path}:${line}: the import "${path}"`;
      if (!found) {
        const advice = isRelative(path) ? '' : ' Install its package, or add a line to remappings.txt.';
        file.fault ??= `${where} is not found; there is no ${candidates[0]}.${advice}`;
      } else if (permitted.some((folder) => isInside(folder, realpathSync(found)))) {
        add(name, found);
        file.imports.push(name);
      } else file.fault ??= `${where} lies outside the project ${root}. Allow its folder with --allow-paths.`;
    }
  }
  return { names, sources };
}
