import { idOf } from '../../reports/finding.ts';
import { type Gain, type Guide, packed, resized, unpacked } from '../kinds/common/guide.ts';
/** What a search has reached. A frontier never changes: each generation has its own, which follows from the one before. */

export type PackedFrontier = NonNullable<Guide['frontier']>;

export interface Frontier {
  readonly blocks: PackedFrontier;
  /** The mutants that reached them first. Each path is relative to a corpus. */
  readonly kept: readonly { path: string; text: string }[];
  /** The causes of the crashes that have been met. */
  readonly crashes: readonly string[];
}

export function frontierAt(blocks: PackedFrontier): Frontier {
  return { blocks, kept: [], crashes: [] };
}

/** Of the mutants that reach the same new blocks, the first is kept. */
export function advanced(frontier: Frontier, gains: Gain[]): Frontier {
  const [blocks, kept] = [{ ...frontier.blocks }, [...frontier.kept]];
  for (const build of new Set(gains.flatMap((gain) => gain.build || []))) {
    const mutants = gains.flatMap((gain) => (gain.build === build ? gain.kept : []));
    const old = unpacked(blocks[build]);
    const length = mutants
      .flatMap((each) => each.blocks)
      .reduce((most, block) => Math.max(most, block + 1), old.length);
    const map = resized(old, length);
    for (const { text, blocks: reached } of mutants) {
      if (reached.some((block) => !map[block])) kept.push({ path: `mutants/${idOf(text)}.sol`, text });
      for (const block of reached) map[block] = 1;
    }
    blocks[build] = packed(map);
  }
  return {
    blocks,
    kept,
    crashes: [...new Set([...frontier.crashes, ...gains.flatMap(({ crashes }) => crashes)])],
  };
}
