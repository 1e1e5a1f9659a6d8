/** The accounts that Yul programs live among. */
import * as ContractAddress from 'ox/ContractAddress';
import { constructors, residents } from '../../generators/syntax/yul/helpers.ts';
import { parseYul } from '../../generators/syntax/yul/parse.ts';
import type { YulObject } from '../../generators/syntax/yul/tree.ts';
import { type Digits, digitsOf, hexOf } from '../model/bytes.ts';
import { Unspecified } from '../model/signals.ts';
import { addressText, type ExpectedState } from '../model/world.ts';
import type { Log } from '../script.ts';

/** Bytes that a program wrote or a helper has, or whatever the compiler makes of an object. */
export type Code = Digits | { object: YulObject; immutables: Map<string, bigint> };

export interface Account {
  code: Code;
  balance: bigint;
  nonce: number;
  storage: Map<bigint, bigint>;
  transient: Map<bigint, bigint>;
  /** Both hold for the running transaction. */
  isNew?: boolean;
  isDestroyed?: boolean;
}

const meanings = new Map(
  [...Object.values(residents), ...Object.values(constructors)].map(({ bytecode, yul }) => [
    bytecode,
    parseYul(yul),
  ]),
);

export function meaningOf(code: Code): YulObject {
  if (typeof code !== 'string') return code.object;
  // Code that starts with a zero stops at once.
  const meaning = /^(00|$)/.test(code) ? { code: [], parts: [] } : meanings.get(code);
  if (!meaning) throw new Unspecified('it runs bytecode whose meaning is not known');
  return meaning;
}

export function createdAddressOf(
  creator: bigint,
  by: { nonce: number } | { salt: bigint; code: Digits },
): bigint {
  const from = addressText(creator);
  return BigInt(
    'nonce' in by
      ? ContractAddress.fromCreate({ from, nonce: BigInt(by.nonce) })
      : ContractAddress.fromCreate2({ from, salt: hexOf(digitsOf(by.salt)), bytecode: hexOf(by.code) }),
  );
}

export class World {
  logs: Log[] = [];
  private accounts = new Map<bigint, Account>();

  constructor() {
    for (const { address, bytecode } of Object.values(residents)) this.account(address).code = bytecode;
  }

  /** Undoing replaces the accounts, so none may be held across a call. */
  account(address: bigint): Account {
    const account = this.accounts.get(address) ?? {
      code: '',
      balance: 0n,
      nonce: 0,
      storage: new Map(),
      transient: new Map(),
    };
    this.accounts.set(address, account);
    return account;
  }

  /** Gives a function that undoes everything since. */
  checkpoint(): () => void {
    const logs = [...this.logs];
    const accounts = new Map(
      Array.from(this.accounts, ([address, account]) => [
        address,
        { ...account, storage: new Map(account.storage), transient: new Map(account.transient) },
      ]),
    );
    return () => {
      [this.accounts, this.logs] = [accounts, logs];
    };
  }

  transfer(from: bigint, to: bigint, value: bigint): void {
    this.account(from).balance -= value;
    this.account(to).balance += value;
  }

  /** From cancun on, `selfdestruct` removes only a contract of the same transaction. */
  endTransaction({ keepsDestroyed }: { keepsDestroyed: boolean }): void {
    for (const [address, account] of this.accounts) {
      if (account.isDestroyed && (account.isNew || !keepsDestroyed)) this.accounts.delete(address);
      Object.assign(account, { transient: new Map(), isNew: false, isDestroyed: false });
    }
    this.logs = [];
  }

  /** The account `first` comes first, as reports take it for the contract under test. */
  state(first: bigint): ExpectedState {
    const state: ExpectedState = { storage: new Map(), balances: new Map(), opaque: new Map() };
    for (const address of new Set([first, ...this.accounts.keys()])) {
      const { storage, balance, code } = this.account(address);
      const slots = new Map([...storage].filter(([, word]) => word !== 0n));
      if (slots.size > 0 || address === first) state.storage.set(addressText(address), slots);
      if (balance > 0n && code !== '') state.balances.set(addressText(address), balance);
    }
    return state;
  }
}
