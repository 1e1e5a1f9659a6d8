import { assign, type Expression } from '../../syntax/expressions.ts';
import { evaluated, type Statement } from '../../syntax/statements.ts';
import { isValue, sameType } from '../../syntax/types.ts';
import { cloneTree, namesIn } from '../../syntax/walk.ts';
import { given } from '../context.ts';
import { attempt } from '../dice.ts';
import { anyAssembly } from './assembly.ts';
import {
  anyCopy,
  anyDelete,
  anyFilling,
  anyResizing,
  anyTupleAssignment,
  anyUpdate,
  deletionOf,
} from './assignments.ts';
import { callYielding } from './calls.ts';
import { anyBranch, anyEvent, anyExit, anyFailure, anyLoop, anyTry } from './control.ts';
import { anyDeclaration } from './declarations.ts';
import { anyMessageToAddress } from './messages.ts';
import { anyPath } from './paths.ts';
import { chooseStatements, nested, type Scope, withoutEffects } from './scope.ts';
import { anyValue } from './values.ts';

/**
 * One kind of write, done again after anything or nothing: to the same place, where an optimiser must tell whether
 * the first is dead, or to another of its type, where the two share the compiler's helpers.
 */
function anyRepeatedWrite(scope: Scope): Statement[] {
  const { dice, swarm } = scope.context;
  const fixed = { ...withoutEffects(scope), depth: 0 };
  const stored = scope.bindings.filter(({ home, type }) => home !== 'local' || !isValue(type));
  const first = anyPath({ ...fixed, bindings: stored }, isValue, 'assign');
  const others = { ...fixed, bindings: stored.filter((each) => !namesIn(first).has(each.name)) };
  const second = dice.produce([
    ['repeated-place:same', 1 + swarm.calls + swarm.assembly, () => cloneTree(first)],
    [
      'repeated-place:same-type',
      1 + swarm.transient + swarm.delete,
      () => anyPath(others, (type) => sameType(type, first.type), 'assign'),
    ],
  ]);
  const write = dice.produce<(target: Expression) => Statement[]>([
    [
      'repeated-write:assignment',
      2 + swarm.calls + swarm.assembly,
      () => (target) => [evaluated(assign(target, anyValue(fixed, target.type)))],
    ],
    ['repeated-write:delete', swarm.delete + swarm.transient, () => (target) => deletionOf(scope, target)],
  ]);
  const [before, after] = [write(first), write(second)];
  const between = dice.produce([
    ['between-writes:call', 1 + swarm.calls, () => [evaluated(callYielding(scope, () => true))]],
    ['between-writes:statements', 1.5, () => anyBody(scope, 0, Number(scope.nesting > 0))],
  ]);
  return [...before, ...between, ...after];
}

function anyStatements(scope: Scope): Statement[] {
  const { context } = scope;
  const { swarm } = context;
  const nests = Number(scope.nesting > 0);
  const calls = swarm.calls + swarm.externalCalls + swarm.libraries + swarm.recursion + swarm.inheritance / 2;
  return chooseStatements(scope, [
    ['statement:declaration', swarm.narrow ? 2 + swarm.memory : 4, () => anyDeclaration(scope)],
    ['statement:update', swarm.narrow ? 3.5 : 5, () => [evaluated(anyUpdate(scope))]],
    ['statement:copy', 1 + swarm.copies * 2, () => anyCopy(scope)],
    ['statement:fill-aggregate', 0.5, () => anyFilling(scope)],
    [
      'statement:repeated-write',
      (swarm.calls + swarm.assembly) * 0.3 + (swarm.delete + swarm.transient) * 0.6,
      () => anyRepeatedWrite(scope),
    ],
    ['statement:resize-array', swarm.resizing * 2, () => anyResizing(scope)],
    [
      'statement:delete',
      swarm.delete * 2 + swarm.transient * given(context, 'transientVariables'),
      () => anyDelete(scope),
    ],
    ['statement:tuple-assignment', swarm.tuples * 2, () => anyTupleAssignment(scope)],
    ['statement:call', 0.5 + calls, () => [evaluated(callYielding(scope, () => true))]],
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
    [
      'statement:message-to-address',
      swarm.externalCalls * 0.3 + swarm.lowLevel * 2,
      () => anyMessageToAddress(scope),
    ],
    ['statement:assembly', swarm.assembly * (swarm.assembly > 3 ? 2 : 1), () => anyAssembly(scope)],
  ]);
}

/** Adds what it declares to the scope. */
export function anyBody(scope: Scope, min: number, max: number): Statement[] {
  return scope.context.dice.list(min, max, () => attempt(() => anyStatements(scope)) ?? []).flat();
}
