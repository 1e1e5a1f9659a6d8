/** Finds constructor arguments and a value with which a contract deploys. */

import type { Dice } from '../../../generators/arbitraries/dice.ts';
import type { Entry, Invocation, Value } from '../../../generators/contracts/abi.ts';
import { ether, namesAnAccount } from '../../../generators/contracts/arguments.ts';
import { plausibleValue } from '../../../generators/contracts/plausible.ts';
import { accounts } from '../../../oracles/contracts/accounts.ts';
import { isFinding } from '../../../reports/contracts.ts';
import type { SearchState } from './oracle.ts';
import { type Attempt, type Path, pathAfter } from './path.ts';
import { blockAt, startTime, usualTime } from './sandbox.ts';
import { getThrough } from './solver.ts';
import type { Subject } from './subject.ts';

/** What the user has fixed. */
export interface Given {
  args?: Value[];
  value?: bigint;
}

const draws = 10;
const kept = 3;
const [deployer, bob] = [BigInt(accounts.deployer), BigInt(accounts.bob)];

function plausibleCall(
  dice: Dice,
  { helpers, hasSpares }: Subject,
  entry: Entry,
  now: bigint,
  draw: number,
): Invocation {
  const around = {
    now,
    block: blockAt(now).number,
    accounts: draw % 3 === 2 ? [deployer, bob] : [deployer],
    contractFor: ({ name = '' }): bigint | undefined => {
      // The first draws give each spare to all such parameters, and later ones mix them with accounts.
      const spare = (): Subject['helpers'][number] | undefined =>
        helpers[draw] ?? (dice.chance(0.6) ? dice.pick(helpers) : undefined);
      // The project's own contracts take turns with the stand-in token, since they may not serve.
      const serving = helpers.filter(({ serves }) => serves.includes(name));
      const helper =
        serving[draw % serving.length] ?? (hasSpares && !namesAnAccount(name) ? spare() : undefined);
      return helper && BigInt(helper.address);
    },
  };
  const args = entry.inputs.map((parameter, position) => plausibleValue(dice, around, parameter, position));
  return { entry, args, sender: deployer, value: entry.payable && draw % 2 === 0 ? ether : 0n, delay: 0n };
}

type Play<S> = (path: Path<S>, call: Invocation) => Promise<Attempt<S>>;

/**
 * A few different calls of a constructor or an initialiser that succeed, or else the last that did not.
 * Those that raise the fewest alerts are kept, so that a wrap counts only if no arguments avoid it.
 */
async function setUp<S extends SearchState>(
  dice: Dice,
  play: Play<S>,
  path: Path<S>,
  subject: Subject,
  entry: Entry,
  now: bigint,
  given: Given = {},
): Promise<Attempt<S>[]> {
  const fixed = (call: Invocation): Invocation => ({
    ...call,
    args: given.args ?? call.args,
    value: given.value ?? call.value,
    delay: now - path.situation.snapshot.time,
  });
  const tried = new Map<string, Attempt<S>>();
  for (let draw = 0; draw < draws + (subject.hasSpares ? subject.helpers.length : 0); draw++) {
    const call = fixed(plausibleCall(dice, subject, entry, now, draw));
    const key = `${call.args} ${call.value}`;
    if (tried.has(key)) continue;
    const first = await play(path, call);
    tried.set(key, (await getThrough(dice, (each) => play(path, fixed(each)), first, [])) ?? first);
  }
  const successes = [...tried.values()].filter(({ next }) => next);
  const alerts = (attempt: Attempt<S>): number => attempt.alerts.filter(isFinding).length;
  const fewest = Math.min(...successes.map(alerts));
  const best = new Map(
    successes
      .filter((each) => alerts(each) === fewest)
      .map((each) => [`${each.call.args} ${each.call.value}`, each]),
  );
  return best.size > 0 ? [...best.values()].slice(0, kept) : [...tried.values()].slice(-1);
}

/**
 * The ways to bring the contract to life, each as its deployment and then any initialiser. The last
 * attempt of one may have failed. A contract that names a date in the past is also deployed just before it.
 */
export async function openings<S extends SearchState>(
  dice: Dice,
  play: Play<S>,
  start: Path<S>,
  subject: Subject,
  constants: bigint[],
  given: Given,
): Promise<Attempt<S>[][]> {
  const { creation, initialiser } = subject;
  const dates = constants
    .filter((each) => each > startTime + 60n && each < usualTime)
    .sort((a, b) => Number(a - b));
  const ways: Attempt<S>[][] = [];
  const left = BigInt(subject.scene?.time ?? 0);
  const times = subject.scene
    ? [left > startTime ? left : usualTime]
    : [usualTime, ...dates.slice(0, 1).map((date) => date - 60n)];
  for (const now of times) {
    for (const deployment of await setUp(dice, play, start, subject, creation, now, given)) {
      const initialised = async (deployed: Attempt<S>): Promise<Attempt<S>[]> => {
        const path = pathAfter(deployed);
        return [
          deployed,
          ...(path && initialiser
            ? (await setUp(dice, play, path, subject, initialiser, now)).slice(0, 1)
            : []),
        ];
      };
      const direct = await initialised(deployment);
      const proxied =
        direct[1] && !direct[1].next
          ? await initialised(await play(start, { ...deployment.call, proxied: true }))
          : [];
      ways.push(proxied[1]?.next ? proxied : direct);
    }
  }
  const deployed = ways.filter(([deployment]) => deployment?.next);
  return deployed.length > 0 ? deployed : ways.slice(0, 1);
}
