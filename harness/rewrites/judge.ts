/** Runs a rewritten program, inside a worker. A fault is a failure that the unchanged program does not have. */
import { createHash } from 'node:crypto';
import { printCall, printSemanticTest, printSources } from '../../generators/syntax/isoltest/print.ts';
import type { Draft } from '../cases/describe.ts';
import type { Configuration } from '../compilers/matrix.ts';
import type { MeteredCompilers } from '../compilers/metered.ts';
import { inputFor } from '../conform/applicability.ts';
import { plain } from '../conform/results.ts';
import { runTest, type TestResult } from '../conform/run.ts';
import type { Engine } from '../evm/engine.ts';
import { type Mutant, mutantToJson, testOf } from './mutant.ts';

export interface Tools {
  compilers: MeteredCompilers;
  engine: Engine;
}

export interface Judged {
  results: TestResult[];
  fault?: { mutant: Mutant; draft: Draft };
}

export function runMutant(
  { compilers, engine }: Tools,
  mutant: Mutant,
  configuration: Configuration,
): Promise<TestResult> {
  return runTest(compilers, engine, testOf(mutant), configuration, 'none');
}

/**
 * Refusing a rewrite is no fault of the compiler, and neither is what is wrong without it. Nor is a difference at a
 * limit of the EVM: a rewrite takes other gas and stack, and may write in a function that is called as a view.
 */
export async function judgeOn(
  tools: Tools,
  mutant: Mutant,
  configuration: Configuration,
): Promise<TestResult> {
  const result = await runMutant(tools, mutant, configuration);
  if (result.verdict !== 'wrong') return result;
  const { kind: _, call: __, expected: ___, actual, ...rest } = result;
  if (result.refusal === 'rejected') return { ...rest, checks: 0, verdict: 'not-judged', reason: actual };
  const unchanged = await runMutant(tools, { ...mutant, rewrites: [] }, configuration);
  const excused = (reason: string): TestResult => ({ ...rest, checks: 0, verdict: 'not-judged', reason });
  if (unchanged.verdict !== 'right') return excused('the unchanged program does not pass');
  const ranIntoLimit = result.kind === 'failed-expectation' && (result.strained || unchanged.strained);
  return ranIntoLimit ? excused('it met a limit of the EVM') : result;
}

function draftOf(mutant: Mutant, results: TestResult[]): Draft | undefined {
  const wrong = results.find(({ verdict }) => verdict === 'wrong');
  if (!wrong?.kind) return undefined;
  const test = testOf(mutant);
  const semanticTest = printSemanticTest(test);
  return {
    id: createHash('sha256').update(`${wrong.kind}\n${semanticTest}`).digest('hex').slice(0, 12),
    kind: wrong.kind,
    source: printSources(test),
    calls: test.calls.map(printCall),
    features: [...new Set(mutant.rewrites.map(({ name }) => `rewrite:${name}`))].sort(),
    results: results.map(plain),
    caseJson: mutantToJson(mutant),
    input: inputFor(test, wrong),
    semanticTest,
  };
}

export async function judgeMutant(tools: Tools, mutant: Mutant, matrix: Configuration[]): Promise<Judged> {
  const results: TestResult[] = [];
  for (const configuration of matrix) results.push(await judgeOn(tools, mutant, configuration));
  const draft = draftOf(mutant, results);
  return { results, ...(draft && { fault: { mutant, draft } }) };
}
