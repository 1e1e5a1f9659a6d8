/** Chooses the contracts that are deployed beside the one under test, for its parameters to name. */

import { seededDice } from '../../../generators/arbitraries/dice.ts';
import { calldataOf, type Entry, type Parameter } from '../../../generators/contracts/abi.ts';
import { namesAnAccount, wantsToken } from '../../../generators/contracts/arguments.ts';
import { plausibleValue } from '../../../generators/contracts/plausible.ts';
import { isWrapperFile } from '../../../generators/syntax/wrapper-names.ts';
import { zeroAddress } from '../../../oracles/contracts/accounts.ts';
import { erc20 } from '../../../oracles/contracts/erc20.ts';
import type { Definition } from '../../../oracles/contracts/outline.ts';
import { type Code, type Contract, type Hex, linked } from '../../../oracles/script.ts';
import { entriesOf } from '../../compilers/abi.ts';
import { createdAddress } from '../../evm/link.ts';
import { contractIn, type TracedBuild } from './build.ts';
import { helperDeployer } from './funding.ts';
import { standInName } from './helpers.ts';
import { blockAt, usualTime } from './sandbox.ts';

export interface Helper {
  name: string;
  contract: Contract;
  address: Hex;
  /** With its constructor's arguments. */
  code: Hex;
  /** The parameters, of the constructor or the initialiser, that it may be passed for. */
  serves: string[];
  isToken: boolean;
}

const mostSpares = 8;
/** A helper may need a helper, and that one a third. */
const deepest = 3;

export function isErc20(entries: Entry[]): boolean {
  return Object.values(erc20).every((wanted) => entries.some(({ selector }) => selector === wanted));
}

function isToken(contract: Contract): boolean {
  return isErc20(entriesOf(contract, 'function'));
}

function takesNothing(contract: Contract): boolean {
  return !entriesOf(contract, 'constructor')[0]?.inputs.length;
}

class HelperSet {
  /** In the order of their deployment, which fixes their addresses. */
  readonly helpers: Helper[] = [];
  private readonly build: TracedBuild;
  private readonly candidates: { definition: Definition; contract: Contract }[];

  constructor(build: TracedBuild, own: Definition) {
    this.build = build;
    this.candidates = build.outline.definitions
      .filter(({ kind, name }) => kind === 'contract' && name !== own.name)
      .flatMap((definition) => {
        const contract = contractIn(build, definition);
        return contract ? { definition, contract } : [];
      });
  }

  /** The contracts of the parameter's type or, for a plain address, of its name. Those without arguments come first. */
  suiting({ needs }: Definition, { name = '', type }: Parameter): Contract[] {
    const wanted = Object.hasOwn(needs, name) ? needs[name] : undefined;
    const word = name.replace(/_|addr(ess)?$/gi, '').toLowerCase();
    const isNamed = (contract: Contract): boolean =>
      type === 'address' &&
      word.length > 3 &&
      !namesAnAccount(name) &&
      contract.name.toLowerCase().endsWith(word);
    return this.candidates
      .filter(({ definition, contract }) =>
        wanted ? definition.lineage.includes(wanted) : isNamed(contract),
      )
      .map(({ contract }) => contract)
      .sort((a, b) => a.links.length - b.links.length || Number(takesNothing(b)) - Number(takesNothing(a)));
  }

  spares(): Contract[] {
    return this.candidates
      .map(({ contract }) => contract)
      .filter(({ file, links }) => !isWrapperFile(file) && links.length === 0)
      .sort((a, b) => Number(takesNothing(a)) - Number(takesNothing(b)))
      .slice(-mostSpares);
  }

  /** There are two, for contracts that need a pair. */
  standIn(second = false): Helper {
    const contract = this.build.contracts.find((each) => each.name === standInName) as Contract;
    return this.deployed(contract, 0, second ? `${standInName}2` : standInName);
  }

  deployed(contract: Contract, depth = 0, name = contract.name): Helper {
    const earlier = this.helpers.find((each) => each.contract === contract && each.name === name);
    if (earlier) return earlier;
    const libraryAt = ({ file, library }: Code['links'][number]): Hex =>
      depth > deepest
        ? zeroAddress
        : this.deployed(contractIn(this.build, { file, name: library }) as Contract, depth + 1).address;
    const code: Hex = `0x${linked(contract, libraryAt)}${this.argumentsFor(contract, depth)}`;
    const address = createdAddress(helperDeployer, this.helpers.length);
    this.helpers.push({ name, contract, address, code, serves: [], isToken: isToken(contract) });
    return this.helpers.at(-1) as Helper;
  }

  private argumentsFor(contract: Contract, depth: number): string {
    const [entry] = entriesOf(contract, 'constructor');
    const definition = this.candidates.find((each) => each.contract === contract)?.definition;
    if (!entry || !definition) return '';
    const contractFor = (parameter: Parameter): bigint | undefined => {
      const peer = depth < deepest && this.suiting(definition, parameter).find((each) => each !== contract);
      if (peer) return BigInt(this.deployed(peer, depth + 1).address);
      const { name = '' } = parameter;
      const needsCode =
        Object.hasOwn(definition.needs, name) || /impl|logic/i.test(name) || wantsToken(parameter);
      return needsCode ? BigInt(this.standIn().address) : undefined;
    };
    const around = {
      now: usualTime,
      block: blockAt(usualTime).number,
      accounts: [BigInt(helperDeployer)],
      contractFor,
    };
    const dice = seededDice(0);
    const args = entry.inputs.map((parameter, position) => plausibleValue(dice, around, parameter, position));
    return calldataOf({ entry, args, sender: 0n, value: 0n, delay: 0n }).slice(2);
  }
}

export interface Wishes {
  /** Those of the constructor and of the initialiser. */
  inputs: Parameter[];
  /** Some function takes a token. */
  takesTokens: boolean;
  /** Other contracts of the sources join in, for parameters of type `address` that need code. */
  withSpares: boolean;
}

/** Stored findings name helpers by address, so those that the first loop deploys must keep their order. */
export function helpersFor(
  build: TracedBuild,
  own: Definition,
  { inputs, takesTokens, withSpares }: Wishes,
): Helper[] {
  const set = new HelperSet(build, own);
  const tokenNames: string[] = [];
  const isTyped = ({ name = '' }: Parameter): boolean => Object.hasOwn(own.needs, name);
  for (const parameter of inputs) {
    const { name = '' } = parameter;
    const [peer] = isTyped(parameter) ? set.suiting(own, parameter) : [];
    if (peer?.links.length === 0 && takesNothing(peer) && !isToken(peer))
      set.deployed(peer).serves.push(name);
    else if (isTyped(parameter) || wantsToken(parameter)) {
      set.standIn();
      tokenNames.push(name);
    }
  }
  for (const parameter of inputs) {
    const [peer] = set.suiting(own, parameter);
    const helper = peer && set.deployed(peer);
    if (helper && !helper.serves.includes(parameter.name ?? '')) helper.serves.push(parameter.name ?? '');
  }
  for (const [index, name] of tokenNames.entries()) set.standIn(index % 2 === 1).serves.push(name);
  if (takesTokens) for (const second of [false, true]) set.standIn(second);
  if (withSpares) for (const spare of set.spares()) set.deployed(spare);
  if (withSpares) set.standIn();
  return set.helpers;
}
