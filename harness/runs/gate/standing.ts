/** Whose fault a wrong result of the candidate is. One rule serves every kind of case. */

import { causeFits } from '../../../oracles/known-bugs.ts';
import { isSameFault } from '../../../oracles/signature.ts';
import type { Result } from '../../../reports/finding.ts';
import { knownBugs } from '../../store/known-bugs.ts';
import type { Laboratory } from '../cases/laboratory.ts';
import type { Sides } from './sides.ts';

/**
 * The baseline has the fault when it shows the very same one: under that pipeline, or under another if it
 * could not be judged under that one. A crash is also the baseline's when the baseline crashes at the same
 * place on the reproducer of a known bug, since a latent crash strikes other programs in each release.
 */
export async function baselineHas(
  laboratory: Laboratory,
  { baseline }: Sides,
  wrong: Result,
  results: Result[],
): Promise<boolean> {
  const before = results.filter(({ compiler }) => compiler === baseline.name);
  const own = before.find(({ pipeline }) => pipeline === wrong.pipeline);
  const witnesses = own && own.verdict !== 'not-judged' ? [own] : before;
  if (witnesses.some((result) => isSameFault(result, wrong))) return true;
  if (wrong.kind !== 'compiler-crash') return false;
  for (const bug of knownBugs())
    if (causeFits(bug, wrong.actual ?? '') !== 'no' && (await laboratory.reproducesAt(baseline, bug, wrong)))
      return true;
  return false;
}
