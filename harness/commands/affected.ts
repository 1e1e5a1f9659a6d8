import leven from 'leven';
import { type Advisory, wayOut, whyNotIn } from '../../oracles/advisories/needs.ts';
import type { Suspect, Suspects } from '../../oracles/advisories/survey.ts';
import { verdictOn } from '../../reports/account.ts';
import type { ContractFinding, ContractSummary } from '../../reports/contracts.ts';
import { summaryFormat } from '../../reports/summary.ts';
import { stampOf, targetOf } from '../compilers/matrix.ts';
import { canRun, knownReleases } from '../compilers/releases.ts';
import { parseSpec } from '../compilers/spec.ts';
import { answersOn, type Examined, type Search } from '../contracts/affected/answers.ts';
import { Excluder, type Exclusion } from '../contracts/affected/exclude.ts';
import { recipeOf } from '../contracts/affected/nominees.ts';
import { NothingToDeploy } from '../contracts/jobs.ts';
import { CannotBuild } from '../contracts/prepare.ts';
import type { Input, Project } from '../contracts/project/input.ts';
import { compileSecondsFor, projectFor, runContracts, type SearchOptions } from '../contracts/run.ts';
import { inputOf } from '../contracts/search/build.ts';
import type { Selection } from '../contracts/selection.ts';
import { scenesAround, setUpNamed } from '../contracts/set-ups.ts';
import { surveyProject } from '../contracts/survey.ts';
import { UsageError } from '../io/errors.ts';
import { announced } from '../io/progress.ts';
import { advisories, bugList } from '../kinds/common/known-bugs.ts';
import { readAccepted } from '../store/accepted.ts';
import { newRunFolder, openLog } from '../store/folder.ts';
import { writeReports } from '../store/reports.ts';
import { withPool } from '../workers/pool.ts';
import { type Resolved, resolved } from './options/resolve.ts';
import { flagsOf, type OptionsOf } from './options/table.ts';
export type AffectedOptions = OptionsOf<'affected'> &
  Pick<SearchOptions, 'path' | 'signal' | 'onFinding' | 'onProgress'>;

/** Unless the user gives a time, no further code is compared after so many seconds, and the search gets no more than these. */
const [comparingSeconds, searchingSeconds] = [90, 90];

function bugsNamed(names: string[] = []): Advisory[] {
  const all = advisories();
  if (names.length === 0) return all;
  return [
    ...new Set(
      names.flatMap((name) => {
        const bugs = all.filter((bug) => bug.name === name || bug.source.match(/SOL-[\d-]+/)?.[0] === name);
        if (bugs.length > 0) return bugs;
        const [nearest] = all.toSorted((a, b) => leven(a.name, name) - leven(b.name, name));
        throw new UsageError(
          `--bug names ${name}, which is not in the list. The nearest is ${nearest?.name}.`,
        );
      }),
    ),
  ];
}

function isWanted({ file, name }: Suspect, { contract = [] }: Selection): boolean {
  return (
    contract.length === 0 ||
    contract.some((wanted) => wanted === name || `/${file}:${name}`.endsWith(`/${wanted}`))
  );
}

/** Only the files that have a suspect are built and searched. */
async function searchOf(
  project: Project,
  examined: (Examined & { input: Input })[],
  options: Resolved<'affected', AffectedOptions>,
): Promise<Search> {
  const suspectsOf = (some: Examined[]): Suspect[] =>
    some.flatMap(({ exclusions }) => exclusions.flatMap(({ suspects }) => suspects));
  const inputs = project.inputs.flatMap((input) => {
    const files = suspectsOf(examined.filter((each) => each.input === input)).map(({ file }) => file);
    return files.length > 0 ? { ...input, entries: options.from ? input.entries : [...new Set(files)] } : [];
  });
  if (inputs.length === 0 || options.signal?.aborted) return 'the run was interrupted';
  const focus = {
    project: { ...project, inputs, unreadable: [] },
    names: suspectsOf(examined).map(({ name }) => name),
    mostSeconds: searchingSeconds,
  };
  const contract = options.contract?.filter((name) =>
    suspectsOf(examined).some((each) => isWanted(each, { contract: [name] })),
  );
  return runContracts(
    'diff',
    { ...options, contract, focus, onFinding: undefined },
    flagsOf('affected'),
  ).catch((error: Error) => {
    if (error instanceof CannotBuild || error instanceof NothingToDeploy)
      return error.message.split('\n').slice(0, 2).join(' ');
    throw error;
  });
}

/** Where soldiff cannot run the project's release it takes another, whose answers do not hold for that one. */
function doubtOnRelease({ surveyed: { unit, own } }: Examined): string | false {
  const { releases } = unit.settings;
  return (
    releases.length > 0 &&
    !releases.includes(own.compiler.version) &&
    `the build is made with solc ${releases.join(', ')}, and soldiff could answer only for ${own.compiler.version}`
  );
}

function adviceFor(examined: Examined[], findings: ContractFinding[]): string[] {
  return examined.flatMap(({ surveyed: { unit, own, suspects } }) => {
    const recipe = recipeOf(unit, targetOf(own, {}));
    const bugs = advisories().filter(
      (bug) => !whyNotIn(bug, recipe) && findings.some(({ known }) => known === bug.name),
    );
    const others = advisories().filter(
      ({ name, needs }) => needs.source && suspects[name]?.some((each) => !each.hasOtherCoder),
    );
    return bugs.length > 0 ? wayOut(bugs, others, recipe, knownReleases().filter(canRun)) : [];
  });
}

/**
 * Says of each known compiler bug whether it is in the build that a user ships.
 *
 * @example
 * const { findings } = await affected({ path: '.', bug: ['TransientStorageClearingHelperCollision'] });
 */
export async function affected(given: AffectedOptions): Promise<ContractSummary> {
  const options = resolved('affected', given);
  const { seed, path, signal, onProgress } = options;
  const [started, date, flags] = [performance.now(), new Date().toISOString(), flagsOf('affected')];
  const bugs = bugsNamed(options.bug);
  if (
    [options.solc, options.pipeline].some((list = []) => list.length > 1) ||
    options.solc?.some((spec) => parseSpec(spec).kind === 'range')
  )
    throw new UsageError(
      'affected answers for the one build that you ship, so --solc and --pipeline each take one value.',
    );
  const { maybes: reviewed } = readAccepted(options.accepted);
  if (options.from !== undefined) setUpNamed(path, options.from);
  const project = await projectFor(options, flags);
  const isLate = (): boolean =>
    Boolean(signal?.aborted) ||
    performance.now() - started > 1000 * Math.max(comparingSeconds, options.seconds ?? 0);
  const { examined, unbuilt } = await withPool(
    { ...options, compileTimeoutSeconds: compileSecondsFor(project, options) },
    async (pool) => {
      const { surveyed: units, unbuilt } = await surveyProject(pool, project, { ...options, flags });
      const all = units.map(async (whole) => {
        const wanted = Object.entries(whole.suspects).map(([name, each]) => [
          name,
          each.filter((suspect) => isWanted(suspect, options)),
        ]);
        const surveyed = { ...whole, suspects: Object.fromEntries(wanted) as Suspects };
        const excluder = new Excluder(pool, surveyed, { onProgress, isLate });
        const exclusions: Exclusion[] = [];
        for (const bug of bugs) exclusions.push(await excluder.on(bug));
        return { ...whole, surveyed, exclusions };
      });
      return { examined: await announced('comparing code', Promise.all(all), onProgress), unbuilt };
    },
  );
  // A bug that needs no construct has every contract among its suspects.
  const known = examined.flatMap(({ suspects }) => Object.values(suspects).flat());
  const absent = options.contract?.find(
    (name) => !known.some((each) => isWanted(each, { contract: [name] })),
  );
  if (absent)
    throw new UsageError(
      `There is no contract ${absent}. The sources have: ${[...new Set(known.map(({ name }) => name))].join(', ')}.`,
    );
  if (known.length === 0)
    throw new NothingToDeploy('The sources hold no code: only interfaces and declarations.');

  const search = await searchOf(project, examined, options);
  const searched = typeof search === 'string' ? undefined : search;
  const folder = searched?.out ?? newRunFolder(seed, options.out);
  const { log, close } = openLog(folder);
  try {
    const { answers, findings, notes } = answersOn(bugs, examined, search, { folder, seed, path, reviewed });
    for (const finding of findings) options.onFinding?.(finding);
    const standing = findings.filter((each) => !each.reviewed);
    const verdict = verdictOn({
      right: answers.length - findings.length,
      wrong: standing.length,
      ...(standing.length < findings.length && { excused: { accepted: findings.length - standing.length } }),
      findings: standing.length,
      doubts: [
        signal?.aborted && 'the run was interrupted',
        ...(options.solc?.length ? [] : examined.map(doubtOnRelease)),
        ...unbuilt.map(
          ({ file, reason }) => `${file} was not read: ${reason.split('\n').slice(0, 2).join(' ')}`,
        ),
      ],
    });
    const {
      stats = { contracts: 0, calls: 0, checks: 0, lines: 0, linesCovered: 0 },
      contracts = [],
      coverage = [],
    } = searched ?? {};
    const summary: ContractSummary = {
      ...{ format: summaryFormat, command: 'affected', seed, findings, notes, answers, contracts, coverage },
      stats: { ...stats, seconds: (performance.now() - started) / 1000 },
      listUpTo: bugList().officialUpTo,
      advice: [...new Set(adviceFor(examined, standing))],
      setups: examined.map(({ setup }) => setup),
      ...(!options.from && standing.some(({ answer }) => answer === 'maybe') && scenesAround(path)),
      ...stampOf(
        examined.map(({ unit, own }) => ({ ...own, evmVersion: inputOf(unit, own, []).target.evmVersion })),
        date,
      ),
      ...verdict,
      out: folder,
      interrupted: signal?.aborted ?? false,
    };
    writeReports(folder, summary);
    log.info({ command: 'affected', exitCode: summary.exitCode }, 'finished');
    return summary;
  } finally {
    close();
  }
}
