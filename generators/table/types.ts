/** The types of the table: each kind of value, and each shape of reference to depth two, in every location. */

import type { Construct } from '../dialect/constructs.ts';
import {
  address,
  at,
  bool,
  bytesInMemory,
  fixedBytes,
  int,
  isDynamicallyEncoded,
  type Location,
  locationOf,
  type StructDefinition,
  sameType,
  stringInMemory,
  type Type,
  typeKey,
  typesWithin,
  uint,
  uint256,
} from '../syntax/types.ts';

/** Every struct that a cell has asked for. A name says what the struct holds, so it is the same in any program. */
export const structs: StructDefinition[] = [];

function struct(name: string, ...types: Type[]): Type {
  const fields = types.map((type, index) => ({ name: 'xyz'[index] as string, type: at(type, undefined) }));
  if (!structs.some((each) => each.name === name)) structs.push({ name, fields });
  return { kind: 'struct', name };
}

export function arrayOf(element: Type, length?: number): Type {
  return { kind: 'array', element: at(element, undefined), length };
}

export function mappingOf(key: Type, value: Type): Type {
  return { kind: 'mapping', key: at(key, undefined), value: at(value, undefined), location: 'storage' };
}

/** Its member `y` has the type, and shares a slot with its neighbours if it can. One is aligned to the left, and one has a sign. */
export function holderOf(type: Type): Type {
  return struct(
    `With_${textOf(type).replace(/\[\]/g, 's').replace(/\W+/g, '_').replace(/^_|_$/g, '')}`,
    fixedBytes(1),
    type,
    int(16),
  );
}

/** Stands before the name of a type that the program defines, for the library that old releases need around it. */
export const typeHome = '§';

export function textOf(type: Type): string {
  if (type.kind === 'function')
    return `function() ${type.external ? 'external' : 'internal'} returns (uint256)`;
  if (type.kind === 'array') return `${textOf(type.element)}[${type.length ?? ''}]`;
  if (type.kind === 'mapping') return `mapping(${textOf(type.key)} => ${textOf(type.value)})`;
  return /^(struct|enum|user)$/.test(type.kind) ? typeHome + typeKey(type) : typeKey(type);
}

const partsByType = new Map<string, Type[]>();

export function holds(type: Type, test: (part: Type) => unknown): boolean {
  const key = typeKey(type);
  const parts = partsByType.get(key) ?? typesWithin(structs, at(type, undefined));
  partsByType.set(key, parts);
  return parts.some(test);
}

export const isInternalFunction = (type: Type): boolean => type.kind === 'function' && !type.external;
export const hasMapping = (type: Type): boolean => holds(type, ({ kind }) => kind === 'mapping');

export function isEncodable(type: Type): boolean {
  return !holds(type, (part) => part.kind === 'mapping' || isInternalFunction(part) || sameType(part, tree));
}

export function needsCoderV2(type: Type): boolean {
  return holds(
    type,
    (part) =>
      part.kind === 'struct' || (part.kind === 'array' && isDynamicallyEncoded(structs, part.element)),
  );
}

/** The legacy generator does not copy such a value into storage as a whole. */
export function isDeepCopy(type: Type): boolean {
  const location = locationOf(type);
  const isNested = (element: Type): boolean =>
    element.kind === 'struct' || (location === 'calldata' && isDynamicallyEncoded(structs, element));
  return location !== 'storage' && holds(type, (part) => part.kind === 'array' && isNested(part.element));
}

const action = (external: boolean): Type => ({
  kind: 'function',
  external,
  mutability: 'nonpayable',
  parameters: [],
  returns: [uint256],
});
const [internal, external] = [action(false), action(true)];
export const enumeration: Type = { kind: 'enum', name: 'Choice', members: 3 };
export const userType: Type = { kind: 'user', name: 'Amount', underlying: int(16) };
export const child: Type = { kind: 'contract', name: 'Child' };

const packed = struct('Packed', fixedBytes(2), int(8), uint(64));
const loose = struct('Loose', uint(8), bytesInMemory, arrayOf(int(16)));
const tree = struct('Tree', uint(8), arrayOf({ kind: 'struct', name: 'Tree' }), uint256);

const values = [
  uint256,
  int(256),
  uint(8),
  int(8),
  uint(40),
  int(136),
  bool,
  address,
  fixedBytes(1),
  fixedBytes(4),
  fixedBytes(32),
  enumeration,
  child,
  userType,
  internal,
  external,
];
const inner = [arrayOf(uint(8)), arrayOf(uint256, 2), bytesInMemory, packed, loose];
const references = [
  ...inner,
  stringInMemory,
  ...[uint256, int(136), fixedBytes(4), external].map((element) => arrayOf(element)),
  ...[arrayOf(int(8), 3), arrayOf(address, 1), arrayOf(internal, 2), holderOf(external)],
  ...inner.flatMap((part) => [arrayOf(part), arrayOf(part, 2), holderOf(part)]),
  // The ABI has three classes of type. This one has a fixed size, and is yet encoded behind an offset.
  holderOf(arrayOf(bytesInMemory, 2)),
];
const stored = [
  mappingOf(uint256, int(8)),
  mappingOf(uint256, arrayOf(uint(8))),
  holderOf(mappingOf(uint256, uint(8))),
];

export interface TableType {
  type: Type;
  /** The cell is compiled with ABI coder v1. */
  v1?: true;
}

function inLocations(type: Type, locations: Location[] = ['memory', 'storage', 'calldata']): Type[] {
  return locations.filter((each) => each !== 'calldata' || isEncodable(type)).map((each) => at(type, each));
}

const all = [
  ...values,
  ...[...references, tree].flatMap((type) => inLocations(type)),
  ...stored.map((type) => at(type, 'storage')),
];
/** The old coder has its own code for each of these. */
const underV1 = [
  ...[uint(8), int(136), bool, fixedBytes(4), enumeration, external],
  ...[
    bytesInMemory,
    arrayOf(uint(8)),
    arrayOf(int(8), 3),
    arrayOf(arrayOf(uint256, 2)),
    arrayOf(arrayOf(uint256, 2), 2),
  ].flatMap((type) => inLocations(type)),
];

export function nameOfType({ type, v1 }: TableType): string {
  const text = textOf(type)
    .replaceAll(typeHome, '')
    .replaceAll(/function\(\) (\w+) returns \(uint256\)/g, '$1 function');
  return [text, locationOf(type), v1 && 'under v1'].filter(Boolean).join(' ');
}

/** Stored findings name types, producers and consumers. So a row keeps its name and its meaning. */
export const tableTypes = new Map<string, TableType>(
  [...all.map((type) => ({ type })), ...underV1.map((type) => ({ type, v1: true }) as const)].map((each) => [
    nameOfType(each),
    each,
  ]),
);

/** What a release must have for a variable of the type. */
export function constructsOf(type: Type): Construct[] {
  const isDeep = locationOf(type) === 'calldata' && needsCoderV2(type);
  return [
    ...(holds(type, ({ kind }) => kind === 'user') ? ['userTypes' as const] : []),
    ...(isDeep ? ['nestedCalldata' as const] : []),
  ];
}

/** The next narrower or wider type that an implicit conversion connects, with its elements if it is an array. */
export function resized(type: Type, step: -1 | 1): Type | undefined {
  if (type.kind === 'array') {
    const element = resized(type.element, step);
    return element && { ...type, element };
  }
  const sizes = type.kind === 'int' ? [1, 5, 17, 32] : [1, 4, 32];
  const own = type.kind === 'int' ? type.bits / 8 : type.kind === 'fixedBytes' ? type.size : undefined;
  const size = own && (step > 0 ? sizes.find((each) => each > own) : sizes.findLast((each) => each < own));
  return !size ? undefined : type.kind === 'int' ? { ...type, bits: 8 * size } : fixedBytes(size);
}
