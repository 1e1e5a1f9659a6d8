/** The findings and summaries of `audit`, `diff` and `affected`. */

import { z } from 'zod';
import { type EvmVersion, evmVersions, pipelines } from '../generators/dialect/targets.ts';
import { effectNames } from '../oracles/contracts/flow.ts';
import type { Hex } from '../oracles/script.ts';
import { refusalStatuses } from '../oracles/verdict.ts';
import { checksSchema } from './account.ts';
import { storedHead } from './finding.ts';
import { setupSchema } from './project.ts';
import { byName, counts, runHead } from './summary.ts';

export const contractFindingKinds = {
  wrap: 'arithmetic wraps silently, and the result matters',
  erc20: 'the token breaks the ERC-20 ledger',
  reentrancy: 'calling back in takes out ether that plain calls do not',
  difference: 'a build of the contract behaves otherwise than another, or than its source says',
  'known-bug': 'the code has what a known compiler bug needs, and nothing ruled that out',
  'too-large': 'the build is over the size limit of its EVM version, so it cannot be deployed',
} as const;

/** These do not change the exit code, except `documented` in a strict run. */
const noteKinds = [
  'harmless-wrap',
  'truncation',
  'erc20-deviation',
  'unconfirmed',
  'documented',
  'tolerated',
] as const;

const findingKind = z.enum(Object.keys(contractFindingKinds) as [keyof typeof contractFindingKinds]);

const details = z.object({
  file: z.string(),
  line: z.number(),
  column: z.number(),
  message: z.string(),
  /** The last call must come from the deployer, or from an account that the deployer gave powers. */
  deployerOnly: z.boolean().optional(),
  /** Anyone can make the last call, but the deployer made one before it. */
  afterDeployer: z.boolean().optional(),
  /** For a wrap. Numbers are in decimal; the true result is null when it has more than 2048 bits. */
  expression: z.string().optional(),
  type: z.string().optional(),
  operands: z.string().array().optional(),
  trueResult: z.string().nullable().optional(),
  wrappedResult: z.string().optional(),
  effects: z.enum(effectNames).array().optional(),
  /** The variables that hold a wrong value afterwards. */
  storedIn: z.string().array().optional(),
  /** For a breach of the ledger. */
  rule: z.string().optional(),
  /** For a difference: what the last call did under the baseline, and under each configuration that differs. */
  outcomes: z.record(z.string(), z.string()).optional(),
  /** For a difference that the model judged: the configurations that are wrong and right by it, and what the call must do. */
  wrong: z.string().array().optional(),
  right: z.string().array().optional(),
  expected: z.string().optional(),
  /** For a difference: a construct that ran and could cause one, and why it does not account for this one. */
  hint: z.string().optional(),
  /** For a note that excuses something: what the experiment showed. */
  evidence: z.string().optional(),
  /** For a test of the project's own: the end of forge's trace of its failure. */
  trace: z.string().optional(),
});

/** What a oracle says of one transaction. `file` is still the source's name. */
export interface Alert extends z.infer<typeof details> {
  /** The same for the same fault. */
  key: string;
  kind: keyof typeof contractFindingKinds | (typeof noteKinds)[number];
  /** The `src` of the operation. */
  site?: string;
}

export function isFinding({ kind }: Pick<Alert, 'kind'>): boolean {
  return kind in contractFindingKinds;
}

/** Whether it is worth the time to shorten its calls. */
export function needsCalls(alert: Alert): boolean {
  return isFinding(alert) || alert.kind === 'documented';
}

/** The contents of `finding.json`. */
export const contractFindingSchema = details.extend({
  ...storedHead.shape,
  /** The oracle that replays it. `affected` searches as `diff` does. */
  command: z.enum(['audit', 'diff']),
  /** With `known`: the release that has the fix, and the lines that the bug needs. */
  fixedIn: z.string().optional(),
  places: details.pick({ file: true, line: true, column: true }).array().optional(),
  /** Of `affected`, with the user's reason for accepting a maybe. */
  answer: z.enum(['yes', 'maybe']).optional(),
  reviewed: z.string().optional(),
  kind: findingKind,
  contract: z.string(),
  /** The builds on which it was confirmed. */
  configurations: z
    .object({
      compiler: z.string(),
      version: z.string(),
      pipeline: z.enum(pipelines),
      evmVersion: z.enum(evmVersions),
    })
    .array(),
  /** The exported Foundry test. */
  test: z.string().optional(),
  /** The signature of the project's own test that shows it. */
  forgeTest: z.string().optional(),
});

export type ContractFinding = z.infer<typeof contractFindingSchema>;

export const noteSchema = details.extend({
  kind: z.enum(noteKinds),
  contract: z.string(),
  calls: z.string().array(),
});
export type Note = z.infer<typeof noteSchema>;

/** A contract's creation code, and the libraries and helpers that are created before it. */
export interface Deployment {
  evmVersion: EvmVersion;
  before: { name: string; sender: Hex; address: Hex; code: Hex }[];
  code: Hex;
  /** The helpers that are tokens. */
  tokens: { address: Hex; isStandIn: boolean }[];
  /** Who gives those tokens out, who gets some, and who may spend them. */
  parties: { owner: Hex; holders: Hex[]; spenders: Hex[] };
  /** The selectors that `caller` answers with empty data. */
  callbacks: string[];
  /** The accounts that the user's own set-up has left. */
  scene: {
    address: Hex;
    code: Hex;
    nonce: number;
    balance: bigint;
    storage: [slot: bigint, value: bigint][];
  }[];
}

const searched = z.object({
  name: z.string(),
  file: z.string(),
  /** The build that was searched. */
  configuration: z.string(),
  calls: z.number(),
  /** Why it was not searched. */
  skipped: z.string().optional(),
  /** The contracts that it creates or delegates to, whose functions were called too. */
  alsoCalled: z.string().array().optional(),
  /** Why the search may have seen little. */
  warning: z.string().optional(),
  /** The functions that no call got through, by signature, each with how its calls usually ended. */
  neverSucceeded: byName(z.string()).optional(),
  /** Of `audit`: whether it was held against the ERC-20 ledger. */
  erc20: z.boolean().optional(),
  /** Of `diff`, by configuration: bytes of runtime code, each function's mean gas, and why one was left out. */
  size: byName(z.number()).optional(),
  gas: byName(byName(z.number())).optional(),
  notCompared: byName(z.string()).optional(),
  /** The same configurations, each with why its compiler gave no bytecode. */
  refusals: byName(z.enum(refusalStatuses)).optional(),
  /** The times that a build ran out of gas on a call that was cheap for no other, and so was not compared. */
  outOfGas: z.number().optional(),
  /** Of `diff`: the calls that the model judged, and the others by reason. */
  modelled: z.object({ judged: z.number(), gaps: byName(z.number()) }).optional(),
  /** What became of its checks. */
  checks: checksSchema.optional(),
});
export type Searched = z.infer<typeof searched>;

const fileCoverage = z.object({
  file: z.string(),
  /** The lines that have code, and those of them that never ran. */
  lines: z.number(),
  missed: z.number().array(),
  /** The others. Runs of format 1 may lack them. */
  ran: z.number().array().optional(),
});
export type FileCoverage = z.infer<typeof fileCoverage>;

/** What came of a project's own tests. Each is named as `file:Contract.signature`. */
const testsRun = z.object({
  /** Those under which the suite ran, the baseline first. */
  configurations: z.string().array(),
  /** The tests that ran under two or more, and passed under some. */
  compared: z.number(),
  /** Those that failed everywhere, with their outcome under the baseline. */
  failed: byName(z.string()),
  skipped: z.string().array(),
  /** Why forge ran no test, by configuration. */
  notRun: byName(z.string()),
});
export type TestsRun = z.infer<typeof testsRun>;

const answer = z.object({ bug: z.string(), answer: z.enum(['yes', 'maybe', 'no']), reason: z.string() });
export type Answer = z.infer<typeof answer>;

export const contractSummarySchema = runHead.extend({
  command: z.enum(['audit', 'diff', 'affected']),
  /** Of `affected`: one answer for each bug, how recent the list is, and the nearest builds that are free of what it found. */
  answers: answer.array().optional(),
  listUpTo: z.string().optional(),
  advice: z.string().array().optional(),
  /** The contracts that `--from` could name. */
  scenes: z.string().array().optional(),
  /** `calls` are the transactions played, and `checks` the outcomes of those that were judged. */
  stats: z.object(counts('contracts', 'calls', 'checks', 'lines', 'linesCovered', 'seconds')),
  findings: contractFindingSchema.array(),
  notes: noteSchema.array(),
  contracts: searched.array(),
  coverage: fileCoverage.array(),
  /** The compilers and settings that were used. */
  setups: setupSchema.array().default([]),
  /** With `--tests`. */
  tests: testsRun.optional(),
  out: z.string(),
  strict: z.boolean().optional(),
});
export type ContractSummary = z.infer<typeof contractSummarySchema>;
export type ContractStats = ContractSummary['stats'];

/** What fails a strict run beside findings. */
export function shortfallOf({
  notes,
  contracts,
}: Pick<ContractSummary, 'notes' | 'contracts'>): Record<
  'documented' | 'notSearched' | 'notCompared',
  number
> {
  return {
    documented: notes.filter(({ kind }) => kind === 'documented').length,
    notSearched: contracts.filter(({ skipped }) => skipped).length,
    notCompared: contracts.filter(({ skipped, notCompared }) => !skipped && notCompared).length,
  };
}
