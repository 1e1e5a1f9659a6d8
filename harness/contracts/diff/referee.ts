/**
 * Holds one build of a user's contract against the model. Each call starts from the state that the EVM had before it, so
 * one that the model cannot judge costs no later one.
 */

import { isSameSeries, type Target } from '../../../generators/dialect/targets.ts';
import { linearise } from '../../../generators/syntax/inheritance.ts';
import {
  emptyContract,
  type Contract as ModelContract,
  plainRoutine,
} from '../../../generators/syntax/program.ts';
import { evaluated } from '../../../generators/syntax/statements.ts';
import { nothing } from '../../../generators/syntax/types.ts';
import { type Action, accounts } from '../../../oracles/contracts/accounts.ts';
import { isCodeOf } from '../../../oracles/contracts/code-map.ts';
import { isPrecompiled } from '../../../oracles/model/builtins.ts';
import { numberOf } from '../../../oracles/model/bytes.ts';
import { errorSelector, type Failure } from '../../../oracles/model/signals.ts';
import { type Bounds, Life, sourceBounds } from '../../../oracles/model/simulation.ts';
import { type Account, newAccount } from '../../../oracles/model/world.ts';
import { compareOutcome, compareState, type Mismatch } from '../../../oracles/outcome.ts';
import type { Contract, Observation } from '../../../oracles/script.ts';
import { semanticsOf } from '../../../oracles/semantics.ts';
import type { Wording } from '../../../oracles/wording/glossary.ts';
import { describeExpectation } from '../../../oracles/wording/outcomes.ts';
import type { Build, TracedBuild } from '../search/build.ts';
import { blockAt, contractAddress, originOf, type Snapshot } from '../search/sandbox.ts';
import type { Subject } from '../search/subject.ts';

/** The values of each contract's immutables, where the model saw its creation. */
export type Immutables = Map<bigint, Account['immutables']>;

/** A `gap` says why the call was not judged. */
export type Opinion = { gap: string } | { mismatch?: Mismatch; expected(): string; immutables: Immutables };

/** The sandbox gives a call 30 million gas. */
const bounds: Bounds = { ...sourceBounds, fuel: 3 * sourceBounds.fuel };

/** A contract that takes any call. With `what`, the model does not judge one. */
function standIn(what?: string): ModelContract[] {
  const body = what ? [evaluated({ expr: 'unread', type: nothing, what })] : [];
  return [
    {
      ...emptyContract('stand-in'),
      routines: [{ ...plainRoutine('fallback'), mutability: 'payable', body }],
    },
  ];
}
const [idle, busy, sourceless] = [
  standIn(),
  standIn('a call back from the sender'),
  standIn('the source of a contract'),
];

/** The same `Error(string)` to any decoder, in other bytes. Nearly every contract from before 0.8 can give one. */
function differsInPadding(failure: Failure, { status, data }: Observation): boolean {
  if (failure.form !== 'revert' || status !== 'revert' || !failure.data.startsWith(errorSelector))
    return false;
  const [expected, actual] = [failure.data, data.slice(2)];
  const end = 136 + 2 * Number(numberOf(expected.slice(72, 136)));
  return (
    expected !== actual && expected.length === actual.length && actual.startsWith(expected.slice(0, end))
  );
}

export class Referee {
  private readonly life: Life | string;
  private readonly traced: TracedBuild;
  private readonly subject: Subject;
  /** Helpers have the code of the traced build. */
  private readonly compiled: Contract[];
  private readonly orders = new WeakMap<Uint8Array, ModelContract[] | undefined>();

  /** `target` has the EVM version of the chain. */
  constructor(traced: TracedBuild, build: Build, target: Target, subject: Subject) {
    const { source = { obstacle: 'the sources were not read' } } = traced;
    this.traced = traced;
    this.subject = subject;
    this.compiled = [...build.contracts, ...traced.contracts];
    if ('obstacle' in source) this.life = source.obstacle;
    else if (!isSameSeries(target.version, traced.target.version))
      this.life = 'the sources were read for another series';
    else this.life = new Life(source.program, semanticsOf(target), undefined, bounds);
  }

  on(
    before: Snapshot,
    known: Immutables,
    action: Action,
    seen: Observation,
    wordingOf: () => Wording,
  ): Opinion {
    const { life } = this;
    if (typeof life === 'string') return { gap: life };
    if (seen.signed) return { gap: 'a stand-in signature is checked' };
    if (seen.starved || seen.curbed) return { gap: 'it met a limit of the EVM' };
    this.start(life, before, known, action);
    const { sender, data, to = contractAddress } = action;
    const block = blockAt(before.time + BigInt(action.delay));
    const prediction = life.transact({
      ...{ sender, data, value: BigInt(action.value) },
      ...(before.deployed
        ? { to: BigInt(to) }
        : { contract: this.modelOf(this.subject.contract) as ModelContract, nonce: 0n }),
      facts: {
        'tx.origin': BigInt(originOf(sender)),
        'tx.gasprice': 0n,
        'block.coinbase': BigInt(block.coinbase),
        'block.timestamp': block.timestamp,
        'block.number': block.number,
        'block.prevrandao': block.random,
        'block.gaslimit': block.gasLimit,
        'block.basefee': block.baseFee,
        blobHashes: [],
      },
    });
    if (prediction.status === 'unspecified') return { gap: prediction.reason };
    if (prediction.status === 'fail' && prediction.failures.some((each) => differsInPadding(each, seen)))
      return { gap: 'the padding of a reason is dirty, as in the known bug CoderV1LongLiteralPaddingDirty' };
    return {
      mismatch:
        compareOutcome(prediction, seen, wordingOf) ?? compareState(prediction.state, seen.state, wordingOf),
      expected: () => describeExpectation(prediction, wordingOf()),
      immutables: new Map([...life.world.accounts].map(([address, { immutables }]) => [address, immutables])),
    };
  }

  private start(
    life: Life,
    { holdings, state }: Snapshot,
    known: Immutables,
    { callback, obliging }: Action,
  ): void {
    const own: Account[] = [];
    life.world.paid.clear();
    for (const [hex, { nonce, balance, code }] of holdings) {
      const address = BigInt(hex);
      if (!code?.length) {
        if (balance > 0n || nonce > 0n) life.world.paid.set(address, true);
        continue;
      }
      const order = hex !== accounts.caller ? this.orderOf(code) : callback || obliging ? busy : idle;
      const account = newAccount(address, order ?? sourceless);
      account.counters.set('nonce', nonce).set('balance', balance);
      own.push({ ...account, storage: new Map(state.storage.get(hex)), immutables: known.get(address) });
    }
    life.world.isForeign = isPrecompiled;
    life.adopt(own);
  }

  private modelOf({ file, name }: Contract): ModelContract | undefined {
    const { source } = this.traced;
    return source && 'contracts' in source ? source.contracts.get(`${file}:${name}`) : undefined;
  }

  /** The contract whose code this is, with its bases. What is filled in later may leave several that fit. */
  private orderOf(code: Uint8Array): ModelContract[] | undefined {
    const { source } = this.traced;
    if (!this.orders.has(code) && source && 'program' in source) {
      const fitting = this.compiled.filter(({ runtime }) => runtime && isCodeOf(runtime, false, code));
      const hex = Buffer.from(code).toString('hex');
      const exact = fitting.find(({ runtime }) => runtime?.bytecode === hex);
      const [contract, other] = new Set((exact ? [exact] : fitting).map((each) => this.modelOf(each)));
      this.orders.set(code, contract && !other ? linearise(source.program, contract) : undefined);
    }
    return this.orders.get(code);
  }
}
