import { createHash } from 'node:crypto';
import { z } from 'zod';
import { evmVersions, pipelines } from '../generators/dialect/targets.ts';
import { findingKindNames } from '../oracles/kinds.ts';
import { reasonNames } from '../oracles/verdict.ts';
import { conditionsSchema } from './triage/conditions.ts';

export const findingFormat = 1;

/** It names a folder. */
export const findingId = z.string().regex(/^[\w-]{1,100}$/, 'expected letters, digits and hyphens');

const result = z.object({
  /** As `--solc` takes it: a release or a path. */
  compiler: z.string(),
  version: z.string(),
  /** With the commit. */
  longVersion: z.string().optional(),
  pipeline: z.enum(pipelines),
  evmVersion: z.enum(evmVersions),
  verdict: z.enum(['wrong', 'right', 'not-judged']),
  /** For a wrong one: the kind, the call, and its outcome as it must be and as it is. */
  kind: z.enum(findingKindNames).optional(),
  call: z.string().optional(),
  expected: z.string().optional(),
  actual: z.string().optional(),
  /** For one that was not judged: why, as a name and in words. */
  cause: z.enum(reasonNames).optional(),
  reason: z.string().optional(),
});

/** The first release stored a command that would fetch a package of that name where soldiff is not installed. */
const replayCommand = z
  .string()
  .transform((command) => command.replace(/^npx soldiff /, 'npx --no-install soldiff '));

/** What every finding has, whichever command made it. */
export const findingHead = z.object({
  /** The same for the same fault in the same case. */
  id: findingId,
  /** What `replay` takes: the finding's folder, or the file that it is about. */
  path: z.string(),
  /** The name of the known bug that explains it. */
  known: z.string().optional(),
});

/** What a finding has that is stored in a folder of its own. */
export const storedHead = findingHead.extend({
  format: z.literal(findingFormat),
  seed: z.number(),
  /** The deployment and the calls, in words. */
  calls: z.string().array(),
  /** The command that runs it again. */
  replay: replayCommand,
});

/** A run on another release, made to find out whether a known bug explains a fault. */
const experiment = z.object({
  bug: z.string(),
  /** `reproducer` runs the bug's own reproducer, and the others run the case. `twin` is the release of a local build. */
  on: z.enum(['fix', 'affected', 'twin', 'reproducer']),
  release: z.string(),
  pipeline: z.enum(pipelines),
  outcome: z.enum(['right', 'same', 'different', 'not-judged', 'unavailable']),
});
export type Experiment = z.infer<typeof experiment>;

/** What the known-bug list says of a fault. */
const explanation = z.object({
  known: z.string().optional(),
  /** With `known`: false when the experiment could not be made. `byCause` is a crash whose cause alone names the bug. */
  confirmed: z.boolean().optional(),
  byCause: z.boolean().optional(),
  experiments: experiment.array().optional(),
  /** The user's own entry that explains it. `known` is then `accepted-` and that entry's id. */
  accepted: z.object({ id: findingId, reason: z.string(), date: z.string() }).optional(),
});
export type Explanation = z.infer<typeof explanation>;

/** What `triage` found out. A release is null where there is none, or where `remark` says that bisecting failed. */
const triage = z.object({
  date: z.string(),
  /** The same for findings that bisect and blame alike. */
  bug: findingId,
  pipeline: z.enum(pipelines),
  firstBad: z.string().nullable(),
  lastGood: z.string().nullable(),
  firstFixed: z.string().nullable(),
  remark: z.string().optional(),
  /** The mildest under which wrong code was seen. */
  conditions: conditionsSchema.optional(),
});
export type Triage = z.infer<typeof triage>;

/** A run that showed a finding, with the full versions of the compilers that were wrong. */
const sighting = z.object({ date: z.string(), builds: z.string().array() });
export type Sighting = z.infer<typeof sighting>;

/** A fault in a case of any kind. */
const faultInCase = explanation.extend({
  id: findingId,
  kind: z.enum(findingKindNames),
  /** The name of the kind of case, such as `generated`. */
  caseKind: z.string(),
  /** The program as the first wrong configuration was given it, and the transactions. */
  source: z.string(),
  calls: z.string().array(),
  features: z.string().array(),
  results: result.array(),
  /** The part of the optimiser without which it is right. */
  culprit: z.string().optional(),
  triage: triage.optional(),
  /** The user's file, or the program of a corpus, that the case was made from. */
  origin: z.string().optional(),
  /** Absent until shrinking has run. */
  shrinking: z.object({ attempts: z.number(), seconds: z.number(), minimal: z.boolean() }).optional(),
});

/** A fault that has no place in a run yet, with the files of its folder by name. `case.json` is one of them. */
export const draftSchema = faultInCase.extend({
  files: z.record(z.string().regex(/^\w[\w.-]{0,99}$/), z.string()),
});
export type Draft = z.infer<typeof draftSchema>;

/** `file` and `line` are there when the case was read from a user's file. */
export const caseFindingSchema = faultInCase.extend({
  ...findingHead.shape,
  replay: replayCommand,
  file: z.string().optional(),
  line: z.number().optional(),
});
export type CaseFinding = z.infer<typeof caseFindingSchema>;

const storedFinding = faultInCase.extend({
  ...storedHead.shape,
  /** Where a run has a corpus: whether an earlier run had found it. */
  status: z.enum(['new', 'still-there']).optional(),
  /** The day on which it was found. */
  date: z.string().optional(),
  /** Where a run has a corpus. */
  firstSeen: sighting.optional(),
  lastSeen: sighting.optional(),
  /** Of a corpus's finding that a run could not judge: why. */
  unjudged: z.string().optional(),
  /** The configurations on which only its duplicates went wrong. */
  alsoOn: z.string().array().optional(),
  /** The number of the case that showed it first, and those that showed it again. */
  case: z.number(),
  duplicates: z.number().array(),
});

/** The first release stored no kind of case. It had two, and only rewritten programs have an origin. */
function withCaseKind(json: unknown): unknown {
  if (typeof json !== 'object' || json === null || 'caseKind' in json) return json;
  return { ...json, caseKind: 'origin' in json ? 'mutate' : 'generated' };
}

/** The contents of `finding.json`. */
export const findingSchema = z.preprocess(withCaseKind, storedFinding);

export type Finding = z.infer<typeof storedFinding>;
export type Result = z.infer<typeof result>;

export function wrongResults({ results }: Pick<Finding, 'results'>): Result[] {
  return results.filter(({ verdict }) => verdict === 'wrong');
}

/** Enough for all but a few cases to reach a fixpoint; `shrink` goes on from there. */
export const shrinkAttempts = 3000;

/** False when shrinking has not run, or when time, a signal or the bound on attempts cut it short. */
export function isShrunk({ shrinking }: Pick<Finding, 'shrinking'>): boolean {
  return shrinking?.minimal === true;
}

export function resultName({ compiler, pipeline }: Result): string {
  return `${compiler}/${pipeline}`;
}

export function countLines(source: string): number {
  return source.trimEnd().split('\n').length;
}

/** The id of the finding that this text tells from all others. */
export function idOf(identity: string): string {
  return createHash('sha256').update(identity).digest('hex').slice(0, 12);
}

export function sightingOf(
  finding: Pick<Finding, 'results'>,
  date: string | undefined,
): Sighting | undefined {
  const builds = wrongResults(finding).map(({ longVersion, version }) => longVersion ?? version);
  return date === undefined ? undefined : { date, builds: [...new Set(builds)] };
}
