import { Common, Mainnet } from '@ethereumjs/common';
import { EVMError, type EVMInterface, type EVMRunCallOpts, type ExecResult } from '@ethereumjs/evm';
import { Address, createZeroAddress } from '@ethereumjs/util';
import { createVM } from '@ethereumjs/vm';
import { type EvmVersion, evmAtLeast } from '../../generators/dialect/targets.ts';
import {
  deployer,
  type Hex,
  libraryDeployer,
  type Message,
  type Observation,
  senders,
} from '../../oracles/script.ts';
import { callGas, deploymentGas, type Engine, type Job, type Run, senderFunds } from './engine.ts';
import { enableFastPaths } from './fast-paths.ts';
import { createdAddress, link } from './link.ts';
import { World } from './world.ts';

const { OUT_OF_GAS, CODESTORE_OUT_OF_GAS, REVERT, INVALID_OPCODE } = EVMError.errorMessages;

const toBytes = (hex: string): Uint8Array => new Uint8Array(Buffer.from(hex.slice(2), 'hex'));
const toHex = (bytes: Uint8Array): Hex =>
  `0x${Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('hex')}`;
const toAddress = (hex: string): Address => new Address(toBytes(hex));

const mainAddress = createdAddress(deployer, 0);
const funds = senders.map((sender) => [sender, senderFunds] as const);

const block: NonNullable<EVMRunCallOpts['block']> = {
  header: {
    number: 1n,
    coinbase: createZeroAddress(),
    timestamp: 1n,
    difficulty: 0n,
    prevRandao: new Uint8Array(32),
    gasLimit: 30_000_000n,
    baseFeePerGas: 0n,
    getBlobGasPrice: () => 1n,
  },
};

/** Without a KZG set-up the library throws here. Running out of gas leaves such a call unjudged instead. */
const pointEvaluation = {
  address: toAddress(`0x${'0a'.padStart(40, '0')}`),
  function: ({ gasLimit }: { gasLimit: bigint }): ExecResult => ({
    returnValue: new Uint8Array(0),
    executionGasUsed: gasLimit,
    exceptionError: new EVMError(OUT_OF_GAS),
  }),
};

/** `fastPaths: false` runs the library's interpreter exactly as published. */
export function createEthereumJsEngine({ fastPaths = true }: { fastPaths?: boolean } = {}): Engine {
  const idle = new Map<EvmVersion, Machine>();
  return {
    async run(job) {
      // A machine is taken out while it works, so jobs may overlap and one that throws is not reused.
      const reused = idle.get(job.evmVersion);
      idle.delete(job.evmVersion);
      const machine = reused ?? (await createMachine(job.evmVersion, fastPaths));
      const run = await machine.run(job);
      idle.set(job.evmVersion, machine);
      return run;
    },
  };
}

async function createMachine(evmVersion: EvmVersion, fastPaths: boolean): Promise<Machine> {
  const world = new World();
  const { evm } = await createVM({
    common: new FixedRules(evmVersion),
    stateManager: world,
    evmOpts: {
      allowUnlimitedContractSize: true,
      allowUnlimitedInitCodeSize: true,
      customPrecompiles: evmAtLeast(evmVersion, 'cancun') ? [pointEvaluation] : [],
    },
  });
  if (fastPaths) await enableFastPaths(evm);
  return new Machine(evm, world);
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

class Machine {
  readonly #evm: EVMInterface;
  readonly #world: World;
  readonly #alwaysWarm: string[];
  #starved = false;

  constructor(evm: EVMInterface, world: World) {
    this.#evm = evm;
    this.#world = world;
    this.#alwaysWarm = [...evm.precompiles.keys()];
    if (evm.common.isActivatedEIP(3651)) this.#alwaysWarm.push(block.header.coinbase.toString());
    evm.events?.on('afterMessage', ({ execResult }) => {
      this.#starved ||= statusOf(execResult) === 'out-of-gas';
    });
  }

  async run({ contracts, main, deployment, calls }: Job): Promise<Run> {
    const linked = link(contracts, main);
    const libraries = linked.libraries.map(({ address }) => address);
    this.#world.reset(funds, libraries);

    for (const { code } of linked.libraries) {
      const library = await this.#transact({ sender: libraryDeployer, value: 0n, data: code });
      if (library.status !== 'return') return { deployment: library, calls: [] };
    }
    const data: Hex = `${linked.main}${deployment.data.slice(2)}`;
    const run: Run = {
      deployment: await this.#transact({ sender: deployer, value: deployment.value, data }),
      calls: [],
    };
    if (run.deployment.status !== 'return') return run;

    const to = toAddress(mainAddress);
    for (const call of calls) run.calls.push(await this.#transact(call, to));
    return run;
  }

  /** What `runTx` does around a message, less signatures, fees and receipts. No `to` means a creation. */
  async #transact({ sender, value, data }: Message, to?: Address): Promise<Observation> {
    const { journal } = this.#evm;
    journal.cleanJournal();
    for (const address of this.#alwaysWarm) journal.addAlwaysWarmAddress(address);
    journal.addAlwaysWarmAddress(sender);
    if (to) journal.addAlwaysWarmAddress(mainAddress);
    this.#world.originalStorageCache.clear();
    this.#starved = false;

    const bytes = toBytes(data);
    // The EVM clears transient storage itself when the outermost frame ends.
    const { execResult: result } = await this.#evm.runCall({
      block,
      caller: toAddress(sender),
      to,
      value,
      data: bytes,
      gasLimit: to ? callGas : deploymentGas(bytes.length),
      // A sender who is short of the value is given the difference.
      skipBalance: value > 0n,
    });

    for (const address of result.selfdestruct?.keys() ?? []) {
      const survives = this.#evm.common.isActivatedEIP(6780) && !result.createdAddresses?.has(address);
      if (!survives) await this.#world.deleteAccount(toAddress(address));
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
