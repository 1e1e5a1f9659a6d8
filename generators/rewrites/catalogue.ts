/** Draws rewrites that keep a program's meaning. */
import { attempt } from '../arbitraries/dice.ts';
import { isCode, tokensOf } from '../syntax/tokens.ts';
import { clash, type Edit, type Rewrite } from './edits.ts';
import { deadBranch, liveLocals, paddedState, paddedStruct, swappedVisibility } from './structure.ts';
import type { Terrain } from './terrain.ts';
import {
  intoConstant,
  intoFunction,
  intoLibrary,
  throughAbi,
  throughMemory,
  throughStorage,
} from './values.ts';

export const rewrites: Record<string, (terrain: Terrain) => Edit[]> = {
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

/** Every rewrite changes gas and code, and some change the layout of memory and storage. */
const observers =
  /\b(assembly|gasleft|gas|delegatecall|callcode|staticcall|creationCode|runtimeCode|codehash|salt|layout)\b|\. (code|send)\b|\. transfer \( [^,;]*;/;

export function isRewritable(code: string): boolean {
  return !observers.test(code);
}

export function anyRewrites(terrain: Terrain): Rewrite[] {
  const { dice } = terrain;
  const names = dice.shuffled(Object.keys(rewrites)).slice(0, dice.int(2, 6));
  const chosen: Rewrite[] = [];
  for (const name of dice.list(6, 16, () => dice.pick(names))) {
    const edits = attempt(() => rewrites[name]?.(terrain));
    if (edits && !chosen.some((other) => clash(other, { name, edits }))) chosen.push({ name, edits });
  }
  return chosen;
}
