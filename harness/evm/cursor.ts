/** Shows ethereumjs's running frames to a watcher. */
import { bytesToBigInt } from '@ethereumjs/util';
import type { Cursor, Watcher } from '../../oracles/contracts/opcodes.ts';
import type { Hex } from '../../oracles/script.ts';
import type { RunState } from './fast-paths.ts';

class FrameCursor implements Cursor {
  readonly state: RunState;
  readonly code: Uint8Array;
  readonly address: Hex;
  pc = 0;
  opcode = 0;

  constructor(state: RunState) {
    this.state = state;
    this.code = state.code;
    this.address = state.env.address.toString();
  }

  get height(): number {
    return this.state.stack.length;
  }

  peek(depth: number): bigint {
    return depth < this.height ? (this.state.stack.peek(depth + 1)[depth] as bigint) : 0n;
  }

  memoryWord(offset: bigint): bigint {
    const isThere = offset + 32n <= 32n * this.state.memoryWordCount;
    return isThere ? bytesToBigInt(this.state.memory.read(Number(offset), 32, true)) : 0n;
  }
}

/** A listener for one transaction. */
export function watching(watcher: Watcher, steps: number): (state: RunState) => void {
  let cursor: FrameCursor | undefined;
  let left = steps;
  return (state) => {
    if (cursor?.state !== state) cursor = new FrameCursor(state);
    cursor.pc = state.programCounter;
    cursor.opcode = state.opCode;
    if (--left < 0) state.gasLeft = 0n;
    watcher.step(cursor);
  };
}
