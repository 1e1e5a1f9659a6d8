import type { FindingKind } from '../kinds.ts';
import { digitsOf, hexOf, keccakOfText } from '../model/bytes.ts';
import type { Mismatch } from '../outcome.ts';
import { type Code, type Contract, type Hex, linked } from '../script.ts';
import { disassembledDiff } from './disassembly.ts';

/** A Swarm or an IPFS hash under its CBOR key. A contract that creates others holds theirs too. */
const metadataHash = /(65627a7a723[01]5820)[0-9a-f]{64}|(64697066735822)[0-9a-f]{68}/g;

/** The metadata hash covers the source text and the settings, so it differs where the code must not. */
function withoutHashes(digits: string): string {
  return digits.replace(metadataHash, (whole, swarm?: string, ipfs?: string) =>
    (swarm ?? ipfs ?? '').padEnd(whole.length, '0'),
  );
}

/** An address for a library that depends on its name alone. */
export function standInAddress({ library }: Pick<Code['links'][number], 'library'>): Hex {
  return hexOf(digitsOf(keccakOfText(library), 20));
}

function mismatchOf(kind: FindingKind, name: string, expected: string, actual: string): Mismatch | undefined {
  if (expected === actual) return undefined;
  const diff = disassembledDiff(expected, actual);
  return { kind, expected: `${name}: ${diff.expected}`, actual: `${name}: ${diff.actual}` };
}

/** Without the number that puts a source in another order. */
const unranked = (file: string): string => file.replace(/^\d{5}~/, '');

/** Holds two compilations against each other, with placeholders linked. Only a repeat must have the same metadata. */
export function compareCompilations(
  kind: FindingKind,
  first: Contract[],
  second: Contract[],
): Mismatch | undefined {
  const codeOf = (contract: Contract | undefined): string => {
    const digits = contract ? linked(contract, standInAddress) : '';
    return kind === 'unstable-code' ? digits : withoutHashes(digits);
  };
  for (const contract of first) {
    const twin = second.find(
      ({ file, name }) => unranked(file) === unranked(contract.file) && name === contract.name,
    );
    const mismatch = mismatchOf(kind, contract.name, codeOf(contract), codeOf(twin));
    if (mismatch) return mismatch;
  }
  return undefined;
}

export interface Deployed {
  contract: Contract;
  address: Hex;
  code: Hex;
}

/** What each deployment left must be the compiler's runtime code, but for what only a constructor knows. */
export function compareDeployed(deployed: Deployed[]): Mismatch | undefined {
  const addressOf = (link: Code['links'][number]): Hex =>
    deployed.find(({ contract }) => contract.name === link.library && contract.file === link.file)?.address ??
    standInAddress(link);
  for (const { contract, address, code } of deployed) {
    if (!contract.runtime) continue;
    const actual = code.slice(2);
    let expected = linked(contract.runtime, addressOf);
    for (const start of contract.runtime.immutables) {
      expected =
        expected.slice(0, start * 2) +
        actual.slice(start * 2, start * 2 + 64) +
        expected.slice(start * 2 + 64);
    }
    // A library of the legacy generator starts by pushing its own address, to refuse direct calls.
    expected = expected.replace(/^730{40}/, `73${address.slice(2)}`);
    const mismatch = mismatchOf('deployed-code-mismatch', contract.name, expected, actual);
    if (mismatch) return mismatch;
  }
  return undefined;
}

/** Without what the metadata at the end of the code says of the compiler and the sources, where that has a fixed length. */
export function withoutVersions(bytecode: string): string {
  return bytecode.replace(/64736f6c6343[\da-f]{6}|(627a7a723[01]5820|646970667358221220)[\da-f]{64}/g, '');
}
