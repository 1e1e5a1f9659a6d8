/** Sums up the verdicts on cases that stand in files. */

import type { Target } from '../../../generators/dialect/targets.ts';
import { concernsBytecode, concernsCompilation } from '../../../oracles/kinds.ts';
import { affects } from '../../../oracles/known-bugs.ts';
import { firstFault, nameOf, type StepMismatch, type Verdict } from '../../../oracles/verdict.ts';
import { type Checks, doubtsOnCompiling, verdictOn } from '../../../reports/account.ts';
import {
  type ConformSummary,
  type FileCounts,
  fileReplayCommand,
  type TestFinding,
} from '../../../reports/conformance.ts';
import { idOf, type Result, resultName, wrongResults } from '../../../reports/finding.ts';
import { resultOf } from '../../../reports/results.ts';
import { checksOf, tallyOf } from '../../../reports/statistics.ts';
import { type FuzzStats, summaryFormat } from '../../../reports/summary.ts';
import type { CompiledBy } from '../../../reports/usage.ts';
import type { CaseFile, Collection } from '../../kinds/common/kind.ts';
import { knownBugs } from '../../kinds/common/known-bugs.ts';

const longestSource = 6000;

/** A file says which known bug it reproduces, and that explains its failure on the releases that have the bug. */
function knownBugIn({ kind, testCase }: CaseFile, fault: StepMismatch, target: Target): string | undefined {
  const declared = kind.declaredBugs?.(testCase) ?? [];
  if (concernsBytecode(fault.kind) || (concernsCompilation(fault.kind) && fault.kind !== 'compiler-crash'))
    return undefined;
  return knownBugs().find(
    (bug) => declared.includes(bug.name) && affects(bug, fault.kind, { ...target, actual: fault.actual }),
  )?.name;
}

/** One finding for each line and way in which the file first goes wrong. */
export function findingsInFile(
  file: CaseFile,
  verdicts: Verdict[],
  mayBeKnown: (verdict: Verdict) => boolean = () => true,
): TestFinding[] {
  const { path, kind, testCase } = file;
  const findings = new Map<string, TestFinding>();
  const others = verdicts.filter((verdict) => !firstFault(verdict)).map((verdict) => resultOf(verdict));
  for (const verdict of verdicts) {
    const fault = firstFault(verdict);
    if (!fault) continue;
    const { line = 1 } = fault;
    const known = mayBeKnown(verdict) ? knownBugIn(file, fault, verdict.target) : undefined;
    const { calls, features, identity } = kind.describe(testCase, verdict.target, fault);
    const id = idOf(JSON.stringify([fault.kind, line, known, identity]));
    const source = kind.print(testCase, verdict.target).slice(0, longestSource);
    const results = [
      ...wrongResults(findings.get(id) ?? { results: [] }),
      resultOf(verdict, calls),
      ...others,
    ];
    findings.set(id, {
      ...{ id, kind: fault.kind, caseKind: kind.name, path, file: path, line },
      ...(known && { known }),
      ...{ results, source, calls, features },
      replay: fileReplayCommand(path, results),
    });
  }
  return [...findings.values()];
}

function countFile(counts: FileCounts, results: Result[]): void {
  const has = (wanted: Result['verdict']): boolean => results.some(({ verdict }) => verdict === wanted);
  counts[has('wrong') ? 'failed' : has('right') ? 'passed' : 'skipped']++;
}

export interface FileRun {
  file: CaseFile;
  verdicts: Verdict[];
  findings: TestFinding[];
  compilations: number;
  changes?: FuzzStats['changes'];
}

/** The wrong checks of a configuration are excused if a known bug explains its finding. */
function checksOfFile({ verdicts, findings }: FileRun): Checks {
  const checks = checksOf(verdicts);
  const standing = findings
    .filter(({ known }) => !known)
    .flatMap(wrongResults)
    .map(resultName);
  const known = checksOf(verdicts.filter((verdict) => !standing.includes(nameOf(verdict)))).wrong;
  return { ...checks, wrong: checks.wrong - known, excused: known > 0 ? { known } : {} };
}

/** A test is small and meant to compile, so running out of time on one is no reason to skip it. */
export function doubtsOnFiles(runs: Pick<FileRun, 'file' | 'verdicts'>[]): string[] {
  return runs.flatMap(({ file, verdicts }) =>
    verdicts
      .filter((verdict) => verdict.status === 'not-judged' && verdict.reason === 'timeout')
      .map((verdict) => `${nameOf(verdict)} ran out of time or memory on ${file.path}`),
  );
}

export function skipsOf(runs: Pick<FileRun, 'file' | 'verdicts'>[]): ConformSummary['skipped'] {
  return runs.flatMap(({ file: { path }, verdicts }) => {
    const reasons = verdicts
      .map((verdict) => [nameOf(verdict), resultOf(verdict).reason])
      .filter(([, reason]) => reason);
    return reasons.length > 0
      ? { path, everywhere: reasons.length === verdicts.length, reasons: Object.fromEntries(reasons) }
      : [];
  });
}

export function conformSummary(
  runs: FileRun[],
  { malformed, ignored }: Collection,
  { seconds, interrupted, compiledBy }: { seconds: number; interrupted: boolean; compiledBy?: CompiledBy },
): ConformSummary {
  const none = (): FileCounts => ({ passed: 0, failed: 0, skipped: 0 });
  const stats: ConformSummary['stats'] = {
    ...none(),
    known: 0,
    malformed: malformed.length,
    checks: 0,
    compilations: 0,
    seconds,
    configurations: {},
  };
  for (const { verdicts, findings, compilations } of runs) {
    const results = verdicts.map((verdict) => resultOf(verdict));
    stats.checks += tallyOf(verdicts).checks;
    countFile(stats, results);
    stats.compilations += compilations;
    if (findings.length > 0 && findings.every(({ known }) => known)) stats.known++;
    for (const result of results) {
      stats.configurations[resultName(result)] ??= none();
      countFile(stats.configurations[resultName(result)] as FileCounts, [result]);
    }
  }
  const findings = runs.flatMap((run) => run.findings);
  const verdict = verdictOn(
    ...runs.map(checksOfFile),
    { findings: findings.filter(({ known }) => !known).length, malformed: malformed.length },
    { doubts: [interrupted && 'the run was interrupted', ...doubtsOnFiles(runs)] },
    doubtsOnCompiling(compiledBy),
  );
  return {
    format: summaryFormat,
    command: 'conform',
    seed: null,
    stats,
    findings,
    skipped: skipsOf(runs),
    malformed,
    ignored,
    interrupted,
    ...verdict,
  };
}
