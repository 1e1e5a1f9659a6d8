/** Programs in Yul, judged by its interpreter. */

import { z } from 'zod';
import { yulCaseOf } from '../../../generators/arbitraries/yul/cases.ts';
import { reaches } from '../../../generators/dialect/constructs.ts';
import type { EvmVersion } from '../../../generators/dialect/targets.ts';
import { productionsOf } from '../../../generators/features/productions.ts';
import { censusOfYul } from '../../../generators/features/yul.ts';
import { printYul } from '../../../generators/printer/yul.ts';
import { type Cursor, reductionsIn } from '../../../generators/reducers/reductions.ts';
import { withCanonicalYulNames, yulLanguage } from '../../../generators/reducers/yul.ts';
import { reachSchema } from '../../../generators/syntax/schema.ts';
import type { YulCase } from '../../../generators/syntax/yul/case.ts';
import { parseYulFile, printYulFile } from '../../../generators/syntax/yul/file.ts';
import { emptyTrace } from '../../../oracles/model/machine.ts';
import { yulScriptOf } from '../../../oracles/yul/script.ts';
import { targetOf } from '../../compilers/matrix.ts';
import { jsonText } from '../../io/files.ts';
import { type CaseKind, featureCounts } from '../common/kind.ts';
import { tellingCalls } from './choice.ts';
import { describeYulCalls, examineYul, settingsFor } from './examine.ts';
import { yulInput } from './input.ts';
import { changesMeaning } from './optimised.ts';

export function yulFileOf(testCase: YulCase, remarks?: string[]): string {
  return printYulFile(printYul(testCase.program), testCase, remarks);
}

export function smallerYul(
  testCase: YulCase,
  evmVersion: EvmVersion,
  cursor?: Cursor,
): Iterable<{ reduced: YulCase; cursor: Cursor }> {
  const observe = (each: YulCase): ReturnType<typeof emptyTrace> => {
    const trace = emptyTrace();
    yulScriptOf(each, evmVersion, trace);
    return trace;
  };
  return reductionsIn(yulLanguage, testCase, observe, cursor);
}

export const yulKind: CaseKind<YulCase> = {
  name: 'yul',
  extension: 'yul',
  schema: z
    .strictObject({ format: z.literal(1), file: z.string(), reach: reachSchema.optional() })
    .transform(({ file, reach }, context) => {
      try {
        return { ...parseYulFile(file), ...(reach && { reach }) };
      } catch (error) {
        context.addIssue((error as Error).message);
        return z.NEVER;
      }
    }),
  toJson: (testCase) => JSON.stringify({ format: 1, file: yulFileOf(testCase), reach: testCase.reach }),

  modes: { yul: {} },
  judgesAlone: true,
  corpusShare: () => 0.3,
  draw: ({ seed, runSeed, turn, common, program }, on, { profiler }) =>
    profiler.time('generate', () =>
      yulCaseOf(seed, {
        targets: on.map((configuration) => targetOf(configuration, {})),
        common,
        isPinned: on.some(({ evmVersion }) => evmVersion),
        start: program === undefined ? undefined : parseYulFile(program),
        position: turn?.strand === 'short' ? (runSeed % 2 ** 16) * 997 + turn.position : undefined,
        choose: tellingCalls,
      }),
    ),
  suits: ({ reach }, configuration) => !reach || reaches(reach, targetOf(configuration, {})),

  async examine(testCase, on, tools, onCensus) {
    const trace = onCensus && emptyTrace();
    const verdicts = await examineYul(testCase, on, tools, trace);
    const run = verdicts.some(({ status }) => status === 'judged') ? trace : undefined;
    onCensus?.({
      features: featureCounts(censusOfYul(testCase, run?.executed)),
      productions: productionsOf(testCase, run),
    });
    return verdicts;
  },

  upTo: (testCase, step) => ({ ...testCase, calls: testCase.calls.slice(0, Math.max(1, step)) }),
  reductions: (testCase, { configuration, cursor }) =>
    smallerYul(testCase, targetOf(configuration, {}).evmVersion, cursor as Cursor | undefined),
  canonical: withCanonicalYulNames,
  optimizerSteps: ({ settings }) => settings[0]?.sequence,
  changesMeaning,

  print: ({ program }) => printYul(program),
  describe(testCase, target, mismatch) {
    const remarks = mismatch
      ? [
          `On solc ${target.version}/${target.pipeline}, ${mismatch.call ?? 'compiling'} goes wrong.`,
          `Expected: ${mismatch.expected}`,
          `Actual: ${mismatch.actual}`,
        ]
      : [];
    const [setting = {}] = settingsFor(testCase, target);
    return {
      calls: describeYulCalls(testCase),
      features: censusOfYul(testCase).generated,
      identity: yulFileOf(testCase),
      files: {
        'input.json': jsonText(yulInput(printYul(testCase.program), target, setting)),
        'test.yul': yulFileOf(testCase, remarks),
      },
    };
  },
  declaredBugs: ({ knownBug }) => knownBug?.split(/\s*,\s*/) ?? [],
};
