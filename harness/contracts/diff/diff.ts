/** The work of `diff` on one contract, inside a worker. */

import { evmAtLeast } from '../../../generators/dialect/targets.ts';
import type { Action } from '../../../oracles/contracts/accounts.ts';
import type { Alert } from '../../../reports/contracts.ts';
import type { Engine } from '../../evm/engine.ts';
import { explore } from '../search/explore.ts';
import {
  type ContractBuilds,
  reportedOf,
  type SearchAnswer,
  type SearchHooks,
  type SearchRequest,
} from '../search/messages.ts';
import { playOut } from '../search/oracle.ts';
import { Recorder } from '../search/recorder.ts';
import { Sandbox } from '../search/sandbox.ts';
import type { Witness } from '../search/shorten.ts';
import { contractIn, deploymentOf, type Subject, subjectOf } from '../search/subject.ts';
import { Comparer } from './comparer.ts';

/** All builds run on one chain, as they would when deployed, so that a fork's own changes do not count. */
function withComparer<T>(
  engine: Engine,
  { traced, builds, contract }: ContractBuilds,
  work: (comparer: Comparer, subject: Subject, recorder: Recorder) => Promise<T>,
): Promise<T> {
  const newest = builds.reduce(
    (best, { target }) => (evmAtLeast(best, target.evmVersion) ? best : target.evmVersion),
    traced.target.evmVersion,
  );
  return engine.withChain(newest, async (chain) => {
    const subject = subjectOf(traced, contract) as Subject;
    const recorder = new Recorder(traced, subject.contract);
    const contenders = [];
    for (const build of builds)
      contenders.push({
        name: build.configuration,
        target: build.target,
        sandbox: await Sandbox.open(chain, deploymentOf(build, subject)),
      });
    const sandbox = await Sandbox.open(chain, deploymentOf(traced, subject));
    return work(new Comparer(sandbox, recorder, subject, traced.outline, contenders), subject, recorder);
  });
}

export function diffContract(
  engine: Engine,
  request: SearchRequest,
  { mustStop, report }: SearchHooks,
): Promise<SearchAnswer> {
  return withComparer(engine, request, async (comparer, subject, recorder) => {
    const { builds, contract, traced } = request;
    const onWitness = async (witness: Witness): Promise<void> => report(reportedOf(subject, witness));
    const { calls, undeployed, warning } = await explore({
      ...request,
      oracle: comparer,
      subject,
      recorder,
      texts: traced.outline.texts,
      mustStop,
      onWitness,
    });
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
        calls,
        skipped: undeployed,
        warning,
        size: byBuild((index) => sizes[index] as number),
        gas: Object.fromEntries(gas),
      },
      checks: undeployed ? 0 : comparer.comparisons,

      lines: recorder.lines(),
    };
  });
}

/** What is objected to in the last action. */
export function replayDiff(engine: Engine, builds: ContractBuilds, actions: Action[]): Promise<Alert[]> {
  return withComparer(
    engine,
    builds,
    async (comparer) => (await playOut(comparer, comparer.opening, actions))?.alerts ?? [],
  );
}
