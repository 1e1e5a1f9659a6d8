/** The work of `audit` on one contract, inside a worker. */

import type { Action } from '../../oracles/contracts/accounts.ts';
import { isFinding, type Objection } from '../../reports/contracts.ts';
import type { Build } from '../contracts/build.ts';
import { explore } from '../contracts/explore.ts';
import { Recorder } from '../contracts/recorder.ts';
import { playOut } from '../contracts/referee.ts';
import type { Witness } from '../contracts/shorten.ts';
import { Stage } from '../contracts/stage.ts';
import { type Subject, sceneOf, subjectOf } from '../contracts/subject.ts';
import {
  type Assignment,
  type Line,
  type Reported,
  reportedOf,
  type SearchAnswer,
  type SearchRequest,
} from '../contracts/tasks.ts';
import type { Engine } from '../evm/engine.ts';
import { Auditor } from './auditor.ts';
import { confirmed } from './confirm.ts';

interface Prepared {
  subject: Subject;
  recorder: Recorder;
  auditor: Auditor;
  confirm: (reported: Reported) => Promise<Reported>;
}

function withAuditor<T>(
  engine: Engine,
  { traced, builds, contract }: Assignment,
  work: (prepared: Prepared) => Promise<T>,
): Promise<T> {
  return engine.withChain(traced.target.evmVersion, async (chain) => {
    const subject = subjectOf(traced, contract) as Subject;
    const recorder = new Recorder(traced, subject.contract);
    const stage = await Stage.open(chain, sceneOf(traced, subject));
    const shipped = await Stage.open(chain, sceneOf(builds[0] as Build, subject));
    const confirm = async (reported: Reported): Promise<Reported> =>
      isFinding(reported.objection) ? confirmed(subject, stage, shipped, reported) : reported;
    return work({ subject, recorder, auditor: new Auditor(stage, recorder, subject), confirm });
  });
}

export function auditContract(
  engine: Engine,
  request: SearchRequest,
  { mustStop, report }: Line,
): Promise<SearchAnswer> {
  return withAuditor(engine, request, async ({ subject, recorder, auditor, confirm }) => {
    const { texts } = request.traced.outline;
    const onWitness = async (witness: Witness): Promise<void> =>
      report(await confirm(reportedOf(subject, witness)));
    const { calls, undeployed, warning } = await explore({
      ...request,
      referee: auditor,
      subject,
      recorder,
      texts,
      mustStop,
      onWitness,
    });
    return {
      searched: { calls, skipped: undeployed, warning, erc20: auditor.checksLedger },
      checks: undeployed ? 0 : calls,
      lines: recorder.lines(),
    };
  });
}

/** What is objected to in the last action. */
export function replayAudit(engine: Engine, assignment: Assignment, actions: Action[]): Promise<Objection[]> {
  return withAuditor(engine, assignment, async ({ auditor, confirm }) => {
    const objections = [];
    for (const objection of (await playOut(auditor, auditor.opening, actions))?.objections ?? [])
      objections.push(
        (await confirm({ objection, actions, calls: actions.map(({ name }) => name) })).objection,
      );
    return objections;
  });
}
