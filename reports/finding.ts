import { z } from 'zod';
import { evmVersions, pipelines } from '../generators/dialect/targets.ts';
import { findingKindNames } from '../oracles/kinds.ts';

export const findingFormat = 1;

/** It names a folder. */
export const findingId = z.string().regex(/^[\w-]{1,100}$/, 'expected letters, digits and hyphens');

const result = z.object({
  /** As `--solc` takes it: a release or a path. */
  compiler: z.string(),
  version: z.string(),
  pipeline: z.enum(pipelines),
  evmVersion: z.enum(evmVersions),
  verdict: z.enum(['wrong', 'right', 'not-judged']),
  /** For a wrong one: the kind, the call, and its outcome as it must be and as it is. */
  kind: z.enum(findingKindNames).optional(),
  call: z.string().optional(),
  expected: z.string().optional(),
  actual: z.string().optional(),
  /** For one that was not judged. */
  reason: z.string().optional(),
});

/** The contents of `finding.json`. */
export const findingSchema = z.object({
  format: z.literal(findingFormat),
  /** The same for the same kind of fault in the same case. */
  id: findingId,
  kind: z.enum(findingKindNames),
  /** The finding's folder, which `replay` takes. */
  path: z.string(),
  /** The name of the known bug that explains it. */
  known: z.string().optional(),
  /** Where a run has a corpus: whether an earlier run had found it. */
  status: z.enum(['new', 'still-there']).optional(),
  /** The configurations on which only its duplicates went wrong. */
  alsoOn: z.string().array().optional(),
  /** The run's seed, the number of the case that showed it first, and those that showed it again. */
  seed: z.number(),
  case: z.number(),
  duplicates: z.number().array(),
  /** The program as the first wrong configuration was given it, and the transactions. */
  source: z.string(),
  calls: z.string().array(),
  features: z.string().array(),
  results: result.array(),
  /** The part of the optimiser without which it is right. */
  culprit: z.string().optional(),
  /** The program of a corpus that was rewritten  into it. */
  origin: z.string().optional(),
  /** Absent until shrinking has run. */
  shrinking: z.object({ attempts: z.number(), seconds: z.number(), minimal: z.boolean() }).optional(),
  replay: z.string(),
});

export type Finding = z.infer<typeof findingSchema>;
export type Result = Finding['results'][number];

export function wrongResults({ results }: Pick<Finding, 'results'>): Result[] {
  return results.filter(({ verdict }) => verdict === 'wrong');
}

/** Enough for all but a few cases to reach a fixpoint; `shrink` goes on from there. */
export const shrinkAttempts = 3000;

/** False when shrinking has not run, or when time or a signal cut it short. */
export function isShrunk({ shrinking }: Pick<Finding, 'shrinking'>): boolean {
  return shrinking !== undefined && (shrinking.minimal || shrinking.attempts >= shrinkAttempts);
}

export function resultName({ compiler, pipeline }: Result): string {
  return `${compiler}/${pipeline}`;
}

export function countLines(source: string): number {
  return source.trimEnd().split('\n').length;
}
