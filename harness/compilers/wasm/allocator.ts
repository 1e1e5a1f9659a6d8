/**
 * Puts a free list for each small size in front of Emscripten's dlmalloc. A listed chunk stays in use as far as
 * dlmalloc knows, so `realloc` and everything else work as before.
 */
import { Reader, signed, unsigned } from './bytes.ts';
import type { Glue } from './glue.ts';
import { external, type WasmModule } from './module.ts';
import { codeOf, i32, noResult, op, operandsOf } from './opcodes.ts';

export interface Allocator {
  malloc: number;
  free: number;
}

/** The loader makes room for the map of blocks with it, and it is among the first functions that V8 optimises. */
export const mallocExport = 'soldiff_malloc';

/** Static data starts at 1024, and nothing lives below it. The head for chunks of n bytes is at `heads + n / 2`. */
const heads = 640;
const largestChunk = 512;
/** Longer lists scatter the heap, and cost more in cache misses than they save. */
const longestList = 16;

/**
 * The functions have no names. `malloc` is the largest that gets memory from the one that grows the heap, and
 * `free` is the one of its type that shares most addresses of state with it.
 */
export function findAllocator(module: WasmModule, glue: Glue): Allocator | undefined {
  if (module.data.some(({ address }) => address < 1024)) return undefined;
  const ofType = (results: number[]): number[] => {
    const type = module.typeIndex({ parameters: [i32], results });
    return [...module.functionTypes.keys()].filter(
      (index) => index >= module.imports.length && module.functionTypes[index] === type,
    );
  };
  const returning = ofType([i32]);
  const callersOf = (callees: number[]): number[] =>
    returning.filter((index) =>
      operandsOf(module.bodyOf(index), op.call).some((callee) => callees.includes(callee)),
    );
  const growers = callersOf([
    module.imports.findIndex((name) => glue.imports.get(name) === '_emscripten_resize_heap'),
  ]);
  const [malloc] = [...growers, ...callersOf(growers)].sort(
    (a, b) => module.bodyOf(b).length - module.bodyOf(a).length,
  );
  // dlmalloc opens by asking whether the request is at most 244 bytes, and pads it by 11 to a multiple of 8.
  const constants = malloc === undefined ? [] : operandsOf(module.bodyOf(malloc), op.i32Const);
  if (malloc === undefined || ![244, 11].every((each) => constants.slice(0, 12).includes(each)))
    return undefined;
  const state = new Set(constants.filter((value) => value > 1 << 17 && value < 1 << 24));
  const [best, next] = ofType([])
    .map((index) => ({
      index,
      shared: new Set(operandsOf(module.bodyOf(index), op.i32Const).filter((each) => state.has(each))).size,
    }))
    .sort((a, b) => b.shared - a.shared);
  return best && best.shared >= 6 && (next?.shared ?? 0) < 3 ? { malloc, free: best.index } : undefined;
}

/** Gives a function of one parameter two more locals, and code to run first. */
function prepend(module: WasmModule, index: number, code: (one: number[], two: number[]) => number[]): void {
  const body = module.bodyOf(index);
  const start = codeOf(body).position;
  const groups = new Reader(body);
  const locals = groups.vector(() => [groups.unsigned(), groups.byte()] as const);
  const first = locals.reduce((sum, [count]) => sum + count, 1);
  const head = [
    ...unsigned(locals.length + 1),
    ...locals.flatMap(([count, type]) => [...unsigned(count), type]),
    2,
    i32,
  ];
  module.bodies[index - module.imports.length] = Uint8Array.from([
    ...head,
    ...code(unsigned(first), unsigned(first + 1)),
    ...body.subarray(start),
  ]);
}

export function addFreeLists(module: WasmModule, { malloc, free }: Allocator): void {
  module.addExport(mallocExport, external.function, malloc);
  const word = (offset: number): number[] => [2, ...unsigned(offset)];
  const [multipleOfEight, halved] = [
    [op.i32Const, 0x78, op.i32And],
    [op.i32Const, 1, op.i32ShrU],
  ];
  prepend(module, malloc, (head, chunk) => [
    ...[op.localGet, 0, op.i32Const, ...signed(largestChunk - 4), op.i32LeU, op.if, noResult],
    // No chunk is smaller than 16 bytes.
    ...[op.i32Const, 16, op.localGet, 0, op.i32Const, 11, op.i32Add, ...multipleOfEight],
    ...[op.localGet, 0, op.i32Const, 11, op.i32LtU, op.select, ...halved, op.localTee, ...head],
    ...[op.i32Load, ...word(heads), op.localTee, ...chunk, op.if, noResult],
    ...[op.localGet, ...head, op.localGet, ...chunk, op.i32Load, ...word(0), op.i32Store, ...word(heads)],
    ...[op.localGet, ...chunk, op.return, op.end, op.end],
  ]);
  prepend(module, free, (head, depth) => [
    ...[op.localGet, 0, op.if, noResult],
    // The word before a chunk holds its size, and flags in the low bits.
    ...[op.localGet, 0, op.i32Const, 4, op.i32Sub, op.i32Load, ...word(0), ...multipleOfEight, ...halved],
    ...[op.localTee, ...head, op.i32Const, ...signed(largestChunk / 2), op.i32LeU, op.if, noResult],
    // A listed chunk holds the next one and its own depth. An empty list reads address 4, which holds zero.
    ...[op.localGet, ...head, op.i32Load, ...word(heads), op.i32Load, ...word(4), op.localTee, ...depth],
    ...[op.i32Const, ...signed(longestList), op.i32LtU, op.if, noResult],
    ...[op.localGet, 0, op.localGet, ...depth, op.i32Const, 1, op.i32Add, op.i32Store, ...word(4)],
    ...[op.localGet, 0, op.localGet, ...head, op.i32Load, ...word(heads), op.i32Store, ...word(0)],
    ...[op.localGet, ...head, op.localGet, 0, op.i32Store, ...word(heads), op.return, op.end, op.end, op.end],
  ]);
}
