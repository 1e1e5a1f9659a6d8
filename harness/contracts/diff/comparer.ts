/** The oracle of `diff`: it plays each action under every configuration, and objects where they part. */
import type { Target } from '../../../generators/dialect/targets.ts';
import type { Action } from '../../../oracles/contracts/accounts.ts';
import {
  type Circumstances,
  compareSides,
  type Difference,
  type Side,
} from '../../../oracles/contracts/differences.ts';
import type { Outline } from '../../../oracles/contracts/outline.ts';
import type { Shadow } from '../../../oracles/contracts/shadows.ts';
import type { Alert } from '../../../reports/contracts.ts';
import type { ContractOracle, SearchState, StepResult } from '../search/oracle.ts';
import type { Recorder, Recording } from '../search/recorder.ts';
import type { Played, Sandbox, Snapshot } from '../search/sandbox.ts';
import { placeOfFunction, type Subject } from '../search/subject.ts';

export interface Competitor {
  name: string;
  target: Target;
  sandbox: Sandbox;
}

export interface DiffState extends SearchState {
  /** One for each contender; absent once it has gone another way than the first. */
  snapshots: (Snapshot | undefined)[];
  volatile: Map<string, Shadow>;
}

export class Comparer implements ContractOracle<DiffState> {
  readonly opening: DiffState;
  /** By function: the calls that succeeded everywhere, and the gas that they took under each contender. */
  readonly gas = new Map<string, { calls: number; totals: bigint[] }>();
  comparisons = 0;
  private readonly traced: Sandbox;
  private readonly recorder: Recorder;
  private readonly subject: Subject;
  private readonly outline: Outline;
  private readonly contenders: Competitor[];

  constructor(
    traced: Sandbox,
    recorder: Recorder,
    subject: Subject,
    outline: Outline,
    contenders: Competitor[],
  ) {
    this.traced = traced;
    this.recorder = recorder;
    this.subject = subject;
    this.outline = outline;
    this.contenders = contenders;
    this.opening = {
      snapshot: traced.opening,
      snapshots: contenders.map(({ sandbox }) => sandbox.opening),
      volatile: new Map(),
    };
  }

  async advance(state: DiffState, action: Action): Promise<StepResult<DiffState>> {
    const recording = this.recorder.begin(state.volatile);
    const { observation, after } = await this.traced.play(state.snapshot, action, this.recorder);
    if (observation.starved) return { observation, recording, alerts: [] };
    const volatile = new Map(
      [...recording.flow.slots].filter(([key, { origin }]) => !origin.wrap && key.startsWith('0x')),
    );
    const played: (Played | undefined)[] = [];
    for (const [index, { sandbox }] of this.contenders.entries()) {
      const snapshot = state.snapshots[index];
      const each = snapshot && (await sandbox.play(snapshot, action));
      played.push(each?.observation.starved ? undefined : each);
    }
    const sides = played.map(
      (each, index) =>
        each && { target: (this.contenders[index] as Competitor).target, observation: each.observation },
    );
    const circumstances = this.circumstancesOf(recording, volatile);
    const [first, ...others] = sides;
    const differences = others.map(
      (side) => first && side && compareSides([first, side] as [Side, Side], circumstances),
    );
    this.comparisons += first ? others.filter(Boolean).length : 0;
    if (played.every((each) => each?.after) && !differences.some(Boolean))
      this.countGas(state.snapshot.deployed ? action.name : 'deployment', played as Played[]);
    const snapshots = played.map((each, index) => (differences[index - 1] ? undefined : each?.after));
    const goesOn = after && snapshots[0] && (snapshots.slice(1).some(Boolean) || !state.snapshot.deployed);
    return {
      observation,
      recording,
      next: goesOn ? { snapshot: after, snapshots, volatile } : undefined,
      alerts: this.alertsOn(action, differences),
    };
  }

  private circumstancesOf(
    { flow, operations, changed, readsCode, messages }: Recording,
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
  private alertsOn(action: Action, differences: (Difference | undefined)[]): Alert[] {
    const [baseline, ...others] = this.contenders.map(({ name }) => name) as [string, ...string[]];
    const alerts = new Map<string, Alert>();
    for (const [index, difference] of differences.entries()) {
      if (!difference) continue;
      const { verdict, explanation, outcomes } = difference;
      const { file, line, column } = difference.place ?? placeOfFunction(this.subject, action.name);
      const key = `${verdict} ${explanation} ${file} ${line}`;
      const earlier = alerts.get(key)?.outcomes ?? { [baseline]: outcomes[0] };
      const message = `in ${action.name}, ${explanation}`;
      alerts.set(key, {
        key,
        kind: verdict,
        file,
        line,
        column,
        message,
        outcomes: { ...earlier, [others[index] as string]: outcomes[1] },
      });
    }
    return [...alerts.values()];
  }
}
