/** How the user starts soldiff, for the commands that it prints. */
import { existsSync, realpathSync } from 'node:fs';
import { delimiter, join, relative, sep } from 'node:path';
import { foldersAbove, manifestHas } from './npm-project.ts';

/** Gives nothing where npx is the way. No answer holds an absolute path. */
export function launcherIn(cwd: string, searchPath = ''): string | undefined {
  // npx and `npm run` lend their folders to the PATH, and the user's shell does not have those.
  const isGlobal = searchPath
    .split(delimiter)
    .some(
      (folder) => folder && !/node_modules[\\/]\.bin/.test(folder) && existsSync(join(folder, 'soldiff')),
    );
  const folders = foldersAbove(realpathSync(cwd));
  const local = folders.map((folder) => join(folder, 'node_modules', '.bin', 'soldiff')).find(existsSync);
  if (!local) return isGlobal && !folders.some(isClone) ? 'soldiff' : undefined;
  // npx refuses to run where `devEngines` names another package manager.
  if (!folders.some((folder) => manifestHas(folder, 'devEngines'))) return undefined;
  return relative(realpathSync(cwd), local).split(sep).join('/');
}

function isClone(folder: string): boolean {
  return existsSync(join(folder, 'harness', 'cli', 'main.ts'));
}
