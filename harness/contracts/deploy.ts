/** Finds constructor arguments and a value with which a contract deploys. */
import type { Dice } from '../../generators/arbitraries/dice.ts';
import type { Entry, Invocation, Value } from '../../generators/contracts/abi.ts';
import { ether, plausibleValue } from '../../generators/contracts/arguments.ts';
import { accounts } from '../../oracles/contracts/accounts.ts';
import { isFinding } from '../../reports/contracts.ts';
import type { Situation } from './referee.ts';
import type { Attempt, Path } from './search.ts';
import { getThrough } from './solver.ts';
import { startTime } from './stage.ts';
import type { Subject } from './subject.ts';

/** What the user has fixed. */
export interface Given {
  args?: Value[];
  value?: bigint;
}

const draws = 10;
const kept = 3;
const [deployer, bob] = [BigInt(accounts.deployer), BigInt(accounts.bob)];

function plausibleCall(dice: Dice, { helpers }: Subject, entry: Entry, draw: number): Invocation {
  const around = {
    now: startTime,
    accounts: draw % 3 === 2 ? [deployer, bob] : [deployer],
    contractFor: ({ name = '' }): bigint | undefined => {
      const helper = helpers.find(({ serves }) => serves.includes(name));
      return helper && BigInt(helper.address);
    },
  };
  const args = entry.inputs.map((parameter, position) => plausibleValue(dice, around, parameter, position));
  return { entry, args, sender: deployer, value: entry.payable && draw % 2 === 0 ? ether : 0n, delay: 0n };
}

/**
 * A few different calls of a constructor or an initialiser that succeed, or else the last that did not.
 * Those that raise the fewest objections are kept, so that a wrap counts only if no arguments avoid it.
 */
export async function setUp<S extends Situation>(
  dice: Dice,
  play: (path: Path<S>, call: Invocation) => Promise<Attempt<S>>,
  path: Path<S>,
  subject: Subject,
  entry: Entry,
  given: Given = {},
): Promise<Attempt<S>[]> {
  const fixed = (call: Invocation): Invocation => ({
    ...call,
    args: given.args ?? call.args,
    value: given.value ?? call.value,
    delay: 0n,
  });
  const tried = new Map<string, Attempt<S>>();
  for (let draw = 0; draw < draws; draw++) {
    const call = fixed(plausibleCall(dice, subject, entry, draw));
    const key = `${call.args} ${call.value}`;
    if (tried.has(key)) continue;
    const first = await play(path, call);
    tried.set(key, (await getThrough(dice, (each) => play(path, fixed(each)), first, [])) ?? first);
  }
  const successes = [...tried.values()].filter(({ next }) => next);
  const objections = (attempt: Attempt<S>): number => attempt.objections.filter(isFinding).length;
  const fewest = Math.min(...successes.map(objections));
  const best = new Map(
    successes
      .filter((each) => objections(each) === fewest)
      .map((each) => [`${each.call.args} ${each.call.value}`, each]),
  );
  return best.size > 0 ? [...best.values()].slice(0, kept) : [...tried.values()].slice(-1);
}
