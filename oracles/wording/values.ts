/** Values as a person would write them. */

import { isUtf8 } from 'node:buffer';
import * as AbiParameters from 'ox/AbiParameters';
import type { Data } from '../../generators/syntax/case.ts';
import { describeNumber } from '../../generators/syntax/numbers.ts';
import {
  byteWidth,
  fits,
  isValue,
  partTypes,
  type StructDefinition,
  type Type,
  typeKey,
} from '../../generators/syntax/types.ts';
import { encode } from '../model/abi-encode.ts';
import { type Digits, digitsOf, hexOf, listOfDigits } from '../model/bytes.ts';
import { fromWord } from '../model/values.ts';
import type { Wording } from './glossary.ts';

export type Notation = Pick<Wording, 'structs' | 'names'>;

export function describeData(notation: Notation, type: Type, data: Data): string {
  if (type.kind === 'user') return describeData(notation, type.underlying, data);
  if (type.kind === 'bool') return data ? 'true' : 'false';
  if (type.kind === 'int' || type.kind === 'enum') return describeNumber(data as bigint);
  if (isValue(type)) {
    const isAccount = type.kind === 'address' || type.kind === 'contract';
    return (
      (isAccount && notation.names?.get(data as bigint)) || hexOf(digitsOf(data as bigint, byteWidth(type)))
    );
  }
  const parts = data as Data[];
  if (type.kind === 'bytes') {
    const bytes = Buffer.from(parts.map(Number));
    return type.text && isUtf8(bytes) ? JSON.stringify(bytes.toString()) : `hex"${bytes.toString('hex')}"`;
  }
  const list = describeList(notation, partTypes(notation.structs, type, parts.length), parts);
  return type.kind === 'array' ? `[${list}]` : `(${list})`;
}

export function describeList(notation: Notation, types: Type[], values: Data[]): string {
  return types.map((type, index) => describeData(notation, type, values[index] as Data)).join(', ');
}

/** Every value is read as a whole word, so that nothing outside its type is lost. */
function asWords(structs: StructDefinition[], type: Type): AbiParameters.Parameter {
  if (type.kind === 'struct')
    return { type: 'tuple', components: partTypes(structs, type, 0).map((part) => asWords(structs, part)) };
  if (type.kind !== 'array') return { type: type.kind === 'bytes' ? 'bytes' : 'uint256' };
  const element = asWords(structs, type.element);
  return { ...element, type: `${element.type}[${type.length ?? ''}]` };
}

function dataOf(structs: StructDefinition[], type: Type, decoded: unknown): Data {
  if (isValue(type)) {
    const value = fromWord(type, decoded as bigint);
    if (!fits(type, value)) throw new RangeError(`${value} is no ${typeKey(type)}`);
    return value;
  }
  if (type.kind === 'bytes') return listOfDigits((decoded as string).slice(2));
  const parts = decoded as unknown[];
  return partTypes(structs, type, parts.length).map((part, index) => dataOf(structs, part, parts[index]));
}

/** Gives nothing unless the bytes are exactly the encoding of such values, so that two texts differ whenever the bytes do. */
export function decoded(structs: StructDefinition[], types: Type[], digits: Digits): Data[] | undefined {
  if (types.length === 0) return digits === '' ? [] : undefined;
  try {
    const parameters = types.map((type) => asWords(structs, type));
    const words = AbiParameters.decode(parameters, hexOf(digits)) as unknown[];
    const values = types.map((type, index) => dataOf(structs, type, words[index]));
    return encode(structs, types, values) === digits ? values : undefined;
  } catch {
    return undefined;
  }
}
