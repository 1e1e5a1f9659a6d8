import { renderText } from '../../reports/formats/terminal.ts';
import { reportOf } from '../../reports/report.ts';
import { count } from '../../reports/text.ts';
import { type AcceptOptions, type AcceptSummary, accept } from '../commands/accept.ts';
import { type AffectedOptions, affected } from '../commands/affected.ts';
import { bisect } from '../commands/bisect.ts';
import { type ConformOptions, conform } from '../commands/conform.ts';
import { audit, type ContractOptions, diff } from '../commands/contracts.ts';
import { costs } from '../commands/costs.ts';
import { fuzz } from '../commands/fuzz.ts';
import { type GateOptions, gate } from '../commands/gate.ts';
import type { ReplayOptions } from '../commands/replay.ts';
import { type ReplayAllOptions, replayAll } from '../commands/replay-all.ts';
import { type ReportOptions, type ReportSummary, renderReport, report } from '../commands/report.ts';
import { type ShrinkOptions, shrink } from '../commands/shrink.ts';
import { type TriageOptions, triage } from '../commands/triage.ts';
import { type WorkerSummary, worker } from '../commands/worker.ts';
import { UsageError } from '../io/errors.ts';
import type { ReportFormat } from '../store/reports.ts';
/** What each command is called with. Its flags are in the table of options. */

export interface CommandRow {
  description: string;
  argument?: [name: string, description: string];
  examples: string[];
  /** Gets the options under their names in the library with the hooks of the terminal, and the argument. */
  run(options: never, argument: never): Promise<object>;
  /** The summary as text, for a command that has no report of its own. */
  text?(summary: never, options: never): string;
  /** Whether the first Ctrl-C lets it finish. */
  finishes?: boolean;
}

const anything =
  "a finding's folder, a .sol or .yul file, a semantic test, a standard-JSON input or a project";

const contracts: CommandRow['argument'] = [
  '<PATH>',
  'a .sol file, a folder, a Foundry or Hardhat project, a standard-JSON input, or a verified source from Etherscan or Sourcify',
];

export const commandTable: Record<string, CommandRow> = {
  fuzz: {
    description: 'find compiler bugs: generate programs, check the compiled code, and shrink the failures',
    examples: [
      '--time 10m',
      '--solc 0.4.24 --no-known --time 2m',
      '--solc ./build/solc --pipeline ir,ir-opt --seed 7 --programs 500',
      '--time 5h --corpus corpus --seed 20 --shard 1/4 --out night-1 --resume',
    ],
    finishes: true,
    run: fuzz,
  },
  replay: {
    description: 'run findings again, or look for a fault in your own files, and exit 1 if there is one',
    argument: ['<PATH...>', `${anything}; a run stands for all of its findings`],
    examples: ['.soldiff/<run>/findings/<id> --solc latest', 'night Crash.sol'],
    run: (options: ReplayAllOptions, paths: string[]) => replayAll({ ...options, paths }),
  },
  shrink: {
    description: 'shrink a finding, or any file or project that shows a fault',
    argument: ['<PATH>', anything],
    examples: [
      '.soldiff/<run>/findings/<id>',
      '. --match "Invalid stack item" --out crash',
      'input.json --solc ./build/solc --time 5m',
    ],
    finishes: true,
    run: (options: ShrinkOptions, path: string) => shrink({ ...options, path }),
  },
  bisect: {
    description: 'find the solc releases that introduced and fixed a fault',
    argument: ['<PATH>', anything],
    examples: ['.soldiff/<run>/findings/<id>', 'Crash.sol --solc 0.8.16'],
    run: (options: ReplayOptions, path: string) => bisect({ ...options, path }),
  },
  triage: {
    description: 'shrink, bisect and blame, and write a bug report for solc',
    argument: ['<PATH>', `a run, ${anything}`],
    examples: ['night', 'Crash.sol --out crash'],
    finishes: true,
    run: (options: TriageOptions, path: string) => triage({ ...options, path }),
  },
  accept: {
    description: 'stop a finding from failing runs, in a file that you commit',
    argument: ['<ID>', "the finding's id, or its folder"],
    examples: ['59df28e90560 --reason "reported upstream"', '59df28e90560 --remove'],
    run: (options: AcceptOptions, id: string) => accept({ ...options, id }),
    text: ({ id, file, removed, stats }: AcceptSummary) =>
      `${id} is ${removed ? 'no longer ' : ''}accepted. Commit ${file}, which has ${count(stats.accepted, 'finding')}.`,
  },
  conform: {
    description: "run semantic tests, written in the format of solc's isoltest",
    argument: ['[PATH...]', 'semantic tests, or folders of them (default: the tests bundled with soldiff)'],
    examples: ['', 'solidity/test/libsolidity/semanticTests --solc ./build/solc', '--costs --solc latest'],
    finishes: true,
    run({ costs: measures, ...options }: ConformOptions & { costs?: boolean }, paths: string[]) {
      if (measures && paths.length > 0)
        throw new UsageError('--costs measures programs of its own. Leave out the paths, or the flag.');
      return measures ? costs(options) : conform({ ...options, paths, onFinding: undefined });
    },
  },
  audit: {
    description: 'search your contracts for silent integer wraps, ERC-20 violations and reentrancy',
    examples: ['contracts/Token.sol', '. --contract Sale --args "1000, bob" --time 2m'],
    argument: contracts,
    finishes: true,
    run: (options: ContractOptions, path: string) => audit({ ...options, path }),
  },
  diff: {
    description: 'check that your contracts behave the same under several compilers or pipelines',
    examples: ['. --pipeline legacy-opt,ir-opt', 'Token.sol --solc 0.7.6,latest --ignore-pragmas'],
    argument: contracts,
    finishes: true,
    run: (options: ContractOptions, path: string) => diff({ ...options, path }),
  },
  affected: {
    description:
      'say, for each known compiler bug, whether it is in the build of your contracts that you ship',
    examples: [
      '.',
      'Verified.json --bug TransientStorageClearingHelperCollision',
      '. --from VaultTest --time 5m',
    ],
    argument: contracts,
    finishes: true,
    run: (options: AffectedOptions, path: string) => affected({ ...options, path, onFinding: undefined }),
  },
  gate: {
    description: 'fail if a candidate compiler has a fault that a baseline compiler does not have',
    argument: ['[PATH...]', 'additional semantic tests, contracts or runs, or folders of tests or contracts'],
    examples: [
      '--baseline 0.8.38 --candidate 0.8.39',
      '--baseline latest --candidate ./build/solc --time 20m --max-gas-growth 1% test/semanticTests',
    ],
    finishes: true,
    run: (options: GateOptions, paths: string[]) => gate({ ...options, paths }),
  },
  report: {
    description: 'merge stored runs, such as shards or nights, and print or write their reports',
    argument: ['<DIR...>', 'run folders, or folders that contain run folders'],
    examples: ['shards --out night', '.soldiff/<run> --format markdown >> "$GITHUB_STEP_SUMMARY"'],
    run: (options: ReportOptions, paths: string[]) => report({ ...options, paths }),
    text: (summary: ReportSummary, { format }: { format?: ReportFormat }) =>
      format ? renderReport(summary, format).trimEnd() : renderText(reportOf(summary.runs)),
  },
  worker: {
    description: 'run cases for a distributed fuzz or gate, until interrupted',
    examples: ['--queue redis://host:6379', '--queue redis://host:6379 --solc ./build/solc'],
    finishes: true,
    run: worker,
    text: ({ stats }: WorkerSummary) =>
      `${count(stats.programs, 'program')} done, ${count(stats.refused, 'job')} refused`,
  },
};
