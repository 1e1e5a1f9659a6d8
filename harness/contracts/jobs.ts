/** Decides which contracts of a project are searched, with what, and for what share of the time. */
import { BadArgument, parseArguments, parseNumber } from '../../generators/contracts/given.ts';
import { accounts } from '../../oracles/contracts/accounts.ts';
import { UsageError } from '../io/errors.ts';
import type { Built } from './prepare.ts';
import type { Given } from './search/deploy.ts';
import { funds } from './search/sandbox.ts';
import { type Subject, subjectOf } from './search/subject.ts';

export interface Selection {
  /** `Name` or `File.sol:Name`. By default every concrete contract in the user's own files. */
  contract?: string[];
  /** The constructor's arguments as text, such as `"Token", 1e18, [alice, bob]`, and the wei sent with them. */
  args?: string;
  value?: string;
}

export interface Job {
  built: Built;
  subject: Subject;
  given: Given;
  /** A contract that another one inherits is mostly searched through that. */
  weight: number;
}

const baseWeight = 0.15;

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
    ...helpers.flatMap(({ serves, address }) => serves.map((name) => [name, BigInt(address)] as const)),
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

export function jobsOf(all: Built[], selection: Selection): Job[] {
  const concrete = all.flatMap((built) =>
    built.traced.outline.definitions.flatMap((definition) => {
      const subject = subjectOf(built.traced, definition);
      return subject ? [{ built, subject, own: built.unit.entries.includes(definition.file) }] : [];
    }),
  );
  type Candidate = (typeof concrete)[number];
  const named = (wanted: string): Candidate[] => {
    const matches = concrete.filter(
      ({
        built,
        subject: {
          contract: { file, name },
        },
      }) =>
        [name, `${file}:${name}`, `${built.unit.sources[file]?.path}:${name}`].includes(wanted) ||
        `${file}:${name}`.endsWith(`/${wanted}`),
    );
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
    : contracts.length > 0
      ? contracts
      : usable;
  if (found.length === 0)
    throw new UsageError(
      'The sources hold nothing to deploy: only interfaces, abstract contracts and libraries of internal functions.',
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
    .map((each) => ({
      built: each.built,
      subject: each.subject,
      given: givenFor(each.subject, selection),
      weight: isBase(each) ? baseWeight : 1,
    }))
    .sort((a, b) => a.weight - b.weight);
}
