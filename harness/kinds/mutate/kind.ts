/** Programs that were not generated and expect nothing: mutants, and users' own files. */

import { printSemanticTest, printSources } from '../../../generators/syntax/isoltest/print.ts';
import { tuningIn } from '../../../generators/syntax/isoltest/tuning.ts';
import type { Verdict } from '../../../oracles/verdict.ts';
import type { CaseKind, ShrinkContext } from '../common/kind.ts';
import { lastSource } from '../written/applicability.ts';
import { runTest } from '../written/examine.ts';
import { writtenKind } from '../written/kind.ts';
import { inTurn, smallerTests, smallerWritten, tidiedTest } from '../written/reductions.ts';
import { type Comparison, type MutatedCase, mutatedSchema, mutatedToJson } from './case.ts';
import { MutantExaminer } from './examine.ts';
import { drawMutant } from './search.ts';
import { targetOn } from './trees.ts';

/** A user's program is held to stricter evidence as soon as it meets that. */
function* smallerMutants(mutant: MutatedCase, context: ShrinkContext): Iterable<() => MutatedCase> {
  const { tolerates, against, ...rest } = mutant.comparison ?? {};
  const stricter: (Comparison | false | '' | undefined)[] = [
    tolerates && { ...rest, against },
    tolerates === 'anything' && { ...rest, against, tolerates: 'assembly' },
    against && { ...rest, tolerates },
  ];
  const others = stricter.flatMap((comparison) =>
    comparison ? [(): MutatedCase => ({ ...mutant, comparison })] : [],
  );
  // Of several sources, some nearly always leave something open.
  const isEarly = mutant.test.sources.length === 1;
  if (isEarly) yield* others;
  for (const smaller of smallerTests(mutant.test, context)) yield () => ({ ...mutant, test: smaller() });
  if (!isEarly) yield* others;
}

export const mutateKind: CaseKind<MutatedCase> = {
  name: 'mutate',
  schema: mutatedSchema,
  toJson: mutatedToJson,

  modes: { mutate: {} },
  isSteered: true,
  draw: drawMutant,
  suits: ({ test }, configuration) => targetOn(test, configuration) !== undefined,

  async examine({ test, mutations, comparison }, on, tools) {
    const examiner = mutations && new MutantExaminer(test, tools, comparison);
    const verdicts: Verdict[] = [];
    for (const configuration of on)
      verdicts.push(await (examiner?.on(configuration) ?? runTest(test, configuration, tools)));
    return verdicts;
  },

  *reductions(mutant, context) {
    if (mutant.mutations)
      yield* inTurn(mutant, smallerMutants(mutant, context), context.cursor, ({ test }) => test);
    else
      for (const { reduced, cursor } of smallerWritten(mutant.test, context))
        yield { reduced: { test: reduced }, cursor };
  },
  canonical: (mutant) => ({ ...mutant, test: tidiedTest(mutant.test) }),
  optimizerSteps: ({ test }) => tuningIn(lastSource(test).content).sequence,

  print: ({ test }) => printSources(test),
  describe({ test, mutations }, target, mismatch) {
    const expecting = mutations ? { ...test, calls: mismatch?.expectations ?? [] } : test;
    const identity = printSemanticTest(expecting);
    return { ...writtenKind.describe(expecting, target), features: mismatch?.features ?? [], identity };
  },
};
