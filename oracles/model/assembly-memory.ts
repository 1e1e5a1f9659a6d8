import type { Statement } from '../../generators/syntax/statements.ts';
import {
  fits,
  isResizable,
  isValue,
  partTypes,
  sameType,
  type Type,
  typesWithin,
} from '../../generators/syntax/types.ts';
import { bitsOf, dependsOn, known, partlyKnown, type Unknown, unknown, type Word } from '../yul/words.ts';
import { type Digits, digitsOf, digitsOfList, listOfDigits, numberOf } from './bytes.ts';
import { type Cell, type Frame, spend, touch } from './machine.ts';
import { lacking, Unspecified } from './signals.ts';
import { fromWord, toWord, type Value } from './values.ts';

/**
 * Memory as inline assembly sees it, after "Layout in Memory" and "Memory Management". No address but the lowest is
 * known. The others are pointers: into free memory, or into an object, whose layout is documented.
 */

/** The type of each object that assembly has got a pointer to. */
const shapes = new WeakMap<object, Type>();
const [freePointer, zeroSlot, reserved] = [0x40, 0x60, 0x80];
const mostBytes = 1n << 16n;

function leaves(): Unspecified {
  return new Unspecified('assembly leaves its memory');
}

export function cellsOf(word: Word): Cell[] {
  const { value, open } = bitsOf(word);
  const [bytes, opens] = [listOfDigits(digitsOf(value)), listOfDigits(digitsOf(open))];
  return bytes.map((byte, index) => (opens[index] === 0n ? byte : { word: word as Unknown, index }));
}

function wordOf(cells: Cell[]): Word {
  const [first] = cells;
  const isWhole = (word: Unknown): boolean =>
    cells.every((cell, index) => typeof cell === 'object' && cell.word === word && cell.index === index);
  if (typeof first === 'object' && isWhole(first.word)) return first.word;
  const number = (of: (cell: Cell) => bigint): bigint => numberOf(digitsOfList(cells.map(of)));
  return partlyKnown(
    'memory that assembly did not write',
    number((cell) => (typeof cell === 'bigint' ? cell : 0n)),
    number((cell) => (typeof cell === 'bigint' ? 0n : 255n)),
  );
}

export function digitsOfCells(cells: Cell[]): Digits {
  const open = cells.findIndex((cell) => typeof cell !== 'bigint');
  if (open < 0) return digitsOfList(cells);
  throw dependsOn(
    (cells[open] as Exclude<Cell, bigint>)?.word ?? unknown('memory that assembly did not write'),
  );
}

export function pointerTo(object: Value, type: Type): Unknown {
  shapes.set(object as object, type);
  return unknown('an address in memory', object as object);
}

/** The memory of one block of assembly. */
export class AssemblyMemory {
  private readonly frame: Frame;
  private readonly isSafe: boolean;
  private readonly low: Cell[];
  private readonly free: Cell[];

  constructor(frame: Frame, { memorySafe }: Statement<'assembly'>) {
    const { temporary } = frame.context;
    this.frame = frame;
    this.isSafe = memorySafe;
    this.free = temporary.get('free') ?? [];
    this.low = temporary.get('low') ?? [
      ...new Array<Cell>(freePointer),
      ...cellsOf(this.freeStart),
      ...cellsOf(0n),
    ];
    temporary.set('free', this.free).set('low', this.low);
  }

  get freeStart(): Unknown {
    return unknown('an address in memory', this.free);
  }

  /** The cells or the object that an address leads into, and the place there. */
  private locate(
    address: Word | undefined,
    size: bigint,
    { write }: { write: boolean },
  ): [Value[] | Cell[], number] {
    const [base, start] =
      typeof address === 'object' ? [address.base as Value[], address.offset] : [this.low, known(address)];
    if (!Array.isArray(base)) throw dependsOn(address as Unknown);
    if (start < 0n || start + size > mostBytes) throw leaves();
    // Whatever lies above the reserved words may be an object, or free memory.
    const isOverlaid =
      base === this.low ? write && this.isSafe && start + size > reserved : this.low.length > reserved;
    // An empty array may be the zero slot itself.
    if (isOverlaid || (shapes.has(base) && base.length === 0 && this.load(BigInt(zeroSlot)) !== 0n))
      throw leaves();
    const type = shapes.get(base);
    if (
      type?.kind === 'struct' &&
      typesWithin(this.frame.machine.program.structs, type).some(({ kind }) => kind === 'mapping')
    )
      throw lacking('the layout in memory of a struct with a mapping');
    spend(this.frame.machine, Number(size / 128n));
    if (shapes.has(base)) touch(this.frame.machine, base, { write });
    return [base, Number(start)];
  }

  /** An object that is no byte array is a list of words. A dynamic one has its length before them. */
  private wordIn(list: Value[], type: Type, position: number): Word | undefined {
    const index = position - Number(isResizable(type));
    if (index < 0) return BigInt(list.length);
    const [part, of] = [list[index], partTypes(this.frame.machine.program.structs, type, list.length)[index]];
    if (!of || (of.kind === 'function' && !of.external)) return undefined;
    return isValue(of) ? toWord(of, part as bigint) : pointerTo(part as Value, of);
  }

  read(address: Word | undefined, size: bigint): Cell[] {
    if (size === 0n) return [];
    const [base, start] = this.locate(address, size, { write: false });
    const type = shapes.get(base);
    const words = new Map<number, Cell[]>();
    return Array.from({ length: Number(size) }, (_, index): Cell => {
      const place = start + index;
      if (!type) return base[place] as Cell;
      if (type.kind === 'bytes' && place >= 32) return base[place - 32] as Cell;
      const word = words.has(place >> 5) ? undefined : this.wordIn(base as Value[], type, place >> 5);
      if (word !== undefined) words.set(place >> 5, cellsOf(word));
      return words.get(place >> 5)?.[place % 32];
    });
  }

  load(address: Word | undefined): Word {
    return wordOf(this.read(address, 32n));
  }

  write(address: Word | undefined, cells: Cell[]): void {
    if (cells.length === 0) return;
    const [base, start] = this.locate(address, BigInt(cells.length), { write: true });
    const type = shapes.get(base);
    if (!type) for (const [index, cell] of cells.entries()) base[start + index] = cell;
    else if (type.kind === 'bytes' && start >= 32) {
      if (start - 32 + cells.length > base.length) throw leaves();
      for (const [index, byte] of listOfDigits(digitsOfCells(cells)).entries())
        base[start - 32 + index] = byte;
    } else {
      if (start % 32 !== 0 || cells.length % 32 !== 0) throw leaves();
      for (let offset = 0; offset < cells.length; offset += 32)
        this.storeIn(base as Value[], type, (start + offset) >> 5, wordOf(cells.slice(offset, offset + 32)));
    }
  }

  private storeIn(list: Value[], type: Type, position: number, word: Word): void {
    const index = position - Number(isResizable(type));
    if (index < 0 && known(word) <= list.length) {
      list.length = Number(word);
      return;
    }
    const of =
      type.kind === 'bytes'
        ? undefined
        : partTypes(this.frame.machine.program.structs, type, list.length)[index];
    if (!of) throw leaves();
    list[index] = this.valueOf(word, of);
  }

  /** Solidity's own code may take a word in memory for clean, and a pointer for an object of its type. */
  valueOf(word: Word, type: Type): Value {
    if (isValue(type)) {
      const value = fromWord(type, known(word));
      if (toWord(type, value) === word && fits(type, value) && type.kind !== 'function') return value;
      throw new Unspecified('assembly leaves dirty bits in memory');
    }
    if (word === BigInt(zeroSlot) && isResizable(type)) return [];
    const shape = typeof word === 'object' && word.offset === 0n && word.base && shapes.get(word.base);
    if (shape && (sameType(shape, type) || (shape.kind === 'bytes' && type.kind === 'bytes')))
      return word.base as Value[];
    throw new Unspecified('assembly makes an object of its own');
  }

  /** An array that assembly has written to free memory, and then allocated. */
  allocated(pointer: Unknown, type: Type): Value {
    const element = type.kind === 'array' ? type.element : undefined;
    if (!isResizable(type) || (element && !isValue(element)))
      throw new Unspecified('assembly makes an object of its own');
    const size = known(this.load(pointer)) * (element ? 32n : 1n);
    const end = this.load(BigInt(freePointer)) as Unknown;
    if (!(end.offset >= pointer.offset + 32n + size)) throw leaves();
    const cells = this.read({ ...pointer, offset: pointer.offset + 32n }, size);
    if (!element) return listOfDigits(digitsOfCells(cells));
    return Array.from({ length: cells.length / 32 }, (_, index) =>
      this.valueOf(wordOf(cells.slice(32 * index, 32 * index + 32)), element),
    );
  }

  /** Solidity goes on, and needs its reserved words back. */
  leave(): void {
    const end = this.load(BigInt(freePointer));
    const isKept =
      typeof end === 'object' && end.base === this.free && end.offset >= 0n && end.offset < mostBytes;
    if (!isKept || this.load(BigInt(zeroSlot)) !== 0n || this.low.length > reserved) throw leaves();
    if (end.offset > 0n) this.frame.context.temporary.clear();
  }
}
