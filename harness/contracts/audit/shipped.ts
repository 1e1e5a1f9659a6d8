/** Plays each call again on the build that is shipped. What the watched build shows holds only while the two agree. */

import type { Action } from '../../../oracles/contracts/accounts.ts';
import { describeAspect, divergenceOf } from '../../../oracles/contracts/differences.ts';
import type { Observation } from '../../../oracles/script.ts';
import type { Wording } from '../../../oracles/wording/glossary.ts';
import { emptyChecks } from '../../../reports/account.ts';
import { type Alert, isFinding } from '../../../reports/contracts.ts';
import { addCounts } from '../../../reports/counts.ts';
import { alertsOn } from '../diff/alerts.ts';
import { functionBitsOf } from '../diff/comparer.ts';
import { excuseFor } from '../diff/excuse.ts';
import type { Immutables, Referee } from '../diff/referee.ts';
import type { History, Variants } from '../diff/variants.ts';
import type { Build, TracedBuild } from '../search/build.ts';
import { asNote } from '../search/messages.ts';
import { type ContractOracle, type StepResult, wordingFor } from '../search/oracle.ts';
import type { Recorder } from '../search/recorder.ts';
import type { Sandbox, Snapshot } from '../search/sandbox.ts';
import { placeOfFunction, type Subject } from '../search/subject.ts';
import type { Auditor, AuditState } from './auditor.ts';

export interface PairedState extends AuditState {
  /** The shipped build's. Absent once the builds have parted, or if they are one. */
  twin?: Snapshot;
  history?: History;
  /** They parted for no known reason, which is a finding itself. */
  refuted?: boolean;
  immutables?: Immutables;
}

interface Parts {
  auditor: Auditor;
  recorder: Recorder;
  subject: Subject;
  variants: Variants;
  /** Where a known bug may be in the shipped build. The watched one has the same compiler, and so the same bug. */
  referee?: Referee;
  watched: { build: TracedBuild; sandbox: Sandbox };
  shipped: { build: Build; sandbox: Sandbox };
}

export class Paired implements ContractOracle<PairedState> {
  readonly opening: PairedState;
  /** Each call is one check. */
  readonly checks = emptyChecks();
  private readonly parts: Parts;

  constructor(parts: Parts) {
    const { auditor, watched, shipped } = parts;
    const isOne = watched.build.configuration === shipped.build.configuration;
    this.parts = parts;
    this.opening = { ...auditor.opening, twin: isOne ? undefined : shipped.sandbox.opening };
  }

  async advance(state: PairedState, action: Action): Promise<StepResult<PairedState>> {
    const { auditor, watched, shipped, referee, subject } = this.parts;
    const result = await auditor.advance(state, action);
    const { observation, next } = result;
    // A function that was cut from the watched build always fails there.
    const isJudged = !observation.starved && (next || !watched.build.cut);
    const real = state.twin && isJudged ? await shipped.sandbox.play(state.twin, action) : undefined;
    const history = { action, earlier: state.history };
    const parting = real && (await this.partingOf(state, history, result, real.observation));
    const refuted = state.refuted || (parting && isFinding(parting));
    const alerts = result.alerts.map((alert) =>
      refuted && isFinding(alert)
        ? asNote(alert, "with the project's own settings the same calls end otherwise")
        : alert,
    );
    const [before, seen] = real
      ? [state.twin, real.observation]
      : [this.opening.twin ? undefined : state.snapshot, observation];
    const wordingOf = (): Wording => wordingFor(subject, action, result.recording);
    const opinion =
      before && isJudged
        ? referee?.on(before, state.immutables ?? new Map(), action, seen, wordingOf)
        : undefined;
    const ruling = opinion && 'immutables' in opinion ? opinion : undefined;
    const standing = { name: shipped.build.configuration, ruling, outcome: () => undefined };
    alerts.push(...(parting ? [parting] : alertsOn(subject, action, [standing])));
    if (!isJudged) addCounts(this.checks.notJudged, { [observation.starved ? 'out-of-gas' : 'derailed']: 1 });
    else if (alerts.some(isFinding)) this.checks.wrong++;
    else if (alerts.length > 0) addCounts(this.checks.excused, { [parting ? 'tolerated' : 'harmless']: 1 });
    else this.checks.right++;
    return {
      ...result,
      next: next && {
        ...next,
        twin: parting ? undefined : real?.after,
        history,
        refuted,
        immutables: ruling?.immutables ?? state.immutables,
      },
      alerts,
    };
  }

  private async partingOf(
    { snapshot }: PairedState,
    history: History,
    { observation, recording }: StepResult<AuditState>,
    real: Observation,
  ): Promise<Alert | undefined> {
    const { subject, recorder, variants, watched, shipped } = this.parts;
    const { action } = history;
    const wordingOf = (): Wording => wordingFor(subject, action, recording);
    if (!divergenceOf(observation, real, new Map(), wordingOf)) return undefined;
    // The call is watched once more, this time for the values that no two builds share.
    const again = recorder.begin(new Map());
    await watched.sandbox.play(snapshot, action, recorder);
    const functionBits = functionBitsOf(again.flow.slots);
    const divergence = divergenceOf(observation, real, functionBits, wordingOf);
    const [seen, own] = [watched.build.configuration, shipped.build.configuration];
    const place = placeOfFunction(subject, action.name);
    const tolerated = (cause: string): Alert => ({
      key: `tolerated ${place.file} ${place.line}`,
      kind: 'tolerated',
      ...place,
      message: `in ${action.name}, ${cause}, so later calls are not compared with ${own}; diff compares them`,
    });
    if (!divergence) return tolerated('the position of an internal function is stored');
    // A documented change is no excuse here: what was watched would not hold for the shipped code.
    const ruling = await excuseFor(variants, {
      sides: [
        { name: seen, target: watched.build.target, observation },
        { name: own, target: shipped.build.target, observation: real },
      ],
      history,
      suspects: [],
      all: watched.build.outline.changed,
      touched: true,
      functionBits,
      wordingOf,
    });
    if (ruling.verdict === 'tolerated') return tolerated(ruling.explanation);
    return {
      key: `difference ${place.file} ${place.line}`,
      kind: 'difference',
      ...place,
      message: `in ${action.name}, ${describeAspect(divergence)} between ${seen}, which was watched, and ${own}, which is shipped`,
      outcomes: { [seen]: divergence.outcomes[0], [own]: divergence.outcomes[1] },
    };
  }
}
