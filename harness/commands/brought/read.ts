/** Turns whatever a user brings into cases: a source with its imports, a test, Yul, a standard-JSON input or a project. */

import { z } from 'zod';
import { evmVersions } from '../../../generators/dialect/targets.ts';
import type { SemanticTest } from '../../../generators/syntax/isoltest/format.ts';
import { evmRestriction, parseSemanticTest } from '../../../generators/syntax/isoltest/parse.ts';
import { type TestTuning, tuningIn, withTuning } from '../../../generators/syntax/isoltest/tuning.ts';
import { importsIn, tokensOf, withoutVersionPragmas } from '../../../generators/syntax/tokens.ts';
import { yulSettingSchema } from '../../../generators/syntax/yul/case.ts';
import { parseYulFile } from '../../../generators/syntax/yul/file.ts';
import type { Settings } from '../../contracts/project/common/settings.ts';
import { solcSettingsSchema } from '../../contracts/project/common/settings.ts';
import { importedName } from '../../contracts/project/imports.ts';
import { loadProject, type Project } from '../../contracts/project/load.ts';
import { entriesBySettings, releasesFor, type Unit, unitOf, unitsOf } from '../../contracts/project/units.ts';
import { UsageError } from '../../io/errors.ts';
import { parseJson } from '../../io/json.ts';
import { isFolder, isYulPath, readSolidity, readText } from '../../io/user-files.ts';
import { malformedAt } from '../../kinds/common/kind.ts';
import { collectFiles } from '../../kinds/files.ts';
import { mutateKind } from '../../kinds/mutate/kind.ts';
import { isSemanticTest } from '../../kinds/written/files.ts';
import { writtenKind } from '../../kinds/written/kind.ts';
import { yulKind } from '../../kinds/yul/kind.ts';
import type { Suspect } from '../../runs/cases/diagnose.ts';

export interface ReadOptions {
  solc?: string[];
  /** Folders outside the project that imports may read. */
  allowPaths?: string[];
  /** Text that the fault must hold: in its kind, its call, an outcome, or the compiler's message. */
  match?: string;
  onProgress?: (line: string) => void;
}

/** A case, and the release that its pragmas or its project ask for. */
export interface Candidate extends Suspect {
  release: string;
}

/** soldiff sets these itself, or has applied them to the sources. */
const ownKeys = [
  'remappings',
  'optimizer',
  'viaIR',
  'evmVersion',
  'outputSelection',
  'libraries',
  'stopAfter',
  'experimental',
  'viaSSACFG',
];

const inputSchema = z.looseObject({
  language: z.string().optional(),
  sources: z.record(z.string(), z.looseObject({ content: z.string().optional() })).default({}),
  settings: solcSettingsSchema
    .extend({ outputSelection: z.record(z.string(), z.record(z.string(), z.string().array())).optional() })
    .default({}),
});
type Input = z.infer<typeof inputSchema>;

/** Whatever does not fit is left to the project's reader, which says what is wrong. */
function standardInputAt(path: string): Input | undefined {
  if (!/\.json$/i.test(path) || isFolder(path) !== false) return undefined;
  const json = parseJson(readText(path), path) as { input?: unknown } | null;
  return inputSchema.safeParse(json?.input ?? json).data;
}

function furtherSettings({ settings }: Input): TestTuning['further'] {
  const selections = Object.values(settings.outputSelection ?? {}).flatMap(Object.entries);
  const outputs = [
    ...new Set(selections.flatMap(([contract, names]) => (contract === '' ? [] : (names as string[])))),
  ];
  return {
    ...Object.fromEntries(Object.entries(settings).filter(([key]) => !ownKeys.includes(key))),
    ...(outputs.length > 0 && { outputs }),
  };
}

function tuningOf({ runs, details }: Settings, further: TestTuning['further']): TestTuning {
  const { optimizerSteps, ...yulDetails } = { ...(details?.yulDetails as { optimizerSteps?: unknown }) };
  const sequence = typeof optimizerSteps === 'string' ? optimizerSteps.replace(/\s/g, '') : '';
  const rest = sequence ? { ...details, yulDetails } : details;
  return {
    ...(runs !== undefined && runs !== 200 && { runs }),
    ...(sequence && { sequence }),
    further: { ...further, ...(rest && { details: rest }) },
  };
}

function pinnedTo(name: string | undefined): Partial<SemanticTest['settings']> {
  return evmVersions.some((each) => each === name) ? evmRestriction(`=${name}`) : {};
}

function yulCandidate(path: string, { sources, settings: { optimizer, evmVersion } }: Input): Candidate {
  const [source, other] = Object.values(sources);
  if (source?.content === undefined || other)
    throw new UsageError(`${path} is for Yul, so it needs one source with its "content".`);
  const { runs, sequence } = tuningOf({ releases: [], ...optimizer }, undefined);
  const details = { ...optimizer?.details, ...(optimizer?.details?.yulDetails as object) };
  const off = Object.entries(details).flatMap(([name, isOn]) => (isOn === false ? name : []));
  try {
    const settings = [yulSettingSchema.parse(JSON.parse(JSON.stringify({ runs, sequence, off })))];
    return {
      kind: yulKind,
      testCase: { ...parseYulFile(source.content), settings, ...pinnedTo(evmVersion) },
      release: 'latest',
    };
  } catch (error) {
    throw new UsageError(malformedAt(path, error).message);
  }
}

/** A name that starts like a relative path would be resolved against its importer. */
function plainName(name: string): string {
  return name.replace(/^(\.\.?\/)+/, '').replace(/[\s"'\\]/g, '_');
}

/** Its imports name their sources in full, and no comment looks like a part of a semantic test. */
function portable(name: string, content: string, remappings: string[]): string {
  let isImport = false;
  const tokens = tokensOf(content).map(({ kind, text }) => {
    const isPath = isImport && kind === 'string';
    if (kind === 'string' || text === ';' || text === 'import') isImport = text === 'import';
    if (isPath)
      return `"${plainName(importedName(importsIn(`import ${text}`)[0]?.path ?? '', name, remappings))}"`;
    return kind === 'comment' ? text.replace(/^(\/\/ )?(====|----)/gm, '$1 $2') : text;
  });
  return tokens.join('');
}

/** What is imported stands before its importer, so that the sources can become one. */
function sourcesOf(project: Project, entries: string[]): SemanticTest['sources'] {
  const ordered = new Set<string>();
  const open = new Set<string>();
  const visit = (name: string): void => {
    if (open.has(name)) return;
    open.add(name);
    for (const imported of project.sources.get(name)?.imports ?? []) visit(imported);
    ordered.add(name);
  };
  entries.forEach(visit);
  return [...ordered].map((name) => ({
    name: ordered.size > 1 ? plainName(name) : '',
    content: portable(name, project.sources.get(name)?.content ?? '', project.remappings),
    line: 1,
  }));
}

function candidateOf(
  project: Project,
  { entries, settings }: Unit,
  release: string,
  input: Input | undefined,
): Candidate {
  const contentOf = (name: string): string => project.sources.get(name)?.content ?? '';
  const [main, second] = entries.filter(
    (name) => /^\/\/ ----\s*$/m.test(contentOf(name)) && statesExpectations(contentOf(name)),
  );
  const written =
    main !== undefined && second === undefined
      ? (parseSemanticTest(contentOf(main)) as SemanticTest)
      : undefined;
  const test = written ?? (parseSemanticTest('// ----') as SemanticTest);
  const sources = sourcesOf(project, main && written ? [main] : entries).map((source) => ({
    ...source,
    content: withoutVersionPragmas(source.content),
  }));
  const tuning = {
    ...tuningOf(settings, input && furtherSettings(input)),
    ...tuningIn(sources.map(({ content }) => content).join('\n')),
  };
  return {
    ...suspectOf({
      ...test,
      sources: sources.map((source) => ({
        ...source,
        content: withTuning(source.content, source === sources.at(-1) ? tuning : {}),
      })),
      settings: { ...pinnedTo(settings.evmVersion), ...test.settings },
    }),
    release,
  };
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
    : { kind: mutateKind, testCase: { test, rewrites: [], cuts: [], mutations: [] } };
}

/** Whether the file is a Yul test, or a semantic test that expects something and imports nothing from the disk. */
export function isWholeTest(path: string): boolean {
  if (!isSemanticTest(path)) return isYulPath(path) && isFolder(path) === false;
  const text = readText(path);
  const importsFromDisk = importsIn(text).length > 0 && !/^==== (External)?Source:/m.test(text);
  return (
    !importsFromDisk &&
    !/^\/\/ ----\s*$(?![\s\S]*\S)/m.test(text) &&
    (!/^\/\/ ----\s*$/m.test(text) || statesExpectations(text))
  );
}

async function releaseOf(test: SemanticTest, { solc, onProgress }: ReadOptions): Promise<string> {
  const sources = Object.fromEntries(
    test.sources.map(({ name, content }) => [name, { content, path: name || 'the source' }]),
  );
  const unit = { sources, entries: [], remappings: [], settings: { releases: [] } };
  return solc?.length ? 'latest' : ((await releasesFor(unit, onProgress))[0] as string);
}

/** The cases to look for a fault in, in order. With `match`, single files follow, since one crash can hide another. */
export async function candidatesAt(path: string, options: ReadOptions): Promise<Candidate[]> {
  const input = standardInputAt(path);
  if (input?.language === 'Yul') return [yulCandidate(path, input)];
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
  const project = loadProject(path, options.allowPaths);
  for (const { file, reason } of project.unreadable) options.onProgress?.(`${file} is left out: ${reason}`);
  const units = options.solc?.length
    ? entriesBySettings(project).map((entries) => ({ unit: unitOf(project, entries), releases: ['latest'] }))
    : await unitsOf(project, options.onProgress);
  const parts = units.flatMap(({ unit, releases }) =>
    options.match !== undefined && unit.entries.length > 1
      ? unit.entries.map((entry) => ({ unit: unitOf(project, [entry]), releases }))
      : [],
  );
  return [...units, ...parts].map(({ unit, releases }) =>
    candidateOf(project, unit, releases[0] as string, input),
  );
}
