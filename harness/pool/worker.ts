/** The entry point of a worker thread. */

import { Piscina } from 'piscina';
import { sweepCase } from '../../generators/arbitraries/sweep.ts';
import { reaches } from '../../generators/dialect/constructs.ts';
import { censusOf } from '../../generators/features/census.ts';
import { concernsBytecode } from '../../oracles/kinds.ts';
import { type Scrutiny, scrutinyFor } from '../bytecode/checks.ts';
import { draftOf } from '../cases/describe.ts';
import { Examiner } from '../cases/examiner.ts';
import { faultsOf, shows, symptomsOf } from '../cases/faults.ts';
import { shrinkFault } from '../cases/shrink.ts';
import { caseArbitrary, numberedCase, traceOf } from '../cases/source.ts';
import { WarmCompilers } from '../compilers/cache.ts';
import { type Configuration, configurationName, targetOf } from '../compilers/matrix.ts';
import { MeteredCompilers, type Watch } from '../compilers/metered.ts';
import { runTest } from '../conform/run.ts';
import { measureCosts } from '../costs/measure.ts';
import { EnvironmentError } from '../errors.ts';
import { createEthereumJsEngine } from '../evm/ethereumjs.ts';
import type { Envelope, Obstacle, Reply, TaskName, Tasks, WorkerSettings } from './tasks.ts';

const settings = Piscina.workerData as WorkerSettings;
const warm = new WarmCompilers({ timeoutMs: settings.compileTimeoutMs });
const engine = createEthereumJsEngine();

type Handlers = {
  [Name in TaskName]: (
    tools: { examiner: Examiner; compilers: MeteredCompilers },
    matrix: Configuration[],
    request: Tasks[Name]['request'],
  ) => Promise<Tasks[Name]['answer']>;
};

/** The bytecode oracles cost a compilation, so one case in a few gets them, under one of its configurations. */
const casesPerScrutiny = 5;
const scrutiniesPerFreshCompiler = 20;

const handlers: Handlers = {
  async conform({ compilers }, matrix, { test, scrutiny }) {
    const results = [];
    for (const configuration of matrix)
      results.push(await runTest(compilers, engine, test, configuration, scrutiny));
    return { results };
  },

  async costs({ compilers }, matrix) {
    const costs = [];
    for (const configuration of matrix) costs.push(await measureCosts(compilers, engine, configuration));
    return { costs };
  },

  async fuzz({ examiner }, matrix, { seed, number, mode, bytecode }) {
    const targets = matrix.map((configuration) => targetOf(configuration, {}));
    const testCase =
      mode === 'sweep'
        ? sweepCase(number)
        : numberedCase(caseArbitrary(targets, mode === 'mixed' ? undefined : mode), seed, number);
    const reached = matrix.filter((configuration) =>
      reaches(testCase.reach, targetOf(configuration, testCase.tuning)),
    );
    const turn = number / casesPerScrutiny;
    const chosen = bytecode && Number.isInteger(turn) ? reached[turn % reached.length] : undefined;
    const scrutiny: Scrutiny = turn % scrutiniesPerFreshCompiler === 1 ? 'fresh' : 'warm';
    let verdicts = await examiner.examine(testCase, reached, (configuration) =>
      configuration === chosen ? scrutiny : 'none',
    );
    // A signature needs every configuration's answer.
    if (reached.length > 1 && verdicts.flatMap(symptomsOf).some(({ kind }) => concernsBytecode(kind)))
      verdicts = await examiner.examine(testCase, reached, scrutiny);
    const judged = verdicts.findLast(({ status }) => status === 'judged');
    const faults = faultsOf(testCase, verdicts).flatMap((fault) => {
      const draft = draftOf(testCase, verdicts, fault.signature);
      return draft ? [{ fault, draft }] : [];
    });
    const census = censusOf(testCase, judged && traceOf(testCase, judged.target));
    return {
      verdicts,
      census,
      faults,
      ...(verdicts.some(({ status }) => status === 'not-judged') && { testCase }),
    };
  },

  async examine({ examiner }, matrix, { testCase, scrutiny }) {
    return { verdicts: await examiner.examine(testCase, matrix, scrutiny) };
  },

  async shrink({ examiner }, matrix, { fault, attempts }) {
    const started = performance.now();
    // A crash may be a one-off, and then every candidate would be compiled in vain.
    if (fault.signature.kind === 'compiler-crash') {
      const first = matrix.filter((each) => configurationName(each) === fault.signature.wrong[0]);
      const verdicts = await examiner.examine(fault.testCase, first);
      if (!verdicts.some((verdict) => shows(verdict, fault.signature))) return {};
    }
    const mustStop = (): boolean => Atomics.load(settings.stop, 0) !== 0;
    const { testCase, ...shrinking } = await shrinkFault(examiner, fault, matrix, { attempts, mustStop });
    const draft = draftOf(
      testCase,
      await examiner.examine(testCase, matrix, scrutinyFor(fault.signature.kind)),
      fault.signature,
    );
    return {
      draft: draft && {
        ...draft,
        shrinking: { ...shrinking, seconds: Math.round(performance.now() - started) / 1000 },
      },
    };
  },
};

export default async function perform<Name extends TaskName>({
  name,
  request,
  matrix,
  deadly,
  compiling,
}: Envelope<Name>): Promise<Reply<Name> | Obstacle> {
  const names = matrix.map(configurationName);
  const watch: Watch = {
    deadly,
    compiling: (configuration) => Atomics.store(compiling, 0, names.indexOf(configuration ?? '') + 1),
  };
  const compilers = new MeteredCompilers(warm, watch);
  try {
    return {
      ...(await handlers[name]({ compilers, examiner: new Examiner(compilers, engine) }, matrix, request)),
      cost: compilers.cost,
    };
  } catch (error) {
    if (error instanceof EnvironmentError) return { obstacle: error.message };
    throw error;
  }
}
