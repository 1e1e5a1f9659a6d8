/** Programs from the typed generator, judged by the model of Solidity. */

import { sweepCase, sweepLength } from '../../../generators/arbitraries/sweep.ts';
import { reaches } from '../../../generators/dialect/constructs.ts';
import { censusOf } from '../../../generators/features/census.ts';
import { productionsOf } from '../../../generators/features/productions.ts';
import { printProgram } from '../../../generators/printer/program.ts';
import { withCanonicalNames } from '../../../generators/reducers/naming.ts';
import { type Cursor, reductions } from '../../../generators/reducers/reductions.ts';
import type { Case } from '../../../generators/syntax/case.ts';
import { excessOf } from '../../../generators/syntax/limits.ts';
import { caseSchema, caseToJson } from '../../../generators/syntax/schema.ts';
import { emptyTrace } from '../../../oracles/model/machine.ts';
import { describeCalls } from '../../../reports/calls.ts';
import { exportSemanticTest } from '../../../reports/isoltest.ts';
import { targetOf } from '../../compilers/matrix.ts';
import { jsonText } from '../../io/files.ts';
import { type CaseKind, featureCounts } from '../common/kind.ts';
import { caseDrawer, traceOf } from './draw.ts';
import { examineGenerated, inputOf } from './examine.ts';

const modes = { arithmetic: {}, general: {}, sweep: { length: sweepLength } };

export const generatedKind: CaseKind<Case> = {
  name: 'generated',
  schema: caseSchema.superRefine((testCase, context) => {
    const excess = excessOf(testCase);
    if (excess) context.addIssue(`it is too large to run: ${excess}`);
  }),
  toJson: caseToJson,

  modes,
  judgesAlone: true,
  draw({ seed, runSeed, number, mode, common, turn }, on, { profiler }) {
    if (mode === 'sweep') return sweepCase(number);
    const targets = on.map((configuration) => targetOf(configuration, {}));
    const kind = mode === 'arithmetic' || mode === 'general' ? mode : undefined;
    return profiler.time('generate', () =>
      caseDrawer(targets, { kind, common, turn: runSeed + (turn?.position ?? number) })(seed),
    );
  },
  suits: ({ reach, tuning }, configuration) => reaches(reach, targetOf(configuration, tuning)),

  async examine(testCase, on, tools, onCensus) {
    const trace = onCensus && emptyTrace();
    const verdicts = await examineGenerated(testCase, on, tools, trace);
    const run = verdicts.some(({ status }) => status === 'judged') ? trace : undefined;
    onCensus?.({
      features: featureCounts(censusOf(testCase, run)),
      productions: productionsOf(testCase, run),
    });
    return verdicts;
  },

  upTo: (testCase, step, wrongSteps) => ({
    ...testCase,
    calls: testCase.calls
      .slice(0, step)
      .filter((_, index) => index + 1 === step || !wrongSteps.has(index + 1)),
  }),
  reductions(testCase, { configuration, cursor }) {
    const target = targetOf(configuration, testCase.tuning);
    return reductions(testCase, (each) => traceOf(each, target), cursor as Cursor | undefined);
  },
  canonical: withCanonicalNames,
  optimizerSteps: ({ tuning }) => tuning.sequence,

  print: ({ program }, target) => printProgram(program, target),
  describe(testCase, target, mismatch) {
    // The reach says what the case was generated for, not what it is.
    const { reach: _, ...identity } = JSON.parse(caseToJson(testCase)) as Record<string, unknown>;
    return {
      calls: describeCalls(testCase),
      features: censusOf(testCase, traceOf(testCase, target)).generated,
      identity,
      files: {
        'input.json': jsonText(inputOf(testCase, target)),
        'semantic-test.sol': exportSemanticTest(testCase, target, mismatch),
      },
    };
  },
};
