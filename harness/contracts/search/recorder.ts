/** Watches transactions on a traced build: what ran, what was compared, and what wrapped. */

import type { Place } from '../../../generators/syntax/solc-ast.ts';
import { accounts, cheatcodes } from '../../../oracles/contracts/accounts.ts';
import type { Operation } from '../../../oracles/contracts/arithmetic.ts';
import {
  type CodeMap,
  codeMapOf,
  isCodeOf,
  type Mark,
  opcodesOf,
} from '../../../oracles/contracts/code-map.ts';
import type { Halt } from '../../../oracles/contracts/failures.ts';
import { Flow } from '../../../oracles/contracts/flow.ts';
import { type Cursor, isComparison, op, type Watcher } from '../../../oracles/contracts/opcodes.ts';
import { allBits, opaque, type Shadow } from '../../../oracles/contracts/shadows.ts';
import type { Site } from '../../../oracles/contracts/sites.ts';
import { Words } from '../../../oracles/contracts/words.ts';
import { digitsOf } from '../../../oracles/model/bytes.ts';
import { addKey, type Code, type Contract, type Hex, type MappingKeys } from '../../../oracles/script.ts';
import { deployedIn, type TracedBuild } from './build.ts';
import { standInFile } from './helpers.ts';

export interface Comparison {
  mark: Mark;
  opcode: number;
  left: bigint;
  right: bigint;
}

export interface Recording {
  flow: Flow;
  operations: Operation[];
  comparisons: Comparison[];
  /** Some branch went a way that none had gone before. */
  fresh: boolean;
  reads: [address: Hex, slot: bigint][];
  writes: { pc: number; value: bigint }[];
  /** Words the size of an address that were hashed, as the keys of mappings are. */
  keys: Set<bigint>;
  /** All that was hashed as a key would be. */
  mappingKeys: MappingKeys;
  /** It read the time or a balance. */
  situated: boolean;
  /** It divided by something other than a power of two. */
  divides: boolean;
  readsCode: boolean;
  callsCaller: boolean;
  /** The addresses that were called, or looked at for code. */
  asked: Set<bigint>;
  /** The transaction's own message included. */
  messages: number;
  /** Indices into the outline's `changed`. */
  changed: Set<number>;
  halts: Halt[];
  ranSource: boolean;
  /** The contracts of the sources that were created or ran, by the address whose storage they used. */
  met: Map<Hex, Contract>;
}

interface Covered {
  contract?: Contract;
  map: CodeMap;
  /** Per instruction: 1 when it ran, 2 when it jumped, 4 when it did not. */
  seen: Uint8Array;
}

/** A long loop repeats itself, and its start is enough. */
const mostKept = 400;
/** An internal function takes eight bytes of a slot. */
const functionValue: Shadow = { origin: { isFunction: true }, bits: (1n << 64n) - 1n };
const callerWord = BigInt(accounts.caller);
const cheatcodesWord = BigInt(cheatcodes);
const unknownCode: Covered = { map: { marks: [], constants: [] }, seen: new Uint8Array(0) };

export class Recorder implements Watcher {
  /** Some transaction has turned to Foundry's cheatcodes. */
  metCheatcodes = false;
  private readonly build: TracedBuild;
  private readonly candidates: Contract[];
  private readonly libraries: Set<string>;
  private readonly covered = new Map<Code, Covered>();
  private readonly byCode = new WeakMap<Uint8Array, Covered>();
  private code?: Uint8Array;
  private current = unknownCode;
  private called?: Site;
  private volatility = false;
  private recording!: Recording;

  constructor(build: TracedBuild, contract: Contract) {
    this.build = build;
    // Two files may give the same code.
    this.candidates = [contract, ...build.contracts];
    const libraries = build.outline.definitions.filter(({ kind }) => kind === 'library');
    this.libraries = new Set(libraries.map(({ file, name }) => `${file}:${name}`));
    this.coveredOf(contract, contract);
    for (const each of [contract, ...deployedIn(build)]) if (each.runtime) this.coveredOf(each, each.runtime);
  }

  /**
   * Starts the recording of the next transaction. With `volatile`, the slots known to be so, it also
   * follows the values that may differ between compilations. Without, it follows casts and shifts, and
   * `patterns` are the hashes and packed words that earlier transactions stored.
   */
  begin(volatile?: Map<string, Shadow>, patterns?: Iterable<bigint>): Recording {
    this.volatility = volatile !== undefined;
    this.called = undefined;
    this.recording = {
      flow: new Flow(new Map(volatile), volatile ? undefined : new Words(patterns)),
      operations: [],
      comparisons: [],
      fresh: false,
      reads: [],
      writes: [],
      keys: new Set(),
      mappingKeys: new Map(),
      situated: false,
      divides: false,
      readsCode: false,
      callsCaller: false,
      asked: new Set(),
      messages: 0,
      changed: new Set(),
      halts: [],
      ranSource: false,
      met: new Map(),
    };
    return this.recording;
  }

  get constants(): bigint[] {
    return [...new Set([...this.covered.values()].flatMap(({ map }) => map.constants))];
  }

  /** Every line that has code in the contract, or in another that it ran. */
  lines(except: Contract[] = []): (Place & { hit: boolean })[] {
    const lines = new Map<string, Place & { hit: boolean }>();
    for (const { map, seen, contract } of this.covered.values())
      for (const [pc, mark] of except.includes(contract as Contract) ? [] : map.marks.entries()) {
        const key = mark?.place && `${mark.place.line} ${mark.place.file}`;
        if (key && mark.place && !lines.get(key)?.hit) lines.set(key, { ...mark.place, hit: seen[pc] !== 0 });
      }
    return [...lines.values()];
  }

  enter(): void {
    this.recording.messages++;
    this.recording.flow.enter();
  }

  exit(succeeded: boolean): void {
    this.recording.flow.exit(succeeded);
  }

  step(cursor: Cursor): void {
    const { pc, opcode, code } = cursor;
    const { recording } = this;
    if (code !== this.code) [this.code, this.current] = [code, this.identify(code)];
    const { map, seen, contract } = this.current;
    if (pc === 0 && contract && this.isCallable(contract)) recording.met.set(cursor.address, contract);
    const mark = map.marks[pc];
    const bits = opcode !== op.jumpi ? 1 : cursor.peek(1) === 0n ? 5 : 3;
    if (pc < seen.length && ((seen[pc] as number) & bits) !== bits) {
      seen[pc] = (seen[pc] as number) | bits;
      recording.fresh = true;
    }
    let site = mark?.site;
    if (this.called && opcodesOf[this.called.operator].includes(opcode))
      [site, this.called] = [this.called, undefined];
    if (mark) this.noteMark(cursor, mark);
    for (const operation of recording.flow.step(cursor, mark, site))
      if ((operation.wrapped && operation.site.operator !== 'cast') || recording.operations.length < mostKept)
        recording.operations.push(operation);
    if (this.volatility && mark?.pushesFunction) recording.flow.taint(() => functionValue);
    if (opcode < op.push1 || opcode >= op.create) this.noteOpcode(cursor, mark);
  }

  private isCallable({ name, file }: Contract): boolean {
    return !this.libraries.has(`${file}:${name}`);
  }

  private noteMark(cursor: Cursor, mark: Mark): void {
    const { recording } = this;
    const { opcode } = cursor;
    // A helper has no place, so an instruction of another expression means that the helpers are done.
    const { line, column } = mark.place ?? this.called ?? {};
    this.called =
      mark.calls ?? (line === this.called?.line && column === this.called?.column ? this.called : undefined);
    recording.ranSource ||= mark.place !== undefined;
    recording.readsCode ||= mark.readsCode === true;
    for (const index of mark.changed ?? []) recording.changed.add(index);
    if (mark.place && isComparison(opcode) && recording.comparisons.length < mostKept)
      recording.comparisons.push({ mark, opcode, left: cursor.peek(0), right: cursor.peek(1) });
  }

  private noteOpcode(cursor: Cursor, mark: Mark | undefined): void {
    const { recording } = this;
    const { opcode } = cursor;
    if (opcode === op.extcodesize || opcode === op.call || opcode === op.staticcall) {
      recording.asked.add(cursor.peek(Number(opcode !== op.extcodesize)));
      // A set-up's own contracts may turn to them, and that fails only the one call.
      this.metCheatcodes ||= !this.build.scene && recording.asked.has(cheatcodesWord);
    }
    if (opcode === op.sload) recording.reads.push([cursor.address, cursor.peek(0)]);
    else if (opcode === op.sstore) recording.writes.push({ pc: cursor.pc, value: cursor.peek(1) });
    else if (opcode === op.keccak) this.noteHash(cursor);
    else if (opcode === op.div) recording.divides ||= (cursor.peek(1) & (cursor.peek(1) - 1n)) !== 0n;
    else if (opcode === op.call) recording.callsCaller ||= cursor.peek(1) === callerWord;
    else if (opcode === op.extcodecopy || (opcode === op.codecopy && mark?.inAssembly))
      recording.readsCode = true;
    else if (opcode === op.invalid || opcode === op.revert)
      recording.halts.push({ invalid: opcode === op.invalid, panic: mark?.panic, generated: !mark?.place });
    else if (
      opcode === op.timestamp ||
      opcode === op.number ||
      opcode === op.balance ||
      opcode === op.selfbalance
    )
      recording.situated = true;
    else if (!this.volatility) return;
    // Whether there is code at all is the same under every compiler.
    else if (opcode === op.extcodesize)
      recording.flow.taint((size) => (size === 0n ? undefined : { origin: {}, truth: 1n, bits: allBits }));
    else if (opcode === op.gas || opcode === op.extcodehash || (opcode === op.codesize && mark?.inAssembly))
      recording.flow.taint(() => opaque({}));
  }

  /** A mapping hashes its key, and then its slot. */
  private noteHash(cursor: Cursor): void {
    const { keys, mappingKeys } = this.recording;
    const [start, length] = [cursor.peek(0), cursor.peek(1) - 32n];
    if (length <= 0n || length > 32n) return;
    const key = cursor.memoryWord(start);
    if (length === 32n && key >> 160n === 0n) keys.add(key);
    addKey(mappingKeys, cursor.memoryWord(start + length), digitsOf(key).slice(0, 2 * Number(length)));
  }

  private coveredOf(contract: Contract, code: Code): Covered {
    const known = this.covered.get(code);
    if (known) return known;
    const map = codeMapOf(code, this.build.outline);
    const covered = { contract, map, seen: new Uint8Array(map.marks.length) };
    this.covered.set(code, covered);
    return covered;
  }

  private identify(running: Uint8Array): Covered {
    let found = this.byCode.get(running);
    for (const contract of found ? [] : this.candidates) {
      if (contract.file === standInFile || !contract.bytecode) continue;
      if (contract.runtime && isCodeOf(contract.runtime, false, running))
        found = this.coveredOf(contract, contract.runtime);
      else if (isCodeOf(contract, true, running)) found = this.coveredOf(contract, contract);
      if (found) break;
    }
    this.byCode.set(running, found ?? unknownCode);
    return found ?? unknownCode;
  }
}
