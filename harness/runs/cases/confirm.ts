/** A fault is examined a second time, and only an experiment on the compiler may take it back. */

import { faultsIn, firstFault, refusalOf, type Verdict } from '../../../oracles/verdict.ts';
import { countObstructed } from '../../../reports/account.ts';
import { tallyOf } from '../../../reports/statistics.ts';
import type { Configuration } from '../../compilers/matrix.ts';
import type { CaseKind, Census } from '../../kinds/common/kind.ts';
import type { Tools } from '../../kinds/common/tools.ts';

/**
 * What is wrong on a rewritten compiler, and whatever a local build fails at, is examined again on the untouched
 * compiler. If that gives another output, the compiler's layer finds out whose fault it is, and the second verdict says so.
 */
export async function confirmed(
  kind: CaseKind,
  testCase: unknown,
  on: Configuration[],
  tools: Tools,
  onCensus?: (census: Census) => void,
): Promise<Verdict[]> {
  const verdicts = await kind.examine(testCase, on, tools, onCensus);
  const isSuspect = (configuration: Configuration, verdict: Verdict): boolean => {
    const fault = firstFault(verdict);
    // The compiler's layer has repeated these already.
    if (fault?.kind === 'flaky-compiler' || refusalOf(verdict) === 'timeout') return false;
    if (configuration.compiler.release)
      return fault !== undefined && tools.compilers.wasRewritten(configuration);
    return fault !== undefined || countObstructed(tallyOf([verdict]).notJudged) > 0;
  };
  // Faults that the untouched release shows in their steps alone need no second look at all the others.
  const showsApart = async (configuration: Configuration, verdict: Verdict): Promise<boolean> => {
    const steps = faultsIn(verdict).map(({ step }) => step);
    const part = configuration.compiler.release && kind.apart?.(testCase, steps);
    const again = part ? await kind.examine(part, [{ ...configuration, untouched: true }], tools) : [];
    return again.length > 0 && again.flatMap(faultsIn).length >= steps.length;
  };
  const suspects: Configuration[] = [];
  for (const [index, each] of on.entries()) {
    const verdict = verdicts[index] as Verdict;
    if (isSuspect(each, verdict) && !(await showsApart(each, verdict))) suspects.push(each);
  }
  if (suspects.length === 0) return verdicts;
  const again = await kind.examine(
    testCase,
    suspects.map((each) => ({ ...each, confirming: true })),
    tools,
  );
  return on.map((configuration, index) => {
    const [first, second] = [verdicts[index] as Verdict, again[suspects.indexOf(configuration)]];
    if (!second || tools.compilers.isDistrusted(configuration)) return second ?? first;
    return firstOfTwo(first, second);
  });
}

/** Of two verdicts on one case, a fault in the first stands unless the second has one too. That bytecode is unstable says most. */
export function firstOfTwo(first: Verdict, second: Verdict): Verdict {
  const fault = firstFault(first);
  return fault && (fault.kind === 'unstable-code' || !firstFault(second)) ? first : second;
}
