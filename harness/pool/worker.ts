/** The entry point of a worker thread. */
import { Piscina } from 'piscina';
import { sweepCase } from '../../generators/arbitraries/sweep.ts';
import { reaches } from '../../generators/dialect/constructs.ts';
import { censusOf } from '../../generators/features/census.ts';
import { draftOf } from '../cases/describe.ts';
import { Examiner, type Watch } from '../cases/examiner.ts';
import { faultsOf, shows } from '../cases/faults.ts';
import { shrinkFault } from '../cases/shrink.ts';
import { caseArbitrary, numberedCase, traceOf } from '../cases/source.ts';
import { WarmCompilers } from '../compilers/cache.ts';
import { type Configuration, configurationName, targetOf } from '../compilers/matrix.ts';
import { EnvironmentError } from '../errors.ts';
import { createEthereumJsEngine } from '../evm/ethereumjs.ts';
import type { Envelope, Obstacle, Reply, TaskName, Tasks, WorkerSettings } from './tasks.ts';

const settings = Piscina.workerData as WorkerSettings;
const compilers = new WarmCompilers({ timeoutMs: settings.compileTimeoutMs });
const engine = createEthereumJsEngine();

type Handlers = {
  [Name in TaskName]: (
    examiner: Examiner,
    matrix: Configuration[],
    request: Tasks[Name]['request'],
  ) => Promise<Tasks[Name]['answer']>;
};

const handlers: Handlers = {
  async fuzz(examiner, matrix, { seed, number, mode }) {
    const targets = matrix.map((configuration) => targetOf(configuration, {}));
    const testCase =
      mode === 'sweep'
        ? sweepCase(number)
        : numberedCase(caseArbitrary(targets, mode === 'mixed' ? undefined : mode), seed, number);
    const reached = matrix.filter((configuration) =>
      reaches(testCase.reach, targetOf(configuration, testCase.tuning)),
    );
    const verdicts = await examiner.examine(testCase, reached);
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

  async examine(examiner, matrix, { testCase }) {
    return { verdicts: await examiner.examine(testCase, matrix) };
  },

  async shrink(examiner, matrix, { fault, attempts }) {
    const started = performance.now();
    // A crash may be a one-off, and then every candidate would be compiled in vain.
    if (fault.signature.kind === 'compiler-crash') {
      const first = matrix.filter((each) => configurationName(each) === fault.signature.wrong[0]);
      const verdicts = await examiner.examine(fault.testCase, first);
      if (!verdicts.some((verdict) => shows(verdict, fault.signature))) return {};
    }
    const mustStop = (): boolean => Atomics.load(settings.stop, 0) !== 0;
    const { testCase, ...shrinking } = await shrinkFault(examiner, fault, matrix, { attempts, mustStop });
    const draft = draftOf(testCase, await examiner.examine(testCase, matrix), fault.signature);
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
  const examiner = new Examiner(compilers, engine, watch);
  try {
    return { ...(await handlers[name](examiner, matrix, request)), cost: examiner.cost };
  } catch (error) {
    if (error instanceof EnvironmentError) return { obstacle: error.message };
    throw error;
  }
}
