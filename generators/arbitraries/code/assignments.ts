/** Everything that writes: assignment, copies, `delete`, growing and shrinking arrays. */

import { assign, binary, type Expression, lengthOf, literal, tupleOf } from '../../syntax/expressions.ts';
import { evaluated, type Statement, when } from '../../syntax/statements.ts';
import {
  at,
  elementOf,
  fieldsOf,
  hasLiterals,
  isResizable,
  isValue,
  locationOf,
  membersOf,
  nothing,
  sameType,
  type Type,
  typeKey,
  uint256,
  type ValueType,
} from '../../syntax/types.ts';
import { cloneTree } from '../../syntax/walk.ts';
import { can, given } from '../context.ts';
import { attempt, needed } from '../dice.ts';
import { byteLength } from '../numbers.ts';
import { holds } from '../type-rules.ts';
import { callYielding } from './calls.ts';
import { nonZeroLiteral, textLiteral } from './literals.ts';
import { anyOperator, rightOperand } from './operators.ts';
import { anyIndex, anyPath, favouring, indexed, isLocal } from './paths.ts';
import { anySource } from './references.ts';
import { inner, type Scope, withoutEffects } from './scope.ts';
import { anyOf, anyValue } from './values.ts';

/** The right side may only write when finding the left side reads nothing. */
function rightSide(scope: Scope, target: Expression): Scope {
  const each = { ...scope, height: scope.height + 1 };
  return target.expr === 'variable' ? each : withoutEffects(each);
}

function valueFor(scope: Scope, target: Expression): Expression {
  const { type } = target;
  const copies = locationOf(type) === 'storage' && !isLocal(scope, target);
  return copies ? anySource(scope, type, 'storage') : anyOf(scope, type);
}

/** Assigning a variable to itself is worth a test now and then, and no more. */
function otherThan(scope: Scope, target: Expression, make: () => Expression): Expression {
  for (;;) {
    const value = make();
    const same = value.expr === 'variable' && target.expr === 'variable' && value.name === target.name;
    if (!same || scope.context.dice.chance(0.15)) return value;
  }
}

/** An assignment, compound assignment, increment or decrement of a value. */
export function anyUpdate(scope: Scope, only?: Type): Expression {
  const { dice } = scope.context;
  const target = anyPath(
    inner(withoutEffects(scope), 1),
    (each) => (only ? sameType(each, only) : isValue(each)),
    'assign',
  );
  const type = target.type as ValueType;
  const right = rightSide(only ? inner(scope) : scope, target);
  const compound = (): Expression => {
    const operator = anyOperator(scope, type, { withPower: false });
    return { ...assign(target, rightOperand(inner(withoutEffects(right), 2), operator, type)), operator };
  };
  return dice.produce<Expression>([
    [
      'update:assignment',
      4,
      () =>
        assign(
          target,
          otherThan(scope, target, () => anyValue(right, type)),
        ),
    ],
    ['update:compound-assignment', 2.5, compound],
    [
      'update:increment-or-decrement',
      type.kind === 'int' ? 1.2 : 0,
      () => ({
        expr: 'step',
        type,
        target,
        operator: dice.pick(['++', '--'] as const),
        prefix: dice.chance(0.5),
      }),
    ],
  ]);
}

export function anyCopy(scope: Scope): Statement[] {
  const target = anyPath(
    withoutEffects(scope),
    (type) => !isValue(type) && !holds(scope.context, type, ({ kind }) => kind === 'mapping'),
    'assign',
  );
  const { dice } = scope.context;
  const right = rightSide(scope, target);
  const source = (): Expression => valueFor(dice.chance(0.3) ? favouring(right, target) : right, target);
  return [evaluated(assign(target, otherThan(scope, target, source)))];
}

/** Clearing a zero shows nothing, so the target often gets a value first. */
export function deletionOf(scope: Scope, target: Expression): Statement[] {
  const { type } = target;
  needed(
    type.kind !== 'mapping' &&
      type.kind !== 'user' &&
      !(isLocal(scope, target) && locationOf(type) === 'storage'),
  );
  const before = isValue(type) && scope.context.dice.chance(0.5) ? fill(scope, cloneTree(target)) : [];
  return [...before, { stmt: 'delete', target }];
}

export function anyDelete(scope: Scope): Statement[] {
  return deletionOf(
    scope,
    anyPath(withoutEffects(scope), ({ kind }) => kind !== 'mapping' && kind !== 'user', 'assign'),
  );
}

function pushOnto(scope: Scope, base: Expression, { withValue }: { withValue: boolean }): Expression {
  const element = elementOf(base.type);
  if (!withValue) {
    needed(can(scope.context, 'emptyPush'));
    return { expr: 'push', type: element, base };
  }
  const right = inner(withoutEffects(scope), 2);
  const value = isValue(element) ? anyValue(right, element) : anySource(right, element, 'storage');
  needed(sameType(value.type, element));
  return { expr: 'push', type: nothing, base, value };
}

function anyGrowth(scope: Scope, base: Expression): Statement {
  const { context } = scope;
  return context.dice.produce<Statement>([
    ['array-growth:push-value', 3, () => evaluated(pushOnto(scope, base, { withValue: true }))],
    ['array-growth:push-empty', 2, () => evaluated(pushOnto(scope, base, { withValue: false }))],
    [
      'array-growth:increase-length',
      2 * given(context, 'lengthAssignment'),
      () => ({
        stmt: 'resize',
        base,
        length: binary('+', lengthOf(base), literal(uint256, BigInt(context.dice.int(1, 3)))),
      }),
    ],
  ]);
}

function anyShrinking(scope: Scope, base: Expression): Statement {
  const { context } = scope;
  const pop: Statement = { stmt: 'pop', base };
  const length = literal(
    uint256,
    BigInt(base.type.kind === 'bytes' ? byteLength(context.dice) : context.dice.int(0, 3)),
  );
  return context.dice.produce<Statement>([
    ['array-shrinking:pop', 2 * given(context, 'pop'), () => pop],
    [
      'array-shrinking:guarded-pop',
      given(context, 'pop'),
      () => when(binary('>', lengthOf(base), literal(uint256, 0n)), [pop]),
    ],
    [
      'array-shrinking:set-length',
      2 * given(context, 'lengthAssignment'),
      () => ({ stmt: 'resize', base, length }),
    ],
    [
      'array-shrinking:overwrite',
      1,
      () =>
        evaluated(
          assign(
            needed(!isLocal(scope, base) && base),
            anySource(withoutEffects(scope), base.type, 'storage'),
          ),
        ),
    ],
  ]);
}

/** A few changes of one array's length in a row, so that it shrinks and grows again. */
export function anyResizing(scope: Scope): Statement[] {
  const { dice } = scope.context;
  const resizable = (type: Type): boolean =>
    isResizable(type) && locationOf(type) === 'storage' && typeKey(type) !== 'string';
  const base = anyPath(withoutEffects(scope), resizable, 'modify');
  return dice.list(1, 3, () => (dice.chance(0.6) ? anyGrowth(scope, base) : anyShrinking(scope, base)));
}

function grown(scope: Scope, base: Expression, count: number): Statement[] {
  const length = literal(uint256, BigInt(count));
  if (locationOf(base.type) === 'memory')
    return [evaluated(assign(base, { expr: 'allocate', type: base.type, length }))];
  if (can(scope.context, 'lengthAssignment')) return [{ stmt: 'resize', base, length }];
  const element = elementOf(base.type);
  const withValue = isValue(element) || !can(scope.context, 'emptyPush');
  const push = (): Expression =>
    hasLiterals(element)
      ? { expr: 'push', type: nothing, base, value: nonZeroLiteral(scope.context, element) }
      : pushOnto(scope, base, { withValue });
  return Array.from({ length: count }, () => evaluated(push()));
}

/** Mostly a literal, since other variables may still be zero, and a misplaced zero does not show. */
function filler(scope: Scope, target: Expression): Expression {
  const { type } = target;
  if (scope.context.dice.chance(0.15) || isLocal(scope, target)) return valueFor(scope, target);
  if (type.kind === 'bytes') return textLiteral(scope.context, type);
  return hasLiterals(type) ? nonZeroLiteral(scope.context, type) : valueFor(scope, target);
}

/** Statements that put something into the parts of `target`, so that later code has data to work on. */
export function fill(outer: Scope, target: Expression, levels = 4): Statement[] {
  const scope = { ...withoutEffects(outer), depth: 0 };
  const { dice, program } = scope.context;
  const { type } = target;
  const inside = (part: Expression): Statement[] => fill(scope, part, levels - 1);
  const statements = attempt((): Statement[] => {
    if (isValue(type) || type.kind === 'bytes') return [evaluated(assign(target, filler(scope, target)))];
    needed(levels > 0);
    if (type.kind === 'struct') {
      return fieldsOf(program.structs, type.name).flatMap(({ name, type: field }) =>
        inside({ expr: 'member', type: at(field, type.location), base: target, name }),
      );
    }
    if (type.kind !== 'array') return inside(indexed(target, anyIndex(scope, target)));
    const count = type.length ?? dice.int(1, isValue(type.element) ? 3 : 2);
    const growth = type.length ? [] : grown(scope, target, count);
    const done = growth.some(
      (statement) => statement.stmt === 'expression' && statement.value.type === nothing,
    );
    const indices = done ? [] : [...new Set([0, count - 1])];
    return [
      ...growth,
      ...indices.flatMap((index) => inside(indexed(target, literal(uint256, BigInt(index))))),
    ];
  });
  return statements?.slice(0, 14) ?? [];
}

export function anyFilling(scope: Scope): Statement[] {
  return fill(
    scope,
    anyPath(
      withoutEffects(scope),
      (type, { whole }) => !isValue(type) && (!whole || type.kind !== 'bytes'),
      'assign',
    ),
  );
}

/** Tuple assignments, as a swap or from a call. */
export function anyTupleAssignment(outer: Scope): Statement[] {
  const scope = inner(withoutEffects(outer), 4);
  const { dice } = scope.context;
  const taken = new Set<string>();
  const target = (only?: Type): Expression => {
    const assignable = (type: Type): boolean =>
      only ? sameType(type, only) : isValue(type) || locationOf(type) === 'memory';
    const path = anyPath(scope, (type) => assignable(type) && locationOf(type) !== 'storage', 'assign');
    needed(path.expr !== 'variable' || !taken.has(path.name));
    if (path.expr === 'variable') taken.add(path.name);
    return path;
  };
  const gap = (type: Type): Expression => ({ expr: 'gap', type });
  type Pair = [left: Expression, right: Expression];
  const swap = (): Pair => {
    const first = target();
    const second = target(first.type);
    return [tupleOf([first, second]), tupleOf([second, first])];
  };
  const fromCall = (): Pair => {
    const call = callYielding(scope, (type) => membersOf(type).length > 1);
    const lefts = membersOf(call.type).map(
      (type) => (dice.chance(0.8) && attempt(() => target(needed(isValue(type) && type)))) || gap(type),
    );
    needed(lefts.some(({ expr }) => expr !== 'gap'));
    return [tupleOf(lefts), call];
  };
  const [left, right] = dice.produce<Pair>([
    ['tuple-assignment:swap', 1, swap],
    ['tuple-assignment:from-call', 2, fromCall],
  ]);
  return [evaluated({ ...assign(left, right), type: nothing })];
}
