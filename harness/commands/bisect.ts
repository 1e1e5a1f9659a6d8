import { isRelease, versionRank } from '../../generators/dialect/targets.ts';
import { causeOf, crashKey } from '../../oracles/crashes.ts';
import { concernsCompilation, type FindingKind, isRefusal } from '../../oracles/kinds.ts';
import { fileReplayCommand } from '../../reports/conformance.ts';
import { addCounts } from '../../reports/counts.ts';
import { type Result, wrongResults } from '../../reports/finding.ts';
import { asOtherFault } from '../../reports/results.ts';
import { type BisectSummary, summaryFormat, type Tally } from '../../reports/summary.ts';
import { evmVersionsOf } from '../compilers/evm-support.ts';
import { type Configuration, configurationName, pipelinesOf, stampOf } from '../compilers/matrix.ts';
import { recordedMatrix } from '../compilers/recorded.ts';
import { listReleases } from '../compilers/releases.ts';
import { UsageError } from '../io/errors.ts';
import type { Rerun } from '../runs/cases/stored.ts';
import { findingAt } from '../store/findings.ts';
import type { ReplayOptions } from './replay.ts';
import { type Bench, provenanceOf, rerunOf, type Subject, withSubject } from './subject.ts';

type Test = (release: string) => Promise<Result['verdict']>;

/**
 * Walks away from a wrong release, which `releases` starts with, in growing steps, and then halves
 * the gap. A release that cannot run the case counts as beyond the edge; the nearest one after the
 * edge that can run it is then asked, in case the fault goes on there.
 */
export async function findEdge(
  releases: string[],
  test: Test,
): Promise<{ lastWrong: string; firstRight: string | null }> {
  let [wrong, beyond] = [0, releases.length];
  for (let stride = 1; beyond - wrong > 1; stride *= 2) {
    const probe = beyond === releases.length ? Math.min(wrong + stride, beyond - 1) : (wrong + beyond) >> 1;
    if ((await test(releases[probe] as string)) === 'wrong') wrong = probe;
    else beyond = probe;
  }
  const lastWrong = releases[wrong] as string;
  for (const [skipped, release] of releases.slice(beyond, beyond + 4).entries()) {
    const verdict = await test(release);
    if (verdict === 'right') return { lastWrong, firstRight: release };
    if (verdict === 'wrong') return findEdge(releases.slice(beyond + skipped), test);
  }
  return { lastWrong, firstRight: null };
}

/** Wrong code, a crash and a refusal say nothing about each other. Nor do other errors, or crashes in other files. */
export function comparedTo(wrong: Result, result: Result): Result {
  const { kind } = result;
  if (!kind) return result;
  const sortOf = (each: Result): string =>
    isRefusal(each)
      ? `refusal ${crashKey(each.actual ?? '')}`
      : concernsCompilation(each.kind as FindingKind)
        ? 'crash'
        : 'code';
  const [one, other] = [wrong, result].map(({ actual = '' }) => causeOf(actual).file?.replace(/.*\//, ''));
  const isElsewhere = concernsCompilation(kind) && one !== undefined && other !== undefined && one !== other;
  return sortOf(wrong) === sortOf(result) && !isElsewhere ? result : asOtherFault(result, kind);
}

async function bisectSubject(
  subject: Subject,
  { pool }: Bench,
  options: ReplayOptions,
): Promise<BisectSummary> {
  const { kind, json, stored, diagnosis, matrix, run } = subject;
  const stats: Tally = { checks: 0, notJudged: {} };
  const head = {
    format: summaryFormat,
    command: 'bisect',
    seed: provenanceOf(subject).seed,
    stats,
    ...stampOf(matrix),
  } as const;
  const isStart = (each: Configuration): boolean =>
    diagnosis?.fault?.signature.wrong.includes(configurationName(each)) ?? true;
  const start = matrix.find((each) => each.compiler.release && isStart(each));
  if (!start)
    throw new UsageError('bisect starts from a release on which the finding is wrong. Name one with --solc.');
  const { pipeline } = start;
  if (diagnosis && !diagnosis.fault) {
    const { results, stats: tally } = rerunOf(diagnosis);
    const exitCode = results.some(({ verdict }) => verdict === 'right') ? 0 : 3;
    return {
      ...head,
      stats: tally,
      findings: [],
      pipeline,
      firstBad: null,
      lastGood: null,
      firstFixed: null,
      results,
      exitCode,
    };
  }
  const origin = start.compiler.version;
  const pinned = options.evmVersion && start.evmVersion;
  const releases = (await listReleases(options)).filter(
    (release) =>
      pipelinesOf(release).includes(pipeline) && (!pinned || evmVersionsOf(release).includes(pinned)),
  );
  const opening = await run(pool, [{ ...start, untouched: true }]);
  const [first] = opening.results as [Result];
  const wrong = stored
    ? (wrongResults(stored).findLast(({ version }) => version === origin) ??
      (wrongResults(stored)[0] as Result))
    : first;
  const testCase = kind.schema.parse(JSON.parse(json));
  const tried = new Map<string, Result>();
  const note = (release: string, { results: [given], stats: tally }: Rerun): void => {
    const result = comparedTo(wrong, given as Result);
    const { kind: faultKind, expected = '', actual = '' } = result;
    const mayBeChange =
      faultKind &&
      kind.restsOnChange?.(testCase, { kind: faultKind, expected, actual, step: 0 }, [origin, release]);
    addCounts(stats, tally);
    tried.set(release, mayBeChange ? asOtherFault(result, faultKind) : result);
    options.onProgress?.(`${release}: ${tried.get(release)?.verdict}`);
  };
  note(origin, opening);
  const test: Test = async (release) => {
    const flags = { ...options, solc: [release], pipeline: [pipeline], untouched: true };
    if (!tried.has(release)) note(release, await run(pool, await recordedMatrix([first], flags)));
    return tried.get(release)?.verdict as Result['verdict'];
  };
  const verdict = await test(origin);
  const edgeAmong = async (others: string[]): Promise<Awaited<ReturnType<typeof findEdge>> | undefined> =>
    verdict === 'wrong' ? findEdge([origin, ...others], test) : undefined;
  const older = await edgeAmong(releases.filter((each) => versionRank(each) < versionRank(origin)).reverse());
  const newer = await edgeAmong(releases.filter((each) => versionRank(each) > versionRank(origin)));
  const finding =
    stored ??
    (opening.fault && {
      ...findingAt(options.path, opening.fault.draft, provenanceOf(subject)),
      replay: fileReplayCommand(options.path, opening.results),
    });
  return {
    ...head,
    findings: older && finding ? [finding] : [],
    pipeline,
    firstBad: older?.lastWrong ?? null,
    lastGood: older?.firstRight ?? null,
    firstFixed: newer?.firstRight ?? null,
    results: [...tried.values()].sort((a, b) => versionRank(a.version) - versionRank(b.version)),
    exitCode: older ? 1 : verdict === 'right' ? 0 : 3,
  };
}

/**
 * Names the first bad and the first fixed release around the one on which a finding, or a user's file, goes wrong.
 *
 * @example
 * const { firstBad, firstFixed } = await bisect({ path: finding.path });
 */
export function bisect(options: ReplayOptions): Promise<BisectSummary> {
  const isStart = ({ verdict, compiler }: Result): boolean =>
    verdict === 'wrong' && (Boolean(options.solc?.length) || isRelease(compiler));
  return withSubject(options, isStart, (subject, bench) => bisectSubject(subject, bench, options));
}
