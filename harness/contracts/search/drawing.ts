/** Chooses the next call of a search, from what earlier calls have shown. */

import type { Dice } from '../../../generators/arbitraries/dice.ts';
import type { Entry, Invocation } from '../../../generators/contracts/abi.ts';
import {
  anyInvocation,
  atCorner,
  type Dictionary,
  mutated,
} from '../../../generators/contracts/arguments.ts';
import { asSequel, namesAnId } from '../../../generators/contracts/sequels.ts';
import { erc20 } from '../../../oracles/contracts/erc20.ts';
import { standInName } from './helpers.ts';
import type { SearchState } from './oracle.ts';
import type { Attempt, Path } from './path.ts';
import { contractAddress } from './sandbox.ts';
import type { Target } from './targets.ts';

const firstDraws = 6;
const helperShare = 0.08;
const mostRemembered = 30;
const mainWord = BigInt(contractAddress);

export class Drawer {
  readonly dictionary: Dictionary;
  private readonly dice: Dice;
  private readonly succeeded = new Map<Entry, Invocation[]>();
  /** The functions whose calls have changed the state, or met arithmetic that can wrap. */
  private readonly lively = new Set<Entry>();
  /** The calls to each function since one of them took a new branch. */
  private readonly idle = new Map<Entry, number>();
  private readonly draws = new Map<Entry, number>();
  private readonly returned = new Set<bigint>();
  /** A function that no account may call is often open to the contract itself, through a call that it is handed. */
  private recent: Invocation[] = [];

  constructor(dice: Dice, dictionary: Dictionary) {
    this.dice = dice;
    this.dictionary = dictionary;
    for (const call of dictionary.prepared ?? []) this.keep(call);
  }

  note<S>({ call, recording, observation, next }: Attempt<S>, changed: boolean): void {
    const { entry } = call;
    this.idle.set(entry, recording.fresh ? 0 : (this.idle.get(entry) ?? 0) + 1);
    if (!this.succeeded.has(entry) && !entry.readOnly && this.dice.chance(0.2))
      this.recent = [...this.recent.slice(-mostRemembered), call];
    if (!next) return;
    if (observation.data.length === 66 && this.returned.size < 200)
      this.returned.add(BigInt(observation.data));
    if (changed || recording.operations.length > 0) this.lively.add(entry);
  }

  hasSucceeded(entry: Entry): boolean {
    return this.succeeded.has(entry);
  }

  /** Later calls vary it. */
  keep(call: Invocation): void {
    const earlier = this.succeeded.get(call.entry) ?? [];
    this.succeeded.set(call.entry, [...earlier.slice(-mostRemembered), { ...call, callback: undefined }]);
  }

  /** The targets that are known to change the state. */
  movers(targets: Target[]): Target[] {
    return targets.filter(({ entry }) => this.lively.has(entry) && !entry.readOnly);
  }

  anyCall<S extends SearchState>(path: Path<S>, among = path.targets): Invocation {
    const { dice } = this;
    const { situation, calls, targets, results } = path;
    const { entry, to } = this.anyTarget(among);
    const stored = (): bigint[] =>
      [...situation.snapshot.state.storage.values()].flatMap((slots) => [...slots.values()]);
    const others = targets.flatMap((each) => (each.isHelper ? [] : (each.to ?? [])));
    const dictionary: Dictionary = {
      ...this.dictionary,
      addresses: [...this.dictionary.addresses, ...new Set(others)],
      seen: dice.chance(0.6) ? stored() : [...results, ...this.returned],
      self: { address: to ?? mainWord, calls: this.recent },
    };
    const earlier = this.succeeded.get(entry);
    const drawn =
      earlier && dice.chance(0.35)
        ? mutated(dice, dictionary, dice.pick(earlier))
        : anyInvocation(dice, dictionary, entry);
    const call = {
      ...(dice.chance(!earlier || dictionary.prepared?.length || entry.inputs.some(namesAnId) ? 0.7 : 0.3)
        ? asSequel(
            dice,
            drawn,
            { results, calls: [...(dictionary.prepared ?? []), ...calls] },
            dictionary.senders,
          )
        : drawn),
      to,
    };
    const draws = this.draws.get(entry) ?? 0;
    this.draws.set(entry, draws + 1);
    if (draws > 0) call.args = atCorner(call, draws - 1);
    // Some contracts count the tokens that they have been sent.
    if (entry.selector === erc20.transfer && dice.chance(entry.contract === standInName ? 1 : 0.2))
      call.args = call.args.with(0, dice.pick([mainWord, ...new Set(others)]));
    // What one account has just set up, it is the most likely to use.
    return dice.chance(0.3) ? { ...call, sender: (calls.at(-1) as Invocation).sender } : call;
  }

  private anyTarget(targets: Target[]): Target {
    const helpers = targets.filter(({ isHelper }) => isHelper);
    if (helpers.length > 0 && (helpers.length === targets.length || this.dice.chance(helperShare)))
      return this.dice.pick(helpers);
    return this.dice.weighted(targets, ({ entry, isHelper }) => (isHelper ? 0 : this.promiseOf(entry)));
  }

  /** Every function gets its first few calls soon. One that has long shown nothing new makes way for others. */
  private promiseOf(entry: Entry): number {
    if ((this.draws.get(entry) ?? 0) < (entry.inputs.length > 0 ? firstDraws : 1)) return 20;
    if (!this.succeeded.has(entry)) return entry.readOnly ? 2 : 5;
    const weight = this.lively.has(entry)
      ? 4
      : entry.readOnly
        ? 0.2 + Math.min(1, entry.inputs.length) / 2
        : 1;
    return weight * Math.max(0.25, 1 - (this.idle.get(entry) ?? 0) / 200);
  }
}
