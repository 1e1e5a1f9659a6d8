/** Judges the candidate on users' contracts, by comparing it with the baseline under each pipeline. */

import { createHash } from 'node:crypto';
import { join } from 'node:path';
import type { Pipeline } from '../../generators/dialect/targets.ts';
import type { ContractFinding, ContractSummary } from '../../reports/contracts.ts';
import type { Measure } from '../../reports/costs.ts';
import type { Remark } from '../../reports/gate.ts';
import { reasons } from '../../reports/summary.ts';
import { type Configuration, pipelinesOf } from '../compilers/matrix.ts';
import { replayOn } from '../contracts/replay.ts';
import { type ContractOptions, runContracts } from '../contracts/run.ts';
import { EnvironmentError, UsageError } from '../errors.ts';
import { readContractFinding } from '../store/contract-findings.ts';
import type { Docket, Sides } from './sides.ts';

/** For each contract. A count and no time, so that the verdict is the same on any machine. */
const calls = 1000;

function remarkOf(kind: Remark['kind'], path: string, message: string): Remark {
  return { id: createHash('sha256').update(message).digest('hex').slice(0, 12), kind, path, message };
}

/** Nothing says which side of a difference is right, so the baseline under another pipeline is asked. */
async function isFix(
  { baseline, candidate, matrix }: Sides,
  pipeline: Pipeline,
  { path }: ContractFinding,
): Promise<boolean> {
  const judged = matrix.find(
    (each) => each.compiler.name === candidate.name && each.pipeline === pipeline,
  ) as Configuration;
  const other = pipelinesOf(baseline.version).find(
    (each) => each !== pipeline && (pipeline !== 'legacy' || each !== 'legacy-opt'),
  );
  const replayed =
    other &&
    (await replayOn('diff', readContractFinding(path).stored, [
      { ...judged, compiler: baseline, pipeline: other },
      judged,
    ]));
  return replayed?.objections?.length === 0;
}

function judgeRun(
  { baseline, candidate, crossesSeries }: Sides,
  path: string,
  pipeline: Pipeline,
  summary: ContractSummary,
  docket: Docket,
): void {
  const [before, after] = [baseline, candidate].map(({ name }) => `${name}/${pipeline}`) as [string, string];

  const refusals = summary.contracts[0]?.notCompared ?? {};
  const refusal = refusals[after] ?? refusals[before];
  if (refusal) {
    const kind = refusal.startsWith(reasons.crash)
      ? 'compiler-crash'
      : refusal.startsWith(reasons.timeout)
        ? 'compiler-hang'
        : 'refused-source';
    const remark = remarkOf(kind, path, `${path} on ${refusals[after] ? after : before}: ${refusal}`);
    const mayBreak = crossesSeries && refusal.startsWith(reasons.rejected);
    docket[
      !refusals[after] ? 'fixed' : refusals[before] ? 'shared' : mayBreak ? 'breaking' : 'findings'
    ].push(remark);
    return;
  }
  for (const { name, skipped, gas = {}, size = {} } of summary.contracts) {
    const measure = (configuration: string): Measure => ({
      gas: Object.entries(gas).reduce(
        (sum, [routine, each]) => sum + (routine === 'deployment' ? 0 : (each[configuration] ?? 0)),
        0,
      ),
      size: size[configuration] ?? 0,
    });
    if (skipped) docket.notices.push(`${name} in ${path} was not run under ${pipeline}: ${skipped}`);
    else docket.measure(pipeline, measure(before), measure(after));
  }
}

/** Gives the runs that took place. */
export async function judgeContracts(
  sides: Sides,
  paths: string[],
  options: Omit<ContractOptions, 'path'> & { out: string },
  docket: Docket,
): Promise<ContractSummary[]> {
  const summaries: ContractSummary[] = [];
  const solc = [sides.baseline.name, sides.candidate.name];
  const shared = sides.pipelines.filter(
    (pipeline) => sides.matrix.filter((each) => each.pipeline === pipeline).length === 2,
  );
  for (const [index, path] of paths.entries()) {
    let checks = 0;
    for (const pipeline of shared) {
      if (options.signal?.aborted) return summaries;
      const out = join(options.out, 'contracts', `${index + 1}-${pipeline}`);
      try {
        const summary = await runContracts('diff', {
          ...options,
          path,
          solc,
          pipeline: [pipeline],
          ignorePragmas: true,
          calls,
          out,
        });
        summaries.push(summary);
        for (const finding of summary.findings)
          docket[(await isFix(sides, pipeline, finding)) ? 'fixed' : 'findings'].push(finding);
        judgeRun(sides, path, pipeline, summary, docket);
        checks += summary.stats.checks;
      } catch (error) {
        if (!(error instanceof UsageError || error instanceof EnvironmentError)) throw error;
        const cause = error.message.split('\n').slice(0, 3).join(' ');
        // The older compiler builds first, and that may be the candidate.
        const isCandidates =
          sides.baseline !== sides.candidate &&
          cause.startsWith(`solc ${sides.candidate.name} cannot compile`);
        if (isCandidates)
          docket[sides.crossesSeries ? 'breaking' : 'findings'].push(
            remarkOf('refused-source', path, `${path}: ${cause}`),
          );
        else docket.notices.push(`${path} was not compared: ${cause}`);
        break;
      }
    }
    if (
      checks === 0 &&
      sides.baseline !== sides.candidate &&
      !docket.breaking.some((fault) => fault.path === path)
    )
      docket.doubts.push(`no contract in ${path} could be compared.`);
  }
  return summaries;
}
