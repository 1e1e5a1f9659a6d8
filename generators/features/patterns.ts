/** Shapes of code that several features are told by. */

import { type Expression, itemsOf, reference } from '../syntax/expressions.ts';
import { identityOf } from '../syntax/identity.ts';
import {
  allRoutines,
  anyDefinition,
  constructorOf,
  contractNamed,
  isExposed,
  type Routine,
} from '../syntax/program.ts';
import {
  at,
  elementOf,
  isReference,
  isValue,
  type Location,
  locationOf,
  membersOf,
  type Type,
} from '../syntax/types.ts';
import { collect, isExpression, isStatement, isYulExpression, namesIn } from '../syntax/walk.ts';
import {
  type Detector,
  type DetectorContext,
  expression,
  routine,
  statement,
  stateVariable,
  word,
  yulStatement,
} from './detectors.ts';

export function operator(...operators: string[]): Detector[] {
  const test = (node: { operator?: string }): boolean => operators.includes(node.operator ?? '');
  return [expression('binary', test), expression('assign', test), expression('mixedScale', test)];
}

export function opcodes(...names: string[]): Detector[] {
  const test = (node: { name: string }): boolean => names.includes(node.name);
  return [word('opcode', test), word('memory', test)];
}

export function variablePart(...parts: string[]): Detector[] {
  const test = (node: { part: string }): boolean => parts.includes(node.part);
  return [word('position', test), yulStatement('setPart', test)];
}

export function homeOf(node: Expression, { stateVariables }: DetectorContext): string | undefined {
  return node.expr === 'variable' ? stateVariables.get(node.name)?.home : undefined;
}

/** Every way in which a reference is handed to something of another type or location. */
export function transfer(test: (from: Type, to: Type, around: DetectorContext) => unknown): Detector[] {
  const moves = (from: Type, to: Type | undefined, around: DetectorContext): unknown =>
    from.kind === 'tuple'
      ? from.members.some((member, index) => moves(member, to && membersOf(to)[index], around))
      : to && isReference(from) && test(from, to, around);
  const pair = (value: Expression | undefined, to: Type | undefined, around: DetectorContext): unknown =>
    value && moves(value.type, to, around);
  const returned = ({ body, returns }: Routine, around: DetectorContext): boolean =>
    collect(body, isStatement).some(
      (node) =>
        node.stmt === 'return' &&
        node.value &&
        itemsOf(node.value).some((item, index) => pair(item, returns[index]?.type, around)),
    );
  return [
    expression('assign', ({ target, value }, around) => pair(value, target.type, around)),
    expression('push', ({ base, value }, around) => pair(value, elementOf(base.type), around)),
    expression('compose', ({ args }, around) =>
      args.some((item) => pair(item, at(item.type, 'memory'), around)),
    ),
    expression('call', (node, around) =>
      node.args.some((item, index) => pair(item, calleeOf(node, around)?.parameters[index]?.type, around)),
    ),
    statement('declare', ({ variables, value }, around) => pair(value, variables[0]?.type, around)),
    stateVariable(({ type, value }, around) => pair(value, type, around)),
    routine(returned),
  ];
}

export function copy(from: Location, to: Location): Detector[] {
  return transfer((source, target) => locationOf(source) === from && locationOf(target) === to);
}

export function calleeOf({ callee }: Expression<'call'>, { program }: DetectorContext): Routine | undefined {
  if (callee.via === 'new') return constructorOf(contractNamed(program, callee.contract));
  return 'name' in callee ? anyDefinition(program, callee) : undefined;
}

/** Every place where a value goes through the ABI encoder without a copy in between. */
export function encoded(test: (value: Expression, around: DetectorContext) => unknown): Detector[] {
  const some = (args: Expression[] | undefined, around: DetectorContext): unknown =>
    args?.some((item) => test(item, around));
  const crosses = (node: Expression<'call'>, around: DetectorContext): boolean =>
    node.callee.via === 'new' ||
    node.callee.via === 'pointer' ||
    node.callee.via === 'external' ||
    isLinked(node, around);
  return [
    expression('encode', ({ args }, around) => some(args, around)),
    expression('call', (node, around) => crosses(node, around) && some(node.args, around)),
    statement('emit', ({ event }, around) => some(event.args, around)),
    routine(
      (each, around) =>
        isExposed(each) &&
        some(each.returns.filter(({ type }) => locationOf(type) === 'calldata').map(reference), around),
    ),
    statement('require', ({ error, reason }, around) => some(reason ? [reason] : error?.args, around)),
  ];
}

export function isLinked(node: Expression<'call'>, around: DetectorContext): boolean {
  const callee = node.callee.via === 'library' && calleeOf(node, around);
  return Boolean(callee && isExposed(callee));
}

export function callsInto(from: Routine, goal: string, around: DetectorContext, steps: number): boolean {
  const names = namesIn(from.body);
  if (steps === 0) return names.has(goal);
  return allRoutines(around.program).some(
    (next) =>
      names.has(identityOf(next)) &&
      identityOf(next) !== goal &&
      (callsInto(next, goal, around, 0) || (steps > 1 && callsInto(next, goal, around, steps - 1))),
  );
}

export function isNested(type: Type): boolean {
  return type.kind === 'struct' || (type.kind === 'array' && !isValue(type.element));
}

export function innermost(type: Type): Type {
  return type.kind === 'array' ? innermost(type.element) : type;
}

export function hasEffect(node: object): boolean {
  return collect(Object.values(node), isExpression).some(({ expr }) =>
    ['assign', 'step', 'push', 'call'].includes(expr),
  );
}

export function hashesTwoLengths(code: unknown): boolean {
  const sizes = collect(code, isYulExpression).flatMap((node) =>
    'args' in node && node.name === 'keccak256' ? [node.args[1]] : [],
  );
  return new Set(sizes.map((size) => (size?.yul === 'number' ? size.value : size))).size > 1;
}
