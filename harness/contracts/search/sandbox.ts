/** A user's contract on a chain, where any earlier snapshot can be returned to. */

import { type Action, accounts, funds, signers, zeroAddress } from '../../../oracles/contracts/accounts.ts';
import type { Watcher } from '../../../oracles/contracts/opcodes.ts';
import type { Hex, Observation, State } from '../../../oracles/script.ts';
import type { Deployment } from '../../../reports/contracts.ts';
import { type Block, type Chain, deploymentGas, type Holding, type Transaction } from '../../evm/engine.ts';
import { createdAddress } from '../../evm/link.ts';
import { type Errand, fund } from './funding.ts';
import { callerCodeFor, idleCaller } from './helpers.ts';

export const contractAddress = createdAddress(accounts.deployer, 0);
/** The chain opens in 2015, so that a deployment can wait for the time that its contract was written for. */
export const startTime = 1_420_000_000n;
export const usualTime = 1_700_000_000n;
const gas = 30_000_000n;

/** A loop over a large argument must not eat the search's time. */
const stepsPerCall = 200_000;
const stepsPerDeployment = 3_000_000;

export interface Snapshot {
  restore: () => void;
  state: State;
  holdings: Map<Hex, Holding>;
  deployed: boolean;
  time: bigint;
}

export interface Played {
  observation: Observation;
  /** Absent when the action failed. */
  after?: Snapshot;
}

/** Blocks come every twelve seconds. */
export function blockAt(timestamp: bigint): Block {
  const number = 1n + (timestamp - startTime) / 12n;
  return { number, timestamp, coinbase: zeroAddress, random: 0n, gasLimit: gas, baseFee: 0n };
}

/** A contract cannot sign, so an account sets it going. */
export function originOf(sender: Hex): Hex {
  return sender === accounts.caller ? accounts.bob : sender;
}

export class Sandbox {
  readonly deployment: Deployment;
  /** Before the deployment. */
  readonly opening: Snapshot;
  /** The calls with which the accounts got their tokens. */
  readonly funding: Errand[];
  private readonly chain: Chain;
  private readonly saltedAs: Transaction['saltedAs'];

  private constructor(
    chain: Chain,
    deployment: Deployment,
    funding: Errand[],
    saltedAs: Transaction['saltedAs'],
  ) {
    this.chain = chain;
    this.deployment = deployment;
    this.funding = funding;
    this.saltedAs = saltedAs;
    this.opening = {
      restore: chain.save(),
      state: chain.state(),
      holdings: chain.holdings(),
      deployed: false,
      time: startTime,
    };
  }

  /** Stages of one EVM version may share a chain. */
  static async open(
    chain: Chain,
    deployment: Deployment,
    saltedAs?: Transaction['saltedAs'],
  ): Promise<Sandbox> {
    chain.reset(Object.values(accounts).map((account) => [account, funds]));
    await chain.install(accounts.caller, idleCaller);
    for (const { address, code, ...holding } of deployment.scene) await chain.install(address, code, holding);
    const common = { value: 0n, block: blockAt(startTime) };
    for (const { sender, code } of deployment.before)
      await chain.transact({ ...common, sender, data: code, gas: deploymentGas(code.length / 2) });
    const funding: Errand[] = [];
    for (const { address } of deployment.tokens.filter(({ isStandIn }) => !isStandIn))
      funding.push(
        ...(await fund(address, deployment.parties, (errand) =>
          chain.transact({ ...common, ...errand, gas }),
        )),
      );
    return new Sandbox(chain, deployment, funding, saltedAs);
  }

  callerCodeFor(action: Action): Hex {
    return callerCodeFor(action, contractAddress, this.deployment);
  }

  /** The first action is the deployment. It takes nonce 0, whatever approvals the deployer has sent. */
  async play(
    snapshot: Snapshot,
    action: Action,
    watcher?: Watcher,
    overrides?: Partial<Pick<Transaction, 'gas' | 'readings'>>,
  ): Promise<Played> {
    const { chain, deployment, saltedAs } = this;
    const { sender, value, delay, data, to = contractAddress, proxied } = action;
    const callerCode = this.callerCodeFor(action);
    snapshot.restore();
    if (callerCode !== idleCaller) await chain.install(accounts.caller, callerCode);
    const time = snapshot.time + BigInt(delay);
    const observation = await chain.transact({
      sender,
      origin: originOf(sender),
      value: BigInt(value),
      block: blockAt(time),
      ...(snapshot.deployed
        ? { to, data, gas }
        : {
            nonce: 0,
            data: `${deployment.code}${data.slice(2)}`,
            gas: deploymentGas(deployment.code.length / 2),
          }),
      signers,
      saltedAs,
      watch: watcher && { watcher, steps: snapshot.deployed ? stepsPerCall : stepsPerDeployment },
      ...overrides,
    });
    if (observation.status !== 'return') return { observation };
    if (callerCode !== idleCaller) await chain.install(accounts.caller, idleCaller);
    // A proxy runs the same code on storage that no constructor has touched.
    if (proxied) await chain.install(contractAddress, await chain.codeAt(contractAddress));
    return {
      observation,
      after: {
        restore: chain.save(),
        state: chain.state(),
        holdings: chain.holdings(),
        deployed: true,
        time,
      },
    };
  }
}
