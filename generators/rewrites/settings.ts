/** Rewrites that change how a program is optimised, and not a byte of its code. */
import { anyRuns, anySequence } from '../arbitraries/settings.ts';
import { tuningComments } from '../syntax/isoltest/tuning.ts';
import { type Edit, inserted } from './edits.ts';
import type { RewriteContext } from './sites.ts';

export function otherRuns({ dice }: RewriteContext): Edit[] {
  return [inserted(0, tuningComments({ runs: anyRuns(dice) }))];
}

export function otherSequence({ dice }: RewriteContext): Edit[] {
  return [inserted(0, tuningComments({ sequence: anySequence(dice) }))];
}
