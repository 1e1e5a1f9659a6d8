/** Runs a function with its modifiers. */
import { type FunctionRef, identityOf } from '../../generators/syntax/identity.ts';
import { lookUp } from '../../generators/syntax/inheritance.ts';
import { type Invocation, routineIn } from '../../generators/syntax/program.ts';
import type { Type, Variable } from '../../generators/syntax/types.ts';
import { evaluateAs } from './expressions.ts';
import type { Context, Definition, Frame, Machine } from './machine.ts';
import { inAnyOrder } from './order.ts';
import { initialValue, load } from './places.ts';
import { Unspecified } from './signals.ts';
import { runBody } from './statements.ts';
import type { Value } from './values.ts';

/** An EVM's stack holds this many frames of the largest functions that are generated. */
const maximumDepth = 24;

/** What an unqualified call means here: a free function, a library's own, or the final override. */
export function resolve(frame: Frame, ref: FunctionRef): Definition {
  const free = routineIn(frame.machine.program, ref);
  const found = free
    ? { routine: free }
    : lookUp(frame.owner?.library ? [frame.owner] : frame.context.account.order, ref);
  if (!found) throw new Error(`${identityOf(ref)} is not defined here`);
  return found;
}

export function bind(frame: Frame, variables: Variable[], values: Value[] = []): void {
  for (const [index, { name, type }] of variables.entries()) {
    frame.locals.set(name, [values[index] ?? initialValue(frame, type)]);
  }
}

export function enter(
  machine: Machine,
  context: Context,
  { routine, owner }: Definition,
  args: Value[],
): Frame {
  const frame: Frame = { machine, context, routine, owner, locals: new Map(), unchecked: false };
  machine.trace?.executed.add(routine);
  bind(frame, routine.parameters, args);
  bind(frame, routine.returns);
  return frame;
}

export function argumentsOf(frame: Frame, invocation: Invocation, parameters: Variable[]): Value[] {
  const tasks = invocation.args.map(
    (argument, index) => () => evaluateAs(frame, argument, parameters[index]?.type as Type),
  );
  return inAnyOrder(frame.machine, invocation, tasks);
}

function valuesOf(frame: Frame, variables: Variable[]): Value[] {
  return variables.map(({ name }) => frame.locals.get(name)?.[0] as Value);
}

function runFrom(frame: Frame, modifiers: Invocation[]): void {
  const [invocation, ...rest] = modifiers;
  const { machine, context, routine } = frame;
  context.temporary.clear();
  if (!invocation) {
    runBody(frame, routine.body);
    return;
  }
  const definition = resolve(frame, invocation);
  const modifier = enter(
    machine,
    context,
    definition,
    argumentsOf(frame, invocation, definition.routine.parameters),
  );
  const parameters = valuesOf(frame, routine.parameters);
  modifier.placeholder = (): void => {
    if (machine.semantics.placeholderResetsVariables) {
      bind(frame, routine.parameters, parameters);
      bind(frame, routine.returns);
    }
    runFrom(frame, rest);
  };
  runBody(modifier, definition.routine.body);
}

/** Runs an entered function and gives what it returns. */
export function run(frame: Frame): Value[] {
  const { machine, routine } = frame;
  const { statement } = machine;
  if (machine.depth >= maximumDepth) throw new Unspecified('calls nest too deeply');
  machine.depth++;
  try {
    // A constructor lists its bases' arguments among its modifiers.
    runFrom(
      frame,
      routine.modifiers.filter(({ name }) => !machine.program.contracts.some((base) => base.name === name)),
    );
  } finally {
    machine.depth--;
  }
  frame.context.temporary.clear();
  const results = routine.returns.map(({ name, type }) =>
    load(frame, { space: 'list', list: frame.locals.get(name) as Value[], index: 0 }, type),
  );
  machine.statement = statement;
  return results;
}
