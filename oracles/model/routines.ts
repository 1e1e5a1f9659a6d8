/** Runs a function with its modifiers. */

import { type FunctionRef, identityOf } from '../../generators/syntax/identity.ts';
import { lookUp } from '../../generators/syntax/inheritance.ts';
import { type Contract, contractNamed, type Invocation, routineIn } from '../../generators/syntax/program.ts';
import type { Type, Variable } from '../../generators/syntax/types.ts';
import { evaluateAs } from './expressions.ts';
import { type Context, type Definition, type Frame, type Machine, note } from './machine.ts';
import { inAnyOrder } from './order.ts';
import { initialValue, load } from './places.ts';
import { lacking, Unmodelled, Unspecified } from './signals.ts';
import { runBody } from './statements.ts';
import type { Value } from './values.ts';

/** Where a name is looked up. An external function cannot be called internally, so `super` does not see it. */
function scopeOf({ machine, context, owner }: Frame, ref: FunctionRef & { contract?: string }): Contract[] {
  // Before 0.6 a public variable may hide a function, from messages alone.
  const order = context.code.order.filter(
    (each) => each === owner || routineIn(each, ref)?.form !== 'getter',
  );
  if (ref.contract === 'super') {
    const later = order.slice(order.indexOf(owner as Contract) + 1);
    if (lookUp(later, ref)?.routine.visibility === 'external') note(machine, 'call:super-past-external');
    return later.filter((each) => routineIn(each, ref)?.visibility !== 'external');
  }
  return ref.contract ? [contractNamed(machine.program, ref.contract)] : owner?.library ? [owner] : order;
}

/** What a name means here. Without a contract or `super` before it, that is a free function, a library's own, or the final override. */
export function resolve(frame: Frame, ref: FunctionRef & { contract?: string }): Definition {
  const free = !ref.contract && routineIn(frame.machine.program, ref);
  const found = free ? { routine: free } : lookUp(scopeOf(frame, ref), ref);
  if (!found) throw lacking(`a body for ${identityOf(ref)}`);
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

function presetResult(): Unspecified {
  return new Unspecified("a modifier's argument sets a return variable, and the body does not run just once");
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
  const fresh = valuesOf(frame, routine.returns);
  const modifier = enter(
    machine,
    context,
    definition,
    argumentsOf(frame, invocation, definition.routine.parameters),
  );
  const parameters = valuesOf(frame, routine.parameters);
  const isPreset = valuesOf(frame, routine.returns).some((value, index) =>
    typeof value === 'bigint' ? value !== 0n : value !== fresh[index],
  );
  let turns = 0;
  modifier.placeholder = (): void => {
    if (turns++ > 0 && machine.semantics.placeholderResetsVariables) {
      if (isPreset) throw presetResult();
      bind(frame, routine.parameters, parameters);
      bind(frame, routine.returns);
    }
    runFrom(frame, rest);
  };
  runBody(modifier, definition.routine.body);
  if (isPreset && turns !== 1 && machine.semantics.placeholderResetsVariables) throw presetResult();
}

/** Runs an entered function and gives what it returns. */
export function run(frame: Frame): Value[] {
  const { machine, routine } = frame;
  const { statement } = machine;
  if (machine.depth >= machine.deepest.solidity) throw new Unmodelled('calls nest too deeply');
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
