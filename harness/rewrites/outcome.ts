import { seededDice } from '../../generators/arbitraries/dice.ts';
import type { SemanticTest } from '../../generators/syntax/isoltest/format.ts';
import { resultName, shrinkAttempts } from '../../reports/finding.ts';
import type { FuzzStats, Tally } from '../../reports/summary.ts';
import type { Interest, Outcome } from '../campaign/outcome.ts';
import { emptyProfile, emptyStats } from '../campaign/statistics.ts';
import { seedOfCase } from '../cases/source.ts';
import type { Configuration } from '../compilers/matrix.ts';
import type { Cost } from '../compilers/metered.ts';
import type { TestResult } from '../conform/run.ts';
import { addCounts } from '../counts.ts';
import { EnvironmentError } from '../errors.ts';
import type { Runner } from '../pool/pool.ts';
import type { Origin } from './programs.ts';

/** Half of the cases, where there are programs. */
export function originOfCase(programs: Origin[], seed: number, number: number): Origin | undefined {
  const dice = seededDice(seedOfCase(seed, -1 - number));
  return programs.length > 0 && dice.chance(0.5) ? dice.pick(programs) : undefined;
}

export function tallyOfTests(results: TestResult[], test: SemanticTest): Tally {
  const tally: Tally = { checks: 0, notJudged: {} };
  const steps = Math.max(1, test.calls.length);
  for (const { checks, verdict, refusal } of results)
    addCounts(tally, {
      checks,
      notJudged: refusal || verdict === 'not-judged' ? { [refusal ?? 'derailed']: steps } : {},
    });
  return tally;
}

function statsOf(results: TestResult[], test: SemanticTest, cost: Cost): FuzzStats {
  return {
    ...emptyStats([], []),
    ...cost,
    ...tallyOfTests(results, test),
    programs: Number(results.length > 0),
    rejected: Number(results.some(({ refusal }) => refusal === 'rejected')),
    configurations: Object.fromEntries(
      results.map((result) => [resultName(result), tallyOfTests([result], test)]),
    ),
  };
}

export async function rewrittenOutcome(
  pool: Runner,
  { path, test }: Origin,
  seed: number,
  matrix: Configuration[],
  number: number,
  { signal, onFault, onUnshrunk }: Interest,
): Promise<Outcome | undefined> {
  const outcome: Outcome = {
    number,
    stats: emptyStats([], []),
    profile: emptyProfile(),
    incidents: [],
    drafts: [],
    errors: [],
  };
  try {
    const { results, fault, cost } = await pool.run('rewrite', { seed, number, test }, matrix);
    if (signal?.aborted) return undefined;
    outcome.stats = statsOf(results, test, cost);
    outcome.incidents = results.flatMap((result) =>
      result.verdict === 'not-judged'
        ? [
            {
              configuration: resultName(result),
              reason: result.refusal ?? 'derailed',
              message: `${path}: ${result.reason}`,
            },
          ]
        : [],
    );
    if (!fault) return outcome;
    outcome.drafts = [{ ...fault.draft, origin: path }];
    onUnshrunk?.(outcome);
    if (onFault?.({ ...fault.draft, origin: path }, number, 0) === false) return outcome;
    const shrunk = await pool.run('shrinkRewritten', { fault, attempts: shrinkAttempts }, matrix);
    outcome.stats.compileCpuSeconds += shrunk.cost.compileCpuSeconds;
    if (shrunk.draft) outcome.drafts = [{ ...shrunk.draft, origin: path }];
  } catch (error) {
    if (error instanceof EnvironmentError) throw error;
    if (pool.closed) return outcome.drafts.length > 0 ? outcome : undefined;
    outcome.errors.push(`${path}: ${(error as Error).stack}`);
    outcome.stats.errors = Number(outcome.drafts.length === 0);
  }
  return outcome;
}
