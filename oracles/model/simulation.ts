import { type Call, type Damage, parameterFinder } from '../../generators/syntax/case.ts';
import { type Contract, contractNamed, mainContract, type Program } from '../../generators/syntax/program.ts';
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
import { type Failure, Unmodelled, Unspecified } from './signals.ts';
import { type Account, type ExpectedState, World } from './world.ts';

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

/** `isOpen` if the language leaves it open, and otherwise it is beyond the model. */
export type Prediction = (Expectation | { status: 'unspecified'; reason: string; isOpen?: boolean }) & {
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

/** How much one transaction may do. Both keep it well within an EVM's gas and stack. */
export interface Bounds {
  fuel: number;
  deepest: Machine['deepest'];
  /** Source that was read may hold anything, so an error of the model's leaves only its call unjudged. */
  isForeign?: true;
}

/** An EVM's stack holds this many frames of the largest functions that are generated. */
export const usualBounds: Bounds = { fuel: fuelPerTransaction, deepest: { solidity: 24, yul: 9 } };

/** Tests and users' code recurse more than generated programs, and their functions are smaller. */
export const sourceBounds: Bounds = { ...usualBounds, deepest: { solidity: 40, yul: 30 }, isForeign: true };

/** A call of the account `to`, or the creation of a contract by a sender that has this nonce. */
export type Transaction = Message & { facts?: Partial<ChainFacts> } & (
    | { to: bigint }
    | { contract: Contract; nonce: bigint }
  );

/** A program's life under one semantics, transaction after transaction. */
export class Life {
  readonly world = new World();
  /** Of the contract that a transaction created last. */
  address = 0n;
  protected readonly machine: Machine;
  private readonly bounds: Bounds;
  private state = this.world.snapshot();

  constructor(program: Program, semantics: Semantics, trace?: Trace, bounds = usualBounds) {
    const { world } = this;
    const layout = new Layout(program);
    this.bounds = bounds;
    const fresh = { facts: ownFacts, functions: [], fuel: 0, depth: 0, overflowed: false };
    this.machine = { program, semantics, layout, world, deepest: bounds.deepest, trace, ...fresh };
    note(this.machine, usesCoderV2(program, semantics) ? 'abi:coder-v2' : 'abi:coder-v1');
  }

  /** Goes on from accounts that something else has brought about. */
  adopt(accounts: Account[]): void {
    this.world.accounts.clear();
    for (const account of accounts) this.world.accounts.set(account.address, { ...account, tampered: true });
    this.state = this.world.snapshot();
  }

  /** It takes effect only with `keep`, and if it is specified. */
  transact(transaction: Transaction, { keep = true } = {}): Prediction {
    const { machine, world } = this;
    const { sender, value, data, facts } = transaction;
    const message = { sender, value, data };
    const creates = 'contract' in transaction;
    Object.assign(machine, {
      fuel: this.bounds.fuel * (creates ? 2 : 1),
      depth: 0,
      overflowed: false,
      statement: undefined,
    });
    machine.facts = { ...ownFacts, 'tx.origin': BigInt(sender), ...facts };
    const request = { sender: BigInt(sender), value, data: data.slice(2) };
    let reply: Reply;
    try {
      reply = creates
        ? create(machine, request, transaction.contract, transaction.nonce)
        : send(machine, { ...request, from: world.accounts.get(request.sender) }, transaction.to);
    } catch (signal) {
      world.undo(0);
      if (!(signal instanceof Unspecified || (signal instanceof Error && this.bounds.isForeign)))
        throw signal;
      const reason = signal instanceof Error ? `the model breaks down: ${signal.message}` : signal.reason;
      const isOpen = !(signal instanceof Unmodelled || signal instanceof Error);
      return { status: 'unspecified', reason, isOpen, message, stoppedAt: machine.statement };
    }
    if (!keep) world.undo(0);
    const hasWritten = world.mark() > 0;
    const logs = world.commit();
    if (hasWritten) this.state = world.snapshot();
    // Before 0.8 a failed check in a callee takes nearly all gas with it.
    const light =
      machine.semantics.failedChecksPanic && !creates && machine.fuel > this.bounds.fuel - lightFuel;
    const common = { message, light, overflowed: machine.overflowed, state: this.state };
    if ('failures' in reply)
      return { ...common, status: 'fail', failures: reply.failures, stoppedAt: machine.statement };
    if (creates) this.address = numberOf(reply.data);
    return { ...common, status: 'return', data: hexOf(creates ? '' : reply.data), logs };
  }
}

/** The life of a case: its deployment, then call after call. */
export class Simulation extends Life {
  private readonly parametersOf: (call: Call) => Variable[];
  private readonly accounts: SenderAccounts;

  constructor(
    program: Program,
    semantics: Semantics,
    trace?: Trace,
    accounts: SenderAccounts = { senders, nonce: 0n },
  ) {
    super(program, semantics, trace);
    this.accounts = accounts;
    for (const sender of accounts.senders) this.world.paid.set(BigInt(sender), true);
    this.parametersOf = parameterFinder(program);
  }

  predict(call: Call, options?: { keep?: boolean }): Prediction {
    const { nonce, factsAt } = this.accounts;
    const contract = contractNamed(this.machine.program, mainContract);
    const target = call.name === 'constructor' ? { contract, nonce } : { to: this.address };
    return this.transact({ ...this.messageOf(call), ...target, facts: factsAt?.(call) }, options);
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
}
