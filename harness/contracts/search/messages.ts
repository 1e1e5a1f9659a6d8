/** What a worker is asked about one of a user's contracts, and what it answers. All of it is plain data. */

import type { Place } from '../../../generators/syntax/solc-ast.ts';
import { type Action, accounts } from '../../../oracles/contracts/accounts.ts';
import type { Alert, Searched } from '../../../reports/contracts.ts';
import type { Build, TracedBuild } from './build.ts';
import type { Given } from './deploy.ts';
import type { Budget, Exploration } from './explore.ts';
import { actionOf, type ContractOracle, describeCall, namesOf, type SearchState } from './oracle.ts';
import type { Recorder } from './recorder.ts';
import type { Witness } from './shorten.ts';
import type { ContractName, Subject } from './subject.ts';

export interface ContractBuilds {
  traced: TracedBuild;
  /** For `audit`, the build that is shipped; for `diff`, all that are compared, the baseline first. */
  builds: Build[];
  contract: ContractName;
  /** The last of the builds that are compared is the shipped one, so a difference can be written as a test of the project. */
  exports?: boolean;
}

export interface SearchRequest extends ContractBuilds {
  given: Given;
  budget: Budget;
}

export interface Reported {
  alert: Alert;
  actions: Action[];
  calls: string[];
  foundryTest?: string;
}

export interface SearchAnswer {
  searched: Omit<Searched, 'name' | 'file' | 'configuration'>;
  checks: number;

  lines: (Place & { hit: boolean })[];
}

export function reportedOf(subject: Subject, { calls, alert }: Witness): Reported {
  const names = namesOf(subject);
  const afterDeployer =
    alert.deployerOnly === false && calls.slice(1).some(({ sender }) => sender === BigInt(accounts.deployer));
  return {
    alert: { ...alert, ...(afterDeployer && { afterDeployer }) },
    actions: calls.map(actionOf),
    calls: calls.map((call) => describeCall(call, names)),
  };
}

/** What `audit` or `diff` has set up to judge the calls of one contract. */
export interface Judge<S extends SearchState> {
  oracle: ContractOracle<S>;
  subject: Subject;
  recorder: Recorder;
  /** Adds to a finding before it is reported. */
  completed?(reported: Reported): Promise<Reported>;
  /** What it has to say when the search is over. */
  answer(explored: Exploration): SearchAnswer;
}

/** A finding that was not borne out, as a note. */
export function asNote(alert: Alert, evidence: string): Alert {
  const message = `${alert.message}; ${evidence}`;
  return { ...alert, key: `unconfirmed ${alert.key}`, kind: 'unconfirmed', message, evidence };
}

export function unconfirmed({ alert, actions, calls }: Reported, reason: string): Reported {
  return { actions, calls, alert: asNote(alert, reason) };
}
