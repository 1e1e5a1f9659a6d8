/** Marks each basic block that runs in a map of bytes, and says which of solc's source files a block comes from. */

import type { BlockTable } from '../../../reports/usage.ts';
import { UnknownBuild, unsigned, type Writer } from './bytes.ts';
import { external, type WasmModule } from './module.ts';
import { op } from './opcodes.ts';

/** The address of the map. */
export const mapExport = 'soldiff_map';

/** Until the loader has made room, the map lies this deep in the stack, which start-up does not reach. */
export const depthInStack = 3 << 20;

export class Probes {
  readonly table: BlockTable = { blocks: 0, files: {} };
  private readonly store: number[];
  /** A function that asserts holds the address of its source file's name. */
  private readonly fileNames = new Map<number, string>();
  private readonly named = new Map<string, number>();
  private first = 0;

  constructor(module: WasmModule, stackPointer: number, malloc: number | undefined) {
    const start = (module.globals[stackPointer] ?? 0) - depthInStack;
    const dataEnd = Math.max(...module.data.slice(-1).map(({ address, bytes }) => address + bytes.length));
    if (malloc === undefined || start < dataEnd + (1 << 19))
      throw new UnknownBuild('it has no room for a map of blocks');
    const map = module.addGlobal(start);
    module.addExport(mapExport, external.global, map);
    this.store = [op.globalGet, ...unsigned(map), op.i32Const, 1, op.i32Store8, 0];
    for (const { address, bytes } of module.data) {
      const names = Buffer.from(bytes)
        .toString('latin1')
        .matchAll(
          /(?:\/[\w.-]+)*?\/(lib(?:solidity|yul|evmasm|langutil|solutil|smtutil)\/[\w/]+\.(?:cpp|h))\b/g,
        );
      for (const match of names) this.fileNames.set(address + match.index, match[1] as string);
    }
  }

  write(out: Writer): void {
    for (const byte of this.store) out.byte(byte);
    out.unsigned(this.table.blocks++);
  }

  noteConstant(value: number): void {
    const file = value > 1024 ? this.fileNames.get(value) : undefined;
    if (file) this.named.set(file, (this.named.get(file) ?? 0) + 1);
  }

  /** A function belongs to the file that it names most. A header counts only if it names nothing else, since headers are inlined. */
  endFunction(): void {
    const rank = ([file, count]: [string, number]): number => count + (file.endsWith('.cpp') ? 1e6 : 0);
    const [file] = [...this.named].sort((a, b) => rank(b) - rank(a))[0] ?? [];
    const { files, blocks } = this.table;
    if (file) files[file] = [...(files[file] ?? []), this.first, blocks - this.first];
    this.named.clear();
    this.first = blocks;
  }
}
