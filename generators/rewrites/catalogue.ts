/** Draws rewrites that keep a program's meaning. */

import { attempt } from '../arbitraries/dice.ts';
import { clash, type Edit, type Rewrite } from './edits.ts';
import { otherRuns, otherSequence } from './settings.ts';
import type { RewriteContext } from './sites.ts';
import { deadBranch, liveLocals, paddedState, paddedStruct, swappedVisibility } from './structure.ts';
import {
  intoConstant,
  intoFunction,
  intoLibrary,
  throughAbi,
  throughMemory,
  throughStorage,
} from './values.ts';

export const rewrites: Record<string, (context: RewriteContext) => Edit[]> = {
  'into-function': intoFunction,
  'into-library': intoLibrary,
  'into-constant': intoConstant,
  'through-memory': throughMemory,
  'through-storage': throughStorage,
  'through-abi': throughAbi,
  'dead-branch': deadBranch,
  'live-locals': liveLocals,
  'swap-visibility': swappedVisibility,
  'pad-state': paddedState,
  'pad-struct': paddedStruct,
};

/** Rewrites of the source also change the layout of memory and storage, and the mutability of functions. */
const observersOfLayout = /\b(assembly|delegatecall|callcode|staticcall|layout)\b/;

/** A program that could see a change to its source gets only other settings. */
export function anyRewrites(context: RewriteContext): Rewrite[] {
  const { dice, code } = context;
  const keepsSource = observersOfLayout.test(code);
  const chosen: Rewrite[] = [
    ...(dice.chance(0.4) ? [{ name: 'optimiser-runs', edits: otherRuns(context) }] : []),
    ...(keepsSource || dice.chance(0.5)
      ? [{ name: 'optimiser-sequence', edits: otherSequence(context) }]
      : []),
  ];
  if (keepsSource) return chosen;
  const names = dice.shuffled(Object.keys(rewrites)).slice(0, dice.int(2, 6));
  for (const name of dice.list(6, 16, () => dice.pick(names))) {
    const edits = attempt(() => rewrites[name]?.(context));
    if (edits && !chosen.some((other) => clash(other, { name, edits }))) chosen.push({ name, edits });
  }
  return chosen;
}
