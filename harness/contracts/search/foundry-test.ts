/** Writes a finding's Foundry test from what its calls do on the bytecode that is shipped. */

import { type Action, accounts, funds } from '../../../oracles/contracts/accounts.ts';
import type { Hex, State } from '../../../oracles/script.ts';
import { isFinding } from '../../../reports/contracts.ts';
import { type FoundryScript, foundryTest } from '../../../reports/foundry.ts';
import type { Reported } from './messages.ts';
import { blockAt, contractAddress, originOf, type Played, type Sandbox } from './sandbox.ts';
import type { Subject } from './subject.ts';

/** Stops at the first action that fails. */
async function playAll(sandbox: Sandbox, actions: Action[]): Promise<Played[]> {
  const played: Played[] = [];
  for (const action of actions) {
    const snapshot = played.length === 0 ? sandbox.opening : played.at(-1)?.after;
    if (snapshot) played.push(await sandbox.play(snapshot, action));
  }
  return played;
}

function changedSlots(before: State, after: State): FoundryScript['slots'] {
  return [...new Set([...before.storage.keys(), ...after.storage.keys()])].flatMap((address) => {
    const [old, now] = [before.storage.get(address), after.storage.get(address)];
    return [...new Set([...(old?.keys() ?? []), ...(now?.keys() ?? [])])]
      .filter((slot) => old?.get(slot) !== now?.get(slot) && address !== accounts.caller)
      .map((slot): [Hex, bigint, bigint] => [address, slot, now?.get(slot) ?? 0n]);
  });
}

const slotsChecked = 20;

function scriptFor(
  { contract }: Subject,
  sandbox: Sandbox,
  { alert, actions, calls }: Reported,
  played: Played[],
  rightly?: State,
): FoundryScript {
  const { observation: last } = played.at(-1) as Played;
  const [before, after] = [(played.at(-2)?.after ?? sandbox.opening).state, last.state];
  return {
    name: `Soldiff_${alert.kind}_${contract.name}_${alert.line}_Test`,
    message: `${alert.file}:${alert.line}: ${alert.message}`,
    ...(contract.links.length === 0 && { artifact: `${contract.file}:${contract.name}` }),
    deployment: sandbox.deployment,
    address: contractAddress,
    funds: Object.values(accounts).map((account) => [account, funds]),
    funding: sandbox.funding,
    steps: actions.map((action, index) => {
      const { sender, value, data, to } = action;
      const time = actions
        .slice(0, index + 1)
        .reduce((sum, { delay }) => sum + BigInt(delay), sandbox.opening.time);
      return {
        text: calls[index] as string,
        sender,
        origin: originOf(sender),
        value: BigInt(value),
        time,
        block: blockAt(time).number,
        to,
        data,
        code: sandbox.callerCodeFor(action),
        signed: played[index]?.observation.signed ?? [],
      };
    }),
    cleared: actions[0]?.proxied
      ? [...(played[0]?.observation.state.storage.get(contractAddress)?.keys() ?? [])]
      : [],
    fails: last.status !== 'return',
    returned: last.data,
    logs: rightly && last.logs,
    slots: [...changedSlots(rightly ?? after, after), ...changedSlots(before, after)].slice(0, slotsChecked),
    balances: [...new Set([...before.balances.keys(), ...after.balances.keys()])]
      .filter((owner) => before.balances.get(owner) !== after.balances.get(owner))
      .map((owner) => [owner, after.balances.get(owner) ?? 0n]),
  };
}

/**
 * A refused transfer gets none: the calls alone do not show it, so the test would outlive a fix. For a difference,
 * `other` says which slots to check beside those that the last call changes.
 */
export async function withFoundryTest(
  subject: Subject,
  shipped: Sandbox,
  reported: Reported,
  other?: Sandbox,
): Promise<Reported> {
  const { alert, actions } = reported;
  if (!isFinding(alert) || alert.rule === 'zero') return reported;
  const played = await playAll(shipped, actions);
  const rightly = other && (await playAll(other, actions)).at(-1)?.observation.state;
  const last = played[actions.length - 1];
  return last?.after || (last && other)
    ? { ...reported, foundryTest: foundryTest(scriptFor(subject, shipped, reported, played, rightly)) }
    : reported;
}
