/** What the productions of Yul may use at one place, in a program of its own or in inline assembly. */
import { type Construct, opcodeNeeds, reachHas } from '../../dialect/constructs.ts';
import type { Reach } from '../../syntax/case.ts';
import type { Variable } from '../../syntax/types.ts';
import type { Opcode } from '../../syntax/yul/opcodes.ts';
import type { Region, YulData, YulExpression } from '../../syntax/yul/tree.ts';
import type { Dice } from '../dice.ts';

/** What code dwells on. Optimiser rules fire on runs of related operations, not on a mix. */
export interface YulStyle {
  algebra: number;
  /** Sums of one variable and a constant, as slots and offsets are. */
  offsets: number;
  memory: number;
  storage: number;
  control: number;
  functions: number;
  halts: number;
  /** Operands that log their value, which shows whether, how often and in which order each is evaluated. */
  traces: number;
  /** Calls, creation, and what the code can learn of other accounts and the block. */
  messages: number;
}

export function anyStyle(dice: Dice): YulStyle {
  const level = (): number => dice.pick([0, 0, 1, 3]);
  return {
    algebra: dice.pick([0, 1, 3, 3]),
    offsets: level(),
    memory: level(),
    storage: level(),
    control: level(),
    functions: level(),
    halts: level(),
    traces: 0,
    messages: 0,
  };
}

/** What only a Yul object has. */
export interface Surroundings {
  /** The argument of `memoryguard`, and the share of accesses that go to the memory behind it. */
  guard?: { size: number; share: number };
  data: YulData[];
  /** The labels of the objects that it can create, and of the immutables that it can load. */
  children: string[];
  immutables: string[];
  /** The function that logs its argument and returns it. */
  tracer?: string;
  /** Whether a call may lead back into the program. */
  isReentrant: boolean;
  /** `difficulty` became `prevrandao` with paris. */
  hasDifficulty: boolean;
}

/** What holds for a whole block of inline assembly, or for the code of an object. */
export interface YulHost {
  dice: Dice;
  reach: Reach;
  style: YulStyle;
  freshName(prefix: string): string;
  reads: boolean;
  writes: boolean;
  /** It has calldata, and may end the call. */
  deployed: boolean;
  /** Solidity's state variables. */
  stateVariables: (Variable & { home: string })[];
  surroundings?: Surroundings;
}

export interface YulWord {
  name: string;
  writable: boolean;
  /**
   * A pointer is small enough to be an offset in memory, whatever is assigned to it. Slots are computed from each
   * other, so that they lie close together. An account can be called.
   */
  role?: 'pointer' | 'slot' | 'account';
}

export interface YulFunction {
  name: string;
  /** The first parameter of a recursive function counts down to zero. */
  parameters: YulWord[];
  results: number;
  isRecursive: boolean;
}

export interface YulScope {
  host: YulHost;
  words: YulWord[];
  /** How many words fit on the stack here. */
  room: number;
  outers: (Variable & { writable: boolean })[];
  /** Slots used so far. Coming back to them is what makes an optimiser reason about stores. */
  slots: YulExpression[];
  /** Values computed so far, which later ones repeat. */
  earlier: YulExpression[];
  functions: YulFunction[];
  /** The functions of this one's cycle, the next one first, and its counter. They may be called where that is not zero. */
  cycle?: { members: YulFunction[]; counter: string; isOpen: boolean };
  /** The memory that the code works on. In a region of Solidity's, all `size` bytes have been written. */
  memory?: { size: number; region?: Region };
  inLoop: boolean;
  inFunction: boolean;
  nesting: number;
}

export function newScope(
  host: YulHost,
  given: Pick<YulScope, 'room' | 'memory'> & Partial<YulScope>,
): YulScope {
  return {
    host,
    words: [],
    outers: [],
    slots: [],
    earlier: [],
    functions: [],
    inLoop: false,
    inFunction: false,
    nesting: 2,
    ...given,
  };
}

/** The scope of a nested block, whose names end with it. */
export function inside(yul: YulScope, changes: Partial<YulScope> = {}): YulScope {
  const { words, slots, earlier, functions, nesting } = yul;
  return {
    ...yul,
    words: [...words],
    slots: [...slots],
    earlier: [...earlier],
    functions: [...functions],
    nesting: nesting - 1,
    ...changes,
  };
}

export function yulHas({ host }: YulScope, construct: Construct): boolean {
  return reachHas(host.reach, construct);
}

export function hasOpcode(yul: YulScope, name: Opcode): boolean {
  const construct = opcodeNeeds[name];
  const warns = yul.host.surroundings && (name === 'tstore' || name === 'selfdestruct');
  return (!construct || yulHas(yul, construct)) && (!warns || yulHas(yul, 'yulWarnings'));
}
