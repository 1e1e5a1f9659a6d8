import { randomInt } from 'node:crypto';
import { sweepLength } from '../../generators/arbitraries/sweep.ts';
import type { Finding } from '../../reports/finding.ts';
import { type FuzzStats, type FuzzSummary, summaryFormat } from '../../reports/summary.ts';
import { Campaign } from '../campaign/campaign.ts';
import { buildMatrix, configurationName, type MatrixOptions } from '../compilers/matrix.ts';
import { Pool, workersFor } from '../pool/pool.ts';
import type { Mode } from '../pool/tasks.ts';
import { RunStore } from '../store/run.ts';
import { checkNumbers } from './options.ts';

export interface FuzzOptions extends MatrixOptions {
  /** By default a random one. */
  seed?: number;
  /** The run ends at whichever of `programs` and `seconds` comes first; without either, after a minute. */
  programs?: number;
  seconds?: number;
  mode?: Mode;
  workers?: number;
  compileTimeoutSeconds?: number;
  out?: string;
  /** False counts known bugs as findings too. */
  known?: boolean;
  /** False leaves out the bytecode oracles. */
  bytecode?: boolean;
  /** Ends the run within seconds, with a whole summary. */
  signal?: AbortSignal;
  onFinding?: (finding: Finding) => void;
  /** Called about once a second. */
  onStats?: (stats: FuzzStats, findings: Finding[]) => void;
}

/** After the time is up, what was found may go on shrinking for this long. */
const shrinkGraceMs = 60_000;
/** How long workers get to hand in their smallest case once told to stop. */
const handInMs = 4_000;

export async function fuzz(options: FuzzOptions = {}): Promise<FuzzSummary> {
  checkNumbers(options);
  const { mode = 'mixed', seed = randomInt(2 ** 31), known = true, bytecode = true, signal } = options;
  const matrix = await buildMatrix(options);
  const programs = Math.min(options.programs ?? Infinity, mode === 'sweep' ? sweepLength : Infinity);
  const seconds = options.seconds ?? (programs === Infinity ? 60 : undefined);
  const workers = workersFor(options.workers, programs);
  const store = new RunStore(seed, options.out);
  const configurations = matrix.map(configurationName);
  store.log.info({ seed, mode, programs: options.programs, seconds, workers, configurations }, 'started');
  options.onProgress?.(
    `seed ${seed}: ${configurations.length} configurations on ${workers} workers, in ${store.folder}`,
  );

  const [startTime, startCpu] = [performance.now(), process.cpuUsage()];
  const pool = new Pool({
    workers,
    compileTimeoutMs: options.compileTimeoutSeconds && options.compileTimeoutSeconds * 1000,
  });
  const campaign = new Campaign(
    { seed, mode, matrix, workers, programs, known, bytecode, signal, onFinding: options.onFinding },
    pool,
    store,
  );
  const { stats } = campaign;
  let stopAt = seconds === undefined ? Infinity : startTime + seconds * 1000;
  let hurryAt = stopAt + shrinkGraceMs;
  let ticks = 0;
  const tick = (): void => {
    const now = performance.now();
    const { user, system } = process.cpuUsage(startCpu);
    Object.assign(stats, { seconds: (now - startTime) / 1000, cpuSeconds: (user + system) / 1e6 });
    if (signal?.aborted) [stopAt, hurryAt] = [Math.min(stopAt, now), Math.min(hurryAt, now)];
    if (now >= stopAt) campaign.stop();
    if (now >= hurryAt) pool.stopShrinking();
    if (now >= hurryAt + handInMs) void campaign.abandon();
    if (++ticks % 10 === 0) options.onStats?.(stats, store.findings);
  };
  const clock = setInterval(tick, 100);
  try {
    await campaign.run();
    tick();
  } finally {
    clearInterval(clock);
    await campaign.abandon();
  }

  const { findings, folder } = store;
  const exitCode = findings.some((finding) => !finding.known) ? 1 : stats.checks === 0 ? 3 : 0;
  const summary: FuzzSummary = {
    format: summaryFormat,
    command: 'fuzz',
    seed,
    stats,
    findings,
    exitCode,
    out: folder,
    interrupted: signal?.aborted ?? false,
  };
  store.finish(summary);
  return summary;
}
