/** After "Units and Globally Available Variables". */

import { ripemd160, sha256 } from 'ox/Hash';
import * as Secp256k1 from 'ox/Secp256k1';
import type { Data } from '../../generators/syntax/case.ts';
import { type ChainFact, type Expression, isPrecompile } from '../../generators/syntax/expressions.ts';
import { identityOf } from '../../generators/syntax/identity.ts';
import { contractNamed, isExposed, isSpecial } from '../../generators/syntax/program.ts';
import { typesOf } from '../../generators/syntax/types.ts';
import { selectorOf, signatureOf } from './abi-encode.ts';
import {
  type Digits,
  digitsOf,
  digitsOfList,
  hexOf,
  keccak,
  keccakOfText,
  listOfDigits,
  numberOf,
} from './bytes.ts';
import { type Frame, type Machine, spend, touch } from './machine.ts';
import { Halted, lacking, reverted, Unspecified } from './signals.ts';
import type { Value } from './values.ts';

/** The transaction and its block. */
export type ChainFacts = Record<ChainFact, bigint> & { blobHashes: bigint[] };

/** Both test chains give a block this hash, plus its number. */
const firstBlockHash = BigInt(`0x${'37'.repeat(32)}`);
const curveOrder = 0xfffffffffffffffffffffffffffffffebaaedce6af48a03bbfd25e8cd0364141n;

function recovered([hash, v, r, s]: [bigint, bigint, bigint, bigint]): bigint {
  if ((v !== 27n && v !== 28n) || [r, s].some((part) => part === 0n || part >= curveOrder)) return 0n;
  try {
    const signature = { r: hexOf(digitsOf(r)), s: hexOf(digitsOf(s)), yParity: Number(v - 27n) };
    return BigInt(Secp256k1.recoverAddress({ payload: hexOf(digitsOf(hash)), signature }));
  } catch {
    // No point of the curve has this `r`.
    return 0n;
  }
}

export function isPrecompiled(address: bigint): boolean {
  return (address > 0n && address <= 0x11n) || address === 0x100n;
}

/** What the first four precompiled contracts give. */
export function precompiled(frame: Frame, address: bigint, input: Digits): Digits | undefined {
  if (address < 1n || address > 4n) return undefined;
  spend(frame.machine, 20 + input.length / 64);
  if (address === 4n) return input;
  if (address > 1n) return digitsOf(BigInt((address === 2n ? sha256 : ripemd160)(hexOf(input))));
  const words = [0, 1, 2, 3].map((index) =>
    numberOf(input.slice(64 * index, 64 * index + 64).padEnd(64, '0')),
  );
  const signer = recovered(words as [bigint, bigint, bigint, bigint]);
  return signer === 0n ? '' : digitsOf(signer);
}

/** Whether the address is known to have no code. */
export function isPlainAccount({ world }: Machine, address: bigint): boolean {
  return !world.isForeign(address) && !world.accounts.has(address);
}

/** Pays an account without code. Gives false if the money is not there. */
export function payOut(frame: Frame, to: bigint, amount: bigint): boolean {
  const { machine, context } = frame;
  // A contract's code would get 2300 gas, and how far that goes is up to the compiler.
  if (!isPlainAccount(machine, to)) throw new Unspecified('ether is sent to code');
  spend(machine, 100);
  touch(machine, 'balance', { write: true });
  if (amount > (context.account.counters.get('balance') ?? 0n)) return false;
  machine.world.add(context.account, 'balance', -amount);
  if (amount > 0n) machine.world.set(machine.world.paid, to, true);
  return true;
}

export function lookAt({ machine }: Frame, name: 'balance' | 'code' | 'codehash', address: bigint): Value {
  const account = machine.world.accounts.get(address);
  spend(machine, 6);
  touch(machine, 'balance', { write: false });
  touch(machine, 'nonce', { write: false });
  if (account && name === 'balance') return account.counters.get('balance') ?? 0n;
  if (!isPlainAccount(machine, address)) throw new Unspecified('code is read');
  if (name === 'code') return [];
  if (!machine.world.paid.has(address)) return 0n;
  if (name === 'balance') throw new Unspecified('the balance of an outside account is read');
  return keccak('');
}

/** An account that is being created has no code yet, and one that does not exist has a hash of zero. */
export function codeFact(frame: Frame, name: 'hasCode' | 'hashesCode', address: bigint): bigint {
  const account = frame.machine.world.accounts.get(address);
  spend(frame.machine, 200);
  touch(frame.machine, 'nonce', { write: false });
  if (account) return BigInt(name === 'hashesCode' || !account.constructing);
  const hash = lookAt(frame, 'codehash', address);
  return BigInt(name === 'hashesCode' && hash !== 0n);
}

function createSalted({ machine, context: { account } }: Frame, salt: bigint): bigint {
  const key = `${account.address} ${salt}`;
  if (machine.world.salts.has(key)) throw new Unspecified('a salt is used twice, which takes all gas');
  spend(machine, 2000);
  touch(machine, 'nonce', { write: true });
  machine.world.set(machine.world.salts, key, true);
  machine.world.add(account, 'nonce', 1n);
  return 1n;
}

/** Sends all ether without a call, and ends the message. */
function selfDestruct({ machine, context: { account, data } }: Frame, heir: bigint): Halted {
  const { world, semantics } = machine;
  const [balance = 0n, receiver] = [account.counters.get('balance'), world.accounts.get(heir)];
  if (
    account.constructing ||
    data === undefined ||
    receiver === account ||
    world.fates.get(heir) === 'destroyed'
  )
    throw new Unspecified(
      'a contract is destroyed in its constructor or a linked library, or its ether is lost',
    );
  spend(machine, 100);
  touch(machine, 'balance', { write: true });
  world.add(account, 'balance', -balance);
  if (receiver) world.add(receiver, 'balance', balance);
  else if (balance > 0n) world.set(world.paid, heir, true);
  const stays = semantics.destructionSparesOldContracts && !world.fates.has(account.address);
  if (!stays) world.set(world.fates, account.address, 'destroyed');
  world.writes++;
  return new Halted('');
}

export function builtin(frame: Frame, { name }: Pick<Expression<'builtin'>, 'name'>, args: Data[]): Value {
  const { machine } = frame;
  const [first, second] = args as [bigint, bigint];
  if (isPrecompile(name) || name === 'send' || name === 'transfer') frame.context.returned = undefined;
  switch (name) {
    case 'selfdestruct':
      throw selfDestruct(frame, first);
    case 'sha256':
    case 'ripemd160':
      spend(machine, 20);
      return BigInt({ ripemd160, sha256 }[name](hexOf(digitsOfList(args[0]))));
    case 'ecrecover':
      spend(machine, 20);
      return recovered(args as [bigint, bigint, bigint, bigint]);
    case 'blockhash': {
      const age = machine.facts['block.number'] - first;
      return age > 0n && age <= 256n ? firstBlockHash + first : 0n;
    }
    case 'blobhash':
      return machine.facts.blobHashes[Number(first)] ?? 0n;
    case 'send':
      return BigInt(payOut(frame, first, second));
    case 'transfer':
      if (!payOut(frame, first, second)) throw reverted();
      return [];
    case 'hasCode':
    case 'hashesCode':
      return codeFact(frame, name, first);
    case 'landsAsSalted':
      return createSalted(frame, first);
    default:
      return lookAt(frame, name, first);
  }
}

export function typeInfo(
  { machine: { program, world } }: Frame,
  { contract, part, type }: Expression<'typeInfo'>,
): Value {
  if (type.kind === 'address') {
    const library = [...world.accounts.values()].find(({ order }) => order[0]?.name === contract);
    if (!library) throw lacking('the address of a library that is not deployed');
    return library.address;
  }
  if (part === 'name') return listOfDigits(Buffer.from(contract).toString('hex'));
  if (part !== 'interfaceId') return 1n;
  return contractNamed(program, contract)
    .routines.filter((each) => isExposed(each) && !isSpecial(identityOf(each)))
    .reduce(
      (id, { name, parameters }) => id ^ numberOf(selectorOf(program.structs, name, typesOf(parameters))),
      0n,
    );
}

export function signalSelector(
  { machine }: Frame,
  { signal, name, parameters }: Expression<'signalSelector'>,
): bigint {
  const hash = keccakOfText(signatureOf(machine.program.structs, name, parameters));
  return signal === 'event' ? hash : hash >> 224n;
}
