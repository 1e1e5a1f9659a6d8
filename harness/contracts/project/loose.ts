/** Makes an input of files that no build tool describes, by following their imports. */

import { existsSync, realpathSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { importedName, isRelative } from '../../../generators/syntax/imports.ts';
import { importsIn } from '../../../generators/syntax/tokens.ts';
import { UsageError } from '../../io/errors.ts';
import { foldersAbove } from '../../io/npm-project.ts';
import { isInside, pathFrom, readSolidity, readText } from '../../io/user-files.ts';
import { advice, type Input, type Reading, type SourceFile } from './input.ts';

const mostSources = 5000;

/** `a/=lib/a` and `a/=./lib/a/` both mean `a/=lib/a/`. */
function remappingsIn(root: string): string[] {
  const path = join(root, 'remappings.txt');
  const lines = existsSync(path) ? readText(path).split(/\r\n?|\n/) : [];
  return lines.flatMap((line, index) => {
    if (/^\s*(#|\/\/|$)/.test(line)) return [];
    const [, prefix, target = ''] = /^([^=]+?)\s*=\s*(?:\.\/)*(.*)$/.exec(line.trim()) ?? [];
    if (!prefix)
      throw new UsageError(
        `${path}:${index + 1}: '${line.trim()}' is no remapping. Write it as prefix=target.`,
      );
    return `${prefix}=${target}${prefix.endsWith('/') && /[^/]$/.test(target) ? '/' : ''}`;
  });
}

/** Where Node would look for a file of a package from this folder, the nearest first. */
export function inPackages(name: string, from: string): { folder: string; path: string }[] {
  const [, packageName, rest = ''] = /^((?:@[^/.][^/]*\/)?[^/.][^/]*)\/(.*)$/s.exec(name) ?? [];
  return (packageName ? foldersAbove(from) : [])
    .map((folder) => join(folder, 'node_modules', packageName as string))
    .filter((folder) => existsSync(folder))
    .map((folder) => ({ folder, path: join(folder, rest) }));
}

export function sourceAt(path: string): SourceFile {
  try {
    return { content: readSolidity(path), path, imports: [] };
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    return { content: '', path, imports: [], fault: error.message };
  }
}

/** Nothing is read from outside the project, its packages and the allowed folders. */
export function looseInput(root: string, files: string[], reading: Reading = {}): Input {
  const { allowPaths = [] } = reading;
  const remappings = remappingsIn(root);
  const permitted = [root, ...allowPaths].map((folder) => realpathSync(folder));
  const sources = new Map<string, SourceFile>();
  const add = (name: string, path: string): string => {
    if (sources.size >= mostSources)
      throw new UsageError(`The project has more than ${mostSources} source files. Give a part of it.`);
    if (!sources.has(name)) sources.set(name, sourceAt(path));
    return name;
  };
  const entries = files.map((path) => add(pathFrom(root, path), path));

  // Iteration also reaches the sources that are added on the way.
  for (const [importer, file] of sources) {
    for (const { path, line } of importsIn(file.content)) {
      const name = importedName(path, importer, remappings);
      if (sources.has(name)) {
        file.imports.push(name);
        continue;
      }
      const bare = name.replace(/^(\.\.\/)*node_modules\//, '');
      const packages = [dirname(realpathSync(file.path)), root].flatMap((from) => inPackages(bare, from));
      permitted.push(...packages.map(({ folder }) => realpathSync(folder)));
      const candidates =
        isRelative(path) && name === importedName(path, importer, [])
          ? [resolve(dirname(file.path), path)]
          : [
              resolve(root, name),
              ...packages.map((each) => each.path),
              ...allowPaths.map((folder) => resolve(folder, name)),
            ];
      const found = candidates.find((candidate) => existsSync(candidate));
      const where = `${file.path}:${line}: the import "${path}"`;
      if (!found) {
        const remedy = isRelative(path) ? '' : ' Install its package, or add a line to remappings.txt.';
        file.fault ??= `${where} is not found; there is no ${candidates[0]}.${remedy}`;
      } else if (permitted.some((folder) => isInside(folder, realpathSync(found))))
        file.imports.push(add(name, found));
      else
        file.fault ??= `${where} lies outside the project ${root}.${advice(reading, 'Allow its folder with --allow-paths.')}`;
    }
  }
  return { sources, entries, remappings, settings: { releases: [] } };
}
