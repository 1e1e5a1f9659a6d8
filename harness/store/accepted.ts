/** The file of accepted findings, which the user commits. Each entry holds its case, so that a run can try it again. */

import { existsSync } from 'node:fs';
import { z } from 'zod';
import { findingId, findingSchema } from '../../reports/finding.ts';
import { readJson, writeJson } from '../io/files.ts';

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

const fileSchema = z.object({ format: z.literal(acceptedFormat), accepted: entrySchema.array() });

/** The default file need not exist. Each entry's finding has the file as its path. */
export function readAccepted(given?: string): Acceptance[] {
  const path = given ?? defaultAcceptedFile;
  if (!existsSync(path) && given === undefined) return [];
  return readJson(path, fileSchema, acceptedFormat).accepted.map((entry) => ({
    ...entry,
    finding: { ...entry.finding, path },
  }));
}

/** Nothing in the file depends on where a finding lay. */
export function writeAccepted(path: string, entries: Acceptance[]): void {
  const accepted = entries
    .map((entry) => ({ ...entry, finding: { ...entry.finding, path: '', replay: '' } }))
    .sort((a, b) => (a.id < b.id ? -1 : 1));
  writeJson(path, { format: acceptedFormat, accepted });
}
