import { existsSync, mkdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { ReplaySummary } from '../../reports/summary.ts';
import { buildMatrix, type Configuration } from '../compilers/matrix.ts';
import { EnvironmentError, UsageError } from '../io/errors.ts';
import { writeWhole } from '../io/files.ts';
import { caseJsonOf } from '../kinds/common/kind.ts';
import { collectFiles, isYulTest } from '../kinds/files.ts';
import { explained } from '../runs/cases/explain.ts';
import { Laboratory } from '../runs/cases/laboratory.ts';
import { openCase, runnerOf, type StoredCase } from '../runs/cases/stored.ts';
import { findingAt, type Provenance, writeFinding } from '../store/findings.ts';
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

/** What is to be shrunk. A user's file has no folder to update. */
interface Subject extends Pick<StoredCase, 'json' | 'run'> {
  provenance: Provenance;
  folder?: string;
  matrix: Configuration[];
  revm?: string;
}

async function subjectOf(options: ShrinkOptions): Promise<Subject> {
  const { path } = options;
  if (!isYulTest(path)) {
    const { finding, json, run } = openCase(path, options);
    const matrix = await recordedMatrix(
      finding.results.filter(({ verdict }) => verdict !== 'not-judged'),
      options,
    );
    return {
      json,
      run,
      provenance: finding,
      folder: finding.path,
      matrix,
      ...(await poolFor(finding, options)),
    };
  }
  const {
    files: [file],
    malformed,
  } = collectFiles([path]);
  if (!file) throw new UsageError(malformed.map(({ message }) => message).join('\n'));
  return {
    json: caseJsonOf(file.kind, file.testCase),
    run: runnerOf(file.kind, file.testCase, { origin: path }),
    provenance: { seed: 0, case: 0, duplicates: [] },
    matrix: await buildMatrix({ ...options, solc: options.solc?.length ? options.solc : ['latest'] }),
  };
}

/**
 * Goes on shrinking a finding, or shrinks a Yul file into a new one. The finding's folder keeps the case as it first
 * was, in `original.json`.
 *
 * @example
 * const { findings: [smaller] } = await shrink({ path: finding.path, seconds: 300 });
 */
export async function shrink(options: ShrinkOptions): Promise<ReplaySummary> {
  checkNumbers(options);
  const { json, run, provenance, folder, matrix, revm } = await subjectOf(options);
  const unchanged = `${folder ?? options.path} is unchanged`;
  return withPool({ revm }, async (pool) => {
    const rerun = await run(pool, matrix);
    if (!rerun.fault) return replaySummary('shrink', provenance, rerun);
    if (options.out !== undefined && (!folder || resolve(options.out) !== resolve(folder)))
      prepareOut(options.out);
    for (const signal of [
      options.signal,
      options.seconds && AbortSignal.timeout(Math.ceil(options.seconds * 1000)),
    ]) {
      if (!signal) continue;
      if (signal.aborted) pool.stopShrinking();
      signal.addEventListener('abort', () => pool.stopShrinking());
    }
    const draft = await rerun.fault.shrink(Infinity).catch((error: Error) => {
      throw new EnvironmentError(`Shrinking failed, and ${unchanged}: ${error.message}`);
    });
    if (!draft) throw new EnvironmentError(`The fault comes and goes, so it cannot be shrunk. ${unchanged}.`);
    const named = await explained(new Laboratory(pool, options.onProgress), draft);
    const finding = findingAt(
      options.out ?? folder ?? join('.soldiff', 'shrunk', named.id),
      named,
      provenance,
    );
    const original = join(finding.path, 'original.json');
    if (!existsSync(original)) writeWhole(original, `${json}\n`);
    writeFinding(finding, draft.files);
    return replaySummary('shrink', provenance, rerun, finding);
  });
}
