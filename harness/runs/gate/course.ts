/**
 * The drawn cases of a gate. The suite comes first, then fresh cases, and then cases like those whose code changed.
 * Which those are depends on the compilers and the seed, and never on timing.
 */

import { type Dice, seededDice } from '../../../generators/arbitraries/dice.ts';
import { atLeast, optimises } from '../../../generators/dialect/targets.ts';
import type { Draft } from '../../../reports/finding.ts';
import { seedOfCase } from '../../kinds/common/kind.ts';
import { type Strand, strands, type Turn } from '../../kinds/common/shares.ts';
import type { Plan } from '../../store/checkpoint.ts';
import type { Course, Pending } from '../campaign/campaign.ts';
import type { Steering } from '../campaign/steering.ts';
import type { CaseRunner } from '../cases/case-runner.ts';
import type { CaseOrder, Outcome } from '../cases/outcome.ts';
import type { Sides } from './sides.ts';
import { newIn, standingOf } from './standing.ts';
import { drawAt, isMeeting, type Stop, suiteSeed, suiteUnder } from './suite.ts';

const [freshCases, aimedCases] = [120, 500];
/** The default gate ends after so many cases with a regression. Only the first are shrunk. */
const [mostRegressions, mostShrunk] = [10, 3];

/** How often each strand is drawn, which makes up for what its cases cost. */
const weights: Partial<Record<Strand, number>> = {
  yul: 12,
  short: 4,
  walk: 3,
  screen: 3,
  generated: 2,
  strays: 1,
};

/** Yul is the same under both code generators, so it is of use only to their optimisers. */
function canShow({ strand, pipeline }: Omit<Stop, 'position'>): boolean {
  return strands[strand] === 'yul' ? optimises(pipeline) : strand !== 'screen';
}

function pickOf<T extends { strand: Strand }>(dice: Dice, choices: T[]): T {
  const present = [...new Set(choices.map(({ strand }) => strand))];
  const strand = dice.pick(present.flatMap((each) => Array<Strand>(weights[each] ?? 1).fill(each)));
  return dice.pick(choices.filter((each) => each.strand === strand));
}

export interface CourseOptions {
  failFast?: boolean;
  /** Whether the user has accepted findings, which only shrunk faults can be held against. */
  accepts: boolean;
  /** Growth is measured on generated programs whether or not their code changed. */
  measures: boolean;
  caches: boolean;
}

export class GateCourse implements Course {
  isOver = false;
  /** It ended on a regression, before its last case. */
  wasCut = false;
  private readonly sides: Sides;
  private readonly plan: Plan;
  private readonly options: CourseOptions;
  /** Empty where the user asks for a number of programs, or for one mode. */
  private readonly suite: Stop[];
  private readonly changed: { order: CaseOrder; steps: number[] }[] = [];
  private readonly allCompared: Promise<void>;
  private onAllCompared = (): void => {};
  private compared = 0;
  private regressions = 0;

  constructor(sides: Sides, plan: Plan, hasSuite: boolean, options: CourseOptions) {
    [this.sides, this.plan, this.options] = [sides, plan, options];
    this.suite = hasSuite ? suiteUnder(sides.pipelines) : [];
    this.allCompared = new Promise((resolve) => {
      this.onAllCompared = resolve;
    });
  }

  private get isDefault(): boolean {
    return this.suite.length > 0 && this.plan.seconds === undefined;
  }

  orderAt(number: number, usual: () => Pending, steering: Steering): Pending {
    const { seed } = this.plan;
    const stop = this.suite[number];
    if (stop) {
      const order = this.orderFor(number, drawAt(stop, suiteSeed));
      return isMeeting(stop) ? steering.withSuspects(order, number) : order;
    }
    const aimed = number - this.suite.length - freshCases;
    if (this.suite.length === 0 || (aimed >= aimedCases && !this.isDefault && number % 4 === 0))
      return Promise.resolve(usual()).then((order) => this.orderFor(number, order, number % 2 === 1));
    const dice = seededDice(seedOfCase(seed, -1 - number));
    const fresh = (): CaseOrder => {
      const all = (Object.keys(weights) as Strand[]).flatMap((strand) =>
        this.sides.pipelines.map((pipeline) => ({ strand, pipeline })),
      );
      const chosen = pickOf(dice, all.filter(canShow));
      // A worker needs seconds to lay out the table for another seed.
      const own = strands[chosen.strand] === 'table' ? suiteSeed : seed;
      const position = dice.int(10_000, 1_000_000);
      return this.orderFor(number, drawAt({ ...chosen, position }, own), dice.chance(0.5));
    };
    if (aimed < 0) return fresh();
    this.isOver ||= this.isDefault && aimed >= aimedCases;
    return this.allCompared.then(() => {
      if (this.changed.length === 0 || this.regressions > 0) this.isOver ||= this.isDefault;
      if (this.changed.length === 0) return fresh();
      const choices = this.changed.map((each) => ({ ...each, ...(each.order.turn as Turn) }));
      const { order, steps, position } = pickOf(dice, choices);
      const drawnAs = dice.int(1_000_000, 2 ** 30);
      const turn = order.turn?.strand === 'short' ? { ...order.turn, position: drawnAs } : order.turn;
      return { ...order, number, turn, drawnAs, like: { position, steps } };
    });
  }

  private orderFor(number: number, draw: ReturnType<typeof drawAt>, mayBeAhead = false): CaseOrder {
    const { mode, bytecode, known } = this.plan;
    const { accepts, caches, measures } = this.options;
    const { baseline, candidate } = this.sides;
    const isAhead =
      mayBeAhead && ['generated', 'yul'].includes(draw.kind) && !atLeast(baseline.version, candidate.version);
    const runsUnchanged = measures && draw.kind === 'generated';
    const comparison = { baseline: baseline.name, caches, runsUnchanged, isAhead };
    return { ...draw, number, mode, bytecode, known, common: true, accepts, comparison };
  }

  spares(draft: Draft): boolean {
    return newIn(this.sides, draft).length === 0 || (this.regressions >= mostShrunk && !this.options.accepts);
  }

  async onDone(runner: CaseRunner, order: CaseOrder, outcome?: Outcome): Promise<void> {
    for (const draft of outcome?.drafts ?? []) {
      const json = draft.files['case.json'] as string;
      if (draft.accepted || (await standingOf(runner, this.sides, draft, json)) !== 'findings') continue;
      const most = this.options.failFast ? 1 : this.isDefault ? mostRegressions : Infinity;
      if (++this.regressions >= most) [this.isOver, this.wasCut] = [true, true];
      break;
    }
    if (order.number >= this.suite.length + freshCases) return;
    if (Object.values(outcome?.stats.changes ?? {}).some(({ changed }) => changed > 0))
      this.changed.push({ order, steps: outcome?.steps ?? [] });
    if (++this.compared < this.suite.length + freshCases) return;
    this.changed.sort((a, b) => a.order.number - b.order.number);
    this.onAllCompared();
  }
}
