import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { atLeast } from '../../generators/dialect/targets.ts';
import { nameOf } from '../../oracles/verdict.ts';
import { doubtsOnCompiling, verdictOn } from '../../reports/account.ts';
import { addCounts } from '../../reports/counts.ts';
import type { GateSummary } from '../../reports/gate.ts';
import { describeSkips } from '../../reports/parts/conform.ts';
import { resultOf } from '../../reports/results.ts';
import { tallyOf } from '../../reports/statistics.ts';
import { type FuzzStats, summaryFormat } from '../../reports/summary.ts';
import { UsageLog } from '../../reports/usage.ts';
import { beyondEngines } from '../compilers/evm-support.ts';
import { stampOf } from '../compilers/matrix.ts';
import { unknownVersionNotices } from '../compilers/notices.ts';
import { loadProject } from '../contracts/project/load.ts';
import { isFoundryProject, suiteAt } from '../contracts/tests/findings.ts';
import { revmFor } from '../evm/revm-binding.ts';
import { UsageError } from '../io/errors.ts';
import { packagePath } from '../io/package.ts';
import type { Progress } from '../io/progress.ts';
import { isFolder, isInside } from '../io/user-files.ts';
import type { Collection } from '../kinds/common/kind.ts';
import { collectFiles, holdsTests } from '../kinds/files.ts';
import { runFrom, type Start } from '../runs/campaign/run.ts';
import type { Watchers } from '../runs/campaign/watchers.ts';
import { withRunner } from '../runs/cases/case-runner.ts';
import { judgeCases } from '../runs/gate/campaign.ts';
import { addBacktraces, byCause } from '../runs/gate/causes.ts';
import { GateCourse } from '../runs/gate/course.ts';
import { judgeFile } from '../runs/gate/files.ts';
import { GateFindings, type Sides, sidesOf } from '../runs/gate/sides.ts';
import { doubtsAbout, growthRemarks, slownessRemarks } from '../runs/gate/verdict.ts';
import { doubtsOnFiles, type FileRun, skipsOf } from '../runs/suite/results.ts';
import { runFiles } from '../runs/suite/run.ts';
import { type Acceptance, readAccepted } from '../store/accepted.ts';
import { Corpus } from '../store/corpus.ts';
import { abandonFolder, newRunFolder } from '../store/folder.ts';
import { writeReports } from '../store/reports.ts';
import { judgeContracts } from './gate-contracts.ts';
import { type Resolved, resolved } from './options/resolve.ts';
import { defaultThreads, type OptionsOf } from './options/table.ts';
import { firstCheckpoint } from './plan.ts';

export interface GateOptions extends OptionsOf<'gate'>, Omit<Watchers, 'onFinding'>, Progress {
  baseline: string;
  candidate: string;
  /** Semantic tests, contracts, or folders of either. */
  paths?: string[];
  onFile?: (done: number, total: number) => void;
}

function countTests(stats: FuzzStats, runs: FileRun[]): void {
  for (const { verdicts, compilations, changes } of runs) {
    addCounts(stats, { compilations, ...(changes && { changes }) });
    for (const verdict of verdicts) {
      const {
        checks,
        notJudged: { unchanged },
      } = tallyOf([verdict]);
      const notJudged = unchanged ? { unchanged } : {};
      addCounts(stats, { checks, configurations: { [nameOf(verdict)]: { checks, notJudged } } });
    }
  }
}

interface Inputs extends Pick<Collection, 'files' | 'ignored'> {
  projects: string[];
  /** Those of the projects that are single files in a folder of tests. */
  beside: string[];
  corpora: Corpus[];
  accepted: Acceptance[];
  /** Unless the user gives a limit, a project has that of `diff`, which is longer. */
  compileTimeoutSeconds?: number;
}

/** Sorts the paths by what they hold, and refuses bad ones before anything runs. */
async function inputsOf({
  paths = [],
  corpus = [],
  accepted,
  tests: runsSuites,
  onProgress,
}: GateOptions): Promise<Inputs> {
  const absent = [...paths, ...(corpus || [])].find((path) => !existsSync(path));
  if (absent !== undefined) throw new UsageError(`There is no ${absent}.`);
  const stored = paths.filter((path) =>
    ['log.jsonl', 'summary.json', 'corpus.json'].some((name) => existsSync(join(path, name))),
  );
  const tests = paths.filter((path) => !stored.includes(path) && holdsTests(path));
  const projects = paths.filter((path) => !stored.includes(path) && !tests.includes(path));
  for (const path of projects) await loadProject(path, { onProgress });
  if (runsSuites && projects.length === 0)
    throw new UsageError('--tests needs a Foundry project among the paths.');
  if (runsSuites) await suiteAt(projects.find(isFoundryProject) ?? (projects[0] as string));
  const testPaths = [...(corpus === false ? [] : [packagePath('seeds')]), ...tests];
  const { files = [], malformed = [], ignored = [] } = testPaths.length > 0 ? collectFiles(testPaths) : {};
  if (malformed.length > 0) throw new UsageError(malformed.map(({ message }) => message).join('\n'));
  const corpora = [...(corpus || []), ...stored].map((folder) => new Corpus(folder));
  // A contract in a folder of tests is gated as if it had been named.
  const beside = ignored
    .filter(
      ({ path }) => /\.sol$/i.test(path) && !isFolder(path) && !isInside(packagePath('seeds'), resolve(path)),
    )
    .map(({ path }) => path);
  return {
    files,
    ignored: ignored.filter(({ path }) => !beside.includes(path)),
    projects: [...projects, ...beside],
    beside,
    corpora,
    accepted: readAccepted(accepted, corpora).accepted,
  };
}

/**
 * Passes or fails a compiler by what is new in it.
 *
 * @example
 * const { exitCode, findings } = await gate({ baseline: 'latest', candidate: './build/solc' });
 */
export async function gate(given: GateOptions): Promise<GateSummary> {
  // What its runs find is no regression until it has been held against the baseline.
  const options = { ...resolved('gate', given), onFinding: undefined };
  const inputs = { ...(await inputsOf(options)), compileTimeoutSeconds: given.compileTimeoutSeconds };
  const sides = await sidesOf(options);
  // These would otherwise fail only after the tests have run.
  await revmFor(options);
  if (options.queue !== undefined)
    await (await import('../workers/queue/connection.ts')).probe(options.queue);
  const matrix = sides.matrix.map((configuration) => ({ ...configuration, mustCompile: true }));
  // The suite ends by itself. A single mode has no suite.
  const usual =
    options.seconds !== undefined ? undefined : options.mode === 'mixed' ? Number.MAX_SAFE_INTEGER : 200;
  const programs = options.programs ?? usual;
  const checkpoint = firstCheckpoint({ ...options, programs, corpus: [], common: true }, matrix);
  const folder = newRunFolder(options.seed, options.out);
  return runGate(sides, inputs, { folder, matrix, checkpoint }, options).finally(() => abandonFolder(folder));
}

async function runGate(
  sides: Sides,
  { files, ignored, projects, beside, corpora, accepted: entries, compileTimeoutSeconds }: Inputs,
  start: Start,
  options: Resolved<'gate', GateOptions>,
): Promise<GateSummary> {
  const started = performance.now();
  const { folder } = start;
  const { seed, signal, onProgress } = options;
  // With a queue, `workers` counts the cases that are on it.
  const workers = options.queue === undefined ? options.workers : defaultThreads();
  const found = new GateFindings();
  const usage = new UsageLog(options);
  found.notices.push(...unknownVersionNotices(sides.matrix));
  for (const notice of found.notices) onProgress?.(notice);
  // Times from another day say nothing about this machine today.
  const caches = options.maxCompileTimeGrowth === undefined;
  const measures = options.maxGasGrowth !== undefined || options.maxSizeGrowth !== undefined;
  const comparing = files.map((file) => {
    const runsUnchanged = measures || !isInside(packagePath('seeds'), resolve(file.path));
    return { ...file, comparison: { baseline: sides.baseline.name, caches, runsUnchanged } };
  });
  const failed = new AbortController();
  const onRun = (run: FileRun): void => {
    const own = new GateFindings();
    judgeFile(sides, run, own);
    if (options.failFast && own.findings.length > 0) failed.abort();
  };
  const untilFailed = AbortSignal.any([failed.signal, ...(signal ? [signal] : [])]);

  // The bytecode oracles treble the time of a test, and a generated program serves them as well.
  const runs = await runFiles(comparing, sides.matrix, {
    ...options,
    signal: untilFailed,
    onRun,
    workers,
    usage,
    bytecode: false,
    known: false,
  });

  const { evmVersion } = options;
  const compared = await judgeContracts(
    sides,
    projects,
    {
      seed,
      out: folder,
      beside,
      failFast: options.failFast,
      workers,
      tests: options.tests,
      evmVersion,
      compileTimeoutSeconds,
      signal: untilFailed,
      onProgress,
    },
    found,
  );

  for (const run of runs) judgeFile(sides, run, found);

  const hasSuite = options.programs === undefined && options.mode === 'mixed';
  const how = { failFast: options.failFast, accepts: entries.length > 0, measures, caches };
  const course = new GateCourse(sides, start.checkpoint.plan, hasSuite, how);
  if (options.failFast && found.findings.length > 0) [course.isOver, course.wasCut] = [true, true];
  const fuzzed = await runFrom(start, options, {
    corpora: course.isOver ? [] : corpora,
    usage,
    accepted: entries,
    course,
  });
  await withRunner({ onProgress }, (runner) => judgeCases(runner, sides, fuzzed, found));
  const onCandidate = runs.map(({ file, verdicts }) => ({
    file,
    verdicts: verdicts.filter(
      (each) => each.compiler === sides.candidate.name && resultOf(each).cause !== 'unchanged',
    ),
  }));
  found.notices.push(...describeSkips({ skipped: skipsOf(onCandidate), ignored }));
  if (hasSuite && atLeast(sides.candidate.version, beyondEngines.since))
    found.notices.push(beyondEngines.why);

  const stats = {
    ...fuzzed.stats,
    tests: runs.length,
    contracts: Math.max(0, ...compared.map((each) => each.stats.contracts)),
    seconds: (performance.now() - started) / 1000,
  };
  countTests(stats, runs);
  for (const {
    stats: { checks },
    contracts: [first],
  } of compared) {
    stats.checks += checks;
    for (const name of Object.keys(first?.size ?? {}))
      addCounts(stats.configurations, { [name]: { checks, notJudged: {} } });
  }
  // Totals over a part of the cases are no measure.
  const { wasCut } = course;
  if (!wasCut)
    found.findings.push(...growthRemarks(found, options, folder), ...slownessRemarks(stats, options, folder));
  addBacktraces(sides, found.findings, files, options.compileTimeoutSeconds * 1000);
  const causes = byCause(sides, found.findings);
  const verdict = verdictOn(
    {
      findings: causes.findings.length,
      doubts: doubtsAbout(sides, stats, fuzzed, { ...options, wasCut }, found),
    },
    { mayBeEmpty: Object.values(stats.changes ?? {}).some(({ same }) => same > 0) },
    ...found.entries,
    { doubts: doubtsOnFiles(onCandidate) },
    doubtsOnCompiling(usage.compiledBy),
  );
  const { shared, fixed, breaking, accepted, growth, notices } = found;
  const [baseline, candidate] = [sides.baseline, sides.candidate].map(({ name, longVersion }) => ({
    name,
    version: longVersion,
  })) as [GateSummary['baseline'], GateSummary['baseline']];
  const summary: GateSummary = {
    format: summaryFormat,
    command: 'gate',
    seed,
    baseline,
    candidate,
    stats,
    ...causes,
    shared,
    fixed,
    breaking,
    ...(accepted.length > 0 && { accepted }),
    growth,
    notices: [...verdict.account.doubts.map((doubt) => `${doubt}.`), ...notices],
    timeline: fuzzed.timeline,
    ...usage.fields(),
    ...stampOf(sides.matrix, start.checkpoint.date),
    ...verdict,
    out: folder,
    interrupted: signal?.aborted ?? false,
  };
  writeReports(folder, summary);
  return summary;
}
