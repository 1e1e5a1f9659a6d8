import { type Data, zeroOf } from '../../generators/syntax/case.ts';
import type { Contract, Program, Routine } from '../../generators/syntax/program.ts';
import type { Statement } from '../../generators/syntax/statements.ts';
import { type Type, typesWithin } from '../../generators/syntax/types.ts';
import type { Semantics } from '../semantics.ts';
import type { Unknown } from '../yul/words.ts';
import type { ChainFacts } from './builtins.ts';
import type { Digits } from './bytes.ts';
import type { Layout } from './layout.ts';
import { Unmodelled } from './signals.ts';
import type { Value } from './values.ts';
import type { Account, World } from './world.ts';

export interface Definition {
  routine: Routine;
  /** Absent for a free function. */
  owner?: Contract;
}

export interface Access {
  /** A list in memory, a slot, or the name of something else that is shared. */
  key: unknown;
  write: boolean;
}

export type RunFeature =
  | `copy:${'from-descendant' | 'into-descendant' | 'shorter-array' | 'empty-bytes'}`
  | `data:${'empty-stored-bytes' | 'overflowing-constant' | 'wrapping-storage'}`
  | 'control:malformed-reason'
  | `call:${'super-past-external' | 'unset-immutable'}`
  | `operator:${'shift-of-minimum' | 'modular-operand-fails'}`
  | `abi:${'coder-v1' | 'coder-v2' | 'malformed-input'}`;

/** What ran, and the last value of each expression that gave a number. */
export interface Trace {
  executed: Set<object>;
  values: Map<object, bigint>;
  /** Features that no reading of the code shows, since they depend on values or on the compiler. */
  events: Set<RunFeature>;
}

export function emptyTrace(): Trace {
  return { executed: new Set(), values: new Map(), events: new Set() };
}

/** One program, run under one semantics. */
export interface Machine {
  program: Program;
  semantics: Semantics;
  layout: Layout;
  world: World;
  /** Of the running transaction. */
  facts: ChainFacts;
  /** An internal function value is its position here, plus one. It means something only in the code of `main`. */
  functions: (Definition & { main?: Contract })[];
  /** What the running transaction may still spend; keeps it well within an EVM's gas. */
  fuel: number;
  depth: number;
  /** How deep functions of Solidity, and of one block of assembly, may nest. */
  deepest: { solidity: number; yul: number };
  /** The true result of some operation in this transaction did not fit its type. */
  overflowed: boolean;
  /** The statement that was running when the transaction stopped. */
  statement?: Statement;
  trace?: Trace;
  /** Collects reads and writes while operands of unspecified order are evaluated. */
  accesses?: Access[];
}

/** A byte of memory. One that is absent is not known, and a mark is a byte of a word that is not known. */
export type Cell = bigint | { word: Unknown; index: number } | undefined;

/** One external call. */
export interface Context {
  account: Account;
  /** Whose code runs. Under `delegatecall` that is another account. */
  code: Account;
  sender: bigint;
  value: bigint;
  /** Absent inside a linked library, whose calldata is the compiler's business. */
  data?: Digits;
  /** The bytes of scratch and unallocated memory that assembly wrote since Solidity last ran. */
  temporary: Map<'low' | 'free', Cell[]>;
  /** What the last call gave. Absent where that call is the compiler's business. */
  returned?: Digits;
}

/** One function or modifier. */
export interface Frame extends Definition {
  machine: Machine;
  context: Context;
  /** Each local is a list of one value, so that it is a place like any element. */
  locals: Map<string, Value[]>;
  unchecked: boolean;
  /** Runs what `_` stands for. */
  placeholder?: () => void;
}

export const fuelPerTransaction = 15_000;

export function spend(machine: Machine, fuel: number): void {
  machine.fuel -= fuel;
  if (machine.fuel < 0) throw new Unmodelled('too much work');
}

export function touch(machine: Machine, key: unknown, { write }: { write: boolean }): void {
  machine.accesses?.push({ key, write });
}

export function note(machine: Machine, feature: RunFeature): void {
  machine.trace?.events.add(feature);
}

/** A type may be far larger than the memory of this machine. */
export function zeroValue(machine: Machine, type: Type): Data {
  const { structs } = machine.program;
  const parts = typesWithin(structs, type).reduce(
    (all, part) => all * ((part.kind === 'array' && part.length) || 1),
    1,
  );
  if (parts > 100_000 && machine.layout.slotsOf(type) > 10_000n) throw new Unmodelled('too much work');
  const zero = zeroOf(structs, type);
  if (parts > 1000) spend(machine, ([zero] as unknown[]).flat(Infinity).length / 8);
  return zero;
}
