/** What a program calls things, so that a report can use its words in place of selectors, topics and slots. */

import { interfaceOf, linearise } from '../../generators/syntax/inheritance.ts';
import { type Contract, contractNamed, mainContract, type Program } from '../../generators/syntax/program.ts';
import type { Raised } from '../../generators/syntax/statements.ts';
import { type StructDefinition, type Type, typesOf } from '../../generators/syntax/types.ts';
import { collect, isStatement } from '../../generators/syntax/walk.ts';
import { selectorOf } from '../model/abi-encode.ts';
import type { Digits } from '../model/bytes.ts';
import type { Hex, MappingKeys } from '../script.ts';

/** An event or an error. */
export interface Signal {
  name: string;
  types: Type[];
  /** The positions of the indexed arguments. */
  indexed?: number[];
}

export interface Glossary {
  structs: StructDefinition[];
  errors: Signal[];
  events: Signal[];
  /** The contract under test, with the variables of its bases as its own. */
  main: Contract;
  /** The types that each function returns, by its selector. */
  results: Map<Digits, Type[]>;
}

/** A glossary, and what is known of one transaction. */
export interface Wording extends Glossary {
  /** Of the contract under test. */
  address?: Hex;
  /** Of the function that was called. */
  selector?: Digits;
  keys?: MappingKeys;
  /** Of accounts. */
  names?: Map<bigint, string>;
}

export function glossaryOfProgram(program: Program, deployed = mainContract): Glossary {
  const { structs } = program;
  const main = contractNamed(program, deployed);
  const statements = collect(program, isStatement);
  const signalOf = ({ name, args }: Raised): Signal => ({ name, types: typesOf(args) });
  return {
    structs,
    errors: statements.flatMap((each) => (each.stmt === 'require' && each.error ? signalOf(each.error) : [])),
    events: statements.flatMap((each) =>
      each.stmt === 'emit' && !each.anonymous ? { ...signalOf(each.event), indexed: each.indexed } : [],
    ),
    main: {
      ...main,
      bases: [],
      variables: linearise(program, main)
        .reverse()
        .flatMap(({ variables }) => variables.map((each) => ({ ...each, name: each.label ?? each.name }))),
    },
    results: new Map(
      [...interfaceOf(program, main).values()].map(({ routine: { name, parameters, returns } }) => [
        selectorOf(structs, name, typesOf(parameters)),
        typesOf(returns),
      ]),
    ),
  };
}
