/** External calls and creations: dispatch, ether, and undoing what a failed one did. */

import * as ContractAddress from 'ox/ContractAddress';
import { sameFunction } from '../../generators/syntax/identity.ts';
import { interfaceOf, linearise, lookUp, type Member } from '../../generators/syntax/inheritance.ts';
import { type Contract, constructorOf, plainRoutine, type Routine } from '../../generators/syntax/program.ts';
import { decode } from './abi-decode.ts';
import { encode, selectorOf } from './abi-encode.ts';
import { variablePlace } from './access.ts';
import { type Digits, digitsOf } from './bytes.ts';
import { evaluate } from './expressions.ts';
import { type Context, type Frame, type Machine, spend, touch } from './machine.ts';
import { copyOf, store } from './places.ts';
import { argumentsOf, enter, run } from './routines.ts';
import { Failed, type Failure, failedSomehow, Halted, reverted, Unspecified } from './signals.ts';
import type { Value } from './values.ts';
import { type Account, addressText } from './world.ts';

export interface Request {
  /** Absent when the sender is no contract; those never run out of ether. */
  from?: Account;
  sender: bigint;
  value: bigint;
  data: Digits;
  /** A `delegatecall`: the callee sees the value, and gets none. */
  delegated?: true;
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
    throw account.constructing ? failedSomehow() : reverted();
  if (request.delegated) return;
  if (request.from) machine.world.add(request.from, 'balance', -request.value);
  machine.world.add(account, 'balance', request.value);
}

function dispatch(machine: Machine, request: Request, account: Account): Digits {
  const { order } = account;
  const { data, sender, value } = request;
  const selected = memberFor(machine, order[0] as Contract, data.slice(0, 8));
  const member =
    selected ??
    (data === '' ? lookUp(order, { name: 'receive' }) : undefined) ??
    lookUp(order, { name: 'fallback' });
  if (!member) throw reverted();
  const { routine, owner } = member;
  receiveEther(machine, request, account, routine);
  const decoded = decode(
    machine,
    routine.parameters.map(({ type }) => type),
    selected ? data.slice(8) : '',
  );
  const frame = enter(
    machine,
    { account, sender, value, data, temporary: new Map() },
    member,
    decoded.values,
  );
  const getter = owner.variables.find((variable) => sameFunction(variable, routine));
  if (getter) machine.trace?.executed.add(getter);
  let output: Digits;
  try {
    const types = routine.returns.map(({ type }) => type);
    const results = run(frame);
    output = encode(
      machine.program.structs,
      types,
      types.map((type, index) => copyOf(frame, results[index] as Value, type)),
    );
  } catch (signal) {
    // Damage may be noticed before anything else goes wrong, and how a getter fails is not stated.
    if (signal instanceof Failed && (decoded.damaged || getter)) throw failedSomehow();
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

/** One frame per contract, most base first, each with the arguments that a derived one gives it. */
function constructorFrames(machine: Machine, context: Context, args: Value[]): Frame[] {
  const frames: Frame[] = [];
  for (const owner of context.account.order) {
    const routine = constructorOf(owner) ?? plainRoutine('constructor');
    let values = frames.length === 0 ? args : [];
    for (const frame of frames) {
      const invocations = [...(frame.owner?.bases ?? []), ...frame.routine.modifiers];
      const given = invocations.find(({ name, args: list }) => name === owner.name && list.length > 0);
      if (given) values = argumentsOf(frame, given, routine.parameters);
    }
    frames.unshift(enter(machine, context, { routine, owner }, values));
  }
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
  receiveEther(machine, request, account, own);
  const { values } = decode(
    machine,
    (own?.parameters ?? []).map(({ type }) => type),
    request.data,
  );
  const context: Context = {
    account,
    sender: request.sender,
    value: request.value,
    data: '',
    temporary: new Map(),
  };
  const frames = constructorFrames(machine, context, values);
  const inTurn = machine.semantics.basesInitialiseInTurn;
  if (!inTurn) frames.forEach(initialiseVariables);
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
  if (request.from) machine.world.add(request.from, 'nonce', 1n);
  const account: Account = {
    address: BigInt(ContractAddress.fromCreate({ from: addressText(request.sender), nonce })),
    order: linearise(machine.program, contract),
    storage: new Map(),
    transient: new Map(),
    opaque: new Map(),
    raw: new Set(),
    immutables: new Map(),
    counters: new Map([['nonce', 1n]]),
    constructing: true,
  };
  return atomically(machine, () => {
    machine.world.set(machine.world.accounts, account.address, account);
    construct(machine, request, account);
    account.constructing = false;
    return digitsOf(account.address, 20);
  });
}
