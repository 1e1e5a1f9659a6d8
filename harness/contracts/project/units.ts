/** Splits a project into what one compiler can take, going by the pragmas. */

import semver from 'semver';
import { z } from 'zod';
import { closureOf } from '../../../generators/syntax/imports.ts';
import { versionPragmasIn, withoutVersionPragmas } from '../../../generators/syntax/tokens.ts';
import { canRun, knownReleases, listReleases, oldestRelease } from '../../compilers/releases.ts';
import { UsageError } from '../../io/errors.ts';
import { advice, type Input, type Project, type Reading, type SourceFile, type Unbuilt } from './input.ts';
import { sceneSchema } from './scene.ts';
import { settingsSchema } from './settings.ts';

export const unitSchema = z.object({
  sources: z.record(z.string(), z.object({ content: z.string(), path: z.string() })),
  /** The rest of the project's input. Code that is built via IR can depend on it, through the numbering of the syntax tree. */
  others: z.record(z.string(), z.object({ content: z.string() })).optional(),
  entries: z.string().array(),
  remappings: z.string().array(),
  settings: settingsSchema,
  /** The wraps that the user has accepted. */
  allowed: z.object({ file: z.string(), line: z.number(), expression: z.string() }).array().optional(),
  /** The most bytes of runtime code that the user's chain takes, if that is not Ethereum's limit. */
  maxCodeSize: z.number().optional(),
  /** What the user's own set-up has left, if the search starts from that. */
  scene: sceneSchema.optional(),
});

/** Sources that are compiled together. */
export type Unit = z.infer<typeof unitSchema>;

export function unitOf(
  { sources, remappings, settings, allowed, maxCodeSize }: Input,
  entries: string[],
): Unit {
  const needed = closureOf(sources, entries);
  const rest = [...sources].filter(([name]) => !needed.has(name));
  const isWhole = settings.viaIR && rest.length > 0 && !rest.some(([, { fault }]) => fault);
  return {
    sources: Object.fromEntries([...needed].map(([name, { content, path }]) => [name, { content, path }])),
    entries,
    remappings,
    settings,
    ...(isWhole && { others: Object.fromEntries(rest.map(([name, { content }]) => [name, { content }])) }),
    ...(allowed?.length && { allowed }),
    ...(maxCodeSize && { maxCodeSize }),
  };
}

function pragmasOf({ sources }: Unit): { path: string; range: string }[] {
  return Object.values(sources).flatMap(({ content, path }) =>
    versionPragmasIn(content).map((range) => ({ path, range })),
  );
}

/** The first pragma that rules a version out. One that cannot be read is left to the compiler. */
export function unmetPragma(unit: Unit, version: string): string | undefined {
  const unmet = pragmasOf(unit).find(
    ({ range }) => semver.validRange(range) && !semver.satisfies(version, range),
  );
  return unmet && `${unmet.path} asks for solc ${unmet.range}`;
}

export function withoutPragmas(unit: Unit): Unit {
  const sources = Object.entries(unit.sources).map(([name, file]) => [
    name,
    { ...file, content: withoutVersionPragmas(file.content) },
  ]);
  return { ...unit, sources: Object.fromEntries(sources) };
}

/** What to try, best first: what the project asks for, or the newest that the pragmas allow of each series. */
export async function releasesFor(unit: Unit, onProgress?: (line: string) => void): Promise<string[]> {
  const pragmas = pragmasOf(unit);
  const allowed = (versions: string[]): string[] =>
    versions.filter(
      (version) =>
        canRun(version) &&
        pragmas.every(({ range }) => !semver.validRange(range) || semver.satisfies(version, range)),
    );
  const asked = allowed(semver.rsort([...unit.settings.releases]));
  if (asked.length > 0) return asked;
  const known = allowed(knownReleases());
  const all = known.length > 0 ? known : allowed(await listReleases({ onProgress }));
  if (all.length > 0) return [...new Map(all.map((each) => [semver.minor(each), each])).values()].reverse();
  const wishes = [
    ...new Map(pragmas.map(({ path, range }) => [range, `${path} asks for ${range}`])).values(),
  ];
  throw new UsageError(
    `No solc release from ${oldestRelease} on meets the pragmas: ${wishes.slice(0, 5).join('; ')}.`,
  );
}

/** For each source, the ranges that it and all that it imports ask for. Each range is passed on to a file's importers once. */
function rangesOf({ sources }: Input): Map<string, Set<string>> {
  const ranges = new Map([...sources.keys()].map((name) => [name, new Set<string>()]));
  const importers = new Map([...sources.keys()].map((name): [string, string[]] => [name, []]));
  for (const [name, { imports }] of sources)
    for (const imported of imports) importers.get(imported)?.push(name);
  const pending = [...sources].flatMap(([name, { content }]) =>
    versionPragmasIn(content).map((range) => ({ name, range })),
  );
  for (const { name, range } of pending) {
    if (ranges.get(name)?.has(range)) continue;
    ranges.get(name)?.add(range);
    for (const importer of importers.get(name) ?? []) pending.push({ name: importer, range });
  }
  return ranges;
}

/** Sources that are compiled together. Under `--solc` they have no releases of their own. */
export interface Group {
  input: Input;
  unit: Unit;
  releases?: string[];
}

/** Files go together when they are of one input, and the same releases suit them. A file that none suits is left out. */
export async function groupsOf(
  { inputs, unreadable }: Project,
  { solc, onProgress, ...reading }: Pick<Reading, 'flags' | 'onProgress'> & { solc?: string[] },
): Promise<{ groups: Group[]; unbuilt: Unbuilt[] }> {
  const unbuilt = [...unreadable];
  if (solc?.length)
    return { groups: inputs.map((input) => ({ input, unit: unitOf(input, input.entries) })), unbuilt };
  const groups: Group[] = [];
  const remedy =
    advice(reading, 'Choose one with --solc and add --ignore-pragmas.') ||
    advice(reading, 'Choose one with --solc.');
  for (const input of inputs) {
    const ranges = rangesOf(input);
    const alike = new Map<string, string[]>();
    const suiting = new Map<string, string>();
    for (const entry of input.entries) {
      const asked = [...(ranges.get(entry) ?? [])].sort().join(';');
      try {
        const key = suiting.get(asked) ?? (await releasesFor(unitOf(input, [entry]), onProgress)).join();
        suiting.set(asked, key);
        alike.set(key, [...(alike.get(key) ?? []), entry]);
      } catch (error) {
        if (!(error instanceof UsageError)) throw error;
        const { path, content } = input.sources.get(entry) as SourceFile;
        unbuilt.push({ file: path, reason: error.message + remedy, length: content.length });
      }
    }
    for (const [key, entries] of alike)
      groups.push({ input, unit: unitOf(input, entries), releases: key.split(',') });
  }
  if (groups.length === 0) throw new UsageError(unbuilt.at(-1)?.reason);
  return { groups, unbuilt };
}

/** A compilation gets a second more for each thousand characters of source. */
export function furtherSecondsFor(sources: { content: string }[]): number {
  return Math.floor(sources.reduce((sum, { content }) => sum + content.length, 0) / 1000);
}
