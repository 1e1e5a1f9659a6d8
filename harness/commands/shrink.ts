import { existsSync, mkdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { ReplaySummary } from '../../reports/summary.ts';
import { EnvironmentError, UsageError } from '../io/errors.ts';
import { writeWhole } from '../io/files.ts';
import { explained } from '../runs/cases/explain.ts';
import { Laboratory } from '../runs/cases/laboratory.ts';
import { openCase } from '../runs/cases/stored.ts';
import { findingAt, writeFinding } from '../store/findings.ts';
import { withPool } from '../workers/pool.ts';
import { checkNumbers } from './limits.ts';
import { poolFor, type ReplayOptions, recordedMatrix, replaySummary } from './replay.ts';

export interface ShrinkOptions extends ReplayOptions {
  /** Stops after this long; by default it runs to a fixpoint. */
  seconds?: number;
  /** Writes the result here instead of updating the finding. */
  out?: string;
  signal?: AbortSignal;
}

/** Asked before shrinking, so that a bad folder does not cost its result. */
function prepareOut(out: string): void {
  const wayOut = 'Choose another folder with --out.';
  if (existsSync(join(out, 'finding.json')))
    throw new UsageError(`${out} already holds a finding. ${wayOut}`);
  try {
    mkdirSync(out, { recursive: true });
  } catch (error) {
    throw new UsageError(`Cannot make the folder ${out}: ${(error as Error).message}. ${wayOut}`);
  }
}

/**
 * Goes on shrinking a finding. Its folder keeps the case as it first was, in `original.json`.
 *
 * @example
 * const { findings: [smaller] } = await shrink({ path: finding.path, seconds: 300 });
 */
export async function shrink(options: ShrinkOptions): Promise<ReplaySummary> {
  checkNumbers(options);
  const { finding: stored, json, run } = openCase(options.path, options.onProgress);
  const matrix = await recordedMatrix(
    stored.results.filter(({ verdict }) => verdict !== 'not-judged'),
    options,
  );
  return withPool(await poolFor(stored, options), async (pool) => {
    const rerun = await run(pool, matrix);
    if (!rerun.fault) return replaySummary('shrink', stored, rerun);
    if (options.out !== undefined && resolve(options.out) !== resolve(stored.path)) prepareOut(options.out);
    for (const signal of [
      options.signal,
      options.seconds && AbortSignal.timeout(Math.ceil(options.seconds * 1000)),
    ]) {
      if (!signal) continue;
      if (signal.aborted) pool.stopShrinking();
      signal.addEventListener('abort', () => pool.stopShrinking());
    }
    const draft = await rerun.fault.shrink(Infinity).catch((error: Error) => {
      throw new EnvironmentError(`Shrinking failed, and ${stored.path} is unchanged: ${error.message}`);
    });
    if (!draft)
      throw new EnvironmentError(
        `The fault comes and goes, so it cannot be shrunk. ${stored.path} is unchanged.`,
      );
    const named = await explained(new Laboratory(pool, options.onProgress), draft);
    const finding = findingAt(options.out ?? stored.path, named, stored);
    const original = join(finding.path, 'original.json');
    if (!existsSync(original)) writeWhole(original, `${json}\n`);
    writeFinding(finding, draft.files);
    return replaySummary('shrink', stored, rerun, finding);
  });
}
