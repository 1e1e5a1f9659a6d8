/**
 * The order in which the table is walked. First come the operators on full words, and one program with each sort of
 * declaration in two sources. Then come cells that cover every valid pair of a type, a producer and a consumer, with one type
 * of each family first. Then come all triples. A pack mostly has one type, since its cells then share the compiler's helpers.
 */

import { type Dice, seededDice } from '../arbitraries/dice.ts';
import type { Target } from '../dialect/targets.ts';
import { isDynamicallyEncoded, isRecursive, isValue, locationOf, type Type } from '../syntax/types.ts';
import { builtins } from './builtins.ts';
import { calls, encodings } from './calls.ts';
import { type Cell, nameOfCell, tableOf, tables, written } from './cells.ts';
import { keepings } from './creations.ts';
import { sorts } from './names.ts';
import { operators } from './operators.ts';
import { virtuals } from './overrides.ts';
import { holds, structs, tableTypes } from './types.ts';

/** `pairs` counts those that no earlier cell of the walk has. */
export type Stop = Cell & { pairs: number };

type Rows = [producers: string[], consumers: string[]];

const [cellsPerPack, drawsPerPack] = [48, 288];
/** If a consumer takes a type from any producer, it takes it from one of these. */
const probes = ['variable', 'state variable', 'middle literal'];
export const basicTypes = ['int256', 'uint256'];

/**
 * Each value, overwritten and deleted in each kind of place. A helper's name may say the type and not the place, and the pairs
 * give most of these to one type only. A contract has one body for a name, so each place has its own pack.
 */
export const placePacks: Cell[][] = [
  ...['local', 'state variable', 'transient variable', 'mapping value'],
  ...['member', 'element'].flatMap((part) => [`${part} in memory`, `${part} in storage`]),
].map((place) =>
  [...tableTypes]
    .filter(([, { type, v1 }]) => isValue(type) && !v1)
    .flatMap(([type]) =>
      ['overwritten', 'deleted'].map((consumer) => ({ type, producers: [place], consumer })),
    ),
);

/** Half of the cells of references, and all under coder v1, which encodes even a value with code of its own for each source. */
function soilFor(name: string, turn: number): Pick<Cell, 'isSoiled'> {
  const { type, v1 } = tableTypes.get(name) ?? {};
  return v1 || (turn % 2 === 1 && type && !isValue(type)) ? { isSoiled: true } : {};
}

/** An encoder converts a value that has a type of its own as it writes it. Each coder has its own code for that, and more for text. */
export function pairOf(type: string, producer: string, consumer: string): string {
  const pair = `|${producer}|${consumer}`;
  if (!(consumer in encodings || consumer in calls)) return pair;
  if (!/literal$|string$|slice|narrower/.test(producer) || producer.includes(' of a ')) return pair;
  if (type.endsWith('under v1')) return `v1 ${/^bytes\d?/.exec(type) ?? ''}${pair}`;
  return /^(bytes|string) /.test(type) ? `text${pair}` : pair;
}

/** The compiler treats the types of one family alike, for the most part. */
export function familyOf(name: string): string {
  const { type, v1 } = tableTypes.get(name) ?? {};
  if (!type) return virtuals.includes(name) ? 'virtual' : name;
  if (isValue(type))
    return v1
      ? 'v1'
      : type.kind === 'int'
        ? `${type.signed} ${type.bits < 256}`
        : type.kind === 'function'
          ? name
          : type.kind;
  const odd = ['function', 'mapping'].find((kind) => holds(type, (part) => part.kind === kind));
  if (odd || isRecursive(structs, type)) return `${v1} ${locationOf(type)} ${odd ?? 'recursive'}`;
  const shape = type.kind === 'array' && isValue(type.element) ? `${!type.length}` : type.kind;
  return `${v1} ${locationOf(type)} ${shape} ${locationOf(type) === 'calldata' && abiClassOf(type)}`;
}

/** Calldata keeps the form of the ABI, where an array of fixed size may yet stand behind an offset. */
function abiClassOf(type: Type): string {
  if (!isDynamicallyEncoded(structs, type)) return 'static';
  return holds(type, (part) => part.kind === 'array' && part.length && isDynamicallyEncoded(structs, part))
    ? 'fixed'
    : 'dynamic';
}

/** The built-ins have few cells each, and share their packs. So do the creations. */
function packOf({ type }: Cell): string {
  return type in builtins ? 'built-in' : keepings.includes(type) ? 'creation' : type;
}

export class Walk {
  readonly pairPacks: Stop[][];
  /** How many pairs there are. */
  readonly pairs: number;
  private readonly target: Target;
  private readonly seed: number;
  /** The valid producers and consumers of each type. */
  private readonly rows: Map<string, Rows>;
  /** Each stands for the pack of its triples. Their order is the same in every run, so that one can continue another. */
  readonly sources: [type: string, producer: string][];
  private readonly covered = new Set<string>();

  /** Finding the pairs takes seconds. Among no tables, there are only the packs of the basics. */
  constructor(target: Target, seed: number, among = tables) {
    [this.target, this.seed] = [target, seed];
    const dice = seededDice(seed);
    const rows = among.flatMap(({ types }) => types).map((type) => [type, this.validRows(type)] as const);
    this.sources = seededDice(0).shuffled(
      rows.flatMap(([type, [own]]) => own.map((producer): [string, string] => [type, producer])),
    );
    this.rows = new Map(
      dice.shuffled(rows).map(([type, [own, takers]]) => [type, [dice.shuffled(own), dice.shuffled(takers)]]),
    );
    const basics = basicTypes.map((type) =>
      Object.keys(operators).flatMap((consumer) =>
        /^right|=(,|$)/.test(consumer) && !/^left of [<>=!]=$/.test(consumer)
          ? []
          : this.firstOf([[type, 'variable', consumer]]),
      ),
    );
    const neighbours = Object.keys(among.length > 0 ? sorts : {}).flatMap((type) =>
      ['in a module', 'in the file', 'in the contract'].flatMap((home) =>
        this.firstOf(['used', 'created'].map((consumer) => [type, home, consumer])),
      ),
    );
    // Creation code is optimised for size, which shows in a wide constant.
    if (neighbours.length > 0)
      neighbours.push(...this.firstOf([['int136', 'high literal', 'initial value']]));
    this.pairPacks = [...basics, ...(neighbours.length > 0 ? [neighbours] : []), ...this.coverPairs(dice)];
    this.pairs = this.covered.size;
  }

  /** `start` is the place among the sources at which the triples begin. */
  pack(position: number, start = 0): Stop[] {
    const beyond = position - this.pairPacks.length;
    if (beyond < 0) return this.pairPacks[position] as Stop[];
    const [type, producer] = this.sources[(start + beyond) % this.sources.length] as [string, string];
    const cells = this.rowsFor(type)[1].map((consumer) => ({ type, producers: [producer], consumer }));
    return this.validAmong(cells, seededDice(this.seed + position));
  }

  /** The same walk, with the packs of places after the basics. */
  screened(position: number, start = 0): Cell[] {
    const place = position - basicTypes.length;
    return placePacks[place] ?? this.pack(place < 0 ? position : position - placePacks.length, start);
  }

  /** Cells beside the walk, drawn at random: chains of two producers, and cells that break a rule. */
  strays(position: number): Stop[] {
    const dice = seededDice(this.seed + position);
    return this.validAmong(position % 2 ? this.chains(dice) : this.laxCells(dice), dice).slice(
      0,
      cellsPerPack,
    );
  }

  /** Cells that keep the type of one of these, and its producer or its consumer. */
  like(cells: Cell[], seed: number): Stop[] {
    const dice = seededDice(seed);
    const near = dice.list(drawsPerPack, drawsPerPack, (index): Cell => {
      const { type, producers, consumer } = dice.pick(cells);
      const [own, takers] = this.rowsFor(type);
      return index % 2
        ? { type, producers, consumer: dice.pick(takers) }
        : { type, producers: [dice.pick(own)], consumer };
    });
    return this.validAmong(near, dice).slice(0, cellsPerPack);
  }

  private validAmong(cells: Cell[], dice: Dice): Stop[] {
    const valid = new Map(
      cells.filter((cell) => written(cell, this.target)).map((cell) => [nameOfCell(cell), cell]),
    );
    return [...valid.values()].map((cell) => ({ ...cell, pairs: 0, ...soilFor(cell.type, dice.int(0, 1)) }));
  }

  private chains(dice: Dice): Cell[] {
    const [type] = dice.pick(this.sources.filter(([each]) => tableTypes.has(each)));
    const [own, takers] = this.rowsFor(type);
    return dice.list(drawsPerPack, drawsPerPack, () => ({
      type,
      producers: [dice.pick(own), dice.pick(own)],
      consumer: dice.pick(takers),
    }));
  }

  /** The producer or the consumer is any row at all. The hierarchies and the creations are valid by their making. */
  private laxCells(dice: Dice): Cell[] {
    const alwaysValid = new Set([...virtuals, ...keepings]);
    const [type] = dice.pick(this.sources.filter(([each]) => !alwaysValid.has(each)));
    const [[own, takers], { producers, consumers }] = [this.rowsFor(type), tableOf(type)];
    return dice
      .list(
        drawsPerPack,
        drawsPerPack,
        (index): Cell => ({
          type,
          producers: [dice.pick(index % 2 === 0 ? own : Object.keys(producers))],
          consumer: dice.pick(index % 2 === 0 ? Object.keys(consumers) : takers),
        }),
      )
      .filter((cell) => !written(cell, this.target))
      .map((cell) => ({ ...cell, isLax: true }));
  }

  private rowsFor(type: string): Rows {
    return this.rows.get(type) as Rows;
  }

  private validRows(type: string): Rows {
    const [producers, consumers] = [tableOf(type).producers, tableOf(type).consumers].map(Object.keys) as [
      string[],
      string[],
    ];
    const [givers, takers] = tableTypes.has(type) ? [probes, ['discarded']] : [producers, consumers];
    return [
      producers.filter((producer) => takers.some((consumer) => this.isValid(type, [producer], consumer))),
      consumers.filter((consumer) => givers.some((producer) => this.isValid(type, [producer], consumer))),
    ];
  }

  private isValid(type: string, chain: string[], consumer: string): boolean {
    return written({ type, producers: chain, consumer }, this.target) !== undefined;
  }

  private newPairsOf([type, producer, consumer]: Triple): string[] {
    return [`${type}|${producer}|`, `${type}||${consumer}`, pairOf(type, producer, consumer)].filter(
      (pair) => !this.covered.has(pair),
    );
  }

  /** The valid one that covers most. */
  private firstOf(triples: Triple[]): Stop[] {
    const ranked = triples
      .map((triple) => ({ triple, pairs: this.newPairsOf(triple) }))
      .sort((a, b) => b.pairs.length - a.pairs.length);
    const best = ranked.find(
      ({ triple: [type, producer, consumer], pairs }) =>
        pairs.length > 0 && this.isValid(type, [producer], consumer),
    );
    if (!best) return [];
    for (const pair of best.pairs) this.covered.add(pair);
    const [type, producer, consumer] = best.triple;
    return [
      {
        type,
        producers: [producer],
        consumer,
        pairs: best.pairs.length,
        ...soilFor(type, this.covered.size),
      },
    ];
  }

  private coverPairs(dice: Dice): Stop[][] {
    const { rows, covered } = this;
    const stops: Stop[] = [];
    // The type that most rows take leads its family, since it has the most to show.
    const sizeOf = (type: string): number => this.rowsFor(type).flat().length;
    const types = [...rows.keys()].sort((a, b) => sizeOf(b) - sizeOf(a));
    const families = types.map(familyOf);
    const ranks = new Map(
      types.map((type, index) => [
        type,
        families.slice(0, index).filter((each) => each === families[index]).length,
      ]),
    );
    const rankOf = (type: string): number => ranks.get(type) as number;
    for (const [type, [own, takers]] of [...rows].sort(([a], [b]) => rankOf(a) - rankOf(b))) {
      // Most consumers show little of a word, such as whether it equals another.
      const leads = rankOf(type) === 0 && takers.includes('left of ==') && !type.endsWith('under v1');
      const shown = (leads ? own : []).flatMap((producer) => this.firstOf([[type, producer, 'returned']]));
      for (const consumer of takers) {
        // An operator shows most on operands with spare bits. The IR generator clears those in a conversion, but not in assembly.
        if (Object.hasOwn(operators, consumer) && own.includes('truncated'))
          for (const producer of consumer.startsWith('right') ? ['dirty word'] : ['truncated', 'dirty word'])
            stops.push(...this.firstOf([[type, producer, consumer]]));
        if (!covered.has(`${type}||${consumer}`))
          stops.push(...this.firstOf(dice.shuffled(own).map((producer) => [type, producer, consumer])));
      }
      for (const producer of own)
        if (!covered.has(`${type}|${producer}|`))
          stops.push(...this.firstOf(takers.map((consumer) => [type, producer, consumer])));
      stops.push(...shown);
    }
    const ofTypes = new Set(stops);
    for (const producer of tables.flatMap(({ producers }) => Object.keys(producers))) {
      const triples = [...rows].flatMap(([type, [own, takers]]) =>
        own.includes(producer) ? takers.map((consumer): Triple => [type, producer, consumer]) : [],
      );
      const open = new Map<string, Triple[]>();
      for (const triple of triples) {
        const pair = pairOf(...triple);
        if (!covered.has(pair)) open.set(pair, [...(open.get(pair) ?? []), triple]);
      }
      for (const each of open.values()) stops.push(...this.firstOf(dice.shuffled(each)));
    }
    // Operators on spare bits come first. The others wait, since the basics have checked each once.
    const stageOf = (stop: Stop): number => {
      const rank = rankOf(stop.type);
      if (!Object.hasOwn(operators, stop.consumer)) return rank;
      return !ofTypes.has(stop)
        ? types.length
        : stop.producers[0] === 'truncated' && rank === 0
          ? -1
          : rank + 2.5;
    };
    const groups = new Map<string, Stop[]>();
    for (const stop of stops) {
      const key = `${stageOf(stop)} ${packOf(stop)}`;
      groups.set(key, [...(groups.get(key) ?? []), stop]);
    }
    // A type's own pairs fill its first pack, which comes before the second of any other.
    const packs = [...groups.values()].flatMap((own) => {
      const count = Math.max(1, Math.round(own.length / cellsPerPack));
      const size = Math.ceil(own.length / count);
      return Array.from({ length: count }, (_, index) => ({
        cells: own.slice(index * size, (index + 1) * size),
        place: stageOf(own[0] as Stop) + Math.sign(index) / 4,
      }));
    });
    return dice
      .shuffled(packs)
      .sort((a, b) => a.place - b.place)
      .map(({ cells }) => cells);
  }
}

type Triple = [type: string, producer: string, consumer: string];
