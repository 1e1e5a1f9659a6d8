/** Shrinks a case: fewer rewrites, fewer calls, and less of the program. */

import { laidOut } from '../../../generators/printer/source.ts';
import { type Reduction, startingAt } from '../../../generators/reducers/descent.ts';
import { withoutChunks } from '../../../generators/reducers/reducer.ts';
import { sourceReductions } from '../../../generators/reducers/source.ts';
import { applied, clash, type Rewrite } from '../../../generators/rewrites/edits.ts';
import type { SemanticTest } from '../../../generators/syntax/isoltest/format.ts';
import { sourcesIn } from '../../../generators/syntax/isoltest/parse.ts';
import type { Parsed } from '../../../generators/syntax/parsed.ts';
import type { ShrinkContext } from '../common/kind.ts';
import { lastSource } from '../written/applicability.ts';
import type { MutatedCase } from './case.ts';
import { parsed } from './trees.ts';

type Candidate = () => MutatedCase;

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

function* smallerMutants(mutant: MutatedCase, { tools, configuration }: ShrinkContext): Iterable<Candidate> {
  const { test } = mutant;
  const { evmVersion, revertStrings, targetContract } = test.settings;
  const changed =
    (change: Partial<SemanticTest>): Candidate =>
    () => ({ ...mutant, test: { ...test, ...change } });
  if (evmVersion) yield changed({ settings: { ...test.settings, evmVersion: undefined } });
  if (revertStrings !== 'default')
    yield changed({ settings: { ...test.settings, revertStrings: 'default' } });
  if (targetContract && test.calls.length === 0)
    yield changed({ libraries: [], settings: { ...test.settings, targetContract: undefined } });
  for (const libraries of withoutChunks(test.libraries)) yield changed({ libraries });
  const program = parsed(tools, test.sources, configuration);
  for (const edits of program ? sourceReductions(program) : [])
    yield () => ({
      ...mutant,
      test: withText(test, applied((program as Parsed).text, [{ name: 'cut', edits }])),
    });
}

/** The program must still pass without its rewrites, so cuts are kept apart from them. */
function* smallerRewritten(
  rewritten: MutatedCase,
  { tools, configuration }: ShrinkContext,
): Iterable<Candidate> {
  const { test, rewrites, cuts } = rewritten;
  for (const fewer of withoutChunks(rewrites)) yield () => ({ ...rewritten, rewrites: fewer });
  const program = parsed(tools, [{ ...lastSource(test), name: '' }], configuration);
  const sizeAfter = (all: Rewrite[]): number => applied(program?.text ?? '', all).length;
  for (const edits of program ? sourceReductions(program) : []) {
    const cut = { name: 'cut', edits };
    // A cut takes the place of the earlier ones that it touches, if that leaves less.
    const next = [...cuts.filter((other) => !clash(other, cut)), cut];
    if (!rewrites.some((other) => clash(other, cut)) && sizeAfter(next) < sizeAfter(cuts))
      yield () => ({ ...rewritten, cuts: next });
  }
}

export function* smallerThan(mutated: MutatedCase, context: ShrinkContext): Iterable<Reduction<MutatedCase>> {
  const { test } = mutated;
  const fewerCalls = [...withoutChunks(test.calls)].map(
    (calls): Candidate =>
      () => ({ ...mutated, test: { ...test, calls } }),
  );
  const smaller = (mutated.mutations ? smallerMutants : smallerRewritten)(mutated, context);
  for (const { reduced, cursor } of startingAt(context.cursor, [...fewerCalls, ...smaller]))
    yield { reduced: reduced(), cursor };
}

export function tidied(mutated: MutatedCase): MutatedCase {
  const sources = mutated.test.sources.map((source) => ({ ...source, content: laidOut(source.content) }));
  return mutated.mutations ? { ...mutated, test: { ...mutated.test, sources } } : mutated;
}
