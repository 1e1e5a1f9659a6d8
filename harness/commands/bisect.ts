import { isRelease, versionRank } from '../../generators/dialect/targets.ts';
import { causeOf, crashKey } from '../../oracles/crashes.ts';
import { concernsCompilation, type FindingKind, isRefusal } from '../../oracles/kinds.ts';
import { type Checks, verdictOn } from '../../reports/account.ts';
import { fileReplayCommand } from '../../reports/conformance.ts';
import { addCounts } from '../../reports/counts.ts';
import { type Result, wrongResults } from '../../reports/finding.ts';
import type { BisectSummary } from '../../reports/replays.ts';
import { asOtherFault } from '../../reports/results.ts';
import { summaryFormat, type Tally } from '../../reports/summary.ts';
import { evmVersionsOf } from '../compilers/evm-support.ts';
import { type Configuration, configurationName, pipelinesOf, stampOf } from '../compilers/matrix.ts';
import { recordedMatrix } from '../compilers/recorded.ts';
import { listReleases } from '../compilers/releases.ts';
import { UsageError } from '../io/errors.ts';
import { writtenKind } from '../kinds/written/kind.ts';
import { type Rerun, runOne } from '../runs/cases/run.ts';
import type { GivenCase } from '../runs/cases/tasks.ts';
import { findingAt } from '../store/findings.ts';
import type { ReplayOptions } from './replay.ts';
import { cleanRerunOf, doubtsOn, provenanceOf, type Subject, withSubject } from './subject.ts';

type Test = (release: string) => Promise<Result['verdict']>;

export interface Edge {
  lastWrong: string;
  firstRight: string | null;
}

/**
 * Walks away from a wrong release, which `releases` starts with, in growing steps, and then halves the gap. A release
 * that cannot run the case says nothing, so the search looks past it: at the next four, and then in growing steps up
 * to the last. If one of those can run the case, every release before it is asked.
 */
export async function findEdge(releases: string[], test: Test): Promise<Edge> {
  const judged = new Set<number>();
  const ask = async (at: number): ReturnType<Test> => {
    const verdict = await test(releases[at] as string);
    if (verdict !== 'not-judged') judged.add(at);
    return verdict;
  };
  const last = releases.length - 1;
  let [wrong, beyond] = [0, last + 1];
  for (let stride = 1; beyond - wrong > 1; stride *= 2) {
    const probe = beyond > last ? Math.min(wrong + stride, last) : (wrong + beyond) >> 1;
    if ((await ask(probe)) === 'wrong') wrong = probe;
    else beyond = probe;
  }
  const goesOn = (): boolean => [...judged].some((at) => at > wrong);
  for (let [at, step] = [wrong, 1]; at < last && !goesOn(); step += step < 4 ? 1 : step) {
    at = Math.min(wrong + step, last);
    await ask(at);
  }
  const lastWrong = releases[wrong] as string;
  for (let at = beyond; goesOn(); at++) {
    const verdict = await ask(at);
    if (verdict === 'right') return { lastWrong, firstRight: releases[at] as string };
    if (verdict === 'wrong') return findEdge(releases.slice(at), test);
  }
  return { lastWrong, firstRight: null };
}

/** Says what an edge leaves open, if releases that could not be judged lie beside it. */
export function doubtAbout(
  releases: string[],
  { lastWrong, firstRight }: Edge,
  what: 'fault' | 'fix',
): string[] {
  const open = releases.slice(
    releases.indexOf(lastWrong) + 1,
    firstRight ? releases.indexOf(firstRight) : undefined,
  );
  if (open.length === 0) return [];
  const span = [...new Set(what === 'fault' ? [open.at(-1), open[0]] : [open[0], open.at(-1)])].join(' to ');
  return [
    `the ${what} may have come in ${span}, ${firstRight ? 'where the case cannot be judged' : 'where no release that was tried could judge the case'}`,
  ];
}

/**
 * A difference shows only beside a reference, which an older release may lack, or which may share its fault. So each
 * release is held against what the reference did on the first one, as the finding's semantic test records it.
 */
function yardstickOf(subject: Subject, { fault }: Rerun): GivenCase {
  if (fault?.draft.kind !== 'open-difference') return subject;
  return { kind: writtenKind, testCase: writtenKind.schema.parse(fault.draft.files['semantic-test.sol']) };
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

async function bisectSubject(subject: Subject, options: ReplayOptions): Promise<BisectSummary> {
  const { finding: stored, diagnosis, matrix, runner } = subject;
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
    const { results, stats: tally, checks } = cleanRerunOf(diagnosis);
    return {
      ...head,
      stats: tally,
      findings: [],
      pipeline,
      firstBad: null,
      lastGood: null,
      firstFixed: null,
      results,
      ...verdictOn(checks, { doubts: doubtsOn(results, subject) }),
    };
  }
  const origin = start.compiler.version;
  const pinned = options.evmVersion && start.evmVersion;
  const releases = (await listReleases(options)).filter(
    (release) =>
      pipelinesOf(release).includes(pipeline) && (!pinned || evmVersionsOf(release).includes(pinned)),
  );
  const opening = await runOne(runner, subject, [{ ...start, untouched: true }]);
  const [first] = opening.results as [Result];
  const wrong = stored
    ? (wrongResults(stored).findLast(({ version }) => version === origin) ??
      (wrongResults(stored)[0] as Result))
    : first;
  const yardstick = yardstickOf(subject, opening);
  const { kind, testCase } = yardstick;
  const tried = new Map<string, Result>();
  const accounted: Checks[] = [];
  const note = (release: string, { results: [given], stats: tally, checks }: Rerun): void => {
    const result = comparedTo(wrong, given as Result);
    const { kind: faultKind, expected = '', actual = '' } = result;
    const mayBeChange =
      faultKind &&
      kind.restsOnChange?.(testCase, { kind: faultKind, expected, actual, step: 0 }, [origin, release]);
    addCounts(stats, tally);
    accounted.push(checks);
    tried.set(release, mayBeChange ? asOtherFault(result, faultKind) : result);
    options.onProgress?.(`${release}: ${tried.get(release)?.verdict}`);
  };
  note(origin, opening);
  const test: Test = async (release) => {
    const flags = { ...options, solc: [release], pipeline: [pipeline], untouched: true };
    if (!tried.has(release))
      note(release, await runOne(runner, yardstick, await recordedMatrix([first], flags)));
    return tried.get(release)?.verdict as Result['verdict'];
  };
  const verdict = await test(origin);
  const doubts: string[] = [];
  const edgeAmong = async (others: string[], what: 'fault' | 'fix'): Promise<Edge | undefined> => {
    if (verdict !== 'wrong') return undefined;
    const edge = await findEdge([origin, ...others], test);
    doubts.push(...doubtAbout([origin, ...others], edge, what));
    return edge;
  };
  const older = await edgeAmong(
    releases.filter((each) => versionRank(each) < versionRank(origin)).reverse(),
    'fault',
  );
  const newer = await edgeAmong(
    releases.filter((each) => versionRank(each) > versionRank(origin)),
    'fix',
  );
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
    ...(doubts.length > 0 && { remark: doubts.join('; ') }),
    results: [...tried.values()].sort((a, b) => versionRank(a.version) - versionRank(b.version)),
    ...verdictOn(...accounted, {
      findings: Number(older !== undefined),
      doubts: older ? [] : doubtsOn([tried.get(origin) as Result], subject),
    }),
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
  return withSubject(options, isStart, (subject) => bisectSubject(subject, options));
}
