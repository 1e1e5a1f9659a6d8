/** Counts verdicts into the statistics of a run. */

import { basename } from 'node:path';
import { concernsBytecode } from '../oracles/kinds.ts';
import { isRight, type Measure, nameOf, type Reason, type Verdict } from '../oracles/verdict.ts';
import {
  type Accounted,
  type Checks,
  countObstructed,
  doubtsOnCompiling,
  type Entry,
  type Excuse,
  emptyChecks,
  sumOf,
  verdictOn,
} from './account.ts';
import { addCounts } from './counts.ts';
import type { Explanation, Finding } from './finding.ts';
import { emptyTable, type FuzzStats, type FuzzSummary, type Profile, type Tally } from './summary.ts';

export function emptyStats(configurations: string[] = [], features: readonly string[] = []): FuzzStats {
  return {
    programs: 0,
    rejected: 0,
    errors: 0,
    compilations: 0,
    ...tallyOf([]),
    wrong: {},
    oneSided: {},
    returned: 0,
    seconds: 0,
    cpuSeconds: 0,
    compileCpuSeconds: 0,
    configurations: Object.fromEntries(configurations.map((name) => [name, tallyOf([])])),
    costs: { programs: 0, configurations: {} },
    features: Object.fromEntries(features.map((name) => [name, { generated: 0, executed: 0 }])),
    productions: {},
    mutants: { tried: 0, valid: 0, judged: 0, calls: 0 },
    modelGaps: {},
    table: emptyTable(),
    leftOut: {},
  };
}

export function emptyProfile(): Profile {
  return { cpuSeconds: {}, calls: { executed: 0, batched: 0 } };
}

/** Every step of a case ends up either as a check or under a reason. */
export function tallyOf(verdicts: Verdict[]): Tally {
  const tally: Tally = { checks: 0, notJudged: {} };
  const miss = (reason: Reason, count: number): void => {
    if (count > 0) tally.notJudged[reason] = (tally.notJudged[reason] ?? 0) + count;
  };
  for (const verdict of verdicts) {
    if (verdict.status === 'judged') {
      tally.checks += verdict.checks;
      miss('out-of-gas', verdict.starved);
      const lost = Object.entries(verdict.lost ?? {}) as [Reason, number][];
      for (const [reason, count] of lost) miss(reason, count);
      miss(
        'derailed',
        lost.reduce((left, [, count]) => left - count, verdict.steps - verdict.checks - verdict.starved),
      );
    } else miss(verdict.status === 'no-code' ? verdict.refusal : verdict.reason, verdict.steps);
  }
  return tally;
}

/** What one case adds to a run. Its costs count where every configuration of a group in `compared` was right. */
export function statsOfCase(verdicts: Verdict[], compared: string[][]): FuzzStats {
  const judged = verdicts.filter((verdict) => verdict.status === 'judged');
  const measures = new Map(judged.filter(isRight).map((verdict) => [nameOf(verdict), verdict.measure]));
  const measured = compared.filter((names) => names.every((name) => measures.get(name))).flat();
  const tally = tallyOf(verdicts);
  return {
    ...emptyStats(),
    ...tally,
    programs: Number(verdicts.length > 0),
    rejected: Number(tally.notJudged.rejected !== undefined),
    returned: judged.reduce((sum, { returned }) => sum + returned, 0),
    configurations: Object.fromEntries(verdicts.map((verdict) => [nameOf(verdict), tallyOf([verdict])])),
    costs: {
      programs: Number(measured.length > 0),
      configurations: Object.fromEntries(measured.map((name) => [name, measures.get(name) as Measure])),
    },
  };
}

/** The calls of a verdict that came out wrong. A fault of the bytecode is no call's. */
export function countWrong(verdict: Verdict): number {
  if (verdict.status !== 'judged') return 0;
  const calls = verdict.mismatches.filter(
    ({ kind }) => !concernsBytecode(kind) && kind !== 'engines-disagree',
  );
  return Math.min(verdict.checks, calls.length);
}

/** Every wrong check stands, until the caller moves it to an excuse. */
export function checksOf(verdicts: Verdict[]): Checks {
  const { checks, notJudged } = tallyOf(verdicts);
  const wrong = verdicts.reduce((sum, verdict) => sum + countWrong(verdict), 0);
  return { right: checks - wrong, wrong, excused: {}, notJudged };
}

export function excuseOf({ known, accepted }: Explanation): Excuse | undefined {
  return accepted ? 'accepted' : known ? 'known' : undefined;
}

/** The checks of a campaign. Its wrong ones share the state of their finding. */
export function checksOfCampaign(
  { checks, wrong, notJudged }: FuzzStats,
  findings: Finding[],
  excuseFor: (finding: Finding) => Excuse | undefined,
): Checks {
  const states: Checks = { ...emptyChecks(), right: checks - sumOf(wrong), notJudged };
  for (const [folder, count] of Object.entries(wrong)) {
    const finding = findings.find(({ path }) => basename(path) === folder);
    const excuse = finding ? excuseFor(finding) : 'duplicate';
    addCounts(states, excuse ? { excused: { [excuse]: count } } : { wrong: count });
  }
  return states;
}

/** A run cannot vouch for a compiler on which most of its checks were obstructed, or for a case that soldiff lost. */
export function doubtsOnCampaign({ configurations, errors }: FuzzStats): Entry {
  const byCompiler: Record<string, Tally> = {};
  for (const [name, tally] of Object.entries(configurations))
    addCounts(byCompiler, { [name.slice(0, name.lastIndexOf('/'))]: tally });
  return {
    doubts: [
      errors > 0 && `an error in soldiff lost ${errors === 1 ? 'a case' : `${errors} cases`}`,
      ...Object.entries(byCompiler).map(
        ([compiler, { checks, notJudged }]) =>
          checks < countObstructed(notJudged) && `fewer than half of the checks on ${compiler} could be made`,
      ),
    ],
  };
}

/** The verdict on a run of `fuzz`, as its findings now stand. `doubts` are those that its statistics do not show. */
export function verdictOnFuzz(
  { stats, findings, gone = [], compiledBy }: Pick<FuzzSummary, 'stats' | 'findings' | 'gone' | 'compiledBy'>,
  doubts: Entry['doubts'] = [],
): Accounted {
  return verdictOn(
    checksOfCampaign(stats, [...findings, ...gone], (finding) =>
      gone.includes(finding) ? 'fixed' : excuseOf(finding),
    ),
    { findings: findings.filter((finding) => !excuseOf(finding)).length, doubts },
    doubtsOnCompiling(compiledBy),
    doubtsOnCampaign(stats),
  );
}
