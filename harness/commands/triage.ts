import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { isRelease, versionRank } from '../../generators/dialect/targets.ts';
import { verdictOn } from '../../reports/account.ts';
import { isWrongCode } from '../../reports/disclosure.ts';
import {
  type Finding,
  isShrunk,
  type Result,
  resultName,
  type Triage,
  wrongResults,
} from '../../reports/finding.ts';
import type { TriageSummary } from '../../reports/replays.ts';
import { verdictOnFuzz } from '../../reports/statistics.ts';
import { summaryFormat } from '../../reports/summary.ts';
import { bugIdOf, bugsAmong, milderFile, reportFileOf } from '../../reports/triage/bugs.ts';
import type { Conditions } from '../../reports/triage/conditions.ts';
import { type Evidence, renderIssue } from '../../reports/triage/issue.ts';
import { configurationName, matrixToShow } from '../compilers/matrix.ts';
import { today } from '../io/clock.ts';
import { EnvironmentError, UsageError } from '../io/errors.ts';
import { referenceTo } from '../kinds/registry.ts';
import { evidenceTask } from '../runs/cases/evidence.ts';
import { twinOf } from '../runs/cases/explain.ts';
import { conditionsOf, milderThan } from '../runs/cases/milder.ts';
import { runOne } from '../runs/cases/run.ts';
import { cheapestFirst } from '../runs/cases/shrink.ts';
import { amendFinding } from '../store/corpus.ts';
import {
  dropBugReport,
  holdsFindings,
  readCaseFinding,
  type StoredFinding,
  storedFindingsIn,
} from '../store/findings.ts';
import { hold } from '../store/folder.ts';
import { writeReports } from '../store/reports.ts';
import { readSummary } from '../store/summaries.ts';
import { bisect } from './bisect.ts';
import { resolved } from './options/resolve.ts';
import type { OptionsOf } from './options/table.ts';
import { type ShrinkOptions, shrink } from './shrink.ts';
import { isStored, withSubject } from './subject.ts';

export type TriageOptions = ShrinkOptions & OptionsOf<'triage'>;

type Flags = Omit<TriageOptions, 'path'>;
type Skip = TriageSummary['skipped'][number];

/** A local build may be named only by the user. Where `solc` names all that the finding has, each keeps its own. */
function flagsFor({ results }: Finding, flags: Flags): Flags {
  const own = [
    ...new Set(results.filter(({ verdict }) => verdict !== 'not-judged').map(({ compiler }) => compiler)),
  ];
  const isCovered = own.every((name) => flags.solc?.includes(name));
  return { ...flags, out: undefined, ...(isCovered && { solc: own }) };
}

/** On the newest wrong compiler, under the simplest pipeline that is wrong there. */
function evidenceOf(path: string, flags: Flags): Promise<Evidence | undefined> {
  return withSubject(
    { ...flags, path, untouched: true },
    ({ verdict }) => verdict === 'wrong',
    async (subject) => {
      const { kind, matrix, runner } = subject;
      const { fault } = await runOne(runner, subject, matrix);
      if (!fault) return undefined;
      const wrong = cheapestFirst(matrixToShow(fault.signature.kind, matrix))
        .filter((each) => fault.signature.wrong.includes(configurationName(each)))
        .reverse()
        .sort((a, b) => versionRank(a.compiler.version) - versionRank(b.compiler.version));
      return (await runner.pool.run(evidenceTask, { kind: referenceTo(kind.name), fault }, wrong)).answer;
    },
  );
}

/** A local build is bisected from its release, if that has the fault too. */
async function releasesOf(
  path: string,
  wrong: Result,
  { onProgress, match }: Flags,
): Promise<Omit<Triage, 'bug'>> {
  const { pipeline } = wrong;
  const unknown = { date: today(), pipeline, firstBad: null, lastGood: null, firstFixed: null };
  const release = isRelease(wrong.compiler) ? wrong.version : twinOf(wrong);
  try {
    const { firstBad, lastGood, firstFixed, remark, exitCode } = await bisect({
      path,
      solc: [release],
      pipeline: [pipeline],
      match,
      onProgress,
    });
    if (firstBad) return { ...unknown, firstBad, lastGood, firstFixed, remark };
    return exitCode === 0
      ? {
          ...unknown,
          lastGood: release,
          remark: `release ${release} is right, so the fault is this build's own`,
        }
      : { ...unknown, remark: `release ${release} cannot run the case` };
  } catch (error) {
    if (!(error instanceof EnvironmentError || error instanceof UsageError)) throw error;
    return { ...unknown, remark: `bisecting failed: ${error.message.split('\n')[0]}` };
  }
}

/** Of wrong code alone. The program is there if the search found a milder one than the finding's. */
async function mildestOf(
  path: string,
  evidence: Evidence,
  { firstFixed, lastGood }: Omit<Triage, 'bug'>,
  flags: Flags,
): Promise<{ conditions?: Conditions; milder?: string }> {
  const { result } = evidence;
  if (!isWrongCode(result)) return {};
  const witness = firstFixed ?? lastGood;
  const draft = await withSubject(
    { ...flags, path },
    (each) => resultName(each) === resultName(result),
    async ({ runner, matrix }) => {
      const wrong = matrix.find((each) => configurationName(each) === resultName(result));
      return wrong && milderThan(runner, evidence, wrong, witness ?? undefined);
    },
  );
  const milder = draft?.files['semantic-test.sol'];
  const shown = milder
    ? { program: milder, language: 'solidity', result: wrongResults(draft)[0] as Result }
    : evidence;
  return { conditions: conditionsOf(shown), milder };
}

async function triageOne(given: Finding, all: Flags): Promise<Finding | Skip> {
  const { path } = given;
  const flags = flagsFor(given, all);
  const gone = { path, reason: 'it does not fail', failed: false };
  flags.onProgress?.(`triaging ${path}`);
  const [finding] =
    isShrunk(given) || given.kind === 'compiler-hang' ? [given] : (await shrink({ ...flags, path })).findings;
  if (flags.signal?.aborted) return { path, reason: 'interrupted', failed: true };
  const evidence = finding && (await evidenceOf(path, flags));
  if (!finding || !evidence) return gone;
  const releases = await releasesOf(path, evidence.result, flags);
  const { culprit = finding.culprit, sides } = evidence;
  const { conditions, milder } = await mildestOf(path, evidence, releases, flags);
  const triaged = {
    ...finding,
    ...(culprit && { culprit }),
    triage: { ...releases, ...(conditions && { conditions }), bug: bugIdOf(finding, releases, culprit) },
  };
  dropBugReport(path);
  amendFinding(triaged, {
    [reportFileOf(triaged)]: renderIssue(triaged, { ...evidence, milder }),
    ...(milder && { [milderFile]: milder }),
    ...(sides && { [`before.${sides.language}`]: sides.before }),
    ...(sides?.after && { [`after.${sides.language}`]: sides.after }),
  });
  return triaged;
}

/** One that cannot be triaged does not keep the others from it. */
export async function triageEach(
  given: Finding[],
  flags: Flags,
): Promise<{ findings: Finding[]; skipped: Skip[] }> {
  const outcomes: (Finding | Skip)[] = [];
  for (const finding of given) {
    const failure = (reason: string): Skip => ({ path: finding.path, reason, failed: true });
    const outcome = flags.signal?.aborted
      ? failure('interrupted')
      : await triageOne(finding, flags).catch((error: Error) => {
          if (!(error instanceof EnvironmentError || error instanceof UsageError)) throw error;
          return failure(error.message);
        });
    if ('reason' in outcome) flags.onProgress?.(`${finding.path} was not triaged: ${outcome.reason}`);
    outcomes.push(outcome);
  }
  return {
    findings: outcomes.filter((each): each is Finding => !('reason' in each)),
    skipped: outcomes.filter((each): each is Skip => 'reason' in each),
  };
}

/** Each finding in its triaged form, if it has one. Shrinking may change an id, and never a folder. */
export function withTriaged<F extends { path: string }>(findings: F[], triaged: Finding[]): (F | Finding)[] {
  return findings.map(
    (finding) => triaged.find(({ path }) => basename(path) === basename(finding.path)) ?? finding,
  );
}

async function triageRun(folder: string, options: TriageOptions): ReturnType<typeof triageEach> {
  const stored = storedFindingsIn(folder);
  const whyNot = (finding: StoredFinding): string | undefined =>
    'command' in finding
      ? `it is a finding of ${finding.command}; give triage the project instead`
      : finding.known && options.known !== false
        ? `it is ${finding.known}; --no-known includes it`
        : undefined;
  const { findings, skipped } = await triageEach(
    stored.filter((each): each is Finding => !whyNot(each)),
    options,
  );
  const summary = existsSync(join(folder, 'summary.json')) ? readSummary(folder) : undefined;
  if (summary?.command === 'fuzz') {
    const updated = { ...summary, findings: withTriaged(summary.findings, findings) };
    writeReports(folder, { ...updated, ...verdictOnFuzz(updated, summary.account.doubts) });
  } else if (summary?.command === 'gate')
    writeReports(folder, { ...summary, findings: withTriaged(summary.findings, findings) });
  const left = stored.flatMap((finding) =>
    whyNot(finding) ? { path: finding.path, reason: whyNot(finding) as string, failed: false } : [],
  );
  return { findings, skipped: [...skipped, ...left] };
}

async function triageAlone(options: TriageOptions): ReturnType<typeof triageEach> {
  const { path, out } = options;
  const shrunk = isStored(path) && out === undefined ? undefined : await shrink(options);
  const [finding] = shrunk?.findings ?? [readCaseFinding(path)];
  // A user's file was given its compilers once, and its finding may name one more.
  const flags =
    shrunk && options.solc?.every(isRelease) ? { ...options, solc: undefined, pipeline: undefined } : options;
  const failed = shrunk?.exitCode === 3;
  const outcome = finding
    ? await triageOne(finding, flags)
    : { path, reason: failed ? 'nothing could be judged' : 'it does not fail', failed };
  return 'reason' in outcome ? { findings: [], skipped: [outcome] } : { findings: [outcome], skipped: [] };
}

/**
 * Shrinks, bisects and blames a finding, each finding of a run, or a user's file, and writes a bug report for each.
 *
 * @example
 * const { bugs } = await triage({ path: 'night' });
 * console.log(bugs.map(({ issue }) => issue));
 */
export async function triage(options: TriageOptions): Promise<TriageSummary> {
  const { path } = resolved('triage', options);
  const isRun = holdsFindings(path);
  if (isRun && options.out !== undefined)
    throw new UsageError("A run's findings are triaged in their own folders. Leave out --out.");
  const release = isRun ? hold(path) : undefined;
  const { findings, skipped } = await (isRun ? triageRun(path, options) : triageAlone(options)).finally(
    release,
  );
  const bugs = bugsAmong(findings);
  return {
    format: summaryFormat,
    command: 'triage',
    seed: findings[0]?.seed ?? null,
    stats: { triaged: findings.length, bugs: bugs.length, skipped: skipped.length },
    findings,
    bugs,
    skipped,
    date: new Date().toISOString(),
    ...verdictOn({
      right: skipped.filter(({ failed }) => !failed).length,
      wrong: findings.length,
      findings: findings.length,
      doubts: skipped.map(({ path, reason, failed }) => failed && `${path} was not triaged: ${reason}`),
      mayBeEmpty: true,
    }),
  };
}
