/** What goes over the queue. Each side takes the other's words as input from a stranger. */

import { z } from 'zod';
import { evmVersions, pipelines } from '../../../generators/dialect/targets.ts';

export const queueName = 'soldiff';
/** Each event holds a job's whole answer and outlives the run, and BullMQ would keep 10,000. */
export const eventsKept = { streams: { events: { maxLen: 500 } } };

/** BullMQ asks INFO for the version, and spins if it may not. `connect` tries out the commands themselves. */
export const withoutInfo = { skipVersionCheck: true };

/** The item of a job, or the answer to it. */
export interface Numbered {
  number: number;
}

export const jobSchema = z.object({
  /** The version of soldiff. Another may draw other cases. */
  soldiff: z.string(),
  matrix: z
    .object({
      /** A release, or a path that only names the compiler in reports. */
      compiler: z.string().max(1000),
      release: z.boolean(),
      sha256: z.string().regex(/^[0-9a-f]{64}$/),
      pipeline: z.enum(pipelines),
      evmVersion: z.enum(evmVersions).optional(),
      untouched: z.boolean().optional(),
      coverage: z.string().max(100).optional(),
      mustCompile: z.boolean().optional(),
      bare: z.boolean().optional(),
    })
    .array()
    .min(1)
    .max(1000),
  /** What the item is is the business of the run and its workers. */
  item: z.unknown(),
});
export type JobData = z.infer<typeof jobSchema>;

/** The message of a job that failed because this worker will not do it; the worker's name follows. */
export const refusalPrefix = 'refused by ';
