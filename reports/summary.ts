/** What the summaries of all commands share, and that of `fuzz`. A field that a later release added has a default. */

import { z } from 'zod';
import { reasonNames } from '../oracles/verdict.ts';
import { accountSchema } from './account.ts';
import { type Finding, findingSchema } from './finding.ts';
import { nightSchema } from './nights.ts';
import { stampFields } from './stamp.ts';
import { usageFields } from './usage.ts';
export const summaryFormat = 1;

export const counts = <Name extends string>(...names: Name[]): Record<Name, z.ZodNumber> =>
  Object.fromEntries(names.map((name) => [name, z.number()])) as Record<Name, z.ZodNumber>;
export const byName = <T extends z.ZodType>(item: T): z.ZodRecord<z.ZodString, T> =>
  z.record(z.string(), item);

export const reasonSchema = z.enum(reasonNames);
export const measureSchema = z.object(counts('gas', 'size'));

export const tallySchema = z.object({
  /** One call's outcome, or a deployment's, judged under one configuration. */
  checks: z.number(),
  /** The checks that were not made, by reason. */
  notJudged: z.partialRecord(reasonSchema, z.number()),
});
export type Tally = z.infer<typeof tallySchema>;

const tableSchema = z.object({
  allPairs: z.number().default(0),
  /** Those that were checked, by configuration. */
  pairs: byName(z.number()).prefault({}),
  /** The cells that were checked, by type and group of consumers. */
  grid: byName(byName(z.number())).prefault({}),
  /** The triples make `allPacks` cases, of which the run took `packs`, from the one at `start` on. */
  allPacks: z.number().default(0),
  packs: z.number().default(0),
  start: z.number().default(0),
});

export function emptyTable(): z.infer<typeof tableSchema> {
  return tableSchema.parse({});
}

export const fuzzStatsSchema = tallySchema.extend({
  ...counts('programs', 'seconds', 'cpuSeconds', 'compileCpuSeconds'),
  /** Programs that a compiler refused as invalid. */
  rejected: z.number(),
  /** Programs lost to a fault of soldiff's own. */
  errors: z.number(),
  /** Not counting those made while shrinking. */
  compilations: z.number(),
  /** The checks that came out wrong, by the folder of the finding that stands for them. */
  wrong: byName(z.number()).default({}),
  /** Of a gate, by pipeline: the programs that only one side could be judged on. */
  oneSided: byName(z.object(counts('baseline', 'candidate'))).default({}),
  /** Of a gate, by pipeline: the cases that the two sides compile alike and otherwise, and the seconds that each took for them. */
  changes: byName(z.object(counts('same', 'changed', 'baseline', 'candidate'))).optional(),
  /** The checks of calls that returned normally. */
  returned: z.number(),
  configurations: byName(tallySchema),
  /** Gas and bytes of code by configuration, summed over the programs that all of them ran right. */
  costs: z
    .object({ programs: z.number(), configurations: byName(measureSchema) })
    .default({ programs: 0, configurations: {} }),
  /** In how many programs each feature was generated, and in how many it ran. */
  features: byName(z.object(counts('generated', 'executed'))),
  /** The inputs of a corpus that gave no check: by path, how often for each reason in words. */
  leftOut: byName(byName(z.number())).default({}),
  /** The mutants that were tried, those that compiled, and those of which the model judged a call. */
  mutants: z
    .object(counts('tried', 'valid', 'judged', 'calls'))
    .default({ tried: 0, valid: 0, judged: 0, calls: 0 }),
  table: tableSchema.prefault({}),
  /** Why the model did not judge calls of mutants, with how many each. */
  modelGaps: byName(z.number()).default({}),
  /** How often each production of the generator was tried, did not apply, and made code that ran. */
  productions: byName(z.object(counts('tried', 'deadEnds', 'executed'))).default({}),
});
export type FuzzStats = z.infer<typeof fuzzStatsSchema>;

const head = z.object({
  format: z.literal(summaryFormat),
  /** Null where nothing was drawn. */
  seed: z.number().nullable(),
  exitCode: z.literal([0, 1, 2, 3]),
  account: accountSchema,
  ...stampFields,
});

export interface Summary<Command extends string = string, Stats = unknown, Found = Finding>
  extends z.infer<typeof head> {
  command: Command;
  stats: Stats;
  findings: Found[];
}

/** `interrupted` says that a signal ended the run before its work was done. */
export const runHead = head.extend({ interrupted: z.boolean() });

export const phases = ['generate', 'model', 'execute', 'shrink', 'messaging'] as const;
export type Phase = (typeof phases)[number];

/** What the work cost. Unlike the counts in `stats`, it differs between machines and engines. */
export const profileSchema = z.object({
  /** Beside compiling. `messaging` is all that the main thread does. */
  cpuSeconds: z.partialRecord(z.enum(phases), z.number()),
  /** The calls that ran, and those of them that ran on revm. */
  calls: z.object(counts('executed', 'batched')),
  /** Counted from the start of the process. */
  firstCheckSeconds: z.number().optional(),
  peakMemoryMb: z.number().optional(),
});
export type Profile = z.infer<typeof profileSchema>;

/** The totals at one moment. With `--coverage`, `blocks` are those of all compilers that have run. */
export const sampleSchema = z.object({
  ...counts('seconds', 'checks', 'findings'),
  blocks: z.number().optional(),
});
export type Sample = z.infer<typeof sampleSchema>;

export const shardSchema = z.object(counts('index', 'count'));
export type Shard = z.infer<typeof shardSchema>;

export const fuzzSummarySchema = runHead.extend({
  command: z.literal('fuzz'),
  ...usageFields,
  stats: fuzzStatsSchema,
  findings: findingSchema.array(),
  /** The run's folder. */
  out: z.string(),
  timeline: sampleSchema.array().default([]),
  /** Since the run was last started or resumed. */
  profile: profileSchema.optional(),
  /** The findings of the corpus that no longer show, and those that this matrix could not judge. */
  gone: findingSchema.array().optional(),
  unchecked: findingSchema.array().optional(),
  /** Which part of a run this is, counting from 1; of a merged run, the parts that are missing. */
  shard: shardSchema.optional(),
  missingShards: z.number().array().optional(),
  /** Oldest first: the nights that the corpus remembers, or that were merged, and this one last. */
  nights: nightSchema.array().optional(),
});
export type FuzzSummary = z.infer<typeof fuzzSummarySchema>;
