/** Reads a user's contracts from a file, a folder, a project or a standard-JSON input. */

import { statSync } from 'node:fs';
import { dirname, relative, resolve, sep } from 'node:path';
import { z } from 'zod';
import { importsIn } from '../../../generators/syntax/tokens.ts';
import { UsageError } from '../../io/errors.ts';
import { parseJson } from '../../io/json.ts';
import { isInside, readText, solidityFilesIn } from '../../io/user-files.ts';
import { importedName, readSources, type SourceFile } from './imports.ts';
import { layoutAround, type Settings } from './layout.ts';

export interface Project {
  sources: Map<string, SourceFile>;
  /** The sources whose contracts are the user's own. */
  entries: string[];
  remappings: string[];
  settings: Settings;
}

const inputSchema = z.object({
  sources: z.record(
    z.string(),
    z.object({ content: z.string('each source needs its "content"; "urls" are not followed') }),
  ),
  settings: z
    .object({
      remappings: z.string().array().optional(),
      optimizer: z.object({ enabled: z.boolean().optional(), runs: z.number().optional() }).optional(),
      viaIR: z.boolean().optional(),
      evmVersion: z.string().optional(),
    })
    .optional(),
});

/** Also takes the build-info files of Hardhat and Foundry, which hold one. */
function fromStandardJson(path: string): Project {
  const json = parseJson(readText(path), path) as { input?: unknown; solcVersion?: unknown } | null;
  const parsed = inputSchema.safeParse(json?.input ?? json);
  if (!parsed.success)
    throw new UsageError(
      `${path} is no standard-JSON input:\n${z.prettifyError(parsed.error).split('\n').slice(0, 4).join('\n')}`,
    );
  const { remappings = [], optimizer, viaIR, evmVersion } = parsed.data.settings ?? {};
  const sources = new Map<string, SourceFile>();
  for (const [name, { content }] of Object.entries(parsed.data.sources)) {
    const imports = importsIn(content).map((each) => importedName(each.path, name, remappings));
    const missing = imports.find((imported) => !Object.hasOwn(parsed.data.sources, imported));
    if (missing)
      throw new UsageError(`In ${path}, ${name} imports ${missing}, which is not among the sources.`);
    sources.set(name, { content: content.replace(/^\uFEFF/, ''), path: name, imports });
  }
  const own = [...sources.keys()].filter((name) => !/^(@|lib\/|npm\/|node_modules\/)/.test(name));
  const releases =
    typeof json?.solcVersion === 'string' && /^\d+\.\d+\.\d+$/.test(json.solcVersion)
      ? [json.solcVersion]
      : [];
  return {
    sources,
    entries: own.length > 0 ? own : [...sources.keys()],
    remappings,
    settings: { releases, optimizer: optimizer?.enabled, runs: optimizer?.runs, viaIR, evmVersion },
  };
}

function isFolder(path: string): boolean | undefined {
  return statSync(path, { throwIfNoEntry: false })?.isDirectory();
}

export function loadProject(given: string, allowPaths: string[] = []): Project {
  const kinds = 'a .sol file, a folder, a Foundry or Hardhat project, or a standard-JSON input';
  const path = resolve(given);
  const folder = isFolder(path);
  if (folder === undefined) throw new UsageError(`There is no ${given}. Give ${kinds}.`);
  if (!folder && /\.json$/i.test(path)) return fromStandardJson(given);
  if (!folder && !/\.sol$/i.test(path)) throw new UsageError(`${given} is not Solidity. Give ${kinds}.`);
  const missing = allowPaths.find((each) => !isFolder(each));
  if (missing !== undefined) throw new UsageError(`--allow-paths names ${missing}, which is no folder.`);

  const layout = layoutAround(folder ? path : dirname(path));
  const start = path === layout.root ? layout.sourceFolder : path;
  if (!isInside(layout.root, start))
    throw new UsageError(`The project's source folder ${start} lies outside it. Give that folder.`);
  const isOwn = (file: string): boolean =>
    !/\.[ts]\.sol$/.test(file) &&
    !layout.libraryFolders.some((library) => isInside(library, file) && !isInside(library, start));
  const files = folder ? solidityFilesIn(start).filter(isOwn) : [path];
  if (files.length === 0)
    throw new UsageError(`${folder && start !== path ? start : given} holds no .sol file. Give ${kinds}.`);
  const { names, sources } = readSources(files, layout, allowPaths);
  for (const source of sources.values())
    if (isInside(process.cwd(), source.path))
      source.path = relative(process.cwd(), source.path).replaceAll(sep, '/');
  return { sources, entries: names, remappings: layout.remappings, settings: layout.settings };
}
