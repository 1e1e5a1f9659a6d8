/** One stretch of fuzzing, from a checkpoint to a summary: the corpus first, then the campaign. */

import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { addCounts } from '../../../reports/counts.ts';
import { sightingOf } from '../../../reports/finding.ts';
import { verdictOnFuzz } from '../../../reports/statistics.ts';
import { type FuzzSummary, summaryFormat } from '../../../reports/summary.ts';
import { count } from '../../../reports/text.ts';
import type { UsageLog } from '../../../reports/usage.ts';
import { type Configuration, configurationName, stampOf } from '../../compilers/matrix.ts';
import { type EngineName, revmFor } from '../../evm/revm-binding.ts';
import type { Progress } from '../../io/progress.ts';
import type { Acceptance } from '../../store/accepted.ts';
import type { Checkpoint } from '../../store/checkpoint.ts';
import type { Corpus } from '../../store/corpus.ts';
import { readCoverage, writeCoverage } from '../../store/coverage.ts';
import { writeFinding } from '../../store/findings.ts';
import { RunStore } from '../../store/run.ts';
import { Pool } from '../../workers/pool.ts';
import { Acceptances } from '../cases/acceptance.ts';
import { CaseRunner } from '../cases/case-runner.ts';
import { type CaseOrder, type Outcome, outcomeSchema } from '../cases/outcome.ts';
import { Campaign, type Course } from './campaign.ts';
import type { CorpusProgram } from './orders.ts';
import { recheck } from './recheck.ts';
import { Steering } from './steering.ts';
import type { Watchers } from './watchers.ts';

export interface Start {
  folder: string;
  matrix: Configuration[];
  checkpoint: Checkpoint;
}

export interface RunOptions extends Watchers, Progress {
  /** Threads; with `queue`, the most cases that are on it at a time. */
  workers: number;
  engine?: EngineName;
  /** The URL of a Redis server. */
  queue?: string;
  compileTimeoutSeconds: number;
}

export interface RunInputs {
  corpora: Corpus[];
  accepted: Acceptance[];
  /** Gets how the run compiled. */
  usage: UsageLog;
  course?: Course;
  programs?: CorpusProgram[];
  /** The files of the corpus that give no program, each with the reason. */
  leftOut?: { path: string; reason: string }[];
}

export async function runFrom(
  { folder, matrix, checkpoint }: Start,
  options: RunOptions,
  { corpora, accepted, usage, course, programs: corpusPrograms = [], leftOut = [] }: RunInputs,
): Promise<FuzzSummary> {
  const { plan } = checkpoint;
  const { seed, shard } = plan;
  const { queue: url, workers, compileTimeoutSeconds, onProgress } = options;
  const steering = new Steering(
    plan,
    corpusPrograms,
    Object.assign({}, ...corpora.map((corpus) => corpus.frontier())),
  );
  const revm = await revmFor(options);
  const queued = { matrix, lanes: workers, answerSchema: outcomeSchema, onProgress };
  // BullMQ takes a while to load, so only what uses a queue does that.
  const remote =
    url === undefined
      ? undefined
      : await (await import('../../workers/queue/coordinator.ts')).Coordinator.start<CaseOrder, Outcome>({
          ...queued,
          url,
          common: { compileTimeoutMs: compileTimeoutSeconds * 1000 },
          onAnswer: (outcome) => outcome.usage?.forEach((each) => void usage.add(each)),
        });
  const pool = new Pool({ workers: remote ? 1 : workers, compileTimeoutSeconds, revm, usage });
  const runner = new CaseRunner(pool, onProgress);
  let store: RunStore | undefined;
  try {
    store = new RunStore(folder, seed, checkpoint.findings, { exact: plan.common });
    store.checkpoint(checkpoint);
    // A summary from before a resumption would pass for this run's if it is killed.
    rmSync(join(folder, 'summary.json'), { force: true });
    store.log.info(
      { ...plan, workers, configurations: matrix.map(configurationName) },
      checkpoint.settled > 0 ? 'resumed' : 'started',
    );
    onProgress?.(
      `seed ${seed}: ${count(matrix.length, 'configuration')} on ${remote ? 'the queue' : `${count(workers, 'worker')}${revm ? ' with revm' : ''}`}, in ${folder}`,
    );
    if (corpora.length > 0) store.status = 'new';
    const acceptances = new Acceptances(accepted, runner, matrix);
    const rechecked = await recheck(
      runner,
      { corpora, acceptances, known: plan.known },
      matrix,
      store,
      options,
    );
    const parts = { runner, remote, matrix, programs: corpusPrograms, steering, acceptances, store, course };
    const campaign = new Campaign(checkpoint, parts, options);
    await campaign.run();

    writeCoverage(folder, usage);
    const { stats, timeline, profile } = campaign;
    const foreign = corpora.flatMap((corpus) => corpus.foreign);
    for (const { path, reason } of [
      ...leftOut,
      ...foreign.map(({ path }) => ({
        path,
        reason: 'it is a finding of audit or diff, which only replay runs',
      })),
    ])
      addCounts(stats.leftOut, { [path]: { [reason]: 1 } });
    const stamp = stampOf(matrix, checkpoint.date);
    const findings = store.everyFinding();
    for (const finding of corpora.length > 0 ? findings : []) {
      const lastSeen = sightingOf(finding, stamp.date);
      const isOld = finding.status === 'still-there';
      writeFinding(
        Object.assign(finding, { firstSeen: finding.firstSeen ?? (isOld ? undefined : lastSeen), lastSeen }),
      );
    }
    const summary: FuzzSummary = {
      format: summaryFormat,
      command: 'fuzz',
      seed,
      stats,
      findings,
      ...verdictOnFuzz({ findings, stats, compiledBy: usage.compiledBy }),
      out: folder,
      interrupted: options.signal?.aborted ?? false,
      timeline,
      profile,
      ...usage.fields(usage.countsBlocks ? readCoverage(corpora.map((corpus) => corpus.folder)) : undefined),
      ...stamp,
      ...(corpora.length + accepted.length > 0 && rechecked),
      ...(shard && { shard }),
    };
    store.log.info({ exitCode: summary.exitCode }, 'finished');
    return summary;
  } finally {
    store?.close();
    await Promise.all([pool.close(), remote?.close()]);
  }
}
