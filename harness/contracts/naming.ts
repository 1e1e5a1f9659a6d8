/**
 * Says which known bug a difference in a user's contract is. The release, the settings and the source nominate a bug.
 * An experiment confirms it: the same calls are right with its fix and wrong just before, or right without its step.
 */

import { isSameSeries } from '../../generators/dialect/targets.ts';
import type { Place } from '../../generators/syntax/solc-ast.ts';
import { hasRelease } from '../../oracles/advisories/needs.ts';
import type { Contract } from '../../oracles/script.ts';
import type { ContractFinding } from '../../reports/contracts.ts';
import { type Configuration, configurationName } from '../compilers/matrix.ts';
import { canRun, knownReleases } from '../compilers/releases.ts';
import type { Progress } from '../io/progress.ts';
import type { Pool } from '../workers/pool.ts';
import { fixOf, onRelease, withoutSteps } from './affected/cures.ts';
import { nomineesFor } from './affected/nominees.ts';
import type { Job } from './jobs.ts';
import { withoutPragmas } from './project/units.ts';
import { type Build, contractIn, neededBy } from './search/build.ts';
import type { Reported } from './search/messages.ts';
import { buildTask, type Replayed, replayTask } from './tasks.ts';
export type Naming = Required<Pick<ContractFinding, 'known' | 'wrong' | 'evidence'>> &
  Pick<ContractFinding, 'fixedIn'> & { place?: Place };

type Outcome = 'right' | 'same' | 'refused' | undefined;

export async function knownBugOf(
  pool: Pool,
  { built, contract }: Job,
  matrix: Configuration[],
  { alert, actions }: Reported,
  options: Progress,
): Promise<Naming | undefined> {
  const { traced } = built;
  const unit = withoutPragmas(built.unit);
  const only = neededBy(traced, contractIn(traced, contract) as Contract);
  const sides = built.builds.filter(
    ({ configuration: name }) => name in (alert.outcomes ?? {}) && !alert.right?.includes(name),
  );
  for (const build of sides.toReversed()) {
    const given = matrix.find((each) => configurationName(each) === build.configuration);
    const nominees = nomineesFor(built, build, contract);
    if (!given || nominees.length === 0) continue;
    const own = { ...given, evmVersion: build.target.evmVersion };
    const replayed = async (other: Build, on: Configuration): Promise<Replayed> =>
      (
        await pool.run(
          replayTask,
          { command: 'diff', unit, traced, builds: [build, other], contract, actions },
          [own, on, ...matrix],
        )
      ).answer;
    const outcomes = new Map<string, Outcome>([[build.configuration, 'same']]);
    const outcomeOn = async (on: Configuration | undefined): Promise<Outcome> => {
      const name = on && configurationName(on);
      if (!name || outcomes.has(name)) return outcomes.get(name ?? '');
      const { answer: other } = await pool.run(buildTask, { unit, only }, [on]);
      const { alerts = [] } = other.status === 'compiled' ? await replayed(other, on) : {};
      const isRight = alerts.some(
        ({ kind, wrong, outcomes: seen = {} }) =>
          kind === 'difference' && !wrong?.includes(name) && seen[name] !== seen[build.configuration],
      );
      const isComparable = isSameSeries(on.compiler.version, own.compiler.version);
      outcomes.set(
        name,
        isRight ? 'right' : !isComparable ? undefined : other.status === 'compiled' ? 'same' : 'refused',
      );
      return outcomes.get(name);
    };
    const { lines } = await replayed({ ...build, configuration: 'twin' }, own);
    const isWrong = alert.wrong?.includes(build.configuration) === true;
    const namings: (Naming & { weight: number })[] = [];
    for (const { bug, places } of nominees) {
      const place = places.find(({ file, line }) =>
        lines.some((each) => each.hit && each.file === file && each.line === line),
      );
      const fix = fixOf(bug);
      const onFix = await outcomeOn(await onRelease(unit, own, fix, options));
      if (onFix === 'same') continue;
      const last = knownReleases().findLast(
        (each) => canRun(each) && hasRelease(bug, each) && (fix || isSameSeries(each, own.compiler.version)),
      );
      const onLast = await outcomeOn(await onRelease(unit, own, last, options));
      const cure = onLast === 'right' ? undefined : withoutSteps(own, bug);
      const onCure = await outcomeOn(cure);
      if (onLast === 'right' || onCure === 'same') continue;
      const evidence = [
        onFix === 'right' && `the calls are right on ${fix}, which has the fix`,
        onFix === 'refused' && onLast === 'same' && isWrong && `${fix}, which has the fix, refuses the code`,
        onCure === 'right' && `the calls are right on ${cure?.compiler.name}`,
        place && isWrong && `the calls run ${bug.needs.what}, and the model objects to what they do`,
      ].filter((each) => typeof each === 'string');
      const weight = evidence.length + (onFix === 'right' ? 1.5 : 0) + (bug.needs.source ? 0.25 : 0);
      if (evidence.length > 0)
        namings.push({
          known: bug.name,
          fixedIn: bug.fixed,
          wrong: [...new Set([...(alert.wrong ?? []), build.configuration])],
          evidence: evidence.join('; '),
          place,
          weight,
        });
    }
    const [best] = namings.sort((a, b) => b.weight - a.weight);
    if (best) return best;
  }
  return undefined;
}
