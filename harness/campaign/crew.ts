import type { Configuration } from '../compilers/matrix.ts';
import type { Pool, Runner } from '../pool/pool.ts';
import { originOfCase, rewrittenOutcome } from '../rewrites/outcome.ts';
import type { Origin } from '../rewrites/programs.ts';
import { type Interest, type Outcome, outcomeOf, type Recipe } from './outcome.ts';

/** Whoever does a campaign's cases: this machine's pool, or the workers on a queue. */
export interface Crew {
  /** How many ranges to have under way, and how many cases to put in each. */
  readonly lanes: number;
  readonly rangeSize: number;
  /** Cases that were cut off are missing from the answer. */
  run(numbers: number[], interest: Interest): Promise<Outcome[]>;
  /** The time is up: what has not begun need not. */
  finish(): void;
  /** Shrinking must end with what it has. */
  hurry(): void;
  /** Makes every `run` answer at once. */
  close(): Promise<void>;
}

/** A case with an origin is a rewrite of that program; any other is generated. */
export function doCase(
  pool: Runner,
  recipe: Recipe,
  matrix: Configuration[],
  { number, origin }: { number: number; origin?: Origin },
  interest: Interest,
): Promise<Outcome | undefined> {
  return origin
    ? rewrittenOutcome(pool, origin, recipe.seed, matrix, number, interest)
    : outcomeOf(pool, recipe, matrix, number, interest);
}

export function localCrew(
  pool: Pool,
  workers: number,
  recipe: Recipe,
  matrix: Configuration[],
  programs: Origin[],
): Crew {
  return {
    lanes: workers,
    rangeSize: 1,
    async run(numbers, interest) {
      const outcomes = [];
      for (const number of numbers) {
        const origin = originOfCase(programs, recipe.seed, number);
        outcomes.push(await doCase(pool, recipe, matrix, { number, origin }, interest));
      }
      return outcomes.filter((outcome) => outcome !== undefined);
    },
    finish: () => {},
    hurry: () => pool.stopShrinking(),
    close: () => pool.close(),
  };
}
