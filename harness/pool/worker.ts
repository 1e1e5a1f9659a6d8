/** The entry point of a worker thread. */

import { Piscina } from 'piscina';
import { auditContract, replayAudit } from '../audit/tasks.ts';
import { Examiner } from '../cases/examiner.ts';
import { fuzzCase, shrinkToDraft } from '../cases/tasks.ts';
import { WarmCompilers } from '../compilers/cache.ts';
import { type Configuration, configurationName } from '../compilers/matrix.ts';
import { MeteredCompilers, type Watch } from '../compilers/metered.ts';
import { runTest } from '../conform/run.ts';
import { buildPlain, buildTraced } from '../contracts/build.ts';
import type { Reported } from '../contracts/tasks.ts';
import { measureCosts } from '../costs/measure.ts';
import { diffContract, replayDiff } from '../diff/tasks.ts';
import { EnvironmentError } from '../errors.ts';
import { createEthereumJsEngine } from '../evm/ethereumjs.ts';
import { createRevmBatcher } from '../evm/revm.ts';
import { rewriteCase } from '../rewrites/draw.ts';
import { judgeMutant } from '../rewrites/judge.ts';
import { shrinkMutant } from '../rewrites/shrink.ts';
import type { Envelope, Obstacle, WorkerSettings } from './envelope.ts';
import { lineOver } from './line.ts';
import type { Reply, TaskName, Tasks } from './tasks.ts';

const settings = Piscina.workerData as WorkerSettings;
const warm = new WarmCompilers();

const engine = createEthereumJsEngine();

type Handlers = {
  [Name in TaskName]: (
    tools: { examiner: Examiner; compilers: MeteredCompilers; report: (reported: Reported) => void },
    matrix: Configuration[],
    request: Tasks[Name]['request'],
  ) => Promise<Tasks[Name]['answer']>;
};

const mustStop = (): boolean => Atomics.load(settings.stop, 0) !== 0;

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

  fuzz: ({ examiner }, matrix, request) => fuzzCase(examiner, matrix, request),
  rewrite: ({ compilers }, matrix, request) => rewriteCase({ compilers, engine }, matrix, request),
  examineRewritten: ({ compilers }, matrix, { mutant }) => judgeMutant({ compilers, engine }, mutant, matrix),
  shrinkRewritten: async ({ compilers }, matrix, { fault, attempts }) => ({
    draft: await shrinkMutant({ compilers, engine }, matrix, fault, { attempts, mustStop }),
  }),
  shrink: (tools, matrix, request) =>
    shrinkToDraft(tools, matrix, request.fault, { attempts: request.attempts, mustStop }),

  build: async ({ compilers }, [configuration], { unit }) => ({
    build: buildPlain(compilers, unit, configuration as Configuration),
  }),
  trace: async ({ compilers }, [configuration], { unit }) => ({
    build: buildTraced(compilers, unit, configuration as Configuration),
  }),
  audit: ({ report }, _, request) => auditContract(engine, request, { mustStop, report }),
  diff: ({ report }, _, request) => diffContract(engine, request, { mustStop, report }),

  async replayContract(_, __, { command, actions, ...assignment }) {
    return {
      objections: await (command === 'audit' ? replayAudit : replayDiff)(engine, assignment, actions),
    };
  },

  async examine({ examiner }, matrix, { testCase, scrutiny }) {
    return { verdicts: await examiner.examine(testCase, matrix, scrutiny) };
  },
};

export default async function perform<Name extends TaskName>({
  name,
  request,
  matrix,
  deadly,
  compiling,
  compileTimeoutMs,
  port,
}: Envelope<Name>): Promise<Reply<Name> | Obstacle> {
  const names = matrix.map(configurationName);
  const watch: Watch = {
    deadly,
    compiling: (configuration) => Atomics.store(compiling, 0, names.indexOf(configuration ?? '') + 1),
  };
  const { report, rpc } = lineOver(port);
  const batcher = settings.batches ? createRevmBatcher(rpc) : undefined;
  warm.timeoutMs = compileTimeoutMs;
  const compilers = new MeteredCompilers(warm, watch);
  try {
    return {
      ...(await handlers[name](
        {
          compilers,
          examiner: new Examiner(compilers, engine, batcher),
          report,
        },
        matrix,
        request,
      )),
      cost: compilers.cost,
    };
  } catch (error) {
    if (error instanceof EnvironmentError) return { obstacle: error.message };
    throw error;
  }
}
