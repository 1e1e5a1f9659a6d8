/** Gives the accounts some of each token of the project's that is deployed as a helper, and has them approve its use. */

import { erc20 } from '../../../oracles/contracts/erc20.ts';
import { digitsOf, selectorOfSignature } from '../../../oracles/model/bytes.ts';
import type { Hex, Observation } from '../../../oracles/script.ts';
import type { Deployment } from '../../../reports/contracts.ts';

export const helperDeployer: Hex = '0x000000000000000000000000000000000000e1b5';

export interface Errand {
  sender: Hex;
  to: Hex;
  data: Hex;
}

const mint = selectorOfSignature('mint(address,uint256)');
const minted = 10n ** 24n;
const everything = (1n << 256n) - 1n;

/** Only the token's own functions are used, so that its ledger stays whole. Gives the calls that succeeded. */
export async function fund(
  token: Hex,
  { owner, holders, spenders }: Deployment['parties'],
  send: (errand: Errand) => Promise<Observation>,
): Promise<Errand[]> {
  const done: Errand[] = [];
  const errandOf = (sender: Hex, selector: string, ...words: bigint[]): Errand => ({
    sender,
    to: token,
    data: `0x${selector}${words.map((word) => digitsOf(word)).join('')}`,
  });
  const { status, data } = await send(errandOf(owner, erc20.balanceOf, BigInt(owner)));
  const share = status === 'return' && data.length === 66 ? BigInt(data) / BigInt(2 * holders.length) : 0n;
  for (const account of holders) {
    const gift = errandOf(owner, share > 0n ? erc20.transfer : mint, BigInt(account), share || minted);
    for (const errand of [
      gift,
      ...spenders.map((spender) => errandOf(account, erc20.approve, BigInt(spender), everything)),
    ])
      if ((await send(errand)).status === 'return') done.push(errand);
  }
  return done;
}
