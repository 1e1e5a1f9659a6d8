/** One of a user's contracts: its interface, and the code that must be on a chain for it to run. */

import type { Entry, Parameter } from '../../../generators/contracts/abi.ts';
import type { Place } from '../../../generators/syntax/solc-ast.ts';
import { isWrapperFile } from '../../../generators/syntax/wrapper-names.ts';
import { erc20 } from '../../../oracles/contracts/erc20.ts';
import { type Definition, isInitialiser } from '../../../oracles/contracts/outline.ts';
import { type Contract, type Hex, libraryDeployer } from '../../../oracles/script.ts';
import type { Deployment } from '../../../reports/contracts.ts';
import { entriesOf } from '../../compilers/abi.ts';
import { createdAddress, link } from '../../evm/link.ts';
import type { Build, TracedBuild } from './build.ts';
import { standInName } from './helpers.ts';

export interface ContractName {
  file: string;
  name: string;
  /** Other contracts of the sources are deployed first, for parameters of type `address` that need code. */
  withSpares?: boolean;
}

export interface Subject {
  definition: Definition;
  contract: Contract;
  creation: Entry;
  /** What stands in for the constructor behind a proxy. */
  initialiser?: Entry;
  entries: Entry[];
  /** Deployed first, each for the constructor's parameters of those names. A spare serves for any address. */
  helpers: { name: string; address: Hex; code: Hex; serves: string[] }[];
  hasSpares: boolean;
}

const helperDeployer: Hex = '0x000000000000000000000000000000000000e1b5';

export function contractIn({ contracts }: Build, { file, name }: ContractName): Contract | undefined {
  return contracts.find(
    (contract) => contract.file === file && contract.name === name && contract.bytecode !== '',
  );
}

export function isErc20(entries: Entry[]): boolean {
  return Object.values(erc20).every((wanted) => entries.some(({ selector }) => selector === wanted));
}

const tokenWords = /token|erc20|asset|coin|weth|usd|dai|underlying/i;

export function namesAnAccount(parameter: string): boolean {
  return /owner|holder|wallet|admin|recipient/i.test(parameter);
}

const mostSpares = 8;

function needsNothing(contract: Contract): boolean {
  return contract.links.length === 0 && !entriesOf(contract, 'constructor')[0]?.inputs.length;
}

/** A parameter gets a token if its name or type says so, or else a contract of its type that needs no arguments. */
function helpersFor(
  build: TracedBuild,
  { needs, name: own }: Definition,
  inputs: Parameter[],
  withSpares = false,
): Subject['helpers'] {
  const served = new Map<Contract, string[]>();
  const standIn = build.contracts.find((each) => each.name === standInName);
  for (const { name = '', type } of inputs) {
    const wanted = Object.hasOwn(needs, name) ? needs[name] : undefined;
    const peer = build.outline.definitions
      .filter((each) => wanted && each.name !== own && each.lineage.includes(wanted))
      .flatMap((each) => contractIn(build, each) ?? [])
      .find(needsNothing);
    const isToken = type.startsWith('address') && tokenWords.test(wanted ?? name) && !namesAnAccount(name);
    // Nobody here would hold any of the project's own token.
    const helper =
      peer && !isErc20(entriesOf(peer, 'function')) ? peer : wanted || isToken ? standIn : undefined;
    if (helper) served.set(helper, [...(served.get(helper) ?? []), name]);
  }
  const spares = (withSpares ? build.outline.definitions : [])
    .filter(({ kind, name, file }) => kind === 'contract' && name !== own && !isWrapperFile(file))
    .flatMap((each) => contractIn(build, each) ?? [])
    .filter(needsNothing)
    .slice(-mostSpares);
  for (const spare of withSpares && standIn ? [...spares, standIn] : [])
    served.set(spare, served.get(spare) ?? []);
  return [...served].map(([{ name, bytecode }, serves], nonce) => ({
    name,
    address: createdAddress(helperDeployer, nonce),
    code: `0x${bytecode}`,
    serves,
  }));
}

export function subjectOf(build: TracedBuild, name: ContractName): Subject | undefined {
  const contract = contractIn(build, name);
  const definition = build.outline.definitions.find(
    (each) => each.file === name.file && each.name === name.name,
  );
  if (!contract || !definition) return undefined;
  const [creation = { name: '', selector: '', inputs: [], payable: false, readOnly: false }] = entriesOf(
    contract,
    'constructor',
  );
  const initialiser = entriesOf(contract, 'function').find(
    (entry) => isInitialiser(entry.name) && !entry.readOnly,
  );
  return {
    definition,
    contract,
    initialiser,
    creation: { ...creation, name: `new ${name.name}` },
    entries: ['function', 'receive', 'fallback'].flatMap((type) => entriesOf(contract, type)),
    helpers: helpersFor(
      build,
      definition,
      [...creation.inputs, ...(initialiser?.inputs ?? [])],
      name.withSpares,
    ),
    hasSpares: name.withSpares === true,
  };
}

/** The subject as `build` compiled it, with its libraries linked. */
export function deploymentOf(build: Build, { contract, helpers }: Subject): Deployment {
  // Two files may each have a library of one name, so the links choose.
  const needed = new Set([contractIn(build, contract) as Contract]);
  for (const { links } of needed)
    for (const { file, library } of links) needed.add(contractIn(build, { file, name: library }) as Contract);
  const { libraries, main } = link(
    Object.fromEntries([...needed].map((each) => [each.name, each])),
    contract.name,
  );
  return {
    evmVersion: build.target.evmVersion,
    before: [
      ...libraries.map((library) => ({ ...library, sender: libraryDeployer })),
      ...helpers.map(({ name, address, code }) => ({ name, address, code, sender: helperDeployer })),
    ],
    code: main,
  };
}

/** Where the function is defined, or else the contract. */
export function placeOfFunction({ definition }: Subject, name: string): Place {
  const { file, line, column } =
    (Object.hasOwn(definition.functions, name) && definition.functions[name]) || definition;
  return { file, line, column };
}
