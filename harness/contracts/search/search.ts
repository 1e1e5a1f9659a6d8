/**
 * Searches call sequences. It keeps the states in which something new happened, walks on from them,
 * and solves for the comparisons and operations that a call meets on its way.
 */
import type { Dice } from '../../../generators/arbitraries/dice.ts';
import type { Entry, Invocation } from '../../../generators/contracts/abi.ts';
import { anyInvocation, type Dictionary, mutated } from '../../../generators/contracts/arguments.ts';
import { accounts } from '../../../oracles/contracts/accounts.ts';
import type { Mark } from '../../../oracles/contracts/code-map.ts';
import type { Site } from '../../../oracles/contracts/sites.ts';
import { actionOf, type ContractOracle, type SearchState, type StepResult } from './oracle.ts';
import { flipping, type Goal, getThrough, holds, quotient, solve, wrapping } from './solver.ts';

export interface Path<S> {
  situation: S;
  /** From the deployment on. */
  calls: Invocation[];
}

export interface Attempt<S> extends StepResult<S> {
  from: Path<S>;
  call: Invocation;
}

export function pathAfter<S>({ from, call, next }: Attempt<S>): Path<S> | undefined {
  return next && { situation: next, calls: [...from.calls, call] };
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
const callerWord = BigInt(accounts.caller);

function magnitudeOf(value: bigint): number {
  return [1n, 1n << 40n, 1n << 128n, 1n << 250n].filter((bound) => value >= bound).length;
}

export class Search<S extends SearchState> {
  calls = 0;
  /** The number of calls made when something new last happened. */
  lastNews = 0;
  private readonly dice: Dice;
  private readonly oracle: ContractOracle<S>;
  private readonly entries: Entry[];
  private readonly dictionary: Dictionary;
  private readonly hooks: Hooks<S>;
  private readonly paths: Path<S>[] = [];
  private readonly starts: Path<S>[] = [];
  private readonly succeeded = new Map<Entry, Invocation[]>();
  /** The functions whose calls have changed the state, or met arithmetic that can wrap. */
  private readonly lively = new Set<Entry>();
  private readonly features = new Set<string>();
  private readonly outcomes = new Map<Mark, Set<string>>();
  private readonly returned = new Set<bigint>();
  private readonly repeated = new Map<Site, number>();

  constructor(
    dice: Dice,
    oracle: ContractOracle<S>,
    entries: Entry[],
    dictionary: Dictionary,
    hooks: Hooks<S>,
  ) {
    this.dice = dice;
    this.oracle = oracle;
    this.entries = entries;
    this.dictionary = dictionary;
    this.hooks = hooks;
  }

  /** Plays a call and learns nothing from it. */
  readonly play = async (from: Path<S>, call: Invocation): Promise<Attempt<S>> => {
    this.calls++;
    return { ...(await this.oracle.advance(from.situation, actionOf(call))), from, call };
  };

  start(path: Path<S>): void {
    this.starts.push(path);
    this.paths.push(path);
  }

  /** A few calls in a row, from a state that was kept. */
  async walk(): Promise<void> {
    const { dice } = this;
    const [one, other] = [dice.pick(this.paths), dice.pick(this.paths)];
    let path = dice.chance(0.15)
      ? dice.pick(this.starts)
      : one.calls.length < other.calls.length
        ? one
        : other;
    for (let left = dice.int(2, 8); left > 0 && !this.hooks.mustStop(); left--) {
      const attempt = await this.improve(await this.attempt(path, this.anyCall(path)));
      if (attempt.recording.callsCaller && attempt.call.sender === callerWord && attempt.next)
        await this.reenter(attempt);
      const next = pathAfter(attempt);
      if (next && next.calls.length <= longestPath && this.changed(attempt)) path = next;
    }
  }

  private changed({ from, next }: Attempt<S>): boolean {
    return next !== undefined && next.snapshot.state !== from.situation.snapshot.state;
  }

  private anyCall({ situation, calls }: Path<S>, entry = this.anyEntry()): Invocation {
    const { dice } = this;
    const stored = [...situation.snapshot.state.storage.values()].flatMap((slots) => [...slots.values()]);
    const dictionary = { ...this.dictionary, seen: dice.chance(0.7) ? stored : [...this.returned] };
    const earlier = this.succeeded.get(entry);
    const call =
      earlier && dice.chance(0.35)
        ? mutated(dice, dictionary, dice.pick(earlier))
        : anyInvocation(dice, dictionary, entry);
    // What one account has just set up, it is the most likely to use.
    return dice.chance(0.3) ? { ...call, sender: (calls.at(-1) as Invocation).sender } : call;
  }

  private anyEntry(): Entry {
    return this.dice.weighted(this.entries, (entry) =>
      this.lively.has(entry) ? 4 : !this.succeeded.has(entry) ? 2 : entry.readOnly ? 0.3 : 1,
    );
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
    for (const comparison of recording.comparisons) {
      const seen = this.outcomes.get(comparison.mark) ?? new Set();
      this.outcomes.set(comparison.mark, seen.add(`${entry.selector} ${holds(comparison)}`));
    }
    if (recording.fresh) this.lastNews = this.calls;
    const path = pathAfter(attempt);
    if (!path) return;
    if (observation.data.length === 66 && this.returned.size < 200)
      this.returned.add(BigInt(observation.data));
    const changed = this.changed(attempt);
    if (changed || recording.operations.length > 0) this.lively.add(entry);
    const before = this.features.size;
    const previous = attempt.from.calls.at(-1)?.entry.selector;
    if (changed) {
      for (const { pc, value } of recording.writes)
        this.features.add(`${entry.selector} ${call.sender} ${pc} ${magnitudeOf(value)}`);
      this.features.add(`${previous} ${entry.selector} ${magnitudeOf(call.value)}`);
    }
    const isNew = recording.fresh || this.features.size > before;
    if (!isNew && this.succeeded.has(entry)) return;
    this.lastNews = this.calls;
    this.succeeded.set(entry, [
      ...(this.succeeded.get(entry) ?? []).slice(-30),
      { ...call, callback: undefined },
    ]);
    if (changed && !call.callback && path.calls.length <= longestPath && this.paths.length < mostPaths)
      this.paths.push(path);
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
      (each) => !this.outcomes.get(each.mark)?.has(`${call.entry.selector} ${!holds(each)}`),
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
    for (const inner of [call, this.anyCall(path)])
      await this.attempt(path, { ...call, callback: { ...inner, sender: callerWord, value: 0n, delay: 0n } });
  }
}
