/** Reads a project from one JSON file: a standard-JSON input, a build-info file, or an explorer's answer. */

import { basename } from 'node:path';
import { z } from 'zod';
import { contractNamesIn, importsIn } from '../../../generators/syntax/tokens.ts';
import { UsageError } from '../../io/errors.ts';
import { parseJson } from '../../io/json.ts';
import { readText } from '../../io/user-files.ts';
import type { Choices } from './choice.ts';
import { fromSolcSettings, releaseIn, solcSettingsSchema } from './common/settings.ts';
import { importedName, type SourceFile } from './imports.ts';
import { type Verified, verifiedIn } from './verified.ts';

const inputSchema = z.object({
  sources: z.record(
    z.string(),
    z.object({ content: z.string('each source needs its "content"; "urls" are not followed') }),
  ),
  settings: solcSettingsSchema.default({}),
});

/** The build-info files of Hardhat and Foundry hold an input. */
function unpacked(json: unknown, path: string): Verified {
  const { input, solcVersion } = (json ?? {}) as { input?: unknown; solcVersion?: unknown };
  const compiler = typeof solcVersion === 'string' ? solcVersion : undefined;
  return verifiedIn(json, path) ?? { input: input ?? json, compiler };
}

/** The source of the verified contract, or else all that lie in no package. */
function ownAmong(sources: Map<string, SourceFile>, target = ''): string[] {
  const [, file, contract = ''] = /^(?:(.*):)?(.*)$/s.exec(target) ?? [];
  const names = [...sources.keys()];
  const declaring = [...sources]
    .filter(
      ([name, { content }]) =>
        target && (file ?? name) === name && contractNamesIn(content).includes(contract),
    )
    .map(([name]) => name);
  const unpackaged = names.filter((name) => !/^(@|lib\/|npm\/|node_modules\/)/.test(name));
  return [declaring, unpackaged].find((some) => some.length > 0) ?? names;
}

export function fromStandardJson(
  path: string,
): Choices & Record<'entries' | 'remappings' | 'notes', string[]> {
  const { input, compiler = '', target, notes = [] } = unpacked(parseJson(readText(path), path), path);
  const parsed = inputSchema.safeParse(input);
  if (!parsed.success)
    throw new UsageError(
      `${path} is no standard-JSON input, and no answer of Etherscan or Sourcify:\n${z.prettifyError(parsed.error).split('\n').slice(0, 4).join('\n')}`,
    );
  const { settings } = parsed.data;
  const { remappings = [] } = settings;
  const sources = new Map<string, SourceFile>();
  const isThere = (name: string): boolean => Object.hasOwn(parsed.data.sources, name);
  for (const [name, { content }] of Object.entries(parsed.data.sources)) {
    const imports = importsIn(content).map((each) => importedName(each.path, name, remappings));
    const missing = imports.find((each) => !isThere(each));
    sources.set(name, {
      content: content.replace(/^\uFEFF/, ''),
      path: name,
      imports: imports.filter(isThere),
      ...(missing && { fault: `In ${path}, ${name} imports ${missing}, which is not among the sources.` }),
    });
  }
  if (sources.size === 0) throw new UsageError(`${path} holds no source.`);
  return {
    sources,
    entries: ownAmong(sources, target),
    remappings,
    compilers: [fromSolcSettings(settings, { release: releaseIn(compiler), origin: basename(path) })],
    overrides: new Map(),
    notes,
  };
}
