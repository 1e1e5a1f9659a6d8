/**
 * Feeds what steered draws have gained back into later ones. Cases form generations by their position, and each is
 * guided by all generations but the one just before its own. So a worker seldom waits, and no case depends on timing.
 */

import { seededDice } from '../../../generators/arbitraries/dice.ts';
import { usesIr } from '../../../generators/dialect/targets.ts';
import type { Cell } from '../../../generators/table/cells.ts';
import { Collisions } from '../../../oracles/helpers.ts';
import type { Gain, Guide } from '../../kinds/common/guide.ts';
import { seedOfCase } from '../../kinds/common/kind.ts';
import { kindNamed } from '../../kinds/registry.ts';
import type { Plan } from '../../store/checkpoint.ts';
import { advanced, type Frontier, frontierAt, type PackedFrontier } from '../../store/frontier.ts';
import type { CaseOrder } from '../cases/outcome.ts';
import type { CorpusProgram } from './orders.ts';

const [programsPerGuide, suspectsPerCase] = [30, 8];

/** How many cases guide the one at a position. Generations grow with the run, so that more workers can share one. */
export function casesBehind(position: number): number {
  const size = Math.min(512, Math.max(8, 2 ** Math.floor(Math.log2(position / 16))));
  return Math.max(0, (Math.floor(position / size) - 1) * size);
}

interface Slot {
  gain: Promise<Gain | undefined>;
  fill(gain?: Gain): void;
}

function emptySlot(): Slot {
  let fill: Slot['fill'] = () => {};
  const gain = new Promise<Gain | undefined>((resolve) => {
    fill = resolve;
  });
  return { gain, fill };
}

export class Steering {
  private readonly plan: Plan;
  private readonly given: CorpusProgram[];
  private readonly slots = new Map<number, Slot>();
  private readonly collisions = new Collisions<Cell>();
  private absorbed = 0;
  private latest: { behind: number; frontier: Promise<Frontier> };

  constructor(plan: Plan, programs: CorpusProgram[], frontier: PackedFrontier) {
    this.plan = plan;
    this.given = programs.filter(({ path }) => /\.sol$/i.test(path));
    this.latest = { behind: 0, frontier: Promise.resolve(frontierAt(frontier)) };
  }

  /** Every position needs this once, with or without a gain. A second time changes nothing. */
  record(position: number, gain?: Gain): void {
    if (position >= this.absorbed) this.slotAt(position).fill(gain);
  }

  /** Must be asked in the order of the positions. An order that needs guidance waits for the cases that give it. */
  guided(order: CaseOrder, position: number): CaseOrder | Promise<CaseOrder> {
    const { kind, number, program, turn } = order;
    if (kindNamed(kind).isSteered && !program)
      return this.guideFor(position, number).then((guide) => ({ ...order, guide }));
    if (turn?.strand !== 'screen') this.record(position);
    // Only half of them wait, so that the table keeps many workers busy.
    if (turn?.strand === 'walk' && turn.position % 2 === 1 && this.plan.pipeline.some(usesIr))
      return this.withSuspects(order, casesBehind(position));
    return order;
  }

  /** Waits for so many cases, and adds the cells to which they gave two helpers of one name. */
  async withSuspects(order: CaseOrder, behind: number): Promise<CaseOrder> {
    await this.frontierAfter(behind);
    return { ...order, suspects: this.collisions.before(behind).slice(-suspectsPerCase).flat() };
  }

  private frontierAfter(behind: number): Promise<Frontier> {
    if (behind > this.latest.behind)
      this.latest = {
        behind,
        frontier: this.latest.frontier.then(async (old) => advanced(old, await this.gainsBefore(behind))),
      };
    return this.latest.frontier;
  }

  async guideFor(position: number, number: number): Promise<Guide> {
    const { seed, steering } = this.plan;
    const { kept, blocks, crashes } = await this.frontierAfter(casesBehind(position));
    const dice = seededDice(seedOfCase(seed + 1, -1 - number));
    const programs = dice.list(programsPerGuide, programsPerGuide, () =>
      kept.length > 0 && dice.chance(Math.min(0.3, kept.length / 100))
        ? dice.pick(kept)
        : this.given.length > 0 && dice.chance(0.75)
          ? dice.pick(this.given)
          : null,
    );
    return { programs, crashes: [...crashes], ...(steering && { frontier: blocks }) };
  }

  private slotAt(position: number): Slot {
    const slot = this.slots.get(position) ?? emptySlot();
    this.slots.set(position, slot);
    return slot;
  }

  private async gainsBefore(position: number): Promise<Gain[]> {
    const gains: Gain[] = [];
    while (this.absorbed < position) {
      const gain = await this.slotAt(this.absorbed).gain;
      for (const { cell, bodies } of gain?.helpers ?? []) this.collisions.add(this.absorbed, cell, bodies);
      this.slots.delete(this.absorbed++);
      if (gain) gains.push(gain);
    }
    return gains;
  }
}
