/** Call expressions and function values. */

import type { Data } from '../../generators/syntax/case.ts';
import type { Callee, Expression } from '../../generators/syntax/expressions.ts';
import { type FunctionRef, identityOf } from '../../generators/syntax/identity.ts';
import { interfaceOf, lookUp } from '../../generators/syntax/inheritance.ts';
import { type Contract, constructorOf, contractNamed, isExposed } from '../../generators/syntax/program.ts';
import { at, locationOf, membersOf, type Type, typesOf } from '../../generators/syntax/types.ts';
import { decode } from './abi-decode.ts';
import { encode, selectorOf } from './abi-encode.ts';
import { isPlainAccount, payOut } from './builtins.ts';
import { type Digits, digitsOf, digitsOfList, listOfDigits, numberOf } from './bytes.ts';
import { evaluateAs, evaluateForAbi, evaluateNumber } from './expressions.ts';
import type { Definition, Frame } from './machine.ts';
import { create, type Reply, send } from './messages.ts';
import { inAnyOrder } from './order.ts';
import { copyOf } from './places.ts';
import { enter, resolve, run } from './routines.ts';
import { Failed, type Failure, panic, reverted, Unspecified } from './signals.ts';
import type { Value } from './values.ts';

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

/** The data of a failure that the caller goes on to look at. */
export function caughtData(failures: Failure[]): Digits {
  const options = new Set(failures.map((failure) => (failure.form === 'revert' ? failure.data : undefined)));
  const [data] = options;
  if (options.size > 1 || data === undefined) throw new Unspecified('the data of a caught failure is open');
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
  const known = functions.findIndex(({ routine }) => routine === definition.routine);
  return BigInt(known >= 0 ? known + 1 : functions.push(definition));
}

function argumentTasks(frame: Frame, node: Call, types: Type[]): (() => Value)[] {
  if (types.length !== node.args.length) throw new Error('wrong number of arguments');
  return node.args.map((argument, index) => () => evaluateAs(frame, argument, types[index] as Type));
}

function callInternally(frame: Frame, node: Call, definition: Definition | undefined): Value[] {
  if (!definition) throw new Error('the function is not defined');
  const args = inAnyOrder(
    frame.machine,
    node,
    argumentTasks(frame, node, typesOf(definition.routine.parameters)),
  );
  return run(enter(frame.machine, frame.context, definition, args));
}

/** A linked library runs on the caller's account; only storage references are not copied. */
function callLibrary(frame: Frame, node: Call, callee: Via<'library'>): Value[] {
  const definition = lookUp([contractNamed(frame.machine.program, callee.contract)], callee);
  if (!definition || !isExposed(definition.routine)) return callInternally(frame, node, definition);
  const { parameters, returns } = definition.routine;
  const across = (value: Value, type: Type): Value =>
    locationOf(type) === 'storage' ? value : copyOf(frame, value, type);
  const types = parameters.map(({ type }) => (locationOf(type) === 'storage' ? type : at(type, 'memory')));
  const tasks = argumentTasks(frame, node, types).map(
    (task, index) => () => across(task(), types[index] as Type),
  );
  const args = inAnyOrder(frame.machine, node, tasks);
  try {
    const context = { ...frame.context, data: undefined, temporary: new Map() };
    return run(enter(frame.machine, context, definition, args)).map((value, index) =>
      across(value, returns[index]?.type as Type),
    );
  } catch (signal) {
    throw signal instanceof Failed ? new Failed(...asSeenByCaller(frame, signal.failures)) : signal;
  }
}

function callPointer(frame: Frame, node: Call, target: Expression, parameters: Type[]): Value[] {
  const { machine } = frame;
  const tasks = [() => evaluateNumber(frame, target), ...argumentTasks(frame, node, parameters)];
  const [pointer, ...args] = inAnyOrder(machine, node, tasks);
  const definition = machine.functions[Number(pointer) - 1];
  if (!definition) throw panic(machine.semantics, 'unsetFunction');
  return run(enter(machine, frame.context, definition, args));
}

function sendFrom(frame: Frame, to: bigint, value: bigint, data: Digits): Reply {
  return send(
    frame.machine,
    { from: frame.context.account, sender: frame.context.account.address, value, data },
    to,
  );
}

function attemptMessage(frame: Frame, node: Call, callee: Via<'external' | 'pointer'>): Attempt {
  const { machine } = frame;
  const amount = callee.via === 'external' && callee.value ? [callee.value] : [];
  const [head, ...rest] = evaluateForAbi(frame, node, [callee.target, ...node.args, ...amount]) as [
    bigint,
    ...Data[],
  ];
  const pointer =
    callee.via === 'pointer' ? head : (head << 32n) | externalSelector(frame, callee.target.type, callee);
  const account = machine.world.accounts.get(pointer >> 32n);
  if (!account && pointer >> 32n !== 0n) throw new Unspecified('call to an unknown address');
  // The check for code happens in the caller, so `try` does not catch it.
  if (!account || account.constructing) throw reverted();
  const data =
    digitsOf(pointer, 4) +
    encode(
      machine.program.structs,
      node.args.map(({ type }) => type),
      rest,
    );
  const reply = sendFrom(frame, account.address, (rest[node.args.length] ?? 0n) as bigint, data);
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
  return 'failures' in reply ? reply : { values: [numberOf(reply.data)] };
}

function callLowLevel(frame: Frame, node: Call, { target, form, value }: Via<'lowLevel'>): Value[] {
  const { machine, context } = frame;
  const operands = evaluateForAbi(frame, node, [target, ...node.args, ...(value ? [value] : [])]);
  const [to, bytes, amount = 0n] = operands as [bigint, Data, bigint?];
  if (isPlainAccount(machine, to)) return [BigInt(payOut(frame, to, amount)), []];
  if (form === 'delegatecall' && to !== context.account.address)
    throw new Unspecified('code runs on the storage of another contract');
  const [data, writes] = [digitsOfList(bytes), machine.world.writes];
  const reply =
    form === 'delegatecall'
      ? send(machine, { sender: context.sender, value: context.value, data, delegated: true }, to)
      : sendFrom(frame, to, amount, data);
  if (form === 'staticcall' && machine.world.writes > writes)
    throw new Unspecified('a static call writes, which uses up its gas');
  return 'failures' in reply
    ? [0n, listOfDigits(caughtData(reply.failures))]
    : [1n, listOfDigits(reply.data)];
}

/** Makes an external call or a creation, and hands back a failure of the callee instead of throwing it. */
export function attempt(frame: Frame, node: Expression): Attempt {
  frame.machine.trace?.executed.add(node);
  if (node.expr === 'call') {
    const { callee } = node;
    if (callee.via === 'new') return attemptCreation(frame, node, callee);
    if (callee.via === 'external' || callee.via === 'pointer') return attemptMessage(frame, node, callee);
  }
  throw new Error('only external calls can be tried');
}

function results(frame: Frame, node: Call): Value[] {
  const { callee } = node;
  const { order } = frame.context.account;
  switch (callee.via) {
    case 'internal':
    case 'operator':
      return callInternally(frame, node, resolve(frame, callee));
    case 'super':
      return callInternally(
        frame,
        node,
        lookUp(order.slice(order.indexOf(frame.owner as Contract) + 1), callee),
      );
    case 'base':
      return callInternally(
        frame,
        node,
        lookUp([contractNamed(frame.machine.program, callee.contract)], callee),
      );
    case 'library':
      return callLibrary(frame, node, callee);
    case 'lowLevel':
      return callLowLevel(frame, node, callee);
    case 'pointer':
    case 'external':
    case 'new': {
      if (
        callee.via === 'pointer' &&
        callee.target.type.kind === 'function' &&
        !callee.target.type.external
      ) {
        return callPointer(frame, node, callee.target, callee.target.type.parameters);
      }
      const outcome = attempt(frame, node);
      if ('values' in outcome) return outcome.values;
      throw propagated(frame, outcome.failures);
    }
  }
}

export function propagated(frame: Frame, failures: Failure[]): Failed {
  return new Failed(...asSeenByCaller(frame, failures));
}

export function call(frame: Frame, node: Call): Value {
  const values = results(frame, node);
  return node.type.kind === 'tuple' ? values : (values[0] as Value);
}
