import { expect, test } from 'vitest';
import { createdAddress, link } from '../../../harness/evm/link.ts';
import { libraryDeployer } from '../../../oracles/script.ts';

const needing = (library: string) => ({ bytecode: `73${'_'.repeat(40)}00`, links: [{ library, start: 1 }] });

test('links libraries that need each other, and leaves out the unused', () => {
  const [a, b] = [createdAddress(libraryDeployer, 0), createdAddress(libraryDeployer, 1)];
  const pushing = (address: string) => `0x73${address.slice(2)}00`;
  expect(link({ Unused: needing('A'), B: needing('A'), A: needing('B'), C: needing('A') }, 'C')).toEqual({
    main: pushing(a),
    libraries: [
      { name: 'A', address: a, code: pushing(b) },
      { name: 'B', address: b, code: pushing(a) },
    ],
  });
});

test('names a contract that has no code', () => {
  const contracts = { C: needing('L'), I: { bytecode: '', links: [] } };
  expect(() => link(contracts, 'I')).toThrow("There is no code to deploy for 'I', only for: C.");
  expect(() => link(contracts, 'C')).toThrow("'L'");
});
