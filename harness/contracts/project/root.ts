/** Finds the project around a folder. */

import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { foldersAbove } from '../../io/npm-project.ts';
import { isInside } from '../../io/user-files.ts';

export const hardhatConfigs = ['ts', 'cts', 'mts', 'js', 'cjs', 'mjs'].map(
  (extension) => `hardhat.config.${extension}`,
);
const markers = ['foundry.toml', 'remappings.txt', ...hardhatConfigs, 'package.json', '.git'];

/** The nearest folder that looks like a project; failing that the working folder, if it holds the path. */
export function rootOf(folder: string): string {
  const root = foldersAbove(folder).find((each) => markers.some((marker) => existsSync(join(each, marker))));
  return root ?? (isInside(process.cwd(), folder) ? process.cwd() : folder);
}
