/** Finds the tests and scripts of a Foundry project that a search can start from. */

import { readdirSync, realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { codeOf } from '../../generators/syntax/observers.ts';
import { UsageError } from '../io/errors.ts';
import { isFolder, pathFrom, solidityFilesIn } from '../io/user-files.ts';
import { inUtf8 } from './forge/config.ts';
import { rootOf } from './project/root.ts';
import { isFoundryProject } from './tests/findings.ts';
export interface SetUp {
  name: string;
  /** From the project's root. */
  file: string;
  isAbstract: boolean;
  /** What it declares itself, of `setUp` and `run`. */
  functions: string[];
}

/** Every contract outside the project's libraries. Gives none for what is no Foundry project. */
function contractsAround(path: string): SetUp[] {
  if (!isFoundryProject(path)) return [];
  const real = realpathSync(path);
  const root = rootOf(isFolder(real) ? real : dirname(real));
  const folders = readdirSync(root).filter(
    (name) => !/^(\.|(lib|node_modules|dependencies|out|cache)$)/.test(name) && isFolder(join(root, name)),
  );
  return folders
    .flatMap((folder) => solidityFilesIn(join(root, folder)))
    .flatMap((file) =>
      codeOf([{ content: inUtf8(file) ?? '' }])
        .split(/(?=\b(?:abstract contract|(?<!abstract )contract|interface|library) )/)
        .flatMap((text) => {
          const [, abstract, name] = /^(abstract )?contract ([\w$]+)/.exec(text) ?? [];
          const functions = ['setUp', 'run'].filter((each) => text.includes(`function ${each} ( )`));
          return name ? { name, file: pathFrom(root, file), isAbstract: Boolean(abstract), functions } : [];
        }),
    );
}

function setUpsAround(path: string): string[] {
  const isOne = ({ file, functions }: SetUp): boolean =>
    functions.includes('setUp') || (functions.length > 0 && /script|\.s\.sol$/.test(file));
  return [
    ...new Set(
      contractsAround(path)
        .filter(isOne)
        .map(({ name }) => name),
    ),
  ].sort();
}

export function setUpNamed(path: string, wanted: string): SetUp {
  if (!isFoundryProject(path))
    throw new UsageError(
      `--from runs a test or a script of a Foundry project, and there is no foundry.toml at or above ${path}.`,
    );
  const [found, ...others] = contractsAround(path).filter(
    ({ file, name }) => name === wanted || `/${file}:${name}`.endsWith(`/${wanted}`),
  );
  if (!found)
    throw new UsageError(
      `--from names ${wanted}, which is no contract of the project. Its set-ups are: ${setUpsAround(path).join(', ') || 'none'}.`,
    );
  if (others.length > 0)
    throw new UsageError(
      `--from names ${wanted}, which several files have. Choose from ${[found, ...others].map(({ file, name }) => `${file}:${name}`).join(', ')}.`,
    );
  return found;
}

/** For the summary of a run that starts from none of them. */
export function scenesAround(path: string): { scenes?: string[] } {
  const scenes = setUpsAround(path);
  return scenes.length > 0 ? { scenes } : {};
}
