import { Common, Mainnet } from '@ethereumjs/common';
import {
  EVMError,
  type EVMInterface,
  type EVMRunCallOpts,
  type ExecResult,
  type Message,
} from '@ethereumjs/evm';
import {
  Address,
  bigIntToBytes,
  bigIntToUnpaddedBytes,
  bytesToBigInt,
  generateAddress2,
  setLengthLeft,
} from '@ethereumjs/util';
import { createVM } from '@ethereumjs/vm';
import { signerIn } from '../../generators/contracts/signatures.ts';
import { type EvmVersion, evmAtLeast } from '../../generators/dialect/targets.ts';
import type { Watcher } from '../../oracles/contracts/opcodes.ts';
import type { Hex, Observation, State } from '../../oracles/script.ts';
import { watching } from './cursor.ts';
import type { Block, Chain, Holding, Transaction } from './engine.ts';
import { enableFastPaths, onEveryOpcode } from './fast-paths.ts';
import { createdAddress } from './link.ts';
import { World } from './world.ts';

const { OUT_OF_GAS, CODESTORE_OUT_OF_GAS, REVERT, INVALID_OPCODE, STACK_OVERFLOW, STATIC_STATE_CHANGE } =
  EVMError.errorMessages;

const toBytes = (hex: string): Uint8Array => new Uint8Array(Buffer.from(hex.slice(2), 'hex'));
const toHex = (bytes: Uint8Array): Hex =>
  `0x${Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('hex')}`;
const toAddress = (hex: string): Address => new Address(toBytes(hex));

const toWord = (value: bigint): Uint8Array => setLengthLeft(bigIntToBytes(value), 32);

const ecrecover = '01'.padStart(40, '0');
const recoveryGas = 3000n;

/** Earlier blocks have the hashes that solc's own test host gives them. */
const blockchain = {
  getBlock: async (number: number) => ({
    hash: () => toWord(BigInt(`0x${'37'.repeat(32)}`) + BigInt(number)),
  }),
  putBlock: async () => {},
  shallowCopy: () => blockchain,
};

function headerOf({
  number,
  timestamp,
  coinbase,
  random,
  gasLimit,
  baseFee,
}: Block): EVMRunCallOpts['block'] {
  const fees = { baseFeePerGas: baseFee, getBlobGasPrice: () => 1n };
  return {
    header: {
      number,
      timestamp,
      coinbase: toAddress(coinbase),
      difficulty: random,
      prevRandao: toWord(random),
      gasLimit,
      ...fees,
    },
  };
}

/** Without a KZG set-up the library throws here. Running out of gas leaves such a call unjudged instead. */
const pointEvaluation = {
  address: toAddress(`0x${'0a'.padStart(40, '0')}`),
  function: ({ gasLimit }: { gasLimit: bigint }): ExecResult => ({
    returnValue: new Uint8Array(0),
    executionGasUsed: gasLimit,
    exceptionError: new EVMError(OUT_OF_GAS),
  }),
};

export async function createChain(evmVersion: EvmVersion, fastPaths: boolean): Promise<Chain> {
  const world = new World();
  const { evm } = await createVM({
    common: new FixedRules(evmVersion),
    stateManager: world,
    blockchain,
    evmOpts: {
      allowUnlimitedContractSize: true,
      allowUnlimitedInitCodeSize: true,
      customPrecompiles: evmAtLeast(evmVersion, 'cancun') ? [pointEvaluation] : [],
    },
  });
  if (fastPaths) await enableFastPaths(evm);
  return new EthereumJsChain(evm, world);
}

/** Rules that never change hardfork. The EVM asks for them at every opcode, and `Common` searches lists. */
class FixedRules extends Common {
  private active?: (boolean | undefined)[];

  constructor(hardfork: EvmVersion) {
    super({ chain: Mainnet, hardfork });
    this.active = new Array(10_000);
  }

  override isActivatedEIP(eip: number): boolean {
    if (!this.active) return super.isActivatedEIP(eip);
    this.active[eip] ??= super.isActivatedEIP(eip);
    return this.active[eip];
  }
}

class EthereumJsChain implements Chain {
  readonly #evm: EVMInterface;
  readonly #world: World;
  readonly #destroyed = new Set<string>();
  #starved = false;
  #curbed = false;
  #transaction?: Transaction;
  #signed: NonNullable<Observation['signed']> = [];
  #watcher?: Watcher;

  constructor(evm: EVMInterface, world: World) {
    this.#evm = evm;
    this.#world = world;
    evm.events?.on('beforeMessage', (message) => {
      this.#watcher?.enter();
      const { readings } = this.#transaction ?? {};
      if (readings && !message.to) message.data = toBytes(readings.ownCreation(toHex(message.data)));
    });
    evm.events?.on('afterMessage', ({ execResult }) => {
      this.#watcher?.exit(execResult.exceptionError === undefined);
      this.#starved ||= statusOf(execResult) === 'out-of-gas';
      const error = execResult.exceptionError?.error;
      this.#curbed ||= error === STACK_OVERFLOW || error === STATIC_STATE_CHANGE;
    });
    // The library has no option for this, so its protected method is wrapped.
    const creating = evm as unknown as { _generateAddress(message: Message): Promise<Address> };
    const usual = creating._generateAddress.bind(evm);
    creating._generateAddress = async (message) => {
      const { reusesNonces, saltedAs, readings } = this.#transaction ?? {};
      const { caller, salt, code, depth } = message;
      if (salt && saltedAs)
        return new Address(
          generateAddress2(caller.bytes, salt, toBytes(saltedAs(toHex(code as Uint8Array)))),
        );
      if (salt && readings) return readings.saltedAddress(await usual(message));
      return reusesNonces && depth > 0 && !salt ? this.#firstUnused(caller) : usual(message);
    };
    const recover = evm.precompiles.get(ecrecover);
    if (recover) evm.precompiles.set(ecrecover, (input) => this.#vouch(input) ?? recover(input));
  }

  #vouch({ data, gasLimit }: Pick<Message, 'data' | 'gasLimit'>): ExecResult | undefined {
    const [v, r, s] = [1, 2, 3].map((word) => bytesToBigInt(data.subarray(32 * word, 32 * word + 32)));
    const signer = this.#transaction?.signers?.find((each) => BigInt(each) === signerIn(r as bigint));
    if (!signer || v !== 27n || s === 0n || data.length !== 128 || gasLimit < recoveryGas) return undefined;
    this.#signed.push({ input: toHex(data), signer });
    return { returnValue: toWord(BigInt(signer)), executionGasUsed: recoveryGas };
  }

  async #firstUnused(creator: Address): Promise<Address> {
    for (let nonce = 1; ; nonce++) {
      const address = createdAddress(creator.toString(), nonce);
      if (!this.#destroyed.has(address) && !(await this.#world.getAccount(toAddress(address)))?.nonce)
        return toAddress(address);
    }
  }

  reset(funds: Iterable<readonly [Hex, bigint]>, libraries: Hex[] = []): void {
    this.#world.reset(funds, libraries);
    this.#destroyed.clear();
  }

  async balanceOf(address: Hex): Promise<bigint> {
    return (await this.#world.getAccount(toAddress(address)))?.balance ?? 0n;
  }

  async codeAt(address: Hex): Promise<Hex> {
    return toHex(await this.#world.getCode(toAddress(address)));
  }

  codes(): Map<Hex, Hex> {
    return new Map(Array.from(this.#world.codes, ([address, code]) => [address, toHex(code)]));
  }

  holdings(): Map<Hex, Holding> {
    return this.#world.holdings;
  }

  state(): State {
    return this.#world.snapshot();
  }

  async install(...[address, code, holding]: Parameters<Chain['install']>): Promise<void> {
    await this.#world.putCode(toAddress(address), toBytes(code));
    await this.#world.clearStorage(toAddress(address));
    if (!holding) return;
    await this.#world.modifyAccountFields(toAddress(address), {
      nonce: BigInt(holding.nonce),
      balance: holding.balance,
    });
    for (const [slot, value] of holding.storage)
      await this.#world.putStorage(toAddress(address), toWord(slot), bigIntToUnpaddedBytes(value));
  }

  save(): () => void {
    return this.#world.save();
  }

  /** What `runTx` does around a message, less signatures, fees and receipts. */
  async transact(transaction: Transaction): Promise<Observation> {
    const { sender, to, value, data, gas, block, nonce, origin, gasPrice, blobHashes, watch } = transaction;
    const { journal, precompiles, common } = this.#evm;
    journal.cleanJournal();
    for (const address of [...precompiles.keys(), sender, ...(to ? [to] : [])])
      journal.addAlwaysWarmAddress(address);
    if (common.isActivatedEIP(3651)) journal.addAlwaysWarmAddress(block.coinbase);
    this.#world.originalStorageCache.clear();
    this.#starved = false;
    this.#curbed = false;

    this.#transaction = transaction;
    this.#signed = [];
    this.#watcher = watch?.watcher;
    onEveryOpcode(common, watch ? watching(watch.watcher, watch.steps) : transaction.readings?.step);
    if (nonce !== undefined)
      await this.#world.modifyAccountFields(toAddress(sender), { nonce: BigInt(nonce) });

    // The EVM clears transient storage itself when the outermost frame ends.
    const { execResult: result } = await this.#evm.runCall({
      block: headerOf(block),
      caller: toAddress(sender),
      to: to && toAddress(to),
      origin: origin && toAddress(origin),
      value,
      data: toBytes(data),
      gasLimit: gas,
      gasPrice,
      blobVersionedHashes: blobHashes,
      // A sender who is short of the value is given the difference.
      skipBalance: value > 0n,
    });

    for (const address of result.selfdestruct?.keys() ?? []) {
      const survives = this.#evm.common.isActivatedEIP(6780) && !result.createdAddresses?.has(address);
      if (survives) continue;
      await this.#world.deleteAccount(toAddress(address));
      this.#destroyed.add(address);
    }

    const status = statusOf(result);
    const hasData = status === 'revert' || (status === 'return' && to !== undefined);
    return {
      status,
      data: hasData ? toHex(result.returnValue) : '0x',
      logs: (result.logs ?? []).map(([address, topics, payload]) => ({
        address: toHex(address),
        topics: topics.map(toHex),
        data: toHex(payload),
      })),
      starved: this.#starved,
      ...(this.#curbed ? { curbed: true } : {}),

      ...(this.#signed.length > 0 && { signed: this.#signed }),
      ...(status === 'fault' && { error: faultName(result) }),
      gasUsed: result.executionGasUsed,
      state: this.#world.snapshot(),
    };
  }
}

function statusOf({ exceptionError, runState }: ExecResult): Observation['status'] {
  switch (exceptionError?.error) {
    case undefined:
      return 'return';
    case REVERT:
      return 'revert';
    case OUT_OF_GAS:
    case CODESTORE_OUT_OF_GAS:
      return 'out-of-gas';
    case INVALID_OPCODE:
      // The library reports an unassigned opcode in the same words as the designated one.
      return runState?.code[runState.programCounter] === 0xfe ? 'invalid' : 'fault';
    default:
      return 'fault';
  }
}

/** A bad jump is reported with the code's hash and a position, which differ for every compilation. */
function faultName({ exceptionError }: ExecResult): string {
  return String(exceptionError?.error).replace(/ at (0x)?[0-9a-f]{64}.*/, '');
}
