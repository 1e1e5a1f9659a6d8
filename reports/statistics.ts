/** Counts verdicts into the statistics of a run. */

import { isRight, type Measure, nameOf, type Reason, type Verdict } from '../oracles/verdict.ts';
import type { FuzzStats, FuzzSummary, Profile, Tally } from './summary.ts';

export function emptyStats(configurations: string[] = [], features: readonly string[] = []): FuzzStats {
  return {
    programs: 0,
    rejected: 0,
    errors: 0,
    compilations: 0,
    ...tallyOf([]),
    returned: 0,
    seconds: 0,
    cpuSeconds: 0,
    compileCpuSeconds: 0,
    configurations: Object.fromEntries(configurations.map((name) => [name, tallyOf([])])),
    costs: { programs: 0, configurations: {} },
    features: Object.fromEntries(features.map((name) => [name, { generated: 0, executed: 0 }])),
    productions: {},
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

export function exitCodeOf({
  findings,
  stats,
}: Pick<FuzzSummary, 'findings' | 'stats'>): FuzzSummary['exitCode'] {
  return findings.some(({ known }) => !known) ? 1 : stats.checks === 0 ? 3 : 0;
}
