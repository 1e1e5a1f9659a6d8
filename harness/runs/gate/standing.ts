/** Whose fault a wrong result of the candidate is. One rule serves every kind of case. */

import { crashSite } from '../../../oracles/crashes.ts';
import { causeFits, type KnownBug } from '../../../oracles/known-bugs.ts';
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
  { baseline, candidate }: Sides,
  wrong: Result,
  results: Result[],
): Promise<boolean> {
  const before = results.filter(({ compiler }) => compiler === baseline.name);
  const own = before.find(({ pipeline }) => pipeline === wrong.pipeline);
  const witnesses = own && own.verdict !== 'not-judged' ? [own] : before;
  if (witnesses.some((result) => isSameFault(result, wrong))) return true;
  if (wrong.kind !== 'compiler-crash') return false;
  const isThat = async (bug: KnownBug): Promise<boolean> => {
    const fit = causeFits(bug, wrong.actual ?? '');
    return fit === 'yes' || (fit === 'unnamed' && laboratory.reproducesAt(candidate, bug, wrong, crashSite));
  };
  for (const bug of knownBugs())
    if ((await isThat(bug)) && (await laboratory.reproducesAt(baseline, bug, wrong))) return true;
  return false;
}
