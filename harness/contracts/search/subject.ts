/** One of a user's contracts: its interface, and the code that must be on a chain for it to run. */

import type { Entry } from '../../../generators/contracts/abi.ts';
import { wantsToken } from '../../../generators/contracts/arguments.ts';
import type { Place } from '../../../generators/syntax/solc-ast.ts';
import { accounts, funds } from '../../../oracles/contracts/accounts.ts';
import type { Definition } from '../../../oracles/contracts/outline.ts';
import { type Contract, libraryDeployer } from '../../../oracles/script.ts';
import type { Deployment } from '../../../reports/contracts.ts';
import { entriesOf } from '../../compilers/abi.ts';
import { createdAddress, link } from '../../evm/link.ts';
import { accountsWith, type Scene } from '../project/scene.ts';
import { type Build, contractIn, deployedIn, type TracedBuild } from './build.ts';
import { helperDeployer } from './funding.ts';
import { type Helper, helpersFor, isErc20 } from './helper-set.ts';
import { callbacksAmong, standInName } from './helpers.ts';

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
  helpers: Helper[];
  hasSpares: boolean;
  /** All contracts of the sources, since calls may go to any of them. */
  definitions: Definition[];
  callbacks: string[];
  /** `own` are the contracts of the sources that it has deployed. */
  scene?: Scene & { own: Contract[] };
}

export function callableIn(contract: Contract): Entry[] {
  return ['function', 'receive', 'fallback'].flatMap((type) => entriesOf(contract, type));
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
  const entries = callableIn(contract);
  // Where there are several, the one that is named in full is the first step.
  const [initialiser] = entries
    .filter((entry) => definition.initialisers.includes(entry.name) && !entry.readOnly)
    .sort((a, b) => Number(/^initiali[sz]e$/.test(b.name)) - Number(/^initiali[sz]e$/.test(a.name)));
  return {
    definition,
    contract,
    initialiser,
    creation: { ...creation, name: `new ${name.name}` },
    entries,
    helpers: helpersFor(build, definition, {
      inputs: [...creation.inputs, ...(initialiser?.inputs ?? [])],
      takesTokens: entries.some(({ inputs }) => inputs.some(wantsToken)),
      withSpares: name.withSpares === true,
    }),
    hasSpares: name.withSpares === true,
    definitions: build.outline.definitions,
    callbacks: callbacksAmong(build.contracts),
    scene: build.scene && { ...build.scene, own: deployedIn(build) },
  };
}

const mostSpenders = 12;

/** The subject as `build` compiled it, with its libraries linked. */
export function deploymentOf(build: Build, { contract, helpers, callbacks, scene }: Subject): Deployment {
  // Two files may each have a library of one name, so the links choose.
  const needed = new Set([contractIn(build, contract) as Contract]);
  for (const { links } of needed)
    for (const { file, library } of links) needed.add(contractIn(build, { file, name: library }) as Contract);
  const { libraries, main } = link(
    Object.fromEntries([...needed].map((each) => [each.name, each])),
    contract.name,
  );
  const contracts = scene?.accounts.filter((each) => each.contract) ?? [];
  const mocks = contracts.filter(
    ({ contract: given }) =>
      given &&
      !scene?.own.some(({ name }) => name === given.name) &&
      isErc20(entriesOf({ ...given, bytecode: '', links: [] }, 'function')),
  );
  return {
    evmVersion: build.target.evmVersion,
    before: [
      ...libraries.map((library) => ({ ...library, sender: libraryDeployer })),
      ...helpers.map(({ name, address, code }) => ({ name, address, code, sender: helperDeployer })),
    ],
    code: main,
    callbacks,
    scene: scene ? accountsWith(build.contracts, scene, funds) : [],
    tokens: [
      ...helpers
        .filter(({ isToken }) => isToken)
        .map(({ address, contract: { name } }) => ({ address, isStandIn: name === standInName })),
      ...mocks.map(({ address }) => ({ address, isStandIn: false })),
    ],
    parties: {
      owner: scene?.senders[0] ?? helperDeployer,
      holders: [...(scene?.senders ?? []), ...Object.values(accounts)],
      spenders: scene
        ? contracts.flatMap((each) => (mocks.includes(each) ? [] : each.address)).slice(0, mostSpenders)
        : [createdAddress(accounts.deployer, 0)],
    },
  };
}

/** The contract that an action's name leads to, and the function in it. */
export function calleeOf({ definition, definitions }: Subject, name: string): [Definition, string] {
  const [contract, routine] = name.split('.');
  return routine
    ? [definitions.find((each) => each.name === contract) ?? definition, routine]
    : [definition, name];
}

/** Where the function is defined, or else the contract. */
export function placeOfFunction(subject: Subject, name: string): Place {
  const [definition, routine] = calleeOf(subject, name);
  const { file, line, column } =
    (Object.hasOwn(definition.functions, routine) && definition.functions[routine]) || definition;
  return { file, line, column };
}
