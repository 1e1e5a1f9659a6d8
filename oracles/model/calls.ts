/** Call expressions and function values. */

import type { Data } from '../../generators/syntax/case.ts';
import type { Callee, Expression } from '../../generators/syntax/expressions.ts';
import { type FunctionRef, identityOf } from '../../generators/syntax/identity.ts';
import { interfaceOf } from '../../generators/syntax/inheritance.ts';
import { constructorOf, contractNamed, isExposed } from '../../generators/syntax/program.ts';
import {
  at,
  type FunctionType,
  locationOf,
  type Mutability,
  membersOf,
  type Type,
  typeKey,
  typesOf,
} from '../../generators/syntax/types.ts';
import { decode } from './abi-decode.ts';
import { encode, selectorOf } from './abi-encode.ts';
import { isPlainAccount, payOut, precompiled } from './builtins.ts';
import { type Digits, digitsOf, digitsOfList, listOfDigits, numberOf } from './bytes.ts';
import { evaluateAs, evaluateForAbi, evaluateNumber } from './expressions.ts';
import type { Definition, Frame } from './machine.ts';
import { create, type Reply, type Request, send } from './messages.ts';
import { inAnyOrder } from './order.ts';
import { copyOf } from './places.ts';
import { enter, resolve, run } from './routines.ts';
import { Failed, type Failure, panic, refusal, reverted, Unspecified } from './signals.ts';
import { Hole, type Value } from './values.ts';

type Call = Expression<'call'>;
type Via<V extends Callee['via']> = Extract<Callee, { via: V }>;

/** What `try` sees: the results, or the failure of the callee alone. */
export type Attempt = { values: Value[] } | { failures: Failure[] };

/** A failed message as its caller sees it: an invalid opcode leaves no data. */
function asSeenByCaller(frame: Frame, failures: Failure[]): Failure[] {
  const forwards = frame.machine.semantics.callsForwardRevertData;
  return failures.map((failure) =>
    failure.form === 'invalid' || !forwards ? { form: 'revert', data: '' } : failure,
  );
}

/** The caller goes on after a failure. Gives its data, unless that is open. A failure that is no revert may leave a 64th of the gas. */
export function caught({ machine }: Frame, failures: Failure[]): Digits | undefined {
  if (failures.some(({ form }) => form !== 'revert')) machine.fuel /= 64;
  const [data, ...others] = new Set(
    failures.map((failure) =>
      failure.form === 'revert' ? failure.data : failure.form === 'invalid' ? '' : undefined,
    ),
  );
  return others.length === 0 ? data : undefined;
}

export function definite(data: Digits | undefined): Digits {
  if (data === undefined) throw new Unspecified('the data of a caught failure is open');
  return data;
}

export function externalSelector(frame: Frame, target: Type, ref: FunctionRef): bigint {
  const { program } = frame.machine;
  const member =
    target.kind === 'contract' &&
    interfaceOf(program, contractNamed(program, target.name)).get(identityOf(ref));
  if (!member) throw new Error(`no external function ${identityOf(ref)}`);
  return numberOf(selectorOf(program.structs, ref.name, typesOf(member.routine.parameters)));
}

export function functionValue(frame: Frame, node: Expression<'functionValue'>): bigint {
  const { target } = node;
  if (target) return (evaluateNumber(frame, target) << 32n) | externalSelector(frame, target.type, node);
  const { functions } = frame.machine;
  const definition = resolve(frame, node);
  const [main] = frame.context.code.order;
  const known = functions.findIndex((each) => each.routine === definition.routine && each.main === main);
  return BigInt(known >= 0 ? known + 1 : functions.push({ ...definition, main }));
}

function argumentTasks(frame: Frame, node: Call, types: Type[]): (() => Value)[] {
  if (types.length !== node.args.length) throw new Error('wrong number of arguments');
  return node.args.map((argument, index) => () => evaluateAs(frame, argument, types[index] as Type));
}

function callInternally(frame: Frame, node: Call, definition: Definition): Value[] {
  const args = inAnyOrder(
    frame.machine,
    node,
    argumentTasks(frame, node, typesOf(definition.routine.parameters)),
  );
  return run(enter(frame.machine, frame.context, definition, args));
}

/** A linked library runs on the caller's account; only storage references are not copied. */
function attemptLibrary(frame: Frame, node: Call, callee: Via<'library'>): Attempt {
  const definition = resolve(frame, callee);
  const { parameters, returns } = definition.routine;
  const across = (value: Value, type: Type): Value =>
    locationOf(type) === 'storage' ? value : copyOf(frame, value, type);
  const types = parameters.map(({ type }) => (locationOf(type) === 'storage' ? type : at(type, 'memory')));
  const tasks = argumentTasks(frame, node, types).map(
    (task, index) => () => across(task(), types[index] as Type),
  );
  const args = inAnyOrder(frame.machine, node, tasks);
  frame.context.returned = undefined;
  const mark = frame.machine.world.mark();
  try {
    const context = { ...frame.context, data: undefined, temporary: new Map() };
    const results = run(enter(frame.machine, context, definition, args));
    return { values: results.map((value, index) => across(value, returns[index]?.type as Type)) };
  } catch (signal) {
    if (!(signal instanceof Failed)) throw signal;
    frame.machine.world.undo(mark);
    return { failures: signal.failures };
  }
}

function callPointer(frame: Frame, node: Call, target: Expression, parameters: Type[]): Value[] {
  const { machine } = frame;
  const tasks = [() => evaluateNumber(frame, target), ...argumentTasks(frame, node, parameters)];
  const [pointer, ...args] = inAnyOrder(machine, node, tasks);
  const definition = machine.functions[Number(pointer) - 1];
  if (!definition) throw panic(machine.semantics, 'unsetFunction');
  if (definition.main !== frame.context.code.order[0])
    throw new Unspecified("an internal function is called by another contract's code");
  return run(enter(machine, frame.context, definition, args));
}

/** Any call to another account, from Solidity or from assembly. */
export function sendFrom(
  { machine, context }: Frame,
  form: Via<'lowLevel'>['form'],
  { to, value, data }: { to: bigint; value: bigint; data: Digits },
): Reply {
  const { account } = context;
  const writes = machine.world.writes;
  const request: Request =
    form === 'delegatecall'
      ? { sender: context.sender, value: context.value, data, delegated: account }
      : { from: account, sender: account.address, value, data };
  const reply = send(machine, request, to);
  if (form === 'staticcall' && machine.world.writes > writes)
    throw new Unspecified('a static call writes, which uses up its gas');
  context.returned = 'data' in reply ? reply.data : undefined;
  return reply;
}

/** Whether it succeeded, and what it gave. */
export function callRaw(
  frame: Frame,
  form: Via<'lowLevel'>['form'],
  message: Parameters<typeof sendFrom>[2],
): [boolean, Digits | undefined] {
  const { to, value } = message;
  const computed = value === 0n ? precompiled(frame, to, message.data) : undefined;
  const reply =
    computed !== undefined
      ? { data: computed }
      : isPlainAccount(frame.machine, to)
        ? payOut(frame, to, value)
          ? { data: '' }
          : reverted()
        : sendFrom(frame, form, message);
  frame.context.returned = 'data' in reply ? reply.data : caught(frame, reply.failures);
  return ['data' in reply, frame.context.returned];
}

function mutabilityOf(
  { machine: { program } }: Frame,
  callee: Via<'external' | 'pointer'>,
): Mutability | undefined {
  const { type } = callee.target;
  if (callee.via === 'pointer') return (type as FunctionType).mutability;
  return interfaceOf(program, contractNamed(program, typeKey(type))).get(identityOf(callee))?.routine
    .mutability;
}

function attemptMessage(frame: Frame, node: Call, callee: Via<'external' | 'pointer'>): Attempt {
  const { machine } = frame;
  const amount = callee.value ? [callee.value] : [];
  const [head, ...rest] = evaluateForAbi(frame, node, [callee.target, ...node.args, ...amount]) as [
    bigint,
    ...Data[],
  ];
  const pointer =
    callee.via === 'pointer' ? head : (head << 32n) | externalSelector(frame, callee.target.type, callee);
  const account = machine.world.accounts.get(pointer >> 32n);
  if (!account && pointer >> 32n !== 0n && !isPlainAccount(machine, pointer >> 32n))
    throw new Unspecified('call to an unknown address');
  const value = (rest[node.args.length] ?? 0n) as bigint;
  const isShort = value > (frame.context.account.counters.get('balance') ?? 0n);
  if ((!account || account.constructing) && isShort && membersOf(node.type).length > 0)
    throw new Unspecified(
      'a call lacks both ether and code, and the check for code may be left to the decoder',
    );
  // The check for code happens in the caller, so `try` does not catch it.
  if (!account || account.constructing) throw refusal(machine);
  const data =
    digitsOf(pointer, 4) +
    encode(
      machine.program.structs,
      node.args.map(({ type }) => type),
      rest,
    );
  const isStatic =
    machine.semantics.viewCallsAreStatic && /pure|view/.test(mutabilityOf(frame, callee) ?? '');
  const reply = sendFrom(frame, isStatic ? 'staticcall' : undefined, { to: account.address, value, data });
  return 'failures' in reply ? reply : decode(machine, membersOf(node.type), reply.data);
}

function attemptCreation(frame: Frame, node: Call, callee: Via<'new'>): Attempt {
  const { machine, context } = frame;
  const values = evaluateForAbi(frame, node, [...node.args, ...(callee.value ? [callee.value] : [])]);
  const contract = contractNamed(machine.program, callee.contract);
  const types = typesOf(constructorOf(contract)?.parameters ?? []);
  const value = (values[node.args.length] ?? 0n) as bigint;
  const data = encode(machine.program.structs, types, values);
  const reply = create(
    machine,
    { from: context.account, sender: context.account.address, value, data },
    contract,
  );
  context.returned = undefined;
  return 'failures' in reply ? reply : { values: [numberOf(reply.data)] };
}

function callLowLevel(frame: Frame, node: Call, { target, form, value }: Via<'lowLevel'>): Value[] {
  const operands = evaluateForAbi(frame, node, [target, ...node.args, ...(value ? [value] : [])]);
  const [to, bytes, amount = 0n] = operands as [bigint, Data, bigint?];
  const [succeeded, data] = callRaw(frame, form, { to, value: amount, data: digitsOfList(bytes) });
  return [BigInt(succeeded), data === undefined ? new Hole('unset') : listOfDigits(data)];
}

/** Makes an external call or a creation, and hands back a failure of the callee instead of throwing it. */
export function attempt(frame: Frame, node: Expression): Attempt {
  frame.machine.trace?.executed.add(node);
  if (node.expr === 'call') {
    const { callee } = node;
    if (callee.via === 'new') return attemptCreation(frame, node, callee);
    if (callee.via === 'library') return attemptLibrary(frame, node, callee);
    if (callee.via === 'external' || callee.via === 'pointer') return attemptMessage(frame, node, callee);
  }
  throw new Error('only external calls can be tried');
}

function results(frame: Frame, node: Call): Value[] {
  const { callee } = node;
  switch (callee.via) {
    case 'internal':
    case 'operator':
    case 'base':
      return callInternally(frame, node, resolve(frame, callee));
    case 'super':
      return callInternally(frame, node, resolve(frame, { ...callee, contract: 'super' }));
    case 'library': {
      const definition = resolve(frame, callee);
      return isExposed(definition.routine)
        ? callOutside(frame, node)
        : callInternally(frame, node, definition);
    }
    case 'lowLevel':
      return callLowLevel(frame, node, callee);
    case 'pointer': {
      const { external, parameters } = callee.target.type as FunctionType;
      return external ? callOutside(frame, node) : callPointer(frame, node, callee.target, parameters);
    }
    case 'external':
    case 'new':
      return callOutside(frame, node);
  }
}

function callOutside(frame: Frame, node: Call): Value[] {
  const outcome = attempt(frame, node);
  if ('values' in outcome) return outcome.values;
  throw propagated(frame, outcome.failures);
}

export function propagated(frame: Frame, failures: Failure[]): Failed {
  return new Failed(...asSeenByCaller(frame, failures));
}

export function call(frame: Frame, node: Call): Value {
  const values = results(frame, node);
  return node.type.kind === 'tuple' ? values : (values[0] as Value);
}
