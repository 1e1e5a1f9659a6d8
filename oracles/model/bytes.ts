import * as Hash from 'ox/Hash';
import type { Hex } from '../script.ts';

/** The model keeps byte strings as lower-case hex digits without a prefix. */
export type Digits = string;

export function digitsOf(value: bigint, bytes = 32): Digits {
  return BigInt.asUintN(bytes * 8, value)
    .toString(16)
    .padStart(bytes * 2, '0');
}

export function numberOf(digits: Digits): bigint {
  return digits === '' ? 0n : BigInt(`0x${digits}`);
}

export function hexOf(digits: Digits): Hex {
  return `0x${digits}`;
}

export function padToWords(digits: Digits): Digits {
  return digits.padEnd(Math.ceil(digits.length / 64) * 64, '0');
}

export function listOfDigits(digits: Digits): bigint[] {
  return Array.from(Buffer.from(digits, 'hex'), BigInt);
}

export function digitsOfList(list: unknown): Digits {
  return Buffer.from((list as bigint[]).map(Number)).toString('hex');
}

const hashes = new Map<Digits, bigint>();

/** Selectors and slots hash the same few inputs over and over, so short ones are kept. */
export function keccak(digits: Digits): bigint {
  let hash = hashes.get(digits);
  if (hash === undefined) {
    hash = BigInt(Hash.keccak256(Buffer.from(digits, 'hex'), { as: 'Hex' }));
    if (hashes.size > 20_000) hashes.clear();
    if (digits.length <= 256) hashes.set(digits, hash);
  }
  return hash;
}

export function keccakOfText(text: string): bigint {
  return keccak(Buffer.from(text).toString('hex'));
}

export function topicOfSignature(signature: string): Digits {
  return digitsOf(keccakOfText(signature));
}

export function selectorOfSignature(signature: string): Digits {
  return topicOfSignature(signature).slice(0, 8);
}
