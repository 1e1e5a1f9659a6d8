/** Runs the bytecode of a Yul program through the transactions of a script. */
import { residents } from '../../../generators/syntax/yul/helpers.ts';
import { digitsOf, hexOf } from '../../../oracles/model/bytes.ts';
import { deployer, type Observation } from '../../../oracles/script.ts';
import { facts, funds, type YulScript } from '../../../oracles/yul/script.ts';
import { type Block, type Chain, deploymentGas } from '../../evm/engine.ts';
import { createdAddress } from '../../evm/link.ts';

const main = createdAddress(deployer, 0);
const block: Block = {
  number: facts.number,
  timestamp: facts.timestamp,
  coinbase: hexOf(digitsOf(facts.coinbase, 20)),
  random: facts.prevrandao,
  gasLimit: facts.gaslimit,
  baseFee: facts.basefee,
};

export async function execute(
  chain: Chain,
  bytecode: string,
  { deploys, steps }: YulScript,
): Promise<Observation[]> {
  chain.reset([[deployer, funds]]);
  for (const { address, bytecode: code } of Object.values(residents))
    await chain.install(hexOf(digitsOf(address, 20)), hexOf(code));
  // A program has no libraries, and no judged call depends on their addresses.
  const linked = hexOf(bytecode.replace(/__.{38}/g, '0'.repeat(40)));
  if (!deploys) await chain.install(main, linked);
  const observations: Observation[] = [];
  for (const { step, message, gas, expectation } of steps) {
    const transaction =
      step === 0
        ? { ...message, data: linked, gas: gas + deploymentGas(bytecode.length / 2) }
        : { ...message, to: main, gas };
    const seen = await chain.transact({ ...transaction, block, origin: deployer, gasPrice: facts.gasprice });
    // The chain leaves out the balance of an account without code, and a program may compile to none.
    const balances = new Map(seen.state.balances);
    for (const address of expectation.state.balances.keys())
      balances.set(address, await chain.balanceOf(address));
    // The script gives each call more gas than it can need, so a lack of it is as wrong as any other halt.
    const halt = seen.status === 'out-of-gas' && ({ status: 'fault', error: 'out of gas' } as const);
    observations.push({ ...seen, ...halt, starved: false, state: { ...seen.state, balances } });
  }
  return observations;
}
