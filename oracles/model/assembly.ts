import { reference } from '../../generators/syntax/expressions.ts';
import type { Statement } from '../../generators/syntax/statements.ts';
import {
  bytesInMemory,
  byteWidth,
  fits,
  isResizable,
  isValue,
  locationOf,
  type Type,
} from '../../generators/syntax/types.ts';
import type { YulExpression, YulStatement } from '../../generators/syntax/yul/tree.ts';
import { type HostNode, interpret } from '../yul/interpreter.ts';
import {
  bitsOf,
  compute,
  dependsOn,
  known,
  partlyKnown,
  type Unknown,
  unknown,
  type Word,
} from '../yul/words.ts';
import { variablePlace } from './access.ts';
import { AssemblyMemory, pointerTo } from './assembly-memory.ts';
import { runOpcode } from './assembly-opcodes.ts';
import { readPart, writePart } from './assembly-parts.ts';
import { evaluate } from './expressions.ts';
import { type Frame, spend } from './machine.ts';
import { store } from './places.ts';
import { lacking, Unspecified } from './signals.ts';
import { calldataOffsets, fromWord, toWord, type Value } from './values.ts';

/** Inline assembly: the interpreter of Yul, on the variables of a Solidity function. */

/** Generated code stays within these bounds of a region. */
const regionSizes = { scratch: 64, free: 512 };

const outsideBits = "the bits outside a variable's type";

class Block {
  private readonly frame: Frame;
  private readonly memory: AssemblyMemory;
  /** The variables that point into free memory. They become objects when the block ends. */
  private readonly building = new Map<string, [Unknown, Type]>();

  constructor(frame: Frame, node: Statement<'assembly'>) {
    this.frame = frame;
    this.memory = new AssemblyMemory(frame, node);
  }

  perform(node: HostNode, args: Word[]): Word {
    const { frame, memory } = this;
    if (!('asm' in node)) {
      if (node.yul === 'memory') return this.inRegion(node, args.map(known));
      if (node.yul === 'opcode') return runOpcode(frame, memory, node.name, args);
      return node.yul === 'position' ? readPart(frame, node) : this.read(node);
    }
    if (node.asm === 'setPart') writePart(frame, node, args[0] as Word);
    else this.write(node, args[0] as Word);
    return 0n;
  }

  leave(): void {
    const { frame, memory } = this;
    let end = 0n;
    for (const [name, [pointer, type]] of [...this.building].sort(([, [a]], [, [b]]) =>
      Number(a.offset - b.offset),
    )) {
      if (pointer.offset < end) throw new Unspecified('assembly makes an object of its own');
      const object = memory.allocated(pointer, type) as Value[];
      end = pointer.offset + BigInt(32 + object.length * (type.kind === 'bytes' ? 1 : 32));
      store(frame, variablePlace(frame, name), type, object, type);
    }
    memory.leave();
  }

  /** The addresses of a generated opcode count from the start of its region. */
  private inRegion({ name, region }: YulExpression<'memory'>, args: bigint[]): bigint {
    const { frame, memory } = this;
    const bytes =
      region.area === 'bytes'
        ? (evaluate(frame, reference({ name: region.name, type: bytesInMemory })) as Value[])
        : [];
    const start =
      region.area === 'bytes'
        ? compute('add', [pointerTo(bytes, bytesInMemory), 32n])
        : region.area === 'free'
          ? memory.freeStart
          : 0n;
    const size =
      { mload: 32n, mstore: 32n, mstore8: 1n, mcopy: args[2], calldatacopy: args[2] }[name as string] ??
      (args[1] as bigint);
    const placed = args.map((word, index) => {
      if (index > Number(name === 'mcopy')) return word;
      if (word + size > (region.area === 'bytes' ? bytes.length : regionSizes[region.area]))
        throw new Unspecified('assembly leaves its memory');
      return compute('add', [start, word]);
    });
    return known(runOpcode(frame, memory, name, placed));
  }

  /** "Access to External Variables": nothing may be assumed of the bits outside a variable's type. */
  private read(node: YulExpression<'outer'>): Word {
    const { frame } = this;
    const { name, type, raw } = node;
    const [pointer] = this.building.get(name) ?? [];
    if (pointer) return pointer;
    const value = evaluate(frame, reference(node));
    const isConstant = !frame.locals.has(name);
    if (!isValue(type)) {
      if (locationOf(type) === 'memory' && !isConstant) return pointerTo(value, type);
      const offset = calldataOffsets.get(value as Value[]);
      if (offset === undefined || isResizable(type)) throw lacking('this reference in assembly');
      return BigInt(offset);
    }
    if (type.kind === 'function') throw new Unspecified('assembly reads the position of a function');
    // Any word but zero is true.
    if (raw && !isConstant && type.kind === 'bool' && value)
      return { ...unknown(outsideBits), isPositive: true };
    const width = BigInt.asUintN(byteWidth(type) * 8, -1n);
    const open = raw && !isConstant ? BigInt.asUintN(256, ~toWord(type, width)) : 0n;
    return partlyKnown(outsideBits, toWord(type, value as bigint), open);
  }

  private write({ name, type }: YulStatement<'setOuter'>, word: Word): void {
    const { frame, memory } = this;
    this.building.delete(name);
    if (type.kind === 'function') throw new Unspecified('assembly sets the position of a function');
    if (locationOf(type) === 'calldata' && !isResizable(type)) {
      writePart(frame, { name, type, part: 'offset' }, word);
      return;
    }
    if (!isValue(type) && locationOf(type) !== 'memory') throw lacking('this reference in assembly');
    if (!isValue(type) && typeof word === 'object' && word.base === memory.freeStart.base) {
      this.building.set(name, [word, type]);
      return;
    }
    const { value: bits, open } = bitsOf(word);
    const value = isValue(type) ? fromWord(type, bits) : memory.valueOf(word, type);
    if (isValue(type) && value !== fromWord(type, bits | open)) throw dependsOn(word as Unknown);
    if (type.kind === 'enum' && !fits(type, known(word)))
      throw new Unspecified('assembly gives an enum a value that it lacks');
    store(frame, variablePlace(frame, name), type, value, type);
  }
}

export function runAssembly(frame: Frame, node: Statement<'assembly'>): void {
  const { machine } = frame;
  const block = new Block(frame, node);
  interpret(
    {
      perform: (inner, args) => block.perform(inner, args),
      spend: () => spend(machine, 1),
      deepest: machine.deepest.yul,
      trace: machine.trace,
    },
    node.code,
  );
  block.leave();
}
