/**
 * Keeps V8's optimised machine code for a rewritten build from one run to the next. Node has no public way to store
 * it, so this calls V8's own functions, and only on the releases of V8 that they were tried on.
 */
import { readFileSync, statSync } from 'node:fs';
import { runInThisContext } from 'node:vm';
import { sha256 } from '../io/digest.ts';
import { EnvironmentError } from '../io/errors.ts';
import { writeWhole } from '../io/files.ts';
import { wasm } from './runtime.ts';
import { storesMachineCode, tuneV8 } from './v8.ts';

interface Serialiser {
  isOptimised(exported: unknown): boolean;
  /** Ends the process if no function of the module is optimised. */
  write(module: object): ArrayBuffer;
  /** Gives nothing for code that another V8, other flags or another kind of processor made. */
  read(code: ArrayBuffer, bytes: Uint8Array): object | undefined;
}

const digestLength = 64;
let serialiser: Serialiser | undefined;

function prepareV8(): void {
  tuneV8();
  if (!storesMachineCode) return;
  serialiser ??= runInThisContext(`({
    isOptimised: (exported) => %IsTurboFanFunction(exported),
    write: (module) => %SerializeWasmModule(module),
    read: (code, bytes) => %DeserializeWasmModule(code, bytes),
  })`);
}

export class MachineCode {
  readonly module: object;
  readonly #path: string;
  /** Whether the stored file is one that this process can read. */
  #isStored: boolean;
  #usedMs = 0;
  #dueMs = 1000;

  constructor(stem: string, bytes: Uint8Array) {
    prepareV8();
    this.#path = `${stem}-${process.arch}-${process.versions.v8}.code`;
    const restored = this.#restore(bytes);
    this.#isStored = restored !== undefined;
    this.module = restored ?? new wasm.Module(bytes);
  }

  /** Each time that the module has run half as long again, its code is stored if there is more of it. */
  noteUse(milliseconds: number, exports: Record<string, unknown>): void {
    this.#usedMs += milliseconds;
    if (!serialiser || this.#usedMs < this.#dueMs) return;
    const functions = Object.values(exports).filter((each) => typeof each === 'function');
    if (!functions.some(serialiser.isOptimised)) return;
    this.#dueMs = 1.5 * this.#usedMs;
    const code = new Uint8Array(serialiser.write(this.module));
    const stored = this.#isStored ? (statSync(this.#path, { throwIfNoEntry: false })?.size ?? 0) : 0;
    if (code.length < 1.02 * stored) return;
    try {
      writeWhole(this.#path, Buffer.concat([code, Buffer.from(sha256(code))]));
      this.#isStored = true;
    } catch (error) {
      if (!(error instanceof EnvironmentError)) throw error;
    }
  }

  /** A missing or damaged file reads as none. */
  #restore(bytes: Uint8Array): object | undefined {
    if (!serialiser) return undefined;
    try {
      const file = readFileSync(this.#path);
      const code = new Uint8Array(file.subarray(0, -digestLength));
      const isWhole = sha256(code) === file.subarray(-digestLength).toString();
      return isWhole ? serialiser.read(code.buffer, bytes) : undefined;
    } catch {
      return undefined;
    }
  }
}
