/** What the transactions of a Yul case must do. */
import { type EvmVersion, evmAtLeast } from '../../generators/dialect/targets.ts';
import type { YulCall, YulCase } from '../../generators/syntax/yul/case.ts';
import type { Step } from '../judge.ts';
import { hexOf } from '../model/bytes.ts';
import { Unspecified } from '../model/signals.ts';
import type { Expectation } from '../model/simulation.ts';
import { deployer } from '../script.ts';
import { type Facts, gasMargin, type Message, type Transaction } from './frame.ts';
import { construct, type Ending, run } from './messages.ts';
import { createdAddressOf, World } from './world.ts';

/** The block and the transaction. Where solc's own interpreter has a value that a chain can have, it is the same. */
export const facts: Facts = {
  origin: BigInt(deployer),
  gasprice: 0x66666666n,
  coinbase: 0x77777777n,
  timestamp: 0x88888888n,
  number: 1024n,
  difficulty: 2n ** 64n + 1n,
  prevrandao: 2n ** 64n + 1n,
  gaslimit: 30_000_000n,
  chainid: 1n,
  basefee: 7n,
  blobbasefee: 1n,
};

/** The ether of the one sender. */
export const funds = 2n ** 100n;
const mainAddress = createdAddressOf(BigInt(deployer), { nonce: 0 });
const [mostGas, mostNodes] = [4_000_000, 20_000];
/** So many calls of functions fit into the EVM's stack of 1024 words, with 40 words for each. */
const deepest = 24;

export interface YulStep extends Step {
  /** More than compiled code can need. */
  gas: bigint;
}

export interface YulScript {
  /** The first step is then the deployment. Otherwise the program's code is put in place as it is. */
  deploys: boolean;
  /** The calls that are left open are not among them, and take no effect. */
  steps: YulStep[];
  /** Why each of those is left open. */
  open: string[];
}

/**
 * @example
 * const { steps } = yulScriptOf({ program: parseYul('{ sstore(0, 1) }'), calls: [{ data: '' }] }, 'osaka');
 */
export function yulScriptOf(
  { program, calls }: Pick<YulCase, 'program' | 'calls'>,
  evmVersion: EvmVersion,
  trace?: Transaction['trace'],
): YulScript {
  const world = new World();
  world.account(BigInt(deployer)).balance = funds;
  const script: YulScript = { deploys: false, steps: [], open: [] };
  const ownCode = { object: program, immutables: new Map() };

  /** Gives the reason if the transaction is left open. */
  const transact = (
    step: number,
    { data, value = 0 }: YulCall,
    go: (transaction: Transaction, message: Message) => Ending,
  ): string | undefined => {
    const undo = world.checkpoint();
    const code = step === 0 ? ownCode : world.account(mainAddress).code;
    const message = {
      address: mainAddress,
      caller: BigInt(deployer),
      callvalue: BigInt(value),
      data,
      code,
      isStatic: false,
      depth: 0,
      gas: mostGas,
    };
    try {
      const { status, output, frame } = go({ world, facts, fuel: mostNodes, deepest, trace }, message);
      if ((typeof output === 'string') !== step > 0)
        throw new Unspecified('it depends on the code of an object');
      const [digits, { logs }] = [typeof output === 'string' ? output : '', world];
      world.endTransaction({ keepsDestroyed: evmAtLeast(evmVersion, 'cancun') });
      const outcome =
        status === 'return'
          ? { status, data: hexOf(digits), logs }
          : {
              status: 'fail' as const,
              failures: [status === 'revert' ? { form: status, data: digits } : { form: status }],
            };
      const expectation: Expectation = { ...outcome, state: world.state(mainAddress), overflowed: false };
      const gas = BigInt(Math.ceil(gasMargin * (mostGas - frame.gas)) + 100_000);
      script.steps.push({
        step,
        message: { sender: deployer, value: BigInt(value), data: hexOf(data) },
        expectation,
        gas,
      });
      return undefined;
    } catch (signal) {
      if (!(signal instanceof Unspecified)) throw signal;
      undo();
      return signal.reason;
    }
  };

  script.deploys = program.parts.length > 0 && transact(0, { data: '' }, construct) === undefined;
  if (!script.deploys) world.account(mainAddress).code = ownCode;
  for (const [index, call] of calls.entries()) {
    const reason = transact(index + 1, call, (transaction, message) =>
      run(transaction, message, () => world.transfer(message.caller, mainAddress, message.callvalue)),
    );
    if (reason) script.open.push(reason);
  }
  return script;
}
