/** How a run's compilations were made, and which blocks of the compilers they ran. */
import { deflateSync, inflateSync } from 'node:zlib';
import { z } from 'zod';
import { addCounts } from './counts.ts';
import { idOf } from './finding.ts';

const count = z.int().min(0);
const mostBlocks = 1 << 24;

/**
 * Compilations by the way that they ran. `compared` ran both ways. Of the inputs that gave two outputs, `differed`
 * follow the rewriting and `unstable` do not.
 */
export const compiledBySchema = z.record(
  z.string(),
  z.object({
    rewritten: count,
    untouched: count,
    compared: count,
    differed: count,
    unstable: count.optional(),
  }),
);
export type CompiledBy = z.infer<typeof compiledBySchema>;

export const blockTableSchema = z.object({
  blocks: count.max(mostBlocks),
  /** By source file: the first block and the number of blocks of each of its functions, one after the other. */
  files: z.record(z.string(), count.max(mostBlocks).array()),
});
export type BlockTable = z.infer<typeof blockTableSchema>;

const counted = z.object({ compiler: z.string(), version: z.string(), table: blockTableSchema });

/** What one task adds. A thread reports each block once in a run. */
export const usageSchema = z.object({
  compiledBy: compiledBySchema,
  newBlocks: counted.extend({ blocks: count.array() }).array(),
  /** The inputs that gave two outputs, as standard JSON. */
  unstable: z.object({ compiler: z.string(), input: z.string() }).array().optional(),
});
export type Usage = z.infer<typeof usageSchema>;

export const coverageFormat = 1;

/** The contents of `coverage.json`. `ran` is a byte for each block, deflated and in base64. */
export const storedCoverageSchema = z.object({
  format: z.literal(coverageFormat),
  compilers: counted.extend({ ran: z.base64() }).array(),
});
export type StoredCoverage = z.infer<typeof storedCoverageSchema>;

const portion = z.object({ covered: count, blocks: count });

export const usageFields = {
  compiledBy: compiledBySchema.optional(),
  /** With `--coverage`. `everCovered` also counts the earlier runs of the corpus. */
  compilerCoverage: portion
    .extend({
      compiler: z.string(),
      version: z.string(),
      everCovered: count.optional(),
      files: z.record(z.string(), portion),
    })
    .array()
    .optional(),
};
export type UsageFields = z.infer<z.ZodObject<typeof usageFields>>;

type Entry = z.infer<typeof counted> & { ran: Uint8Array };

function countOf(ran: Uint8Array): number {
  return ran.reduce((sum, byte) => sum + byte, 0);
}

/** Adds up usage from threads, machines and earlier runs. Blocks merge only where the builds are the same. */
export class UsageLog {
  readonly compiledBy: CompiledBy = {};
  /** Whoever has a log takes them out. */
  readonly unstable: NonNullable<Usage['unstable']> = [];
  /** The blocks that ran, over all compilers. */
  covered = 0;
  readonly countsBlocks: boolean;
  private readonly entries = new Map<string, Entry>();

  constructor({ coverage = false }: { coverage?: boolean } = {}) {
    this.countsBlocks = coverage;
  }

  add({ compiledBy, newBlocks, unstable = [] }: Usage): void {
    this.unstable.push(...unstable);
    addCounts(this.compiledBy, compiledBy);
    for (const { blocks, ...build } of newBlocks) this.mark(build, blocks);
  }

  addStored({ compilers }: StoredCoverage): void {
    for (const { ran, ...build } of compilers) {
      const bytes = inflateSync(Buffer.from(ran, 'base64'), { maxOutputLength: mostBlocks });
      this.mark(
        build,
        [...bytes.keys()].filter((block) => bytes[block]),
      );
    }
  }

  stored(): StoredCoverage {
    const compilers = [...this.entries.values()].map(({ ran, ...build }) => ({
      ...build,
      ran: deflateSync(ran).toString('base64'),
    }));
    return { format: coverageFormat, compilers };
  }

  /** What a summary holds. `earlier` has the coverage of a corpus's runs. */
  fields(earlier?: UsageLog): UsageFields {
    const compilerCoverage = [...this.entries].map(([key, { compiler, version, table, ran }]) => {
      const files = Object.entries(table.files).map(([file, ranges]) => {
        const parts = ranges.flatMap((first, index) =>
          index % 2 ? [] : [ran.subarray(first, first + (ranges[index + 1] ?? 0))],
        );
        const total = (of: (part: Uint8Array) => number): number =>
          parts.reduce((sum, part) => sum + of(part), 0);
        return [file, { covered: total(countOf), blocks: total(({ length }) => length) }] as const;
      });
      const before = earlier?.entries.get(key)?.ran;
      return {
        compiler,
        version,
        covered: countOf(ran),
        blocks: table.blocks,
        ...(before && { everCovered: countOf(ran.map((byte, block) => byte | (before[block] ?? 0))) }),
        files: Object.fromEntries(files.sort(([one], [other]) => (one < other ? -1 : 1))),
      };
    });
    return { compiledBy: this.compiledBy, ...(this.countsBlocks && { compilerCoverage }) };
  }

  private mark(build: z.infer<typeof counted>, blocks: number[]): void {
    const key = `${build.version} ${idOf(JSON.stringify(build.table))}`;
    const entry = this.entries.get(key) ?? { ...build, ran: new Uint8Array(build.table.blocks) };
    this.entries.set(key, entry);
    for (const block of blocks) {
      if (entry.ran[block] !== 0) continue;
      entry.ran[block] = 1;
      this.covered++;
    }
  }
}
