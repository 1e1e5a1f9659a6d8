import { type Construct, reachHas } from '../dialect/constructs.ts';
import type { Reach } from '../syntax/case.ts';
import { type Contract, emptyLibrary, type Program } from '../syntax/program.ts';
import type { FunctionType, Type, ValueType } from '../syntax/types.ts';
import type { Dice } from './dice.ts';
import type { Swarm } from './swarm.ts';

/** What holds for the whole program that is being generated. */
export interface GeneratorContext {
  dice: Dice;
  swarm: Swarm;
  reach: Reach;
  program: Program;
  /** The few types that the program uses, so that values of one type meet. None has a location. */
  values: ValueType[];
  references: Type[];
  /** The function types whose values may be called. */
  signatures: FunctionType[];
  /** The reference type that the function being written is mostly about. */
  focus?: Type;
  /** How many names were given out. */
  names: number;
  /** How many values are being written, each inside the last. */
  openValues: number;
}

export function newContext(dice: Dice, swarm: Swarm, reach: Reach): GeneratorContext {
  const program: Program = { abiCoder: 'default', structs: [], variables: [], routines: [], contracts: [] };
  return {
    dice,
    swarm,
    reach,
    program,
    values: [],
    references: [],
    signatures: [],
    names: 0,
    openValues: 0,
  };
}

export function can(context: GeneratorContext, construct: Construct): boolean {
  return reachHas(context.reach, construct);
}

/** A factor for the weight of a production that needs the construct. */
export function given(context: GeneratorContext, construct: Construct): number {
  return Number(can(context, construct));
}

export function freshName(context: GeneratorContext, prefix: string): string {
  return `${prefix}${context.names++}`;
}

/** Whether every compiler in reach uses ABI coder v2 for this program. */
export function hasCoderV2(context: GeneratorContext): boolean {
  const { abiCoder } = context.program;
  return abiCoder === 'v2' || (abiCoder === 'default' && can(context, 'unchecked'));
}

/** A library of helpers, which is added before all contracts when it is first asked for. */
export function libraryNamed(context: GeneratorContext, name: string): Contract {
  const { contracts } = context.program;
  if (!contracts.some((contract) => contract.name === name)) contracts.unshift(emptyLibrary(name));
  return contracts.find((contract) => contract.name === name) as Contract;
}
