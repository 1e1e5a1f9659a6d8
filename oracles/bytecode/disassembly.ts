import { createRequire } from 'node:module';

type Names = Map<number, { fullName: string }>;
let names: Names | undefined;

/** Few runs meet a difference, and loading the EVM would slow the start of every command. */
function loadNames(): Names {
  const require = createRequire(import.meta.url);
  const { Common, Mainnet }: typeof import('@ethereumjs/common') = require('@ethereumjs/common');
  const { getOpcodesForHF, paramsEVM }: typeof import('@ethereumjs/evm') = require('@ethereumjs/evm');
  return getOpcodesForHF(new Common({ chain: Mainnet, hardfork: 'osaka', params: paramsEVM })).opcodes;
}

interface Instruction {
  offset: number;
  text: string;
}

function disassemble(digits: string): Instruction[] {
  names ??= loadNames();
  const instructions: Instruction[] = [];
  for (let offset = 0; offset * 2 < digits.length; ) {
    const byte = digits.slice(offset * 2, offset * 2 + 2);
    const code = Number.parseInt(byte, 16);
    const size = code >= 0x60 && code <= 0x7f ? code - 0x5f : 0;
    const operand = size > 0 ? ` 0x${digits.slice(offset * 2 + 2, (offset + 1 + size) * 2)}` : '';
    instructions.push({ offset, text: `${names.get(code)?.fullName ?? `byte 0x${byte}`}${operand}` });
    offset += 1 + size;
  }
  return instructions;
}

const context = 2;
const shown = 12;

/** The stretch in which two pieces of code differ, once from each side, with `-` and `+` on what is not shared. */
export function disassembledDiff(expected: string, actual: string): { expected: string; actual: string } {
  const [left, right] = [disassemble(expected), disassemble(actual)];
  const most = Math.min(left.length, right.length);
  let start = 0;
  while (start < most && left[start]?.text === right[start]?.text) start++;
  let fromEnd = 0;
  while (start + fromEnd < most && left.at(-1 - fromEnd)?.text === right.at(-1 - fromEnd)?.text) fromEnd++;
  const side = (own: Instruction[], other: Instruction[], sign: string, bytes: number): string => {
    const end = own.length - fromEnd;
    const from = Math.max(0, start - context);
    const lines = own.slice(from, Math.min(end + context, start + shown)).map(({ offset, text }, index) => {
      const differs = from + index < end && text !== other[from + index]?.text;
      return `${differs ? sign : ' '} ${offset.toString(16).padStart(4, '0')} ${text}`;
    });
    return [`${bytes} bytes`, ...lines, ...(end > start + shown ? ['  ...'] : [])].join('\n');
  };
  return {
    expected: side(left, right, '-', expected.length / 2),
    actual: side(right, left, '+', actual.length / 2),
  };
}
