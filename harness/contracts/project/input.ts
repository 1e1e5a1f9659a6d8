/** What soldiff takes from a project: solc's standard-JSON inputs, and which of their sources are the user's own. */

import { z } from 'zod';
import { importedName } from '../../../generators/syntax/imports.ts';
import { importsIn } from '../../../generators/syntax/tokens.ts';
import type { Scope } from './scope.ts';
import { fromSolcSettings, type Settings, solcSettingsSchema } from './settings.ts';

export interface SourceFile {
  content: string;
  /** Where it is on disk, or else its name. */
  path: string;
  /** The names of what it imports. */
  imports: string[];
  /** Why it cannot be compiled: it cannot be read, or one of its imports cannot be followed. */
  fault?: string;
}

export interface Input {
  sources: Map<string, SourceFile>;
  /** The sources whose contracts are searched, as this input builds them. */
  entries: string[];
  remappings: string[];
  settings: Settings;
  /** The wraps that the user has accepted. */
  allowed?: { file: string; line: number; expression: string }[];
  maxCodeSize?: number;
}

/** A file in scope that is not searched. */
export interface Unbuilt {
  file: string;
  reason: string;
  /** Of its text, if the compiler could make no code of it. */
  length?: number;
}

export interface Project {
  inputs: Input[];
  /** The user's own files that no input can build. They are not among the entries. */
  unreadable: Unbuilt[];
  notes: string[];
}

export interface Reading extends Scope {
  /** Folders outside the project that imports may read. */
  allowPaths?: string[];
  /** Runs `hardhat compile` first, which executes the project's config. */
  build?: boolean;
  solc?: string[];
  ignorePragmas?: boolean;
  /** The flags of the command. Advice names no others. */
  flags?: string[];
  /** The variables that configure Foundry and Hardhat; by default those of the process. */
  environment?: Record<string, string | undefined>;
  onProgress?: (line: string) => void;
}

/** The sentences whose flags the command has, each after a space. */
export function advice({ flags = [] }: Pick<Reading, 'flags'>, ...sentences: string[]): string {
  return sentences
    .filter((sentence) => (sentence.match(/--[a-z-]+/g) ?? []).every((flag) => flags.includes(flag)))
    .map((sentence) => ` ${sentence}`)
    .join('');
}

export const standardJsonSchema = z.object({
  sources: z.record(
    z.string(),
    z.object({ content: z.string('each source needs its "content"; "urls" are not followed') }),
  ),
  settings: solcSettingsSchema.default({}),
});

/** It has no entries yet. */
export function inputFrom(
  json: z.infer<typeof standardJsonSchema>,
  from: { release?: string; origin: string },
): Input {
  const { remappings = [] } = json.settings;
  const isThere = (name: string): boolean => Object.hasOwn(json.sources, name);
  const sources = Object.entries(json.sources).map(([name, { content }]): [string, SourceFile] => {
    const imports = importsIn(content).map(({ path, line }) => ({
      line,
      path,
      name: importedName(path, name, remappings),
    }));
    const missing = imports.find((each) => !isThere(each.name));
    return [
      name,
      {
        content: content.replace(/^\uFEFF/, ''),
        path: name,
        imports: imports.map((each) => each.name).filter(isThere),
        ...(missing && {
          fault: `${name}:${missing.line}: the import "${missing.path}" is not found; the input from ${from.origin} has no ${missing.name}.`,
        }),
      },
    ];
  });
  return {
    sources: new Map(sources),
    entries: [],
    remappings,
    settings: fromSolcSettings(json.settings, from),
  };
}
