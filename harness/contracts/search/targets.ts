/** The functions that a search can call in some state: those of the contract under test, and of the contracts around it. */

import type { Entry } from '../../../generators/contracts/abi.ts';
import { erc20 } from '../../../oracles/contracts/erc20.ts';
import type { Contract, Hex } from '../../../oracles/script.ts';
import { isErc20 } from './helper-set.ts';
import { standInName } from './helpers.ts';
import { contractAddress } from './sandbox.ts';
import { callableIn, type Subject } from './subject.ts';

export interface Target {
  entry: Entry;
  contract: Contract;
  /** Absent for the contract under test. */
  to?: bigint;
  /** A helper has a search of its own, and is called here only to prepare the ground. */
  isHelper: boolean;
}

/** A factory may create any number, and they are all alike. */
const mostOfOneContract = 2;

export class Targets {
  readonly opening: Target[];
  /** The functions of each contract that was met and is no helper. */
  readonly met = new Map<Contract, Entry[]>();
  private readonly helpers: Set<bigint | undefined>;
  private readonly homes = new WeakMap<Target[], Map<Contract, Set<bigint>>>();

  constructor({ contract, entries, helpers, scene }: Subject) {
    this.met.set(contract, entries);
    this.opening = [
      ...entries.map((entry) => ({ entry, contract, isHelper: false })),
      ...helpers.flatMap((helper) =>
        foreign(helper.contract)
          .filter(
            (entry) =>
              !entry.readOnly && (entry.contract !== standInName || entry.selector === erc20.transfer),
          )
          .map((entry) => ({ entry, contract: helper.contract, to: BigInt(helper.address), isHelper: true })),
      ),
    ];
    this.helpers = new Set(this.opening.map(({ to }) => to));
    if (scene) this.opening = this.ofScene(scene);
  }

  /** Its mocks and routers lead into the user's contracts, so they are called as those are. Only their tokens are helpers. */
  private ofScene({ accounts, own }: NonNullable<Subject['scene']>): Target[] {
    const counts = new Map<string, number>();
    return accounts.flatMap(({ address, behind, contract: outer }) => {
      const given = accounts.find((each) => each.address === behind)?.contract ?? outer;
      if (!given || accounts.some((each) => each.behind === address)) return [];
      const ours = own.find(({ file, name }) => file === given.file && name === given.name);
      const contract = ours ?? { ...given, bytecode: '', links: [] };
      const entries = this.met.get(contract) ?? foreign(contract);
      const isHelper = !ours && isErc20(entries);
      counts.set(given.name, (counts.get(given.name) ?? 0) + 1);
      if (ours) this.met.set(ours, entries);
      if (!isHelper && (counts.get(given.name) as number) > 2 * mostOfOneContract) return [];
      return entries.flatMap((entry) =>
        ours || !entry.readOnly ? { entry, contract, to: BigInt(address), isHelper } : [],
      );
    });
  }

  /** What runs behind a proxy is met at the proxy's address. */
  after(known: Target[], met: Map<Hex, Contract>): Target[] {
    let targets = known;
    for (const [address, contract] of met) {
      const to = BigInt(address);
      if (this.helpers.has(to)) continue;
      const homes = this.homesOf(targets, contract);
      if (homes.has(to) || homes.size >= mostOfOneContract) continue;
      const entries = this.met.get(contract) ?? foreign(contract);
      this.met.set(contract, entries);
      targets = [...targets, ...entries.map((entry) => ({ entry, contract, to, isHelper: false }))];
    }
    return targets;
  }

  /** Most states share their list of targets, so each list is searched once for a contract. */
  private homesOf(targets: Target[], contract: Contract): Set<bigint> {
    const known = this.homes.get(targets) ?? new Map<Contract, Set<bigint>>();
    const homes =
      known.get(contract) ??
      new Set(
        targets
          .filter((each) => each.contract === contract)
          .map((each) => each.to ?? BigInt(contractAddress)),
      );
    this.homes.set(targets, known.set(contract, homes));
    return homes;
  }
}

function foreign(contract: Contract): Entry[] {
  return callableIn(contract).map((entry) => ({ ...entry, contract: contract.name }));
}
