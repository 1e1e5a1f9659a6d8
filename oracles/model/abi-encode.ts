/** After the "Contract ABI Specification". */
import type { Data } from '../../generators/syntax/case.ts';
import {
  byteWidth,
  fieldsOf,
  isDynamicallyEncoded,
  isResizable,
  isValue,
  partTypes,
  type StructDefinition,
  type Type,
  typeKey,
} from '../../generators/syntax/types.ts';
import { type Digits, digitsOf, digitsOfList, padToWords, selectorOfSignature } from './bytes.ts';
import { toWord } from './values.ts';

function canonicalName(structs: StructDefinition[], type: Type): string {
  switch (type.kind) {
    case 'enum':
      return 'uint8';
    case 'contract':
      return 'address';
    case 'function':
      return 'function';
    case 'user':
      return typeKey(type.underlying);
    case 'array':
      return `${canonicalName(structs, type.element)}[${type.length ?? ''}]`;
    case 'struct':
      return signatureOf(
        structs,
        '',
        fieldsOf(structs, type.name).map((field) => field.type),
      );
    default:
      return typeKey(type);
  }
}

export function signatureOf(structs: StructDefinition[], name: string, types: Type[]): string {
  return `${name}(${types.map((type) => canonicalName(structs, type)).join(',')})`;
}

export function selectorOf(structs: StructDefinition[], name: string, types: Type[]): Digits {
  return selectorOfSignature(signatureOf(structs, name, types));
}

function encodeOne(structs: StructDefinition[], type: Type, data: Data): Digits {
  if (isValue(type)) return digitsOf(toWord(type, data as bigint));
  const parts = data as Data[];
  const length = isResizable(type) ? digitsOf(BigInt(parts.length)) : '';
  if (type.kind === 'bytes') return length + padToWords(digitsOfList(parts));
  return length + encode(structs, partTypes(structs, type, parts.length), parts);
}

export function encode(structs: StructDefinition[], types: Type[], values: Data[]): Digits {
  const parts = types.map((type, index) => ({
    dynamic: isDynamicallyEncoded(structs, type),
    digits: encodeOne(structs, type, values[index] as Data),
  }));
  const headSize = parts.reduce((sum, { dynamic, digits }) => sum + (dynamic ? 64 : digits.length), 0);
  let head = '';
  let tail = '';
  for (const { dynamic, digits } of parts) {
    head += dynamic ? digitsOf(BigInt((headSize + tail.length) / 2)) : digits;
    if (dynamic) tail += digits;
  }
  return head + tail;
}

/** The packed mode, which also serves indexed event arguments. Only what is nested gets padding. */
export function encodePacked(
  structs: StructDefinition[],
  type: Type,
  data: Data,
  { nested = false }: { nested?: boolean } = {},
): Digits {
  if (isValue(type))
    return nested ? encodeOne(structs, type, data) : digitsOf(data as bigint, byteWidth(type));
  if (type.kind === 'bytes') return nested ? padToWords(digitsOfList(data)) : digitsOfList(data);
  const parts = data as Data[];
  return partTypes(structs, type, parts.length)
    .map((part, index) => encodePacked(structs, part, parts[index] as Data, { nested: true }))
    .join('');
}
