/** The blocks that mutants have reached, and the mutants that reached them first. */
import { idOf } from '../../reports/finding.ts';
import { type Gain, type Guide, packed, resized, unpacked } from '../kinds/common/guide.ts';

export type PackedFrontier = NonNullable<Guide['frontier']>;

export class Frontier {
  /** Each path is relative to a corpus. */
  readonly kept: { path: string; text: string }[] = [];
  /** The builds that a gain was for. */
  readonly advanced = new Set<string>();
  private readonly maps: Map<string, Uint8Array>;

  constructor(start: PackedFrontier) {
    this.maps = new Map(Object.entries(start).map(([build, map]) => [build, unpacked(map)]));
  }

  /** Of the mutants that reach the same new blocks, the first is kept. */
  absorb({ build, kept }: Gain): void {
    if (!build) return;
    const old = this.maps.get(build) ?? new Uint8Array();
    const length = kept
      .flatMap(({ blocks }) => blocks)
      .reduce((most, block) => Math.max(most, block + 1), old.length);
    const map = length > old.length ? resized(old, length) : old;
    this.maps.set(build, map);
    this.advanced.add(build);
    for (const { text, blocks } of kept) {
      if (blocks.some((block) => !map[block])) this.kept.push({ path: `mutants/${idOf(text)}.sol`, text });
      for (const block of blocks) map[block] = 1;
    }
  }

  packed(builds: Iterable<string> = this.maps.keys()): PackedFrontier {
    return Object.fromEntries(
      [...builds].map((build) => [build, packed(this.maps.get(build) ?? new Uint8Array())]),
    );
  }
}
