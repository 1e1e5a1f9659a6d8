import type { EvmVersion, Tuning } from '../dialect/targets.ts';
import { type FunctionRef, identityOf } from './identity.ts';
import { interfaceOf } from './inheritance.ts';
import { constructorOf, contractNamed, mainContract, type Program } from './program.ts';
import { fieldsOf, type StructDefinition, type Type, type Variable } from './types.ts';

export const caseFormat = 1;

/** A value of any type: a list for an array, a struct or the bytes of a string, else a number. */
export type Data = bigint | Data[];

export function zeroOf(structs: StructDefinition[], type: Type): Data {
  switch (type.kind) {
    case 'bytes':
      return [];
    case 'array':
      return Array.from({ length: type.length ?? 0 }, () => zeroOf(structs, type.element));
    case 'struct':
      return fieldsOf(structs, type.name).map((field) => zeroOf(structs, field.type));
    default:
      return 0n;
  }
}

/** A change to well-formed calldata. Words count from the end of the selector. */
export type Damage =
  | { harm: 'truncate'; bytes: number }
  | { harm: 'extend'; bytes: number }
  | { harm: 'flip'; word: number; mask: bigint };

/** A transaction: to a function or getter; or `constructor`; `receive` for no calldata; `fallback` for an unknown selector. */
export interface Call extends FunctionRef {
  args: Data[];
  /** Which of the funded accounts sends it. */
  sender: number;
  value: bigint;
  damage?: Damage;
}

/** The compilers that a program was written for. Others may accept it too. */
export interface Reach {
  from: string;
  /** The first release that no longer accepts it. */
  until?: string;
  /** The oldest EVM version with every opcode that it needs. */
  evmVersion: EvmVersion;
  /** It needs what only the IR pipelines implement, such as moving locals to memory. */
  irOnly: boolean;
}

/** Everything that is needed to run a test again, without the generator. */
export interface Case {
  format: typeof caseFormat;
  program: Program;
  reach: Reach;
  tuning: Tuning;
  deployment: Call;
  calls: Call[];
}

/** Gives the parameters that the arguments of a call to the main contract belong to. */
export function parameterFinder(program: Program): (call: FunctionRef) => Variable[] {
  const main = contractNamed(program, mainContract);
  const members = interfaceOf(program, main);
  return (call) =>
    (call.name === 'constructor' ? constructorOf(main) : members.get(identityOf(call))?.routine)
      ?.parameters ?? [];
}
