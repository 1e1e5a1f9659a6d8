/** Reads the ABI that a compiler gave for a contract. */
import { type Entry, type Parameter, signatureOf } from '../../generators/contracts/abi.ts';
import { selectorOfSignature } from '../../oracles/model/bytes.ts';
import type { Contract } from '../../oracles/script.ts';

interface AbiItem {
  type?: string;
  name?: string;
  inputs?: Parameter[];
  stateMutability?: string;
}

export function entriesOf(contract: Contract, type: string): Entry[] {
  return (contract.abi as AbiItem[])
    .filter((item) => (item.type ?? 'function') === type)
    .map(({ name = type, inputs = [], stateMutability }) => ({
      name,
      // A fallback gets a selector that no function has, which also takes it past `receive`.
      selector:
        type === 'function'
          ? selectorOfSignature(signatureOf(name, inputs))
          : type === 'fallback' && entriesOf(contract, 'receive').length > 0
            ? 'ffffffff'
            : '',
      inputs,
      payable: stateMutability === 'payable',
      readOnly: stateMutability === 'view' || stateMutability === 'pure',
    }));
}
