import { pipelines } from '../../generators/dialect/targets.ts';
import type { Measure } from '../../oracles/verdict.ts';
import type { GateSummary } from '../gate.ts';
import { type Item, itemOf } from '../items.ts';
import type { Words } from '../last-line.ts';
import { count, share } from '../text.ts';
import { describeCoverage, describeWays } from './compilers.ts';
import { costsOf, gridOf, type Parts } from './parts.ts';
export function describeGrowth(before: number, after: number): string {
  const percent = before === 0 ? 0 : (100 * (after - before)) / before;
  return `${percent >= 0 ? '+' : ''}${percent.toFixed(2)}%`;
}

/** What the candidate was not tested on, although the baseline was. */
function describeLoss({ baseline, candidate, stats: { configurations } }: GateSummary): string | false {
  let [all, lost] = [0, 0];
  for (const pipeline of pipelines) {
    const [before, after] = [baseline, candidate].map(
      ({ name }) => configurations[`${name}/${pipeline}`]?.checks ?? 0,
    ) as [number, number];
    [all, lost] = [all + before, lost + Math.max(0, before - after)];
  }
  return (
    lost > 0 &&
    `it made ${count(lost, 'check')} fewer than the baseline's ${all.toLocaleString('en-US')} (${share(lost, all)})`
  );
}

function describeChanges({ stats: { changes = {} } }: GateSummary): {
  remark: string | false;
  figures: string[];
} {
  const all = Object.entries(changes);
  const [same, changed] = (['same', 'changed'] as const).map((key) =>
    all.reduce((sum, [, each]) => sum + each[key], 0),
  ) as [number, number];
  const parts = all.map(
    ([pipeline, each]) => `${each.changed} of ${each.same + each.changed} under ${pipeline}`,
  );
  return {
    remark: changed === 0 && same > 0 && `no bytecode changed in ${count(same, 'case')}`,
    figures:
      changed > 0
        ? [`the code changed in ${share(changed, same + changed)} of the cases: ${parts.join(', ')}`]
        : [],
  };
}

function gateWords(summary: GateSummary): Words {
  const { baseline, candidate, findings, breaking } = summary;
  return {
    passed: `${candidate.name} passes against ${baseline.name}: no regression`,
    failed: `${candidate.name} fails against ${baseline.name}: ${count(findings.length, 'regression')}`,
    subject: candidate.name,
    remarks: [
      findings.length === 0 && summary.stats.contracts === 0 && describeChanges(summary).remark,
      describeLoss(summary),
      breaking.length > 0 && `${count(breaking.length, 'input')} changed with the series`,
    ],
  };
}

const standings = {
  findings: 'regression',
  accepted: 'accepted',
  shared: 'in both',
  fixed: 'fixed',
  breaking: 'changed with the series',
} as const;

const noticesShown = 3;

function itemsOf(summary: GateSummary): Item[] {
  const { findings, alike = {} } = summary;
  const regressions = findings.map((fault) => {
    const item = itemOf(fault, standings.findings, true);
    const more = alike[fault.id]?.length;
    return more ? { ...item, headline: `${item.headline}, and ${more} more like it` } : item;
  });
  const others = Object.entries(standings).flatMap(([key, standing]) =>
    key === 'findings'
      ? []
      : (summary[key as keyof typeof standings] ?? []).map((each) => itemOf(each, standing, false)),
  );
  const further = Object.entries(alike).flatMap(([id, faults]) =>
    faults.map((each) => itemOf(each, `like ${id}`, false)),
  );
  return [...regressions, ...further, ...others];
}

export function gateParts(summary: GateSummary): Parts {
  const { seed, stats, growth, account, compiledBy = {} } = summary;
  // The doubts come first among the notices, and the account has those.
  const notices = summary.notices.filter((notice) => !account.doubts.includes(notice.replace(/\.$/, '')));
  const shown = notices.filter((notice) => !notice.includes(': skipped: it is for ')).slice(0, noticesShown);
  const items = itemsOf(summary);
  const others = Object.entries(standings).flatMap(([key, standing]) => {
    const { length } = summary[key as keyof typeof standings] ?? [];
    return key !== 'findings' && length > 0 ? `${length} ${standing}` : [];
  });
  return {
    words: gateWords(summary),
    isBrief: true,
    further: notices.filter((notice) => !shown.includes(notice)),
    figures: [
      ...shown,
      ...(others.length > 0 ? [`faults that do not fail the gate: ${others.join(', ')}`] : []),
      ...describeChanges(summary).figures,
      `seed ${seed}; ${count(stats.tests, 'semantic test')}, ${count(stats.contracts, 'contract')} and ${count(stats.programs, 'generated program')}; ${count(stats.checks, 'check')} in ${Math.round(stats.seconds)} s`,
      ...growth.map(
        ({ pipeline, baseline, candidate }) =>
          `${pipeline}: gas ${describeGrowth(baseline.gas, candidate.gas)}, code size ${describeGrowth(baseline.size, candidate.size)}`,
      ),
      // The bundled release reads the sources for a local build, and is no side of the gate.
      ...describeWays(
        Object.fromEntries(
          Object.entries(compiledBy).filter(
            ([name]) => name === summary.baseline.name || name === summary.candidate.name,
          ),
        ),
      ),
      ...describeCoverage(summary, [summary.candidate]),
    ],
    items,
    grid: gridOf(stats),
    features: stats.features,
    timeline: summary.timeline,
    costs: costsOf(
      growth.flatMap((each) =>
        (['baseline', 'candidate'] as const).map((side): [string, Measure] => [
          `${summary[side].name}/${each.pipeline}`,
          each[side],
        ]),
      ),
      'over all that both ran right',
    ),
  };
}
