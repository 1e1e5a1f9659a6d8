/** Makes a call sequence as short and as plain as it can be while the oracle still objects. */

import type { Invocation } from '../../../generators/contracts/abi.ts';
import { simplerCalls } from '../../../generators/contracts/inputs.ts';
import { descend, firstAccepted, startingAt, type Trial } from '../../../generators/reducers/descent.ts';
import { accounts } from '../../../oracles/contracts/accounts.ts';
import type { Alert } from '../../../reports/contracts.ts';
import { actionOf, type ContractOracle, playOut, type SearchState } from './oracle.ts';

export interface Witness {
  /** The deployment first. */
  calls: Invocation[];
  alert: Alert;
}

const [deployer, alice] = [BigInt(accounts.deployer), BigInt(accounts.alice)];
/** In calls played. It bounds the time on the same terms on every machine. */
const effort = 3000;

/** Dropping a call keeps the time at which the later ones are made. */
function without(calls: Invocation[], start: number, size: number): Invocation[] {
  const waited = calls.slice(start, start + size).reduce((sum, { delay }) => sum + delay, 0n);
  const [next, ...rest] = calls.slice(start + size) as [Invocation, ...Invocation[]];
  return [...calls.slice(0, start), { ...next, delay: next.delay + waited }, ...rest];
}

function* candidates(calls: Invocation[]): Generator<Invocation[]> {
  const last = calls.length - 1;
  for (let size = last; size > 0; size >>= 1)
    for (let start = 0; start + size <= last && (start < 16 || size > 1); start += size)
      yield without(calls, start, size);
  const theirs = (call: Invocation): Invocation =>
    call.sender === deployer ? { ...call, sender: alice } : call;
  if (calls.some(({ sender }) => sender === deployer)) yield calls.map(theirs);
  for (const [index, call] of calls.slice(0, 20).entries())
    if (call.sender === deployer) yield calls.with(index, theirs(call));
  for (const [index, call] of calls.slice(0, 20).entries())
    for (const simpler of simplerCalls(call)) yield calls.with(index, simpler);
}

export async function shorten<S extends SearchState>(
  oracle: ContractOracle<S>,
  witness: Witness,
): Promise<Witness> {
  const [deployment, ...rest] = witness.calls as [Invocation, ...Invocation[]];
  const { next: deployed } = await oracle.advance(oracle.opening, actionOf(deployment));
  if (!deployed || rest.length === 0) return witness;
  let smallest = witness;
  let spent = 0;
  const trial: Trial<Invocation[]> = {
    async accepts(calls) {
      spent += calls.length;
      const { alert } = smallest;
      const again = (await playOut(oracle, deployed, calls.map(actionOf)))?.alerts.find(
        ({ key, deployerOnly }) => key === alert.key && (alert.deployerOnly || !deployerOnly),
      );
      if (again) smallest = { calls: [deployment, ...calls], alert: again };
      return again !== undefined;
    },
    isSpent: () => spent >= effort,
  };
  await descend(rest, (calls) => firstAccepted(startingAt(0, candidates(calls)), trial));
  return smallest;
}
