import type { EvmVersion } from '../../generators/dialect/targets.ts';
import { digitsOf, hexOf } from '../../oracles/model/bytes.ts';
import { addressText } from '../../oracles/model/world.ts';
import {
  deployer,
  type Hex,
  libraryDeployer,
  type Message,
  type Observation,
  ownFacts,
  senders,
} from '../../oracles/script.ts';
import { createChain } from './chain.ts';
import {
  type Block,
  type Chain,
  callGas,
  deploymentGas,
  type Engine,
  type Job,
  type Run,
  senderFunds,
} from './engine.ts';
import { createdAddress, link } from './link.ts';

const mainAddress = createdAddress(deployer, 0);
const funds = senders.map((sender) => [sender, senderFunds] as const);
const block: Block = {
  number: ownFacts['block.number'],
  timestamp: ownFacts['block.timestamp'],
  coinbase: addressText(ownFacts['block.coinbase']),
  random: ownFacts['block.prevrandao'],
  gasLimit: ownFacts['block.gaslimit'],
  baseFee: ownFacts['block.basefee'],
};
const setting = {
  block,
  gasPrice: ownFacts['tx.gasprice'],
  blobHashes: ownFacts.blobHashes.map((hash) => hexOf(digitsOf(hash))),
};

/** Splits the calls wherever they turn from reading to writing or back. */
function rowsOf(calls: Message[]): Message[][] {
  const rows: Message[][] = [];
  for (const [index, call] of calls.entries()) {
    if (index === 0 || call.readOnly !== calls[index - 1]?.readOnly) rows.push([]);
    rows.at(-1)?.push(call);
  }
  return rows;
}

async function runJob(
  chain: Chain,
  { contracts, main, deployment, calls, evmVersion, batching }: Job,
): Promise<Run> {
  const linked = link(contracts, main);
  chain.reset(
    funds,
    linked.libraries.map(({ address }) => address),
  );
  const run: Omit<Run, 'deployment'> = { calls: [], deployed: [] };
  const deploy = async (
    name: string,
    address: Hex,
    sender: Hex,
    value: bigint,
    data: Hex,
  ): Promise<Observation> => {
    const observation = await chain.transact({
      sender,
      value,
      data,
      ...setting,
      gas: deploymentGas(data.length / 2 - 1),
    });
    if (observation.status === 'return')
      run.deployed.push({ name, address, code: await chain.codeAt(address) });
    return observation;
  };

  for (const { name, address, code } of linked.libraries) {
    const library = await deploy(name, address, libraryDeployer, 0n, code);
    if (library.status !== 'return') return { ...run, deployment: library };
  }
  const created = await deploy(
    main,
    mainAddress,
    deployer,
    deployment.value,
    `${linked.main}${deployment.data.slice(2)}`,
  );
  for (const row of created.status === 'return' ? rowsOf(calls) : []) {
    const { state } = run.calls.at(-1) ?? created;
    const isBatched = batching && row[0]?.readOnly && row.length >= batching.smallest;
    const answers = isBatched
      ? await batching.batcher({ evmVersion, codes: chain.codes(), state, to: mainAddress, calls: row })
      : [];
    for (const [index, call] of row.entries()) {
      // Wrong code may write in a read-only call, and the batch then saw a state that is no more.
      const isCurrent = (run.calls.at(-1) ?? created).state === state;
      run.calls.push(
        (isCurrent && answers[index]) ||
          (await chain.transact({ ...call, to: mainAddress, ...setting, gas: callGas })),
      );
    }
  }
  return { ...run, deployment: created };
}

/** `fastPaths: false` runs the library's interpreter exactly as published. */
export function createEthereumJsEngine({ fastPaths = true }: { fastPaths?: boolean } = {}): Engine {
  const idle = new Map<EvmVersion, Chain>();
  const withChain: Engine['withChain'] = async (evmVersion, work) => {
    // A chain is taken out while it works, so jobs may overlap and one that throws is not reused.
    const reused = idle.get(evmVersion);
    idle.delete(evmVersion);
    const chain = reused ?? (await createChain(evmVersion, fastPaths));
    const result = await work(chain);
    idle.set(evmVersion, chain);
    return result;
  };
  return { withChain, run: (job) => withChain(job.evmVersion, (chain) => runJob(chain, job)) };
}
