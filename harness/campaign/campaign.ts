import { type Finding, shrinkAttempts } from '../../reports/finding.ts';
import type { FuzzStats } from '../../reports/summary.ts';
import type { Draft } from '../cases/describe.ts';
import type { Verdict } from '../cases/examiner.ts';
import type { Fault } from '../cases/faults.ts';
import { type Configuration, configurationName } from '../compilers/matrix.ts';
import { killedMessage } from '../compilers/metered.ts';
import { EnvironmentError } from '../errors.ts';
import type { Pool } from '../pool/pool.ts';
import type { Mode } from '../pool/tasks.ts';
import type { RunStore } from '../store/run.ts';
import { knownBugOf } from '../store/seeds.ts';
import { countCase, emptyStats } from './statistics.ts';

export interface Work {
  seed: number;
  mode: Mode;
  matrix: Configuration[];
  workers: number;
  /** The run ends after this many cases. */
  programs: number;
  /** Whether to match findings against the known-bug list. */
  known: boolean;
  /** Whether some cases get the bytecode oracles. */
  bytecode: boolean;
  signal?: AbortSignal;
  onFinding?: (finding: Finding) => void;
}

function wasInterrupted(verdict: Verdict): boolean {
  const messages =
    verdict.status === 'judged' ? verdict.mismatches.map(({ actual }) => actual) : [verdict.message];
  return messages.some((message) => /killed by SIG(INT|TERM)|exited with code (130|143)/.test(message));
}

interface Settling {
  draft: Draft;
  stash: string;
}

/**
 * Runs numbered cases on the pool, as many at a time as it has workers. Findings are settled in the
 * order of their cases, so which of two duplicates is kept does not depend on timing.
 */
export class Campaign {
  readonly stats: FuzzStats;
  private readonly work: Work;
  private readonly pool: Pool;
  private readonly store: RunStore;
  private readonly finished = new Map<number, Settling[]>();
  private started = 0;
  private settled = 0;
  private stopped = false;
  private abandoned = false;

  constructor(work: Work, pool: Pool, store: RunStore) {
    this.work = work;
    this.pool = pool;
    this.store = store;
    this.stats = emptyStats(work.matrix.map(configurationName));
  }

  async run(): Promise<void> {
    const lane = async (): Promise<void> => {
      while (!this.stopped && !this.work.signal?.aborted && this.started < this.work.programs) {
        const number = this.started++;
        this.finished.set(number, await this.runCase(number));
        this.settle();
      }
    };
    await Promise.all(Array.from({ length: this.work.workers }, lane));
  }

  /** Starts no more cases. */
  stop(): void {
    this.stopped = true;
  }

  /** Gives up the cases in flight too. Faults that are being shrunk are kept as they were found. */
  async abandon(): Promise<void> {
    this.stopped = true;
    this.abandoned = true;
    await this.pool.close();
  }

  private async runCase(number: number): Promise<Settling[]> {
    const { seed, mode, matrix, bytecode } = this.work;
    const reply = await this.pool
      .run('fuzz', { seed, number, mode, bytecode }, matrix)
      .catch((error: Error) => this.lose(number, error));
    if (!reply) return [];
    // Ctrl-C reaches a compiler executable too, and its death then says nothing about it.
    if (this.work.signal?.aborted && reply.verdicts.some(wasInterrupted)) return [];
    countCase(this.stats, reply);
    for (const verdict of reply.verdicts) {
      if (verdict.status === 'not-judged' && reply.testCase)
        this.store.recordIncident(number, reply.testCase, verdict);
    }
    const stashed = reply.faults.map(({ fault, draft }, index) => ({
      fault,
      draft,
      stash: this.store.stash(draft, number, index),
    }));
    const reached = matrix.filter((each) =>
      reply.verdicts.some(({ configuration }) => configuration === configurationName(each)),
    );
    const settling: Settling[] = [];
    for (const { fault, draft, stash } of stashed) {
      const shrunk = this.store.hasCrash(draft) ? undefined : await this.shrink(number, fault, reached);
      settling.push({ draft: shrunk ?? draft, stash });
    }
    return settling;
  }

  private async shrink(number: number, fault: Fault, matrix: Configuration[]): Promise<Draft | undefined> {
    if (this.abandoned || fault.signature.detail === killedMessage) return undefined;
    try {
      const { draft, cost } = await this.pool.run('shrink', { fault, attempts: shrinkAttempts }, matrix);
      this.stats.compileCpuSeconds += cost.compileCpuSeconds;
      return draft;
    } catch (error) {
      this.store.log.warn({ case: number, err: error }, 'not shrunk');
      return undefined;
    }
  }

  private lose(number: number, error: Error): undefined {
    if (this.abandoned) return undefined;
    if (error instanceof EnvironmentError) throw error;
    this.stats.errors++;
    this.store.log.error({ case: number, err: error }, 'case lost');
    return undefined;
  }

  private settle(): void {
    for (let next = this.finished.get(this.settled); next; next = this.finished.get(this.settled)) {
      for (const { draft, stash } of next) {
        const finding = this.store.settle(
          draft,
          this.settled,
          stash,
          this.work.known ? knownBugOf(draft) : undefined,
        );
        if (finding) this.work.onFinding?.(finding);
      }
      this.finished.delete(this.settled++);
    }
  }
}
