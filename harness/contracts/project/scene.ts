/** The state that a user's own set-up leaves, in a form that any build of their contracts can take up. */

import { z } from 'zod';
import { wrapperFileOf } from '../../../generators/syntax/wrapper-names.ts';
import { type Contract, type Hex, libraryDeployer, linked } from '../../../oracles/script.ts';
import type { Deployment } from '../../../reports/contracts.ts';
import { createdAddress } from '../../evm/link.ts';

const hex = z
  .string()
  .regex(/^0x[0-9a-f]*$/)
  .transform((text) => text as Hex);
const address = hex.refine((text) => text.length === 42);

const accountSchema = z.object({
  address,
  nonce: z.int().min(0),
  balance: hex,
  /** As forge compiled it. */
  code: hex,
  storage: z.record(z.string(), hex),
  label: z.string().optional(),
  /** The contract whose code it has, with the word of each immutable. */
  contract: z
    .object({
      file: z.string(),
      name: z.string(),
      abi: z.unknown().array(),
      immutables: z.record(z.string(), z.string()),
    })
    .optional(),
  /** The account that it hands its calls to, as a proxy does. */
  behind: address.optional(),
});

export const sceneSchema = z.object({
  time: z.string().regex(/^\d+$/),
  accounts: accountSchema.array(),
  /** The set-up's own contract, and the accounts without code that it acts as or names. */
  senders: address.array(),
  /** Those of its calls that succeeded. */
  calls: z.object({ sender: address, to: address, data: hex, value: hex }).array(),
});
export type Scene = z.infer<typeof sceneSchema>;

/** A search starts with a deployment, so this empty contract is deployed into the scene. */
export const sceneContract = { file: wrapperFileOf('Scene.sol'), name: 'SoldiffScene' };

/** The accounts with the code of these contracts in place of forge's. Their libraries get addresses of their own. */
export function accountsWith(
  contracts: Contract[],
  { accounts: all, senders }: Scene,
  funds: bigint,
): Deployment['scene'] {
  const own = (file?: string, name?: string): Contract['runtime'] =>
    contracts.find((each) => each.file === file && each.name === name && each.bytecode)?.runtime;
  const libraries = new Map<Contract['runtime'], Hex>();
  const codeOf = (
    runtime: NonNullable<Contract['runtime']>,
    immutables: Record<string, string> = {},
  ): Hex => {
    let code = linked(runtime, ({ file, library }) => {
      const at = libraries.get(own(file, library)) ?? createdAddress(libraryDeployer, libraries.size);
      libraries.set(own(file, library), at);
      return at;
    });
    for (const [name, starts] of Object.entries(runtime.named ?? {}))
      for (const start of starts)
        code = code.slice(0, 2 * start) + (immutables[name] ?? '0'.repeat(64)) + code.slice(2 * start + 64);
    return `0x${code}`;
  };
  const placed = all.map(
    ({ contract, code, nonce, balance, storage, address: at }): Deployment['scene'][number] => {
      const runtime = own(contract?.file, contract?.name);
      return {
        ...{ address: at, nonce, code: runtime ? codeOf(runtime, contract?.immutables) : code },
        balance: BigInt(balance) + (senders.includes(at) ? funds : 0n),
        storage: Object.entries(storage).map(([slot, value]) => [BigInt(slot), BigInt(value)]),
      };
    },
  );
  for (const [runtime, at] of libraries)
    if (runtime) placed.push({ address: at, code: codeOf(runtime), nonce: 1, balance: 0n, storage: [] });
  return placed;
}
