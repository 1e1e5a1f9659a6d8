/** The memory opcodes of assembly, on the regions that "Memory Management" lets a block use. */
import type { Region, YulExpression } from '../../generators/syntax/yul/tree.ts';
import { type Digits, digitsOf, digitsOfList, hexOf, keccak, listOfDigits, numberOf } from './bytes.ts';
import { type Frame, touch } from './machine.ts';
import { Halted, reverted, Unspecified } from './signals.ts';
import { addressText } from './world.ts';

const temporarySizes = { scratch: 64, free: 512 };

function bytesOf(
  frame: Frame,
  region: Region,
  start: bigint,
  size: bigint,
  { write }: { write: boolean },
): bigint[] {
  let bytes: bigint[];
  if (region.area === 'bytes') {
    bytes = frame.locals.get(region.name)?.[0] as bigint[];
    touch(frame.machine, frame.locals.get(region.name), { write: false });
    touch(frame.machine, bytes, { write });
  } else {
    const { temporary } = frame.context;
    bytes = temporary.get(region.area) ?? new Array<bigint>(temporarySizes[region.area]);
    temporary.set(region.area, bytes);
  }
  if (start + size > bytes.length) throw new Unspecified('assembly leaves its memory');
  return bytes;
}

function read(frame: Frame, region: Region, start: bigint, size: bigint): Digits {
  const bytes = [
    ...bytesOf(frame, region, start, size, { write: false }).slice(Number(start), Number(start + size)),
  ];
  if (bytes.some((byte) => byte === undefined))
    throw new Unspecified('assembly reads memory that it did not write');
  return digitsOfList(bytes);
}

function write(frame: Frame, region: Region, start: bigint, digits: Digits): void {
  const bytes = bytesOf(frame, region, start, BigInt(digits.length / 2), { write: true });
  for (const [index, byte] of listOfDigits(digits).entries()) bytes[Number(start) + index] = byte;
}

/** Reads past the end give zeros. Without a size, all of it. */
export function calldata(frame: Frame, start = 0n, size?: bigint): Digits {
  const { data } = frame.context;
  if (data === undefined) throw new Unspecified('calldata of a linked library');
  if (size === undefined) return data;
  if (size > temporarySizes.free) throw new Unspecified('assembly leaves its memory');
  return data.slice(Number(start) * 2, Number(start + size) * 2).padEnd(Number(size) * 2, '0');
}

export function halt(frame: Frame, data: Digits): Halted | Unspecified {
  const { account, data: input } = frame.context;
  return account.constructing || input === undefined
    ? new Unspecified('halt in a constructor or a linked library')
    : new Halted(data);
}

export function accessMemory(
  frame: Frame,
  { name, region }: YulExpression<'memory'>,
  args: bigint[],
): bigint {
  const [start = 0n, second = 0n, third = 0n] = args;
  switch (name) {
    case 'mload':
      return numberOf(read(frame, region, start, 32n));
    case 'keccak256':
      return keccak(read(frame, region, start, second));
    case 'mstore':
    case 'mstore8':
      write(frame, region, start, digitsOf(second, name === 'mstore' ? 32 : 1));
      return 0n;
    case 'mcopy':
      write(frame, region, start, read(frame, region, second, third));
      return 0n;
    case 'calldatacopy':
      write(frame, region, start, calldata(frame, second, third));
      return 0n;
    case 'log0':
    case 'log1':
    case 'log2':
    case 'log3':
    case 'log4': {
      const topics = args.slice(2).map((topic) => hexOf(digitsOf(topic)));
      const data = hexOf(read(frame, region, start, second));
      touch(frame.machine, 'logs', { write: true });
      frame.machine.world.log({ address: addressText(frame.context.account.address), topics, data });
      return 0n;
    }
    case 'return':
      throw halt(frame, read(frame, region, start, second));
    case 'revert':
      throw reverted(read(frame, region, start, second));
  }
}
