/** For each function that has never succeeded, the call that got furthest. It often lacks only one more step before it. */

import type { Dice } from '../../../generators/arbitraries/dice.ts';
import type { Entry } from '../../../generators/contracts/abi.ts';
import type { Attempt } from './path.ts';

interface Obstacle<S> {
  attempt: Attempt<S>;
  retries: number;
}

export class Obstacles<S> {
  private readonly furthest = new Map<Entry, Obstacle<S>[]>();
  private readonly passed = new Set<Entry>();

  get isEmpty(): boolean {
    return this.furthest.size === 0;
  }

  /** Keeps the call that made the most comparisons, and the last that took a new branch. */
  note(attempt: Attempt<S>): void {
    const { entry } = attempt.call;
    if (attempt.next) {
      this.passed.add(entry);
      this.furthest.delete(entry);
    }
    if (this.passed.has(entry) || entry.readOnly) return;
    const known = this.furthest.get(entry) ?? [];
    const length = ({ recording }: Attempt<S>): number => recording.comparisons.length;
    const isFurther = known.every((each) => length(attempt) > length(each.attempt));
    const longest = known
      .toSorted((a, b) => length(b.attempt) - length(a.attempt))
      .slice(0, Number(!isFurther));
    if (attempt.recording.fresh || isFurther) this.furthest.set(entry, [...longest, { attempt, retries: 0 }]);
  }

  /** Those that got far, and are little tried, come first. */
  next(dice: Dice): Attempt<S> {
    const obstacle = dice.weighted(
      [...this.furthest.values()].flat(),
      ({ attempt, retries }) =>
        Math.min(6, 1 + attempt.recording.comparisons.length) ** 2 / (1 + retries / 10),
    );
    obstacle.retries++;
    return obstacle.attempt;
  }
}
