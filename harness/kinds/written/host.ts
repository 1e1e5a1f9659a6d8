import { type EvmVersion, evmAtLeast } from '../../../generators/dialect/targets.ts';
import { isoltestAccount } from '../../../generators/syntax/isoltest/format.ts';
import type { Hex, Observation } from '../../../oracles/script.ts';
import type { Block, Chain } from '../../evm/engine.ts';
import { createdAddress } from '../../evm/link.ts';

const funds = [
  ...Array.from({ length: 10 }, (_, index) => [isoltestAccount(index), 1n << 100n] as const),
  ...Array.from({ length: 8 }, (_, index) => [`0x${`${index + 1}`.padStart(40, '0')}` as Hex, 1n] as const),
];

const transaction = {
  gas: 100_000_000n,
  reusesNonces: true,
  origin: `0x${'92'.repeat(20)}` as Hex,
  gasPrice: 3_000_000_000n,
  blobHashes: ['1', '2'].map((last): Hex => `0x01${last.padStart(62, '0')}`),
};

/** A chain with the accounts, addresses and blocks of isoltest's EVM host. */
export class Host {
  sender = isoltestAccount(0);
  readonly chain: Chain;
  private readonly random: bigint;
  private readonly creations = new Map<Hex, number>();
  private readonly callGas?: bigint;
  private blocks = 0n;

  /** `callGas` bounds each call, and a creation gets ten times as much. */
  constructor(chain: Chain, evmVersion: EvmVersion, callGas?: bigint) {
    this.chain = chain;
    this.callGas = callGas;
    this.random = evmAtLeast(evmVersion, 'paris')
      ? 0xa86c2e601b6c44eb4848f7d23d9df3113fbcac42041c49cbed5000cb4f118777n
      : 200_000_000n;
    chain.reset(funds);
  }

  /** There, only creations move an account's nonce, and the first one has nonce 1. */
  async create(code: string, value: bigint): Promise<{ address: Hex; observation: Observation }> {
    const { sender } = this;
    const nonce = (this.creations.get(sender) ?? 0) + 1;
    const observation = await this.chain.transact({
      ...transaction,
      ...(this.callGas && { gas: 10n * this.callGas }),
      sender,
      value,
      nonce,
      data: `0x${code}`,
      block: this.nextBlock(),
    });
    if (observation.status === 'return') this.creations.set(sender, nonce);
    return { address: createdAddress(sender, nonce), observation };
  }

  call(to: Hex, data: string, value: bigint): Promise<Observation> {
    return this.chain.transact({
      ...transaction,
      ...(this.callGas && { gas: this.callGas }),
      sender: this.sender,
      to,
      value,
      data: `0x${data}`,
      block: this.nextBlock(),
    });
  }

  private nextBlock(): Block {
    const number = ++this.blocks;
    return {
      number,
      timestamp: number * 15n,
      coinbase: `0x${'78'.repeat(20)}`,
      random: this.random,
      gasLimit: 20_000_000n,
      baseFee: 7n,
    };
  }
}
