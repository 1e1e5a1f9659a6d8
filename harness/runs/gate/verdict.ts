/** What fails a gate, or keeps it from passing, when all has run. */

import type { Remark } from '../../../reports/gate.ts';
import { describeGrowth } from '../../../reports/parts/gate.ts';
import type { FuzzStats, FuzzSummary } from '../../../reports/summary.ts';
import { count } from '../../../reports/text.ts';
import type { GateFindings, Sides } from './sides.ts';

export interface Thresholds {
  /** By how many percent the totals of gas, of code size and of compile time may grow under any pipeline. */
  maxGasGrowth?: number;
  maxSizeGrowth?: number;
  maxCompileTimeGrowth?: number;
}

/** `wasCut` says that the gate ended on what it took for a regression. */
type Demands = Thresholds & { programs?: number; signal?: AbortSignal; wasCut?: boolean };

export function growthRemarks(
  { growth }: GateFindings,
  { maxGasGrowth, maxSizeGrowth }: Demands,
  path: string,
): Remark[] {
  return growth.flatMap(({ pipeline, baseline, candidate }) =>
    (
      [
        ['gas', maxGasGrowth],
        ['size', maxSizeGrowth],
      ] as const
    ).flatMap(([what, most]): Remark[] => {
      if (most === undefined || candidate[what] <= baseline[what] * (1 + most / 100)) return [];
      const message = `under ${pipeline}, ${what === 'gas' ? 'gas' : 'code size'} went from ${baseline[what]} to ${candidate[what]} (${describeGrowth(baseline[what], candidate[what])}), and may grow by ${most}%`;
      return [{ id: `${what}-${pipeline}`, kind: `${what}-growth`, path, message }];
    }),
  );
}

/** Less than this may be the noise of the machine. */
const leastSeconds = 1;

export function slownessRemarks(
  { changes = {} }: FuzzStats,
  { maxCompileTimeGrowth: most }: Demands,
  path: string,
): Remark[] {
  return Object.entries(changes).flatMap(([pipeline, { baseline, candidate }]): Remark[] => {
    if (most === undefined || candidate - baseline <= Math.max(leastSeconds, (baseline * most) / 100))
      return [];
    const message = `under ${pipeline}, compile time went from ${baseline.toFixed(1)} s to ${candidate.toFixed(1)} s (${describeGrowth(baseline, candidate)}), and may grow by ${most}%`;
    return [{ id: `time-${pipeline}`, kind: 'compile-time-growth', path, message }];
  });
}

/** Why a gate that found nothing must still not pass. */
export function doubtsAbout(
  { baseline, candidate, pipelines }: Sides,
  stats: FuzzStats,
  fuzzed: FuzzSummary,
  options: Demands,
  found: GateFindings,
): string[] {
  const unjudged = pipelines.filter((pipeline) => {
    const [before, after] = [baseline, candidate].map(
      ({ name }) => stats.configurations[`${name}/${pipeline}`],
    );
    const [old = 0, fresh = 0] = [before, after].map(
      (each) => each && each.checks + (each.notJudged.unchanged ?? 0),
    );
    return fresh === 0 || fresh < old / 2;
  });
  const hasThreshold = options.maxGasGrowth !== undefined || options.maxSizeGrowth !== undefined;
  if (options.wasCut) return ['the gate ended at a regression, before its last case'];
  return [
    options.signal?.aborted && 'the run was interrupted',
    unjudged.length > 0 &&
      `under ${unjudged.join(', ')}, less than half of what the baseline ran could be judged`,
    fuzzed.stats.errors > 0 && `an error in soldiff lost ${count(fuzzed.stats.errors, 'case')}`,
    options.programs !== 0 && fuzzed.stats.programs === 0 && 'no generated program was judged',
    hasThreshold &&
      found.growth.length === 0 &&
      'nothing ran right on both compilers, so growth was not measured',
    options.maxCompileTimeGrowth !== undefined &&
      Object.keys(stats.changes ?? {}).length === 0 &&
      'no case was compiled by both compilers, so compile time was not measured',
  ].filter((doubt) => typeof doubt === 'string');
}
