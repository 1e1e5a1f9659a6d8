/** The work of `diff` on one contract, inside a worker. */

import { evmAtLeast } from '../../../generators/dialect/targets.ts';
import { countJudged } from '../../../reports/account.ts';
import type { Tools } from '../../kinds/common/tools.ts';
import { contractIn } from '../search/build.ts';
import type { Exploration } from '../search/explore.ts';
import { withFoundryTest } from '../search/foundry-test.ts';
import type { ContractBuilds, Judge, SearchAnswer } from '../search/messages.ts';
import { Recorder } from '../search/recorder.ts';
import type { Sandbox } from '../search/sandbox.ts';
import { stage } from '../search/stage.ts';
import { type Subject, subjectOf } from '../search/subject.ts';
import { Comparer, type Competitor } from './comparer.ts';
import { Referee } from './referee.ts';
import { type Recipe, Variants } from './variants.ts';

/** All builds run on one chain, as they would when deployed, so that a fork's own changes do not count. */
export function withComparer<T>(
  { engine, compilers }: Tools,
  { traced, builds, contract, unit, matrix, exports }: ContractBuilds & Recipe,
  work: (judge: Judge<Comparer['opening']>) => Promise<T>,
): Promise<T> {
  const newest = builds.reduce(
    (best, { target }) => (evmAtLeast(best, target.evmVersion) ? best : target.evmVersion),
    traced.target.evmVersion,
  );
  return engine.withChain(newest, async (chain) => {
    const subject = subjectOf(traced, contract) as Subject;
    const recorder = new Recorder(traced, subject.contract);
    const contenders: Competitor[] = [];
    for (const build of builds)
      contenders.push({
        name: build.configuration,
        target: build.target,
        sandbox: await stage(chain, build, traced, subject),
        referee: new Referee(traced, build, { ...build.target, evmVersion: newest }, subject),
      });
    const sandbox = await stage(chain, traced, traced, subject);
    const variants = new Variants({ compilers, matrix, unit, traced, builds, subject, chain });
    const parts = { traced: sandbox, recorder, subject, outline: traced.outline, contenders, variants };
    const oracle = new Comparer(parts);
    const judged = { oracle, subject, recorder };
    return work({
      ...judged,
      completed: async (reported) =>
        exports
          ? withFoundryTest(subject, contenders.at(-1)?.sandbox as Sandbox, reported, contenders[0]?.sandbox)
          : reported,
      answer: (explored) => answerOf(judged, { traced, builds, contract }, explored),
    });
  });
}

function answerOf(
  { oracle: comparer, subject, recorder }: { oracle: Comparer; subject: Subject; recorder: Recorder },
  { builds, contract }: ContractBuilds,
  explored: Exploration,
): SearchAnswer {
  const { checks } = comparer;
  const byBuild = (valueAt: (index: number) => number): Record<string, number> =>
    Object.fromEntries(builds.map(({ configuration }, index) => [configuration, valueAt(index)]));
  const sizes = builds.map((build) => (contractIn(build, contract)?.runtime?.bytecode.length ?? 0) / 2);
  const gas = [...comparer.gas]
    .sort(
      ([one], [other]) =>
        Number(other === 'deployment') - Number(one === 'deployment') || one.localeCompare(other, 'en'),
    )
    .map(([name, { calls: times, totals }]) => [
      name,
      byBuild((index) => Math.round(Number(totals[index]) / times)),
    ]);
  return {
    searched: {
      ...explored,
      ...(!explored.skipped && { checks, modelled: comparer.modelled }),
      outOfGas: checks.notJudged['out-of-gas'],
      size: byBuild((index) => sizes[index] as number),
      gas: Object.fromEntries(gas),
    },
    checks: explored.skipped ? 0 : countJudged(checks),
    // Every build runs beside the same code of the helpers, so that is not compared.
    lines: recorder.lines(subject.helpers.map((helper) => helper.contract)),
  };
}
