import { assign } from '../../syntax/expressions.ts';
import { evaluated, type Statement } from '../../syntax/statements.ts';
import { fixedBytes, isValue } from '../../syntax/types.ts';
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
  const value = context.dice.choose([
    [1, () => anyValue(scope, anyValueType(context))],
    [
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
  const write = (): Statement => evaluated(assign(structuredClone(target), anyValue(fixed, target.type)));
  const [first, second] = [write(), write()];
  const between = dice.choose([
    [2, () => [evaluated(callYielding(scope, () => true))]],
    [1, () => anyBody(scope, 1, 1)],
  ]);
  return [first, ...between, second];
}

/** A new object in memory, and a change to a part of it, which must leave the other parts alone. */
function anyEditedLocal(scope: Scope): Statement[] {
  const { dice, swarm } = scope.context;
  const declaration = anyMemoryLocal(scope);
  const own = { ...scope, bindings: scope.bindings.slice(-1), depth: 0 };
  const edit = (): Statement[] =>
    dice.choose<Statement[]>([
      [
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
      [2, () => [evaluated(anyUpdate(own))]],
    ]);
  return [...declaration, ...(attempt(edit) ?? [])];
}

function anyStatements(scope: Scope): Statement[] {
  const { context } = scope;
  const { swarm } = context;
  const nests = Number(scope.nesting > 0);
  const calls = swarm.calls + swarm.externalCalls + swarm.libraries + swarm.recursion + swarm.inheritance / 2;
  return chooseStatements(scope, [
    [swarm.narrow ? 2 + swarm.abi * 2 + swarm.memory / 2 + swarm.allocation : 4, () => anyDeclaration(scope)],
    [swarm.narrow ? 3.5 : 5, () => [evaluated(anyUpdate(scope))]],
    [1 + swarm.copies * 2, () => anyCopy(scope)],
    [0.5, () => anyFilling(scope)],
    [(swarm.delete + swarm.memory) * 0.6, () => anyEditedLocal(scope)],
    [nests * (swarm.calls + swarm.assembly) * 0.3, () => anyOverwrite(scope)],
    [swarm.resizing * 2, () => anyResizing(scope)],
    [swarm.delete * 2 + swarm.transient * given(context, 'transientVariables'), () => anyDelete(scope)],
    [swarm.tuples * 2, () => [...blankLocals(scope), ...(attempt(() => anyTupleAssignment(scope)) ?? [])]],
    [0.5 + calls, () => [evaluated(callYielding(scope, () => true))]],
    [(swarm.effects + swarm.functionValues + swarm.externalCalls) / 4, () => anyDiscarded(scope)],
    [nests * (swarm.branches + 0.3), () => anyBranch(scope)],
    [nests * swarm.loops * 0.8, () => anyLoop(scope)],
    [
      nests * swarm.unchecked * 0.8,
      () => [{ stmt: 'block', unchecked: true, body: anyBody(nested(scope), 1, 3) }],
    ],
    [swarm.branches * 0.4 + (scope.inLoop ? 2 : 0), () => anyExit(scope)],
    [swarm.failures * 0.7 + swarm.tryCatch * 0.3, () => anyFailure(scope)],
    [swarm.events * 1.5, () => anyEvent(scope)],
    [nests * swarm.tryCatch * 1.5 * given(context, 'tryCatch'), () => anyTry(scope)],
    [swarm.externalCalls * 0.3, () => anyLowLevelCall(scope)],
    [swarm.assembly * (swarm.assembly > 3 ? 2 : 1), () => anyAssembly(scope)],
  ]);
}

/** Adds what it declares to the scope. */
export function anyBody(scope: Scope, min: number, max: number): Statement[] {
  return scope.context.dice.list(min, max, () => attempt(() => anyStatements(scope)) ?? []).flat();
}
