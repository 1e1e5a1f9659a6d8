import { bigIntToBytes, bytesToHex, generateAddress, hexToBytes } from '@ethereumjs/util';
import { type Contract, type Hex, libraryDeployer, linked } from '../../oracles/script.ts';
import { UsageError } from '../io/errors.ts';

export interface Linked {
  /** In the order in which `libraryDeployer` must create them, from nonce 0. */
  libraries: { name: string; address: Hex; code: Hex }[];
  main: Hex;
}

/** Fills in the addresses that `main` and its libraries need. They follow from nonces, so cycles link too. */
export function link(contracts: Record<string, Contract>, main: string): Linked {
  const addresses = new Map<string, Hex>();

  const addressOf = (library: string): Hex => {
    const address = addresses.get(library) ?? createdAddress(libraryDeployer, addresses.size);
    addresses.set(library, address);
    return address;
  };

  // A contract's links include those in the creation code of the contracts that it creates.
  const codeOf = (name: string): Hex => {
    const contract = Object.hasOwn(contracts, name) ? contracts[name] : undefined;
    if (!contract?.bytecode) {
      const deployable = Object.keys(contracts).filter((other) => contracts[other]?.bytecode);
      throw new UsageError(`There is no code to deploy for '${name}', only for: ${deployable.join(', ')}.`);
    }
    return `0x${linked(contract, ({ library }) => addressOf(library))}`;
  };

  const result: Linked = { main: codeOf(main), libraries: [] };
  // Iteration also reaches the libraries that `codeOf` adds on the way.
  for (const [name, address] of addresses) result.libraries.push({ name, address, code: codeOf(name) });
  return result;
}

export function createdAddress(creator: Hex, nonce: number): Hex {
  return bytesToHex(generateAddress(hexToBytes(creator), bigIntToBytes(BigInt(nonce))));
}
