/** The loop behind all shrinking: fast-check takes the first smaller value that still fails, until there is none. */
import { Arbitrary, asyncProperty, check, Stream, Value } from 'fast-check';

export interface Reduction<T> {
  reduced: T;
  /** Handed back if this one is taken, so that the next round need not try the same failures again. */
  cursor?: unknown;
}

export interface Descent<T> {
  reductions(value: T, cursor: unknown): Iterable<Reduction<T>>;
  /** Whether a smaller value still shows what is looked for. */
  accepts(value: T): Promise<boolean>;
  /** Asked before each candidate. */
  isSpent(): boolean;
}

class Shrinkable<T> extends Arbitrary<T> {
  private readonly start: T;
  private readonly smaller: (value: T, cursor: unknown) => Stream<Value<T>>;

  constructor(start: T, smaller: (value: T, cursor: unknown) => Stream<Value<T>>) {
    super();
    this.start = start;
    this.smaller = smaller;
  }

  generate(): Value<T> {
    return new Value(this.start, undefined);
  }

  canShrinkWithoutContext(value: unknown): value is T {
    return value === this.start;
  }

  shrink(value: T, cursor: unknown): Stream<Value<T>> {
    return this.smaller(value, cursor);
  }
}

/**
 * Gives the values that were accepted, each smaller than the one before.
 *
 * @example
 * const trail = await descend([1, 2, 3], {
 *   reductions: (list, cursor) => startingAt(cursor, withoutChunks(list)),
 *   accepts: async (list) => list.includes(2),
 *   isSpent: () => false,
 * }); // ends with [2]
 */
export async function descend<T>(start: T, { reductions, accepts, isSpent }: Descent<T>): Promise<T[]> {
  const trail: T[] = [];
  // To fast-check an error is only one more failure, so it is kept here and thrown afterwards.
  const errors: unknown[] = [];
  function* smaller(value: T, cursor: unknown): Generator<Value<T>> {
    for (const reduction of reductions(value, cursor)) {
      if (errors.length > 0 || isSpent()) return;
      yield new Value(reduction.reduced, reduction.cursor);
    }
  }
  let isStart = true;
  const property = asyncProperty(
    new Shrinkable(start, (value, cursor) => new Stream(smaller(value, cursor))),
    async (candidate) => {
      if (isStart) {
        isStart = false;
        return false;
      }
      const isAccepted = await accepts(candidate).catch((error: unknown) => void errors.push(error));
      if (isAccepted) trail.push(candidate);
      return !isAccepted;
    },
  );
  await check(property, { numRuns: 1 });
  if (errors.length > 0) throw errors[0];
  return trail;
}

/** Every candidate once: from where the last success was, and then those before it. */
export function* startingAt<T>(cursor: unknown, candidates: Iterable<T>): Generator<Reduction<T>> {
  const start = typeof cursor === 'number' ? cursor : 0;
  const earlier: Reduction<T>[] = [];
  let position = 0;
  for (const reduced of candidates) {
    if (position < start) earlier.push({ reduced, cursor: position });
    else yield { reduced, cursor: position };
    position++;
  }
  yield* earlier;
}
