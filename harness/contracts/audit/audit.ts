/** The work of `audit` on one contract, inside a worker. */

import type { Action } from '../../../oracles/contracts/accounts.ts';
import { type Alert, isFinding } from '../../../reports/contracts.ts';
import type { Engine } from '../../evm/engine.ts';
import type { Build } from '../search/build.ts';
import { explore } from '../search/explore.ts';
import {
  type ContractBuilds,
  type Reported,
  reportedOf,
  type SearchAnswer,
  type SearchHooks,
  type SearchRequest,
} from '../search/messages.ts';
import { playOut } from '../search/oracle.ts';
import { Recorder } from '../search/recorder.ts';
import type { Witness } from '../search/shorten.ts';
import { stage } from '../search/stage.ts';
import { type Subject, subjectOf } from '../search/subject.ts';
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
  { traced, builds, contract }: ContractBuilds,
  work: (prepared: Prepared) => Promise<T>,
): Promise<T> {
  return engine.withChain(traced.target.evmVersion, async (chain) => {
    const subject = subjectOf(traced, contract) as Subject;
    const recorder = new Recorder(traced, subject.contract);
    const sandbox = await stage(chain, traced, traced, subject);
    const shipped = await stage(chain, builds[0] as Build, traced, subject);
    const confirm = async (reported: Reported): Promise<Reported> =>
      isFinding(reported.alert) ? confirmed(subject, sandbox, shipped, reported) : reported;
    return work({ subject, recorder, auditor: new Auditor(sandbox, recorder, subject), confirm });
  });
}

export function auditContract(
  engine: Engine,
  request: SearchRequest,
  { mustStop, report }: SearchHooks,
): Promise<SearchAnswer> {
  return withAuditor(engine, request, async ({ subject, recorder, auditor, confirm }) => {
    const { texts } = request.traced.outline;
    const onWitness = async (witness: Witness): Promise<void> =>
      report(await confirm(reportedOf(subject, witness)));
    const explored = await explore({
      ...request,
      oracle: auditor,
      subject,
      recorder,
      texts,
      mustStop,
      onWitness,
    });
    const cut = (request.traced.cut ?? []).flatMap(({ name, contract }) =>
      !contract || subject.definition.lineage.includes(contract) ? name : [],
    );
    const warning = [
      explored.warning,
      cut.length > 0 && `not searched, as too deep in the stack without the optimiser: ${cut.join(', ')}`,
    ]
      .filter(Boolean)
      .join('; ');
    return {
      searched: { ...explored, erc20: auditor.checksLedger, ...(warning && { warning }) },
      checks: explored.skipped ? 0 : explored.calls,
      lines: recorder.lines(),
    };
  });
}

/** What is objected to in the last action. */
export function replayAudit(engine: Engine, builds: ContractBuilds, actions: Action[]): Promise<Alert[]> {
  return withAuditor(engine, builds, async ({ auditor, confirm }) => {
    const alerts = [];
    for (const alert of (await playOut(auditor, auditor.opening, actions))?.alerts ?? [])
      alerts.push((await confirm({ alert, actions, calls: actions.map(({ name }) => name) })).alert);
    return alerts;
  });
}
