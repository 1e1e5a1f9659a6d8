/** Plays a finding's calls on the bytecode that is shipped, with nothing watching, and writes its Foundry test. */

import { type Action, accounts } from '../../../oracles/contracts/accounts.ts';
import type { Hex, State } from '../../../oracles/script.ts';
import { describeLogs } from '../../../oracles/wording/outcomes.ts';
import { type FoundryScript, foundryTest } from '../../../reports/foundry.ts';
import type { Reported } from '../search/messages.ts';
import { unconfirmed } from '../search/messages.ts';
import {
  blockAt,
  contractAddress,
  funds,
  originOf,
  type Played,
  type Sandbox,
  type Snapshot,
} from '../search/sandbox.ts';
import type { Subject } from '../search/subject.ts';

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
): FoundryScript {
  const snapshots = played.map(({ after }) => after as Snapshot);
  const [before, after] = [(snapshots.at(-2) ?? sandbox.opening).state, (snapshots.at(-1) as Snapshot).state];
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
      const { time } = snapshots[index] as Snapshot;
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
    returned: played.at(-1)?.observation.data ?? '0x',
    slots: changedSlots(before, after).slice(0, slotsChecked),
    balances: [...new Set([...before.balances.keys(), ...after.balances.keys()])]
      .filter((owner) => before.balances.get(owner) !== after.balances.get(owner))
      .map((owner) => [owner, after.balances.get(owner) ?? 0n]),
  };
}

/** A finding that the shipped code does not bear out becomes a note. */
export async function confirmed(
  subject: Subject,
  traced: Sandbox,
  shipped: Sandbox,
  reported: Reported,
): Promise<Reported> {
  const { actions } = reported;
  const [seen, real] = [await playAll(traced, actions), await playAll(shipped, actions)];
  const outcomeOf = (played: Played[]): string | undefined => {
    const { after, observation } = played[actions.length - 1] ?? {};
    return (
      after &&
      observation &&
      `${observation.data} ${describeLogs(observation.logs)} ${[...after.state.balances]}`
    );
  };
  if (outcomeOf(real) !== undefined && outcomeOf(real) === outcomeOf(seen))
    return { ...reported, foundryTest: foundryTest(scriptFor(subject, shipped, reported, real)) };
  return unconfirmed(reported, "with the project's own settings the same calls end otherwise");
}
