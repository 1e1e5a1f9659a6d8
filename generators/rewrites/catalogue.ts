/** Draws rewrites that keep a program's meaning. */

import { attempt } from '../arbitraries/dice.ts';
import { isCode, tokensOf } from '../syntax/tokens.ts';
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

export function codeOf(sources: { content: string }[]): string {
  return sources
    .flatMap(({ content }) =>
      tokensOf(content)
        .filter((token) => isCode(token) && token.kind !== 'string')
        .map(({ text }) => text),
    )
    .join(' ');
}

/** Every rewrite changes gas and code, and so does every setting of the optimiser. */
const observersOfCode =
  /\b(gasleft|gas|creationCode|runtimeCode|(ext)?code(hash|size|copy)|create2?|salt|msize|pc)\b|\. code\b/;
/** Rewrites of the source also change the layout of memory and storage, and the mutability of functions. */
const observersOfLayout = /\b(assembly|delegatecall|callcode|staticcall|layout)\b/;

export function isRewritable(code: string): boolean {
  return !observersOfCode.test(code);
}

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
