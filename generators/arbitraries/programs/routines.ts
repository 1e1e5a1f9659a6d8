/** Functions and modifiers. */

import { binary, type Expression, literal, reference, rootOf, tupleOf } from '../../syntax/expressions.ts';
import { type Invocation, isExposed, type Routine } from '../../syntax/program.ts';
import { declare, evaluated, type Statement, when } from '../../syntax/statements.ts';
import {
  at,
  bool,
  isValue,
  type Location,
  locationOf,
  type Mutability,
  membersOf,
  sameType,
  type Type,
  typesOf,
  uint256,
  type Variable,
} from '../../syntax/types.ts';
import { namesIn, targetsIn } from '../../syntax/walk.ts';
import { anyCall, argumentsFor } from '../code/calls.ts';
import { anyFailure, anyReturn } from '../code/control.ts';
import { declared } from '../code/declarations.ts';
import { anyPath } from '../code/paths.ts';
import { bindLocal, type Callable, isReachable, permits, type Scope, withoutEffects } from '../code/scope.ts';
import { anyBody } from '../code/statements.ts';
import { anyValue } from '../code/values.ts';
import { can, freshName, type GeneratorContext, given } from '../context.ts';
import { attempt, needed } from '../dice.ts';
import { anyReferenceType, anyValueType } from '../palette.ts';
import {
  fitsCalldata,
  fitsMemory,
  holds,
  isCopyable,
  isEncodable,
  isInput,
  stackSlots,
} from '../type-rules.ts';

type Visibility = Routine['visibility'];

function anyParameterType(
  context: GeneratorContext,
  visibility: Visibility,
  mutability: Mutability,
  { library }: { library: boolean },
): Type {
  const { dice, swarm } = context;
  const exposed = isExposed({ visibility });
  const passes = (type: Type): boolean => !exposed || isInput(context, type);
  const located = (location: Location, test: (type: Type) => boolean) => (): Type =>
    at(anyReferenceType(context, test), location);
  const free = can(context, 'freeLocations');
  const pointable = (type: Type): boolean =>
    (fitsMemory(context, type) || can(context, exposed ? 'fileLevelTypes' : 'mappingParameters')) &&
    !(exposed && holds(context, type, (part) => part.kind === 'function' && !part.external));
  return dice.produce<Type>([
    [
      'parameter:value',
      4,
      () => {
        const type = anyValueType(context);
        return needed(passes(type) && type);
      },
    ],
    [
      'parameter:memory',
      free || visibility !== 'external' ? swarm.memory + 0.7 : 0,
      located('memory', (type) => fitsMemory(context, type) && passes(type)),
    ],
    [
      'parameter:calldata',
      free || visibility === 'external' ? swarm.calldata * (exposed ? 1.5 : 0.7) + Number(!free) : 0,
      located('calldata', (type) => fitsCalldata(context, type) && passes(type)),
    ],
    [
      'parameter:storage',
      mutability !== 'pure' && (library || !exposed) ? 2 : 0,
      located('storage', pointable),
    ],
    ['parameter:uint256-instead', 0.01, () => uint256],
  ]);
}

function named(context: GeneratorContext, prefix: string, types: Type[]): Variable[] {
  return types.map((type) => ({ name: freshName(context, prefix), type }));
}

export function routineOf(
  context: GeneratorContext,
  visibility: Visibility,
  mutability: Mutability,
  parameters: Type[],
  returns: Type[],
): Routine {
  const name = freshName(context, visibility === 'modifier' ? 'mod' : 'f');
  return context.dice.credit<Routine>({
    name,
    visibility,
    mutability,
    parameters: named(context, 'p', parameters),
    returns: named(context, 'r', returns),
    modifiers: [],
    body: [],
  });
}

export function anyMutability(
  { dice, swarm }: GeneratorContext,
  { mayBePayable }: { mayBePayable: boolean },
): Mutability {
  return dice.produce<Mutability>([
    ['mutability:pure', 1.5, () => 'pure'],
    ['mutability:view', 1, () => 'view'],
    ['mutability:nonpayable', 5, () => 'nonpayable'],
    ['mutability:payable', mayBePayable ? swarm.ether : 0, () => 'payable'],
  ]);
}

/** A function without a body yet. */
export function anyHeader(
  context: GeneratorContext,
  visibility: Visibility,
  mutability: Mutability,
  { library = false }: { library?: boolean } = {},
): Routine {
  const { dice } = context;
  const exposed = isExposed({ visibility });
  const parameters = dice.list(exposed || library ? 1 : 0, 3, () =>
    anyParameterType(context, visibility, mutability, { library }),
  );
  while (parameters.reduce((sum, type) => sum + stackSlots(type), 0) > 4) parameters.pop();
  const returnable = (type: Type): boolean =>
    exposed ? isEncodable(context, type) : fitsMemory(context, type);
  const result = (): Type =>
    dice.produce<Type>([
      [
        'return-type:value',
        4,
        () => {
          const type = anyValueType(context);
          return needed(returnable(type) && type);
        },
      ],
      ['return-type:memory', 1.5, () => at(anyReferenceType(context, returnable), 'memory')],
      [
        'return-type:storage-or-calldata',
        exposed && (library || !can(context, 'freeLocations')) ? 0 : 1.5,
        () =>
          dice.pick(
            parameters.filter((type) => locationOf(type) === 'storage' || locationOf(type) === 'calldata'),
          ),
      ],
      ['return-type:uint256-instead', 0.01, () => uint256],
    ]);
  return routineOf(context, visibility, mutability, parameters, dice.list(0, dice.pick([1, 1, 2]), result));
}

/** The scope at the start of the function's body. */
export function functionScope(outer: Scope, routine: Routine, reserved = 0): Scope {
  const { dice, swarm, focus } = outer.context;
  const favourites = [
    ...(focus ? [focus] : []),
    ...typesOf(outer.bindings.filter(({ home }) => home === 'transient')),
  ];
  const scope: Scope = {
    ...outer,
    mutability: routine.mutability,
    bindings: outer.bindings.map((binding) => ({
      ...binding,
      weight:
        favourites.some((type) => sameType(binding.type, type)) ||
        (binding.home === 'constant' && swarm.constants > 3)
          ? 5
          : dice.pick(focus ? [0.2, 0.2, 1] : [0.5, 0.5, 3]),
    })),
    returns: routine.returns,
    depth: dice.pick(swarm.narrow ? [1, 1, 1, 2] : [1, 1, 2, 2, 3]),
    nesting: swarm.narrow ? 1 : 2,
    height: 0,
    declared: { slots: reserved },
    effects: true,
  };
  for (const parameter of routine.parameters) {
    bindLocal(scope, parameter, {
      writable: routine.visibility !== 'external' || can(scope.context, 'assignableExternalParameters'),
    });
  }
  for (const result of routine.returns) {
    if (isValue(result.type) || locationOf(result.type) === 'memory') bindLocal(scope, result);
    else scope.height += stackSlots(result.type);
  }
  scope.height += reserved;
  return scope;
}

function anyModifiers(scope: Scope, routine: Routine): Invocation[] {
  const { dice, swarm } = scope.context;
  // A modifier may skip the body, which would leave a pointer unset.
  const hasDefaults = routine.returns.every(({ type }) => isValue(type) || locationOf(type) === 'memory');
  if (!hasDefaults || !dice.chance(swarm.modifiers / 3)) return [];
  const usable = scope.callables.filter(
    ({ routine: each }) => each.visibility === 'modifier' && permits(routine.mutability, each.mutability),
  );
  // What an argument leaves in a return variable is one more thing that the two code generators treat differently.
  const withoutResults = {
    ...scope,
    bindings: scope.bindings.filter(({ name }) => !routine.returns.some((result) => result.name === name)),
  };
  return dice
    .shuffled(usable)
    .slice(0, dice.int(1, 2))
    .flatMap(({ routine: { name, parameters } }) => {
      const args = attempt(() =>
        argumentsFor(
          can(scope.context, 'seriesEight') ? withoutResults : withoutEffects(scope),
          parameters.map(({ type }) => type),
          { encoded: false },
        ),
      );
      // The legacy code generator inlines a modifier, so its variables lie above the function's.
      scope.height += 2;
      scope.declared.slots += 2;
      return args ? [{ name, args }] : [];
    });
}

/** More live locals than the stack can reach, around `body`, so that the compiler moves some to memory. */
function withStackPressure(scope: Scope, body: () => Statement[]): Statement[] {
  const { context } = scope;
  const seed = (): Expression => anyValue({ ...withoutEffects(scope), depth: 0 }, uint256);
  const locals = context.dice.list(17, 20, () => ({ name: freshName(context, 'w'), type: uint256 }));
  const before = locals.map((local, index) =>
    declare(local, binary('^', seed(), literal(uint256, BigInt(context.names * 64 + index)))),
  );
  const statements = body();
  const sum = { name: freshName(context, 'v'), type: uint256 };
  const total = locals
    .map(reference)
    .reduce<Expression>((left, right) => binary('^', left, right), literal(uint256, 0n));
  bindLocal(scope, sum);
  Object.assign(scope.bindings.at(-1) ?? {}, { weight: 50 });
  return [...before, ...statements, declare(sum, total)];
}

function anyMainPart(scope: Scope, size: number, first: Callable | undefined): Statement[] {
  const { context } = scope;
  const body = (): Statement[] => [
    ...(first ? callTo(scope, first) : []),
    ...anyBody(scope, Math.ceil(size / 3), size),
  ];
  return context.dice.chance((given(context, 'manyLocals') * context.swarm.manyLocals) / 5)
    ? withStackPressure(scope, body)
    : body();
}

/** Hands back a parameter for each result that cannot be left at its default. */
function plainReturn(routine: Routine): Statement[] {
  const unset = ({ type }: Variable): boolean => !isValue(type) && locationOf(type) !== 'memory';
  if (!routine.returns.some(unset)) return [];
  const values = routine.returns.map((result) =>
    reference(unset(result) ? needed(routine.parameters.find(({ type }) => type === result.type)) : result),
  );
  return [{ stmt: 'return', value: tupleOf(values) }];
}

function finalReturn(scope: Scope, routine: Routine): Statement[] {
  return (routine.returns.length > 0 && attempt(() => [anyReturn(scope)])) || plainReturn(routine);
}

/** Calls the function and keeps its result, where arguments for it are to be had. */
function callTo(scope: Scope, callee: Callable): Statement[] {
  const call = attempt(() =>
    anyCall({ ...scope, callables: [...scope.callables, callee] }, (callable) => callable === callee),
  );
  if (!call) return [];
  return (membersOf(call.type).length > 0 && attempt(() => declared(scope, call))) || [evaluated(call)];
}

/** Gives the function a body that honours its header, and opens with a call to `first`. */
export function writeBody(outer: Scope, routine: Routine, size: number, first?: Callable): void {
  const scope = functionScope(outer, routine);
  routine.modifiers = anyModifiers(scope, routine);
  routine.body = [...anyMainPart(scope, size, first), ...finalReturn(scope, routine)];
}

/** Functions that call each other; a first parameter counts down to end that. */
export function writeRecursion(outer: Scope, group: Callable[]): void {
  for (const [index, { routine }] of group.entries()) {
    routine.recursive = true;
    const fuel = routine.parameters[0] as Variable;
    const scope = functionScope(outer, routine);
    scope.bindings = scope.bindings.map((binding) =>
      binding.name === fuel.name ? { ...binding, writable: false } : binding,
    );
    const bottom = { ...scope, bindings: [...scope.bindings] };
    const helpers = outer.callables.filter(({ access }) => access.via === 'internal');
    const work =
      helpers.length > 0 && outer.context.dice.chance(0.6)
        ? callTo(bottom, outer.context.dice.pick(helpers))
        : anyBody(bottom, 0, 2);
    const exit = [...work, attempt(() => anyReturn(bottom)) ?? { stmt: 'require' as const }];
    const next = { ...(group[(index + 1) % group.length] as Callable), fuel };
    const before = anyBody(scope, 0, 2);
    const recursion = callTo(scope, next);
    routine.body = [
      when(binary('==', reference(fuel), literal(uint256, 0n)), exit),
      ...before,
      ...recursion,
      ...anyBody(scope, 0, 2),
      ...finalReturn(scope, routine),
    ];
  }
}

/** Gives a function a body, and then results that show what the body did to its locals. */
export function writeObservedBody(outer: Scope, routine: Routine, size: number, first?: Callable): void {
  const { context } = outer;
  routine.returns = [];
  const scope: Scope = { ...functionScope(outer, routine, 3), returns: undefined };
  routine.body = anyMainPart(scope, size, first);
  const last = { ...withoutEffects(scope), depth: 1, height: scope.height + 2 };
  const showable = (type: Type): boolean =>
    isEncodable(context, type) && isCopyable(context, type, locationOf(type), 'memory');
  const locals = scope.bindings.filter((binding) => binding.home === 'local' && isReachable(last, binding));
  const written = namesIn([...targetsIn(routine.body)].map(rootOf));
  const ranked = locals.map((binding, index) => ({
    binding,
    score:
      index +
      context.dice.int(0, 2) +
      (isValue(binding.type) ? 0 : 2) +
      (written.has(binding.name) ? 6 : 0) +
      (locationOf(binding.type) === 'calldata' ? context.swarm.calldata : 0),
  }));
  const shown = ranked
    .sort((a, b) => b.score - a.score)
    .flatMap(({ binding }) =>
      showable(binding.type) && locationOf(binding.type) !== 'calldata'
        ? reference(binding)
        : context.dice
            .list(1, 2, () => attempt(() => anyPath({ ...last, bindings: [binding] }, showable)) ?? [])
            .flat(),
    )
    .slice(0, 3);
  routine.returns = named(
    context,
    'r',
    shown.map(({ type }) => at(type, 'memory')),
  );
  if (shown.length > 0) routine.body.push({ stmt: 'return', value: tupleOf(shown) });
}

/** A fault in passing arguments shows only where the callee's results depend on them. */
export function writeCallee(outer: Scope, routine: Routine, size: number): void {
  if (routine.parameters.length > 0 && outer.context.dice.chance(0.5))
    writeObservedBody(outer, routine, size - 1);
  else writeBody(outer, routine, size);
}

export function writeModifier(outer: Scope, routine: Routine): void {
  const { dice } = outer.context;
  // Its body runs on top of some function's variables, so it has room for one local at most.
  const scope: Scope = {
    ...functionScope(outer, routine),
    height: 9,
    declared: { slots: 8 },
    depth: 1,
    nesting: 1,
  };
  scope.bindings = scope.bindings.map((binding) =>
    binding.home === 'local' ? { ...binding, position: 8 } : binding,
  );
  const placeholder = (): Statement => ({ stmt: 'placeholder' });
  const before = anyBody(scope, 0, 2);
  const middle = dice.produce<Statement[]>([
    ['modifier-body:one-placeholder', 5, () => [placeholder()]],
    ['modifier-body:conditional-placeholder', 1, () => [when(anyValue(scope, bool), [placeholder()])]],
    ['modifier-body:two-placeholders', 1.5, () => [placeholder(), ...anyBody(scope, 0, 1), placeholder()]],
  ]);
  routine.body = [...before, ...middle, ...anyBody(scope, 0, 2)];
}

/** A body of checks on the arguments, so that a caller has something to catch. */
export function writeChecks(outer: Scope, routine: Routine): void {
  const scope = { ...functionScope(outer, routine), depth: 1 };
  const checks = scope.context.dice.list(1, 2, () => attempt(() => anyFailure(scope)) ?? []).flat();
  routine.body = [...checks, ...finalReturn(scope, routine)];
}
