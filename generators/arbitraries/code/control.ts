/** Branches, loops, early exits and failures. */

import {
  assign,
  binary,
  type Expression,
  lengthOf,
  literal,
  reference,
  tupleOf,
} from '../../syntax/expressions.ts';
import type { Routine } from '../../syntax/program.ts';
import {
  type CatchClause,
  declare,
  evaluated,
  type Raised,
  type Statement,
  when,
} from '../../syntax/statements.ts';
import {
  bool,
  bytesInMemory,
  type IntType,
  isValue,
  membersOf,
  stringInMemory,
  type Type,
  uint256,
  type Variable,
} from '../../syntax/types.ts';
import { collect, isStatement } from '../../syntax/walk.ts';
import { can, freshName, type GeneratorContext, given, hasCoderV2 } from '../context.ts';
import { needed } from '../dice.ts';
import { anyIntType } from '../numbers.ts';
import { isEncodable, isPackable } from '../type-rules.ts';
import { anyCall, anyCreation } from './calls.ts';
import { anyPath } from './paths.ts';
import { anySource } from './references.ts';
import {
  bindLocal,
  inner,
  nested,
  newLocal,
  type Scope,
  siblingScopes,
  withoutEffects,
  writesState,
} from './scope.ts';
import { anyBody } from './statements.ts';
import { anyOf, anyValue } from './values.ts';

export function anyBranch(scope: Scope): Statement[] {
  const condition = anyValue(scope, bool);
  const otherwise = scope.context.dice.chance(0.35) ? anyBody(nested(scope), 1, 2) : [];
  return [{ stmt: 'if', condition, body: anyBody(nested(scope), 1, 3), otherwise }];
}

function anyBound(scope: Scope, type: IntType): Expression {
  const { dice } = scope.context;
  const varying = (): Expression =>
    binary('&', anyValue({ ...withoutEffects(scope), depth: 0 }, type), literal(type, 3n));
  return dice.chance(0.6) ? literal(type, BigInt(dice.int(1, 4))) : varying();
}

/** Counters are read-only in the body and bounds are small, so every loop ends. */
export function anyLoop(outer: Scope): Statement[] {
  const { dice } = outer.context;
  const type = dice.chance(0.5) ? uint256 : anyIntType(dice);
  const counter = newLocal(outer, type, 'i');
  const isFor = dice.chance(0.65);
  return dice.apply(isFor ? 'statement:for-loop' : 'statement:while-loop', () =>
    loopOver(outer, counter, { isFor }),
  );
}

function loopOver(outer: Scope, counter: Variable, { isFor }: { isFor: boolean }): Statement[] {
  const { dice } = outer.context;
  const type = counter.type as IntType;
  const index = reference(counter);
  const bound = dice.produce([
    ['loop-bound:small-number', 3, () => anyBound(inner(outer, 2), type)],
    [
      'loop-bound:array-length',
      type === uint256 ? 2 : 0,
      () =>
        lengthOf(
          anyPath(inner(withoutEffects(outer), 2), (each) => each.kind === 'array' && (each.length ?? 0) < 6),
        ),
    ],
  ]);
  if (!isFor) bindLocal(outer, counter, { writable: false });
  const scope = nested(outer, { inLoop: true });
  if (isFor) bindLocal(scope, counter, { writable: false });
  const step = (operator: '++' | '--'): Expression => ({
    expr: 'step',
    type,
    operator,
    prefix: dice.chance(0.5),
    target: index,
  });
  const zero = literal(type, 0n);
  const body = anyBody(scope, 1, 3);
  const rising = binary(dice.pick(['<', '<', '<='] as const), index, bound);
  if (!isFor) {
    return [
      declare(counter, zero),
      {
        stmt: 'while',
        bodyFirst: dice.chance(0.5),
        condition: rising,
        body: [evaluated(step('++')), ...body],
      },
    ];
  }
  if (dice.chance(0.2))
    return [
      { stmt: 'for', counter, start: bound, condition: binary('>', index, zero), next: step('--'), body },
    ];
  const next = dice.chance(0.75)
    ? step('++')
    : { ...assign(index, literal(type, BigInt(dice.int(1, 2)))), operator: '+' as const };
  return [{ stmt: 'for', counter, start: zero, condition: rising, next, body }];
}

export function anyReturn(scope: Scope): Statement {
  const returns = needed(scope.returns);
  if (returns.length === 0) return { stmt: 'return' };
  const scopes = returns.length === 1 ? [scope] : siblingScopes(scope, returns.length);
  return {
    stmt: 'return',
    value: tupleOf(returns.map(({ type }, index) => anyOf(scopes[index] as Scope, type))),
  };
}

export function anyExit(scope: Scope): Statement[] {
  const { dice } = scope.context;
  const exit = dice.produce<Statement>([
    [
      'exit:break-or-continue',
      scope.inLoop ? 3 : 0,
      () => ({ stmt: 'jump', keyword: dice.pick(['break', 'continue'] as const) }),
    ],
    ['exit:return', 1, () => anyReturn(scope)],
  ]);
  return [when(anyValue(scope, bool), [exit])];
}

function anyRaised(scope: Scope, prefix: string): Raised {
  const { context } = scope;
  const args = siblingScopes(scope, context.dice.int(0, 3), 2).map((each) =>
    anyPath(each, (type) => isEncodable(context, type)),
  );
  return { name: freshName(context, prefix), args };
}

export function anyFailure(outer: Scope): Statement[] {
  const scope = withoutEffects(outer);
  const { context } = scope;
  const condition = anyValue(inner(scope, 1), bool);
  const reason = (): { reason: Expression } => ({
    reason: anySource(inner(scope, 1), stringInMemory, 'memory'),
  });
  const error = (): { error: Raised } => ({ error: anyRaised(scope, 'Err') });
  const statement = context.dice.produce<Statement>([
    ['failure:assert', 1 + context.swarm.tryCatch, () => ({ stmt: 'assert', condition })],
    ['failure:require', 1, () => ({ stmt: 'require', condition })],
    ['failure:revert', 0.5, () => when(condition, [{ stmt: 'require' }])],
    [
      'failure:require-with-reason',
      (1.5 + context.swarm.tryCatch) * given(context, 'revertReasons'),
      () => ({ stmt: 'require', condition, ...reason() }),
    ],
    [
      'failure:revert-with-reason',
      given(context, 'revertReasons'),
      () => when(condition, [{ stmt: 'require', ...reason() }]),
    ],
    [
      'failure:revert-with-error',
      2 * given(context, 'customErrors'),
      () => when(condition, [{ stmt: 'require', ...error() }]),
    ],
    [
      'failure:require-with-error',
      2 * given(context, 'requireWithError'),
      () => ({ stmt: 'require', condition, ...error() }),
    ],
  ]);
  return [statement];
}

export function anyEvent(scope: Scope): Statement[] {
  const { context } = scope;
  needed(scope.contract && writesState(scope));
  const event = anyRaised(scope, 'Ev');
  const hashable = (type: Type): boolean =>
    isValue(type) || can(context, 'packedV2Types') || (!hasCoderV2(context) && isPackable(context, type));
  const indexed = event.args.flatMap(({ type }, index) =>
    hashable(type) && context.dice.chance(0.35) ? [index] : [],
  );
  return [{ stmt: 'emit', event, indexed, anonymous: context.dice.chance(0.15) }];
}

function hasChecks({ body }: Routine): boolean {
  return collect(body, isStatement).some(({ stmt }) => stmt === 'require' || stmt === 'assert');
}

/** At least one, each with the types of what it catches. */
export function anyCatchForms(context: GeneratorContext): [CatchClause['form'], Type[]][] {
  const { dice } = context;
  const forms: [CatchClause['form'], Type[]][] = [];
  if (dice.chance(0.6)) forms.push(['Error', [stringInMemory]]);
  if (can(context, 'catchPanic') && dice.chance(0.6)) forms.push(['Panic', [uint256]]);
  if (forms.length === 0 || dice.chance(0.85)) forms.push(['any', dice.chance(0.6) ? [bytesInMemory] : []]);
  return forms;
}

export function anyTry(scope: Scope): Statement[] {
  const { context } = scope;
  const { dice } = context;
  const call = dice.produce([
    [
      'try:call-with-checks',
      10,
      () => anyCall(scope, ({ access, routine }) => access.via === 'message' && hasChecks(routine)),
    ],
    ['try:external-call', 3, () => anyCall(scope, ({ access }) => access.via === 'message')],
    [
      'try:creation',
      1,
      () => anyCreation(scope, dice.pick(context.values.filter(({ kind }) => kind === 'contract'))),
    ],
  ]);
  const clause = (types: Type[]): { variables: Variable[]; body: Statement[] } => {
    const inside = nested(scope);
    const variables = types.map((type) => newLocal(inside, type));
    for (const variable of variables) bindLocal(inside, variable);
    // What was caught or returned is the interesting thing to use here.
    for (const binding of inside.bindings.slice(scope.bindings.length)) binding.weight = 20;
    return { variables, body: anyBody(inside, 1, 2) };
  };
  const catches = anyCatchForms(context).map(([form, types]): CatchClause => {
    const { variables, body } = clause(types);
    return { form, body, ...(variables[0] && { variable: variables[0] }) };
  });
  return [{ stmt: 'try', call, catches, ...clause(dice.chance(0.8) ? membersOf(call.type) : []) }];
}
