/** The oracle of `diff`: it plays each action under every configuration, and objects where they part from each other or from the model. */

import type { Target } from '../../../generators/dialect/targets.ts';
import { contains, rangeOf } from '../../../generators/syntax/solc-ast.ts';
import type { Action } from '../../../oracles/contracts/accounts.ts';
import type { Occurrence } from '../../../oracles/contracts/changes/change.ts';
import { describeAspect, divergenceOf, type FunctionBits } from '../../../oracles/contracts/differences.ts';
import { explainFailure, type Trace } from '../../../oracles/contracts/failures.ts';
import type { Outline } from '../../../oracles/contracts/outline.ts';
import type { Shadow } from '../../../oracles/contracts/shadows.ts';
import type { Hex, Observation } from '../../../oracles/script.ts';
import { describeObservation } from '../../../oracles/wording/outcomes.ts';
import { emptyChecks } from '../../../reports/account.ts';
import { addCounts } from '../../../reports/counts.ts';
import { type ContractOracle, type SearchState, type StepResult, wordingFor } from '../search/oracle.ts';
import type { Recorder, Recording } from '../search/recorder.ts';
import type { Played, Sandbox, Snapshot } from '../search/sandbox.ts';
import type { Subject } from '../search/subject.ts';
import { alertsOn, type Difference } from './alerts.ts';
import { excuseFor, type Question } from './excuse.ts';
import type { Immutables, Referee } from './referee.ts';
import type { History, Variants } from './variants.ts';

export interface Competitor {
  name: string;
  target: Target;
  sandbox: Sandbox;
  referee: Referee;
}

export interface DiffState extends SearchState {
  /** One for each contender; absent once it has failed a call or differed without an excuse. */
  snapshots: (Snapshot | undefined)[];
  /** One for each contender. */
  immutables: Immutables[];
  /** The slots that hold values which may differ between builds. */
  volatile: Map<string, Shadow>;
  /** Such a value, other than a function, has reached something. */
  touched: boolean;
  history?: History;
  suspects: Occurrence[];
}

interface Parts {
  traced: Sandbox;
  recorder: Recorder;
  subject: Subject;
  outline: Outline;
  contenders: Competitor[];
  variants: Variants;
}

/** A call that one build finishes with this much gas, a twentieth of the limit, no other may run out of gas on. */
const cheapGas = 1_500_000n;
/** What each build is first given for a call that the trace could not finish. */
const probingGas = 100_000n;

function isCheap(played: Played | undefined): played is Played {
  return played !== undefined && !played.observation.starved && played.observation.gasUsed <= cheapGas;
}

export function functionBitsOf(volatile: Map<string, Shadow>): FunctionBits {
  const all: FunctionBits = new Map();
  for (const [key, { origin, bits }] of volatile) {
    const [address, slot] = key.split(' ') as [Hex, string];
    if (origin.isFunction) all.set(address, (all.get(address) ?? new Map()).set(BigInt(slot), bits));
  }
  return all;
}

export class Comparer implements ContractOracle<DiffState> {
  readonly opening: DiffState;
  /** By function: the calls that succeeded everywhere, and the gas that they took under each contender. */
  readonly gas = new Map<string, { calls: number; totals: bigint[] }>();
  /** Each call is one check for each contender but the first. */
  readonly checks = emptyChecks();
  /** The baseline's calls that the model judged, and the others by reason. */
  readonly modelled = { judged: 0, gaps: {} };
  private readonly variants: Variants;
  private readonly traced: Sandbox;
  private readonly recorder: Recorder;
  private readonly subject: Subject;
  private readonly outline: Outline;
  /** The contenders that have run out of all their gas on a call that was cheap for another. */
  private readonly spendthrifts = new Set<Competitor>();
  private readonly contenders: Competitor[];

  constructor({ traced, recorder, subject, outline, contenders, variants }: Parts) {
    this.variants = variants;
    this.traced = traced;
    this.recorder = recorder;
    this.subject = subject;
    this.outline = outline;
    this.contenders = contenders;
    this.opening = {
      snapshot: traced.opening,
      snapshots: contenders.map(({ sandbox }) => sandbox.opening),
      immutables: contenders.map(() => new Map()),
      volatile: new Map(),
      touched: false,
      suspects: [],
    };
  }

  async advance(state: DiffState, action: Action): Promise<StepResult<DiffState>> {
    const recording = this.recorder.begin(state.volatile);
    const { observation, after } = await this.traced.play(state.snapshot, action, this.recorder);
    const volatile = new Map(
      [...recording.flow.slots].filter(([key, { origin }]) => !origin.wrap && key.startsWith('0x')),
    );
    const played = await this.playAll(state, action, observation);
    const [first, ...others] = this.contenders.map(({ name, target }, index) => {
      const each = played[index];
      return each && { name, target, observation: each.observation };
    });
    const wraps = recording.operations.filter(
      ({ truth, result, site }) => truth !== result && !['cast', '<<'].includes(site.operator),
    );
    const trace = { wraps, halts: recording.halts, ranSource: recording.ranSource };
    const history = { action, earlier: state.history };
    const suspects = [...new Set([...this.suspectsIn(recording, trace), ...state.suspects])];
    const touched =
      state.touched ||
      recording.readsCode ||
      recording.flow.touchedByVolatile() ||
      [...volatile.values()].some(({ origin }) => !origin.isFunction);
    const circumstances = {
      history,
      suspects,
      touched,
      all: this.outline.changed,
      functionBits: functionBitsOf(volatile),
      wordingOf: () => wordingFor(this.subject, action, recording),
    };
    const opinions = this.contenders.map(({ referee }, index) => {
      const [before, seen] = [state.snapshots[index], played[index]?.observation];
      return (
        before &&
        seen &&
        referee.on(before, state.immutables[index] as Immutables, action, seen, circumstances.wordingOf)
      );
    });
    const [opinion = { gap: 'it met a limit of the EVM' }] = opinions;
    addCounts(this.modelled, 'gap' in opinion ? { gaps: { [opinion.gap]: 1 } } : { judged: 1 });
    const rulings = opinions.map((each) => (each && 'immutables' in each ? each : undefined));
    const differences: (Difference | undefined)[] = [];
    for (const side of others)
      differences.push(
        first && side && (await this.judge({ ...circumstances, sides: [first, side] }, trace)),
      );
    for (const [index, side] of others.entries()) {
      const { verdict } = differences[index] ?? {};
      const isOut = !state.snapshots[0] || !state.snapshots[index + 1];
      if (!first || !side) addCounts(this.checks.notJudged, { [isOut ? 'derailed' : 'out-of-gas']: 1 });
      else if (verdict === 'difference' || rulings[0]?.mismatch || rulings[index + 1]?.mismatch)
        this.checks.wrong++;
      else if (verdict === undefined) this.checks.right++;
      else addCounts(this.checks.excused, { [verdict]: 1 });
    }
    if (played.every((each) => each?.after) && !differences.some(Boolean))
      this.countGas(state.snapshot.deployed ? action.name : 'deployment', played as Played[]);
    // An excused contender stays, so that a later difference must be accounted for in its turn.
    const snapshots = played.map((each, index) =>
      differences[index - 1]?.verdict === 'difference' ? undefined : each?.after,
    );
    const goesOn =
      after &&
      !observation.starved &&
      snapshots[0] &&
      (snapshots.slice(1).some(Boolean) || !state.snapshot.deployed);
    const immutables = state.immutables.map((known, index) => rulings[index]?.immutables ?? known);
    return {
      observation,
      recording,
      next: goesOn
        ? { snapshot: after, snapshots, immutables, volatile, touched, history, suspects }
        : undefined,
      alerts: alertsOn(
        this.subject,
        action,
        this.contenders.map(({ name }, index) => ({
          name,
          difference: differences[index - 1],
          ruling: rulings[index],
          outcome: () =>
            played[index] && describeObservation(played[index].observation, circumstances.wordingOf()),
        })),
      ),
    };
  }

  /** A contender is missing where it ran out of gas on a call that was cheap for none. */
  private async playAll(
    { snapshots }: DiffState,
    action: Action,
    traced: Observation,
  ): Promise<(Played | undefined)[]> {
    const playEach = async (
      gasFor: (contender: Competitor) => bigint | undefined,
    ): Promise<(Played | undefined)[]> => {
      const all: (Played | undefined)[] = [];
      for (const [index, contender] of this.contenders.entries()) {
        const [snapshot, gas] = [snapshots[index], gasFor(contender)];
        all.push(snapshot && (await contender.sandbox.play(snapshot, action, undefined, gas ? { gas } : {})));
      }
      return all;
    };
    const probes = traced.starved ? await playEach(() => probingGas) : [{ observation: traced }];
    const cheap = probes.find((each) => each && !each.observation.starved)?.observation;
    if (!cheap) return [];
    // Seconds go by until an endless loop has used all of its gas, so that is waited for only once.
    const enough = probingGas + 4n * cheap.gasUsed;
    const played = await playEach((each) =>
      this.spendthrifts.has(each) && enough < cheapGas ? enough : undefined,
    );
    if (!played.some(isCheap)) return played.map((each) => (each?.observation.starved ? undefined : each));
    const index = played.findIndex(
      (each) => each?.observation.starved && each.observation.gasUsed > cheapGas,
    );
    if (index >= 0) this.spendthrifts.add(this.contenders[index] as Competitor);
    return played;
  }

  private suspectsIn({ changed, messages }: Recording, { wraps }: Trace): Occurrence[] {
    return [...changed]
      .flatMap((index) => this.outline.changed[index] ?? [])
      .filter(
        ({ change, range }) =>
          !change.needsWrap || (messages > 1 && wraps.some(({ site }) => contains(range, rangeOf(site.src)))),
      );
  }

  private async judge(question: Question, trace: Trace): Promise<Difference | undefined> {
    const { sides, functionBits, wordingOf } = question;
    const divergence = divergenceOf(sides[0].observation, sides[1].observation, functionBits, wordingOf);
    if (!divergence) return undefined;
    const failure = divergence.aspect === 'outcome' && explainFailure(sides, trace);
    if (failure) return { ...divergence, ...failure, verdict: 'documented' };
    const answer = await excuseFor(this.variants, question);
    // Storing such a value is worth no note until a call shows it.
    if (answer.verdict === 'tolerated' && divergence.aspect === 'state') return undefined;
    return { ...divergence, explanation: describeAspect(divergence), ...answer };
  }

  private countGas(name: string, played: Played[]): void {
    const { calls, totals } = this.gas.get(name) ?? { calls: 0, totals: [] };
    this.gas.set(name, {
      calls: calls + 1,
      totals: played.map(({ observation }, index) => observation.gasUsed + (totals[index] ?? 0n)),
    });
  }
}
