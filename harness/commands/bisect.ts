import { versionRank } from '../../generators/dialect/targets.ts';
import { concernsCompilation } from '../../oracles/kinds.ts';
import { addCounts } from '../../reports/counts.ts';
import { type Finding, type Result, wrongResults } from '../../reports/finding.ts';
import { asOtherFault } from '../../reports/results.ts';
import { type BisectSummary, summaryFormat, type Tally } from '../../reports/summary.ts';
import { evmVersionsOf } from '../compilers/evm-support.ts';
import { pipelinesOf } from '../compilers/matrix.ts';
import { listReleases } from '../compilers/releases.ts';
import { isRelease } from '../compilers/spec.ts';
import { UsageError } from '../io/errors.ts';
import { openCase } from '../runs/cases/stored.ts';
import { withPool } from '../workers/pool.ts';
import { type ReplayOptions, recordedMatrix } from './replay.ts';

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

/** A release that crashes says nothing about wrong code, and the other way round. */
function comparedTo(finding: Finding, result: Result): Result {
  const { kind } = result;
  return !kind || concernsCompilation(kind) === concernsCompilation(finding.kind)
    ? result
    : asOtherFault(result, kind);
}

/**
 * Names the first bad and the first fixed release around the one on which a finding was made.
 *
 * @example
 * const { firstBad, firstFixed } = await bisect({ path: finding.path });
 */
export async function bisect(options: ReplayOptions): Promise<BisectSummary> {
  const { finding, run } = openCase(options.path, options);
  const recorded = wrongResults(finding).filter(
    ({ compiler }) => options.solc?.length || isRelease(compiler),
  );
  const [start] = recorded.length > 0 ? await recordedMatrix(recorded, options) : [];
  if (!start?.compiler.release)
    throw new UsageError('bisect starts from a release on which the finding is wrong. Name one with --solc.');
  const { pipeline } = start;
  const pinned = options.evmVersion && start.evmVersion;
  const releases = (await listReleases(options)).filter(
    (release) =>
      pipelinesOf(release).includes(pipeline) && (!pinned || evmVersionsOf(release).includes(pinned)),
  );
  const tried = new Map<string, Result>();
  const stats: Tally = { checks: 0, notJudged: {} };
  return withPool({}, async (pool) => {
    const test: Test = async (release) => {
      if (!tried.has(release)) {
        const matrix = await recordedMatrix(recorded, {
          ...options,
          solc: [release],
          pipeline: [pipeline],
          untouched: true,
        });
        const rerun = await run(pool, matrix);
        const result = comparedTo(finding, rerun.results[0] as Result);
        addCounts(stats, rerun.stats);
        tried.set(release, result);
        options.onProgress?.(`${release}: ${result.verdict}`);
      }
      return tried.get(release)?.verdict as Result['verdict'];
    };
    const origin = start.compiler.version;
    const first = await test(origin);
    const older =
      first === 'wrong'
        ? await findEdge(
            [origin, ...releases.filter((each) => versionRank(each) < versionRank(origin)).reverse()],
            test,
          )
        : undefined;
    const newer =
      first === 'wrong'
        ? await findEdge(
            [origin, ...releases.filter((each) => versionRank(each) > versionRank(origin))],
            test,
          )
        : undefined;

    return {
      format: summaryFormat,
      command: 'bisect',
      seed: finding.seed,
      stats,
      findings: older ? [finding] : [],
      pipeline,
      firstBad: older?.lastWrong ?? null,
      lastGood: older?.firstRight ?? null,
      firstFixed: newer?.firstRight ?? null,
      results: [...tried.values()].sort((a, b) => versionRank(a.version) - versionRank(b.version)),
      exitCode: older ? 1 : first === 'right' ? 0 : 3,
    };
  });
}
