/** Solidity's types, as plain data. */

export type Location = 'storage' | 'memory' | 'calldata';
export type Mutability = 'pure' | 'view' | 'nonpayable' | 'payable';

export interface IntType {
  kind: 'int';
  signed: boolean;
  bits: number;
}
export interface FixedBytesType {
  kind: 'fixedBytes';
  size: number;
}
export type ElementaryType = IntType | FixedBytesType | { kind: 'bool' } | { kind: 'address' };

/** Enums and user-defined value types describe themselves; the printer declares those in use. */
export interface EnumType {
  kind: 'enum';
  name: string;
  members: number;
}
export interface UserType {
  kind: 'user';
  name: string;
  underlying: ElementaryType;
}
export interface ContractType {
  kind: 'contract';
  name: string;
}
export interface FunctionType {
  kind: 'function';
  external: boolean;
  mutability: Mutability;
  parameters: Type[];
  returns: Type[];
}
export type ValueType = ElementaryType | EnumType | UserType | ContractType | FunctionType;

/** Only the outermost type of a variable or an expression has a location; its parts share it. */
interface Located {
  location?: Location;
}
export interface BytesType extends Located {
  kind: 'bytes';
  /** `string` rather than `bytes`. */
  text: boolean;
}
export interface ArrayType extends Located {
  kind: 'array';
  element: Type;
  /** Absent for a dynamic array. */
  length?: number;
}
export interface StructType extends Located {
  kind: 'struct';
  name: string;
}
export interface MappingType extends Located {
  kind: 'mapping';
  key: Type;
  value: Type;
}
export type ReferenceType = BytesType | ArrayType | StructType | MappingType;

export interface TupleType {
  kind: 'tuple';
  members: Type[];
}

export type Type = ValueType | ReferenceType | TupleType;

export interface Variable {
  name: string;
  type: Type;
}
export interface StructDefinition {
  name: string;
  fields: Variable[];
}

export function uint(bits: number): IntType {
  return { kind: 'int', signed: false, bits };
}
export function int(bits: number): IntType {
  return { kind: 'int', signed: true, bits };
}
export function fixedBytes(size: number): FixedBytesType {
  return { kind: 'fixedBytes', size };
}
export const uint256: IntType = uint(256);
export const bool: ElementaryType = { kind: 'bool' };
export const address: ElementaryType = { kind: 'address' };
export const bytesInMemory: BytesType = { kind: 'bytes', text: false, location: 'memory' };
export const stringInMemory: BytesType = { kind: 'bytes', text: true, location: 'memory' };
export const nothing: TupleType = { kind: 'tuple', members: [] };
const byte = fixedBytes(1);

/** The type of an expression that yields these values. */
export function resultType(types: Type[]): Type {
  return types.length === 1 ? (types[0] as Type) : { kind: 'tuple', members: types };
}

export function typesOf(typed: { type: Type }[]): Type[] {
  return typed.map(({ type }) => type);
}

export function membersOf(type: Type): Type[] {
  return type.kind === 'tuple' ? type.members : [type];
}

export function isReference(type: Type): type is ReferenceType {
  return type.kind === 'bytes' || type.kind === 'array' || type.kind === 'struct' || type.kind === 'mapping';
}

export function isValue(type: Type): type is ValueType {
  return type.kind !== 'tuple' && !isReference(type);
}

export function isResizable(type: Type): boolean {
  return type.kind === 'bytes' || (type.kind === 'array' && type.length === undefined);
}

export function locationOf(type: Type): Location | undefined {
  return isReference(type) ? type.location : undefined;
}

/** The same type in another location, or in none. Value types have no location. */
export function at<T extends Type>(type: T, location: Location | undefined): T {
  if (!isReference(type) || type.location === location) return type;
  const { location: _, ...rest } = type;
  return (location ? { ...rest, location } : rest) as T;
}

/** What indexing a value of this type gives. */
export function elementOf(type: Type): Type {
  if (type.kind === 'array') return at(type.element, type.location);
  if (type.kind === 'mapping') return at(type.value, 'storage');
  return byte;
}

export function fieldsOf(structs: StructDefinition[], name: string): Variable[] {
  const struct = structs.find((candidate) => candidate.name === name);
  if (!struct) throw new Error(`struct ${name} is not defined`);
  return struct.fields;
}

/** The types of the parts of an array or a struct with this many of them. */
export function partTypes(structs: StructDefinition[], type: Type, count: number): Type[] {
  if (type.kind === 'struct') return fieldsOf(structs, type.name).map((field) => field.type);
  if (type.kind === 'array') return new Array<Type>(count).fill(type.element);
  throw new Error(`a ${type.kind} has no parts`);
}

export function underlying(type: ValueType): ValueType {
  return type.kind === 'user' ? type.underlying : type;
}

export function hasLiterals(type: Type): type is ValueType {
  return ['int', 'bool', 'fixedBytes', 'address', 'enum', 'user'].includes(type.kind);
}

/** Identifies a type, apart from its location. */
export function typeKey(type: Type): string {
  switch (type.kind) {
    case 'int':
      return `${type.signed ? 'int' : 'uint'}${type.bits}`;
    case 'fixedBytes':
      return `bytes${type.size}`;
    case 'bool':
    case 'address':
      return type.kind;
    case 'enum':
    case 'user':
    case 'contract':
    case 'struct':
      return type.name;
    case 'bytes':
      return type.text ? 'string' : 'bytes';
    case 'array':
      return `${typeKey(type.element)}[${type.length ?? ''}]`;
    case 'mapping':
      return `mapping(${typeKey(type.key)} => ${typeKey(type.value)})`;
    case 'function':
      return `function(${type.parameters.map(locatedKey)})${type.external}${type.mutability}(${type.returns.map(locatedKey)})`;
    case 'tuple':
      return `(${type.members.map(locatedKey)})`;
  }
}

export function locatedKey(type: Type): string {
  return `${typeKey(type)}${locationOf(type) ?? ''}`;
}

export function sameType(a: Type, b: Type): boolean {
  return a === b || (a.kind === b.kind && typeKey(a) === typeKey(b));
}

/** The type and everything stored inside it. A recursive struct is listed again, but opened once. */
export function typesWithin(structs: StructDefinition[], type: Type, open: string[] = []): Type[] {
  if (type.kind === 'array') return [type, ...typesWithin(structs, type.element, open)];
  if (type.kind === 'mapping') return [type, ...typesWithin(structs, type.value, open)];
  if (type.kind !== 'struct' || open.includes(type.name)) return [type];
  return [
    type,
    ...fieldsOf(structs, type.name).flatMap((field) =>
      typesWithin(structs, field.type, [...open, type.name]),
    ),
  ];
}

export function isRecursive(structs: StructDefinition[], type: Type): boolean {
  return typesWithin(structs, type).some(
    (part) =>
      part.kind === 'struct' &&
      typesWithin(structs, part).some((inner, index) => index > 0 && sameType(inner, part)),
  );
}

/** Whether the ABI puts a value of this type behind an offset. */
export function isDynamicallyEncoded(structs: StructDefinition[], type: Type): boolean {
  return isReference(type) && typesWithin(structs, type).some(isResizable);
}

/** The bytes of an ABI encoding that must be there at least, wherever a value of this type starts. */
export function leastEncodedSize(structs: StructDefinition[], type: Type): number {
  if (isValue(type) || isResizable(type)) return 32;
  return sizeOfHeads(structs, partTypes(structs, type, type.kind === 'array' ? (type.length ?? 0) : 0));
}

/** The bytes that these values, or their offsets, take at the start of an ABI encoding. */
export function sizeOfHeads(structs: StructDefinition[], types: Type[]): number {
  return types.reduce(
    (sum, type) => sum + (isDynamicallyEncoded(structs, type) ? 32 : leastEncodedSize(structs, type)),
    0,
  );
}

/** The bytes that a value takes in storage. */
export function byteWidth(type: ValueType): number {
  switch (type.kind) {
    case 'int':
      return type.bits / 8;
    case 'fixedBytes':
      return type.size;
    case 'bool':
    case 'enum':
      return 1;
    case 'address':
    case 'contract':
      return 20;
    case 'user':
      return byteWidth(type.underlying);
    case 'function':
      return type.external ? 24 : 8;
  }
}

export interface Range {
  min: bigint;
  max: bigint;
}

const powers = Array.from({ length: 257 }, (_, bits) => 1n << BigInt(bits));

/** Every value is one bigint: signed integers as they are, all else as its bytes read unsigned. */
export function rangeOf(type: ValueType): Range {
  if (type.kind === 'user') return rangeOf(type.underlying);
  if (type.kind === 'bool') return { min: 0n, max: 1n };
  if (type.kind === 'enum') return { min: 0n, max: BigInt(type.members - 1) };
  if (type.kind === 'int' && type.signed) {
    const half = powers[type.bits - 1] as bigint;
    return { min: -half, max: half - 1n };
  }
  return { min: 0n, max: (powers[byteWidth(type) * 8] as bigint) - 1n };
}

export function fits(type: ValueType, value: bigint): boolean {
  const { min, max } = rangeOf(type);
  return value >= min && value <= max;
}

/** The type that Solidity gives a number literal when nothing else decides. */
export function smallestTypeFor(value: bigint): IntType {
  const type = value < 0n ? int(8) : uint(8);
  while (!fits(type, value)) type.bits += 8;
  return type;
}

/** Whether a function of the one mutability may stand for a function of the other. */
export function promisesMore(one: Mutability, other: Mutability): boolean {
  return other === 'nonpayable' ? one !== other : one === 'pure' && other === 'view';
}

/** Whether every release converts `from` to a different type `to` without being asked. */
export function widens(from: Type, to: Type): boolean {
  if (from.kind === 'int' && to.kind === 'int') return from.signed === to.signed && from.bits < to.bits;
  if (from.kind === 'function' && to.kind === 'function')
    return (
      promisesMore(from.mutability, to.mutability) && sameType({ ...from, mutability: to.mutability }, to)
    );
  return from.kind === 'fixedBytes' && to.kind === 'fixedBytes' && from.size < to.size;
}
