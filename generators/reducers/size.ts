import type { Type } from '../syntax/types.ts';
import { isType } from '../syntax/walk.ts';

/** A literal is the simplest expression, and a number the simplest word of assembly. */
const leaves = new Set(['literal', 'number']);

/** `recursive` describes a function, and adds nothing to it. */
function printedFields({ recursive: _, ...fields }: { recursive: unknown }): object {
  return fields;
}

function weighType(type: Type): number {
  switch (type.kind) {
    case 'int':
      return Number(type.signed) + Number(type.bits < 256);
    case 'array':
      return 3 + Math.min(3, type.length ?? 0) + weighType(type.element);
    case 'mapping':
      return 3 + weighType(type.key) + weighType(type.value);
    case 'tuple':
      return type.members.reduce((sum, member) => sum + weighType(member), 0);
    default:
      return 'name' in type ? 3 : 0;
  }
}

function weigh(part: unknown): number {
  if (typeof part === 'bigint') return (part < 0n ? -part : part).toString(2).replace(/^0$/, '').length / 300;
  if (typeof part === 'number') return part === 0 ? 0 : 0.01;
  if (typeof part === 'boolean') return part ? 0.01 : 0;
  if (typeof part !== 'object' || part === null) return 0;
  if (Array.isArray(part)) return part.reduce<number>((sum, item) => sum + 0.01 + weigh(item), 0);
  if (isType(part)) return weighType(part) / 1000;
  const { expr, yul, hex, abiCoder, visibility, mutability, home } = part as Record<
    string,
    string | undefined
  >;
  const unusual = [abiCoder && abiCoder !== 'default', mutability === 'payable', home && home !== 'storage'];
  const own = leaves.has(expr ?? yul ?? '') ? 1 : visibility ? 20 : 3;
  const entries = Object.values('recursive' in part ? printedFields(part) : part);
  return entries.reduce<number>(
    (sum, item) => sum + 0.01 + weigh(item),
    own + unusual.filter(Boolean).length + (hex?.length ?? 0) / 300,
  );
}

/** Counts nodes first, then options, then the digits of numbers and the parts of types. */
export function sizeOf(testCase: object): number {
  return weigh(testCase);
}
