/** What a worker is asked about one of a user's contracts, and what it answers. All of it is plain data. */

import type { Place } from '../../generators/syntax/solc-ast.ts';
import { type Action, accounts } from '../../oracles/contracts/accounts.ts';
import type { Objection, Searched } from '../../reports/contracts.ts';
import type { Build, TracedBuild } from './build.ts';
import type { Given } from './deploy.ts';
import type { Budget } from './explore.ts';
import { actionOf, describeCall, namesOf } from './referee.ts';
import type { Witness } from './shorten.ts';
import type { ContractName, Subject } from './subject.ts';

export interface Assignment {
  traced: TracedBuild;
  /** For `audit`, the build that is shipped; for `diff`, all that are compared, the baseline first. */
  builds: Build[];
  contract: ContractName;
}

export interface SearchRequest extends Assignment {
  given: Given;
  budget: Budget;
}

export interface Reported {
  objection: Objection;
  actions: Action[];
  calls: string[];
  foundryTest?: string;
}

export interface SearchAnswer {
  searched: Omit<Searched, 'name' | 'file' | 'configuration'>;
  checks: number;

  lines: (Place & { hit: boolean })[];
}

export function reportedOf(subject: Subject, { calls, objection }: Witness): Reported {
  const names = namesOf(subject);
  const afterDeployer =
    objection.deployerOnly === false &&
    calls.slice(1).some(({ sender }) => sender === BigInt(accounts.deployer));
  return {
    objection: { ...objection, ...(afterDeployer && { afterDeployer }) },
    actions: calls.map(actionOf),
    calls: calls.map((call) => describeCall(call, names)),
  };
}

/** A worker's line to its pool while it searches. */
export interface Line {
  mustStop: () => boolean;
  report: (reported: Reported) => void;
}
