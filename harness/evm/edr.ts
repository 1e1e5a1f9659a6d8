/**
 * EDR, which holds revm. A second context in one process writes a complaint to standard output, so the
 * main thread keeps the only one and the workers send it their requests. They run on EDR's own threads.
 */
import { createRequire } from 'node:module';
import type { EvmVersion } from '../../generators/dialect/targets.ts';
import { EnvironmentError } from '../io/errors.ts';

/** Takes and gives JSON-RPC as text. */
export type Rpc = (evmVersion: EvmVersion, request: string) => Promise<string>;

interface Provider {
  handleRequest(request: string): Promise<{ data: unknown }>;
}

interface Context {
  registerProviderFactory(chainType: string, factory: unknown): Promise<void>;
  createProvider(chainType: string, ...settings: object[]): Promise<Provider>;
}

interface Edr extends Record<string, unknown> {
  EdrContext: new () => Context;
  ContractDecoder: new () => object;
  L1_CHAIN_TYPE: string;
  l1ProviderFactory(): unknown;
}

/** Every call of a batch may use all its gas. */
export const gasLimit = 2n ** 50n;

function createProvider(edr: Edr, context: Context, evmVersion: EvmVersion): Promise<Provider> {
  const settings = {
    allowBlocksWithSameTimestamp: true,
    allowUnlimitedContractSize: true,
    bailOnCallFailure: true,
    bailOnTransactionFailure: false,
    chainId: 1n,
    networkId: 1n,
    coinbase: new Uint8Array(20),
    defaultTransactionGasLimit: gasLimit,
    transactionGasCap: false,
    genesisState: [],
    hardfork: edr[evmVersion === 'paris' ? 'MERGE' : evmVersion.toUpperCase()],
    minGasPrice: 0n,
    mining: { autoMine: false, blockGasLimit: gasLimit, memPool: { order: 'Fifo' } },
    network: { genesisBlockGasLimit: gasLimit },
    observability: {},
    ownedAccounts: [],
    precompileOverrides: [],
  };
  const logger = {
    enable: false,
    decodeConsoleLogInputsCallback: (): string[] => [],
    printLineCallback: (): void => {},
  };
  return context.createProvider(
    edr.L1_CHAIN_TYPE,
    settings,
    logger,
    { subscriptionCallback: (): void => {} },
    new edr.ContractDecoder(),
  );
}

function load(path: string): Edr {
  try {
    return createRequire(import.meta.url)(path);
  } catch (error) {
    throw new EnvironmentError(
      `Cannot load revm from ${path}: ${(error as Error).message}\nDelete that file, or use --engine ethereumjs.`,
    );
  }
}

async function start(edr: Edr): Promise<Context> {
  const context = new edr.EdrContext();
  await context.registerProviderFactory(edr.L1_CHAIN_TYPE, edr.l1ProviderFactory());
  return context;
}

let context: Promise<Context> | undefined;
/** A provider answers one request at a time. */
const idle = new Map<EvmVersion, Provider[]>();

/** `path` is that of EDR's native build. */
export function edrAt(path: string): Rpc {
  const edr = load(path);
  return async (evmVersion, request) => {
    context ??= start(edr);
    const provider = idle.get(evmVersion)?.pop() ?? (await createProvider(edr, await context, evmVersion));
    const { data } = await provider.handleRequest(request);
    idle.set(evmVersion, [...(idle.get(evmVersion) ?? []), provider]);
    return typeof data === 'string' ? data : JSON.stringify(data);
  };
}
