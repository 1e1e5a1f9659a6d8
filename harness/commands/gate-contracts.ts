/** Judges the candidate on users' contracts, by comparing it with the baseline under each pipeline. */

import { join } from 'node:path';
import type { Pipeline } from '../../generators/dialect/targets.ts';
import type { Measure } from '../../oracles/verdict.ts';
import type { ContractFinding, ContractSummary, TestsRun } from '../../reports/contracts.ts';
import { idOf } from '../../reports/finding.ts';
import type { Remark } from '../../reports/gate.ts';
import { testLines } from '../../reports/parts/contracts.ts';
import { type Configuration, pipelinesOf } from '../compilers/matrix.ts';
import { againstSource } from '../contracts/diff/alerts.ts';
import { readContractCase } from '../contracts/findings.ts';
import { NothingToDeploy } from '../contracts/jobs.ts';
import { compilerThatRefused } from '../contracts/prepare.ts';
import { replayOn } from '../contracts/replay.ts';
import { runContracts, type SearchOptions } from '../contracts/run.ts';
import { overLimit } from '../contracts/size-limit.ts';
import { passes } from '../contracts/tests/compare.ts';
import { isFoundryProject } from '../contracts/tests/findings.ts';
import { EnvironmentError, UsageError } from '../io/errors.ts';
import type { GateFindings, Sides, Standing } from '../runs/gate/sides.ts';

/** For each contract. A count and no time, so that the verdict is the same on any machine. */
const calls = 1000;

function remarkOf(kind: Remark['kind'], path: string, message: string): Remark {
  return { id: idOf(message), kind, path, message };
}

/** Where the model does not say which side of a difference is right, the baseline under another pipeline is asked. */
async function isFix(
  { baseline, candidate, matrix }: Sides,
  pipeline: Pipeline,
  finding: ContractFinding,
): Promise<boolean> {
  // A test says itself which side is right.
  if (finding.forgeTest) return finding.outcomes?.[`${candidate.name}/${pipeline}`] === passes;
  const judged = matrix.find(
    (each) => each.compiler.name === candidate.name && each.pipeline === pipeline,
  ) as Configuration;
  const other = pipelinesOf(baseline.version).find(
    (each) => each !== pipeline && (pipeline !== 'legacy' || each !== 'legacy-opt'),
  );
  const replayed =
    other &&
    (await replayOn(finding, readContractCase(finding), [
      { ...judged, compiler: baseline, pipeline: other },
      judged,
    ]));
  return replayed?.alerts?.length === 0;
}

async function standingOf(sides: Sides, pipeline: Pipeline, finding: ContractFinding): Promise<Standing> {
  const { wrong = [], right = [], message } = finding;
  const [before, after] = [sides.baseline, sides.candidate].map(({ name }) => `${name}/${pipeline}`) as [
    string,
    string,
  ];
  if (wrong.includes(after) && !wrong.includes(before)) return 'findings';
  if (wrong.includes(before) && right.includes(after)) return 'fixed';
  if (message.endsWith(againstSource)) return 'shared';
  if (finding.kind !== 'too-large') return (await isFix(sides, pipeline, finding)) ? 'fixed' : 'findings';
  const [was, is] = [before, after].map((name) => finding.outcomes?.[name]?.endsWith(overLimit));
  return !is ? 'fixed' : was ? 'shared' : 'findings';
}

function judgeTests(
  tests: TestsRun,
  {
    path,
    before,
    after,
    crossesSeries,
  }: { path: string; before: string; after: string; crossesSeries: boolean },
  found: GateFindings,
): void {
  const { [before]: old, [after]: refusal } = tests.notRun;
  if (refusal && !old)
    found[crossesSeries ? 'breaking' : 'findings'].push(
      remarkOf('refused-source', path, `the tests of ${path} on ${after}: ${refusal}`),
    );
  else found.notices.push(`${path}: ${testLines(tests).join('\n')}`);
}

function judgeRun(
  { baseline, candidate, crossesSeries }: Sides,
  path: string,
  pipeline: Pipeline,
  summary: ContractSummary,
  found: GateFindings,
): void {
  const [before, after] = [baseline, candidate].map(({ name }) => `${name}/${pipeline}`) as [string, string];

  const { refusals = {}, notCompared = {} } = summary.contracts[0] ?? {};
  const refusing = refusals[after] ? after : before;
  const refusal = refusals[refusing];
  if (refusal) {
    const kinds = { crash: 'compiler-crash', timeout: 'compiler-hang', unstable: 'flaky-compiler' } as const;
    const kind = kinds[refusal as keyof typeof kinds] ?? 'refused-source';
    const remark = remarkOf(kind, path, `${path} on ${refusing}: ${notCompared[refusing]}`);
    const mayBreak = crossesSeries && refusal === 'rejected';
    found[!refusals[after] ? 'fixed' : refusals[before] ? 'shared' : mayBreak ? 'breaking' : 'findings'].push(
      remark,
    );
    return;
  }
  if (summary.tests) judgeTests(summary.tests, { path, before, after, crossesSeries }, found);
  for (const { name, skipped, gas = {}, size = {} } of summary.contracts) {
    const measure = (configuration: string): Measure => ({
      gas: Object.entries(gas).reduce(
        (sum, [routine, each]) => sum + (routine === 'deployment' ? 0 : (each[configuration] ?? 0)),
        0,
      ),
      size: size[configuration] ?? 0,
    });
    if (skipped) found.notices.push(`${name} in ${path} was not run under ${pipeline}: ${skipped}`);
    else found.measure(pipeline, measure(before), measure(after));
  }
}

/** Gives the runs that took place. */
export async function judgeContracts(
  sides: Sides,
  paths: string[],
  options: Omit<SearchOptions, 'path'> & { out: string; beside: string[]; failFast?: boolean },
  found: GateFindings,
): Promise<ContractSummary[]> {
  const summaries: ContractSummary[] = [];
  const solc = [sides.baseline.name, sides.candidate.name];
  const shared = sides.pipelines.filter(
    (pipeline) => sides.matrix.filter((each) => each.pipeline === pipeline).length === 2,
  );
  for (const [index, path] of paths.entries()) {
    let [checks, tested, isEmpty] = [0, 0, false];
    const tests = options.tests && isFoundryProject(path);
    for (const pipeline of shared) {
      if (options.signal?.aborted || (options.failFast && found.findings.length > 0)) return summaries;
      const out = join(options.out, 'contracts', `${index + 1}-${pipeline}`);
      try {
        const summary = await runContracts(
          'diff',
          {
            ...options,
            path,
            solc,
            pipeline: [pipeline],
            ignorePragmas: true,
            tests,
            calls,
            out,
          },
          [],
        );
        summaries.push(summary);
        for (const finding of summary.findings)
          found[await standingOf(sides, pipeline, finding)].push(finding);
        const { findings: _, doubts, wrong, ...states } = summary.account;
        const stands = summary.findings.some((finding) => found.findings.includes(finding));
        found.entries.push(states, stands ? { wrong } : wrong > 0 ? { excused: { fixed: wrong } } : {});
        // A compiler that gives no code has been judged already.
        if (!summary.contracts[0]?.refusals)
          found.entries.push({ doubts: doubts.map((doubt) => `in ${path}, ${doubt}`) });
        judgeRun(sides, path, pipeline, summary, found);
        checks += summary.stats.checks;
        tested += summary.tests?.compared ?? 0;
      } catch (error) {
        if (!(error instanceof UsageError || error instanceof EnvironmentError)) throw error;
        const cause = error.message.split('\n').slice(0, 3).join(' ');
        // The older compiler builds first, and that may be the candidate.
        const isCandidates =
          sides.baseline !== sides.candidate && compilerThatRefused(error) === sides.candidate.name;
        if (isCandidates)
          found[sides.crossesSeries ? 'breaking' : 'findings'].push(
            remarkOf('refused-source', path, `${path}: ${cause}`),
          );
        else found.notices.push(`${path} was not compared: ${cause}`);
        // A file of interfaces, beside the tests that import it, has nothing that could differ.
        isEmpty = error instanceof NothingToDeploy;
        break;
      }
    }
    if (
      sides.baseline === sides.candidate ||
      (isEmpty && options.beside.includes(path)) ||
      found.breaking.some((fault) => fault.path === path)
    )
      continue;
    if (checks === 0) found.entries.unshift({ doubts: [`no contract in ${path} could be compared`] });
    else if (tests && tested === 0)
      found.entries.unshift({ doubts: [`no test of ${path} passed under either compiler`] });
  }
  return summaries;
}
