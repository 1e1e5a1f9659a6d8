/** What goes over the queue. Each side takes the other's words as input from a stranger. */

import { z } from 'zod';
import { evmVersions, pipelines } from '../../generators/dialect/targets.ts';
import { findingSchema } from '../../reports/finding.ts';
import { fuzzStatsSchema, profileSchema, reasonSchema } from '../../reports/schemas.ts';
import { modes } from '../campaign/options.ts';
import type { Outcome } from '../campaign/outcome.ts';
import type { Draft } from '../cases/describe.ts';
import { testSchema } from '../rewrites/mutant.ts';

export const queueName = 'soldiff';
/** Each event holds a job's whole answer and outlives the run, and BullMQ would keep 10,000. */
export const eventsKept = { streams: { events: { maxLen: 500 } } };

const whole = z.int().min(0);

export const jobSchema = z.object({
  /** The version of soldiff. Another may draw other cases. */
  soldiff: z.string(),
  recipe: z.object({ seed: whole, mode: z.enum(modes), bytecode: z.boolean(), common: z.boolean() }),
  matrix: z
    .object({
      /** A release, or a path that only names the compiler in reports. */
      compiler: z.string().max(1000),
      release: z.boolean(),
      sha256: z.string().regex(/^[0-9a-f]{64}$/),
      pipeline: z.enum(pipelines),
      evmVersion: z.enum(evmVersions).optional(),
      mustCompile: z.boolean().optional(),
    })
    .array()
    .min(1)
    .max(1000),
  numbers: whole.array().min(1).max(1000),
  /** The programs of the run's corpus that some of those cases start from. The path only names one in reports. */
  origins: z.object({ number: whole, path: z.string(), test: testSchema }).array().optional(),
  compileTimeoutMs: z.number().positive().max(86_400_000).optional(),
  /** Set once the run's time is up. */
  stop: z.boolean().optional(),
});
export type JobData = z.input<typeof jobSchema>;
export type AcceptedJob = z.output<typeof jobSchema>;

/** The message of a job that failed because this worker will not do it; the worker's name follows. */
export const refusalPrefix = 'refused by ';

const draftSchema = findingSchema
  .pick({
    kind: true,
    source: true,
    calls: true,
    features: true,
    results: true,
    shrinking: true,
    culprit: true,
    origin: true,
  })
  .extend({
    id: z.string().regex(/^[0-9a-f]{12}$/),
    caseJson: z.string(),
    input: z.looseObject({}).transform((input) => input as unknown as Draft['input']),
    semanticTest: z.string(),
  });

const outcomeSchema = z.object({
  number: whole,
  stats: fuzzStatsSchema,
  profile: profileSchema,
  incidents: z
    .object({
      configuration: z.string(),
      reason: reasonSchema,
      message: z.string(),
      program: z.object({ json: z.string(), source: z.string() }).optional(),
    })
    .array(),
  drafts: draftSchema.array(),
  errors: z.string().array(),
});

export function decodeOutcomes(json: unknown): Outcome[] | undefined {
  return outcomeSchema.array().safeParse(json).data;
}
