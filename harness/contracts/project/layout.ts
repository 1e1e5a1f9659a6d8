/** Finds the project around a folder, and the tool that builds it. No file of the project is ever run. */
import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { isInside } from '../../io/user-files.ts';
import type { Environment } from './common/environment.ts';
import { printRemapping, remappingsFileIn } from './common/remappings.ts';
import type { ToolConfig } from './common/settings.ts';
import { readFoundry } from './foundry/config.ts';
import { readHardhat } from './hardhat/config.ts';

export interface Layout extends ToolConfig {
  root: string;
}

const hardhatConfigs = ['ts', 'cts', 'mts', 'js', 'cjs', 'mjs'].map(
  (extension) => `hardhat.config.${extension}`,
);
const markers = ['foundry.toml', 'remappings.txt', ...hardhatConfigs, 'package.json', '.git'];

/** The nearest folder that looks like a project; failing that the working folder, if it holds the path. */
export function rootOf(folder: string): string {
  for (let current = folder; ; current = dirname(current)) {
    if (markers.some((marker) => existsSync(join(current, marker)))) return current;
    if (current === dirname(current)) return isInside(process.cwd(), folder) ? process.cwd() : folder;
  }
}

export function layoutAround(folder: string, environment: Environment): Layout {
  const root = rootOf(folder);
  const hardhat = hardhatConfigs.map((name) => join(root, name)).find((path) => existsSync(path));
  if (existsSync(join(root, 'foundry.toml'))) {
    const foundry = readFoundry(root, environment);
    if (hardhat) foundry.notes.push(`${basename(hardhat)} is not applied, since there is a foundry.toml`);
    return { root, ...foundry };
  }
  if (hardhat) return { root, ...readHardhat(hardhat, environment) };
  return {
    root,
    sourceFolders: [],
    libraryFolders: [],
    remappings: remappingsFileIn(root).map(printRemapping),
    compilers: [{ releases: [] }],
    overrides: new Map(),
    notes: [],
  };
}
