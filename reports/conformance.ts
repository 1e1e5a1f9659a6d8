import { findingKinds } from '../oracles/kinds.ts';
import { type CaseFinding, type Result, resultName, wrongResults } from './finding.ts';
import type { Summary } from './summary.ts';
import { commandLine, count, indented, renderResults } from './terminal.ts';

/** A case in a user's file that went wrong at one line, in one way. */
export interface TestFinding extends CaseFinding {
  file: string;
  line: number;
  /** The same as `source`. */
  excerpt?: string;
}

/** `replay` takes a file under the configurations that it is given, and knows no others. */
export function fileReplayCommand(path: string, results: Result[]): string {
  const wrong = (key: 'compiler' | 'pipeline'): string =>
    [...new Set(wrongResults({ results }).map((result) => result[key]))].join();
  return commandLine('replay', path, '--solc', wrong('compiler'), '--pipeline', wrong('pipeline'));
}

/** Files: one has failed if it did under any configuration, and is skipped if none could run it. */
export interface FileCounts {
  passed: number;
  failed: number;
  skipped: number;
}

export interface ConformStats extends FileCounts {
  /** The failed files that known bugs explain. */
  known: number;
  malformed: number;
  checks: number;
  compilations: number;
  seconds: number;
  configurations: Record<string, FileCounts>;
}

export interface ConformSummary extends Omit<Summary<'conform', ConformStats>, 'findings' | 'exitCode'> {
  findings: TestFinding[];
  /** Each file that some configuration could not run, with the reason for each of those. */
  skipped: { path: string; everywhere: boolean; reasons: Record<string, string> }[];
  malformed: { path: string; message: string }[];
  interrupted: boolean;
  /** 2 when a file is malformed and nothing was found. */
  exitCode: 0 | 1 | 2 | 3;
}

export function renderTestFinding({ file, line, kind, known, results }: TestFinding): string {
  const place = `${file}:${line}`;
  if (known) return `${place}: known ${known} on ${wrongResults({ results }).map(resultName).join(', ')}`;
  return `${place}: ${kind}: ${findingKinds[kind]}\n${indented(renderResults(results.filter(({ verdict }) => verdict !== 'not-judged')))}`;
}

export function renderCounts({ passed, failed, skipped }: FileCounts): string {
  return `${passed} passed, ${failed} failed, ${skipped} skipped`;
}

export function renderConform({ findings, skipped, malformed, stats, interrupted }: ConformSummary): string {
  const unrun = skipped
    .filter(({ everywhere }) => everywhere)
    .map(({ path, reasons }) => `${path}: skipped: ${[...new Set(Object.values(reasons))].join('; ')}`);
  const notes = [
    stats.known > 0 && `known bugs explain ${stats.known} of the failures`,
    stats.malformed > 0 && count(stats.malformed, 'malformed file'),
    interrupted && 'interrupted',
  ];
  return [
    findings
      .filter(({ known }) => known)
      .map(renderTestFinding)
      .join('\n'),
    unrun.join('\n'),
    ...findings.filter(({ known }) => !known).map(renderTestFinding),
    malformed.map(({ message }) => message).join('\n'),
    Object.entries(stats.configurations)
      .map(([name, counts]) => `${name.padEnd(20)} ${renderCounts(counts)}`)
      .join('\n'),
    [`${renderCounts(stats)} in ${Math.round(stats.seconds)} s`, ...notes.filter(Boolean)].join('; '),
  ]
    .filter(Boolean)
    .join('\n\n');
}
