/** The work on one generated case, inside a worker. */

import { sweepCase } from '../../generators/arbitraries/sweep.ts';
import { reaches } from '../../generators/dialect/constructs.ts';
import { censusOf } from '../../generators/features/census.ts';
import { concernsBytecode, concernsCompilation } from '../../oracles/kinds.ts';
import { resultName, wrongResults } from '../../reports/finding.ts';
import { type Scrutiny, scrutinyFor } from '../bytecode/checks.ts';
import { threadCpuSeconds } from '../compilers/clock.ts';
import { type Configuration, configurationName, targetOf } from '../compilers/matrix.ts';
import type { MeteredCompilers } from '../compilers/metered.ts';
import type { Tasks } from '../pool/tasks.ts';
import { culpritOf } from './culprit.ts';
import { draftOf } from './describe.ts';
import type { Examiner, Verdict } from './examiner.ts';
import { type Fault, faultsOf, shows, symptomsOf } from './faults.ts';
import { type ShrinkLimits, shrinkFault } from './shrink.ts';
import { caseArbitrary, emptyTrace, numberedCase } from './source.ts';

/** The bytecode oracles and the second engine cost time, so one case in a few gets them, under one of its configurations. */
const casesPerScrutiny = 5;
const scrutiniesPerFreshCompiler = 20;

export async function fuzzCase(
  examiner: Examiner,
  matrix: Configuration[],
  { seed, number, mode, bytecode, common }: Tasks['fuzz']['request'],
): Promise<Tasks['fuzz']['answer']> {
  const targets = matrix.map((configuration) => targetOf(configuration, {}));
  const testCase = examiner.stopwatch.time('generate', () =>
    mode === 'sweep'
      ? sweepCase(number)
      : numberedCase(caseArbitrary(targets, mode === 'mixed' ? undefined : mode, common), seed, number),
  );
  const reached = matrix.filter((configuration) =>
    reaches(testCase.reach, targetOf(configuration, testCase.tuning)),
  );
  const turn = number / casesPerScrutiny;
  const chosen = Number.isInteger(turn) ? reached[turn % reached.length] : undefined;
  const trace = emptyTrace();
  const scrutiny: Scrutiny = !bytecode
    ? 'engines'
    : turn % scrutiniesPerFreshCompiler === 1
      ? 'fresh'
      : 'warm';
  let verdicts = await examiner.examine(
    testCase,
    reached,
    (configuration) => (configuration === chosen ? scrutiny : 'none'),
    trace,
  );
  // A signature needs every configuration's answer.
  if (reached.length > 1 && verdicts.flatMap(symptomsOf).some(({ kind }) => concernsBytecode(kind)))
    verdicts = await examiner.examine(testCase, reached, scrutiny);
  const isJudged = verdicts.some(({ status }) => status === 'judged');
  const faults = faultsOf(testCase, verdicts).flatMap((fault) => {
    const draft = draftOf(testCase, verdicts, fault.signature);
    return draft ? [{ fault, draft }] : [];
  });
  const census = censusOf(testCase, isJudged ? trace : undefined);
  return {
    verdicts,
    census,
    faults,
    profile: { cpuSeconds: examiner.stopwatch.seconds, calls: examiner.calls },
    firstCheckAt: examiner.firstCheckAt,
    ...(verdicts.some(({ status }) => status === 'not-judged') && { testCase }),
  };
}

export async function shrinkToDraft(
  { examiner, compilers }: { examiner: Examiner; compilers: MeteredCompilers },
  matrix: Configuration[],
  fault: Fault,
  limits: ShrinkLimits,
): Promise<Tasks['shrink']['answer']> {
  const [started, startCpu] = [performance.now(), threadCpuSeconds()];
  const { signature } = fault;
  // A crash may be a one-off, and then every candidate would be compiled in vain.
  if (concernsCompilation(signature.kind)) {
    const first = matrix.filter((each) => configurationName(each) === signature.wrong[0]);
    const verdicts = await examiner.examine(fault.testCase, first);
    if (!verdicts.some((verdict) => shows(verdict, signature))) return {};
  }
  const { testCase, ...shrinking } = await shrinkFault(examiner, fault, matrix, limits);
  const draft = draftOf(
    testCase,
    await examiner.examine(testCase, matrix, scrutinyFor(signature.kind)),
    signature,
  );
  const probe = async (configuration: Configuration): Promise<boolean | undefined> => {
    const [verdict] = (await examiner.examine(testCase, [configuration])) as [Verdict];
    return (
      shows(verdict, signature) ||
      (verdict.status === 'judged' && verdict.checks === verdict.steps ? false : undefined)
    );
  };
  const wrong = matrix.filter(
    (each) => draft && wrongResults(draft).map(resultName).includes(configurationName(each)),
  );
  const canProbe = scrutinyFor(signature.kind) === 'none' && !limits.mustStop();
  const culprit = canProbe && (await culpritOf(compilers, probe, wrong, testCase.tuning.sequence));
  return {
    draft: draft && {
      ...draft,
      ...(culprit && { culprit }),
      shrinking: { ...shrinking, seconds: Math.round(performance.now() - started) / 1000 },
    },
    cpuSeconds: threadCpuSeconds() - startCpu,
  };
}
