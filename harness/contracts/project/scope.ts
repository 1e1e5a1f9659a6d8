/** Decides which of a user's own files are left out of a search. */

import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import ignore from 'ignore';
import { listed } from '../../../reports/text.ts';
import { UsageError } from '../../io/errors.ts';
import {
  isFolder,
  isInside,
  linkedFoldersIn,
  linkNotFollowed,
  pathFrom,
  readText,
  shown,
  solidityFilesIn,
} from '../../io/user-files.ts';

export interface Scope {
  /** Patterns as in `.gitignore`, relative to the path that was given. */
  exclude?: string[];
  /** Leaves out the folders of tests and mocks. */
  withoutTests?: boolean;
}

export interface Candidate {
  /** With forward slashes: from the path that was given, and from the source folder that holds it. */
  relative: string;
  inFolder: string;
  /** As a note names it. */
  shown: string;
}

const testFolder = /(^|\/)(test|mock)s?\//i;

function matcherOf(patterns: string[]): (file: Candidate) => boolean {
  const rules = ignore({ allowRelativePaths: true, ignorecase: false }).add(
    patterns.map((pattern) => pattern.replace(/^\.\//, '/')),
  );
  return ({ relative }) => relative !== '' && rules.ignores(relative);
}

/** Every file that is left out is counted in a note. */
export function inScope<C extends Candidate>(
  files: C[],
  { exclude = [], withoutTests }: Scope,
): { kept: C[]; notes: string[] } {
  const excluded = files.filter(matcherOf(exclude));
  const rest = files.filter((file) => !excluded.includes(file));
  if (rest.length === 0 && excluded.length > 0)
    throw new UsageError(`--exclude ${exclude.join()} leaves no file to search.`);
  const inTests = rest.filter(({ inFolder }) => withoutTests && testFolder.test(inFolder));
  // Where there is nothing else, the tests are what was meant.
  const tests = inTests.length < rest.length ? inTests : [];
  const idle = exclude.filter((pattern) => !pattern.startsWith('!') && !files.some(matcherOf([pattern])));
  return {
    kept: rest.filter((file) => !tests.includes(file)),
    notes: [
      ...(tests.length > 0
        ? [`folders of tests and mocks are not searched: ${listed(tests.map((each) => each.shown))}`]
        : []),
      ...(excluded.length > 0 ? [`--exclude leaves out ${listed(excluded.map((each) => each.shown))}`] : []),
      ...idle.map((pattern) => `--exclude ${pattern} matches no file`),
    ],
  };
}

/** A file or folder that the user gave, in the project around it. */
export interface Place {
  root: string;
  path: string;
}

/** The project's git submodules are dependencies, whatever builds it. */
function submodulesOf(root: string): string[] {
  const path = join(root, '.gitmodules');
  const text = existsSync(path) ? readText(path) : '';
  return [...text.matchAll(/^\s*path\s*=\s*"?(.*?)"?\s*$/gm)].map(([, folder = '']) => resolve(root, folder));
}

/** The user's own files, and notes on those that are left out. The project's root stands for its source folders. */
export function filesAt(
  { root, path: given }: Place,
  scope: Scope,
  { sources = [], libraries = [] }: { sources?: string[]; libraries?: string[] } = {},
): { files: string[]; notes: string[] } {
  if (!isFolder(given))
    return {
      files: [given],
      notes: scope.exclude?.length ? ['--exclude has no effect on a single file'] : [],
    };
  const folders = given === root && sources.length > 0 ? sources : [given];
  const libraryFolders = [...libraries, ...submodulesOf(root)];
  const outside = folders.find((folder) => !isInside(root, folder));
  if (outside)
    throw new UsageError(`The project's source folder ${outside} lies outside it. Give that folder.`);
  const isOwnIn =
    (folder: string) =>
    (path: string): boolean =>
      !libraryFolders.some((library) => isInside(library, path) && !isInside(library, folder));
  const own = folders.flatMap((folder) => solidityFilesIn(folder).filter(isOwnIn(folder)));
  const links = folders.flatMap((folder) => linkedFoldersIn(folder).filter(isOwnIn(folder)));
  // A finding may have been written into the project.
  const isInFinding = (file: string): boolean =>
    !folders.includes(dirname(file)) && existsSync(join(dirname(file), 'finding.json'));
  const files = [...new Set(own)].filter((file) => !isInFinding(file));
  const isTest = (file: string): boolean => /\.[ts]\.sol$/i.test(file);
  const tests = files.filter(isTest).map(shown);
  const candidates = files
    .filter((file) => !isTest(file))
    .map((file) => ({
      file,
      relative: pathFrom(given, file),
      inFolder: pathFrom(folders.find((folder) => isInside(folder, file)) ?? given, file),
      shown: shown(file),
    }));
  if (candidates.length === 0)
    throw new UsageError(
      `${folders.map((each) => shown(each) || '.').join(', ')} holds no .sol file to search.`,
    );
  const { kept, notes } = inScope(candidates, scope);
  return {
    files: kept.map(({ file }) => file),
    notes: [
      ...notes,
      ...(tests.length > 0 ? [`tests and scripts are not searched: ${tests.join(', ')}`] : []),
      ...links.map((link) => `${shown(link)} is not searched: ${linkNotFollowed}`),
    ],
  };
}

export function halvesOf<T>(items: T[]): T[][] {
  return [items.slice(0, items.length >> 1), items.slice(items.length >> 1)];
}
