/** Who has powers beyond an ordinary account's. Being named in someone's call is how roles and operators are given. */
import type { Hex } from '../script.ts';
import { accounts } from './accounts.ts';

/** Pairs of an account and one that it named, with a space between. */
export type Trust = ReadonlySet<string>;

export function withTrust(trust: Trust, giver: Hex, named: Hex[]): Trust {
  const added = named.map((account) => `${giver} ${account}`).filter((pair) => !trust.has(pair));
  return added.length === 0 ? trust : new Set([...trust, ...added]);
}

/** Whether the account is the deployer, or has its powers from the deployer or from `owner`. */
export function isEmpowered(trust: Trust, account: Hex, owner?: Hex): boolean {
  const powerful = new Set<string>([accounts.deployer]);
  for (const giver of powerful)
    for (const pair of trust) if (pair.startsWith(giver)) powerful.add(pair.slice(43));
  return powerful.has(account) || trust.has(`${owner} ${account}`);
}
