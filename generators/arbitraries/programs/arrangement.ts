/** Arranges a finished program without changing what it does: overloads, interfaces, files and notation. */

import { convert, tupleOf } from '../../syntax/expressions.ts';
import { getterOf } from '../../syntax/getters.ts';
import type { FunctionRef } from '../../syntax/identity.ts';
import { linearise } from '../../syntax/inheritance.ts';
import {
  type Contract,
  contractNamed,
  emptyContract,
  isExposed,
  isOverloaded,
  isSpecial,
  mainContract,
  type Notation,
  type Routine,
  routineIn,
} from '../../syntax/program.ts';
import {
  at,
  fixedBytes,
  isReference,
  membersOf,
  stringInMemory,
  typeKey,
  type Variable,
} from '../../syntax/types.ts';
import { collect, isExpression, rewrite } from '../../syntax/walk.ts';
import { can, freshName, type GeneratorContext } from '../context.ts';
import { attempt } from '../dice.ts';
import { fitsCalldata } from '../type-rules.ts';
import { routineOf } from './routines.ts';

/** No argument fits both. Types of one kind may convert to each other. */
function areDistinguishable(one: Routine, other: Routine): boolean {
  const kinds = ({ parameters }: Routine): string => parameters.map(({ type }) => type.kind).join();
  return kinds(one) !== kinds(other);
}

/** Gives one function the name of another. Solidity has no value and no selector for an overloaded name. */
function addOverload({ dice, program }: GeneratorContext): void {
  const named = collect(program, isExpression).flatMap((node) =>
    node.expr === 'functionValue' || node.expr === 'declaredSelector'
      ? node.name
      : node.expr === 'call' && node.callee.via === 'operator'
        ? node.callee.name
        : [],
  );
  const pairs = [program, ...program.contracts].flatMap(({ routines }) => {
    const free = routines.filter(
      (each) =>
        each.visibility !== 'modifier' &&
        !isSpecial(each.name) &&
        !named.includes(each.name) &&
        !isOverloaded(program, each),
    );
    return free.flatMap((one) =>
      free.flatMap((other) => (areDistinguishable(one, other) ? [{ one, other }] : [])),
    );
  });
  const { one, other } = dice.pick(pairs);
  Object.assign(
    program,
    rewrite(program, (part) =>
      (part as FunctionRef).name === other.name ? { ...part, name: one.name, id: other.name } : part,
    ),
  );
}

/** A function that an interface declares may take its arguments from either location. */
function declarationOf(context: GeneratorContext, routine: Routine, outline: Contract['outline']): Routine {
  const { recursive: _, ...head } = { ...routine, modifiers: [], body: [] };
  if (outline === 'abstract') return head;
  const moved = (parameter: Variable): Variable =>
    isReference(parameter.type) &&
    context.dice.chance(0.3) &&
    fitsCalldata(context, at(parameter.type, 'calldata'))
      ? { ...parameter, type: at(parameter.type, context.dice.pick(['memory', 'calldata'] as const)) }
      : parameter;
  return { ...head, visibility: 'external', parameters: head.parameters.map(moved) };
}

/** Some calls on the contract go through the base instead. */
function callThrough({ dice, program }: GeneratorContext, base: Contract): void {
  const derives = (name: string): boolean => linearise(program, contractNamed(program, name)).includes(base);
  for (const node of collect(program, isExpression)) {
    if (node.expr !== 'call' || node.callee.via !== 'external' || !routineIn(base, node.callee)) continue;
    const { target } = node.callee;
    if (derives(typeKey(target.type)) && dice.chance(0.6))
      node.callee.target = convert({ kind: 'contract', name: base.name }, target);
  }
}

function describing(context: GeneratorContext, { name: contract }: Contract): Routine {
  const value = tupleOf([
    { expr: 'typeInfo', type: fixedBytes(4), contract, part: 'interfaceId' },
    { expr: 'typeInfo', type: stringInMemory, contract, part: 'name' },
  ]);
  return {
    ...routineOf(context, 'public', 'pure', [], membersOf(value.type)),
    body: [{ stmt: 'return', value }],
  };
}

/** Declares some of a contract's functions and getters in a new base, at any place among its others. */
function addOutline(context: GeneratorContext): void {
  const { dice, program } = context;
  const contract = dice.pick(program.contracts.filter(({ library, outline }) => !library && !outline));
  const outline = dice.pick(['interface', 'interface', 'abstract'] as const);
  const getters = contract.variables
    .filter(({ getter }) => getter)
    .map((variable) => getterOf(program.structs, variable));
  const routines = [...contract.routines, ...getters]
    .filter(
      (each) =>
        !isSpecial(each.name) &&
        (isExposed(each) || (outline === 'abstract' && each.visibility === 'internal')) &&
        dice.chance(0.7),
    )
    .map((each) => declarationOf(context, each, outline));
  const base: Contract = { ...emptyContract(freshName(context, 'I')), outline, routines };
  program.contracts.splice(program.contracts.indexOf(contract), 0, base);
  contract.bases.splice(dice.int(0, contract.bases.length), 0, { name: base.name, args: [] });
  callThrough(context, base);
  if (outline === 'interface' && dice.chance(0.4))
    contractNamed(program, mainContract).routines.push(describing(context, base));
}

/** Each file holds a run of the definitions in the order in which they were written, so none imports a later one's base. */
function divideIntoSources({ dice, program }: GeneratorContext): void {
  const others = program.contracts.filter(({ name }) => name !== mainContract);
  const helpers = others.filter(({ name }) => !/\d/.test(name));
  for (const definition of [...program.structs, ...program.variables, ...program.routines, ...helpers])
    definition.source = 'Definitions.sol';
  for (const contract of others.slice(0, dice.int(0, others.length))) contract.source ??= 'Parts.sol';
}

function anyNotation({ dice, swarm }: GeneratorContext): Notation {
  const share = 0.06 + swarm.sources / 8;
  return {
    ...(dice.chance(swarm.sources / 6) && {
      imports: dice.pick(['symbols', 'aliases', 'modules', 'modules'] as const),
    }),
    ...(dice.chance(share) && { signals: dice.pick(['file', 'library'] as const) }),
    ...(dice.chance(share + swarm.libraries / 10) && { attaching: dice.pick(['type', 'function'] as const) }),
    ...(dice.chance(share / 2 + swarm.constants / 10) && { namedLengths: true }),
  };
}

export function arrange(context: GeneratorContext): void {
  const { dice, swarm, program } = context;
  if (!can(context, 'seriesEight')) return;
  for (let left = Math.ceil(swarm.overloads / 2); left > 0; left--) attempt(() => addOverload(context));
  for (let left = swarm.interfaces > 3 ? dice.int(1, 3) : Math.ceil(swarm.interfaces / 3); left > 0; left--)
    addOutline(context);
  if (swarm.sources > 0) divideIntoSources(context);
  const notation = anyNotation(context);
  if (Object.keys(notation).length > 0) program.notation = notation;
}
