/**
 * Which blocks a compilation runs depends on what the instance did before: on caches, and on the addresses that the
 * allocator hands out. An instance whose memory is put back before each input runs the same blocks on any thread.
 */
import type { Memory } from './runtime.ts';

/** Fills the compiler's tables and caches once, so that no later compilation has to. */
export const warmUpInput = JSON.stringify({
  language: 'Solidity',
  sources: {
    '': {
      content:
        'contract C { uint[] s; function f(uint[] memory a) public { s = a; assembly { sstore(0, 1) } } }',
    },
  },
  settings: { outputSelection: { '*': { '*': ['evm.bytecode.object', 'ir'], '': ['ast'] } } },
});

const page = 1 << 16;

/** Gives a function that puts the memory back. The stack between the static data and the heap needs no copy. */
export function snapshotOf(memory: Memory, stackTop: number): () => void {
  const bytes = Buffer.from(memory.buffer);
  const blank = Buffer.alloc(page);
  const endOfUse = (limit: number): number => {
    let end = limit - (limit % page);
    while (end > 0 && blank.equals(bytes.subarray(end - page, end))) end -= page;
    return end;
  };
  // Variables that are still zero follow the data. The warm-up reaches neither those nor the depths of the stack.
  const dataEnd = Math.min(stackTop, endOfUse(stackTop - (4 << 20)) + (1 << 19));
  const data = Buffer.from(bytes.subarray(0, dataEnd));
  const heap = Buffer.from(bytes.subarray(stackTop, endOfUse(bytes.length)));
  return () => {
    const now = new Uint8Array(memory.buffer);
    now.set(data);
    now.set(heap, stackTop);
  };
}
