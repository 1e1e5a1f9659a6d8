/** A night is one run of `fuzz`, or the runs that were made side by side. This is what is remembered of it. */
import { z } from 'zod';
import { figure } from './html/markup.ts';
import { describeDate } from './stamp.ts';
import type { FuzzSummary } from './summary.ts';

export const nightSchema = z.object({
  date: z.string(),
  seed: z.number().nullable(),
  /** The full versions of its compilers. */
  builds: z.string().array(),
  new: z.number(),
  stillThere: z.number(),
  /** Known or accepted. */
  excused: z.number(),
  gone: z.number(),
  checks: z.number(),
  cpuSeconds: z.number(),
  /** The features of the language that ran, and with `--coverage` the blocks of the compilers. */
  features: z.number(),
  blocks: z.number().optional(),
});
export type Night = z.infer<typeof nightSchema>;

/** The reports show no more, and a corpus keeps no more. */
const mostNights = 90;

export function nightOf({
  date = '',
  seed,
  compilers = [],
  findings,
  gone = [],
  stats,
  timeline,
}: FuzzSummary): Night {
  const counted = findings.filter(({ known }) => !known);
  const stillThere = counted.filter(({ status }) => status === 'still-there').length;
  const blocks = timeline.at(-1)?.blocks;
  return {
    date,
    seed,
    builds: compilers.map(({ version }) => version),
    new: counted.length - stillThere,
    stillThere,
    excused: findings.length - counted.length,
    gone: gone.length,
    checks: stats.checks,
    cpuSeconds: stats.cpuSeconds,
    features: Object.values(stats.features).filter(({ executed }) => executed > 0).length,
    ...(blocks && { blocks }),
  };
}

/** Oldest first. Of two records of one night the later holds. */
export function inOrder(nights: Night[]): Night[] {
  const byDate = new Map(nights.filter(({ date }) => date).map((night) => [night.date, night]));
  return [...byDate.values()].sort((a, b) => (a.date < b.date ? -1 : 1)).slice(-mostNights);
}

function speedOf({ checks, cpuSeconds }: Night): number {
  return checks / Math.max(cpuSeconds, 0.001);
}

export function trendsOf(nights: Night[]): { title: string; values: (number | undefined)[] }[] {
  const hasBlocks = nights.some(({ blocks }) => blocks);
  return [
    { title: 'Findings that fail the night', values: nights.map((night) => night.new + night.stillThere) },
    hasBlocks
      ? { title: 'Compiler blocks covered', values: nights.map(({ blocks }) => blocks) }
      : { title: 'Language features executed', values: nights.map(({ features }) => features) },
    { title: 'Checks per CPU second', values: nights.map(speedOf) },
  ];
}

/** The head, and then a row for each night. */
export function nightsTable(nights: Night[]): string[][] {
  return [
    [
      'night',
      'new',
      'still there',
      'known or accepted',
      'gone',
      'features',
      'blocks',
      'checks per CPU second',
      'solc',
    ],
    ...nights.map((night) => [
      describeDate(night.date),
      ...[
        night.new,
        night.stillThere,
        night.excused,
        night.gone,
        night.features,
        night.blocks,
        speedOf(night),
      ].map((number) => (number === undefined ? '' : figure(number))),
      night.builds.map((version) => version.replace(/(\+commit\.\w+).*/, '$1')).join(', '),
    ]),
  ];
}
