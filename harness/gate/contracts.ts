/** Judges the candidate on users' contracts, by comparing it with the baseline under each pipeline. */
import { createHash } from 'node:crypto';
import { join } from 'node:path';
import type { Pipeline } from '../../generators/dialect/targets.ts';
import type { ContractSummary } from '../../reports/contracts.ts';
import type { Measure } from '../../reports/costs.ts';
import type { Remark } from '../../reports/gate.ts';
import { reasons } from '../../reports/summary.ts';
import { type ContractOptions, runContracts } from '../contracts/run.ts';
import { EnvironmentError, UsageError } from '../errors.ts';
import type { Docket, Sides } from './sides.ts';

/** For each contract. A count and no time, so that the verdict is the same on any machine. */
const calls = 1000;

function judgeRun(
  { baseline, candidate, crossesSeries }: Sides,
  path: string,
  pipeline: Pipeline,
  summary: ContractSummary,
  docket: Docket,
): void {
  const [before, after] = [baseline, candidate].map(({ name }) => `${name}/${pipeline}`) as [string, string];
  docket.findings.push(...summary.findings);
  const refusals = summary.contracts[0]?.notCompared ?? {};
  const refusal = refusals[after] ?? refusals[before];
  if (refusal) {
    const kind = refusal.startsWith(reasons.crash)
      ? 'compiler-crash'
      : refusal.startsWith(reasons.timeout)
        ? 'compiler-hang'
        : 'refused-source';
    const message = `${path} on ${refusals[after] ? after : before}: ${refusal}`;
    const remark: Remark = {
      id: createHash('sha256').update(message).digest('hex').slice(0, 12),
      kind,
      path,
      message,
    };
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
        judgeRun(sides, path, pipeline, summary, docket);
      } catch (error) {
        if (!(error instanceof UsageError || error instanceof EnvironmentError)) throw error;
        docket.notices.push(`${path} was not compared: ${error.message.split('\n').slice(0, 3).join(' ')}`);
        break;
      }
    }
  }
  return summaries;
}
