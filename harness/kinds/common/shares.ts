import { z } from 'zod';
import { atLeast, optimises, type Pipeline, usesIr } from '../../../generators/dialect/targets.ts';
import { basicTypes, placePacks } from '../../../generators/table/walk.ts';
import { pipelinesOf } from '../../compilers/matrix.ts';

/**
 * How a run divides its time. Each strand is one sequence of cases, and gets a share of the time. Its share of the cases
 * follows from what a case costs, and from no clock, so that a case depends on its number alone. docs/kinds.md has the table.
 */

/** The kind of each strand. */
export const strands = {
  walk: 'table',
  screen: 'table',
  strays: 'table',
  short: 'yul',
  yul: 'yul',
  generated: 'generated',
  invalid: 'invalid',
  mutate: 'mutate',
};
export type Strand = keyof typeof strands;

/** `position` counts the earlier cases of the strand. */
export const turnSchema = z.object({
  strand: z.enum(Object.keys(strands) as Strand[]),
  position: z.int().min(0),
});
export type Turn = z.infer<typeof turnSchema>;

export interface Field {
  releases: string[];
  pipelines: Pipeline[];
  hasCorpus: boolean;
}

/** About so many packs hold all pairs. */
const pairPacks = 312;
/** How many packs each strand takes to get through the pairs. */
export const packsOf = { walk: pairPacks, screen: placePacks.length + pairPacks };

/** A run screens the pairs if it has an IR pipeline, then walks them, and then goes on in the `rest`. */
const stages = ['screen', 'walk', 'rest'] as const;

/** Cases per unit of time. */
function ratesOf(
  mode: string,
  { releases, pipelines, hasCorpus }: Field,
  stage: (typeof stages)[number],
): [Strand, number][] {
  const since = (version: string): string[] => releases.filter((each) => atLeast(each, version));
  const configurations = releases.flatMap((version) =>
    pipelinesOf(version).flatMap((pipeline) => (pipelines.includes(pipeline) ? { version, pipeline } : [])),
  );
  // CPU seconds of one case under `legacy`, `legacy-opt`, `ir`, and an optimised IR pipeline. Solidity took longer under the early IR.
  const cost = (from: string, seconds: number[], earlyIr = 1): number =>
    configurations
      .filter(({ version }) => atLeast(version, from))
      .map(({ version, pipeline }) => {
        const own = seconds[2 * Number(usesIr(pipeline)) + Number(optimises(pipeline))] as number;
        return usesIr(pipeline) && !atLeast(version, '0.8.21') ? earlyIr * own : own;
      })
      .reduce((sum, each) => sum + each, 0);
  const [hasIr, hasOptimiser] = [usesIr, optimises].map((test) =>
    configurations.some(({ pipeline }) => test(pipeline)),
  );
  const isQuick = !hasIr && !hasOptimiser;
  // Under `legacy-opt` alone, nothing came before that tried the optimiser.
  const leading = hasIr || (isQuick && since('0.8.0').length > 0) ? 180 : 70;
  const rows: [Strand, time: number, seconds: number][] = [
    ['walk', { screen: 10, walk: leading, rest: 35 }[stage], cost('0.0.0', [0.5, 1, 1.2, 2.2], 4)],
    ['screen', hasIr ? { screen: 60, walk: 5, rest: 20 }[stage] : 0, 0.3 * since('0.8.0').length],
    ['strays', stage !== 'rest' && mode !== 'mixed' ? 0 : 4, cost('0.0.0', [0.25, 0.4, 0.5, 0.8], 4)],
    ['short', hasOptimiser ? 15 : 0, cost('0.0.0', [0.1, 0.2, 0.1, 0.2])],
    ['yul', hasOptimiser ? 15 : hasIr ? 22 : 1, cost('0.5.8', [0.04, 0.12, 0.06, 0.12])],
    ['generated', stage === 'screen' ? 12 : 20, cost('0.0.0', [0.25, 0.5, 0.7, 1.1], 4)],
    ['invalid', isQuick ? 6 : 2, 0.6 * since('0.8.0').length],
    // The bundled seeds are written for 0.8.
    [
      'mutate',
      hasCorpus || since('0.8.0').length > 0 ? 8 : 0,
      cost('0.0.0', [3, 3, 3, 3], 2) / releases.length,
    ],
  ];
  return rows.flatMap(([strand, time, seconds]) =>
    time * seconds > 0 && (mode === 'mixed' || mode === strands[strand]) ? [[strand, time / seconds]] : [],
  );
}

const totalOf = (rates: [Strand, number][]): number => rates.reduce((sum, [, rate]) => sum + rate, 0);

/** How many of the first `cases` each strand takes. Each takes its share, evenly spaced, of those that the earlier ones leave. */
function dealt(cases: number, rates: [Strand, number][]): Map<Strand, number> {
  let left = cases;
  return new Map(
    rates.map(([strand, rate], index) => {
      const taken = Math.round(left * (rate / totalOf(rates.slice(index))));
      left -= taken;
      return [strand, taken];
    }),
  );
}

/** Gives nothing in a mode that has no strands. The table's first packs, which check every operator, come before all else. */
export function turnOf(number: number, mode: string, field: Field): Turn | undefined {
  const basics = new Map(ratesOf(mode, field, 'walk')).has('walk') ? basicTypes.length : 0;
  if (number < basics) return { strand: 'walk', position: number };
  const done = new Map<string, number>([['walk', basics]]);
  let left = number - basics;
  for (const stage of stages) {
    const rates = ratesOf(mode, field, stage);
    // A stage lasts until its own strand is through the pairs.
    const own = new Map<string, number>(rates).get(stage);
    const packs = stage === 'rest' ? 0 : packsOf[stage] - (done.get(stage) ?? 0);
    const length = own ? Math.max(0, Math.ceil((packs * totalOf(rates)) / own)) : 0;
    const isHere = stage === 'rest' || left < length;
    const before = dealt(isHere ? left : length, rates);
    for (const [strand, count] of before) done.set(strand, (done.get(strand) ?? 0) + count);
    if (isHere) {
      const [strand] = [...dealt(left + 1, rates)].find(([each, count]) => count !== before.get(each)) ?? [];
      return strand && { strand, position: done.get(strand) ?? 0 };
    }
    left -= length;
  }
  return undefined;
}
