/**
 * Examines a case for a gate. Code that both compilers give alike can hold no regression, so it is compiled and not
 * run. What the baseline does is asked only once.
 */

import { z } from 'zod';
import type { Pipeline } from '../../../generators/dialect/targets.ts';
import { withoutVersions } from '../../../oracles/bytecode/compare.ts';
import { crashOnOneInput } from '../../../oracles/crashes.ts';
import { firstFault, isRight, type Verdict } from '../../../oracles/verdict.ts';
import type { FuzzStats } from '../../../reports/summary.ts';
import { type Configuration, targetOf } from '../../compilers/matrix.ts';
import type { Compilation } from '../../compilers/output.ts';
import { sha256 } from '../../io/digest.ts';
import { type CaseKind, type Census, caseJsonOf } from '../../kinds/common/kind.ts';
import type { Tools } from '../../kinds/common/tools.ts';
import { cached } from './baseline-cache.ts';
import { confirmed } from './confirm.ts';

export const comparisonSchema = z.object({
  /** The name of that compiler. */
  baseline: z.string(),
  caches: z.boolean(),
  runsUnchanged: z.boolean().optional(),
  /** The case is drawn for the candidate alone, and may use what is new in it. */
  isAhead: z.boolean().optional(),
});
export type Comparison = z.infer<typeof comparisonSchema>;

export interface Compared {
  /** Where the kind can tell the steps that changed, it has only those. */
  testCase: unknown;
  steps?: number[];
  verdicts: Verdict[];
  changes?: FuzzStats['changes'];
}

/** What one compiler makes of a case. `digests` are empty if it gave no code at all. */
interface Look {
  digests: string[];
  seconds: number;
  isLasting: boolean;
}

const mostSteps = 16;

async function look(
  kind: CaseKind,
  testCase: unknown,
  on: Configuration,
  tools: Tools,
  onCensus?: (census: Census) => void,
): Promise<Look> {
  const outputs: Compilation[] = [];
  const withholding = { ...tools, compilers: tools.compilers.withholding((each) => outputs.push(each)) };
  const ofSteps = await kind.digests?.(testCase, on, withholding, onCensus);
  if (!ofSteps) await kind.examine(testCase, [on], withholding);
  const texts = outputs.map((each) =>
    each.status === 'compiled'
      ? each.all.map(({ name, bytecode }) => `${name} ${withoutVersions(bytecode)}`)
      : [each.status, each.status === 'crash' && crashOnOneInput(each.message)],
  );
  const hasCode = outputs.some(({ status }) => status === 'compiled');
  return {
    digests: hasCode ? [sha256(JSON.stringify([texts, ofSteps?.[0]])), ...(ofSteps?.slice(1) ?? [])] : [],
    seconds: outputs.reduce((sum, { cpuSeconds }) => sum + cpuSeconds, 0),
    isLasting: outputs.every(({ status }) => status !== 'timeout' && status !== 'unstable'),
  };
}

/** Those that give no code come first. Where only the whole differs, as when a constructor does, the first steps stand for it. */
function changedSteps({ digests: before }: Look, { digests: after }: Look): number[] {
  const all = [...(after.length > 0 ? after : before).keys()].slice(1);
  const changed = all.filter((step) => before[step] !== after[step]);
  const hasCode = (step: number): number => Number(Boolean(after[step]));
  return (changed.length > 0 ? changed : all).sort((a, b) => hasCode(a) - hasCode(b)).slice(0, mostSteps);
}

export async function compared(
  kind: CaseKind,
  given: unknown,
  on: Configuration[],
  tools: Tools,
  { baseline, caches, runsUnchanged, isAhead }: Comparison,
  onCensus?: (census: Census) => void,
): Promise<Compared> {
  const isOld = ({ compiler }: Configuration): boolean => compiler.name === baseline;
  const candidates = on.filter((each) => !isOld(each));
  if (!kind.judgesAlone || candidates.length === 0)
    return { testCase: given, verdicts: await confirmed(kind, given, on, tools, onCensus) };
  if (isAhead) {
    const own = await confirmed(kind, given, candidates, tools, onCensus);
    const lenient = on.filter(isOld).map((each) => ({ ...each, mustCompile: false }));
    const old = own.some(firstFault) ? await confirmed(kind, given, lenient, tools) : [];
    return { testCase: given, verdicts: [...old, ...own] };
  }
  let [testCase, steps] = [given, undefined as Compared['steps']];
  const fromBaseline = <T>(
    old: Configuration,
    what: string,
    make: () => Promise<T>,
    isLasting: (value: T) => boolean,
  ): Promise<T> => {
    // The engines count gas differently.
    const about = [
      what,
      tools.batcher ? 'revm' : '',
      kind.name,
      caseJsonOf(kind, testCase),
      kind.print(testCase, targetOf(old, {})),
    ];
    return caches ? cached(old, about, make, isLasting) : make();
  };
  const changes: Compared['changes'] = {};
  const unchanged = new Set<Pipeline>();
  for (const fresh of candidates) {
    const old = on.find((each) => isOld(each) && each.pipeline === fresh.pipeline);
    if (!old) continue;
    const after = await look(kind, given, fresh, tools, onCensus);
    const looking = (): Promise<Look> => look(kind, given, old, tools);
    const before = await fromBaseline(
      old,
      `${after.digests.length} digests`,
      looking,
      (each) => each.isLasting,
    );
    if (before.digests.length + after.digests.length === 0) continue;
    const isSame = before.digests[0] === after.digests[0];
    const seconds = { baseline: before.seconds, candidate: after.seconds };
    changes[fresh.pipeline] = { same: Number(isSame), changed: Number(!isSame), ...seconds };
    // The bytecode oracles compile other inputs than this one.
    if (isSame && !runsUnchanged && (fresh.scrutiny ?? 'engines') === 'engines')
      unchanged.add(fresh.pipeline);
    else if (!isSame && kind.apart && Math.max(before.digests.length, after.digests.length) > 1)
      steps = changedSteps(before, after);
  }
  if (steps) testCase = kind.apart?.(given, steps);
  const running = candidates.filter(({ pipeline }) => !unchanged.has(pipeline));
  const own = running.length > 0 ? await confirmed(kind, testCase, running, tools, onCensus) : [];
  const verdicts: Verdict[] = [];
  for (const each of on) {
    const head = { compiler: each.compiler.name, target: targetOf(each, {}), steps: 1 };
    const examining = async (): Promise<Verdict> =>
      (await confirmed(kind, testCase, [each], tools))[0] as Verdict;
    if (unchanged.has(each.pipeline)) verdicts.push({ ...head, status: 'not-judged', reason: 'unchanged' });
    else if (isOld(each)) verdicts.push(await fromBaseline(each, 'verdict', examining, isRight));
    else verdicts.push(own[running.indexOf(each)] as Verdict);
  }
  return { testCase, steps, verdicts, changes };
}
