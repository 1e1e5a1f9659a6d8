/** The one interface behind which every kind of case stands. docs/kinds.md explains it with an example. */

import { createHash } from 'node:crypto';
import type { ZodType } from 'zod';
import type { Pipeline, Target } from '../../../generators/dialect/targets.ts';
import type { Reduction } from '../../../generators/reducers/descent.ts';
import { MalformedTest } from '../../../generators/syntax/isoltest/format.ts';
import type { Cell } from '../../../generators/table/cells.ts';
import type { FindingKind } from '../../../oracles/kinds.ts';
import type { Signature } from '../../../oracles/signature.ts';
import type { NoCode, NotJudged, StepMismatch, Verdict } from '../../../oracles/verdict.ts';
import type { FuzzStats } from '../../../reports/summary.ts';
import type { Configuration } from '../../compilers/matrix.ts';
import type { Refusal } from '../../compilers/output.ts';
import { UsageError } from '../../io/errors.ts';
import type { Gain, Guide } from './guide.ts';
import type { Turn } from './shares.ts';
import type { Tools } from './tools.ts';

export function seedOfCase(runSeed: number, number: number): number {
  return createHash('sha256').update(`${runSeed}/${number}`).digest().readInt32BE();
}

export interface DrawRequest {
  /** The case's own seed, which follows from the run's seed and the case's number. */
  seed: number;
  runSeed: number;
  number: number;
  mode: string;
  /** The case must suit every release of the matrix, so that they can be compared. */
  common: boolean;
  /** Where the draw is to start from the corpus: a program of it, as the text of a semantic test or of a Yul test. */
  program?: string;
  /** For a kind that is steered. */
  guide?: Guide;
  /** In a mode with several strands of cases, the place of this one. */
  turn?: Turn;
  /** For the table: where its triples begin, and cells that seemed to need different helpers of one name. */
  tableStart?: number;
  suspects?: Cell[];
  /** For a gate: the case is to be like the one at that place of its strand, in which these steps changed their code. */
  like?: { position: number; steps: number[] };
}

/** What a draw has to tell, beside its case. */
export interface Harvest {
  census?: Census;
  gain?: Gain;
  /** The name of the program that the case was made from. */
  origin?: string;
}

export interface ShrinkContext {
  /** The cheapest configuration that is wrong. */
  configuration: Configuration;
  /** What a smaller case must keep. */
  signature: Signature;
  tools: Tools;
  /** The cursor of the reduction that gave this case; absent at the start. */
  cursor?: unknown;
}

export interface Description {
  /** Each step in words. A mismatch's `step` is an index into this. */
  calls: string[];
  /** Faults that go wrong alike with the same features are taken for one. */
  features: string[];
  /** What the finding's id is a hash of. By default the case's JSON. */
  identity?: unknown;
  /** Further files for the finding's folder, by name. */
  files?: Record<string, string>;
}

/** What a case adds to a run's statistics, beside its verdicts. */
export type Census = Pick<FuzzStats, 'features' | 'productions'> &
  Partial<Pick<FuzzStats, 'mutants' | 'modelGaps' | 'leftOut' | 'table'>> &
  Pick<Harvest, 'gain'>;

export function featureCounts({
  generated,
  executed,
}: {
  generated: string[];
  executed: string[];
}): Census['features'] {
  return Object.fromEntries(
    generated.map((name) => [name, { generated: 1, executed: Number(executed.includes(name)) }]),
  );
}

/** `C` is plain data, which travels between threads. */
export interface CaseKind<C = unknown> {
  /** Stored in each finding. */
  name: string;
  /** Of its source files, and of the corpus's files that it starts from. By default `sol`. */
  extension?: string;
  /** Reads `case.json`. */
  schema: ZodType<C>;
  /** Writes `case.json`. By default `JSON.stringify`. */
  toJson?(testCase: C): string;

  /** The values of `--mode` that this kind adds. One with a `length` has only so many cases. */
  modes?: Record<string, { length?: number }>;
  /** In a mode, the chance that it takes a case which the kinds registered after it have left. It gets the rest of its own modes too. `releases` are those that the case may be for. */
  share?(
    mode: string,
    releases: string[],
    run: { number: number; hasCorpus: boolean; pipelines?: Pipeline[] },
  ): number;
  /** The chance that a draw gets a program of the corpus, if that has one. */
  corpusShare?(mode: string): number;
  /** Its other draws get a guide, which holds what the draws of earlier generations gained. */
  isSteered?: boolean;
  /** The bytecode oracles and the second engine cost time, so only one case in so many gets them. By default 5. */
  casesPerScrutiny?: number;
  /** Such a case gets them whatever its number. */
  needsScrutiny?(testCase: C): boolean;
  /** Gives nothing when it can make no case for these configurations. */
  draw?(
    request: DrawRequest,
    on: Configuration[],
    tools: Tools,
    onHarvest?: (harvest: Harvest) => void,
  ): C | undefined | Promise<C | undefined>;
  /** Whether the case was made for that configuration. By default it suits all. */
  suits?(testCase: C, configuration: Configuration): boolean;

  /** One verdict for each configuration, in their order. */
  examine(
    testCase: C,
    on: Configuration[],
    tools: Tools,
    onCensus?: (census: Census) => void,
  ): Promise<Verdict[]>;

  /** Its verdict under one configuration depends on no other. A gate then runs only what compiles differently. */
  judgesAlone?: boolean;
  /** For a gate, where that costs less than compiling: a digest of the whole case's code, and then of each step's. Needs `apart`. */
  digests?(
    testCase: C,
    configuration: Configuration,
    tools: Tools,
    onCensus?: (census: Census) => void,
  ): Promise<string[] | undefined>;

  /** The case as far as `step`, without the other steps that are wrong. */
  upTo?(testCase: C, step: number, wrongSteps: Set<number>): C;
  /** Where the steps hardly depend on each other: the case with only these. */
  apart?(testCase: C, steps: number[]): C;
  /** Strictly smaller cases, the boldest first. */
  reductions?(testCase: C, context: ShrinkContext): Iterable<Reduction<C>>;
  /** The same case with standard names, so that equal faults get equal ids. */
  canonical?(testCase: C): C;
  /** The Yul optimiser's sequence of steps, where the case brings its own. */
  optimizerSteps?(testCase: C): string | undefined;
  /** Whether the optimiser's own output, interpreted, does something else than the program. Nothing if that cannot be told. */
  changesMeaning?(testCase: C, configuration: Configuration, tools: Tools): boolean | undefined;

  /** The source, as a target is given it. */
  print(testCase: C, target: Target): string;
  /** `mismatch` is what went wrong on the target. */
  describe(testCase: C, target: Target, mismatch?: StepMismatch): Description;

  /** The known bugs that the case says it reproduces. */
  declaredBugs?(testCase: C): string[];
  /** Whether the mismatch may come from a documented change of the language between two releases. */
  restsOnChange?(testCase: C, mismatch: StepMismatch, releases: [string, string]): boolean;
}

/** A case that was read from a user's file. */
export interface CaseFile<C = unknown> {
  path: string;
  kind: CaseKind<C>;
  testCase: C;
}

export interface Collection<C = unknown> {
  files: CaseFile<C>[];
  /** Each as `path:line:column: cause`. */
  malformed: { path: string; message: string }[];
  /** What lies in the folders, and is neither a case nor a source of one. */
  ignored: { path: string; reason: string }[];
}

export function malformedAt(path: string, error: unknown): Collection['malformed'][number] {
  const where = error instanceof MalformedTest ? `:${error.position.line}:${error.position.column}` : '';
  const { message } = error as Error;
  return { path, message: error instanceof UsageError ? message : `${path}${where}: ${message}` };
}

export function caseJsonOf<C>(kind: CaseKind<C>, testCase: C): string {
  return kind.toJson?.(testCase) ?? JSON.stringify(testCase);
}

/** Whether a program fits the stack changes with every release, in both directions, so that is no fault. */
function faultKind({ status, isNew }: Refusal, { mustCompile }: Configuration): FindingKind | undefined {
  if (status === 'crash') return 'compiler-crash';
  if (status === 'unstable') return 'flaky-compiler';
  if (!(mustCompile || isNew) || status === 'stack-too-deep') return undefined;
  return status === 'timeout' ? 'compiler-hang' : 'refused-source';
}

/**
 * Judges a compiler that gave no bytecode for a valid program.
 *
 * @example
 * const compilation = tools.compilers.compile(configuration, input);
 * if (compilation.status !== 'compiled') return { ...head, ...judgeRefusal(compilation, configuration) };
 */
export function judgeRefusal(refusal: Refusal, configuration: Configuration): NoCode | NotJudged {
  const { status, message } = refusal;
  const kind = faultKind(refusal, configuration);
  return kind
    ? { status: 'no-code', kind, refusal: status, message }
    : { status: 'not-judged', reason: status, message };
}

/** The name under which a finding's folder holds the source. */
export function sourceFileOf({ extension = 'sol' }: CaseKind): string {
  return `Case.${extension}`;
}
