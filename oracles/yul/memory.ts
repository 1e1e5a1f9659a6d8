/** The flat memory of one call. */
import type { YulObject } from '../../generators/syntax/yul/tree.ts';
import { type Digits, digitsOf, numberOf } from '../model/bytes.ts';
import { Unspecified } from '../model/signals.ts';
import { dependsOn, known, type Unknown, unknown, type Word } from './words.ts';

/** More would cost gas in earnest, and an optimiser may remove an access that only runs out of gas. */
const mostBytes = 1n << 16n;

/** A byte of an unknown word. */
interface Mark {
  word: Unknown;
  index: number;
}

export class Memory {
  /** What `msize` gives. */
  size = 0;
  /** The code of an object was copied here. Its size is not known, so neither is anything above its start. */
  private placed?: { object: YulObject; start: number; isIntact: boolean };
  private bytes = Buffer.alloc(1024);
  private readonly marks = new Map<number, Mark>();
  /** The argument of `memoryguard`, if the code has one. */
  private readonly guard?: bigint;

  constructor(guard?: bigint) {
    this.guard = guard;
  }

  /** The memory behind it is laid out as if the optimiser had reserved none. */
  get guardPointer(): Unknown {
    return unknown('the result of memoryguard', this);
  }

  /** The index of the first byte, after growing the memory to hold them all. */
  reach(address: Word | undefined, size: bigint): number {
    if (size === 0n) return 0;
    const { guard } = this;
    const isGuarded = typeof address === 'object' && address.base === this && address.offset >= 0n;
    const start = isGuarded ? (guard as bigint) + address.offset : known(address);
    if (!isGuarded && guard !== undefined && start + size > guard)
      throw new Unspecified('it uses memory that memoryguard promises to leave alone');
    if (start + size > mostBytes) throw new Unspecified('it uses more than 64 KB of memory');
    this.size = Math.max(this.size, 32 * Math.ceil(Number(start + size) / 32));
    if (this.size > this.bytes.length) this.bytes = Buffer.concat([this.bytes], 2 * this.size);
    return Number(start);
  }

  get isSizeKnown(): boolean {
    return this.guard === undefined && this.placed === undefined;
  }

  /** The bytes, or one of the unknown words among them. */
  peek(address: Word | undefined, size: bigint): Digits | Unknown {
    const start = this.reach(address, size);
    const end = start + Number(size);
    if (size > 0n && this.placed && end > this.placed.start) return unknown('the code of an object');
    for (const [index, { word }] of this.marks)
      if (index >= start && index < end) return unknown(word.origin);
    return this.bytes.toString('hex', start, end);
  }

  read(address: Word | undefined, size: Word | undefined): Digits {
    const digits = this.peek(address, known(size));
    if (typeof digits !== 'string') throw dependsOn(digits);
    return digits;
  }

  load(address: Word | undefined): Word {
    const start = this.reach(address, 32n);
    const word = this.marks.get(start)?.word;
    const isWhole = (index: number): boolean => {
      const mark = this.marks.get(start + index);
      return mark?.word === word && mark?.index === index;
    };
    if (word && !this.placed && [...Array(32).keys()].every(isWhole)) return word;
    const digits = this.peek(address, 32n);
    return typeof digits === 'string' ? numberOf(digits) : digits;
  }

  write(address: Word | undefined, digits: Digits): void {
    const size = digits.length / 2;
    const start = this.reach(address, BigInt(size));
    if (size > 0 && this.placed && start + size > this.placed.start) this.placed.isIntact = false;
    this.bytes.write(digits, start, 'hex');
    if (this.marks.size > 0) for (let index = 0; index < size; index++) this.marks.delete(start + index);
  }

  /** Writes the last `size` bytes of a word. An unknown word also stands for any number of unknown bytes. */
  store(address: Word | undefined, word: Word, size: bigint): void {
    const start = this.reach(address, size);
    this.write(address, digitsOf(typeof word === 'bigint' ? word : 0n, Number(size)));
    if (typeof word === 'bigint') return;
    const marked = size === 32n ? word : unknown(word.origin);
    for (let index = 0; index < size; index++) this.marks.set(start + index, { word: marked, index });
  }

  copy(to: Word | undefined, from: Word | undefined, size: bigint): void {
    const [source, target] = [this.reach(from, size), this.reach(to, size)];
    if (this.placed) this.read(from, size);
    const marks = [...this.marks].filter(([index]) => index >= source && index < source + Number(size));
    this.write(to, this.bytes.toString('hex', source, source + Number(size)));
    for (const [index, mark] of marks) this.marks.set(index - source + target, mark);
  }

  place(address: Word | undefined, object: YulObject): void {
    if (this.guard !== undefined && typeof address === 'bigint')
      throw new Unspecified('it uses memory that memoryguard promises to leave alone');
    const start = this.reach(address, 1n);
    if (this.placed && this.placed.start < start)
      throw new Unspecified('it depends on the code of an object');
    this.placed = { object, start, isIntact: true };
  }

  /** The object whose code starts at the address, as it was copied. */
  objectAt(address: Word | undefined): YulObject | undefined {
    const { placed } = this;
    return placed?.isIntact && placed.start === this.reach(address, 1n) ? placed.object : undefined;
  }
}
