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

const fileSchema = z.object({
  format: z.literal(acceptedFormat),
  accepted: entrySchema.array(),
  wraps: wrapSchema.array().default([]),
});
export type AcceptedFile = Omit<z.infer<typeof fileSchema>, 'format'>;

/** The default file need not exist. Each entry's finding has the file as its path. */
export function readAccepted(given?: string): AcceptedFile {
  const path = given ?? defaultAcceptedFile;
  if (!existsSync(path) && given === undefined) return { accepted: [], wraps: [] };
  const { accepted, wraps } = readJson(path, fileSchema, acceptedFormat);
  return { accepted: accepted.map((entry) => ({ ...entry, finding: { ...entry.finding, path } })), wraps };
}

/** Nothing in the file depends on where a finding lay. */
export function writeAccepted(path: string, { accepted, wraps }: AcceptedFile): void {
  const byId = (a: { id: string }, b: { id: string }): number => (a.id < b.id ? -1 : 1);
  writeJson(path, {
    format: acceptedFormat,
    accepted: accepted
      .map((entry) => ({ ...entry, finding: { ...entry.finding, path: '', replay: '' } }))
      .sort(byId),
    ...(wraps.length > 0 && { wraps: wraps.toSorted(byId) }),
  });
}
