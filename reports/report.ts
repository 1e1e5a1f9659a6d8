import { verdictOn } from './account.ts';
import type { ConformSummary } from './conformance.ts';
import type { ContractSummary, FileCoverage } from './contracts.ts';
import type { CostsSummary } from './costs.ts';
import type { GateSummary } from './gate.ts';
import type { Item } from './items.ts';
import { accountLines, lastLine } from './last-line.ts';
import type { Night } from './nights.ts';
import { affectedParts } from './parts/affected.ts';
import { bisectParts, replayParts, replaysParts, triageParts } from './parts/cases.ts';
import { conformParts } from './parts/conform.ts';
import { contractParts } from './parts/contracts.ts';
import { costsParts } from './parts/costs.ts';
import { fuzzParts } from './parts/fuzz.ts';
import { gateParts } from './parts/gate.ts';
import type { Parts } from './parts/parts.ts';
import type {
  BisectSummary,
  ContractReplaySummary,
  ReplaySummary,
  ReplaysSummary,
  TriageSummary,
} from './replays.ts';
import { stampLines } from './stamp.ts';
import type { FuzzStats, FuzzSummary, Sample } from './summary.ts';
import type { UsageFields } from './usage.ts';
/** The one report. Every command's summary becomes one, and every format renders it. */

/** Those that are stored in a run's folder. */
export type AnySummary = FuzzSummary | ConformSummary | ContractSummary | GateSummary;
export type Reportable =
  | AnySummary
  | ReplaySummary
  | ContractReplaySummary
  | ReplaysSummary
  | BisectSummary
  | TriageSummary
  | CostsSummary;

export interface Report {
  command: string;
  exitCode: number;
  verdict: string;
  figures: string[];
  /** Figures that are too many for a terminal. */
  further: string[];
  /** The terminal gets one screen, and Markdown one comment. The page has the rest. */
  isBrief?: boolean;
  /** The run's folder. */
  out?: string;
  seconds: number;
  items: Item[];
  /** By `compiler/pipeline`. `judged` counts checks, or for `conform` files. */
  grid: Record<string, { judged: number; notJudged: number }>;
  unit: string;
  features: FuzzStats['features'];
  timeline: Sample[];
  nights: Night[];
  /** Gas and size, as the bars of a page and as the tables of a terminal. */
  costs: { title: string; values: Record<string, number> }[];
  tables: string[][][];
  coverage: FileCoverage[];
  compilerCoverage: NonNullable<UsageFields['compilerCoverage']>;
}

function partsOf(summary: Reportable): Parts {
  switch (summary.command) {
    case 'fuzz':
      return fuzzParts(summary);
    case 'gate':
      return gateParts(summary);
    case 'conform':
      return 'costs' in summary ? costsParts(summary) : conformParts(summary);
    case 'audit':
    case 'diff':
      return contractParts(summary);
    case 'affected':
      return affectedParts(summary);
    case 'replay':
    case 'shrink':
      return 'replays' in summary ? replaysParts(summary) : replayParts(summary);
    case 'bisect':
      return bisectParts(summary);
    case 'triage':
      return triageParts(summary);
  }
}

/** Several summaries are shown as one, with the worst exit code. */
export function reportOf(summaries: Reportable[]): Report {
  const reports = summaries.map((summary): Report => {
    const { words, figures = [], ...parts } = partsOf(summary);
    return {
      command: summary.command,
      exitCode: summary.exitCode,
      out: 'out' in summary ? summary.out : undefined,
      seconds: 'seconds' in summary.stats ? summary.stats.seconds : 0,
      ...{ further: [], items: [], grid: {}, unit: 'check', features: {}, timeline: [], nights: [] },
      ...{ costs: [], tables: [], coverage: [] },
      compilerCoverage: ('compilerCoverage' in summary && summary.compilerCoverage) || [],
      ...parts,
      verdict: lastLine(summary, words),
      figures: [...stampLines(summary), ...figures, ...accountLines(summary)],
    };
  });
  const lists = ['figures', 'further', 'items', 'costs', 'tables', 'coverage', 'compilerCoverage'] as const;
  const report = reports.reduce((all, next) => ({
    ...(Object.keys(all.grid).length > 0 ? all : next),
    command: all.command === next.command ? all.command : 'report',
    verdict: `${all.verdict} ${next.verdict}`,
    out: undefined,
    seconds: all.seconds + next.seconds,
    ...Object.fromEntries(lists.map((key) => [key, [...all[key], ...next[key]]])),
  }));
  const { exitCode } = summaries.length > 1 ? verdictOn(...summaries.map(({ account }) => account)) : report;
  return { ...report, exitCode, items: report.items.toSorted((a, b) => Number(b.counts) - Number(a.counts)) };
}
