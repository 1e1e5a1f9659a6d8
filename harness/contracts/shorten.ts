/** Makes a call sequence as short and as plain as it can be while the referee still objects. */
import type { Invocation } from '../../generators/contracts/abi.ts';
import { simplerCalls } from '../../generators/contracts/knobs.ts';
import { accounts } from '../../oracles/contracts/accounts.ts';
import type { Objection } from '../../reports/contracts.ts';
import { actionOf, playOut, type Referee, type Situation } from './referee.ts';

export interface Witness {
  /** The deployment first. */
  calls: Invocation[];
  objection: Objection;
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

export async function shorten<S extends Situation>(referee: Referee<S>, witness: Witness): Promise<Witness> {
  const [deployment, ...rest] = witness.calls as [Invocation, ...Invocation[]];
  const { next: deployed } = await referee.advance(referee.opening, actionOf(deployment));
  let [calls, { objection }, spent] = [rest, witness, 0];
  for (let improved = deployed !== undefined && rest.length > 0; improved; ) {
    improved = false;
    for (const candidate of candidates(calls)) {
      spent += candidate.length;
      if (spent > effort) break;
      const ruling = await playOut(referee, deployed as S, candidate.map(actionOf));
      const again = ruling?.objections.find(
        ({ key, deployerOnly }) => key === objection.key && (objection.deployerOnly || !deployerOnly),
      );
      if (!again) continue;
      [calls, objection, improved] = [candidate, again, true];
      break;
    }
  }
  return { calls: [deployment, ...calls], objection };
}
