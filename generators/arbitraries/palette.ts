/** Draws the types of a program. */

import {
  address,
  at,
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
import { anyIntType } from './numbers.ts';
import { can, freshName, given, type Plan } from './plan.ts';
import { wantsReferences } from './swarm.ts';
import { isEncodable, isReturnable } from './type-rules.ts';

export function anyElementaryType({ dice, swarm }: Plan): ElementaryType {
  return dice.choose<ElementaryType>([
    [7, () => anyIntType(dice)],
    [0.7, () => bool],
    [
      swarm.fixedBytes,
      () => fixedBytes(dice.chance(0.5) ? dice.pick([1, 2, 4, 20, 31, 32, 32]) : dice.int(1, 32)),
    ],
    [swarm.addresses / 2, () => address],
  ]);
}

export function narrower(plan: Plan, type: Type): Type {
  const { dice } = plan;
  if (type.kind === 'int' && type.bits > 8) return { ...type, bits: dice.int(1, type.bits / 8 - 1) * 8 };
  if (type.kind === 'fixedBytes' && type.size > 1) return fixedBytes(dice.int(1, type.size - 1));
  if (type.kind !== 'array') return type;
  const length = dice.chance(0.5) ? type.length : dice.int(1, type.length ?? 5);
  return { kind: 'array', element: narrower(plan, type.element), ...(length && { length }) };
}

function anySignature(plan: Plan): FunctionType {
  const { dice } = plan;
  const plain = plan.values.filter(({ kind }) => kind !== 'function');
  return {
    kind: 'function',
    external: dice.chance(0.4),
    mutability: dice.pick(['pure', 'view', 'nonpayable'] as const),
    parameters: dice.list(0, 2, () => dice.pick(plain)),
    returns: dice.list(0, 1, () => dice.pick(plain)),
  };
}

function drawValues(plan: Plan): void {
  const { dice, swarm, values } = plan;
  const fewest = swarm.narrow && swarm.assembly + swarm.manyLocals > 3 ? 0 : 1;
  values.push(uint256, ...dice.list(fewest, swarm.narrow ? fewest + 1 : 3, () => anyElementaryType(plan)));
  if (swarm.enums)
    values.push({ kind: 'enum', name: freshName(plan, 'E'), members: dice.pick([1, 2, 3, 3, 5]) });
  if (swarm.userTypes && can(plan, 'userTypes')) {
    values.push({ kind: 'user', name: freshName(plan, 'U'), underlying: anyElementaryType(plan) });
  }
  if (swarm.functionValues) values.push(anySignature(plan));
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

function anyPart(plan: Plan, depth: number): Type {
  const { dice } = plan;
  return dice.choose<Type>([
    [4, () => dice.pick(plan.values)],
    [depth > 0 ? 1.5 : 0, () => dice.pick(plan.references.filter((type) => bulk(type) <= 12))],
    [depth > 0 ? 3 + plan.swarm.nesting * depth : 0, () => anyReference(plan, depth - 1)],
    [
      depth > 1 && plan.swarm.nesting ? (plan.swarm.abi + plan.swarm.calldata) / 2 : 0,
      () => anyFixedOfDynamic(plan),
    ],
  ]);
}

/** Of a fixed size and yet encoded behind an offset: the third class of ABI types, which chance alone seldom gives. */
function anyFixedOfDynamic(plan: Plan): Type {
  const { dice } = plan;
  const element: Type = dice.chance(0.6)
    ? { kind: 'array', element: dice.pick(plan.values) }
    : { kind: 'bytes', text: dice.chance(0.3) };
  return { kind: 'array', element, length: dice.int(1, 3) };
}

function anyStruct(plan: Plan, depth: number): StructType {
  const { dice, swarm } = plan;
  const type: StructType = { kind: 'struct', name: freshName(plan, 'S') };
  const types = dice.list(swarm.nesting ? 2 : 1, 4, () => anyPart(plan, dice.chance(0.3) ? 0 : depth));
  if (dice.chance(swarm.recursiveStructs / 5))
    types.splice(dice.int(0, types.length), 0, { kind: 'array', element: type });
  plan.program.structs.push({
    name: type.name,
    fields: types.map((field) => ({ name: freshName(plan, 'm'), type: field })),
  });
  return type;
}

function anyReference(plan: Plan, depth: number): Type {
  const { dice, swarm } = plan;
  const arrays = swarm.arrays + (depth < 2 && swarm.structs ? 1.5 : 0.25);
  const key = (): Type =>
    dice.choose<Type>([
      [
        4,
        () =>
          dice.pick(
            plan.values.filter(
              ({ kind }) => kind !== 'function' && (kind !== 'enum' || can(plan, 'enumKeys')),
            ),
          ),
      ],
      [swarm.bytes * given(plan, 'calldataKeyword'), () => ({ kind: 'bytes', text: dice.chance(0.5) })],
    ]);
  const fixedArray = (): Type => {
    const element = anyPart(plan, depth);
    const length =
      isValue(element) && dice.chance(0.3) ? dice.pick([4, 5, 7, 9, 11, 17, 33]) : dice.int(1, 3);
    return { kind: 'array', element, length };
  };
  return dice.choose<Type>([
    [arrays * 1.3, () => ({ kind: 'array', element: anyPart(plan, depth) })],
    [arrays, fixedArray],
    [swarm.bytes * 1.5 + 0.2, () => ({ kind: 'bytes', text: dice.chance(0.3) })],
    [
      depth === 2 ? (swarm.structs + swarm.recursiveStructs) * 1.5 : swarm.structs / 3,
      () => anyStruct(plan, depth),
    ],
    [swarm.mappings / 2, () => ({ kind: 'mapping', key: key(), value: anyPart(plan, depth) })],
  ]);
}

/** A case about calls or the ABI has little use for a type that cannot pass through those. */
function anyUsefulReference(plan: Plan): Type {
  const { swarm, program } = plan;
  const passes =
    swarm.externalCalls > 3 ? isReturnable : swarm.abi > 3 || swarm.calldata > 3 ? isEncodable : undefined;
  for (let tries = 1; ; tries++) {
    const structs = program.structs.length;
    const type = anyReference(plan, 2);
    if (!passes || tries === 6 || passes(plan, at(type, 'memory'))) return type;
    program.structs.length = structs;
  }
}

export function drawPalette(plan: Plan): void {
  const { dice, references } = plan;
  drawValues(plan);
  if (!wantsReferences(plan.swarm)) return;
  for (let count = dice.int(plan.swarm.narrow ? 2 : 1, 4); count > 0; count--)
    references.push(anyUsefulReference(plan));
  const arrays = references.filter(({ kind }) => kind === 'array');
  if (plan.swarm.copies && arrays.length > 0) references.push(narrower(plan, dice.pick(arrays)));
}

/** A type for a local or a parameter; mostly one of the program's. */
export function anyValueType(plan: Plan): ValueType {
  return plan.values.length > 0 && plan.dice.chance(plan.swarm.narrow ? 0.95 : 0.85)
    ? plan.dice.pick(plan.values)
    : anyElementaryType(plan);
}

/** One of the program's reference types, or a part of one, that passes `test`. */
export function anyReferenceType(plan: Plan, test: (type: Type) => boolean): Type {
  const { dice, focus, program } = plan;
  const among = (types: Type[]) => (): Type =>
    dice.pick(
      [...types, ...types, ...types.flatMap((type) => typesWithin(program.structs, type))].filter(
        (type) => !isValue(type) && test(type),
      ),
    );
  return dice.choose([
    [1, among(plan.references)],
    [6, among(focus ? [focus] : [])],
  ]);
}
