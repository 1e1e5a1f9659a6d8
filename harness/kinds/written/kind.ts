/** Semantic tests in isoltest's format, judged by their own expectations. */

import { z } from 'zod';
import { atLeast } from '../../../generators/dialect/targets.ts';
import type { SemanticTest } from '../../../generators/syntax/isoltest/format.ts';
import { parseSemanticTest } from '../../../generators/syntax/isoltest/parse.ts';
import { printCall, printSemanticTest, printSources } from '../../../generators/syntax/isoltest/print.ts';
import { tuningIn } from '../../../generators/syntax/isoltest/tuning.ts';
import { panicSelector } from '../../../oracles/model/signals.ts';
import type { Verdict } from '../../../oracles/verdict.ts';
import { jsonText } from '../../io/files.ts';
import type { CaseKind } from '../common/kind.ts';
import { inputFor, lastSource, pragmasOf } from './applicability.ts';
import { runTest } from './examine.ts';
import { smallerWritten, tidiedTest } from './reductions.ts';

/** A semantic test as text, which holds all of its sources. */
export const testSchema = z.string().transform((text, context) => {
  try {
    const test = parseSemanticTest(text);
    if (test) return test;
    context.addIssue('it has no "// ----" line');
  } catch (error) {
    context.addIssue((error as Error).message);
  }
  return z.NEVER;
});

export const writtenKind: CaseKind<SemanticTest> = {
  name: 'written',
  schema: testSchema,
  toJson: (test) => JSON.stringify(printSemanticTest(test)),

  judgesAlone: true,
  async examine(test, on, tools) {
    const verdicts: Verdict[] = [];
    for (const configuration of on) verdicts.push(await runTest(test, configuration, tools));
    return verdicts;
  },

  upTo: (test, step) => (step > 0 ? { ...test, calls: test.calls.slice(0, step) } : test),
  reductions: smallerWritten,
  canonical: tidiedTest,
  optimizerSteps: (test) => tuningIn(lastSource(test).content).sequence,

  print: printSources,
  describe: (test, target) => ({
    calls: test.calls.map(printCall),
    features: [],
    identity: test.sources,
    files: { 'input.json': jsonText(inputFor(test, target)), 'semantic-test.sol': printSemanticTest(test) },
  }),

  declaredBugs: ({ settings }) => settings.knownBug?.split(/\s*,\s*/) ?? [],
  /** A test that does not say which releases it is for may rest on checked arithmetic, or on powers and shifts. */
  restsOnChange(test, { kind, expected, actual }, [one, other]) {
    if (kind !== 'failed-expectation' || pragmasOf(test).length > 0) return false;
    const crosses = (release: string): boolean => atLeast(one, release) !== atLeast(other, release);
    const scales = test.sources.some(({ content }) => /[\w)] *(\*\*|<<|>>)/.test(content));
    return (
      (crosses('0.8.0') && (expected + actual).includes(panicSelector)) ||
      (scales && ['0.5.0', '0.6.0', '0.7.0', '0.8.0'].some(crosses))
    );
  },
};
