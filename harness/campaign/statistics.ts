import { featureNames } from '../../generators/features/catalogue.ts';
import type { FuzzStats, Reason, Tally } from '../../reports/summary.ts';
import type { Verdict } from '../cases/examiner.ts';
import type { Reply } from '../pool/tasks.ts';

function emptyTally(): Tally {
  return { checks: 0, notJudged: {} };
}

export function emptyStats(configurations: string[]): FuzzStats {
  return {
    programs: 0,
    rejected: 0,
    errors: 0,
    compilations: 0,
    ...emptyTally(),
    returned: 0,
    seconds: 0,
    cpuSeconds: 0,
    compileCpuSeconds: 0,
    configurations: Object.fromEntries(configurations.map((name) => [name, emptyTally()])),
    features: Object.fromEntries(featureNames.map((name) => [name, { generated: 0, executed: 0 }])),
  };
}

/** Every step of the case ends up either as a check or under a reason. */
function countVerdict(tally: Tally, verdict: Verdict): void {
  const miss = (reason: Reason, count: number): void => {
    if (count > 0) tally.notJudged[reason] = (tally.notJudged[reason] ?? 0) + count;
  };
  if (verdict.status === 'judged') {
    tally.checks += verdict.checks;
    miss('out-of-gas', verdict.starved);
    miss('derailed', verdict.steps - verdict.checks - verdict.starved);
  } else miss(verdict.status === 'crashed' ? 'crash' : verdict.reason, verdict.steps);
}

export function tallyOf(verdicts: Verdict[]): Tally {
  const tally = emptyTally();
  for (const verdict of verdicts) countVerdict(tally, verdict);
  return tally;
}

export function countCase(stats: FuzzStats, { verdicts, census, cost }: Reply<'fuzz'>): void {
  if (verdicts.length > 0) stats.programs++;
  if (verdicts.some((verdict) => verdict.status === 'not-judged' && verdict.reason === 'rejected'))
    stats.rejected++;
  stats.compilations += cost.compilations;
  stats.compileCpuSeconds += cost.compileCpuSeconds;
  for (const verdict of verdicts) {
    countVerdict(stats, verdict);
    countVerdict(stats.configurations[verdict.configuration] as Tally, verdict);
    if (verdict.status === 'judged') stats.returned += verdict.returned;
  }
  for (const column of ['generated', 'executed'] as const) {
    for (const feature of census[column])
      (stats.features[feature] as Record<typeof column, number>)[column]++;
  }
}
