/** Cells of the table of the language, in the order of its walk, judged by the model. */

import { z } from 'zod';
import { type Target, usesIr, versionRank } from '../../../generators/dialect/targets.ts';
import { withoutChunks } from '../../../generators/reducers/reducer.ts';
import { caseFormat } from '../../../generators/syntax/case.ts';
import { printSources } from '../../../generators/syntax/isoltest/print.ts';
import { type Cell, cellSchema, groups, nameOfCell, tableOf } from '../../../generators/table/cells.ts';
import { sorts } from '../../../generators/table/names.ts';
import { tableTypes } from '../../../generators/table/types.ts';
import { basicTypes, familyOf, Walk } from '../../../generators/table/walk.ts';
import type { Verdict } from '../../../oracles/verdict.ts';
import { addCounts } from '../../../reports/counts.ts';
import { emptyTable } from '../../../reports/summary.ts';
import { type Configuration, configurationName, targetOf } from '../../compilers/matrix.ts';
import type { Gain } from '../common/guide.ts';
import type { CaseKind, Census } from '../common/kind.ts';
import { writtenKind } from '../written/kind.ts';
import type { ReadTest } from '../written/reading.ts';
import { PackExaminer, placedOn, type TableCase, testOf } from './examine.ts';

/** A run has one walk, which each worker works out once. */
let walked: { key: string; walk: Walk } | undefined;

/** The walk is that of the newest compiler. Older ones leave out the cells that they lack. */
function walkFor(on: Configuration[], seed: number, isBasic: boolean): Walk {
  const rank = ({ version, pipeline }: Target): number => 2 * versionRank(version) + Number(usesIr(pipeline));
  const target = on.map((each) => targetOf(each, {})).reduce((a, b) => (rank(b) > rank(a) ? b : a));
  if (isBasic) return new Walk(target, seed, []);
  const key = JSON.stringify([target.version, target.evmVersion, usesIr(target.pipeline), seed]);
  if (walked?.key !== key) walked = { key, walk: new Walk(target, seed) };
  return walked.walk;
}

/** Encoding and storing have bugs of their own, so they stand in only for the groups that may do the same. */
function plainConsumersFor(consumer: string): string[] {
  const group = groupOf(consumer);
  return [
    'discarded',
    'returned',
    ...(/^(encodings|calls)$/.test(group) ? ['encoded'] : []),
    ...(/^(assignments|compositions|calls)$/.test(group) ? ['assigned to a state variable'] : []),
    'used',
    'called from the root',
    'created plainly',
  ];
}

/** Each part of the cell gives way to the plainest row, so that cells with one fault end alike. Another family of types has other bugs. */
function simplerCells(cell: Cell): Cell[] {
  const { type, producers: chain, consumer } = cell;
  const { types, producers } = tableOf(type);
  const before = (list: string[], item: string): string[] =>
    list.includes(item) ? list.slice(0, list.indexOf(item)) : list;
  const earlier = before(types, type).filter((name) => familyOf(name) === familyOf(type));
  const withV2 = types.filter((name) => `${name} under v1` === type);
  const plainest = tableTypes.has(type) ? ['variable', 'high literal'] : Object.keys(producers).slice(0, 12);
  return [
    ...(cell.isSoiled ? [{ ...cell, isSoiled: undefined }] : []),
    ...(chain.length > 1 ? chain : before(plainest, chain[0] as string)).map((each) => ({
      ...cell,
      producers: [each],
    })),
    ...before(plainConsumersFor(consumer), consumer).map((each) => ({ ...cell, consumer: each })),
    ...[...withV2, ...earlier.slice(0, 3)].map((each) => ({ ...cell, type: each })),
  ];
}

function* smallerCases({ seed, cells, only }: TableCase): Iterable<TableCase> {
  const own = cells[only ?? -1];
  if (cells.length === 1) {
    for (const cell of simplerCells(cells[0] as Cell)) yield { seed, cells: [cell] };
    if (seed !== 0) yield { seed: 0, cells };
    return;
  }
  for (const fewer of [...(own ? [[own]] : []), ...withoutChunks(cells)])
    if (fewer.length > 0 && (!own || fewer.includes(own)))
      yield { seed, cells: fewer, ...(own && fewer.length > 1 && { only: fewer.indexOf(own) }) };
}

function groupOf(consumer: string): string {
  return Object.entries(groups).find(([, rows]) => Object.hasOwn(rows, consumer))?.[0] ?? '';
}

const gainOf = ({ helpers }: PackExaminer): Gain => ({ build: '', kept: [], crashes: [], helpers });

export const tableKind: CaseKind<TableCase> = {
  name: 'table',
  schema: z.object({
    format: z.literal(caseFormat),
    seed: z.int(),
    cells: cellSchema.array().min(1).max(200),
    only: z.int().min(0).optional(),
  }),
  toJson: ({ seed, cells, only }) =>
    JSON.stringify({ format: caseFormat, seed, cells: cells.map(({ pairs, ...cell }) => cell), only }),

  modes: { table: {} },
  casesPerScrutiny: 35,
  // Where many sorts of declaration meet, the order of the sources has most to change.
  needsScrutiny: ({ cells }) =>
    new Set(cells.map(({ type }) => type).filter((type) => type in sorts)).size > 1,
  judgesAlone: true,
  draw({ seed, runSeed, number, turn, tableStart, like, suspects = [] }, on, { profiler }) {
    const { strand, position } = { strand: 'walk', position: number, ...turn, ...like };
    return profiler.time('generate', () => {
      const walk = walkFor(on, runSeed, !like && strand === 'walk' && position < basicTypes.length);
      const { pairs: allPairs, sources, pairPacks } = walk;
      const start = (tableStart ?? runSeed) % sources.length;
      const cells =
        strand === 'strays'
          ? walk.strays(position)
          : walk[strand === 'screen' ? 'screened' : 'pack'](position, start);
      const changed = cells.filter((_, index) => like?.steps.includes(index + 1));
      if (like) return { seed, cells: walk.like(changed.length > 0 ? changed : cells, seed) };
      if (strand === 'strays') return { seed, cells };
      if (strand === 'screen')
        return { seed, cells, screen: on.find(({ pipeline }) => usesIr(pipeline))?.pipeline };
      const walked =
        position === basicTypes.length
          ? { allPairs, allPacks: sources.length, start }
          : { packs: Number(position >= pairPacks.length) };
      // The first cell decides the ABI coder, and v1 does not take every type.
      return { seed, cells: cells[0]?.type.endsWith('under v1') ? cells : [...cells, ...suspects], walked };
    });
  },
  suits: ({ screen }, { pipeline }) => (screen ?? pipeline) === pipeline,

  async examine(testCase, on, tools, onCensus) {
    const [verdicts, readings]: [Verdict[], Map<string, ReadTest>] = [[], new Map()];
    const table = { ...emptyTable(), ...testCase.walked };
    // Bodies are compared within one build.
    const compared = onCensus && testCase.screen && on.at(-1);
    let gain: Gain | undefined;
    let features: Census['features'] = {};
    const checked = new Set<number>();
    for (const configuration of on) {
      const examiner = new PackExaminer(testCase, configuration, tools, readings);
      verdicts.push(await examiner.verdict());
      if (configuration === compared) gain = gainOf(examiner);
      if (onCensus && configuration === on.at(-1)) features = examiner.features;
      // The walk comes to the same cells, and counts them then.
      if (testCase.screen) continue;
      for (const index of examiner.checked) checked.add(index);
      for (const [index, { pairs = 0 }] of testCase.cells.entries())
        addCounts(table.pairs, {
          [configurationName(configuration)]: examiner.checked.has(index) ? pairs : 0,
        });
    }
    for (const index of checked) {
      const { type, consumer } = testCase.cells[index] as Cell;
      addCounts(table.grid, { [type]: { [groupOf(consumer)]: 1 } });
    }
    onCensus?.({ features, productions: {}, table, gain });
    return verdicts;
  },

  async digests(testCase, configuration, tools, onCensus) {
    if (!testCase.screen) return undefined;
    const examiner = new PackExaminer(testCase, configuration, tools, new Map());
    await examiner.verdict();
    onCensus?.({ features: {}, productions: {}, gain: gainOf(examiner) });
    return Array.from({ length: testCase.cells.length + 1 }, (_, step) => examiner.digests[step] ?? '');
  },

  upTo: (testCase, step) =>
    step > 0 && testCase.cells.length > 1 ? { ...testCase, only: step - 1 } : testCase,
  apart: ({ seed, cells }, steps) => ({
    seed,
    cells: cells.filter((_, index) => steps.includes(0) || steps.includes(index + 1)),
  }),
  reductions: (testCase) => [...smallerCases(testCase)].map((reduced) => ({ reduced, cursor: 0 })),

  print: (testCase, target) => printSources(testOf(placedOn(testCase, target), target).test),
  describe(testCase, target, mismatch) {
    const { test } = testOf(placedOn(testCase, target), target);
    const { calls, files } = writtenKind.describe({ ...test, calls: mismatch?.expectations ?? [] }, target);
    return {
      calls,
      files,
      features: mismatch?.features ?? [],
      identity: [testCase.cells.map(nameOfCell), testCase.only],
    };
  },
};
