/** Semantic tests in isoltest's format, judged by their own expectations. */

import { z } from 'zod';
import { atLeast } from '../../../generators/dialect/targets.ts';
import type { SemanticTest } from '../../../generators/syntax/isoltest/format.ts';
import { parseSemanticTest } from '../../../generators/syntax/isoltest/parse.ts';
import { printCall, printSemanticTest } from '../../../generators/syntax/isoltest/print.ts';
import { panicSelector } from '../../../oracles/model/signals.ts';
import type { Verdict } from '../../../oracles/verdict.ts';
import type { CaseKind } from '../common/kind.ts';
import { lastSource, pragmasOf } from './applicability.ts';
import { runTest } from './examine.ts';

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

const longestSource = 6000;

export const writtenKind: CaseKind<SemanticTest> = {
  name: 'written',
  schema: testSchema,
  toJson: (test) => JSON.stringify(printSemanticTest(test)),

  async examine(test, on, tools) {
    const verdicts: Verdict[] = [];
    for (const configuration of on) verdicts.push(await runTest(test, configuration, tools));
    return verdicts;
  },

  print: (test) => lastSource(test).content.slice(0, longestSource),
  describe: ({ calls, sources }) => ({ calls: calls.map(printCall), features: [], identity: sources }),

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
