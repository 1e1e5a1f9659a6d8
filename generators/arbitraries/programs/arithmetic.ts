/** Programs of many small pure computations, each emitted in several modes and places. */

import { type Expression, reference } from '../../syntax/expressions.ts';
import { type FunctionRef, refTo } from '../../syntax/identity.ts';
import {
  type Contract,
  emptyContract,
  emptyLibrary,
  mainContract,
  type Routine,
  type StateVariable,
} from '../../syntax/program.ts';
import { int, resultType, type Type, typesOf, uint256 } from '../../syntax/types.ts';
import { cloneTree, rename } from '../../syntax/walk.ts';
import { anyReturn } from '../code/control.ts';
import { emptyScope, type Scope, stateBinding } from '../code/scope.ts';
import { anyBody } from '../code/statements.ts';
import { can, freshName, type GeneratorContext, given } from '../context.ts';
import { anyElementaryType } from '../palette.ts';
import { inMode, type Mode, modes } from './modes.ts';
import { anyLoneOperation } from './operations.ts';
import { functionScope, routineOf } from './routines.ts';
import { anyConstant } from './state.ts';

type Placement = 'public' | 'external' | 'internal' | 'private' | 'free' | 'embedded' | 'linked';

/** The last routine is the computation; it may call the others. */
interface Computation {
  constants: StateVariable[];
  routines: Routine[];
}

function anyPureFunction(outer: Scope, size: number): Routine {
  const { context } = outer;
  const { dice } = context;
  const type = (): Type => dice.pick([context.values[0] as Type, ...context.values]);
  const routine = routineOf(
    context,
    'internal',
    'pure',
    dice.shuffled([...context.values, type()]).slice(0, dice.int(2, 3)),
    dice.list(1, dice.pick([1, 1, 1, 2]), type),
  );
  // It may be placed in an external function, whose parameters old releases keep read-only.
  const scope = {
    ...functionScope(outer, { ...routine, visibility: 'external' }),
    depth: dice.pick([1, 2, 2, 3]),
  };
  // The results are zero until the end, so they are not worth reading.

  scope.bindings = scope.bindings.filter(
    ({ name }) => !routine.returns.some((result) => result.name === name),
  );
  routine.body = [...anyBody(scope, size, size), anyReturn(scope)];
  return routine;
}

function anyComputation(context: GeneratorContext): Computation {
  const { dice, swarm } = context;
  const lone = dice.chance(0.2) && anyLoneOperation(context);
  if (lone) return { constants: [], routines: [lone] };
  // A full word beside narrower types gives casts something to cut off.
  context.values = [
    ...dice.list(1, 2, () => anyElementaryType(context)),
    ...(dice.chance(0.6) ? [dice.pick([uint256, uint256, int(256)])] : []),
  ];
  const constants: StateVariable[] = [];
  while (constants.length < 2 && dice.chance(swarm.constants / 3))
    constants.push(anyConstant(context, constants));
  const scope: Scope = { ...emptyScope(context), bindings: constants.map(stateBinding) };
  const helpers = dice.chance(swarm.calls / 4) ? [anyPureFunction(scope, dice.int(0, 1))] : [];
  scope.callables = helpers.map((routine) => ({
    routine,
    access: { via: 'internal', ...refTo(routine) },
    rank: 0,
  }));
  return { constants, routines: [...helpers, anyPureFunction(scope, dice.pick([0, 0, 0, 1, 2, 4]))] };
}

function anyPlacement(context: GeneratorContext): Placement {
  return context.dice.produce<Placement>([
    ['placement:public-function', 4, () => 'public'],
    ['placement:external-function', 2, () => 'external'],
    ['placement:internal-function', 1, () => 'internal'],
    ['placement:private-function', 1, () => 'private'],
    ['placement:free-function', given(context, 'fileLevelConstants'), () => 'free'],
    ['placement:embedded-library', 1, () => 'embedded'],
    ['placement:linked-library', 0.7, () => 'linked'],
  ]);
}

/** Adds a copy of the computation, and gives the function that reaches it. */
function emit(
  context: GeneratorContext,
  main: Contract,
  computation: Computation,
  mode: Mode,
  placement: Placement,
): FunctionRef {
  const { program } = context;
  const suffix = freshName(context, '_');
  const names = new Map(
    [...computation.constants, ...computation.routines].map(({ name }) => [name, name + suffix]),
  );
  const { constants, routines } = rename(cloneTree(computation), names);
  const inner = inMode(context, context.dice.credit(routines.pop() as Routine), mode);
  const library =
    placement === 'embedded' || placement === 'linked' ? emptyLibrary(freshName(context, 'L')) : undefined;
  if (library) program.contracts.push(library);
  const owner = library ?? (placement === 'free' ? program : main);
  const visibility =
    placement === 'linked'
      ? 'public'
      : placement === 'embedded' || placement === 'free'
        ? 'internal'
        : placement;
  owner.variables.push(...constants);
  owner.routines.push(...routines, { ...inner, visibility });
  if (placement === 'public' || placement === 'external') return refTo(inner);
  const entry = routineOf(context, 'public', 'pure', typesOf(inner.parameters), typesOf(inner.returns));
  const value: Expression = {
    expr: 'call',
    type: resultType(typesOf(inner.returns)),
    callee: library
      ? { via: 'library', contract: library.name, ...refTo(inner), attached: context.dice.chance(0.3) }
      : { via: 'internal', ...refTo(inner) },
    args: entry.parameters.map(reference),
  };
  main.routines.push({ ...entry, body: [{ stmt: 'return', value }] });
  return refTo(entry);
}

/** Fills the context's program, and gives for each computation the functions that run it. */
export function addArithmeticProgram(context: GeneratorContext): FunctionRef[][] {
  const { dice, program } = context;
  const main = emptyContract(mainContract);
  program.abiCoder = dice.pick(['default', 'default', can(context, 'coderV1') ? 'v1' : 'v2', 'v2'] as const);

  // A table holds lone operations and nothing else, so it is quick to compile.
  const isTable = dice.chance(0.55);
  const row = (): FunctionRef[] => {
    const computation = { constants: [], routines: [anyLoneOperation(context)] };
    return [
      emit(
        context,
        main,
        computation,
        can(context, 'unchecked') && dice.chance(0.2) ? 'unchecked' : 'checked',
        'public',
      ),
    ];
  };
  const groups = dice.list(isTable ? 8 : 4, isTable ? 10 : 7, () => {
    if (isTable) return row();
    const computation = anyComputation(context);
    // At file level, the copies share their constants.
    if (can(context, 'seriesEight') && dice.chance(0.6))
      program.variables.push(...computation.constants.splice(0));
    // Where everything wraps, `unchecked` and its nesting would only repeat the plain form.
    const distinct = can(context, 'looseConversions') ? (['checked', 'checked', 'guarded'] as const) : modes;
    return dice
      .shuffled(distinct)
      .slice(0, dice.int(1, 3))
      .map((mode) => emit(context, main, computation, mode, anyPlacement(context)));
  });
  program.contracts.push(main);
  return groups;
}
