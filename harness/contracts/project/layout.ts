/** Reads how a Foundry or Hardhat project is laid out and built. No file of the project is ever run. */
import { existsSync, readdirSync, statSync } from 'node:fs';
import { dirname, join, posix, resolve } from 'node:path';
import { parse as parseToml } from 'smol-toml';
import { z } from 'zod';
import { isCode, tokensOf } from '../../../generators/syntax/tokens.ts';
import { UsageError } from '../../io/errors.ts';
import { isInside, readText } from '../../io/user-files.ts';

export const settingsSchema = z.object({
  /** The releases that the project asks for. */
  releases: z.string().array(),
  optimizer: z.boolean().optional(),
  runs: z.number().optional(),
  viaIR: z.boolean().optional(),
  evmVersion: z.string().optional(),
});
export type Settings = z.infer<typeof settingsSchema>;

export interface Layout {
  root: string;
  /** Where the project's own contracts are, and where its libraries. */
  sourceFolder: string;
  libraryFolders: string[];
  /** As solc takes them: `context:prefix=target`. Of two for one prefix the later holds. */
  remappings: string[];
  settings: Settings;
}

const hardhatConfigs = ['ts', 'js', 'cjs', 'mjs'].map((extension) => `hardhat.config.${extension}`);
const markers = ['foundry.toml', 'remappings.txt', ...hardhatConfigs, 'package.json', '.git'];

/** The nearest folder that looks like a project; failing that the working folder, if it holds the path. */
function rootOf(folder: string): string {
  for (let current = folder; ; current = dirname(current)) {
    if (markers.some((marker) => existsSync(join(current, marker)))) return current;
    if (current === dirname(current)) return isInside(process.cwd(), folder) ? process.cwd() : folder;
  }
}

const profileSchema = z.object({
  src: z.string().optional(),
  libs: z.string().array().optional(),
  remappings: z.string().array().optional(),
  solc: z.string().optional(),
  solc_version: z.string().optional(),
  optimizer: z.boolean().optional(),
  optimizer_runs: z.number().optional(),
  via_ir: z.boolean().optional(),
  evm_version: z.string().optional(),
});

function foundryProfile(root: string): z.infer<typeof profileSchema> | undefined {
  const path = join(root, 'foundry.toml');
  if (!existsSync(path)) return undefined;
  try {
    const toml = parseToml(readText(path), { integersAsBigInt: 'asNeeded' }) as {
      profile?: { default?: unknown };
    };
    return profileSchema.parse(toml.profile?.default ?? {});
  } catch (error) {
    const cause = error instanceof z.ZodError ? z.prettifyError(error) : (error as Error).message;
    throw new UsageError(`${path} is not valid: ${cause}`);
  }
}

function remappingsFile(folder: string): string[] {
  const path = join(folder, 'remappings.txt');
  return (existsSync(path) ? readText(path) : '').split(/\r\n?|\n/).flatMap((raw, index) => {
    const line = raw.trim();
    if (line === '' || /^(#|\/\/)/.test(line)) return [];
    if (!/^[^=]+=/.test(line))
      throw new UsageError(`${path}:${index + 1}: '${line}' is no remapping. Write it as prefix=target.`);
    return [line.replace(/\s*=\s*/, '=')];
  });
}

/** Foundry finds a library under its folder's name, and follows the library's own remappings. */
function libraryRemappings(root: string, folder: string, depth = 0): string[] {
  const isFolder = (path: string): boolean =>
    statSync(resolve(root, path), { throwIfNoEntry: false })?.isDirectory() === true;
  if (depth > 3 || folder.endsWith('node_modules') || !isFolder(folder)) return [];
  return readdirSync(resolve(root, folder))
    .sort()
    .flatMap((name) => {
      const library = posix.join(folder, name);
      if (!isFolder(library)) return [];
      return [
        ...libraryRemappings(root, `${library}/lib`, depth + 1),
        ...remappingsFile(resolve(root, library)).map((line) => line.replace('=', () => `=${library}/`)),
        `${name}/=${library}/${isFolder(`${library}/src`) ? 'src/' : ''}`,
      ];
    });
}

/** What the config spells out as literals. Anything that it computes is left to the pragmas. */
function hardhatSettings(path: string): Settings & { sources?: string } {
  const code = tokensOf(readText(path))
    .filter(isCode)
    .map(({ text }) => text.replace(/^'(.*)'$/, '"$1"'))
    .join('');
  const runs = /\bruns"?:([\d_]+)/.exec(code)?.[1];
  return {
    releases: Array.from(
      code.matchAll(/\b(?:solidity|version)"?:"(0\.\d+\.\d+)"/g),
      (match) => match[1] as string,
    ),
    optimizer: /\boptimizer"?:\{[^}]*\benabled"?:true/.test(code),
    runs: runs ? Number(runs.replaceAll('_', '')) : undefined,
    viaIR: /\bviaIR"?:true/.test(code),
    evmVersion: /\bevmVersion"?:"(\w+)"/.exec(code)?.[1],
    sources: /\bsources"?:"([^"]+)"/.exec(code)?.[1],
  };
}

/** Foundry takes `a/=lib/a` and `a/=./lib/a/` for `a/=lib/a/`. */
function tidied(remapping: string): string {
  return remapping.replace(/=(\.\/)+/, '=').replace(/(\/=.*[^/])$/, '$1/');
}

export function layoutAround(folder: string): Layout {
  const root = rootOf(folder);
  const foundry = foundryProfile(root);
  const hardhatConfig = hardhatConfigs.map((name) => join(root, name)).find((path) => existsSync(path));
  const { sources, ...hardhat } = hardhatConfig
    ? hardhatSettings(hardhatConfig)
    : { releases: [], sources: undefined };
  const libraryFolders = foundry ? (foundry.libs ?? ['lib']) : [];
  const usual = foundry ? [foundry.src ?? 'src', 'contracts'] : hardhatConfig ? [sources ?? 'contracts'] : [];
  if (foundry?.src && !existsSync(resolve(root, foundry.src)))
    throw new UsageError(
      `${join(root, 'foundry.toml')} names the source folder "${foundry.src}", and there is none.`,
    );
  // A path to a compiler is ignored: a project's files never choose a program to run.
  const release = /^v?(\d+\.\d+\.\d+)/.exec(foundry?.solc ?? foundry?.solc_version ?? '')?.[1];
  return {
    root,
    sourceFolder: usual.map((name) => resolve(root, name)).find((path) => existsSync(path)) ?? root,
    libraryFolders: libraryFolders.map((name) => resolve(root, name)),
    remappings: [
      ...libraryFolders.flatMap((name) => libraryRemappings(root, name)),
      ...(foundry?.remappings ?? []),
      ...remappingsFile(root),
    ].map(tidied),
    settings: foundry
      ? {
          releases: release ? [release] : [],
          optimizer: foundry.optimizer,
          runs: foundry.optimizer_runs,
          viaIR: foundry.via_ir,
          evmVersion: foundry.evm_version,
        }
      : hardhat,
  };
}
