import { type Expression, reference, tupleOf } from './expressions.ts';
import type { Routine, StateVariable } from './program.ts';
import {
  at,
  elementOf,
  fieldsOf,
  type StructDefinition,
  type Type,
  uint256,
  type Variable,
} from './types.ts';

/**
 * The function that `public` declares for a state variable: one parameter per mapping or array,
 * and of a struct the members that are neither.
 */
export function getterOf(structs: StructDefinition[], variable: StateVariable): Routine {
  const parameters: Variable[] = [];
  let path: Expression = reference(variable);
  while (path.type.kind === 'array' || path.type.kind === 'mapping') {
    const type: Type = path.type.kind === 'array' ? uint256 : at(path.type.key, 'memory');
    const parameter: Variable = { name: `key${parameters.length}`, type };
    parameters.push(parameter);
    path = { expr: 'index', type: elementOf(path.type), base: path, index: reference(parameter) };
  }
  const base = path;
  const results: Expression[] =
    base.type.kind === 'struct'
      ? fieldsOf(structs, base.type.name)
          .filter(({ type }) => type.kind !== 'array' && type.kind !== 'mapping')
          .map(({ name, type }) => ({ expr: 'member', type: at(type, 'storage'), base, name }))
      : [base];
  return {
    name: variable.name,
    visibility: 'external',
    mutability: 'view',
    parameters,
    returns: results.map(({ type }, index) => ({ name: `result${index}`, type: at(type, 'memory') })),
    modifiers: [],
    body: [{ stmt: 'return', value: tupleOf(results) }],
  };
}
