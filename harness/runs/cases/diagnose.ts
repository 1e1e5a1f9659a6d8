/**
 * Works out what is wrong with a case that a user brought. It asks the cheapest questions first, and stops at the first
 * fault, since the program may be large.
 */

import semver from 'semver';
import { seededDice } from '../../../generators/arbitraries/dice.ts';
import { isSameSeries, usesIr } from '../../../generators/dialect/targets.ts';
import { descend, firstAccepted, startingAt } from '../../../generators/reducers/descent.ts';
import { withoutChunks } from '../../../generators/reducers/reducer.ts';
import type { TestCall } from '../../../generators/syntax/isoltest/format.ts';
import { contractNamesIn } from '../../../generators/syntax/tokens.ts';
import { concernsCompilation } from '../../../oracles/kinds.ts';
import type { Contract } from '../../../oracles/script.ts';
import { isRight, type Verdict } from '../../../oracles/verdict.ts';
import { count } from '../../../reports/text.ts';
import { bundledVersion } from '../../compilers/bundled.ts';
import {
  type Configuration,
  configurationName,
  defaultCompilers,
  pipelinesOf,
} from '../../compilers/matrix.ts';
import type { CaseFile } from '../../kinds/common/kind.ts';
import type { Tools } from '../../kinds/common/tools.ts';
import type { Comparison, MutatedCase } from '../../kinds/mutate/case.ts';
import { mutateKind } from '../../kinds/mutate/kind.ts';
import { withoutGaps } from '../../kinds/mutate/model.ts';
import { withCalls } from '../../kinds/mutate/record.ts';
import { callable, survey } from '../../kinds/mutate/trees.ts';
import { type KindReference, loadKind, referenceTo } from '../../kinds/registry.ts';
import { inLanes } from '../../workers/lanes.ts';
import { defineTask } from '../../workers/task.ts';
import type { CaseRunner } from './case-runner.ts';
import { confirmed } from './confirm.ts';
import { type Fault, faultsOf } from './draft.ts';
import { cheapestFirst } from './shrink.ts';
import { defectorAmong } from './sides.ts';

export type Suspect = Pick<CaseFile, 'kind' | 'testCase'>;

export interface Diagnosis {
  /** The case as it was last examined. */
  testCase: unknown;
  verdicts: Verdict[];
  fault?: Fault;
}

interface Question {
  kind: KindReference;
  testCase: unknown;
  text?: string;
}

const mostContracts = 20;
/** The first deployment gets the most calls. The others differ in their arguments and ether. */
const callsPerDeployment = [240, 20, 20, 20, 20, 20, 20, 20];

async function examineAsItIs(
  { kind: reference, testCase, text }: Question,
  matrix: Configuration[],
  tools: Tools,
): Promise<Diagnosis> {
  const kind = await loadKind(reference);
  const verdicts = await confirmed(kind, testCase, matrix, tools);
  return { testCase, verdicts, fault: faultsOf(kind, testCase, verdicts, { text })[0] };
}

/** While the compiled program is at hand, fewer calls cost next to nothing to try. */
async function withFewestCalls(
  fault: Fault,
  question: Question,
  matrix: Configuration[],
  tools: Tools,
): Promise<Diagnosis> {
  const mutant = fault.testCase as MutatedCase;
  const making = (calls: TestCall[]): MutatedCase => ({ ...mutant, test: { ...mutant.test, calls } });
  const trail = await descend(mutant.test.calls, (calls) =>
    firstAccepted(startingAt(0, withoutChunks(calls)), {
      accepts: async (fewer) =>
        !(await defectorAmong(mutateKind, { ...fault, testCase: making(fewer) }, matrix, tools)),
      isSpent: tools.mustStop,
    }),
  );
  return examineAsItIs({ ...question, testCase: making(trail.at(-1) ?? mutant.test.calls) }, matrix, tools);
}

/** Calls each contract in turn, from the last of the program on. The calls are the same in every run. */
async function examineWithCalls(
  question: Question,
  matrix: Configuration[],
  tools: Tools,
): Promise<Diagnosis> {
  const mutant = question.testCase as MutatedCase;
  const { test } = mutant;
  const compilation = survey(tools, test, matrix[0] as Configuration, callable);
  const all = compilation.status === 'compiled' ? compilation.all : [];
  const placeOf = ({ file, name }: Contract): number => {
    const index = test.sources.findIndex((source) => source.name === file);
    return 1e4 * index + contractNamesIn(test.sources[index]?.content ?? '').indexOf(name);
  };
  const contracts = all
    .filter(({ bytecode }) => bytecode)
    .sort((a, b) => Number(!a.signatures?.length) - Number(!b.signatures?.length) || placeOf(b) - placeOf(a));
  const verdicts: Verdict[] = [];
  for (const contract of contracts.slice(0, mostContracts)) {
    const dice = seededDice(1);
    for (const [round, count] of callsPerDeployment.entries()) {
      const called = withCalls(dice, test, contract, all, count, { isWild: round > 0 });
      const diagnosis = await examineAsItIs(
        { ...question, testCase: { ...mutant, test: called } },
        matrix,
        tools,
      );
      if (diagnosis.fault) return withFewestCalls(diagnosis.fault, question, matrix, tools);
      verdicts.push(...diagnosis.verdicts);
    }
  }
  if (contracts.length > mostContracts)
    tools.report(
      `not called: ${contracts
        .slice(mostContracts)
        .map(({ name }) => name)
        .join(', ')}; give their files alone to have them called`,
    );
  return { testCase: mutant, verdicts };
}

/** The experiment on a difference that the model does not judge. What is still wrong owes nothing to the gaps. */
async function examineWithoutGaps(
  question: Question,
  matrix: Configuration[],
  tools: Tools,
): Promise<Diagnosis> {
  const mutant = question.testCase as MutatedCase;
  const { test } = await withoutGaps(tools, mutant.test, matrix[0] as Configuration);
  return examineAsItIs({ ...question, testCase: { ...mutant, test, comparison: {} } }, matrix, tools);
}

const withoutGapsTask = defineTask(import.meta.url, examineWithoutGaps);
const asItIsTask = defineTask(import.meta.url, examineAsItIs);
const withCallsTask = defineTask(import.meta.url, examineWithCalls);

export interface DiagnosisRequest {
  runner: CaseRunner;
  matrix: Configuration[];
  /** The text that the fault must hold. */
  match?: string;
  onProgress?: (line: string) => void;
}

/** The first configuration, of the cheapest, that has a fault. */
async function firstAmong(
  { runner, onProgress }: DiagnosisRequest,
  task: typeof asItIsTask,
  question: Question,
  matrix: Configuration[],
): Promise<Diagnosis> {
  const answers: Diagnosis[] = [];
  await inLanes(runner.pool.workers, cheapestFirst(matrix).entries(), async ([index, configuration]) => {
    if (!answers.some(({ fault }) => fault))
      answers[index] = (
        await runner.pool.run(task, question, [configuration], {
          onReport: (news) => index === 0 && onProgress?.(`${news}`),
        })
      ).answer;
  });
  return (
    answers.find((each) => each?.fault) ?? {
      testCase: question.testCase,
      verdicts: answers.flatMap(({ verdicts }) => verdicts),
    }
  );
}

/** A configuration with the same language that passes the test: one of the matrix, another pipeline, or the end of the series. */
async function witnessFor(
  { runner, matrix }: DiagnosisRequest,
  question: Question,
  wrong: Configuration,
): Promise<Configuration | undefined> {
  const { version } = wrong.compiler;
  const passes = async (configuration: Configuration): Promise<boolean> =>
    (await runner.pool.run(asItIsTask, question, [configuration])).answer.verdicts.every(isRight);
  const near = [
    ...matrix.filter(({ compiler }) => isSameSeries(compiler.version, version)),
    ...pipelinesOf(version).map((pipeline) => ({ ...wrong, pipeline })),
  ];
  const others = new Map(near.map((each) => [configurationName(each), each]));
  others.delete(configurationName(wrong));
  for (const configuration of cheapestFirst([...others.values()]))
    if (await passes(configuration)) return configuration;
  const last = [bundledVersion, ...defaultCompilers].find((each) => isSameSeries(each, version));
  const compiler = last && last !== wrong.compiler.name ? await runner.release(last) : undefined;
  const newest = compiler && {
    ...wrong,
    compiler,
    pipeline: usesIr(wrong.pipeline) ? ('ir' as const) : ('legacy' as const),
  };
  return newest && (await passes(newest)) ? newest : undefined;
}

function gapsOf(verdicts: Verdict[]): string[] {
  const reasons = verdicts.flatMap((verdict) => {
    if (verdict.status === 'judged') return Object.keys(verdict.gaps ?? {});
    return verdict.status === 'not-judged' && /^un(specified|modelled)$/.test(verdict.reason)
      ? `${verdict.message}`
      : [];
  });
  return [...new Set(reasons)];
}

/** The model's word counts for more than a difference, and tells which build is wrong. */
async function byComparison(request: DiagnosisRequest, question: Question): Promise<Diagnosis> {
  const difference = await firstAmong(request, withCallsTask, question, request.matrix);
  if (!difference.fault) return difference;
  const { testCase } = difference.fault;
  const cut = await firstAmong(request, withoutGapsTask, { ...question, testCase }, request.matrix);
  return cut.fault && !concernsCompilation(cut.fault.signature.kind) ? cut : difference;
}

/** `matrix` is the request's, with any configuration that the fault needs beside it. */
export async function diagnose(
  request: DiagnosisRequest,
  { kind, testCase: given }: Suspect,
): Promise<Diagnosis & { matrix: Configuration[] }> {
  const { matrix, match, onProgress } = request;
  const expectsNothing = kind === mutateKind;
  const releases = matrix.flatMap(({ compiler }) => (compiler.release ? compiler.version : []));
  const against = new Set(releases).size > 1 ? semver.rsort(releases)[0] : undefined;
  const asking = (comparison: Comparison): Question => ({
    kind: referenceTo(kind.name),
    testCase: expectsNothing ? { ...(given as MutatedCase), comparison } : given,
    text: match,
  });
  const question = asking({ refusal: match });
  const stages: [string, typeof asItIsTask, Configuration[]][] = [
    [expectsNothing ? 'compiling' : 'running the test', asItIsTask, matrix],
    ['calling the contracts', withCallsTask, expectsNothing ? matrix : []],
    [
      'checking that the bytecode is stable',
      asItIsTask,
      kind.extension === 'yul' ? [] : matrix.map((each) => ({ ...each, scrutiny: 'fresh' })),
    ],
  ];
  const verdicts: Verdict[] = [];
  for (const [doing, task, configurations] of stages.filter(([, , each]) => each.length > 0)) {
    onProgress?.(`${doing} under ${count(configurations.length, 'configuration')}`);
    let diagnosis = await firstAmong(request, task, question, configurations);
    const gaps = diagnosis.fault || task !== withCallsTask ? [] : gapsOf(diagnosis.verdicts);
    if (gaps.length > 0) {
      onProgress?.(`comparing builds on the calls that the model does not judge: ${gaps.join('; ')}`);
      diagnosis = await byComparison(request, asking({ tolerates: 'anything', against, refusal: match }));
    }
    const { fault } = diagnosis;
    verdicts.push(...diagnosis.verdicts);
    if (!fault) continue;
    const wrong = matrix.find((each) =>
      fault.signature.wrong.includes(configurationName(each)),
    ) as Configuration;
    const witness =
      fault.signature.kind === 'failed-expectation' &&
      (await witnessFor(request, { ...question, testCase: fault.testCase }, wrong));
    if (!witness) return { ...diagnosis, matrix };
    const name = configurationName(witness);
    return {
      ...diagnosis,
      fault: { ...fault, signature: { ...fault.signature, right: [name] } },
      matrix: matrix.some((each) => configurationName(each) === name) ? matrix : [...matrix, witness],
    };
  }
  return { testCase: question.testCase, verdicts, matrix };
}
