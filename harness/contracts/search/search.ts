/**
 * Searches call sequences. It keeps the states in which something new happened, walks on from them,
 * and solves for the comparisons and operations that a call meets on its way.
 */

import type { Dice } from '../../../generators/arbitraries/dice.ts';
import { type Invocation, keyOfEntry } from '../../../generators/contracts/abi.ts';
import { anyDelay, anyInvocation, type Dictionary } from '../../../generators/contracts/arguments.ts';
import { accounts } from '../../../oracles/contracts/accounts.ts';
import type { Mark } from '../../../oracles/contracts/code-map.ts';
import type { Site } from '../../../oracles/contracts/sites.ts';
import { Drawer } from './drawing.ts';
import { Obstacles } from './obstacles.ts';
import { actionOf, type ContractOracle, type SearchState } from './oracle.ts';
import { type Attempt, type Path, pathAfter } from './path.ts';
import { flipping, type Goal, getThrough, holds, quotient, solve, wrapping } from './solver.ts';
import type { Targets } from './targets.ts';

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
  private readonly targets: Targets;
  private readonly drawer: Drawer;
  private readonly hooks: Hooks<S>;
  private readonly paths: Path<S>[] = [];
  /** With the walks that have started there. */
  private readonly frontier = new Map<Path<S>, number>();
  private readonly starts: Path<S>[] = [];
  private readonly obstacles = new Obstacles<S>();
  private readonly features = new Set<string>();
  private readonly outcomes = new Map<Mark, Set<string>>();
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
    this.drawer = new Drawer(dice, dictionary);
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
    if (!this.obstacles.isEmpty && dice.chance(0.4)) return this.retry();
    const [one, other] = [dice.pick(this.paths), dice.pick(this.paths)];
    const shorter = one.calls.length < other.calls.length ? one : other;
    let path = dice.choose([
      [0.15, () => dice.pick(this.starts)],
      [0.35, () => shorter],
      [0.5, () => this.leastTried()],
    ]);
    for (let left = dice.int(2, 8); left > 0 && !this.hooks.mustStop(); left--) {
      const attempt = await this.improve(await this.attempt(path, this.drawer.anyCall(path)));
      const { recording, call } = attempt;
      if (recording.callsCaller && call.sender === callerWord && attempt.next) await this.reenter(attempt);
      const next = pathAfter(attempt);
      if (next && next.calls.length <= longestPath && this.changed(attempt)) path = next;
    }
  }

  /** Makes a call that failed again, after other calls or a wait. */
  private async retry(): Promise<void> {
    const { dice } = this;
    const { from, call } = this.obstacles.next(dice);
    let path = from;
    for (let left = 3; left > 0 && path.calls.length < longestPath && !this.hooks.mustStop(); left--) {
      const movers = this.drawer.movers(path.targets);
      const step =
        movers.length > 0 &&
        dice.chance(0.85) &&
        (await this.attempt(path, this.drawer.anyCall(path, movers)));
      if (step && !this.changed(step)) continue;
      path = (step && pathAfter(step)) || path;
      const other = anyInvocation(dice, this.drawer.dictionary, call.entry);
      const sender = dice.chance(0.2) ? other.sender : call.sender;
      const again = await this.attempt(path, { ...call, sender, delay: step ? other.delay : anyDelay(dice) });
      if (again.next || (dice.chance(0.15) && (await this.improve(again)).next)) return;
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

  private async attempt(path: Path<S>, call: Invocation): Promise<Attempt<S>> {
    const attempt = await this.play(path, call);
    this.learn(attempt);
    await this.hooks.onAttempt(attempt);
    return attempt;
  }

  private learn(attempt: Attempt<S>): void {
    const { call, recording } = attempt;
    const [key, changed] = [keyOfEntry(call.entry), this.changed(attempt)];
    for (const comparison of recording.comparisons) {
      const seen = this.outcomes.get(comparison.mark) ?? new Set();
      this.outcomes.set(comparison.mark, seen.add(`${key} ${holds(comparison)}`));
    }
    if (recording.fresh) this.lastNews = this.calls;
    this.obstacles.note(attempt);
    this.drawer.note(attempt, changed);
    const path = pathAfter(attempt);
    if (!path) return;
    const before = this.features.size;
    if (changed) {
      const previous = keyOfEntry((attempt.from.calls.at(-1) as Invocation).entry);
      for (const { pc, value } of recording.writes)
        this.features.add(`${key} ${call.sender} ${pc} ${magnitudeOf(value)}`);
      this.features.add(`${previous} ${key} ${magnitudeOf(call.value)}`);
    }
    const isNew = recording.fresh || this.features.size > before;
    if (!isNew && this.drawer.hasSucceeded(call.entry)) return;
    this.lastNews = this.calls;
    this.drawer.keep(call);
    if (!changed || call.callback || path.calls.length > longestPath) return;
    if (this.paths.length < mostPaths) this.paths.push(path);
    if (recording.fresh) this.frontier.set(path, 0);
  }

  /** Solves for one thing that the call has not done. Gives the attempt to go on from. */
  private async improve(first: Attempt<S>): Promise<Attempt<S>> {
    const { dice } = this;
    const { senders } = this.drawer.dictionary;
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
      const { operator, type, operandType } = operation.site;
      const goal = wrapping(
        recording,
        operation,
        type.signed || operandType?.signed ? dice.chance(0.5) : !['-', '--', 'negate'].includes(operator),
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
      this.drawer.anyCall(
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
