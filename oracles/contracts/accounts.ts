/** Who takes part when a user's contract is run, and what one of them sends. */
import { z } from 'zod';
import { deployer, type Hex } from '../script.ts';

export const accounts = {
  deployer,
  alice: '0x00000000000000000000000000000000000a11ce',
  bob: '0x0000000000000000000000000000000000000b0b',
  /** A contract, which can call back in. */
  caller: '0x000000000000000000000000000000000000ca11',
} as const satisfies Record<string, Hex>;

/** The wei that each of them starts with. */
export const funds = 10n ** 28n;

/** A contract cannot sign. */
export const signers: Hex[] = [accounts.deployer, accounts.alice, accounts.bob];

/** Where Foundry's EVM answers tests. */
export const cheatcodes: Hex = '0x7109709ecfa91a80626ff3989d68f67f5b1dd12d';

export const zeroAddress: Hex = `0x${'00'.repeat(20)}`;

export function addressOf(word: bigint): Hex {
  return `0x${BigInt.asUintN(160, word).toString(16).padStart(40, '0')}`;
}

const hex = z
  .string()
  .regex(/^0x([0-9a-f]{2})*$/)
  .transform((text) => text as Hex);
const amount = z.string().regex(/^\d{1,77}$/);

export const actionSchema = z.object({
  sender: hex.refine((text) => text.length === 42),
  /** Wei, and the seconds that pass first, in decimal. */
  value: amount,
  delay: amount,
  /** Calldata; for a deployment, the encoded constructor arguments. */
  data: hex,
  /** The calldata with which the sender calls back in, once, when it is called. */
  callback: hex.optional(),
  /** Of a deployment: the contract then runs as it would behind a proxy. */
  proxied: z.boolean().optional(),
  /** Absent for the contract under test. */
  to: hex.refine((text) => text.length === 42).optional(),
  /** While it runs, `caller` pays tokens to whatever calls it, and answers with the selector. */
  obliging: z.boolean().optional(),
  /** The function's name. That of another contract follows the contract's name and a dot. */
  name: z.string(),
});

/** One transaction to a user's contract. */
export type Action = z.infer<typeof actionSchema>;

/** The words after the selector. */
export function wordsOf(data: Hex): bigint[] {
  return (data.slice(10).match(/.{64}/g) ?? []).map((digits) => BigInt(`0x${digits}`));
}
