import { assign } from '../../syntax/expressions.ts';
import { evaluated, type Statement } from '../../syntax/statements.ts';
import { fixedBytes, isValue } from '../../syntax/types.ts';
import { cloneTree } from '../../syntax/walk.ts';
import { given } from '../context.ts';
import { attempt } from '../dice.ts';
import { anyValueType } from '../palette.ts';
import { anyAssembly } from './assembly.ts';
import { anyCopy, anyDelete, anyFilling, anyResizing, anyTupleAssignment, anyUpdate } from './assignments.ts';
import { anyExternalFunction, callYielding } from './calls.ts';
import { anyBranch, anyEvent, anyExit, anyFailure, anyLoop, anyLowLevelCall, anyTry } from './control.ts';
import { anyDeclaration, anyMemoryLocal, blankLocals } from './declarations.ts';
import { anyPath } from './paths.ts';
import { chooseStatements, nested, type Scope, withoutEffects } from './scope.ts';
import { anyValue } from './values.ts';

/** An expression that is evaluated for its effects alone, and whose value is dropped. */
function anyDiscarded(scope: Scope): Statement[] {
  const { context } = scope;
  const value = context.dice.produce([
    ['discarded:value', 1, () => anyValue(scope, anyValueType(context))],
    [
      'discarded:selector',
      context.swarm.functionValues + context.swarm.externalCalls,
      () =>
        ({
          expr: 'functionPart',
          type: fixedBytes(4),
          part: 'selector',
          base: anyExternalFunction(scope),
        }) as const,
    ],
  ]);
  return [evaluated(value)];
}

/** Two writes to one place with something between them, which decides whether the first is dead. */
function anyOverwrite(scope: Scope): Statement[] {
  const { dice } = scope.context;
  const fixed = { ...withoutEffects(scope), depth: 0 };
  const stored = {
    ...fixed,
    bindings: scope.bindings.filter(({ home, type }) => home !== 'local' || !isValue(type)),
  };
  const target = anyPath(stored, isValue, 'assign');
  const write = (): Statement => evaluated(assign(cloneTree(target), anyValue(fixed, target.type)));
  const [first, second] = [write(), write()];
  const between = dice.produce([
    ['between-stores:call', 2, () => [evaluated(callYielding(scope, () => true))]],
    ['between-stores:statement', 1, () => anyBody(scope, 1, 1)],
  ]);
  return [first, ...between, second];
}

/** A new object in memory, and a change to a part of it, which must leave the other parts alone. */
function anyEditedLocal(scope: Scope): Statement[] {
  const { dice, swarm } = scope.context;
  const declaration = anyMemoryLocal(scope);
  const own = { ...scope, bindings: scope.bindings.slice(-1), depth: 0 };
  const edit = (): Statement[] =>
    dice.produce<Statement[]>([
      [
        'memory-edit:delete',
        swarm.delete,
        () => [
          {
            stmt: 'delete',
            target: anyPath(
              withoutEffects(own),
              ({ kind }, { whole }) => !whole && kind !== 'user',
              'assign',
            ),
          },
        ],
      ],
      ['memory-edit:update', 2, () => [evaluated(anyUpdate(own))]],
    ]);
  return [...declaration, ...(attempt(edit) ?? [])];
}

function anyStatements(scope: Scope): Statement[] {
  const { context } = scope;
  const { swarm } = context;
  const nests = Number(scope.nesting > 0);
  const calls = swarm.calls + swarm.externalCalls + swarm.libraries + swarm.recursion + swarm.inheritance / 2;
  return chooseStatements(scope, [
    [
      'statement:declaration',
      swarm.narrow ? 2 + swarm.abi * 2 + swarm.memory / 2 + swarm.allocation : 4,
      () => anyDeclaration(scope),
    ],
    ['statement:update', swarm.narrow ? 3.5 : 5, () => [evaluated(anyUpdate(scope))]],
    ['statement:copy', 1 + swarm.copies * 2, () => anyCopy(scope)],
    ['statement:fill-aggregate', 0.5, () => anyFilling(scope)],
    ['statement:edit-memory-local', (swarm.delete + swarm.memory) * 0.6, () => anyEditedLocal(scope)],
    ['statement:store-twice', nests * (swarm.calls + swarm.assembly) * 0.3, () => anyOverwrite(scope)],
    ['statement:resize-array', swarm.resizing * 2, () => anyResizing(scope)],
    [
      'statement:delete',
      swarm.delete * 2 + swarm.transient * given(context, 'transientVariables'),
      () => anyDelete(scope),
    ],
    [
      'statement:tuple-assignment',
      swarm.tuples * 2,
      () => [...blankLocals(scope), ...(attempt(() => anyTupleAssignment(scope)) ?? [])],
    ],
    ['statement:call', 0.5 + calls, () => [evaluated(callYielding(scope, () => true))]],
    [
      'statement:discarded-expression',
      (swarm.effects + swarm.functionValues + swarm.externalCalls) / 4,
      () => anyDiscarded(scope),
    ],
    ['statement:if', nests * (swarm.branches + 0.3), () => anyBranch(scope)],
    ['statement:loop', nests * swarm.loops * 0.8, () => anyLoop(scope)],
    [
      'statement:unchecked-block',
      nests * swarm.unchecked * 0.8,
      () => [{ stmt: 'block', unchecked: true, body: anyBody(nested(scope), 1, 3) }],
    ],
    ['statement:early-exit', swarm.branches * 0.4 + (scope.inLoop ? 2 : 0), () => anyExit(scope)],
    ['statement:failure', swarm.failures * 0.7 + swarm.tryCatch * 0.3, () => anyFailure(scope)],
    ['statement:emit', swarm.events * 1.5, () => anyEvent(scope)],
    ['statement:try-catch', nests * swarm.tryCatch * 1.5 * given(context, 'tryCatch'), () => anyTry(scope)],
    ['statement:low-level-call', swarm.externalCalls * 0.3, () => anyLowLevelCall(scope)],
    ['statement:assembly', swarm.assembly * (swarm.assembly > 3 ? 2 : 1), () => anyAssembly(scope)],
  ]);
}

/** Adds what it declares to the scope. */
export function anyBody(scope: Scope, min: number, max: number): Statement[] {
  return scope.context.dice.list(min, max, () => attempt(() => anyStatements(scope)) ?? []).flat();
}
