/** WebAssembly's instructions, as far as walking and extending Emscripten's output takes them. */
import { Reader, UnknownBuild } from './bytes.ts';

export const op = {
  unreachable: 0x00,
  nop: 0x01,
  block: 0x02,
  loop: 0x03,
  if: 0x04,
  else: 0x05,
  try: 0x06,
  rethrow: 0x09,
  end: 0x0b,
  br: 0x0c,
  brIf: 0x0d,
  brTable: 0x0e,
  return: 0x0f,
  call: 0x10,
  callIndirect: 0x11,
  catchAll: 0x19,
  drop: 0x1a,
  select: 0x1b,
  localGet: 0x20,
  localSet: 0x21,
  localTee: 0x22,
  globalGet: 0x23,
  globalSet: 0x24,
  i32Load: 0x28,
  i32Store: 0x36,
  i32Store8: 0x3a,
  i32Const: 0x41,
  i64Const: 0x42,
  f32Const: 0x43,
  f64Const: 0x44,
  i32Eqz: 0x45,
  i32LtU: 0x49,
  i32LeU: 0x4d,
  i32Add: 0x6a,
  i32Sub: 0x6b,
  i32And: 0x71,
  i32ShrU: 0x76,
  bulk: 0xfc,
} as const;

export const i32 = 0x7f;
export const i64 = 0x7e;
export const f32 = 0x7d;
export const f64 = 0x7c;
export const noResult = 0x40;

/** What each instruction takes from the stack and leaves there. Calls and control flow depend on more. */
export const pops = new Int8Array(256);
export const pushes = new Int8Array(256);
for (const [first, last, taken, left] of [
  [op.if, op.if, 1, 0],
  [op.brIf, op.brTable, 1, 0],
  [op.drop, op.drop, 1, 0],
  [op.select, op.select, 3, 1],
  [op.localGet, op.localGet, 0, 1],
  [op.localSet, op.localSet, 1, 0],
  [op.localTee, op.localTee, 1, 1],
  [op.globalGet, op.globalGet, 0, 1],
  [op.globalSet, op.globalSet, 1, 0],
  [op.i32Load, 0x35, 1, 1],
  [op.i32Store, 0x3e, 2, 0],
  [0x3f, op.f64Const, 0, 1],
  [0x40, 0x40, 1, 1],
  [op.i32Eqz, 0xc4, 1, 1],
  // Comparisons and binary arithmetic.
  [0x46, 0x4f, 2, 1],
  [0x51, 0x66, 2, 1],
  [op.i32Add, 0x78, 2, 1],
  [0x7c, 0x8a, 2, 1],
  [0x92, 0x98, 2, 1],
  [0xa0, 0xa6, 2, 1],
] as const) {
  pops.fill(taken, first, last + 1);
  pushes.fill(left, first, last + 1);
}

/** Reads what follows an opcode, and gives its first number. */
export function readImmediates(reader: Reader, opcode: number): number {
  if (opcode >= op.i32Eqz && opcode <= 0xc4) return 0;
  if (opcode >= op.localGet && opcode <= op.globalSet) return reader.unsigned();
  if (opcode === op.i32Const) return reader.signed();
  if ((opcode >= op.i32Load && opcode <= 0x3e) || opcode === op.callIndirect) {
    const first = reader.unsigned();
    reader.unsigned();
    return first;
  }
  switch (opcode) {
    case op.block:
    case op.loop:
    case op.if: {
      const type = reader.byte();
      if (type !== noResult && (type < f64 || type > i32))
        throw new UnknownBuild('a block has several values');
      return type;
    }
    case op.br:
    case op.brIf:
    case op.call:
    case op.i64Const:
    case 0x3f:
    case 0x40:
      return reader.unsigned();
    case op.brTable:
      for (let left = reader.unsigned(); left >= 0; left--) reader.unsigned();
      return 0;
    case op.f32Const:
    case op.f64Const:
      reader.position += opcode === op.f32Const ? 4 : 8;
      return 0;
    case op.unreachable:
    case op.nop:
    case op.else:
    case op.end:
    case op.return:
    case op.drop:
    case op.select:
      return 0;
    default:
      throw new UnknownBuild(`it has the instruction 0x${opcode.toString(16)}`);
  }
}

/** A reader at a function's first instruction, after its locals. */
export function codeOf(body: Uint8Array): Reader {
  const reader = new Reader(body);
  reader.vector(() => [reader.unsigned(), reader.byte()]);
  return reader;
}

/** The first numbers of a function's instructions of one opcode. */
export function operandsOf(body: Uint8Array, wanted: number): number[] {
  const operands: number[] = [];
  for (const reader = codeOf(body); !reader.done; ) {
    const opcode = reader.byte();
    const operand = readImmediates(reader, opcode);
    if (opcode === wanted) operands.push(operand);
  }
  return operands;
}
