/** Plays a finding's calls on the bytecode that is shipped, with nothing watching, and writes its Foundry test. */
import { type Action, accounts } from '../../oracles/contracts/accounts.ts';
import { describeLogs } from '../../oracles/outcome.ts';
import type { Hex, State } from '../../oracles/script.ts';
import { foundryTest, type Performance } from '../../reports/foundry.ts';
import { callingBack, idleCaller } from '../contracts/helpers.ts';
import {
  blockAt,
  contractAddress,
  funds,
  type Moment,
  originOf,
  type Played,
  type Stage,
} from '../contracts/stage.ts';
import type { Subject } from '../contracts/subject.ts';
import type { Reported } from '../contracts/tasks.ts';

/** Stops at the first action that fails. */
async function playAll(stage: Stage, actions: Action[]): Promise<Played[]> {
  const played: Played[] = [];
  for (const action of actions) {
    const moment = played.length === 0 ? stage.opening : played.at(-1)?.after;
    if (moment) played.push(await stage.play(moment, action));
  }
  return played;
}

function changedSlots(before: State, after: State): Performance['slots'] {
  return [...new Set([...before.storage.keys(), ...after.storage.keys()])].flatMap((address) => {
    const [old, now] = [before.storage.get(address), after.storage.get(address)];
    return [...new Set([...(old?.keys() ?? []), ...(now?.keys() ?? [])])]
      .filter((slot) => old?.get(slot) !== now?.get(slot) && address !== accounts.caller)
      .map((slot): [Hex, bigint, bigint] => [address, slot, now?.get(slot) ?? 0n]);
  });
}

const slotsChecked = 20;

function performanceOf(
  { contract }: Subject,
  stage: Stage,
  { objection, actions, calls }: Reported,
  played: Played[],
): Performance {
  const moments = played.map(({ after }) => after as Moment);
  const [before, after] = [(moments.at(-2) ?? stage.opening).state, (moments.at(-1) as Moment).state];
  return {
    name: `Soldiff_${objection.kind}_${contract.name}_${objection.line}_Test`,
    message: `${objection.file}:${objection.line}: ${objection.message}`,
    ...(contract.links.length === 0 && { artifact: `${contract.file}:${contract.name}` }),
    scene: stage.scene,
    address: contractAddress,
    funds: Object.values(accounts).map((account) => [account, funds]),
    steps: actions.map(({ sender, value, data, callback }, index) => {
      const { time } = moments[index] as Moment;
      const code = callback
        ? callingBack(contractAddress, callback)
        : sender === accounts.caller
          ? idleCaller
          : undefined;
      return {
        text: calls[index] as string,
        sender,
        origin: originOf(sender),
        value: BigInt(value),
        time,
        block: blockAt(time).number,
        data,
        code,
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
  traced: Stage,
  shipped: Stage,
  reported: Reported,
): Promise<Reported> {
  const { actions, objection } = reported;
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
    return { ...reported, foundryTest: foundryTest(performanceOf(subject, shipped, reported, real)) };
  const message = `${objection.message}; with the project's own settings the same calls end otherwise`;
  return {
    ...reported,
    objection: { ...objection, key: `unconfirmed ${objection.key}`, kind: 'unconfirmed', message },
  };
}
