/** The same programs and inputs, done in each way in one process. They are pure functions, which every way can run. */
import { reaches } from '../../generators/dialect/constructs.ts';
import { printSources } from '../../generators/printer/program.ts';
import type { Case } from '../../generators/syntax/case.ts';
import { mainContract } from '../../generators/syntax/program.ts';
import { WarmCompilers } from '../../harness/compilers/cache.ts';
import { standardInput } from '../../harness/compilers/input.ts';
import { buildMatrix, type Configuration, targetOf } from '../../harness/compilers/matrix.ts';
import { MeteredCompilers } from '../../harness/compilers/metered.ts';
import type { Compilation } from '../../harness/compilers/output.ts';
import { edrAt } from '../../harness/evm/edr.ts';
import type { Batcher, Engine, Job, Run } from '../../harness/evm/engine.ts';
import { createEthereumJsEngine } from '../../harness/evm/ethereumjs.ts';
import { createRevmBatcher } from '../../harness/evm/revm.ts';
import { revmFor } from '../../harness/evm/revm-binding.ts';
import { toolsWith } from '../../harness/kinds/common/tools.ts';
import { caseDrawer, numberedCase } from '../../harness/kinds/generated/draw.ts';
import { generatedKind } from '../../harness/kinds/generated/kind.ts';
import { scriptOf } from '../../oracles/judge.ts';
import type { Message } from '../../oracles/script.ts';
import { semanticsOf } from '../../oracles/semantics.ts';
import { tallyOf } from '../../reports/statistics.ts';
import type { Settings } from '../speed.ts';
import { runBaseline } from './baseline.ts';
import { forgeSeconds } from './forge.ts';
import { cpuSecondsOf, printTable, times } from './measuring.ts';

const engine = createEthereumJsEngine();
const compilers = new WarmCompilers({ memoryMb: Infinity });
const rounds = 5;

function compile({ program, tuning }: Case, configuration: Configuration): Compilation {
  const target = targetOf(configuration, tuning);
  return compilers.compile(
    configuration.compiler,
    standardInput(printSources(program, target), target, tuning),
  );
}

function jobOf(testCase: Case, configuration: Configuration): Job[] {
  const compilation = compile(testCase, configuration);
  const target = targetOf(configuration, testCase.tuning);
  const [deployment, ...calls] = scriptOf(testCase, semanticsOf(target)).map(({ message }) => message) as [
    Message,
    ...Message[],
  ];
  return compilation.status === 'compiled'
    ? [
        {
          contracts: compilation.contracts,
          main: mainContract,
          evmVersion: target.evmVersion,
          deployment,
          calls,
        },
      ]
    : [];
}

async function compareEngines(title: string, jobs: Job[], batcher: Batcher): Promise<void> {
  const calls = rounds * jobs.reduce((sum, job) => sum + job.calls.length, 0);
  const runs: [Job, Run][] = [];
  for (const job of jobs) runs.push([job, await engine.run({ ...job, batching: { batcher, smallest: 1 } })]);
  const rateWith = async (used: Engine, batching?: Job['batching']): Promise<number> => {
    const seconds = await cpuSecondsOf(async () => {
      for (let round = 0; round < rounds; round++)
        for (const job of jobs) await used.run({ ...job, batching });
    });
    return calls / seconds;
  };
  const published = await rateWith(createEthereumJsEngine({ fastPaths: false }));
  const [reference, revm] = [await rateWith(engine), await rateWith(engine, { batcher, smallest: 1 })];
  const forge = calls / (await forgeSeconds(runs, rounds));
  const rates = {
    'ethereumjs, its interpreter as published': published,
    "ethereumjs with soldiff's shortcuts": reference,
    revm,
    'forge test': forge,
  };
  printTable(
    `Execution alone, ${title}: ${calls} calls`,
    ['engine', 'calls per CPU second', 'revm against it'],
    Object.entries(rates).map(([name, rate]) => [name, rate, times(revm / rate)]),
  );
}

export async function compareSideBySide(settings: Settings): Promise<void> {
  const matrix = await buildMatrix(settings);
  const batcher = createRevmBatcher(edrAt((await revmFor({ engine: 'revm' })) as string));
  const draw = caseDrawer(
    matrix.map((configuration) => targetOf(configuration, {})),
    { kind: 'arithmetic' },
  );
  /** Every way draws the cases itself, so each pays for that. */
  const forEachCase = async (
    work: (testCase: Case, reached: Configuration[]) => number | Promise<number>,
  ): Promise<[checks: number, seconds: number]> => {
    let checks = 0;
    const seconds = await cpuSecondsOf(async () => {
      for (let number = 0; number < settings.programs; number++) {
        const testCase = numberedCase(draw, settings.seed, number);
        checks += await work(
          testCase,
          matrix.filter((each) => reaches(testCase.reach, targetOf(each, testCase.tuning))),
        );
      }
    });
    return [checks, seconds];
  };
  const soldiffWith = (fast?: Batcher): Promise<[number, number]> =>
    forEachCase(
      async (testCase, reached) =>
        tallyOf(
          await generatedKind.examine(
            testCase,
            reached,
            toolsWith({ compilers: new MeteredCompilers(compilers), engine, batcher: fast }),
          ),
        ).checks,
    );

  // The first pass loads the compilers and lets V8 optimise them, and does not count.
  const cases: [Case, Configuration[]][] = [];
  await forEachCase((...drawn) => cases.push(drawn));
  await soldiffWith(batcher);
  const [baseline, reference, fast] = [
    await forEachCase((testCase, reached) => runBaseline(compilers, testCase, reached)),
    await soldiffWith(),
    await soldiffWith(batcher),
  ];
  const floor = await cpuSecondsOf(() =>
    cases.map(([testCase, reached]) => reached.map((configuration) => compile(testCase, configuration))),
  );
  const rows: [string, [number, number]][] = [
    ['solc alone', [fast[0], floor]],
    ['plain baseline', baseline],
    ['soldiff on ethereumjs', reference],
    ['soldiff on revm', fast],
  ];
  const functions = cases.reduce((sum, [{ calls }]) => sum + new Set(calls.map(({ name }) => name)).size, 0);
  const inputs = cases.reduce((sum, [{ calls }]) => sum + calls.length, 0) / functions;
  printTable(
    `${cases.length} programs, ${functions} pure functions, ${inputs.toFixed(1)} inputs each, ${matrix.length} configurations`,
    ['way', 'checks', 'CPU seconds', 'checks per CPU second', 'against the baseline'],
    rows.map(([name, [checks, seconds]]) => [
      name,
      checks,
      seconds.toFixed(1),
      checks / seconds,
      times(checks / seconds / (baseline[0] / baseline[1])),
    ]),
  );
  await compareEngines(
    'on the newest compiler under each pipeline',
    cases.flatMap(([testCase, reached]) =>
      reached
        .filter(({ compiler }) => compiler === reached.at(-1)?.compiler)
        .flatMap((each) => jobOf(testCase, each)),
    ),
    batcher,
  );
}
