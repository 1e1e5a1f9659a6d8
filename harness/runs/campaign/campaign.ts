import { addCounts } from '../../../reports/counts.ts';
import type { Draft } from '../../../reports/finding.ts';
import { emptyProfile } from '../../../reports/statistics.ts';
import type { FuzzStats, Sample } from '../../../reports/summary.ts';
import type { Configuration } from '../../compilers/matrix.ts';
import { threadCpuSeconds } from '../../io/clock.ts';
import type { Checkpoint } from '../../store/checkpoint.ts';
import { writeCoverage } from '../../store/coverage.ts';
import { appendGain, readGains } from '../../store/gains.ts';
import type { RunStore } from '../../store/run.ts';
import type { Coordinator } from '../../workers/queue/coordinator.ts';
import type { Acceptances } from '../cases/acceptance.ts';
import type { CaseRunner } from '../cases/case-runner.ts';
import type { CaseOrder, Outcome } from '../cases/outcome.ts';
import { run } from '../cases/run.ts';
import { type CorpusProgram, orderOf } from './orders.ts';
import type { Steering } from './steering.ts';
import type { Watchers } from './watchers.ts';

/** How long workers get to hand in their smallest case once told to stop. */
const handInMs = 4_000;
/** The share of its time that a run may overstay to finish the cases that it has begun. */
const overtime = 0.04;
const checkpointEveryMs = 1000;
const mostSamples = 240;

export type Pending = CaseOrder | Promise<CaseOrder>;

/** Takes a hand in which cases a run has, and when it ends. */
export interface Course {
  isOver: boolean;
  /** `usual` gives the order that the run would have at that place. */
  orderAt(number: number, usual: () => Pending, steering: Steering): Pending;
  /** True spares shrinking that fault. */
  spares(draft: Draft): boolean;
  onDone(runner: CaseRunner, order: CaseOrder, outcome?: Outcome): Promise<void>;
}

interface Parts {
  course?: Course;
  runner: CaseRunner;
  /** The queue, whose workers then do the cases. */
  remote?: Coordinator<CaseOrder, Outcome>;
  matrix: Configuration[];
  programs: CorpusProgram[];
  steering: Steering;
  acceptances: Acceptances;
  store: RunStore;
}

/** A run of numbered cases that has a clock and a checkpoint. Which of two duplicates it keeps does not depend on where it was resumed. */
export class Campaign {
  /** Of the cases that are settled. */
  readonly stats: FuzzStats;
  timeline: Sample[];
  readonly profile = emptyProfile();
  private readonly start: Checkpoint;
  private readonly parts: Parts;
  private readonly watchers: Watchers;
  private coveredWhenSaved = 0;
  private settled: number;
  private stopped = false;
  /** False from the first case that was cut short: a resumed run starts again there. */
  private resumable = true;
  private savedAt = 0;

  constructor(start: Checkpoint, parts: Parts, watchers: Watchers) {
    this.start = start;
    this.parts = parts;
    this.watchers = watchers;
    this.stats = structuredClone(start.stats);
    this.timeline = [...start.timeline];
    this.settled = start.settled;
    const gains = readGains(parts.store.folder);
    for (let position = 0; position < start.settled; position++)
      parts.steering.record(position, gains.get(position));
  }

  async run(): Promise<void> {
    const { stats, watchers, start } = this;
    const { runner, remote, matrix, steering, store, course } = this.parts;
    const [startTime, startCpu, ownCpu] = [performance.now(), process.cpuUsage(), threadCpuSeconds()];
    let stopAt = startTime + ((start.plan.seconds ?? Infinity) - start.stats.seconds) * 1000;
    // Whether a known bug explains a fault shows only once it is shrunk, so time alone never cuts that short.
    let hurryAt = Infinity;
    // A case without a fault is dropped soon after the time is up, as if it had not begun. A local build may be hanging in it.
    const mayDrop = !remote && !start.plan.common && matrix.every(({ compiler }) => compiler.release);
    const dropAt = mayDrop ? stopAt + (start.plan.seconds ?? 0) * overtime * 1000 : Infinity;
    const shrinking = new Set<number>();
    let [ticks, cpuCounted] = [0, 0];
    const tick = (): void => {
      const now = performance.now();
      const { user, system } = process.cpuUsage(startCpu);
      stats.seconds = start.stats.seconds + (now - startTime) / 1000;
      stats.cpuSeconds += (user + system) / 1e6 - cpuCounted;
      cpuCounted = (user + system) / 1e6;
      if (watchers.signal?.aborted) [stopAt, hurryAt] = [Math.min(stopAt, now), Math.min(hurryAt, now)];
      if (now >= stopAt && !this.stopped) remote?.finish();
      this.stopped = now >= stopAt;
      if (now >= hurryAt) runner.pool.stopShrinking();
      const drops = now >= dropAt && shrinking.size === 0 && stats.checks > 0;
      if (drops || now >= hurryAt + handInMs) void Promise.all([runner.pool.close(), remote?.close()]);
      if (++ticks % 10 === 0) watchers.onStats?.(stats, store.findings);
    };
    const clock = setInterval(tick, 100);
    try {
      tick();
      await run(runner, this.orders(), matrix, {
        shrinks: true,
        known: start.plan.known,
        signal: watchers.signal,
        elsewhere: remote,
        isLate: () => this.stopped || course?.isOver === true,
        onUnshrunk: ({ number, drafts, gain }) => {
          shrinking.add(number);
          steering.record(this.positionOf(number), gain);
          for (const [index, draft] of drafts.entries()) store.stash(draft, number, index);
        },
        isSeen: (draft) => store.hasCrash(draft) || course?.spares(draft) === true,
        onDone: async (order, outcome) => {
          const { number } = order;
          steering.record(this.positionOf(number), outcome?.gain);
          // A worker on the queue does not know what is accepted.
          await this.parts.acceptances.applyToAll(outcome);
          await course?.onDone(runner, order, outcome);
          shrinking.delete(number);
        },
        settle: (_, outcome) => this.settle(outcome),
      });
      tick();
      this.profile.cpuSeconds.messaging = threadCpuSeconds() - ownCpu;
      this.profile.peakMemoryMb = Math.round(process.resourceUsage().maxRSS / 1024);
      this.sample({ force: true });
      this.save({ force: true });
    } finally {
      clearInterval(clock);
      this.stopped = true;
    }
  }

  private positionOf(number: number): number {
    return Math.floor(number / (this.start.plan.shard?.count ?? 1));
  }

  /** This shard's cases, until the run is to stop. */
  private *orders(): Generator<Pending> {
    const { plan } = this.start;
    const { programs, acceptances, steering, course } = this.parts;
    const { index, count } = plan.shard ?? { index: 1, count: 1 };
    for (let position = this.settled; !this.stopped && !this.watchers.signal?.aborted; position++) {
      const number = position * count + index - 1;
      if (number >= (plan.programs ?? Infinity) || course?.isOver) return;
      const accepts = acceptances.entries.length > 0;
      const usual = (): Pending => steering.guided({ ...orderOf(plan, programs, number), accepts }, position);
      yield course ? course.orderAt(number, usual, steering) : usual();
    }
  }

  private settle(outcome?: Outcome): void {
    const { store } = this.parts;
    const isWhole = outcome !== undefined && !(this.watchers.signal?.aborted && outcome.drafts.length > 0);
    if (!isWhole) this.save({ force: true });
    this.resumable &&= isWhole;
    const { found = [], folders = [] } = outcome ? store.settle(outcome) : {};
    if (outcome) this.count(outcome, folders);
    if (outcome?.gain) appendGain(store.folder, this.settled, outcome.gain);
    // That may have shown while another fault was shrunk, and then no finding has the input.
    for (const each of this.parts.runner.pool.usage.unstable.splice(0))
      store.log.warn(each, 'two outputs for one input');
    this.settled++;
    this.sample({ force: found.length > 0 });
    this.save({ force: found.length > 0 });
    for (const finding of found) this.watchers.onFinding?.(finding);
  }

  private count(
    { stats, profile: { cpuSeconds, calls }, firstCheckAt, wrong }: Outcome,
    folders: string[],
  ): void {
    addCounts(this.stats, stats);
    for (const [index, folder] of folders.entries())
      addCounts(this.stats.wrong, { [folder]: wrong[index] ?? 0 });
    addCounts(this.profile, { cpuSeconds, calls });
    if (firstCheckAt)
      this.profile.firstCheckSeconds = Math.min(
        this.profile.firstCheckSeconds ?? Infinity,
        (firstCheckAt - performance.timeOrigin) / 1000,
      );
  }

  private sample({ force }: { force: boolean }): void {
    const { seconds, checks } = this.stats;
    const { usage } = this.parts.runner.pool;
    if (!force && seconds - (this.timeline.at(-1)?.seconds ?? 0) < Math.max(1, (2 * seconds) / mostSamples))
      return;
    this.timeline.push({
      seconds: Math.round(seconds * 10) / 10,
      checks,
      findings: this.parts.store.findings.length,
      ...(usage.countsBlocks && { blocks: usage.covered }),
    });
    if (this.timeline.length > mostSamples)
      this.timeline = this.timeline.filter((_, index) => index % 2 === 0);
  }

  private save({ force }: { force: boolean }): void {
    if (!this.resumable || (!force && performance.now() - this.savedAt < checkpointEveryMs)) return;
    this.savedAt = performance.now();
    const { usage } = this.parts.runner.pool;
    if (usage.covered > this.coveredWhenSaved) writeCoverage(this.parts.store.folder, usage);
    this.coveredWhenSaved = usage.covered;
    this.parts.store.checkpoint({
      ...this.start,
      settled: this.settled,
      stats: this.stats,
      timeline: this.timeline,
    });
  }
}
