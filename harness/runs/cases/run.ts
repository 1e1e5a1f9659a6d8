import type { Checks } from '../../../reports/account.ts';
import type { Draft, Result } from '../../../reports/finding.ts';
import { resultOf } from '../../../reports/results.ts';
import { checksOf, tallyOf } from '../../../reports/statistics.ts';
import type { Tally } from '../../../reports/summary.ts';
import type { Configuration } from '../../compilers/matrix.ts';
import { UsageError } from '../../io/errors.ts';
import { inLanes } from '../../workers/lanes.ts';
import type { CaseRunner } from './case-runner.ts';
import type { Fault } from './draft.ts';
import { type CaseOrder, type Outcome, outcomeOf, type Treatment } from './outcome.ts';
import type { GivenCase } from './tasks.ts';
/**
 * The one run. `fuzz`, `conform`, `gate`, `replay` and the recheck of a corpus each bring cases, a matrix, and a
 * policy for what fails.
 */

export interface Policy<Planned> extends Treatment {
  /** Takes the place of this machine's pool. */
  elsewhere?: { lanes: number; take(planned: Planned, treatment: Treatment): Promise<Outcome | undefined> };
  /** True cuts off a case that is about to begin, since it may have waited for its guide. */
  isLate?(): boolean;
  /** Told of each case as soon as it is done. One that was cut off has no outcome. */
  onDone?(planned: Planned, outcome?: Outcome): void | Promise<void>;
  /** The same in the order of the cases, so that what is kept depends neither on timing nor on the number of workers. */
  settle?(planned: Planned, outcome?: Outcome): void;
}

export async function run<Planned extends CaseOrder | GivenCase>(
  runner: CaseRunner,
  cases: Iterable<Planned | Promise<Planned>>,
  matrix: Configuration[],
  policy: Policy<Planned>,
): Promise<void> {
  const { elsewhere, signal } = policy;
  const take = async (pending: Planned | Promise<Planned>): Promise<[Planned, Outcome | undefined]> => {
    const planned = await pending;
    const taking = (): Promise<Outcome | undefined> =>
      elsewhere?.take(planned, policy) ?? outcomeOf(runner, planned, matrix, policy);
    const outcome = signal?.aborted || policy.isLate?.() ? undefined : await taking();
    await policy.onDone?.(planned, outcome);
    return [planned, outcome];
  };
  let settled = Promise.resolve();
  const failed = new AbortController();
  const failure = new Promise<never>((_, reject) =>
    failed.signal.addEventListener('abort', () => reject(failed.signal.reason)),
  );
  const lanes = inLanes(elsewhere?.lanes ?? runner.pool.workers, cases, async (pending) => {
    failed.signal.throwIfAborted();
    const taken = take(pending);
    settled = Promise.all([taken, settled]).then(([done]) =>
      failed.signal.aborted ? undefined : policy.settle?.(...done),
    );
    settled.catch((error) => failed.abort(error));
    await taken;
  });
  await Promise.race([lanes.then(() => settled), failure]);
}

/** What became of one given case. */
export interface Rerun {
  results: Result[];
  stats: Tally;
  checks: Checks;
  /** Where the case is wrong. */
  fault?: Fault & { draft: Draft };
}

export function rerunOf({ drafts: [draft], given: { verdicts, fault } = { verdicts: [] } }: Outcome): Rerun {
  return {
    results: draft?.results ?? verdicts.map((verdict) => resultOf(verdict)),
    stats: tallyOf(verdicts),
    checks: checksOf(verdicts),
    fault: fault && draft && { ...fault, draft },
  };
}

/** A case from a file can be well formed and still make no sense as a program. */
export function obstacleIn({ finding }: GivenCase, { given }: Outcome): Error | undefined {
  const { failure } = given ?? {};
  return failure && finding
    ? new UsageError(`The case in ${finding.path} is not a valid program: ${failure.message}`)
    : failure;
}

export async function runOne(
  runner: CaseRunner,
  given: GivenCase,
  matrix: Configuration[],
  treatment?: Treatment,
): Promise<Rerun> {
  const outcome = (await outcomeOf(runner, given, matrix, treatment)) as Outcome;
  const obstacle = obstacleIn(given, outcome);
  if (obstacle) throw obstacle;
  return rerunOf(outcome);
}
