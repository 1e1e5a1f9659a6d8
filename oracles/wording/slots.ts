/** Names what lies in a slot of storage, by walking down from the contract's variables. */
import {
  byteWidth,
  fieldsOf,
  fits,
  isValue,
  type Type,
  uint256,
  type ValueType,
} from '../../generators/syntax/types.ts';
import { type Digits, digitsOf, hexOf, keccak, listOfDigits } from '../model/bytes.ts';
import { Layout, type Position } from '../model/layout.ts';
import { truncate } from '../model/values.ts';
import type { Wording } from './glossary.ts';
import { shortHex } from './outcomes.ts';
import { decoded, describeData } from './values.ts';

/** Without a type it is a slot of `bytes` or of a string. */
export interface Occupant {
  name: string;
  type?: ValueType;
  /** Bytes from the low end of the slot. */
  offset: number;
}

/** A slot this far behind the start of an array's data is taken for something else. */
const longestArray = 1n << 64n;
/** Inside arrays, so many elements are searched for what they hold at a hash, and so deep. */
const [mostElements, deepest] = [64n, 6];

class SlotSearch {
  private readonly wording: Wording;
  private readonly layout: Layout;
  private readonly target: bigint;
  private readonly words: Map<bigint, bigint>[];

  constructor(wording: Wording, target: bigint, words: Map<bigint, bigint>[]) {
    const { structs, main } = wording;
    this.wording = wording;
    this.layout = new Layout({
      abiCoder: 'default',
      structs,
      variables: [],
      routines: [],
      contracts: [main],
    });
    this.target = target;
    this.words = words;
  }

  all(): Occupant[] {
    const { main } = this.wording;
    return main.variables
      .filter(({ home }) => home === 'storage')
      .flatMap(({ name, type }) => this.within(name, type, this.layout.variable(main, name), 0));
  }

  private distanceFrom(slot: bigint): bigint {
    return BigInt.asUintN(256, this.target - slot);
  }

  private within(name: string, type: Type, { slot, offset }: Position, depth: number): Occupant[] {
    const isHere = this.distanceFrom(slot) === 0n;
    if (isValue(type)) return isHere ? [{ name, type, offset }] : [];
    if (depth > deepest) return [];
    if (type.kind === 'struct')
      return fieldsOf(this.wording.structs, type.name).flatMap((field) => {
        const position = this.layout.field(type.name, field.name);
        return this.within(
          `${name}.${field.name}`,
          field.type,
          { ...position, slot: slot + position.slot },
          depth,
        );
      });
    const own = BigInt.asUintN(256, slot);
    if (type.kind === 'mapping')
      return [...(this.wording.keys?.get(own) ?? [])].flatMap((key) =>
        this.within(
          `${name}[${this.keyName(type.key, key)}]`,
          type.value,
          { slot: keccak(key + digitsOf(own)), offset: 0 },
          depth + 1,
        ),
      );
    if (type.kind === 'array' && type.length !== undefined)
      return this.elements(
        name,
        type.element,
        slot,
        { room: this.layout.slotsOf(type), length: BigInt(type.length) },
        depth,
      );
    const start = keccak(digitsOf(own));
    if (type.kind === 'array') {
      if (isHere) return [{ name: `${name}.length`, type: uint256, offset }];
      // The element just past the end may hold what should have been cleared.
      const length = this.words.reduce(
        (most, each) => (most > (each.get(own) ?? 0n) ? most : (each.get(own) ?? 0n)),
        0n,
      );
      return this.elements(name, type.element, start, { room: longestArray, length: length + 1n }, depth + 1);
    }
    if (isHere) return [{ name: `the first slot of ${name}`, offset }];
    return this.distanceFrom(start) < longestArray
      ? [{ name: `word ${this.distanceFrom(start)} of ${name}`, offset }]
      : [];
  }

  /** Those in the target slot, if that lies within `room`, and otherwise the first ones that can lead elsewhere. */
  private elements(
    name: string,
    element: Type,
    start: bigint,
    { room, length }: { room: bigint; length: bigint },
    depth: number,
  ): Occupant[] {
    const distance = this.distanceFrom(start);
    const perSlot = isValue(element) ? BigInt(Math.floor(32 / byteWidth(element))) : 1n;
    const [first, count] =
      distance < room
        ? [(distance / this.layout.slotsOf(element)) * perSlot, perSlot]
        : [0n, isValue(element) ? 0n : length < mostElements ? length : mostElements];
    return Array.from({ length: Number(count) }, (_, index) => first + BigInt(index))
      .filter((index) => room === longestArray || index < length)
      .flatMap((index) => {
        const position = this.layout.element(element, index);
        return this.within(`${name}[${index}]`, element, { ...position, slot: start + position.slot }, depth);
      });
  }

  private keyName(type: Type, key: Digits): string {
    const value = isValue(type) ? decoded([], [type], key)?.[0] : listOfDigits(key);
    return value === undefined ? hexOf(key) : describeData(this.wording, type, value);
  }
}

/** `words` are states of the contract's storage, which say how long its arrays are. */
export function occupantsOf(wording: Wording, slot: bigint, words: Map<bigint, bigint>[]): Occupant[] {
  return new SlotSearch(wording, slot, words).all();
}

/** The bits of its slot that a value takes. */
export function bitsOf({ type, offset }: Occupant): bigint {
  return type ? BigInt.asUintN(8 * byteWidth(type), -1n) << BigInt(8 * offset) : 0n;
}

/** What each of two different words says of a slot. Where they differ outside any value, the whole slot is shown. */
export function describeSlot(
  wording: Wording,
  occupants: Occupant[],
  words: [bigint, bigint],
): [string, string] | undefined {
  const [first] = occupants;
  const differing = words[0] ^ words[1];
  const changed = occupants.filter((each) => (bitsOf(each) & differing) !== 0n);
  const valueIn = ({ type, offset }: Occupant, word: bigint): bigint =>
    truncate(type as ValueType, word >> BigInt(8 * offset));
  const isPlain =
    changed.reduce((rest, each) => rest & ~bitsOf(each), differing) === 0n &&
    changed.every((each) => words.every((word) => fits(each.type as ValueType, valueIn(each, word))));
  const describe = (word: bigint): string =>
    isPlain
      ? changed
          .map(
            (each) => `${each.name} is ${describeData(wording, each.type as ValueType, valueIn(each, word))}`,
          )
          .join(', ')
      : `${first?.type ? 'the slot of ' : ''}${first?.name} holds ${shortHex(word)}`;
  return first && [describe(words[0]), describe(words[1])];
}
