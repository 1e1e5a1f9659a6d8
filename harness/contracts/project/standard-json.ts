/** Reads a project from one JSON file: a standard-JSON input, a build-info file, or an explorer's answer. */

import { basename } from 'node:path';
import { z } from 'zod';
import { contractNamesIn } from '../../../generators/syntax/tokens.ts';
import { UsageError } from '../../io/errors.ts';
import { parseJson } from '../../io/json.ts';
import { readText } from '../../io/user-files.ts';
import { inputFrom, type Project, type SourceFile, standardJsonSchema } from './input.ts';
import { inScope, type Scope } from './scope.ts';
import { releaseIn } from './settings.ts';
import { type Verified, verifiedIn } from './verified.ts';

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

export function fromStandardJson(path: string, scope: Scope): Project {
  const { input: json, compiler = '', target, notes = [] } = unpacked(parseJson(readText(path), path), path);
  const parsed = standardJsonSchema.safeParse(json);
  if (!parsed.success)
    throw new UsageError(
      `${path} is no standard-JSON input, and no answer of Etherscan or Sourcify:\n${z.prettifyError(parsed.error).split('\n').slice(0, 4).join('\n')}`,
    );
  const input = inputFrom(parsed.data, { release: releaseIn(compiler), origin: basename(path) });
  if (input.sources.size === 0) throw new UsageError(`${path} holds no source.`);
  const own = ownAmong(input.sources, target).map((name) => ({
    relative: name,
    inFolder: name,
    shown: name,
  }));
  const { kept, notes: leftOut } = inScope(own, scope);
  return {
    inputs: [{ ...input, entries: kept.map((each) => each.shown) }],
    unreadable: [],
    notes: [...notes, ...leftOut],
  };
}
