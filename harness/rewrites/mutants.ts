/** Rewrites a program and runs it, inside a worker. A fault is a failure that the unchanged program does not have. */
import { createHash } from 'node:crypto';
import { seededDice } from '../../generators/arbitraries/dice.ts';
import { versionRank } from '../../generators/dialect/targets.ts';
import { anyRewrites, codeOf } from '../../generators/rewrites/catalogue.ts';
import { applied, type Rewrite } from '../../generators/rewrites/edits.ts';
import { terrainOf } from '../../generators/rewrites/terrain.ts';
import type { SemanticTest } from '../../generators/syntax/isoltest/format.ts';
import { parseSemanticTest } from '../../generators/syntax/isoltest/parse.ts';
import { printCall, printSemanticTest, printSources } from '../../generators/syntax/isoltest/print.ts';
import type { AstNode } from '../../generators/syntax/solc-ast.ts';
import type { Draft } from '../cases/describe.ts';
import { seedOfCase } from '../cases/source.ts';
import { alsoAsking } from '../compilers/input.ts';
import { type Configuration, targetOf } from '../compilers/matrix.ts';
import type { MeteredCompilers } from '../compilers/metered.ts';
import { inputFor, targetFor } from '../conform/applicability.ts';
import { Host } from '../conform/host.ts';
import { plain } from '../conform/results.ts';
import { runTest, type TestResult } from '../conform/run.ts';
import type { Engine } from '../evm/engine.ts';
import { recorded } from './record.ts';

export interface Tools {
  compilers: MeteredCompilers;
  engine: Engine;
}

/** The edits are to the test's last source. `cuts` come from shrinking, and apply to the unchanged program too. */
export interface Mutant {
  test: SemanticTest;
  rewrites: Rewrite[];
  cuts: Rewrite[];
}

export interface RewriteAnswer {
  results: TestResult[];
  fault?: { mutant: Mutant; ast: AstNode; draft: Draft };
}

/** What runs is read back from the text that is stored. */
export function testOf({ test, rewrites, cuts }: Mutant): SemanticTest {
  const last = test.sources.at(-1) as SemanticTest['sources'][number];
  const sources = test.sources.with(-1, { ...last, content: applied(last.content, [...rewrites, ...cuts]) });
  return parseSemanticTest(printSemanticTest({ ...test, sources })) as SemanticTest;
}

export function runMutant(
  { compilers, engine }: Tools,
  mutant: Mutant,
  configuration: Configuration,
): Promise<TestResult> {
  return runTest(compilers, engine, testOf(mutant), configuration, 'none');
}

/** Refusing a rewrite is no fault of the compiler, and neither is what is wrong without it. */
export async function judgeMutant(
  tools: Tools,
  mutant: Mutant,
  configuration: Configuration,
): Promise<TestResult> {
  const result = await runMutant(tools, mutant, configuration);
  if (result.verdict !== 'wrong') return result;
  const { kind: _, call: __, expected: ___, actual, ...rest } = result;
  if (result.refusal === 'rejected') return { ...rest, checks: 0, verdict: 'not-judged', reason: actual };
  const unchanged = await runMutant(tools, { ...mutant, rewrites: [] }, configuration);
  return unchanged.verdict === 'right'
    ? result
    : { ...rest, checks: 0, verdict: 'not-judged', reason: 'the unchanged program does not pass' };
}

export function draftOfMutant(mutant: Mutant, results: TestResult[]): Draft | undefined {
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
    input: inputFor(test, wrong),
    semanticTest,
  };
}

export async function rewriteCase(
  tools: Tools,
  matrix: Configuration[],
  { seed, number, test: given }: { seed: number; number: number; test: SemanticTest },
): Promise<RewriteAnswer> {
  const dice = seededDice(seedOfCase(seed, number));
  const isContract = given.calls.length === 0;
  // A test that expects nothing suits no configuration.
  const asked = isContract ? { ...given, errors: [{ line: 1, type: '', text: '' }] } : given;
  const reached = matrix.filter((each) => typeof targetFor(asked, each) !== 'string');
  const [oldest] = reached.toSorted(
    (a, b) => versionRank(a.compiler.version) - versionRank(b.compiler.version),
  );
  if (!oldest) return { results: [] };
  const target = { ...targetOf(oldest, {}), ...(targetFor(asked, oldest) as object) };
  const input = alsoAsking(
    inputFor({ ...given, settings: { ...given.settings, abiCoderV1Only: false } }, target),
    ['abi'],
  );
  input.settings.outputSelection['*'] = {
    ...(isContract && input.settings.outputSelection['*']),
    '': ['ast'],
  };
  const compilation = tools.compilers.compile(oldest, input);
  const { name, content } = given.sources.at(-1) as SemanticTest['sources'][number];
  const ast = compilation.status === 'compiled' && (compilation.trees[name]?.ast as AstNode | undefined);
  if (!ast) return { results: [] };

  const contracts = compilation.all.filter(({ file, bytecode }) => file === name && bytecode);
  const test = !isContract
    ? given
    : contracts.length > 0 &&
      (await tools.engine.withChain(target.evmVersion, (chain) =>
        recorded(dice, new Host(chain, target.evmVersion), given, dice.pick(contracts)),
      ));
  if (!test) return { results: [] };
  const mutant = {
    test,
    rewrites: anyRewrites(terrainOf(dice, target.version, content, ast, codeOf(given.sources))),
    cuts: [],
  };
  const results: TestResult[] = [];
  for (const configuration of mutant.rewrites.length > 0 ? reached : [])
    results.push(await judgeMutant(tools, mutant, configuration));
  const draft = draftOfMutant(mutant, results);
  return { results, ...(draft && { fault: { mutant, ast, draft } }) };
}
