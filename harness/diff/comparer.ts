/** The referee of `diff`: it plays each action under every configuration, and objects where they part. */
import type { Target } from '../../generators/dialect/targets.ts';
import type { Action } from '../../oracles/contracts/accounts.ts';
import {
  type Circumstances,
  compareSides,
  type Difference,
  type Side,
} from '../../oracles/contracts/differences.ts';
import type { Outline } from '../../oracles/contracts/outline.ts';
import type { Shadow } from '../../oracles/contracts/shadows.ts';
import type { Objection } from '../../reports/contracts.ts';
import type { Recorder, Trace } from '../contracts/recorder.ts';
import type { Referee, Ruling, Situation } from '../contracts/referee.ts';
import type { Moment, Played, Stage } from '../contracts/stage.ts';
import { placeOfFunction, type Subject } from '../contracts/subject.ts';

export interface Contender {
  name: string;
  target: Target;
  stage: Stage;
}

export interface Parallel extends Situation {
  /** One for each contender; absent once it has gone another way than the first. */
  moments: (Moment | undefined)[];
  volatile: Map<string, Shadow>;
}

export class Comparer implements Referee<Parallel> {
  readonly opening: Parallel;
  /** By function: the calls that succeeded everywhere, and the gas that they took under each contender. */
  readonly gas = new Map<string, { calls: number; totals: bigint[] }>();
  comparisons = 0;
  private readonly traced: Stage;
  private readonly recorder: Recorder;
  private readonly subject: Subject;
  private readonly outline: Outline;
  private readonly contenders: Contender[];

  constructor(
    traced: Stage,
    recorder: Recorder,
    subject: Subject,
    outline: Outline,
    contenders: Contender[],
  ) {
    this.traced = traced;
    this.recorder = recorder;
    this.subject = subject;
    this.outline = outline;
    this.contenders = contenders;
    this.opening = {
      moment: traced.opening,
      moments: contenders.map(({ stage }) => stage.opening),
      volatile: new Map(),
    };
  }

  async advance(parallel: Parallel, action: Action): Promise<Ruling<Parallel>> {
    const trace = this.recorder.begin(parallel.volatile);
    const { observation, after } = await this.traced.play(parallel.moment, action, this.recorder);
    if (observation.starved) return { observation, trace, objections: [] };
    const volatile = new Map(
      [...trace.flow.slots].filter(([key, { origin }]) => !origin.wrap && key.startsWith('0x')),
    );
    const played: (Played | undefined)[] = [];
    for (const [index, { stage }] of this.contenders.entries()) {
      const moment = parallel.moments[index];
      const each = moment && (await stage.play(moment, action));
      played.push(each?.observation.starved ? undefined : each);
    }
    const sides = played.map(
      (each, index) =>
        each && { target: (this.contenders[index] as Contender).target, observation: each.observation },
    );
    const circumstances = this.circumstancesOf(trace, volatile);
    const [first, ...others] = sides;
    const differences = others.map(
      (side) => first && side && compareSides([first, side] as [Side, Side], circumstances),
    );
    this.comparisons += first ? others.filter(Boolean).length : 0;
    if (played.every((each) => each?.after) && !differences.some(Boolean))
      this.countGas(parallel.moment.deployed ? action.name : 'deployment', played as Played[]);
    const moments = played.map((each, index) => (differences[index - 1] ? undefined : each?.after));
    const goesOn = after && moments[0] && (moments.slice(1).some(Boolean) || !parallel.moment.deployed);
    return {
      observation,
      trace,
      next: goesOn ? { moment: after, moments, volatile } : undefined,
      objections: this.objectionsTo(action, differences),
    };
  }

  private circumstancesOf(
    { flow, operations, changed, readsCode, messages }: Trace,
    volatile: Map<string, Shadow>,
  ): Circumstances {
    return {
      wraps: operations.filter(({ truth, result, site }) => truth !== result && site.operator !== 'cast'),
      callsOut: messages > 1,
      changed: [...changed].flatMap((index) => this.outline.changed[index] ?? []),
      volatile: readsCode || flow.touchedByVolatile(),
      volatileSlots: this.subject.definition.storesFunctions ? 'all' : [...volatile.keys()],
    };
  }

  private countGas(name: string, played: Played[]): void {
    const { calls, totals } = this.gas.get(name) ?? { calls: 0, totals: [] };
    this.gas.set(name, {
      calls: calls + 1,
      totals: played.map(({ observation }, index) => observation.gasUsed + (totals[index] ?? 0n)),
    });
  }

  /** One for each explanation, which names the contenders that it holds for. */
  private objectionsTo(action: Action, differences: (Difference | undefined)[]): Objection[] {
    const [baseline, ...others] = this.contenders.map(({ name }) => name) as [string, ...string[]];
    const objections = new Map<string, Objection>();
    for (const [index, difference] of differences.entries()) {
      if (!difference) continue;
      const { verdict, explanation, outcomes } = difference;
      const { file, line, column } = difference.place ?? placeOfFunction(this.subject, action.name);
      const key = `${verdict} ${explanation} ${file} ${line}`;
      const earlier = objections.get(key)?.outcomes ?? { [baseline]: outcomes[0] };
      const message = `in ${action.name}, ${explanation}`;
      objections.set(key, {
        key,
        kind: verdict,
        file,
        line,
        column,
        message,
        outcomes: { ...earlier, [others[index] as string]: outcomes[1] },
      });
    }
    return [...objections.values()];
  }
}
