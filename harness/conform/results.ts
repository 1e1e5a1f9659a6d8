/** Sums up the results of semantic tests. */
import { createHash } from 'node:crypto';
import { affects } from '../../oracles/known-bugs.ts';
import type { ConformSummary, FileCounts, TestFinding } from '../../reports/conformance.ts';
import { type Result, resultName } from '../../reports/finding.ts';
import { summaryFormat } from '../../reports/summary.ts';
import { knownBugs } from '../store/seeds.ts';
import type { Collection, TestFile } from './files.ts';
import type { TestResult } from './run.ts';

export function plain({
  line: _,
  checks: __,
  measure: ___,
  refusal: ____,
  strained: _____,
  ...result
}: TestResult): Result {
  return result;
}

/** A file says which known bug it reproduces, and that explains its failure on the releases that have the bug. */
function knownBugIn(
  { test }: TestFile,
  { kind = 'failed-expectation', ...result }: TestResult,
): string | undefined {
  const named = knownBugs().filter(({ name }) => test.settings.knownBug?.split(/\s*,\s*/).includes(name));
  return kind === 'failed-expectation' || kind === 'compiler-crash'
    ? named.find((bug) => affects(bug, kind, result))?.name
    : undefined;
}

const longestExcerpt = 6000;

export function findingsIn(file: TestFile, results: TestResult[], matchKnown: boolean): TestFinding[] {
  const findings = new Map<string, TestFinding>();
  for (const result of results) {
    const { kind, line = 1 } = result;
    if (!kind) continue;
    const known = matchKnown ? knownBugIn(file, result) : undefined;
    const id = createHash('sha256')
      .update(JSON.stringify([kind, line, known, file.test.sources]))
      .digest('hex')
      .slice(0, 12);
    const others = results.filter(({ verdict }) => verdict !== 'wrong').map(plain);
    const finding = findings.get(id) ?? {
      id,
      kind,
      path: file.path,
      file: file.path,
      line,
      ...(known && { known }),
      results: others,
      excerpt: file.test.sources.at(-1)?.content.slice(0, longestExcerpt),
    };
    finding.results.splice(finding.results.length - others.length, 0, plain(result));
    findings.set(id, finding);
  }
  return [...findings.values()];
}

function countFile(counts: FileCounts, results: TestResult[]): void {
  const has = (wanted: Result['verdict']): boolean => results.some(({ verdict }) => verdict === wanted);
  counts[has('wrong') ? 'failed' : has('right') ? 'passed' : 'skipped']++;
}

export interface FileRun {
  file: TestFile;
  results: TestResult[];
  findings: TestFinding[];
  compilations: number;
}

export function conformSummary(
  runs: FileRun[],
  { malformed }: Collection,
  seconds: number,
  interrupted: boolean,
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
  const skipped: ConformSummary['skipped'] = [];
  for (const { file, results, findings, compilations } of runs) {
    countFile(stats, results);
    stats.compilations += compilations;
    if (findings.length > 0 && findings.every(({ known }) => known)) stats.known++;
    for (const result of results) {
      stats.checks += result.checks;
      stats.configurations[resultName(result)] ??= none();
      countFile(stats.configurations[resultName(result)] as FileCounts, [result]);
    }
    const reasons = results.flatMap((result) => (result.reason ? [[resultName(result), result.reason]] : []));
    if (reasons.length > 0)
      skipped.push({
        path: file.path,
        everywhere: reasons.length === results.length,
        reasons: Object.fromEntries(reasons),
      });
  }
  const findings = runs.flatMap((run) => run.findings);
  const exitCode = findings.some(({ known }) => !known)
    ? 1
    : malformed.length > 0
      ? 2
      : interrupted || stats.passed + stats.failed === 0
        ? 3
        : 0;
  return {
    format: summaryFormat,
    command: 'conform',
    seed: null,
    stats,
    findings,
    skipped,
    malformed,
    interrupted,
    exitCode,
  };
}
