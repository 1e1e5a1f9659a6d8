import type { Call, Damage } from '../../generators/syntax/case.ts';
import { parameterFinder } from '../../generators/syntax/case.ts';
import { contractNamed, mainContract, type Program } from '../../generators/syntax/program.ts';
import type { Statement } from '../../generators/syntax/statements.ts';
import type { Variable } from '../../generators/syntax/types.ts';
import { type Hex, type Log, type Message, ownFacts, senders } from '../script.ts';
import { type Semantics, usesCoderV2 } from '../semantics.ts';
import { encode, selectorOf } from './abi-encode.ts';
import type { ChainFacts } from './builtins.ts';
import { type Digits, digitsOf, hexOf, numberOf } from './bytes.ts';
import { Layout } from './layout.ts';
import { fuelPerTransaction, type Machine, note, type Trace } from './machine.ts';
import { create, type Reply, send } from './messages.ts';
import { type Failure, Unspecified } from './signals.ts';
import { type ExpectedState, World } from './world.ts';

/** What one transaction must do. */
export type Expectation = (
  | { status: 'return'; data: Hex; logs: Log[] }
  | { status: 'fail'; failures: Failure[] }
) & {
  /** The true result of some operation did not fit its type. */
  overflowed: boolean;
  /** It does so little that no right code runs out of gas on it. */
  light?: boolean;
  /** The state afterwards; the same object as before when the transaction wrote nothing. */
  state: ExpectedState;
};

export type Prediction = (Expectation | { status: 'unspecified'; reason: string }) & {
  message: Message;
  /** The statement at which it stopped, unless it returned. */
  stoppedAt?: Statement;
};

/** Who sends the transactions. The first one deploys, with this nonce. */
export interface SenderAccounts {
  senders: readonly Hex[];
  nonce: bigint;
  /** Where the chain differs from soldiff's own. */
  factsAt?: (call: Call) => Partial<ChainFacts>;
}

/** No generated function has this selector, but for a chance of one in 2^32. */
const unknownSelector = 'fa11bacc';

/** A transaction that spends no more than this has five times the gas that the model's generous prices ask for. */
const lightFuel = fuelPerTransaction / 5;

export function damaged(digits: Digits, damage: Damage | undefined): Digits {
  if (!damage) return digits;
  if (damage.harm === 'truncate') return digits.slice(0, Math.max(0, digits.length - damage.bytes * 2));
  if (damage.harm === 'extend') return digits + 'ee'.repeat(damage.bytes);
  const start = damage.word * 64;
  if (start >= digits.length) return digits;
  const word = numberOf(digits.slice(start, start + 64)) ^ damage.mask;
  return digits.slice(0, start) + digitsOf(word) + digits.slice(start + 64);
}

/** A program's life under one semantics: its deployment, then call after call. */
export class Simulation {
  private readonly machine: Machine;
  private readonly parametersOf: (call: Call) => Variable[];
  private readonly accounts: SenderAccounts;
  private state: ExpectedState;
  private address = 0n;

  constructor(
    program: Program,
    semantics: Semantics,
    trace?: Trace,
    accounts: SenderAccounts = { senders, nonce: 0n },
  ) {
    this.accounts = accounts;
    const world = new World();
    const layout = new Layout(program);
    this.machine = {
      program,
      semantics,
      layout,
      world,
      facts: ownFacts,
      functions: [],
      fuel: 0,
      depth: 0,
      overflowed: false,
      trace,
    };
    for (const sender of accounts.senders) world.paid.set(BigInt(sender), true);
    this.parametersOf = parameterFinder(program);
    this.state = world.snapshot();
    note(this.machine, usesCoderV2(program, semantics) ? 'abi:coder-v2' : 'abi:coder-v1');
  }

  /** Predicts a call, or the deployment. It takes effect only with `keep`, and if it is specified. */
  predict(call: Call, { keep = true } = {}): Prediction {
    const { machine } = this;
    const { world } = machine;
    const message = this.messageOf(call);
    Object.assign(machine, { fuel: fuelPerTransaction, depth: 0, overflowed: false, statement: undefined });
    machine.facts = { ...ownFacts, 'tx.origin': BigInt(message.sender), ...this.accounts.factsAt?.(call) };
    let reply: Reply;
    try {
      reply = this.deliver(call, message);
    } catch (signal) {
      world.undo(0);
      if (!(signal instanceof Unspecified)) throw signal;
      return { status: 'unspecified', reason: signal.reason, message, stoppedAt: machine.statement };
    }
    if (!keep) world.undo(0);
    if (world.mark() > 0) this.state = world.snapshot();
    const logs = world.commit();
    // Before 0.8 a failed check in a callee takes nearly all gas with it.
    const light =
      machine.semantics.failedChecksPanic &&
      call.name !== 'constructor' &&
      machine.fuel > fuelPerTransaction - lightFuel;
    const common = { message, light, overflowed: machine.overflowed, state: this.state };
    if ('failures' in reply)
      return { ...common, status: 'fail', failures: reply.failures, stoppedAt: machine.statement };
    if (call.name === 'constructor') this.address = numberOf(reply.data);
    return { ...common, status: 'return', data: hexOf(call.name === 'constructor' ? '' : reply.data), logs };
  }

  private messageOf(call: Call): Message {
    const { structs } = this.machine.program;
    const types = this.parametersOf(call).map(({ type }) => type);
    if (types.length !== call.args.length) throw new Error(`${call.name} takes ${types.length} arguments`);
    const { senders } = this.accounts;
    const args = damaged(encode(structs, types, call.args), call.damage);
    if (call.name === 'constructor')
      return { sender: senders[0] as Hex, value: call.value, data: hexOf(args) };
    const selector =
      call.name === 'receive'
        ? ''
        : call.name === 'fallback'
          ? unknownSelector
          : selectorOf(structs, call.name, types);
    return {
      sender: senders[call.sender % senders.length] as Hex,
      value: call.value,
      data: hexOf(selector + args),
    };
  }

  private deliver(call: Call, { sender, value, data }: Message): Reply {
    const request = { sender: BigInt(sender), value, data: data.slice(2) };
    if (call.name !== 'constructor') return send(this.machine, request, this.address);
    this.machine.fuel *= 2;
    return create(
      this.machine,
      request,
      contractNamed(this.machine.program, mainContract),
      this.accounts.nonce,
    );
  }
}
