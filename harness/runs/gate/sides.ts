/** The two compilers of a gate, and what the gate gathers about them. */

import { isSameSeries, type Pipeline } from '../../../generators/dialect/targets.ts';
import type { Measure } from '../../../oracles/verdict.ts';
import type { Entry } from '../../../reports/account.ts';
import { addCounts } from '../../../reports/counts.ts';
import type { Finding } from '../../../reports/finding.ts';
import type { GateSummary, Growth } from '../../../reports/gate.ts';
import { buildMatrix, type Configuration, type MatrixOptions } from '../../compilers/matrix.ts';
import { resolveCompilers } from '../../compilers/resolve.ts';
import { type Compiler, parseSpec } from '../../compilers/spec.ts';
import { UsageError } from '../../io/errors.ts';

export interface Sides {
  baseline: Compiler;
  candidate: Compiler;
  /** The candidate's, of those asked for. The baseline may lack some. */
  pipelines: Pipeline[];
  matrix: Configuration[];
  /** They belong to different series, such as 0.7 and 0.8, between which the language may change. */
  crossesSeries: boolean;
}

async function oneCompiler(
  flag: string,
  spec: string | undefined,
  options: MatrixOptions,
): Promise<Compiler> {
  if (!spec) throw new UsageError(`${flag} is missing. Give a release, latest, or the path of a build.`);
  if (parseSpec(spec).kind === 'range')
    throw new UsageError(`${flag} takes one compiler, and '${spec}' is a range.`);
  return (await resolveCompilers([spec], options))[0] as Compiler;
}

export async function sidesOf(
  options: MatrixOptions & { baseline?: string; candidate?: string },
): Promise<Sides> {
  const baseline = await oneCompiler('--baseline', options.baseline, options);
  const given = await oneCompiler('--candidate', options.candidate, options);
  const candidate = given.path === baseline.path ? baseline : given;
  const all = await buildMatrix({ ...options, solc: [baseline.name, candidate.name] });
  const pipelines = all
    .filter(({ compiler }) => compiler.name === candidate.name)
    .map(({ pipeline }) => pipeline);
  if (pipelines.length === 0)
    throw new UsageError(`The candidate ${candidate.name} has none of the pipelines asked for.`);
  return {
    baseline,
    candidate,
    pipelines,
    // Only the candidate's blocks are counted.
    matrix: all
      .filter(({ pipeline }) => pipelines.includes(pipeline))
      .map((each) => (each.compiler.name === candidate.name ? each : { ...each, coverage: undefined })),
    crossesSeries: !isSameSeries(baseline.version, candidate.version),
  };
}

export type Standing = 'findings' | 'shared' | 'fixed' | 'breaking';

export class GateFindings implements Pick<GateSummary, Standing | 'growth' | 'notices'> {
  readonly findings: GateSummary['findings'] = [];
  readonly shared: GateSummary['findings'] = [];
  readonly fixed: GateSummary['findings'] = [];
  readonly breaking: GateSummary['findings'] = [];
  readonly accepted: Finding[] = [];
  readonly growth: Growth[] = [];
  readonly notices: string[] = [];
  /** What each input adds to the account, beside its findings. */
  readonly entries: Entry[] = [];

  measure(pipeline: Pipeline, baseline: Measure, candidate: Measure): void {
    const earlier = this.growth.find((each) => each.pipeline === pipeline);
    if (!earlier) this.growth.push({ pipeline, baseline: { ...baseline }, candidate: { ...candidate } });
    else
      for (const [total, part] of [
        [earlier.baseline, baseline],
        [earlier.candidate, candidate],
      ] as const)
        addCounts(total, part);
  }
}
