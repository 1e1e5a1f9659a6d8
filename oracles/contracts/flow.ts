/** Follows shadows through the stack, memory, storage and calls of one transaction, to see where they matter. */
import { type Operation, operandsAt, operationAt, trueResult } from './arithmetic.ts';
import type { Mark } from './code-map.ts';
import { type Cursor, isComparison, op, taken } from './opcodes.ts';
import { allBits, type Origin, opaque, type Shadow, shadowAfter, testsForWrap, truthOf } from './shadows.ts';
import type { Site } from './sites.ts';

export const effectNames = ['storage', 'transfer', 'call', 'log', 'return', 'guard'] as const;
export type Effect = (typeof effectNames)[number];

/** Words of memory or return data, by offset. */
type Words = Map<bigint, Shadow>;

interface Frame {
  stack: (Shadow | undefined)[];
  memory: Words;
  returned: Words;
  output: Words;
  /** What happened here, which a revert undoes. */
  origins: Origin[];
  effects: [Origin, Effect][];
  slotsBefore: Map<string, Shadow>;
  /** Gives the shadow of the last opcode's result, once that is known. */
  pending?: (result: bigint) => Shadow | undefined;
}

function overlapping(words: Words, start: bigint, size: bigint): [bigint, Shadow][] {
  return size === 0n ? [] : [...words].filter(([offset]) => offset + 32n > start && offset < start + size);
}

function copy(from: Words, start: bigint, size: bigint, to: Words, target: bigint): void {
  const moved = overlapping(from, start, size);
  for (const [offset] of overlapping(to, target, size)) to.delete(offset);
  for (const [offset, shadow] of moved) to.set(offset - start + target, shadow);
}

const nothing: Words = new Map();

export class Flow {
  /** The shadows in storage, by `address slot`. */
  slots: Map<string, Shadow>;
  private readonly frames: Frame[] = [];
  private active: boolean;
  private volatile = false;
  private outermost?: Frame;

  constructor(slots = new Map<string, Shadow>()) {
    this.slots = slots;
    this.active = slots.size > 0;
  }

  enter(): void {
    const [memory, returned, output] = [new Map(), new Map(), new Map()];
    this.frames.push({
      stack: [],
      memory,
      returned,
      output,
      origins: [],
      effects: [],
      slotsBefore: new Map(this.slots),
    });
  }

  exit(succeeded: boolean): void {
    const frame = this.frames.pop() as Frame;
    const caller = this.frames.at(-1);
    if (caller && !this.active) caller.pending = undefined;
    const touched = [
      ...frame.effects.map(([origin]) => origin),
      ...(caller ? [] : [...frame.output.values()].map(({ origin }) => origin)),
    ];
    this.volatile ||= touched.some(({ wrap, isFunction }) => !wrap && !isFunction);
    if (!succeeded) this.slots = frame.slotsBefore;
    else if (!caller) this.outermost = frame;
    if (!caller) return;
    caller.returned = succeeded ? frame.output : nothing;
    if (!succeeded) return;
    caller.origins.push(...frame.origins);
    caller.effects.push(...frame.effects);
  }

  /** After a transaction that succeeded: each origin that it did not undo, with what came of it. */
  outcome(): Map<Origin, Effect[]> {
    const { origins = [], effects = [], output = nothing } = this.outermost ?? {};
    const all: [Origin, Effect][] = [
      ...[...this.slots].flatMap(([key, { origin }]): [Origin, Effect][] =>
        key.startsWith('transient') ? [] : [[origin, 'storage']],
      ),
      ...[...output.values()].map(({ origin }): [Origin, Effect] => [origin, 'return']),
      ...effects,
    ];
    const outcome = new Map<Origin, Effect[]>(origins.map((origin) => [origin, []]));
    for (const [origin, effect] of all)
      outcome.set(origin, [...new Set([...(outcome.get(origin) ?? []), effect])]);
    return outcome;
  }

  /** Whether a value that may differ between compilations has reached anything but storage, even in a call that failed. */
  touchedByVolatile(): boolean {
    return this.volatile;
  }

  /** Marks the result of the opcode that `step` has just been told of. */
  taint(shadowOf: (result: bigint) => Shadow | undefined): void {
    this.active = true;
    (this.frames.at(-1) as Frame).pending = shadowOf;
  }

  /** With a `site` the opcode is that site's arithmetic, and the answer is what it does. */
  step(cursor: Cursor, mark: Mark | undefined, site: Site | undefined): Operation | undefined {
    // A call may come back with the first shadow.
    if (!this.active && !site && cursor.opcode < op.call) return undefined;
    const frame = this.frames.at(-1) as Frame;
    const { opcode, height } = cursor;
    const { stack, pending } = frame;
    stack.length = height;
    if (pending) {
      stack[height - 1] = pending(cursor.peek(0));
      frame.pending = undefined;
    }
    if (opcode >= op.dup1 && opcode < op.swap1) stack[height] = stack[height - 1 - (opcode - op.dup1)];
    else if (opcode >= op.swap1 && opcode < op.log0) {
      const other = height - 2 - (opcode - op.swap1);
      if (other >= 0) [stack[height - 1], stack[other]] = [stack[other], stack[height - 1]];
    } else if (taken[opcode] && (taken[opcode] as number) <= height) {
      const shadows = stack.splice(height - (taken[opcode] as number)).reverse();
      const live = Array.from(shadows, (shadow) => (shadow?.origin.tested ? undefined : shadow));
      const words = live.map((_, depth) => cursor.peek(depth));
      if (site) return this.compute(frame, site, words, live);
      this.follow(frame, cursor, mark, words, live);
    }
    return undefined;
  }

  private compute(frame: Frame, site: Site, words: bigint[], shadows: (Shadow | undefined)[]): Operation {
    const operands = operandsAt(site, words[0] as bigint, words[1] as bigint);
    const operation = operationAt(site, operands);
    const earlier = shadows.find((shadow) => shadow?.origin.wrap);
    if (earlier) {
      // The wrong operand is the cause of whatever happens here, and this may put it right.
      const [a, b] = operands.map((value, index) => {
        const shadow = shadows[index];
        return shadow ? truthOf(shadow, words[index] as bigint) : value;
      });
      const truth = a === undefined || b === undefined ? undefined : trueResult(site, a, b);
      if (truth !== operation.result)
        frame.pending = () => ({ origin: earlier.origin, truth, bits: allBits });
      return operation;
    }
    const other = shadows.find(Boolean);
    if (other) frame.pending = () => opaque(other.origin);
    if (!operation.wrapped || site.intended) return operation;
    const origin = { wrap: operation };
    this.active = true;
    frame.origins.push(origin);
    frame.pending ??= () => ({ origin, truth: operation.truth, bits: allBits });
    return operation;
  }

  private follow(
    frame: Frame,
    { opcode, address }: Cursor,
    mark: Mark | undefined,
    words: bigint[],
    shadows: (Shadow | undefined)[],
  ): void {
    const [a = 0n, b = 0n, c = 0n] = words;
    const [first, second] = shadows;
    const { memory } = frame;
    const yields = (shadow: Shadow | undefined): void => {
      if (shadow) frame.pending = () => shadow;
    };
    const blurred = (shadow: Shadow | undefined): Shadow | undefined => shadow && opaque(shadow.origin);
    const inMemory = (start: bigint, size: bigint): Shadow[] =>
      overlapping(memory, start, size).map(([, shadow]) => shadow);
    const reach = (effect: Effect, reached: (Shadow | undefined)[]): void => {
      for (const shadow of reached) if (shadow) frame.effects.push([shadow.origin, effect]);
    };
    const slot = (): string =>
      `${opcode === op.tload || opcode === op.tstore ? 'transient ' : ''}${address} ${a}`;

    if (opcode === op.mload) yields(memory.get(a) ?? blurred(inMemory(a, 32n)[0] ?? first));
    else if (opcode === op.mstore || opcode === op.mstore8) {
      // Packed encodings overwrite the unused end of the word before.
      for (const [offset] of overlapping(memory, a, 32n))
        if (offset >= a && opcode === op.mstore) memory.delete(offset);
      if (second) memory.set(a, second);
    } else if (opcode === op.sload || opcode === op.tload) yields(this.slots.get(slot()) ?? blurred(first));
    else if (opcode === op.sstore || opcode === op.tstore) {
      const stored = second ?? blurred(first);
      if (stored) this.slots.set(slot(), stored);
      else this.slots.delete(slot());
    } else if (opcode === op.keccak) yields(blurred(inMemory(a, b)[0]));
    else if (opcode === op.mcopy) copy(memory, b, c, memory, a);
    else if (opcode === op.returndatacopy) copy(frame.returned, b, c, memory, a);
    else if (opcode === op.calldatacopy || opcode === op.codecopy) copy(nothing, 0n, c, memory, a);
    else if (opcode === op.return || opcode === op.revert) copy(memory, a, b, frame.output, 0n);
    else if (opcode === op.jumpi) {
      if (second && (second.truth === undefined || (second.truth === 0n) !== (b === 0n)))
        reach('guard', [second]);
    } else if (opcode >= op.log0 && opcode <= op.log4) reach('log', [...inMemory(a, b), ...shadows.slice(2)]);
    else if (opcode === op.create || opcode === op.create2) {
      reach('transfer', [first]);
      reach('call', inMemory(b, c));
    } else if ([op.call, op.callcode, op.delegatecall, op.staticcall].includes(opcode as typeof op.call)) {
      const [start = 0n, size = 0n, target = 0n, room = 0n] = words.slice(-4);
      const [passed] = inMemory(start, size);
      if (words.length === 7) reach('transfer', [shadows[2]]);
      if (opcode !== op.staticcall) reach('call', [second, ...inMemory(start, size)]);
      frame.pending = () => {
        if (passed && frame.returned.size === 0) frame.returned = new Map([[0n, opaque(passed.origin)]]);
        copy(frame.returned, 0n, room, memory, target);
        return undefined;
      };
    } else if (opcode < op.keccak && shadows.some(Boolean)) {
      const { origin } = shadows.find(Boolean) as Shadow;
      const compares = isComparison(opcode) && !(first && second);
      if (
        compares &&
        origin.wrap &&
        testsForWrap(origin.wrap, opcode, first ? b : a, Boolean(mark?.withLiteral))
      )
        origin.tested = true;
      else frame.pending = (result) => shadowAfter(opcode, words, shadows, result);
    }
  }
}
