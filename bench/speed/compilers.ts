/** The rewritten compilers beside plain solc-js. */
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { SemanticTest } from '../../generators/syntax/isoltest/format.ts';
import { askingForRuntime } from '../../harness/compilers/bytecode-checks.ts';
import {
  buildMatrix,
  type Configuration,
  configurationName,
  pipelinesOf,
  targetOf,
} from '../../harness/compilers/matrix.ts';
import { readOutput } from '../../harness/compilers/output.ts';
import { loadSoljson } from '../../harness/compilers/soljson.ts';
import { packagePath } from '../../harness/io/package.ts';
import type { CaseFile } from '../../harness/kinds/common/kind.ts';
import { caseDrawer, numberedCase } from '../../harness/kinds/generated/draw.ts';
import { inputOf } from '../../harness/kinds/generated/examine.ts';
import { inputFor, targetFor } from '../../harness/kinds/written/applicability.ts';
import { collectTests } from '../../harness/kinds/written/files.ts';
import type { Settings } from '../speed.ts';
import type { ChildAnswer, ChildRequest } from './child.ts';
import { inScratchFolder, printTable, times } from './measuring.ts';

type Jobs = ChildRequest['jobs'];

function inChild(request: ChildRequest): ChildAnswer {
  const script = fileURLToPath(new URL('./child.js', import.meta.url));
  const { stdout, stderr } = spawnSync(process.execPath, [script], {
    input: JSON.stringify(request),
    encoding: 'utf8',
  });
  if (!stdout) throw new Error(stderr);
  return JSON.parse(stdout);
}

/** Rewriting happens once for a cache, and is no part of what is measured. */
function prepare(jobs: Jobs, way: ChildRequest['way'] = 'rewritten'): void {
  inChild({ way, jobs: [...new Map(jobs.map((job) => [job.compiler.path, job])).values()], rounds: 1 });
}

/** The same programs for each configuration, one program after the other as in a campaign. */
function generatedJobs(matrix: Configuration[], seed: number, programs: number): Jobs {
  const draw = caseDrawer(
    matrix.map((each) => targetOf(each, {})),
    { common: true },
  );
  return Array.from({ length: programs }, (_, number) => numberedCase(draw, seed, number)).flatMap(
    (testCase) =>
      matrix.map((each) => ({
        compiler: each.compiler,
        input: inputOf(testCase, targetOf(each, testCase.tuning)),
      })),
  );
}

export async function measureCompiling({
  seed,
  solc = ['latest', '0.8.20', '0.7.6', '0.6.12'],
}: Settings): Promise<void> {
  const rows: (string | number)[][] = [];
  const matrix = await buildMatrix({ solc });
  for (const each of matrix) {
    const optimised = pipelinesOf(each.compiler.version).includes('ir-opt') ? 'ir-opt' : 'legacy-opt';
    if (each.pipeline !== 'legacy' && each.pipeline !== optimised) continue;
    const jobs = generatedJobs([each], seed, 10);
    const warmMs = (way: ChildRequest['way']): number => {
      if (way !== 'solc-js') prepare(jobs, way);
      // The first rounds let V8 optimise. Cheap ones need more of them.
      const rounds = each.pipeline === 'ir-opt' ? 4 : 9;
      return (1000 * Math.min(...inChild({ way, jobs, rounds }).seconds)) / jobs.length;
    };
    const [plain, rewritten] = [warmMs('solc-js'), warmMs('rewritten')];
    const counting = each.compiler === matrix[0]?.compiler ? times(warmMs('coverage') / rewritten) : '';
    rows.push([configurationName(each), plain, rewritten, times(plain / rewritten), counting]);
  }
  printTable(
    'Ten generated programs, CPU ms for each in the best round',
    ['configuration', 'solc-js', 'soldiff', 'as fast', 'cost with coverage'],
    rows,
  );
}

export async function measureManyReleases({ seed }: Settings): Promise<void> {
  const matrix = await buildMatrix({ solc: ['0.8.20..0.8.39'], pipeline: ['legacy'] });
  const jobs = generatedJobs(matrix, seed, 15);
  prepare(jobs);
  const together = inChild({ way: 'rewritten', jobs, rounds: 1 });
  const alone = matrix.map(({ compiler }) =>
    inChild({ way: 'rewritten', jobs: jobs.filter((job) => job.compiler === compiler), rounds: 1 }),
  );
  const [one, all] = [alone, [together]].map(
    (runs) => (1000 * runs.reduce((sum, { seconds: [first = 0] }) => sum + first, 0)) / jobs.length,
  ) as [number, number];
  printTable(
    `${matrix.length} releases under legacy, 15 programs each`,
    ['order', 'CPU ms for each compilation', 'against alone', 'peak MB'],
    [
      ['each release alone', one, times(1), Math.max(...alone.map(({ peakMemoryMb }) => peakMemoryMb))],
      ['all releases in turn', all, times(all / one), together.peakMemoryMb],
    ],
  );
}

function testJobs(files: CaseFile<SemanticTest>[], configuration: Configuration): Jobs {
  return files.flatMap(({ testCase }) => {
    const target = targetFor(testCase, configuration);
    return 'needs' in target
      ? []
      : { compiler: configuration.compiler, input: askingForRuntime(inputFor(testCase, target)) };
  });
}

export async function measureConform({ tests }: Settings): Promise<void> {
  if (!tests) return console.log('conform: give a folder of semantic tests with --tests.\n');
  const alone = collectTests([tests]).files.filter(({ testCase }) => testCase.externals.length === 0);
  const files = alone
    .filter((_, index) => index % Math.floor(Math.max(1, alone.length / 250)) === 0)
    .slice(0, 250);
  const [configuration] = (await buildMatrix({ solc: ['latest'], pipeline: ['ir-opt'] })) as [Configuration];
  const jobs = testJobs(files, configuration);
  prepare(jobs);
  const [plain = 0] = inChild({ way: 'solc-js', jobs, rounds: 1 }).seconds;
  const whole = await inScratchFolder(async (folder) => {
    const [hook, report] = [join(folder, 'hook.cjs'), join(folder, 'cpu.json')];
    writeFileSync(
      hook,
      `process.on('exit', () => require('fs').writeFileSync(${JSON.stringify(report)}, JSON.stringify(process.cpuUsage())));`,
    );
    const flags = ['--solc=latest', '--pipeline=ir-opt', '--no-bytecode', '--workers=1'];
    spawnSync(process.execPath, [
      '--require',
      hook,
      packagePath('dist/harness/cli/main.js'),
      'conform',
      ...flags,
      ...files.map(({ path }) => path),
    ]);
    const { user, system } = JSON.parse(readFileSync(report, 'utf8'));
    return (user + system) / 1e6;
  });
  printTable(
    `${files.length} semantic tests under ir-opt`,
    ['way', 'CPU seconds', 'as fast'],
    [
      ['solc-js, only compiling', plain.toFixed(1), times(1)],
      ['the whole of conform', whole.toFixed(1), times(plain / whole)],
    ],
  );
}

/** Every output of the rewritten build, errors included, against that of the untouched compiler. */
export async function measureSameness({
  tests,
  solc = ['latest', '0.8.20', '0.7.6'],
  pipeline = ['legacy', 'ir-opt'],
}: Settings): Promise<void> {
  if (!tests) return console.log('sameness: give a folder of semantic tests with --tests.\n');
  const { files } = collectTests([tests]);
  const rows: (string | number)[][] = [];
  const matrix = await buildMatrix({ solc, pipeline });
  for (const compiler of new Set(matrix.map((each) => each.compiler))) {
    const [rewritten, untouched] = [
      loadSoljson(compiler.path, { rewrite: { coverage: false } }),
      loadSoljson(compiler.path),
    ];
    if (!rewritten.rewritten) throw new Error(`${compiler.name} cannot be rewritten.`);
    for (const each of matrix.filter((configuration) => configuration.compiler === compiler)) {
      const outputs = files.map(({ testCase }) => {
        const input = JSON.stringify(askingForRuntime(inputFor(testCase, targetOf(each, {}))));
        const output = untouched.compile(input, 600_000);
        return {
          isError: readOutput(output).status !== 'compiled',
          differs: rewritten.compile(input, 600_000) !== output,
        };
      });
      rows.push([
        configurationName(each),
        outputs.length,
        outputs.filter(({ isError }) => isError).length,
        outputs.filter(({ differs }) => differs).length,
      ]);
    }
  }
  printTable('Rewritten against untouched', ['configuration', 'tests', 'with errors', 'that differ'], rows);
}
