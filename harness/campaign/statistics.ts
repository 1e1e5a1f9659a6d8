import { featureNames } from '../../generators/features/catalogue.ts';
import type { Measure } from '../../reports/costs.ts';
import type { FuzzStats, Profile, Reason, Tally } from '../../reports/summary.ts';
import type { Verdict } from '../cases/examiner.ts';
import { type Configuration, configurationName } from '../compilers/matrix.ts';
import type { Reply } from '../pool/tasks.ts';

function emptyTally(): Tally {
  return { checks: 0, notJudged: {} };
}

export function emptyStats(configurations: string[], features: readonly string[] = featureNames): FuzzStats {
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
    costs: { programs: 0, configurations: {} },
    features: Object.fromEntries(features.map((name) => [name, { generated: 0, executed: 0 }])),
  };
}

const reasonOfKind: Record<string, Reason> = { 'refused-source': 'rejected', 'compiler-hang': 'timeout' };

/** Every step of the case ends up either as a check or under a reason. */
function countVerdict(tally: Tally, verdict: Verdict): void {
  const miss = (reason: Reason, count: number): void => {
    if (count > 0) tally.notJudged[reason] = (tally.notJudged[reason] ?? 0) + count;
  };
  if (verdict.status === 'judged') {
    tally.checks += verdict.checks;
    miss('out-of-gas', verdict.starved);
    miss('derailed', verdict.steps - verdict.checks - verdict.starved);
  } else
    miss(
      verdict.status === 'crashed' ? (reasonOfKind[verdict.kind] ?? 'crash') : verdict.reason,
      verdict.steps,
    );
}

export function tallyOf(verdicts: Verdict[]): Tally {
  const tally = emptyTally();
  for (const verdict of verdicts) countVerdict(tally, verdict);
  return tally;
}

/** What one case adds to a run. Costs count where every configuration was right, or with `byPipeline` every one of a pipeline. */
export function statsOfCase(
  { verdicts, census, cost }: Reply<'fuzz'>,
  matrix: Configuration[],
  byPipeline: boolean,
): FuzzStats {
  const judged = verdicts.filter((verdict) => verdict.status === 'judged');
  const right = judged.filter(
    ({ checks, steps, mismatches, measure }) => measure && checks === steps && mismatches.length === 0,
  );
  const isRight = (configuration: Configuration): boolean =>
    right.some((verdict) => verdict.configuration === configurationName(configuration));
  const measured = right.filter(({ target }) =>
    matrix.every((each) => isRight(each) || (byPipeline && each.pipeline !== target.pipeline)),
  );
  const tally = tallyOf(verdicts);
  return {
    ...emptyStats([], []),
    ...tally,
    ...cost,
    programs: Number(verdicts.length > 0),
    rejected: Number(tally.notJudged.rejected !== undefined),
    returned: judged.reduce((sum, { returned }) => sum + returned, 0),
    configurations: Object.fromEntries(
      verdicts.map((verdict) => [verdict.configuration, tallyOf([verdict])]),
    ),
    costs: {
      programs: Number(measured.length > 0),
      configurations: Object.fromEntries(
        measured.map(({ configuration, measure }) => [configuration, measure as Measure]),
      ),
    },
    features: Object.fromEntries(
      [...new Set([...census.generated, ...census.executed])].map((name) => [
        name,
        {
          generated: Number(census.generated.includes(name)),
          executed: Number(census.executed.includes(name)),
        },
      ]),
    ),
  };
}

export function emptyProfile(): Profile {
  return { cpuSeconds: {}, calls: { executed: 0, batched: 0 } };
}
