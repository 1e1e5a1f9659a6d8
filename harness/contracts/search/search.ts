/**
 * Searches call sequences. It keeps the states in which something new happened, walks on from them,
 * and solves for the comparisons and operations that a call meets on its way.
 */

import type { Dice } from '../../../generators/arbitraries/dice.ts';
import type { Entry, Invocation } from '../../../generators/contracts/abi.ts';
import { keyOfEntry } from '../../../generators/contracts/abi.ts';
import {
  anyInvocation,
  atCorner,
  type Dictionary,
  mutated,
} from '../../../generators/contracts/arguments.ts';
import { asSequel, namesAnId, type Past } from '../../../generators/contracts/sequels.ts';
import { accounts, wordsOf } from '../../../oracles/contracts/accounts.ts';
import type { Mark } from '../../../oracles/contracts/code-map.ts';
import { erc20 } from '../../../oracles/contracts/erc20.ts';
import type { Site } from '../../../oracles/contracts/sites.ts';
import type { Observation } from '../../../oracles/script.ts';
import { standInName } from './helpers.ts';
import { actionOf, type ContractOracle, type SearchState, type StepResult } from './oracle.ts';
import { contractAddress } from './sandbox.ts';
import { flipping, type Goal, getThrough, holds, quotient, solve, wrapping } from './solver.ts';
import type { Target, Targets } from './targets.ts';

/** Its calls start with the deployment. */
export interface Path<S> extends Past {
  situation: S;
  targets: Target[];
}

export interface Attempt<S> extends StepResult<S> {
  from: Path<S>;
  call: Invocation;
  /** What can be called afterwards. */
  targets: Target[];
}

const mostResults = 24;

function resultsIn({ data, logs }: Observation): bigint[] {
  const all = [data, ...logs.flatMap((log) => [...log.topics.slice(1), log.data.slice(0, 130)])];
  return all.flatMap((each) => wordsOf(`0x00000000${each.slice(2, 258)}`));
}

export function pathAfter<S>({ from, call, next, targets, observation }: Attempt<S>): Path<S> | undefined {
  if (!next) return undefined;
  const results = [...new Set([...resultsIn(observation), ...from.results])].slice(0, mostResults);
  return { situation: next, calls: [...from.calls, call], results, targets };
}

export interface Hooks<S> {
  onAttempt: (attempt: Attempt<S>) => Promise<void>;
  /** Whether a wrap there is still worth solving for. */
  wants: (site: Site) => boolean;
  mustStop: () => boolean;
}

const longestPath = 14;
const mostPaths = 3000;
/** Enough for a counter of eight bits to come round. */
const mostRepeats = 260n;
const firstDraws = 6;
const helperShare = 0.08;
const [callerWord, mainWord] = [BigInt(accounts.caller), BigInt(contractAddress)];

function magnitudeOf(value: bigint): number {
  return [1n, 1n << 40n, 1n << 128n, 1n << 250n].filter((bound) => value >= bound).length;
}

export class Search<S extends SearchState> {
  calls = 0;
  /** The number of calls made when something new last happened. */
  lastNews = 0;
  private readonly dice: Dice;
  private readonly oracle: ContractOracle<S>;
  private readonly targets: Targets;
  private readonly dictionary: Dictionary;
  private readonly hooks: Hooks<S>;
  private readonly paths: Path<S>[] = [];
  /** With the walks that have started there. */
  private readonly frontier = new Map<Path<S>, number>();
  private readonly starts: Path<S>[] = [];
  private readonly succeeded = new Map<Entry, Invocation[]>();
  /** The functions whose calls have changed the state, or met arithmetic that can wrap. */
  private readonly lively = new Set<Entry>();
  /** The calls to each function since one of them took a new branch. */
  private readonly idle = new Map<Entry, number>();
  private readonly draws = new Map<Entry, number>();
  private recent: Invocation[] = [];
  private readonly features = new Set<string>();
  private readonly outcomes = new Map<Mark, Set<string>>();
  private readonly returned = new Set<bigint>();
  private readonly repeated = new Map<Site, number>();

  constructor(
    dice: Dice,
    oracle: ContractOracle<S>,
    targets: Targets,
    dictionary: Dictionary,
    hooks: Hooks<S>,
  ) {
    this.dice = dice;
    this.oracle = oracle;
    this.targets = targets;
    this.dictionary = dictionary;
    this.hooks = hooks;
  }

  /** Plays a call and learns nothing from it. */
  readonly play = async (from: Path<S>, call: Invocation): Promise<Attempt<S>> => {
    this.calls++;
    const result = await this.oracle.advance(from.situation, actionOf(call));
    const targets = result.next ? this.targets.after(from.targets, result.recording.met) : from.targets;
    const isMoot = call.obliging && !result.recording.asked.has(callerWord);
    return { ...result, from, call: isMoot ? { ...call, obliging: false } : call, targets };
  };

  start(path: Path<S>): void {
    this.starts.push(path);
    this.paths.push(path);
  }

  /** A few calls in a row, from a state that was kept. */
  async walk(): Promise<void> {
    const { dice } = this;
    const [one, other] = [dice.pick(this.paths), dice.pick(this.paths)];
    const shorter = one.calls.length < other.calls.length ? one : other;
    let path = dice.choose([
      [0.15, () => dice.pick(this.starts)],
      [0.35, () => shorter],
      [0.5, () => this.leastTried()],
    ]);
    for (let left = dice.int(2, 8); left > 0 && !this.hooks.mustStop(); left--) {
      const attempt = await this.improve(await this.attempt(path, this.anyCall(path)));
      const { recording, call } = attempt;
      if (recording.callsCaller && call.sender === callerWord && attempt.next) await this.reenter(attempt);
      const next = pathAfter(attempt);
      if (next && next.calls.length <= longestPath && this.changed(attempt)) path = next;
    }
  }

  /** Of the states that a new branch led to. The newest is mostly the furthest into the protocol. */
  private leastTried(): Path<S> {
    const [path, walks] = this.dice.weighted([...this.frontier], ([, tries]) => 1 / (1 + tries) ** 2);
    this.frontier.set(path, walks + 1);
    return path;
  }

  private changed({ from, next, targets }: Attempt<S>): boolean {
    return (
      next !== undefined &&
      (next.snapshot.state !== from.situation.snapshot.state || targets !== from.targets)
    );
  }

  private anyCall(path: Path<S>, among = path.targets): Invocation {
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
      ...(dice.chance(!earlier || entry.inputs.some(namesAnId) ? 0.7 : 0.3)
        ? asSequel(dice, drawn, path, dictionary.senders)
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

  private async attempt(path: Path<S>, call: Invocation): Promise<Attempt<S>> {
    const attempt = await this.play(path, call);
    this.learn(attempt);
    await this.hooks.onAttempt(attempt);
    return attempt;
  }

  private learn(attempt: Attempt<S>): void {
    const { call, recording, observation } = attempt;
    const { entry } = call;
    const key = keyOfEntry(entry);
    this.idle.set(entry, recording.fresh ? 0 : (this.idle.get(entry) ?? 0) + 1);
    for (const comparison of recording.comparisons) {
      const seen = this.outcomes.get(comparison.mark) ?? new Set();
      this.outcomes.set(comparison.mark, seen.add(`${key} ${holds(comparison)}`));
    }
    if (recording.fresh) this.lastNews = this.calls;
    const path = pathAfter(attempt);
    // A function that no account may call is often open to the contract itself, through a call that it is handed.
    if (!this.succeeded.has(entry) && !entry.readOnly && this.dice.chance(0.2))
      this.recent = [...this.recent.slice(-30), call];
    if (!path) return;
    if (observation.data.length === 66 && this.returned.size < 200)
      this.returned.add(BigInt(observation.data));
    const changed = this.changed(attempt);
    if (changed || recording.operations.length > 0) this.lively.add(entry);
    const before = this.features.size;
    const previous = keyOfEntry((attempt.from.calls.at(-1) as Invocation).entry);
    if (changed) {
      for (const { pc, value } of recording.writes)
        this.features.add(`${key} ${call.sender} ${pc} ${magnitudeOf(value)}`);
      this.features.add(`${previous} ${key} ${magnitudeOf(call.value)}`);
    }
    const isNew = recording.fresh || this.features.size > before;
    if (!isNew && this.succeeded.has(entry)) return;
    this.lastNews = this.calls;
    this.succeeded.set(entry, [
      ...(this.succeeded.get(entry) ?? []).slice(-30),
      { ...call, callback: undefined },
    ]);
    if (!changed || call.callback || path.calls.length > longestPath) return;
    if (this.paths.length < mostPaths) this.paths.push(path);
    if (recording.fresh) this.frontier.set(path, 0);
  }

  /** Solves for one thing that the call has not done. Gives the attempt to go on from. */
  private async improve(first: Attempt<S>): Promise<Attempt<S>> {
    const { dice } = this;
    const { senders } = this.dictionary;
    const play = (call: Invocation): Promise<Attempt<S>> => this.attempt(first.from, call);
    const attempt =
      first.next || dice.chance(0.5) ? first : ((await getThrough(dice, play, first, senders)) ?? first);
    const { recording, call } = attempt;
    const operations = recording.operations.filter(({ site, wrapped }) => !wrapped && this.hooks.wants(site));
    const untaken = recording.comparisons.filter(
      (each) => !this.outcomes.get(each.mark)?.has(`${keyOfEntry(call.entry)} ${!holds(each)}`),
    );
    const solved = async (goal: Goal): Promise<Attempt<S> | undefined> => {
      const met = await solve(dice, play, attempt, goal, senders);
      return met && getThrough(dice, play, met, senders, goal);
    };
    if (operations.length > 0 && dice.chance(0.4)) {
      const operation = dice.pick(operations);
      const { operator, type } = operation.site;
      const goal = wrapping(
        recording,
        operation,
        type.signed ? dice.chance(0.5) : !['-', '--', 'negate'].includes(operator),
      );
      if (!(await solved(goal))) await this.repeat(attempt, goal, operation.site);
    } else if (recording.comparisons.length > 0 && dice.chance(untaken.length > 0 ? 0.3 : 0.05))
      return (
        (await solved(
          flipping(recording, dice.pick(untaken.length > 0 ? untaken : recording.comparisons)),
        )) ?? attempt
      );
    return attempt;
  }

  /** Makes the same call again and again, if each brings the goal as much nearer. */
  private async repeat(first: Attempt<S>, goal: Goal, site: Site): Promise<void> {
    const call = { ...first.call, delay: 0n };
    const tries = this.repeated.get(site) ?? 0;
    let attempt = first;
    for (
      let path = this.changed(first) && tries < 3 && pathAfter(first);
      path && !this.hooks.mustStop();
      path = pathAfter(attempt)
    ) {
      const before = goal.distance(attempt.recording);
      attempt = await this.attempt(path, call);
      const now = goal.distance(attempt.recording);
      if (goal.isMet(attempt.recording) || before === undefined || now === undefined || now === before)
        return;
      const left = quotient(now, before - now);
      if (left < 0n || left + BigInt(path.calls.length - first.from.calls.length) > mostRepeats) return;
      this.repeated.set(site, tries + 1);
    }
  }

  /** Calls back in, after another account has paid in what the caller did, so that there is something to take. */
  private async reenter({ from, call }: Attempt<S>): Promise<void> {
    let path = from;
    for (const payment of from.calls.filter(({ sender, value }) => sender === callerWord && value > 0n))
      path = pathAfter(await this.play(path, { ...payment, sender: BigInt(accounts.alice) })) ?? path;
    for (const inner of [
      call,
      this.anyCall(
        path,
        path.targets.filter(({ to }) => to === call.to),
      ),
    ])
      await this.attempt(path, {
        ...call,
        obliging: false,
        callback: { ...inner, sender: callerWord, value: 0n, delay: 0n },
      });
  }
}
