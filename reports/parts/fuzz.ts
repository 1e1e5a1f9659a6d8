import type { Finding } from '../finding.ts';
import { itemOf } from '../items.ts';
import type { Words } from '../last-line.ts';
import { describeLeftOut } from '../results.ts';
import type { FuzzStats, FuzzSummary } from '../summary.ts';
import { count, share } from '../text.ts';
import { describeBugs } from '../triage/bugs.ts';
import { usageFigures } from './compilers.ts';
import { costsOf, gridOf, type Parts } from './parts.ts';
export function renderProgress(stats: FuzzStats, findings: Finding[]): string {
  const known = findings.filter((finding) => finding.known).length;
  const old = findings.filter((finding) => !finding.known && finding.status === 'still-there').length;
  const rate = Math.round(stats.checks / Math.max(stats.seconds, 0.001));
  return `${Math.round(stats.seconds)} s: ${count(stats.programs, 'program')}, ${count(stats.checks, 'check')} (${rate}/s), ${findings.length - known - old} new${old > 0 ? `, ${old} still there` : ''} and ${known} known findings`;
}

/** The features, the generator's productions, and what the model could not judge, each with its counts. */
export function renderFeatures({ features, productions, modelGaps }: FuzzStats): string {
  const row = (name: string, ...cells: unknown[]): string =>
    name.padEnd(44) + cells.map((cell) => `${cell}`.padStart(10)).join('');
  const gaps = Object.entries(modelGaps)
    .sort(([, one], [, other]) => other - one)
    .map(([reason, calls]) => `${`${calls}`.padStart(10)}  ${reason}`);
  return [
    row('feature', 'generated', 'executed'),
    ...Object.entries(features).map(([name, { generated, executed }]) => row(name, generated, executed)),
    '',
    row('production', 'tried', 'dead ends', 'executed'),
    ...Object.entries(productions)
      .sort(([one], [other]) => (one < other ? -1 : 1))
      .map(([name, { tried, deadEnds, executed }]) => row(name, tried, deadEnds, executed)),
    ...(gaps.length > 0 ? ['', 'calls of mutants that the model did not judge', ...gaps] : []),
  ].join('\n');
}

/** The checked cells of each type, by the group of their consumer. */
export function renderGrid(stats: FuzzStats): string {
  const rows = Object.entries(stats.table.grid).sort(([one], [other]) => (one < other ? -1 : 1));
  const groups = [...new Set(rows.flatMap(([, cells]) => Object.keys(cells)))].sort();
  const row = (name: string, cells: unknown[]): string =>
    name.padEnd(52) + cells.map((cell) => `${cell}`.padStart(14)).join('');
  return [
    ...tableFigures(stats),
    '',
    row('type', groups),
    ...rows.map(([type, cells]) =>
      row(
        type,
        groups.map((group) => cells[group] ?? '.'),
      ),
    ),
  ].join('\n');
}

/** Only the shard with the walk's third case knows how many pairs there are. */
function tableFigures({ table: { allPairs, pairs, allPacks, packs } }: FuzzStats): string[] {
  const shares = Object.entries(pairs).map(
    ([name, checked]) => `${allPairs > 0 ? share(checked, allPairs) : checked} on ${name}`,
  );
  return shares.length > 0
    ? [
        `of the table's ${allPairs > 0 ? count(allPairs, 'pair') : 'pairs'}, checked: ${shares.join(', ')}`,
        ...(packs > 0 && allPacks > 0
          ? [`of its triples, walked: ${share(Math.min(packs, allPacks), allPacks)}`]
          : []),
      ]
    : [];
}

/** A longer list of inputs that were not judged would push the findings off the screen. */
const inputsNamed = 10;

function fuzzWords({ findings, stats, gone = [], unchecked = [] }: FuzzSummary): Words {
  const counted = findings.filter(({ known }) => !known);
  const old = counted.filter(({ status }) => status === 'still-there').length;
  const unconfirmed = findings.filter(({ confirmed }) => confirmed === false).length;
  const leftOut = Object.keys(stats.leftOut).length + unchecked.length;
  return {
    passed: 'No new findings',
    failed: `${count(counted.length - old, 'new finding')}${old > 0 ? `, and ${old} still there` : ''}`,
    remarks: [
      gone.length > 0 && `${gone.length} ${gone.length === 1 ? 'is' : 'are'} gone`,
      unconfirmed > 0 && `no experiment could confirm ${count(unconfirmed, 'known finding')}`,
      leftOut > 0 && `${count(leftOut, 'input')} of the corpus could not be judged`,
    ],
  };
}

export function fuzzParts(summary: FuzzSummary): Parts {
  const {
    seed,
    stats,
    findings,
    interrupted,
    shard,
    missingShards = [],
    gone = [],
    unchecked = [],
  } = summary;
  const features = Object.values(stats.features);
  const executed = features.filter((each) => each.executed > 0).length;
  const leftOut = describeLeftOut(stats.leftOut);
  return {
    words: fuzzWords(summary),
    figures: [
      `${seed === null ? 'several seeds' : `seed ${seed}`}${shard ? `, shard ${shard.index}/${shard.count}` : ''}${interrupted ? ', interrupted' : ''}; ${renderProgress(stats, findings)}`,
      ...(missingShards.length > 0 ? [`shards missing: ${missingShards.join(', ')}`] : []),
      `${share(stats.returned, stats.checks)} of calls returned; ${count(stats.rejected, 'program')} rejected (${share(stats.rejected, stats.programs)})`,
      ...tableFigures(stats),
      ...(stats.mutants.tried > 0
        ? [
            `the model judged ${count(stats.mutants.calls, 'call')} of ${count(stats.mutants.judged, 'mutant')}; ${stats.mutants.valid} of ${stats.mutants.tried} mutants compiled`,
          ]
        : []),
      ...leftOut.slice(0, inputsNamed),
      ...(stats.errors > 0
        ? [`${count(stats.errors, 'program')} lost to errors in soldiff; see the log`]
        : []),
      ...(executed > 0 ? [`${executed} of ${features.length} language features executed`] : []),
      ...usageFigures(summary),
      ...describeBugs(findings),
    ],
    further: leftOut.slice(inputsNamed),
    items: [
      ...findings.map((each) => itemOf(each)),
      ...gone.map((each) => ({ ...itemOf(each, 'gone', false), affected: [] })),
      ...unchecked.map((each) => ({ ...itemOf(each, 'not judged', false), affected: [] })),
    ],
    grid: gridOf(stats),
    features: stats.features,
    timeline: summary.timeline,
    nights: summary.nights ?? [],
    costs: costsOf(
      Object.entries(stats.costs.configurations),
      `over the ${count(stats.costs.programs, 'program')} that every configuration ran right`,
    ),
  };
}
