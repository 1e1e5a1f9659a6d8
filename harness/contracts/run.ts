/** Runs `audit` or `diff` on a project: builds it, shares the time among its contracts, and stores what comes back. */

import { versionRank } from '../../generators/dialect/targets.ts';
import { isWrapperFile } from '../../generators/syntax/wrapper-names.ts';
import type { ContractFinding, ContractSummary } from '../../reports/contracts.ts';
import { buildMatrix, type Configuration, configurationName, stampOf } from '../compilers/matrix.ts';
import { EnvironmentError, UsageError } from '../io/errors.ts';
import { readAccepted } from '../store/accepted.ts';
import { newRunFolder, openLog, type RunLog } from '../store/folder.ts';
import { writeReports } from '../store/reports.ts';
import { inLanes, unlessAborted } from '../workers/lanes.ts';
import { Pool } from '../workers/pool.ts';
import { withAccepted } from './accepted.ts';
import { buildProject } from './divide.ts';
import { effortOf, inTurn, type Job, jobsOf, withSpares } from './jobs.ts';
import { knownBugOf } from './naming.ts';
import type { BuildOptions, Built } from './prepare.ts';
import type { Project } from './project/input.ts';
import { loadProject } from './project/load.ts';
import { furtherSecondsFor } from './project/units.ts';
import { recordScene } from './record-scene.ts';
import { Results } from './results.ts';
import { contractIn } from './search/build.ts';
import type { Reported, SearchAnswer } from './search/messages.ts';
import type { Selection } from './selection.ts';
import { scenesAround } from './set-ups.ts';
import { type Command, searchTask } from './tasks.ts';
import { suiteAt, testProject } from './tests/findings.ts';

export interface SearchOptions extends BuildOptions, Selection {
  /** A .sol file, a folder, a Foundry or Hardhat project, or a standard-JSON input. */
  path: string;
  allowPaths?: string[];
  build?: boolean;
  exclude?: string[];
  accepted?: string;
  seed: number;
  seconds?: number;
  calls?: number;
  strict?: boolean;
  maxCodeSize?: number;
  tests?: boolean;
  /** The test or script whose state the search starts from. */
  from?: string;
  workers: number;
  compileTimeoutSeconds?: number;
  out?: string;
  signal?: AbortSignal;
  onFinding?: (finding: ContractFinding) => void;
  /** For `affected`: the files to build, and the contracts in them that may have a known bug. */
  focus?: { project: Project; names: string[]; mostSeconds: number };
}

const [secondsPerContract, secondsPerScene] = [10, 60];
/** Calls with nothing new after which a search ends early, for each second that it was given. */
const patiencePerSecond = 1000;

/** The configurations behind the builds: those that were asked for, and the project's own compilers. */
async function configurationsBehind(units: Built[], options: BuildOptions): Promise<Configuration[]> {
  const { evmVersion, solc } = options;
  const matrix = solc?.length ? await buildMatrix({ solc, evmVersion }) : [];
  for (const { compiler } of units.flatMap(({ builds }) => builds))
    if (!matrix.some((each) => each.compiler.name === compiler))
      matrix.push(...(await buildMatrix({ solc: [compiler], evmVersion })));
  return matrix;
}

/** A suite is compiled as a whole, so it gets the configurations of the files that take the newest compiler. */
function testedMatrix(units: Built[], matrix: Configuration[]): Configuration[] {
  const { builds, refused } = units.reduce((a, b) =>
    versionRank(b.traced.target.version) > versionRank(a.traced.target.version) ? b : a,
  );
  return [...builds.map(({ configuration }) => configuration), ...Object.keys(refused)].flatMap(
    (name) => matrix.find((each) => configurationName(each) === name) ?? [],
  );
}

export function projectFor(options: SearchOptions, flags: string[]): Promise<Project> {
  return loadProject(options.path, { ...options, flags, withoutTests: !options.contract?.length });
}

export function compileSecondsFor({ inputs }: Project, { compileTimeoutSeconds }: SearchOptions): number {
  return (
    compileTimeoutSeconds ??
    300 + Math.max(...inputs.map(({ sources }) => furtherSecondsFor([...sources.values()])))
  );
}

export async function runContracts(
  command: Command,
  options: SearchOptions,
  /** Those of the command. Advice names no others. */
  flags: string[],
): Promise<ContractSummary> {
  const [started, date] = [performance.now(), new Date().toISOString()];
  const { seed, workers, calls = Infinity, signal, focus } = options;
  const read = focus?.project ?? (await projectFor(options, flags));
  const project = withAccepted(
    { ...read, inputs: read.inputs.map((input) => ({ ...input, maxCodeSize: options.maxCodeSize })) },
    command === 'audit' ? readAccepted(options.accepted).wraps : [],
  );
  const suite =
    options.tests && command === 'diff' ? await suiteAt(options.path, options.onProgress) : undefined;
  const timeoutMs = 1000 * compileSecondsFor(project, options);
  const { from } = options;
  if (from !== undefined && [options.args, options.value].some((each) => each !== undefined))
    throw new UsageError('With --from the set-up deploys the contracts, so leave out --args and --value.');
  const scene = from === undefined ? undefined : await recordScene(project, { ...options, from, timeoutMs });
  const pool = new Pool({ workers, compileTimeoutSeconds: timeoutMs / 1000 });
  const stop = (): void => pool.stopShrinking();
  signal?.addEventListener('abort', stop);
  let runLog: RunLog | undefined;
  try {
    const compiled = await unlessAborted(
      buildProject(focus ? 'affected' : command, pool, project, { ...options, flags, scene }),
      signal,
    );
    if (!compiled) throw new EnvironmentError('Interrupted while compiling, so nothing was searched.');
    const { built: units, unbuilt } = compiled;
    const all = jobsOf(units, options);
    const suspected = all.filter(
      ({ contract }) => focus?.names.includes(contract.name) || isWrapperFile(contract.file),
    );
    const jobs = focus && suspected.length > 0 ? suspected : all;
    const matrix = await configurationsBehind(units, options);
    const folder = newRunFolder(seed, options.out);
    runLog = openLog(folder);
    const { log } = runLog;
    log.info(
      { command, seed, path: options.path, contracts: jobs.map(({ subject }) => subject.contract.name) },
      'started',
    );
    options.onProgress?.(
      `seed ${seed}: ${jobs.map(({ subject }) => subject.contract.name).join(', ')}, in ${folder}`,
    );

    const weightOf = (some: Job[]): number => some.reduce((sum, job) => sum + effortOf(job), 0);
    const lanes = Math.min(workers, jobs.length);
    const seconds =
      options.seconds ??
      (options.calls
        ? Infinity
        : scene
          ? secondsPerScene
          : Math.min(
              focus?.mostSeconds ?? Infinity,
              secondsPerContract * Math.max(1, jobs.filter(({ weight }) => weight === 1).length / lanes),
            ));
    // Compiling counts against the time, but never takes more than half of it.
    const deadline = Math.max(started + seconds * 1000, performance.now() + seconds * 500);
    const results = new Results(
      { command, seed, folder },
      options,
      units,
      options.contract?.length ? [] : unbuilt,
    );
    for (const [index, job] of jobs.entries())
      for (const finding of results.addSizes(job, index)) options.onFinding?.(finding);
    const queue = inTurn(jobs);
    await inLanes(lanes, queue.entries(), async ([turn, job]) => {
      const index = jobs.indexOf(job);
      const share = Math.max(
        0.5,
        ((deadline - performance.now()) / 1000) *
          Math.min(1, (lanes * effortOf(job)) / weightOf(queue.slice(turn))),
      );
      const budget = { seed, seconds: share, calls, patience: share * patiencePerSecond };
      const search = async (each: Job): Promise<SearchAnswer> => {
        const { built, contract, given } = each;
        const builds = built.builds.filter((build) => contractIn(build, contract));
        const request = {
          command,
          unit: built.unit,
          traced: built.traced,
          builds,
          contract,
          given,
          budget,
          exports: focus !== undefined,
        };
        const onReport = (reported: Reported): void => {
          const finding = results.add(reported, each, index);
          if (finding) options.onFinding?.(finding);
        };
        return (await pool.run(searchTask, request, matrix, { onReport })).answer;
      };
      const first = await search(job);
      const again = first.searched.skipped && !job.given.args ? withSpares(job) : undefined;
      const second = again && (await search(again));
      const answer = second && !second.searched.skipped ? second : first;
      results.answers[index] = [job, answer];
      log.info({ contract: job.contract.name, ...answer.searched }, 'searched');
    });

    await results.name((job, reported) =>
      signal?.aborted ? Promise.resolve(undefined) : knownBugOf(pool, job, matrix, reported, options),
    );

    if (suite && !signal?.aborted) {
      const how = { ...options, ...suite, seed, timeoutMs, lanes: workers };
      const tested = await testProject(folder, testedMatrix(units, matrix), how);
      results.addTests(tested);
      for (const finding of tested.findings) options.onFinding?.(finding);
    }

    const builds = units.flatMap((unit) => unit.builds);
    const used = matrix.flatMap((each) =>
      builds
        .filter(({ compiler }) => compiler === each.compiler.name)
        .map(({ target: { evmVersion } }) => ({ ...each, evmVersion })),
    );
    const summary = {
      ...results.summary({
        seconds: (performance.now() - started) / 1000,
        interrupted: signal?.aborted ?? false,
        compiledBy: pool.usage.compiledBy,
      }),
      ...stampOf(used, date),
      ...(!scene && scenesAround(options.path)),
    };
    writeReports(folder, summary);
    log.info({ exitCode: summary.exitCode }, 'finished');
    return summary;
  } finally {
    runLog?.close();
    signal?.removeEventListener('abort', stop);
    await pool.close();
  }
}
