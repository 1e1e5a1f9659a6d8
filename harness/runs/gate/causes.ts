/** Puts the regressions of one cause together, so that a gate reports each cause once. */

import { crashSite } from '../../../oracles/crashes.ts';
import { tellingFeatures } from '../../../oracles/duplicates.ts';
import { concernsBytecode, concernsCompilation } from '../../../oracles/kinds.ts';
import type { TestFinding } from '../../../reports/conformance.ts';
import { countLines, type Finding, isShrunk, type Result, wrongResults } from '../../../reports/finding.ts';
import type { GateFault, GateSummary } from '../../../reports/gate.ts';
import { backtraceOf } from '../../compilers/executable.ts';
import type { Configuration } from '../../compilers/matrix.ts';
import { inputUnder } from '../../compilers/metered.ts';
import type { CaseFile } from '../../kinds/common/kind.ts';
import { writeFinding } from '../../store/findings.ts';
import { openCase } from '../cases/stored.ts';
import type { Sides } from './sides.ts';

/** Each takes a run under a debugger. Further crashes go by their signal. */
const [mostTraced, framesShown] = [12, 8];

const backtraceMark = '\n--> backtrace, from the frame that it is grouped by:\n';

type CaseFault = Finding | TestFinding;

function isDeath({ actual = '' }: Result): boolean {
  return /^The compiler was killed by SIG/.test(actual);
}

/** Adds the backtrace to each result in which a native candidate dies of a signal. */
export function addBacktraces(
  { candidate, matrix }: Sides,
  faults: GateFault[],
  files: CaseFile[],
  timeoutMs: number,
): void {
  const deaths = faults.flatMap((fault) => {
    const wrong =
      'results' in fault &&
      wrongResults(fault).find((each) => each.compiler === candidate.name && isDeath(each));
    return wrong ? { fault, wrong } : [];
  });
  for (const { fault, wrong } of inOrderOfUse(deaths, (each) => each.fault).slice(0, mostTraced)) {
    const { kind, testCase } = files.find(({ path }) => path === fault.path) ?? openCase(fault.path);
    const input = kind.describe(testCase, wrong).files?.['input.json'];
    const on = matrix.find(({ compiler }) => compiler.name === candidate.name) as Configuration;
    const frames = input
      ? backtraceOf(candidate.path, JSON.stringify(inputUnder(on, JSON.parse(input))), timeoutMs)
      : [];
    // The frames above solc's own are those of `abort` and of the standard library.
    const own = Math.max(
      0,
      frames.findIndex((name) => /^(\S+ )?solidity::/.test(name)),
    );
    if (frames.length === 0) continue;
    wrong.actual += backtraceMark + frames.slice(own, own + framesShown).join('\n');
    if ('duplicates' in fault) writeFinding(fault as Finding);
  }
}

/** A shrunk case stands for its cause before a test does, and a test before a case that was not shrunk. */
function inOrderOfUse<T>(all: T[], faultOf: (each: T) => CaseFault): T[] {
  const rankOf = (fault: CaseFault): number =>
    (isShrunk(fault) ? 0 : 'file' in fault ? 1e6 : 2e6) + countLines(fault.source);
  return all.toSorted((a, b) => rankOf(faultOf(a)) - rankOf(faultOf(b)));
}

/**
 * A crash or a refusal says its cause. Wrong code does not, so it is taken for one cause where it shows under the same
 * pipeline, unless two shrunk cases have no construct in common or are different known bugs.
 */
function isAlike(sides: Sides, lead: CaseFault, other: CaseFault): boolean {
  const [one, two] = [lead, other].map((each) =>
    wrongResults(each).filter(({ compiler }) => compiler === sides.candidate.name),
  ) as [Result[], Result[]];
  if ([lead, other].some(({ kind }) => concernsCompilation(kind))) {
    const [first, second] = [one, two].map(
      (results) => results.find(({ actual }) => actual?.includes(backtraceMark)) ?? results[0],
    ) as [Result, Result];
    const [top, otherTop] = [first, second].map(
      ({ actual = '' }) => actual.split(backtraceMark)[1]?.split('\n')[0],
    );
    return (
      lead.kind === other.kind &&
      crashSite(first.actual ?? '') === crashSite(second.actual ?? '') &&
      (!top || !otherTop || top === otherTop)
    );
  }
  const [own, others] = [lead, other].map((each) => (isShrunk(each) ? tellingFeatures(each) : [])) as [
    string[],
    string[],
  ];
  return (
    concernsBytecode(lead.kind) === concernsBytecode(other.kind) &&
    (!lead.known || !other.known || lead.known === other.known) &&
    (own.length * others.length === 0 || own.some((feature) => others.includes(feature))) &&
    one.some(({ pipeline }) => two.some((each) => each.pipeline === pipeline))
  );
}

/** One regression for each cause, and the others by its id. */
export function byCause(sides: Sides, faults: GateFault[]): Pick<GateSummary, 'findings' | 'alike'> {
  const groups: CaseFault[][] = [];
  const cases = faults.filter((fault) => 'results' in fault);
  for (const fault of inOrderOfUse(cases, (each) => each)) {
    const group = groups.find(([lead]) => isAlike(sides, lead as CaseFault, fault));
    if (group) group.push(fault);
    else groups.push([fault]);
  }
  const alike = groups.flatMap(([lead, ...rest]) => (rest.length > 0 ? [[lead?.id, rest]] : []));
  return {
    findings: [
      ...groups.map(([lead]) => lead as CaseFault),
      ...faults.filter((fault) => !('results' in fault)),
    ],
    ...(alike.length > 0 && { alike: Object.fromEntries(alike) }),
  };
}
