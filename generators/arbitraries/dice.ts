import { Arbitrary, type Random, Stream, sample, Value } from 'fast-check';
import type { ProductionLog, ProductionName } from './production-log.ts';

/** Thrown by a production that does not apply here; `produce` then takes another. */
const deadEnd = Symbol('dead end');

export function needed<T>(value: T): NonNullable<Exclude<T, false>> {
  if (value === undefined || value === null || value === false) throw deadEnd;
  return value as NonNullable<Exclude<T, false>>;
}

/** What `make` gives, unless it runs into a dead end. */
export function attempt<T>(make: () => T): T | undefined {
  try {
    return make();
  } catch (signal) {
    if (signal !== deadEnd) throw signal;
    return undefined;
  }
}

export type Option<T> = [weight: number, make: () => T];

/** One way to write a part of a case. Runs count each by its name. */
export type Production<T> = [name: ProductionName, weight: number, make: () => T];

/** Choices, all drawn from fast-check's seeded generator. */
export class Dice {
  private readonly random: Random;
  private readonly log?: ProductionLog;
  /** A factor for the weight of each production, drawn when it is first offered. */
  private leanings?: Map<ProductionName, number>;

  constructor(random: Random, log?: ProductionLog) {
    this.random = random;
    this.log = log;
  }

  /** Both ends are included. */
  int(min: number, max: number): number {
    return this.random.nextInt(min, max);
  }

  big(min: bigint, max: bigint): bigint {
    return this.random.nextBigInt(min, max);
  }

  chance(probability: number): boolean {
    return this.fraction() < probability;
  }

  /** An empty list is a dead end. */
  pick<T>(items: readonly T[]): T {
    needed(items.length > 0);
    return items[this.int(0, items.length - 1)] as T;
  }

  weighted<T>(items: readonly T[], weightOf: (item: T) => number): T {
    const weights = items.map(weightOf);
    let rest = this.fraction() * weights.reduce((sum, weight) => sum + weight, 0);
    for (const [index, weight] of weights.entries()) {
      rest -= weight;
      if (rest < 0) return items[index] as T;
    }
    throw deadEnd;
  }

  /** Takes an option by weight, passing over those that turn out not to apply. */
  choose<T>(options: Option<T>[]): T {
    return this.firstThatApplies(
      options,
      ([weight]) => weight,
      ([, make]) => attempt(make),
    );
  }

  /** As `choose`, and every try is counted under the production's name. */
  produce<T>(productions: Production<T>[]): T {
    return this.firstThatApplies(
      productions,
      ([name, weight]) => weight * this.leaningTo(name),
      ([name, , make]) => this.logged(name, make),
    );
  }

  /** From here on some productions are all but left out, and others favoured, so that a few of them meet often. */
  lean(): void {
    this.leanings = new Map();
  }

  /** Runs and counts a production that was already decided on. It draws nothing itself. */
  apply<T>(name: ProductionName, make: () => T): T {
    return needed(this.logged(name, make));
  }

  /** Says that the numbers, operators and keywords just produced went into `part`, which no production gives itself. */
  credit<T extends object>(part: T): T {
    this.log?.credit(part);
    return part;
  }

  shuffled<T>(items: readonly T[]): T[] {
    const pending = [...items];
    return items.map(() => pending.splice(this.int(0, pending.length - 1), 1)[0] as T);
  }

  list<T>(min: number, max: number, make: (index: number) => T): T[] {
    return Array.from({ length: this.int(min, max) }, (_, index) => make(index));
  }

  private leaningTo(name: ProductionName): number {
    const factor = this.leanings?.get(name) ?? (this.leanings ? this.pick([0.05, 0.05, 1, 1, 1, 3]) : 1);
    this.leanings?.set(name, factor);
    return factor;
  }

  private logged<T>(name: ProductionName, make: () => T): T | undefined {
    this.log?.begin();
    const result = attempt(make);
    this.log?.end(name, result);
    return result;
  }

  private firstThatApplies<Item, T>(
    items: Item[],
    weightOf: (item: Item) => number,
    run: (item: Item) => T | undefined,
  ): T {
    let open = items;
    for (;;) {
      const item = this.weighted(open, weightOf);
      const result = run(item);
      if (result !== undefined) return result;
      open = open.filter((other) => other !== item);
    }
  }

  private fraction(): number {
    return this.int(0, 0xfffff) / 0x100000;
  }
}

class DiceArbitrary extends Arbitrary<Dice> {
  private readonly log?: ProductionLog;

  constructor(log?: ProductionLog) {
    super();
    this.log = log;
  }

  generate(random: Random): Value<Dice> {
    return new Value(new Dice(random.clone(), this.log), undefined);
  }

  canShrinkWithoutContext(_: unknown): _ is Dice {
    return false;
  }

  shrink(): Stream<Value<Dice>> {
    return Stream.nil();
  }
}

/**
 * For a search whose next choice depends on what the last one did.
 *
 * @example
 * seededDice(1).int(1, 6) === seededDice(1).int(1, 6); // true
 */
export function seededDice(seed: number, log?: ProductionLog): Dice {
  return sample(new DiceArbitrary(log), { seed, numRuns: 1 })[0] as Dice;
}
