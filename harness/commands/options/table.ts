/**
 * Every option, once. The flags, the config file's schema, the library's types and the table in docs/commands.md all
 * come from here. A row's key is its name in the library.
 */

import { randomInt } from 'node:crypto';
import { availableParallelism } from 'node:os';
import { pipelines } from '../../../generators/dialect/targets.ts';
import { type EngineName, engines } from '../../evm/revm-binding.ts';
import { allModes } from '../../kinds/registry.ts';
import { reportFormats } from '../../store/reports.ts';
import { duration, list, percentage, shard, text, wholeNumber } from './values.ts';

interface Row {
  flag: string;
  /** Reads the flag's value. A flag without one is true or false. */
  read?: (text: string, earlier?: never) => unknown;
  choices?: () => readonly string[];
  /** The least and the greatest number. */
  range?: [number, number];
  /** Each key names the commands that take the option, and its value says what it does there, with any default. */
  help: Record<string, string>;
  /** Keyed like `help`. A function gets the other options. */
  default?: Record<string, unknown>;
  /** The same for a second flag, which starts with `--no-` and makes the option false. */
  off?: Record<string, string>;
  /** Where a config file may not have it: anywhere, or outside a command's section. */
  config?: 'never' | 'section';
  /** In a config file, a folder is relative to the file. A program is run only if the user named the file. */
  holds?: 'folder' | 'compiler';
  starts?: string;
}

const most = Number.MAX_SAFE_INTEGER;

type Given = { queue?: string };

/** Each worker may hold every default compiler, so more than eight must be asked for. */
export const defaultThreads = (): number => Math.min(availableParallelism(), 8);

export const optionTable = {
  solc: {
    flag: '--solc <A,B>',
    read: list,
    holds: 'compiler',
    help: {
      affected: "the one compiler that you ship with (default: the project's own)",
      'fuzz replay shrink bisect triage conform audit diff':
        'the compilers: releases, ranges such as 0.8.10..0.8.15, latest, or paths to a soljson.js or an executable',
      accept: 'the local builds that the finding names, if it must be shrunk first',
      worker: 'local compiler builds that jobs may use; releases are downloaded as needed',
    },
  },
  baseline: {
    flag: '--baseline <X>',
    read: text,
    holds: 'compiler',
    help: { gate: 'the compiler that you trust: a release, latest or a path' },
  },
  candidate: {
    flag: '--candidate <Y>',
    read: text,
    holds: 'compiler',
    help: { gate: 'the compiler under test: a release, latest or a path' },
  },
  pipeline: {
    flag: '--pipeline <A,B>',
    read: list,
    help: {
      affected: "the one pipeline that you ship with (default: the project's own)",
      'replay shrink bisect triage':
        "the code generators to test (default: the finding's, or all for your own files)",
      'fuzz conform audit diff gate': `the code generators to test, of ${pipelines.join(', ')} (default: all that a compiler has)`,
    },
  },
  evmVersion: {
    flag: '--evm-version <V>',
    read: text,
    help: {
      'fuzz replay shrink bisect triage conform audit diff affected gate':
        "the EVM version to compile for and run on (default: each compiler's own)",
    },
  },
  engine: {
    flag: '--engine <name>',
    read: text as (given: string) => EngineName,
    choices: () => engines,
    help: {
      'fuzz gate worker':
        'the EVM for read-only calls; naming revm downloads it (default: revm if installed)',
      'replay shrink bisect triage conform audit diff affected': 'has no effect on this command',
    },
  },
  seed: {
    flag: '--seed <N>',
    default: { 'fuzz audit diff affected': () => randomInt(2 ** 31), gate: 1 },
    read: wholeNumber,
    range: [0, most],
    help: {
      fuzz: 'the random seed; the same seed, compilers and --programs give the same findings on any number of workers',
      gate: 'the random seed for the cases that follow the suite (default: 1)',
      'audit diff affected':
        'the random seed; with --calls and no --time, the same seed gives the same result',
    },
  },
  programs: {
    flag: '--programs <N>',
    read: wholeNumber,
    range: [1, most],
    help: {
      fuzz: 'stop after this many programs',
      gate: 'generate this many programs, which may be 0, in place of the suite and the cases that follow it',
    },
  },
  calls: {
    flag: '--calls <N>',
    read: wholeNumber,
    range: [1, most],
    help: { 'audit diff affected': 'the most transactions for each contract' },
  },
  seconds: {
    flag: '--time <T>',
    read: duration,
    range: [0.001, 1e9],
    help: {
      fuzz: 'start no new program after this time, such as 90s or 1h30m (default: 60s, unless --programs is given)',
      gate: 'run the suite and then fresh cases for this long, such as 20m',
      'shrink triage': 'stop shrinking after this time (default: when no reduction applies)',
      affected: 'the time for the search (default: 10s per contract and 90s in all, unless --calls is given)',
      'audit diff': 'the time limit for the whole run (default: 10s per contract, unless --calls is given)',
    },
  },
  mode: {
    flag: '--mode <name>',
    default: { all: 'mixed' },
    read: text,
    choices: () => [...allModes().keys()],
    help: { 'fuzz gate': 'what to generate (default: mixed)' },
  },
  workers: {
    flag: '--workers <N>',
    default: {
      'fuzz gate': ({ queue }: Given) => (queue === undefined ? defaultThreads() : 256),
      all: defaultThreads,
    },
    read: wholeNumber,
    range: [1, 256],
    help: {
      'fuzz replay shrink bisect triage conform audit diff affected gate worker':
        'the number of worker threads; allow 1.5 GB of memory for each (default: one per core, up to 8)',
    },
  },
  compileTimeoutSeconds: {
    flag: '--compile-timeout <T>',
    default: { 'fuzz conform gate': 60 },
    read: duration,
    range: [0.001, 86_400],
    help: {
      'fuzz conform gate': 'abandon a compilation after this time (default: 60s)',
      'replay shrink bisect triage':
        'abandon a compilation after this time (default: 60s, and more for a large project)',
      'audit diff affected':
        'abandon a compilation after this time (default: 5m, and more for a large project)',
    },
  },
  out: {
    flag: '--out <DIR>',
    read: text,
    holds: 'folder',
    config: 'section',
    help: {
      'fuzz gate audit diff affected':
        'write the run to this folder, which must not hold one (default: a new folder under .soldiff/)',
      'shrink triage':
        'write the finding to this folder (default: its own, or for a file one under .soldiff/shrunk/)',
      conform: 'write the summary and the reports to this folder (default: write nothing)',
      report: 'write the merged run and all its reports to this folder',
    },
  },
  corpus: {
    flag: '--corpus <A,B>',
    read: list,
    holds: 'folder',
    help: {
      fuzz: "folders of findings to run again first, or of programs to mutate; a folder that starts empty collects each run's findings and mutants",
      gate: 'also run the findings stored in these folders',
      accept: 'the runs or corpora that hold the finding (default: any in the working directory)',
      report: 'add the merged findings to these corpus folders',
    },
    off: { gate: 'skip the semantic tests and regression cases bundled with soldiff' },
  },
  accepted: {
    flag: '--accepted <FILE>',
    read: text,
    holds: 'folder',
    help: {
      'fuzz gate audit affected accept': 'the file of accepted findings (default: soldiff.accepted.json)',
    },
  },
  shard: {
    flag: '--shard <i/n>',
    read: shard,
    help: { fuzz: 'run only shard i of n, such as 1/4; give every shard the same --seed' },
  },
  resume: {
    flag: '--resume [DIR]',
    read: text as (given: string) => string | boolean,
    config: 'never',
    help: { fuzz: 'continue the run in DIR, or else the one in --out, or else the newest under .soldiff/' },
  },
  queue: {
    flag: '--queue <URL>',
    read: text,
    help: {
      'fuzz gate': 'send the cases to `soldiff worker` processes through this Redis server',
      worker: 'the Redis server; give its password in the URL or in SOLDIFF_REDIS_PASSWORD',
    },
  },
  triage: {
    flag: '--triage',
    help: { fuzz: 'when the run has ended, bisect each new finding and write its bug report' },
  },
  known: {
    flag: '--no-known',
    default: { all: true },
    help: {
      fuzz: 'make known bugs and accepted findings affect the exit code like any other',
      conform: 'make known bugs affect the exit code like any other',
      triage: 'of a run, also triage the findings that are known or accepted',
    },
  },
  bytecode: {
    flag: '--no-bytecode',
    default: { all: true },
    help: {
      'fuzz gate conform':
        'skip the bytecode oracles, which check that equivalent inputs compile to the same code',
    },
  },
  steering: {
    flag: '--no-steering',
    default: { all: true },
    help: { fuzz: "mutate without regard to the compiler's coverage, and keep no mutant" },
  },
  untouched: {
    flag: '--untouched',
    help: {
      'fuzz gate conform shrink triage':
        "run each soljson.js exactly as it is, without soldiff's faster rewriting of its WebAssembly",
    },
  },
  coverage: {
    flag: '--coverage',
    help: { 'fuzz gate conform': "count the basic blocks of the compiler that run, by solc's source file" },
  },
  maxGasGrowth: {
    flag: '--max-gas-growth <P>',
    read: percentage,
    range: [0, 1e6],
    help: { gate: 'fail if total gas under any pipeline grows by more than this, such as 2%' },
  },
  maxSizeGrowth: {
    flag: '--max-size-growth <P>',
    read: percentage,
    range: [0, 1e6],
    help: { gate: 'fail if total code size under any pipeline grows by more than this, such as 2%' },
  },
  maxCompileTimeGrowth: {
    flag: '--max-compile-time-growth <P>',
    read: percentage,
    range: [0, 1e6],
    help: { gate: 'fail if total compile time under any pipeline grows by more than this, such as 20%' },
  },
  failFast: { flag: '--fail-fast', help: { gate: 'stop at the first regression' } },
  match: {
    flag: '--match <TEXT>',
    read: text,
    config: 'never',
    help: {
      'replay shrink bisect triage':
        "take only a fault that holds this text: in its kind, its call, an outcome or the compiler's message",
    },
  },
  allowPaths: {
    flag: '--allow-paths <A,B>',
    read: list,
    holds: 'folder',
    help: {
      'replay shrink bisect triage audit diff affected':
        'folders outside the project from which sources may be imported',
    },
  },
  build: {
    flag: '--build',
    starts: 'a build, which starts Hardhat',
    help: {
      'replay shrink bisect triage audit diff affected':
        "for a Hardhat project, run `npx hardhat compile` first; that executes the project's config",
    },
  },
  contract: {
    flag: '--contract <A,B>',
    read: list,
    help: { 'audit diff affected': 'test only these contracts, each given as Name or File.sol:Name' },
  },
  exclude: {
    flag: '--exclude <A,B>',
    read: list,
    help: { 'audit diff affected': 'do not search these files, given as patterns like those of .gitignore' },
  },
  args: {
    flag: '--args <LIST>',
    read: text,
    help: { 'audit diff affected': `the constructor's arguments, such as '"Token", 1e18, [alice, bob]'` },
  },
  value: {
    flag: '--value <WEI>',
    read: text,
    help: {
      'audit diff affected': 'the amount to send to the constructor, in wei or with a unit, such as 1ether',
    },
  },
  ignorePragmas: {
    flag: '--ignore-pragmas',
    help: { 'audit diff affected': 'compile as if no source had a version pragma; no file is changed' },
  },
  maxCodeSize: {
    flag: '--max-code-size <BYTES>',
    read: wholeNumber,
    range: [1, most],
    help: { 'audit diff': "your chain's limit on runtime code (default: Ethereum's 24576)" },
  },
  from: {
    flag: '--from <CONTRACT>',
    read: text,
    starts: 'a set-up, which starts forge',
    help: {
      'audit diff affected':
        "search from the state that this Foundry test's setUp(), or this script's run(), leaves",
    },
  },
  bug: {
    flag: '--bug <A,B>',
    read: list,
    help: { affected: 'answer only for these bugs, each given by its name or as SOL-2026-1' },
  },
  strict: {
    flag: '--strict',
    help: {
      audit: 'also fail on a contract that was not searched',
      diff: 'also fail on a documented change of behaviour, and on a contract that was not searched or not compared',
    },
  },
  tests: {
    flag: '--tests',
    starts: 'tests, which start forge',
    help: {
      diff: "also run the Foundry project's own tests with forge, under each configuration",
      gate: "also run each Foundry project's own tests with forge, under both compilers",
    },
  },
  reason: {
    flag: '--reason <TEXT>',
    read: text,
    config: 'never',
    help: { accept: 'why the finding may stay, such as where it was reported' },
  },
  remove: { flag: '--remove', config: 'never', help: { accept: 'take the finding out of the file again' } },
  model: {
    flag: '--model',
    help: { conform: "run the tests on soldiff's model of Solidity alone, with no bytecode" },
  },
  costs: {
    flag: '--costs',
    help: {
      conform:
        'instead of running tests, measure the gas and code size of function visibility, libraries and checked arithmetic',
    },
  },
  format: {
    flag: '--format <name>',
    read: text,
    choices: () => [...Object.keys(reportFormats), 'json'],
    config: 'section',
    help: { report: 'print the report in this format instead of plain text' },
  },
  config: {
    flag: '--config <FILE>',
    read: text,
    config: 'never',
    help: { all: 'read options from this file (default: soldiff.config.json, if it exists)' },
  },
  json: {
    flag: '--json',
    config: 'never',
    help: { all: 'print only the summary on stdout, as one JSON object' },
  },
} as const satisfies Record<string, Row>;

export type Table = typeof optionTable;
/** These choose a function, or how its result is printed, so the library has no use for them. */
type Printing = 'costs' | 'format' | 'config' | 'json';
export type Names<Helps, Command extends string> = Extract<keyof Helps, `${string}${Command}${string}`>;
type ValueOf<R, Command extends string> =
  | (R extends { read: (...given: never[]) => infer Value } ? Value : boolean)
  | (R extends { off: infer Off } ? ([Names<Off, Command>] extends [never] ? never : false) : never);

/** The options of a command, as its function in the library takes them. */
export type OptionsOf<Command extends string> = {
  -readonly [Key in Exclude<keyof Table, Printing> as [Names<Table[Key]['help'], Command>] extends [never]
    ? never
    : Key]?: ValueOf<Table[Key], Command>;
};

export const optionRows = Object.entries<Row>(optionTable).map(([key, row]) => ({ key, ...row }));
export type OptionRow = (typeof optionRows)[number];

/** Absent if the command does not take the flag. */
export function entryFor<T>(command: string, helps: Record<string, T> = {}): T | undefined {
  return Object.entries(helps).find(
    ([commands]) => commands === 'all' || commands.split(' ').includes(command),
  )?.[1];
}

export function longFlagOf({ flag }: Row): string {
  return flag.replace(/ .*/, '');
}

/** For advice, which must name no flag that the command lacks. */
export function flagsOf(command: string): string[] {
  return optionRows.filter(({ help }) => entryFor(command, help)).map(longFlagOf);
}
