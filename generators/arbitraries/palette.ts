/** Draws the types of a program. */

import {
  address,
  bool,
  type ElementaryType,
  type FunctionType,
  fixedBytes,
  isValue,
  type StructType,
  type Type,
  typesWithin,
  uint256,
  type ValueType,
} from '../syntax/types.ts';
import { can, freshName, type GeneratorContext, given } from './context.ts';
import { anyIntType } from './numbers.ts';
import { wantsReferences } from './swarm.ts';

export function anyElementaryType({ dice, swarm }: GeneratorContext): ElementaryType {
  return dice.produce<ElementaryType>([
    ['elementary-type:integer', 7, () => anyIntType(dice)],
    ['elementary-type:bool', 0.7, () => bool],
    [
      'elementary-type:fixed-bytes',
      swarm.fixedBytes,
      () => fixedBytes(dice.chance(0.5) ? dice.pick([1, 2, 4, 20, 31, 32, 32]) : dice.int(1, 32)),
    ],
    ['elementary-type:address', swarm.addresses / 2, () => address],
  ]);
}

export function narrower(context: GeneratorContext, type: Type): Type {
  const { dice } = context;
  if (type.kind === 'int' && type.bits > 8) return { ...type, bits: dice.int(1, type.bits / 8 - 1) * 8 };
  if (type.kind === 'fixedBytes' && type.size > 1) return fixedBytes(dice.int(1, type.size - 1));
  if (type.kind !== 'array') return type;
  const length = dice.chance(0.5) ? type.length : dice.int(1, type.length ?? 5);
  return { kind: 'array', element: narrower(context, type.element), ...(length && { length }) };
}

function anySignature(context: GeneratorContext): FunctionType {
  const { dice } = context;
  const plain = context.values.filter(({ kind }) => kind !== 'function');
  return {
    kind: 'function',
    external: dice.chance(0.4),
    mutability: dice.pick(['pure', 'view', 'nonpayable'] as const),
    parameters: dice.list(0, 2, () => dice.pick(plain)),
    returns: dice.list(0, 1, () => dice.pick(plain)),
  };
}

function drawValues(context: GeneratorContext): void {
  const { dice, swarm, values } = context;
  const fewest = swarm.narrow && swarm.assembly + swarm.manyLocals > 3 ? 0 : 1;
  values.push(uint256, ...dice.list(fewest, swarm.narrow ? fewest + 1 : 3, () => anyElementaryType(context)));
  if (swarm.enums)
    values.push({ kind: 'enum', name: freshName(context, 'E'), members: dice.pick([1, 2, 3, 3, 5]) });
  if (swarm.userTypes && can(context, 'userTypes')) {
    values.push({ kind: 'user', name: freshName(context, 'U'), underlying: anyElementaryType(context) });
  }
  if (swarm.functionValues) values.push(anySignature(context));
  // What a narrow case is about should be most of what its variables hold.
  const themeOf = { enum: swarm.enums, user: swarm.userTypes, function: swarm.functionValues } as Record<
    string,
    number
  >;
  values.push(...values.filter(({ kind }) => (themeOf[kind] ?? 0) > 3));
}

/** How many values a zero of the type holds, which bounds the cost of copying one. */
function bulk(type: Type): number {
  if (type.kind === 'array') return (type.length ?? 2) * bulk(type.element);
  return type.kind === 'struct' ? 6 : 1;
}

function anyPart(context: GeneratorContext, depth: number): Type {
  const { dice } = context;
  return dice.produce<Type>([
    ['component-type:value', 4, () => dice.pick(context.values)],
    [
      'component-type:reused-reference',
      depth > 0 ? 1.5 : 0,
      () => dice.pick(context.references.filter((type) => bulk(type) <= 12)),
    ],
    [
      'component-type:new-reference',
      depth > 0 ? 3 + context.swarm.nesting * depth : 0,
      () => anyReference(context, depth - 1),
    ],
  ]);
}

function anyStruct(context: GeneratorContext, depth: number): StructType {
  const { dice, swarm } = context;
  const type: StructType = { kind: 'struct', name: freshName(context, 'S') };
  const types = dice.list(swarm.nesting ? 2 : 1, 4, () => anyPart(context, dice.chance(0.3) ? 0 : depth));
  if (dice.chance(swarm.recursiveStructs / 5))
    types.splice(dice.int(0, types.length), 0, { kind: 'array', element: type });
  context.program.structs.push({
    name: type.name,
    fields: types.map((field) => ({ name: freshName(context, 'm'), type: field })),
  });
  return type;
}

function anyReference(context: GeneratorContext, depth: number): Type {
  const { dice, swarm } = context;
  const arrays = swarm.arrays + (depth < 2 && swarm.structs ? 1.5 : 0.25);
  const key = (): Type =>
    dice.produce<Type>([
      [
        'mapping-key:value',
        4,
        () =>
          dice.pick(
            context.values.filter(
              ({ kind }) => kind !== 'function' && (kind !== 'enum' || can(context, 'enumKeys')),
            ),
          ),
      ],
      [
        'mapping-key:bytes-or-string',
        swarm.bytes * given(context, 'calldataKeyword'),
        () => ({ kind: 'bytes', text: dice.chance(0.5) }),
      ],
    ]);
  const fixedArray = (): Type => {
    const element = anyPart(context, depth);
    const length =
      isValue(element) && dice.chance(0.3) ? dice.pick([4, 5, 7, 9, 11, 17, 33]) : dice.int(1, 3);
    return { kind: 'array', element, length };
  };
  return dice.produce<Type>([
    [
      'reference-type:dynamic-array',
      arrays * 1.3,
      () => ({ kind: 'array', element: anyPart(context, depth) }),
    ],
    ['reference-type:fixed-array', arrays, fixedArray],
    [
      'reference-type:bytes-or-string',
      swarm.bytes * 1.5 + 0.2,
      () => ({ kind: 'bytes', text: dice.chance(0.3) }),
    ],
    [
      'reference-type:struct',
      depth === 2 ? (swarm.structs + swarm.recursiveStructs) * 1.5 : swarm.structs / 3,
      () => anyStruct(context, depth),
    ],
    [
      'reference-type:mapping',
      swarm.mappings / 2,
      () => ({ kind: 'mapping', key: key(), value: anyPart(context, depth) }),
    ],
  ]);
}

export function drawPalette(context: GeneratorContext): void {
  const { dice, references } = context;
  drawValues(context);
  if (!wantsReferences(context.swarm)) return;
  for (let count = dice.int(context.swarm.narrow ? 2 : 1, 4); count > 0; count--)
    references.push(anyReference(context, 2));
  const arrays = references.filter(({ kind }) => kind === 'array');
  if (context.swarm.copies && arrays.length > 0) references.push(narrower(context, dice.pick(arrays)));
}

/** A type for a local or a parameter; mostly one of the program's. */
export function anyValueType(context: GeneratorContext): ValueType {
  return context.values.length > 0 && context.dice.chance(context.swarm.narrow ? 0.95 : 0.85)
    ? context.dice.pick(context.values)
    : anyElementaryType(context);
}

/** One of the program's reference types, or a part of one, that passes `test`. */
export function anyReferenceType(context: GeneratorContext, test: (type: Type) => boolean): Type {
  const { dice, focus, program } = context;
  const among = (types: Type[]) => (): Type =>
    dice.pick(
      [...types, ...types, ...types.flatMap((type) => typesWithin(program.structs, type))].filter(
        (type) => !isValue(type) && test(type),
      ),
    );
  return dice.produce([
    ['type-reuse:any-reference', 1, among(context.references)],
    ['type-reuse:focus-of-function', 6, among(focus ? [focus] : [])],
  ]);
}
