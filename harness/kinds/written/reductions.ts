/** Shrinks a semantic test: fewer calls, fewer settings, and less of the program. */

import { laidOut } from '../../../generators/printer/source.ts';
import { type Reduction, startingAt } from '../../../generators/reducers/descent.ts';
import { withoutChunks } from '../../../generators/reducers/reducer.ts';
import { sourceReductions } from '../../../generators/reducers/source.ts';
import {
  dropDocumentation,
  dropUnnamed,
  keepOneDefinition,
  mergeSources,
} from '../../../generators/reducers/source-bulk.ts';
import { chunksOf, type SourceReducer } from '../../../generators/reducers/source-parts.ts';
import { simplerTunings } from '../../../generators/reducers/tuning.ts';
import { applied } from '../../../generators/syntax/edits.ts';
import { closureOf, importedName } from '../../../generators/syntax/imports.ts';
import type { SemanticTest } from '../../../generators/syntax/isoltest/format.ts';
import { sourcesIn } from '../../../generators/syntax/isoltest/parse.ts';
import { printSources } from '../../../generators/syntax/isoltest/print.ts';
import { tuningIn, withTuning } from '../../../generators/syntax/isoltest/tuning.ts';
import type { Parsed } from '../../../generators/syntax/parsed.ts';
import { contractNamesIn, importsIn } from '../../../generators/syntax/tokens.ts';
import type { ShrinkContext } from '../common/kind.ts';
import { lastSource } from './applicability.ts';
import { parsed } from './parsing.ts';

/** Most candidates are never tried, so none is built before its turn. */
export type SmallerTest = () => SemanticTest;

/** The calls stay with their contract and libraries, in whichever source those now are. */
export function withText(test: SemanticTest, text: string): SemanticTest {
  const sources = sourcesIn(text);
  const isThere = (file: string): boolean => sources.some(({ name }) => name === file);
  const targetContract = test.settings.targetContract?.replace(/^(.*):/, (whole, file) =>
    isThere(file) ? whole : '',
  );
  const libraries = test.libraries.map((each) => ({ ...each, file: isThere(each.file) ? each.file : '' }));
  return { ...test, sources, libraries, settings: { ...test.settings, targetContract } };
}

export function tidiedTest(test: SemanticTest): SemanticTest {
  return {
    ...test,
    sources: test.sources.map((source) => ({ ...source, content: laidOut(source.content) })),
  };
}

function* simplerSettings(test: SemanticTest): Iterable<Partial<SemanticTest>> {
  const { settings, sources, calls } = test;
  const last = lastSource(test);
  if (settings.evmVersion) yield { settings: { ...settings, evmVersion: undefined } };
  if (settings.revertStrings !== 'default') yield { settings: { ...settings, revertStrings: 'default' } };
  if (settings.targetContract && calls.length === 0)
    yield { libraries: [], settings: { ...settings, targetContract: undefined } };
  for (const libraries of withoutChunks(test.libraries)) yield { libraries };
  for (const tuning of simplerTunings(tuningIn(last.content)))
    yield { sources: sources.with(-1, { ...last, content: withTuning(last.content, tuning) }) };
}

function* cutBy(
  test: SemanticTest,
  { tools, configuration }: ShrinkContext,
  reducers?: SourceReducer[],
): Iterable<SmallerTest> {
  const program = parsed(tools, test.sources, configuration);
  for (const edits of program ? sourceReductions(program, reducers) : [])
    yield () => withText(test, applied((program as Parsed).text, edits));
}

/**
 * A whole project takes seconds to compile, so the steps that make it one plain source are taken together, and with
 * `slicers` the one after them too. The licence comments of several files cannot stand in one.
 */
function* asOneSource(
  test: SemanticTest,
  context: ShrinkContext,
  slicers: SourceReducer[],
): Iterable<SmallerTest> {
  if (test.sources.length < 2) return;
  const tidy = tidiedTest(test);
  const merged = [mergeSources, dropDocumentation].reduce((each, reducer) => {
    const [first] = cutBy(each, context, [reducer]);
    return first?.() ?? each;
  }, tidy);
  const isSmaller = (other: SemanticTest): boolean => printSources(other).length < printSources(test).length;
  if (isSmaller(merged)) yield* [...cutBy(merged, context, slicers), () => merged];
  if (isSmaller(tidy)) yield () => tidy;
}

/** Below this many sources, merging them is as quick. */
const manySources = 8;

/** Some of the sources stay, with all that they import. That needs no parser, and what is left always resolves. */
function* byImports(test: SemanticTest): Iterable<SmallerTest> {
  const { sources } = test;
  if (sources.length < manySources) return;
  const importsOf = (name: string, content: string): string[] =>
    importsIn(content).map(({ path }) => importedName(path, name, []));
  const graph = new Map(sources.map(({ name, content }) => [name, { imports: importsOf(name, content) }]));
  const seen = new Set<string>();
  for (const chunk of chunksOf([...graph.keys()])) {
    const needed = closureOf(graph, chunk);
    const kept = sources.filter(({ name }) => needed.has(name));
    const key = kept.map(({ name }) => name).join();
    if (kept.length > 0.8 * sources.length || seen.has(key)) continue;
    seen.add(key);
    // The settings stand in the last source.
    const tuning = tuningIn(lastSource(test).content);
    yield () => ({
      ...test,
      sources: kept.map((each) =>
        each === kept.at(-1) ? { ...each, content: withTuning(each.content, tuning) } : each,
      ),
    });
  }
}

export function* smallerTests(test: SemanticTest, context: ShrinkContext): Iterable<SmallerTest> {
  yield* byImports(test);
  yield* asOneSource(test, context, [keepOneDefinition]);
  for (const calls of withoutChunks(test.calls)) yield () => ({ ...test, calls });
  for (const change of simplerSettings(test)) yield () => ({ ...test, ...change });
  yield* cutBy(test, context);
}

/** A cut of this share of a program makes the boldest reducers worth another try. */
const largeCut = 0.2;

/** Builds the candidates in their turn. */
export function* inTurn<C>(
  current: C,
  candidates: Iterable<() => C>,
  cursor: unknown,
  sourcesOf: (testCase: C) => Pick<SemanticTest, 'sources'>,
): Iterable<Reduction<C>> {
  const sizeOf = (testCase: C): number => printSources(sourcesOf(testCase)).length;
  const size = sizeOf(current);
  for (const candidate of startingAt(cursor, candidates)) {
    const reduced = candidate.reduced();
    yield {
      reduced,
      cursor: size - sizeOf(reduced) > Math.max(1000, largeCut * size) ? 0 : candidate.cursor,
    };
  }
}

function* harmlessCuts(test: SemanticTest, context: ShrinkContext): Iterable<SmallerTest> {
  // Any part of a program may be what an expected error is about.
  if (test.errors.length > 0) return;
  const called = [
    test.settings.targetContract ?? contractNamesIn(lastSource(test).content).at(-1),
    ...test.libraries.map(({ name }) => name),
    ...test.calls.map(({ signature }) => signature),
  ];
  yield* asOneSource(test, context, []);
  yield* cutBy(test, context, [dropDocumentation, dropUnnamed(called.join(' '))]);
}

/**
 * Any broken program fails an expectation, so a test that does is shrunk freely only while some configuration passes
 * it. Without one, only what cannot bear on its calls may go.
 */
export function smallerWritten(
  test: SemanticTest,
  context: ShrinkContext,
): Iterable<Reduction<SemanticTest>> {
  const { kind, right } = context.signature;
  const isFree = kind !== 'failed-expectation' || right.length > 0;
  return inTurn(
    test,
    isFree ? smallerTests(test, context) : harmlessCuts(test, context),
    context.cursor,
    (each) => each,
  );
}
