/** What `audit` and `diff` have in common: each plays an action from a situation, and may object to what happens. */

import {
  calldataOf,
  describeInvocation,
  fullNameOf,
  type Invocation,
} from '../../../generators/contracts/abi.ts';
import { describeNumber } from '../../../generators/syntax/numbers.ts';
import { type Action, accounts, addressOf, zeroAddress } from '../../../oracles/contracts/accounts.ts';
import type { Observation } from '../../../oracles/script.ts';
import type { Wording } from '../../../oracles/wording/glossary.ts';
import type { Alert } from '../../../reports/contracts.ts';
import { standInName } from './helpers.ts';
import type { Recording } from './recorder.ts';
import { contractAddress, type Snapshot, startTime, usualTime } from './sandbox.ts';
import { calleeOf, type Subject } from './subject.ts';

export interface SearchState {
  snapshot: Snapshot;
}

export interface StepResult<S> {
  observation: Observation;
  recording: Recording;
  /** Absent when the action failed. */
  next?: S;
  alerts: Alert[];
}

export interface ContractOracle<S extends SearchState> {
  opening: S;
  advance(situation: S, action: Action): Promise<StepResult<S>>;
}

/** The result on the last action, if all before it succeed. */
export async function playOut<S extends SearchState>(
  oracle: ContractOracle<S>,
  start: S,
  actions: Action[],
): Promise<StepResult<S> | undefined> {
  let situation: S | undefined = start;
  let result: StepResult<S> | undefined;
  for (const action of actions) {
    if (!situation) return undefined;
    result = await oracle.advance(situation, action);
    situation = result.next;
  }
  return result;
}

export function namesOf({ contract, helpers, scene }: Subject): Map<bigint, string> {
  return new Map([
    ...(scene?.accounts ?? []).map(({ address, label }) => [BigInt(address), label ?? address] as const),
    ...Object.entries(accounts).map(([name, address]) => [BigInt(address), name] as const),
    [BigInt(zeroAddress), 'address(0)'],
    [BigInt(contractAddress), contract.name],
    ...helpers.map(({ name, address }) => [BigInt(address), name] as const),
  ]);
}

/** The words for what one action did. */
export function wordingFor(subject: Subject, { data, name, to }: Action, recording?: Recording): Wording {
  const [definition] = calleeOf(subject, name);
  const isOther = to !== undefined && !name.startsWith(`${standInName}.`);
  return {
    ...definition.glossary,
    address: isOther ? to : contractAddress,
    selector: data.slice(2, 10),
    keys: recording?.mappingKeys,
    names: namesOf(subject),
  };
}

export function actionOf(call: Invocation): Action {
  const { sender, value, delay, entry, callback, proxied, to, obliging } = call;
  return {
    sender: addressOf(sender),
    value: `${value}`,
    delay: `${delay}`,
    data: calldataOf(call),
    name: fullNameOf(entry),
    ...(to !== undefined && { to: addressOf(to) }),
    ...(obliging && { obliging }),
    ...(proxied && { proxied }),
    ...(callback && { callback: calldataOf(callback) }),
  };
}

export function describeCall(call: Invocation, names: Map<bigint, string>): string {
  const { sender, value, delay, callback, entry, proxied, to, obliging } = call;
  const at = (address: bigint): string =>
    names.get(address) ?? `${entry.contract ?? names.get(BigInt(contractAddress))}(${addressOf(address)})`;
  const time = startTime + delay;
  const when = entry.name.startsWith('new ')
    ? time !== usualTime && `at time ${time}, `
    : delay > 0n && `${delay} s later, `;
  return [
    when || '',
    `${names.get(sender)}: ${to === undefined ? '' : `${at(to)}.`}${describeInvocation(call, names)}`,
    value > 0n ? ` with ${describeNumber(value)} wei` : '',
    obliging ? ', while caller pays tokens to whatever calls it' : '',
    proxied ? ', behind a proxy' : '',
    callback ? `, and when called back ${describeInvocation(callback, names)}` : '',
  ].join('');
}
