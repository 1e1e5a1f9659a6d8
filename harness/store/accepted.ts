/** The file of accepted findings, which the user commits. Each entry holds its case, so that a run can try it again. */

import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { z } from 'zod';
import { type Finding, findingId, findingSchema } from '../../reports/finding.ts';
import { readJson, writeJson, writeWhole } from '../io/files.ts';
import { whileLocked } from '../io/lock.ts';
import { readText } from '../io/user-files.ts';
import { copyFinding, findingsIn } from './findings.ts';
import { refuseLinks } from './folder.ts';

export const defaultAcceptedFile = 'soldiff.accepted.json';
const acceptedFormat = 1;

const entrySchema = z.object({
  id: findingId,
  reason: z.string().min(1),
  date: z.string(),
  finding: findingSchema,
  /** The finding's `case.json`. */
  case: z.string(),
});
export type Acceptance = z.infer<typeof entrySchema>;

/** A wrap that `audit` found. It is known by its text, so that it outlasts changes elsewhere in its file. */
const wrapSchema = z.object({
  id: findingId,
  reason: z.string().min(1),
  date: z.string(),
  /** The source's name. */
  file: z.string(),
  expression: z.string(),
  /** Its line, trimmed, and how many such lines the file has. */
  code: z.string(),
  copies: z.number(),
  /** Which of those it is, from 0. */
  copy: z.number(),
});
export type AcceptedWrap = z.infer<typeof wrapSchema>;

/** An entry whose case must not be committed. The case lies in a folder that git ignores, and in any corpus that found it. */
const noteSchema = entrySchema.pick({ id: true, reason: true, date: true });
type Note = z.infer<typeof noteSchema>;

const fileSchema = z.object({
  format: z.literal(acceptedFormat),
  accepted: entrySchema.array(),
  wraps: wrapSchema.array().default([]),
  withheld: noteSchema.array().default([]),
  /** What `affected` could not rule out, and the user has read. The id changes with the build and with those lines. */
  maybes: noteSchema.extend({ bug: z.string() }).array().default([]),
});
export type AcceptedFile = Omit<z.infer<typeof fileSchema>, 'format'>;

export function privateFolderOf(path: string): string {
  return `${path.replace(/\.json$/, '')}.private`;
}

/** Nothing in an entry depends on the run that had the finding, or on where it lay. */
export function entryFor(note: Note, finding: Finding, json: string): Acceptance {
  const { status, unjudged, known, accepted, confirmed, byCause, experiments, ...plain } = finding;
  return { ...note, finding: { ...plain, path: '', replay: '' }, case: json };
}

export function acceptedFileAt(path: string): AcceptedFile {
  return existsSync(path)
    ? readJson(path, fileSchema, acceptedFormat)
    : { accepted: [], wraps: [], withheld: [], maybes: [] };
}

/**
 * The default file need not exist. Each entry's finding has the file as its path. A withheld entry whose case is
 * neither beside the file nor in a corpus excuses nothing.
 */
export function readAccepted(
  given?: string,
  corpora: { findings: Finding[] }[] = [],
): Omit<AcceptedFile, 'withheld'> {
  const path = given ?? defaultAcceptedFile;
  const { accepted, wraps, withheld, maybes } =
    given === undefined ? acceptedFileAt(path) : readJson(path, fileSchema, acceptedFormat);
  const atHand = [...findingsIn(privateFolderOf(path)), ...corpora.flatMap(({ findings }) => findings)];
  const restored = withheld.flatMap((note) => {
    const finding = atHand.find(({ id }) => id === note.id);
    return finding ? entryFor(note, finding, readText(join(finding.path, 'case.json'))) : [];
  });
  return {
    accepted: [...accepted, ...restored].map((entry) => ({ ...entry, finding: { ...entry.finding, path } })),
    wraps,
    maybes,
  };
}

/** Replaces the entry with this id by what is `added`, and gives the number of entries. `hidden` is a withheld one's finding. */
export function replaceAccepted(
  path: string,
  id: string,
  added: Partial<AcceptedFile>,
  hidden?: Finding,
): number {
  const replaced = <T extends Note>(entries: T[], more: T[] = []): T[] =>
    [...entries.filter((each) => each.id !== id), ...more].sort((a, b) => (a.id < b.id ? -1 : 1));
  return whileLocked(`${path}.lock`, () => {
    const before = acceptedFileAt(path);
    const accepted = replaced(before.accepted, added.accepted);
    const wraps = replaced(before.wraps, added.wraps);
    const withheld = replaced(before.withheld, added.withheld);
    const maybes = replaced(before.maybes, added.maybes);
    if (hidden) {
      refuseLinks(dirname(path), [basename(privateFolderOf(path))]);
      writeWhole(join(privateFolderOf(path), '.gitignore'), '*\n');
      copyFinding(hidden, join(privateFolderOf(path), 'findings', id));
    }
    writeJson(path, {
      format: acceptedFormat,
      accepted,
      ...(wraps.length > 0 && { wraps }),
      ...(withheld.length > 0 && { withheld }),
      ...(maybes.length > 0 && { maybes }),
    });
    return accepted.length + wraps.length + withheld.length + maybes.length;
  });
}
