/**
 * Feeds what steered draws have gained back into later ones. Cases form generations by their position, and each is
 * guided by all generations but the one just before its own. So a worker seldom waits, and no case depends on timing.
 */
import { seededDice } from '../../../generators/arbitraries/dice.ts';
import { idOf } from '../../../reports/finding.ts';
import { type Gain, type Guide, packed, resized, unpacked } from '../../kinds/common/guide.ts';
import { seedOfCase } from '../../kinds/common/kind.ts';
import type { Plan } from '../../store/checkpoint.ts';
import type { Learned } from '../../store/corpus.ts';
import type { CorpusProgram } from './orders.ts';

const programsPerGuide = 30;

/** How many cases guide the one at a position. Generations grow with the run, so that more workers can share one. */
export function casesBehind(position: number): number {
  const size = Math.min(512, Math.max(8, 2 ** Math.floor(Math.log2(position / 16))));
  return Math.max(0, (Math.floor(position / size) - 1) * size);
}

interface Generation extends Omit<Guide, 'programs'> {
  kept: CorpusProgram[];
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
  private readonly kept: CorpusProgram[] = [];
  private readonly maps: Map<string, Uint8Array>;
  private readonly crashes = new Set<string>();
  private readonly slots = new Map<number, Slot>();
  private build?: string;
  private absorbed = 0;
  private latest: { behind: number; generation: Promise<Generation> };

  constructor(plan: Plan, programs: CorpusProgram[], frontier: Learned['frontier']) {
    this.plan = plan;
    this.given = programs.filter(({ path }) => /\.sol$/i.test(path));
    this.maps = new Map(Object.entries(frontier).map(([build, map]) => [build, unpacked(map)]));
    this.latest = { behind: 0, generation: this.advanced(0) };
  }

  /** Every position needs this once, with or without a gain. A second time changes nothing. */
  record(position: number, gain?: Gain): void {
    if (position >= this.absorbed) this.slotAt(position).fill(gain);
  }

  /** Must be asked in the order of the positions. Waits for the cases that guide this one. */
  async guideFor(position: number, number: number): Promise<Guide> {
    const { seed, steering } = this.plan;
    const behind = casesBehind(position);
    if (behind > this.latest.behind)
      this.latest = { behind, generation: this.latest.generation.then(() => this.advanced(behind)) };
    const { kept, frontier, crashes } = await this.latest.generation;
    const dice = seededDice(seedOfCase(seed + 1, -1 - number));
    const programs = dice.list(programsPerGuide, programsPerGuide, () =>
      kept.length > 0 && dice.chance(Math.min(0.3, kept.length / 100))
        ? dice.pick(kept)
        : this.given.length > 0 && dice.chance(0.75)
          ? dice.pick(this.given)
          : null,
    );
    return { programs, crashes, ...(steering && { frontier }) };
  }

  /** What the first `cases` have added for the next run. */
  async learned(cases: number): Promise<Learned> {
    await this.latest.generation;
    const { kept, frontier = {} } = await this.advanced(cases);
    return { programs: kept, frontier: this.build ? { [this.build]: frontier[this.build] as string } : {} };
  }

  private slotAt(position: number): Slot {
    const slot = this.slots.get(position) ?? emptySlot();
    this.slots.set(position, slot);
    return slot;
  }

  private async advanced(behind: number): Promise<Generation> {
    while (this.absorbed < behind) {
      const gain = await this.slotAt(this.absorbed).gain;
      this.slots.delete(this.absorbed++);
      if (gain) this.absorb(gain);
    }
    const frontier = Object.fromEntries([...this.maps].map(([build, map]) => [build, packed(map)]));
    return { kept: [...this.kept], crashes: [...this.crashes], frontier };
  }

  /** Of the mutants of one generation that reach the same new blocks, the first is kept. */
  private absorb({ build, kept, crashes }: Gain): void {
    for (const cause of crashes) this.crashes.add(cause);
    if (!build) return;
    this.build = build;
    const all = kept.flatMap(({ blocks }) => blocks);
    const old = this.maps.get(build) ?? new Uint8Array();
    const map = resized(
      old,
      all.reduce((length, block) => Math.max(length, block + 1), old.length),
    );
    this.maps.set(build, map);
    for (const { text, blocks: own } of kept) {
      if (own.some((block) => !map[block])) this.kept.push({ path: `mutants/${idOf(text)}.sol`, text });
      for (const block of own) map[block] = 1;
    }
  }
}
