import type { Expression } from '../../generators/syntax/expressions.ts';
import { at, isReference, membersOf, type Type, type ValueType } from '../../generators/syntax/types.ts';
import { placeOf } from './access.ts';
import { evaluate, evaluateNumber } from './expressions.ts';
import { type Frame, zeroValue } from './machine.ts';
import { operate } from './operators.ts';
import { inAnyOrder } from './order.ts';
import { load, type Place, store } from './places.ts';
import { Unspecified } from './signals.ts';
import { clear } from './storage.ts';
import type { Value } from './values.ts';

type Pattern = { place: Place; type: Type } | Pattern[] | undefined;

function patternOf(frame: Frame, node: Expression): Pattern {
  if (node.expr !== 'gap' && node.expr !== 'tuple') return { place: placeOf(frame, node), type: node.type };
  frame.machine.trace?.executed.add(node);
  if (node.expr === 'gap') return undefined;
  return inAnyOrder(
    frame.machine,
    node,
    node.items.map((item) => () => patternOf(frame, item)),
  );
}

interface Store {
  place: Place;
  to: Type;
  value: Value;
  from: Type;
}

function storesOf(pattern: Pattern, value: Value, from: Type): Store[] {
  if (!pattern) return [];
  if (!Array.isArray(pattern)) return [{ place: pattern.place, to: pattern.type, value, from }];
  const types = membersOf(from);
  return pattern.flatMap((part, index) =>
    storesOf(part, (value as Value[])[index] as Value, types[index] as Type),
  );
}

function samePlace(a: Place, b: Place): boolean {
  if ('list' in a) return 'list' in b && a.list === b.list && a.index === b.index;
  if ('name' in a) return 'name' in b && a.name === b.name;
  return (
    b.space === a.space && a.position.slot === b.position.slot && a.position.offset === b.position.offset
  );
}

/** The components of a tuple are assigned in no stated order, which matters once one is a copy. */
function storeAll(frame: Frame, stores: Store[]): Value[] {
  if (stores.some((a, index) => stores.slice(index + 1).some((b) => samePlace(a.place, b.place)))) {
    throw new Unspecified('the order of evaluation matters');
  }
  const tasks = stores.map(
    ({ place, to, value, from }) =>
      () =>
        store(frame, place, to, value, from),
  );
  return stores.some(({ from }) => isReference(from))
    ? inAnyOrder(frame.machine, undefined, tasks)
    : tasks.map((task) => task());
}

function compound(
  frame: Frame,
  node: Expression<'assign'>,
  operator: NonNullable<typeof node.operator>,
): Value {
  const type = node.target.type as ValueType;
  const [[place, left], right] = inAnyOrder(frame.machine, node, [
    (): [Place, bigint] => {
      const target = placeOf(frame, node.target);
      return [target, load(frame, target, type) as bigint];
    },
    () => evaluateNumber(frame, node.value),
  ]);
  return store(frame, place, type, operate(frame, operator, type, left, right), type);
}

export function assign(frame: Frame, node: Expression<'assign'>): Value {
  if (node.operator) return compound(frame, node, node.operator);
  const [pattern, value] = inAnyOrder(frame.machine, node, [
    () => patternOf(frame, node.target),
    () => evaluate(frame, node.value),
  ]);
  const results = storeAll(frame, storesOf(pattern, value, node.value.type));
  return node.target.expr === 'tuple' ? [] : (results[0] as Value);
}

export function step(frame: Frame, node: Expression<'step'>): bigint {
  const type = node.type as ValueType;
  const place = placeOf(frame, node.target);
  const before = load(frame, place, type) as bigint;
  const after = operate(frame, node.operator === '++' ? '+' : '-', type, before, 1n);
  store(frame, place, type, after, type);
  return node.prefix ? after : before;
}

export function remove(frame: Frame, target: Expression): void {
  const place = placeOf(frame, target);
  const { type } = target;
  if (place.space === 'storage' && isReference(type)) clear(frame, place.position, type);
  else store(frame, place, type, zeroValue(frame.machine, type), at(type, 'memory'));
}
