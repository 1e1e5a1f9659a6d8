/** Assembly on what references and function values are made of: slots, offsets, lengths, selectors and addresses. */

import { binary, type Expression, lengthOf, literal, reference } from '../../syntax/expressions.ts';
import { declare, type Statement } from '../../syntax/statements.ts';
import {
  elementOf,
  isResizable,
  isValue,
  type Location,
  locationOf,
  type Type,
  uint256,
  type Variable,
} from '../../syntax/types.ts';
import { opcode, type VariablePart, type YulStatement, yulNumber } from '../../syntax/yul/tree.ts';
import { can } from '../context.ts';
import { anyGrowth, fill } from './assignments.ts';
import { anyPath, indexed } from './paths.ts';
import {
  type Binding,
  bindLocal,
  chooseStatements,
  newLocal,
  type Scope,
  withoutEffects,
  writesState,
} from './scope.ts';

type Write = Omit<YulStatement<'setPart'>, 'asm'>;

function block(code: YulStatement[], { memorySafe = true } = {}): Statement {
  return { stmt: 'assembly', memorySafe, code };
}

function writing(write: Write, options?: { memorySafe: boolean }): Statement {
  return block([{ asm: 'setPart', ...write }], options);
}

function partsOf({ context }: Scope, type: Type): VariablePart[] {
  if (type.kind === 'function')
    return type.external && can(context, 'functionParts') ? ['selector', 'address'] : [];
  const location = locationOf(type);
  if (location === 'storage') return ['slot', 'slot', 'offset'];
  return isResizable(type) ? [location === 'memory' ? 'memoryLength' : 'length'] : [];
}

/** The local is then the likeliest to be used next. */
function anyLocal(scope: Scope, test: (type: Type) => boolean): Binding {
  const index = scope.context.dice.pick(
    scope.bindings.flatMap(({ home, type, position = 0 }, at) =>
      home === 'local' && scope.height - position < 10 && test(type) ? at : [],
    ),
  );
  const binding = { ...(scope.bindings[index] as Binding), weight: 10 };
  scope.bindings[index] = binding;
  return binding;
}

function kept(scope: Scope, name: string, part: VariablePart): [Variable, Statement[]] {
  const local = newLocal(scope, uint256);
  bindLocal(scope, local, { writable: false });
  return [
    local,
    [declare(local), block([{ asm: 'setOuter', ...local, value: { yul: 'position', name, part } }])],
  ];
}

function anyRead(scope: Scope): Statement[] {
  const { name, type } = anyLocal(scope, (each) => partsOf(scope, each).length > 0);
  return kept(scope, name, scope.context.dice.pick(partsOf(scope, type)))[1];
}

function anyShortening(scope: Scope, location: Location): Statement[] {
  const { dice } = scope.context;
  const { name, type } = anyLocal(scope, (each) => isResizable(each) && locationOf(each) === location);
  const value = yulNumber(
    type.kind === 'bytes' ? dice.pick([0, 1, 5, 31, 32, 33, dice.int(0, 40)]) : dice.int(0, 2),
  );
  if (location === 'memory') return [writing({ name, part: 'memoryLength', value }, { memorySafe: false })];
  const skip = type.kind === 'bytes' ? 'skipBytes' : isValue(elementOf(type)) ? 'skipWords' : 'length';
  return [writing({ name, part: dice.pick(['length', skip] as const), value })];
}

/** A new pointer to storage that nothing else uses, which may run past the last slot where the first ones are free. */
function anyPlacement(scope: Scope): Statement[] {
  const { context, contract: { layoutAt = 0n } = {} } = scope;
  const value = anyPath(withoutEffects(scope), (type) => locationOf(type) === 'storage');
  const local = newLocal(scope, value.type);
  const wraps = !context.wrapsStorage && layoutAt >= 1n << 64n && layoutAt <= 1n << 255n;
  context.wrapsStorage ||= wraps;
  const slot = wraps ? -BigInt(context.dice.int(1, 2)) : (0xabcn << 200n) + (BigInt(context.names++) << 64n);
  bindLocal(scope, local);
  Object.assign(scope.bindings.at(-1) as Binding, { weight: 10 });
  // Assigning to the local itself would only point it elsewhere.
  const contents = writesState(scope) && local.type.kind !== 'bytes' ? fill(scope, reference(local)) : [];
  return [
    declare(local, value),
    writing({ name: local.name, part: 'slot', value: yulNumber(slot) }),
    ...contents,
  ];
}

/** The same function, with bits set outside its selector or its address. */
function anySoiling(scope: Scope): Statement[] {
  const { name } = anyLocal(scope, (type) => partsOf(scope, type).includes('selector'));
  const part = scope.context.dice.pick(['selector', 'address'] as const);
  const dirt = yulNumber(-1n << (part === 'selector' ? 32n : 160n));
  return [writing({ name, part, value: opcode('or', { yul: 'position', name, part }, dirt) })];
}

/** An array that is far too long to have been filled, for as long as some statements work on its end. */
function anyHugeArray(scope: Scope): Statement[] {
  const { dice } = scope.context;
  const quiet = { ...withoutEffects(scope), depth: 0 };
  const array = anyPath(
    quiet,
    (type, { whole }) => whole && type.kind === 'array' && isResizable(type) && type.location === 'storage',
    'modify',
  );
  const { name } = array as Expression<'variable'>;
  const [length, keeping] = kept(scope, name, 'storedLength');
  const last = (): Expression => indexed(array, binary('-', lengthOf(array), literal(uint256, 1n)));
  const work = (): Statement[] =>
    dice.choose<Statement[]>([
      [2, () => fill(quiet, last())],
      [1, () => [anyGrowth(quiet, array)]],
      [1, () => [{ stmt: 'pop', base: array }]],
    ]);
  const huge = dice.pick([
    (1n << 32n) + 5n,
    (1n << 64n) - 4n,
    (1n << 64n) - 1n,
    (1n << 64n) + 3n,
    1n << 128n,
    1n << 200n,
  ]);
  return [
    ...keeping,
    writing({ name, part: 'storedLength', value: yulNumber(huge) }),
    ...dice.list(1, 3, work).flat(),
    writing({ name, part: 'storedLength', value: { yul: 'outer', ...length } }),
  ];
}

export function anyUseOfParts(scope: Scope): Statement[] {
  const { context } = scope;
  const weight = context.swarm.variableParts;
  // Moving locals to memory needs every block to be memory-safe.
  const spills = context.swarm.manyLocals > 0 && can(context, 'manyLocals');
  return chooseStatements(scope, [
    ['variable-part:read', weight, () => anyRead(scope)],
    ['variable-part:shorten-in-memory', spills ? 0 : 2, () => anyShortening(scope, 'memory')],
    ['variable-part:shorten-in-calldata', weight, () => anyShortening(scope, 'calldata')],
    ['variable-part:place-in-storage', weight / 2, () => anyPlacement(scope)],
    ['variable-part:soil-function', weight, () => anySoiling(scope)],
    ['variable-part:huge-array', weight / 2, () => anyHugeArray(scope)],
  ]);
}
