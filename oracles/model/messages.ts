/** External calls and creations: dispatch, ether, and undoing what a failed one did. */

import * as ContractAddress from 'ox/ContractAddress';
import { sameFunction } from '../../generators/syntax/identity.ts';
import { interfaceOf, linearise, lookUp, type Member } from '../../generators/syntax/inheritance.ts';
import {
  type Contract,
  constructorOf,
  type Invocation,
  isExposed,
  plainRoutine,
  type Routine,
} from '../../generators/syntax/program.ts';
import { locationOf, typesOf, typesWithin } from '../../generators/syntax/types.ts';
import { decode } from './abi-decode.ts';
import { encode, selectorOf } from './abi-encode.ts';
import { variablePlace } from './access.ts';
import { type Digits, digitsOf, digitsOfList, listOfDigits } from './bytes.ts';
import { evaluate } from './expressions.ts';
import { type Context, type Frame, type Machine, spend, touch } from './machine.ts';
import { inAnyOrder } from './order.ts';
import { copyOf, store } from './places.ts';
import { argumentsOf, enter, run } from './routines.ts';
import {
  Failed,
  type Failure,
  failedSomehow,
  Halted,
  lacking,
  refusal,
  reverted,
  Unspecified,
} from './signals.ts';
import { inCalldata, type Value } from './values.ts';
import { type Account, addressText, newAccount } from './world.ts';

export interface Request {
  /** Absent when the sender is no contract; those never run out of ether. */
  from?: Account;
  sender: bigint;
  value: bigint;
  data: Digits;
  /** Under `delegatecall`, the account that the code runs on. The callee sees the value, and gets none. */
  delegated?: Account;
}

/** A creation replies with the new address. */
export type Reply = { data: Digits } | { failures: Failure[] };

const selectors = new WeakMap<Machine, Map<Contract, Map<Digits, Member>>>();

function memberFor(machine: Machine, contract: Contract, selector: Digits): Member | undefined {
  const tables = selectors.get(machine) ?? new Map<Contract, Map<Digits, Member>>();
  selectors.set(machine, tables);
  if (!tables.has(contract)) {
    const { program } = machine;
    const entries = [...interfaceOf(program, contract).values()].map((member): [Digits, Member] => [
      selectorOf(
        program.structs,
        member.routine.name,
        member.routine.parameters.map(({ type }) => type),
      ),
      member,
    ]);
    tables.set(contract, new Map(entries));
  }
  return tables.get(contract)?.get(selector);
}

function atomically(machine: Machine, work: () => Digits): Reply {
  const mark = machine.world.mark();
  try {
    return { data: work() };
  } catch (signal) {
    if (signal instanceof Halted) return { data: signal.data };
    if (!(signal instanceof Failed)) throw signal;
    machine.world.undo(mark);
    return { failures: signal.failures };
  }
}

function canPay(machine: Machine, { from, value }: Request): boolean {
  if (value > 0n) touch(machine, 'balance', { write: true });
  return !from || value <= (from.counters.get('balance') ?? 0n);
}

function receiveEther(
  machine: Machine,
  request: Request,
  account: Account,
  routine: Routine | undefined,
): void {
  // A deployment may run initialisers, which can fail too, before it looks at the value.
  if (request.value > 0n && routine?.mutability !== 'payable')
    throw account.constructing ? failedSomehow() : refusal(machine);
  if (request.delegated) return;
  if (request.from) machine.world.add(request.from, 'balance', -request.value);
  machine.world.add(account, 'balance', request.value);
}

/** "Function Signatures and Selectors in Libraries" names other types than the ABI does, and "Call Protection For Libraries" refuses writers. */
function admitToLibrary(
  machine: Machine,
  { delegated, value }: Request,
  library: Contract,
  member?: Member,
): void {
  const isSpelledAlike = ({ parameters, returns }: Routine): boolean =>
    typesOf([...parameters, ...returns]).every(
      (type) =>
        locationOf(type) !== 'storage' &&
        typesWithin(machine.program.structs, type).every(
          ({ kind }) => !/struct|enum|contract|function/.test(kind),
        ),
    );
  if (value > 0n || !(member ? [member.routine] : library.routines.filter(isExposed)).every(isSpelledAlike))
    throw lacking('this message to a library');
  if (!delegated && member?.routine.mutability === 'nonpayable') throw refusal(machine);
}

function dispatch(machine: Machine, request: Request, code: Account): Digits {
  const [{ order }, account] = [code, request.delegated ?? code];
  const { data, sender, value } = request;
  const selected = memberFor(machine, order[0] as Contract, data.slice(0, 8));
  const member =
    selected ??
    (data === '' ? lookUp(order, { name: 'receive' }) : undefined) ??
    lookUp(order, { name: 'fallback' });
  if (order[0]?.library) admitToLibrary(machine, request, order[0], selected);
  if (!member) throw refusal(machine);
  const { routine, owner } = member;
  receiveEther(machine, request, account, routine);
  // A fallback function takes the calldata as it is, and what it gives is not encoded.
  const decoded = selected
    ? decode(machine, typesOf(routine.parameters), data.slice(8))
    : { values: [inCalldata(listOfDigits(data), 0)], damaged: false };
  const frame = enter(
    machine,
    { account, code, sender, value, data, temporary: new Map(), returned: '' },
    member,
    decoded.values,
  );
  const getter = owner.variables.find((variable) => sameFunction(variable, routine));
  if (getter) machine.trace?.executed.add(getter);
  let output: Digits;
  try {
    const types = routine.returns.map(({ type }) => type);
    const results = run(frame);
    output = !selected
      ? digitsOfList(results[0] ?? [])
      : encode(
          machine.program.structs,
          types,
          types.map((type, index) => copyOf(frame, results[index] as Value, type)),
        );
  } catch (signal) {
    // Damage may be noticed before anything else goes wrong, and how a getter fails is not stated.
    if (signal instanceof Failed && (decoded.damaged || getter || routine.form === 'getter'))
      throw failedSomehow();
    if (!(signal instanceof Halted)) throw signal;
    output = signal.data;
  }
  if (decoded.damaged) throw new Unspecified('damaged calldata that is not read');
  return output;
}

export function send(machine: Machine, request: Request, to: bigint): Reply {
  spend(machine, 30);
  const account = machine.world.accounts.get(to);
  if (!account || account.constructing) throw new Unspecified('call to an address without code');
  return atomically(machine, () => {
    if (!canPay(machine, request)) throw reverted();
    return dispatch(machine, request, account);
  });
}

/** Before 0.5 arguments may stand in both places, and those of the constructor count. */
function invocationOf(base: Contract, derived: Contract): Invocation | undefined {
  const all = [...(constructorOf(derived)?.modifiers ?? []), ...derived.bases];
  return all.find(({ name, args }) => name === base.name && args.length > 0);
}

/** One frame per contract, most base first, each with the arguments that a derived one gives it. */
function constructorFrames(machine: Machine, context: Context, args: Value[]): Frame[] {
  const { order } = context.code;
  const frames: Frame[] = [];
  const tasks = order.map((owner, index) => (): void => {
    const routine = constructorOf(owner) ?? plainRoutine('constructor');
    const giver = frames.findLast((frame) => invocationOf(owner, frame.owner as Contract));
    const given = giver && (invocationOf(owner, giver.owner as Contract) as Invocation);
    const values = giver && given ? argumentsOf(giver, given, routine.parameters) : index === 0 ? args : [];
    frames.unshift(enter(machine, context, { routine, owner }, values));
  });
  // "From most derived to most base" may be said of the contracts that take arguments, or of those that give them.
  const givers = order
    .map((base) => order.findIndex((each) => invocationOf(base, each)))
    .filter((index) => index >= 0);
  const isOpen =
    machine.semantics.basesInitialiseInTurn &&
    givers.some((giver, index) => giver < (givers[index - 1] ?? 0));
  if (isOpen) inAnyOrder(machine, undefined, tasks);
  else for (const task of tasks) task();
  return frames;
}

function initialiseVariables(frame: Frame): void {
  frame.machine.trace?.executed.add(frame.owner as Contract);
  for (const { name, type, home, value } of frame.owner?.variables ?? []) {
    if (value && home !== 'constant')
      store(frame, variablePlace(frame, name), type, evaluate(frame, value), value.type);
  }
}

function construct(machine: Machine, request: Request, account: Account): void {
  const own = constructorOf(account.order[0] as Contract);
  // A library has no constructor to refuse it, and cannot be given one.
  if (account.order[0]?.library && request.value > 0n)
    throw new Unspecified('a library is deployed with ether');
  receiveEther(machine, request, account, own);
  const { values } = decode(
    machine,
    (own?.parameters ?? []).map(({ type }) => type),
    request.data,
  );
  const context: Context = {
    account,
    code: account,
    sender: request.sender,
    value: request.value,
    data: '',
    temporary: new Map(),
  };
  const inTurn = machine.semantics.basesInitialiseInTurn;
  const initialiseAll = (): void => {
    for (const owner of inTurn ? [] : account.order.toReversed())
      initialiseVariables(enter(machine, context, { routine: plainRoutine('constructor'), owner }, []));
  };
  // The documentation of the legacy pipeline gives two orders for the bases' arguments and the initialisers.
  const [frames] = inAnyOrder(machine, undefined, [
    () => constructorFrames(machine, context, values),
    initialiseAll,
  ]);
  for (const frame of frames) {
    if (inTurn) initialiseVariables(frame);
    run(frame);
  }
}

/** The address follows from the creator and the number of its earlier creations. */
export function create(machine: Machine, request: Request, contract: Contract, outsideNonce = 0n): Reply {
  spend(machine, 4000);
  if (!canPay(machine, request)) return { failures: reverted().failures };
  touch(machine, 'nonce', { write: true });
  const nonce = request.from?.counters.get('nonce') ?? outsideNonce;
  const mark = machine.world.mark();
  if (request.from) machine.world.add(request.from, 'nonce', 1n);
  const address = BigInt(ContractAddress.fromCreate({ from: addressText(request.sender), nonce }));
  const account = {
    ...newAccount(address, linearise(machine.program, contract)),
    immutables: new Map(),
    constructing: true,
  };
  if (machine.world.paid.has(address)) throw new Unspecified('a contract is created where ether lies');
  const reply = atomically(machine, () => {
    machine.world.set(machine.world.accounts, account.address, account);
    machine.world.set(machine.world.fates, address, 'created');
    construct(machine, request, account);
    account.constructing = false;
    return digitsOf(account.address, 20);
  });
  if ('failures' in reply && machine.world.reusesNonces) machine.world.undo(mark);
  return reply;
}
