/** A program of a corpus with edits that keep its meaning. A fault is a crash, or a failure that the unchanged program does not have. */

import { startingAt } from '../../../generators/reducers/descent.ts';
import { printCall, printSemanticTest, printSources } from '../../../generators/syntax/isoltest/print.ts';
import { tuningIn } from '../../../generators/syntax/isoltest/tuning.ts';
import { firstFault, isRight, refusalOf, type Verdict } from '../../../oracles/verdict.ts';
import type { Configuration } from '../../compilers/matrix.ts';
import { jsonText } from '../../io/files.ts';
import type { CaseKind } from '../common/kind.ts';
import type { Tools } from '../common/tools.ts';
import { inputFor, lastSource } from '../written/applicability.ts';
import { runTest } from '../written/examine.ts';
import { type RewrittenCase, rewrittenSchema, rewrittenToJson, testOf } from './case.ts';
import { drawRewritten, targetOn } from './draw.ts';
import { smallerThan } from './reductions.ts';

/**
 * Refusing a rewrite is no fault of the compiler, and neither is what is wrong without it. Nor is a difference at a
 * limit of the EVM: a rewrite takes other gas and stack, and may write in a function that is called as a view.
 */
async function examineOn(rewritten: RewrittenCase, given: Configuration, tools: Tools): Promise<Verdict> {
  const configuration = { ...given, scrutiny: undefined };
  const verdict = await runTest(testOf(rewritten), configuration, tools);
  const fault = firstFault(verdict);
  if (!fault || fault.kind === 'compiler-crash') return verdict;
  const { compiler, target, steps } = verdict;
  const head = { compiler, target, steps, status: 'not-judged' } as const;
  if (refusalOf(verdict) === 'rejected') return { ...head, reason: 'rejected', message: fault.actual };
  const unchanged = await runTest(testOf({ ...rewritten, rewrites: [] }), configuration, tools);
  if (!isRight(unchanged)) return { ...head, reason: 'fails-unchanged' };
  const isStrained = [verdict, unchanged].some((each) => each.status === 'judged' && each.strained);
  return fault.kind === 'failed-expectation' && isStrained ? { ...head, reason: 'evm-limit' } : verdict;
}

export const rewrittenKind: CaseKind<RewrittenCase> = {
  name: 'rewritten',
  schema: rewrittenSchema,
  toJson: rewrittenToJson,

  share: () => 0.5,
  startsFromCorpus: true,
  draw: drawRewritten,
  suits: ({ test }, configuration) => targetOn(test, configuration) !== undefined,

  async examine(rewritten, on, tools) {
    const verdicts: Verdict[] = [];
    for (const configuration of on) verdicts.push(await examineOn(rewritten, configuration, tools));
    return verdicts;
  },

  reductions: (rewritten, context) => startingAt(context.cursor, smallerThan(rewritten, context)),
  optimizerSteps: (rewritten) => tuningIn(lastSource(testOf(rewritten)).content).sequence,

  print: (rewritten) => printSources(testOf(rewritten)),
  describe(rewritten, target) {
    const test = testOf(rewritten);
    const text = printSemanticTest(test);
    return {
      calls: test.calls.map(printCall),
      features: [...new Set(rewritten.rewrites.map(({ name }) => `rewrite:${name}`))].sort(),
      identity: text,
      files: { 'input.json': jsonText(inputFor(test, target)), 'semantic-test.sol': text },
    };
  },
};
