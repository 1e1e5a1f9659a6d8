/** Decides which contracts of a project are searched, with what, and for what share of the time. */

import { holdsAddress } from '../../generators/contracts/abi.ts';
import { BadArgument, parseArguments, parseNumber } from '../../generators/contracts/given.ts';
import { tokensOf } from '../../generators/syntax/tokens.ts';
import { isWrapperFile, wrapperNameOf } from '../../generators/syntax/wrapper-names.ts';
import { accounts, funds } from '../../oracles/contracts/accounts.ts';
import { UsageError } from '../io/errors.ts';
import type { Built } from './prepare.ts';
import { sceneContract } from './project/scene.ts';
import { deployedIn, neededBy } from './search/build.ts';
import type { Given } from './search/deploy.ts';
import { type ContractName, type Subject, subjectOf } from './search/subject.ts';
import type { Selection } from './selection.ts';

export interface Job {
  built: Built;
  contract: ContractName;
  subject: Subject;
  given: Given;
  /** A contract that another one inherits is mostly searched through that. */
  weight: number;
}

export class NothingToDeploy extends UsageError {}

const baseWeight = 0.15;

export function sizeOf({ subject: { contract } }: Job): number {
  return contract.bytecode.length / 2;
}

/** Its share of the time grows with its code, and with that of the contracts that it creates. */
export function effortOf(job: Job): number {
  return job.weight * sizeOf(job) ** 0.8;
}

function readFlag<T>(flag: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof BadArgument ? new UsageError(`${flag}: ${error.message}`) : error;
  }
}

function givenFor({ creation, helpers, contract }: Subject, { args, value }: Selection): Given {
  const names = new Map([
    ...Object.entries(accounts).map(([name, address]) => [name, BigInt(address)] as const),
    ...helpers.flatMap(({ name: helper, serves, address }) =>
      [...serves, helper].map((name) => [name, BigInt(address)] as const),
    ),
  ]);
  const wei = value === undefined ? undefined : readFlag('--value', () => parseNumber(value));
  if (wei !== undefined && (wei < 0n || wei > funds))
    throw new UsageError(`--value must be from 0 to ${funds} wei, not ${value}.`);
  if (wei && !creation.payable)
    throw new UsageError(`--value: the constructor of ${contract.name} is not payable.`);
  return {
    value: wei,
    args:
      args === undefined ? undefined : readFlag('--args', () => parseArguments(args, creation.inputs, names)),
  };
}

/** The same job, with other contracts of the sources to choose from. Absent if no parameter could take one. */
export function withSpares(job: Job): Job | undefined {
  if (!job.subject.creation.inputs.some(holdsAddress) || job.subject.hasSpares) return undefined;
  const contract = { ...job.contract, withSpares: true };
  return { ...job, contract, subject: subjectOf(job.built.traced, contract) as Subject };
}

function jobFor(built: Built, subject: Subject, weight: number, selection: Selection): Job {
  const { file, name } = subject.contract;
  const plain = { built, contract: { file, name }, subject, weight, given: {} };
  const words = tokensOf(selection.args ?? '').map(({ text }) => text);
  const spared = words.length > 0 ? withSpares(plain) : undefined;
  const job = spared?.subject.helpers.some((helper) => words.includes(helper.name)) ? spared : plain;
  return { ...job, given: givenFor(job.subject, selection) };
}

function goesBy({ unit }: Built, { file, name }: ContractName, wanted: string): boolean {
  return (
    [name, `${file}:${name}`, `${unit.sources[file]?.path}:${name}`].includes(wanted) ||
    `${file}:${name}`.endsWith(`/${wanted}`)
  );
}

/** One for each unit that has a contract of the scene. */
function sceneJobs(all: Built[]): Job[] {
  const jobs = all
    .filter(({ unit, traced }) => deployedIn(traced).some(({ file }) => unit.entries.includes(file)))
    .map((built) => jobFor(built, subjectOf(built.traced, sceneContract) as Subject, 1, {}));
  if (jobs.length > 0) return jobs;
  throw new UsageError(
    'The set-up that --from names deploys none of the contracts in scope. Name another, or a wider path.',
  );
}

export function jobsOf(all: Built[], selection: Selection): Job[] {
  if (all.some(({ unit }) => unit.scene)) return sceneJobs(all);
  const concrete = all.flatMap((built) =>
    built.traced.outline.definitions.flatMap((definition) => {
      const subject = subjectOf(built.traced, definition);
      return subject
        ? [
            {
              built,
              subject,
              own: built.unit.entries.includes(definition.file) || isWrapperFile(definition.file),
            },
          ]
        : [];
    }),
  );
  type Candidate = (typeof concrete)[number];
  const named = (wanted: string): Candidate[] => {
    const matches = concrete.filter(({ built, subject }) => goesBy(built, subject.contract, wanted));
    const wrappers = concrete.filter(
      ({ built, subject: { contract } }) =>
        isWrapperFile(contract.file) && goesBy(built, contract, wrapperNameOf(wanted)),
    );
    if (wrappers.length > 0)
      return [...matches.filter(({ subject }) => subject.entries.length > 0), ...wrappers];
    if (matches.length > 0)
      return matches.some(({ own }) => own) ? matches.filter(({ own }) => own) : matches.slice(0, 1);
    const names = [...new Set(concrete.filter(({ own }) => own).map(({ subject }) => subject.contract.name))];
    throw new UsageError(
      `There is no concrete contract ${wanted}. The sources have: ${names.join(', ') || 'none'}.`,
    );
  };
  // A library is searched through the contracts that use it, unless there are none.
  const usable = concrete.filter(
    ({ own, subject }) => own && (subject.definition.kind === 'contract' || subject.entries.length > 0),
  );
  const contracts = usable.filter(({ subject }) => subject.definition.kind === 'contract');
  const found = selection.contract?.length
    ? [...new Set(selection.contract.flatMap(named))]
    : contracts.some(({ subject }) => !isWrapperFile(subject.contract.file))
      ? contracts
      : usable;
  if (found.length === 0)
    throw new NothingToDeploy(
      'The sources hold nothing to deploy: only interfaces, and abstract contracts that soldiff cannot complete. Write a contract that inherits from one, and give its file.',
    );
  const isBase = ({ subject }: Candidate): boolean =>
    found.some(({ subject: { definition } }) => definition.lineage.indexOf(subject.contract.name) > 0);
  const isGiven = selection.args !== undefined || selection.value !== undefined;
  const chosen = isGiven ? found.filter((each) => !isBase(each)) : found;
  const names = [...new Set(chosen.map(({ subject }) => subject.contract.name))];
  if (isGiven && names.length > 1)
    throw new UsageError(
      `--args and --value are for one contract. Choose it with --contract from ${names.join(', ')}.`,
    );
  return chosen
    .map((each) => jobFor(each.built, each.subject, isBase(each) ? baseWeight : 1, selection))
    .sort((a, b) => a.weight - b.weight);
}

/** Time that a job leaves goes to those after it. Small contracts leave most, and those that only a factory can deploy. */
export function inTurn(jobs: Job[]): Job[] {
  const created = new Set(
    jobs.flatMap(({ built, subject }) => neededBy(built.traced, subject.contract).slice(1)),
  );
  const isCreated = ({ subject }: Job): number => Number(created.has(subject.contract));
  return jobs.toSorted((a, b) => isCreated(b) - isCreated(a) || effortOf(a) - effortOf(b));
}
