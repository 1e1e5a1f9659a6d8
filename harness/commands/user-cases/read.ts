import { closureOf } from '../../../generators/syntax/imports.ts';
import { MalformedTest, type SemanticTest } from '../../../generators/syntax/isoltest/format.ts';
import { parseSemanticTest } from '../../../generators/syntax/isoltest/parse.ts';
import { tuningIn, withTuning } from '../../../generators/syntax/isoltest/tuning.ts';
import { importsIn, withoutVersionPragmas } from '../../../generators/syntax/tokens.ts';
import { resolveCompilers } from '../../compilers/resolve.ts';
import type { Input } from '../../contracts/project/input.ts';
import { loadProject } from '../../contracts/project/load.ts';
import { evmVersionFor } from '../../contracts/project/settings.ts';
import { furtherSecondsFor, groupsOf, releasesFor } from '../../contracts/project/units.ts';
import { UsageError } from '../../io/errors.ts';
import type { Progress } from '../../io/progress.ts';
import { isFolder, isYulPath, readSolidity, readText } from '../../io/user-files.ts';
import { malformedAt } from '../../kinds/common/kind.ts';
import { collectFiles } from '../../kinds/files.ts';
import { mutateKind } from '../../kinds/mutate/kind.ts';
import { isSemanticTest } from '../../kinds/written/files.ts';
import { writtenKind } from '../../kinds/written/kind.ts';
import type { Suspect } from '../../runs/cases/diagnose.ts';
import { flagsOf, type OptionsOf } from '../options/table.ts';

import { furtherSettings, outputsOf, pinnedTo, standardInputAt, tuningOf, yulSuspect } from './settings.ts';
import { sourcesOf } from './sources.ts';

export type ReadOptions = Pick<OptionsOf<'replay'>, 'solc' | 'allowPaths' | 'build' | 'match'> & Progress;

/** A case, and the release that its pragmas or its project ask for. */
export interface Candidate extends Suspect {
  release: string;
  /** What its size adds to the time limit of a compilation. */
  furtherSeconds?: number;
}

/** `versions` are those of the compilers that will run it. */
function candidateOf(input: Input, entries: string[], versions: string[], outputs: string[]): Suspect {
  const { settings } = input;
  const contentOf = (name: string): string => input.sources.get(name)?.content ?? '';
  const [main, second] = entries.filter(
    (name) => /^\/\/ ----\s*$/m.test(contentOf(name)) && statesExpectations(contentOf(name)),
  );
  const written =
    main !== undefined && second === undefined
      ? (parseSemanticTest(contentOf(main)) as SemanticTest)
      : undefined;
  const test = written ?? (parseSemanticTest('// ----') as SemanticTest);
  const sources = sourcesOf(input, main && written ? [main] : entries).map((source) => ({
    ...source,
    content: withoutVersionPragmas(source.content),
  }));
  const tuning = {
    ...tuningOf(settings, { ...furtherSettings(settings, versions), ...(outputs.length > 0 && { outputs }) }),
    ...tuningIn(sources.map(({ content }) => content).join('\n')),
  };
  const isKnown = versions.every((version) => evmVersionFor(settings, version));
  return suspectOf({
    ...test,
    sources: sources.map((source) => ({
      ...source,
      content: withTuning(source.content, source === sources.at(-1) ? tuning : {}),
    })),
    settings: { ...pinnedTo(settings.evmVersion, isKnown ? '=' : '<='), ...test.settings },
  });
}

/** A rule drawn in a contract's comments is followed by code. */
function statesExpectations(text: string): boolean {
  return text
    .slice(text.search(/^\/\/ ----/m))
    .split('\n')
    .every((line) => /^\s*(\/\/|$)/.test(line));
}

function suspectOf(test: SemanticTest): Suspect {
  return test.calls.length + test.errors.length > 0
    ? { kind: writtenKind, testCase: test }
    : { kind: mutateKind, testCase: { test, mutations: [] } };
}

/** Whether the file is a Yul test, or a semantic test that imports nothing from the disk. */
export function isWholeTest(path: string): boolean {
  if (!isSemanticTest(path)) return isYulPath(path) && isFolder(path) === false;
  const text = readText(path);
  const importsFromDisk = importsIn(text).length > 0 && !/^==== (External)?Source:/m.test(text);
  return !importsFromDisk && (!/^\/\/ ----\s*$/m.test(text) || statesExpectations(text));
}

async function releaseOf(test: SemanticTest, { solc, onProgress }: ReadOptions): Promise<string> {
  const sources = Object.fromEntries(
    test.sources.map(({ name, content }) => [name, { content, path: name || 'the source' }]),
  );
  const unit = { sources, entries: [], remappings: [], settings: { releases: [] } };
  return solc?.length ? 'latest' : ((await releasesFor(unit, onProgress))[0] as string);
}

async function readCandidates(path: string, options: ReadOptions): Promise<Candidate[]> {
  const given = standardInputAt(path);
  if (given?.language === 'Yul') return [{ ...yulSuspect(path, given), release: 'latest' }];
  if (isWholeTest(path)) {
    const { files, malformed } = collectFiles([path]);
    const [file] = files;
    if (!file) throw new UsageError(malformed.map(({ message }) => message).join('\n'));
    if (file.kind !== writtenKind) return [{ ...file, release: 'latest' }];
    const test = file.testCase as SemanticTest;
    return [{ ...suspectOf(test), release: await releaseOf(test, options) }];
  }
  const text = isFolder(path) === false && /\.sol$/i.test(path) ? readSolidity(path) : '';
  if (/^==== Source:/m.test(text)) {
    const test = parseSemanticTest(/^\/\/ ----/m.test(text) ? text : `${text}\n// ----`) as SemanticTest;
    return [{ ...suspectOf(test), release: await releaseOf(test, options) }];
  }
  const reading = { ...options, flags: flagsOf('replay') };
  const project = await loadProject(path, reading);
  const { groups, unbuilt } = await groupsOf(project, reading);
  for (const note of project.notes) options.onProgress?.(`note: ${note}`);
  for (const { file, reason } of unbuilt) options.onProgress?.(`${file} is left out: ${reason}`);
  const named = options.solc?.length ? await resolveCompilers(options.solc, options) : undefined;
  const singles = groups.flatMap((group) =>
    options.match !== undefined && group.unit.entries.length > 1
      ? group.unit.entries.map((entry) => ({ ...group, entries: [entry] }))
      : [],
  );
  return [...groups.map((group) => ({ ...group, entries: group.unit.entries })), ...singles].map(
    ({ input, entries, releases: [release = 'latest'] = [] }) => ({
      ...candidateOf(input, entries, named?.map(({ version }) => version) ?? [release], outputsOf(given)),
      release,
      furtherSeconds: furtherSecondsFor([...closureOf(input.sources, entries).values()]),
    }),
  );
}

/** The cases to look for a fault in, in order. With `match`, single files follow, since one crash can hide another. */
export function candidatesAt(path: string, options: ReadOptions): Promise<Candidate[]> {
  return readCandidates(path, options).catch((error: Error) => {
    throw error instanceof MalformedTest ? new UsageError(malformedAt(path, error).message) : error;
  });
}
