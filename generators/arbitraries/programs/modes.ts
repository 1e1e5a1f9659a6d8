/** One computation, written in each of the ways in which Solidity does arithmetic. */
import {
  arithmeticOperators,
  type BinaryOperator,
  binary,
  type Expression,
  literal,
  reference,
} from '../../syntax/expressions.ts';
import type { Routine } from '../../syntax/program.ts';
import { declare, type Statement } from '../../syntax/statements.ts';
import { bool, type IntType, stringInMemory, typeKey, type Variable } from '../../syntax/types.ts';
import { isExpression, rewrite } from '../../syntax/walk.ts';
import { can, type GeneratorContext, libraryNamed } from '../context.ts';
import { routineOf } from './routines.ts';

/** Before 0.8 the first three all wrap. */
export const modes = ['checked', 'unchecked', 'nested', 'guarded'] as const;
export type Mode = (typeof modes)[number];

const words: Partial<Record<BinaryOperator, string>> = {
  '+': 'add',
  '-': 'sub',
  '*': 'mul',
  '/': 'div',
  '%': 'mod',
};

function unchecked(body: Statement[]): Statement {
  return { stmt: 'block', unchecked: true, body };
}

function either(operator: '&&' | '||', left: Expression, right: Expression): Expression {
  return { expr: 'logical', type: bool, operator, left, right };
}

/** What holds of the wrapped result `c` exactly when it is the true one. */
function soundness(
  operator: BinaryOperator,
  type: IntType,
  a: Expression,
  b: Expression,
  c: Expression,
): Expression {
  const zero = literal(type, 0n);
  if (operator !== '*') {
    const grew = binary(operator === '+' ? '>=' : '<=', c, a);
    return type.signed ? binary('==', grew, binary('>=', b, zero)) : grew;
  }
  const undone = either('||', binary('==', a, zero), binary('==', binary('/', c, a), b));
  // -1 times the minimum divides back to the minimum, so the signs must tell.
  return type.signed
    ? either(
        '&&',
        undone,
        either('||', binary('>=', a, zero), either('||', binary('>=', b, zero), binary('>', c, zero))),
      )
    : undone;
}

function guardedBody(
  context: GeneratorContext,
  operator: BinaryOperator,
  [first, second]: Variable[],
): Statement[] {
  const [a, b] = [reference(first as Variable), reference(second as Variable)];
  const type = a.type as IntType;
  const reason: Expression = {
    expr: 'text',
    type: stringInMemory,
    style: 'quoted',
    implicit: true,
    hex: Buffer.from(`SafeMath: ${words[operator]}`).toString('hex'),
  };
  const guard = (condition: Expression): Statement =>
    context.dice.chance(0.3)
      ? { stmt: 'assert', condition }
      : { stmt: 'require', condition, ...(can(context, 'revertReasons') && { reason }) };
  if (operator === '/' || operator === '%')
    return [guard(binary('!=', b, literal(type, 0n))), { stmt: 'return', value: binary(operator, a, b) }];
  const result = { name: 'c', type };
  const c = reference(result);
  return [
    unchecked([
      declare(result, binary(operator, a, b)),
      guard(soundness(operator, type, a, b, c)),
      { stmt: 'return', value: c },
    ]),
  ];
}

/** The operation as a call into `SafeMath`, or into `Checked`, which does the plain operation. */
function viaLibrary(
  context: GeneratorContext,
  contract: 'SafeMath' | 'Checked',
  node: Expression<'binary'>,
): Expression {
  const { operator, type, left, right } = node;
  const library = libraryNamed(context, contract);
  const name = `${contract === 'Checked' ? 'checked' : 'safe'}_${words[operator]}_${typeKey(type)}`;
  if (!library.routines.some((routine) => routine.name === name)) {
    const routine = { ...routineOf(context, 'internal', 'pure', [type, type], [type]), name };
    const [a, b] = routine.parameters.map(reference) as [Expression, Expression];
    routine.body =
      contract === 'SafeMath'
        ? guardedBody(context, operator, routine.parameters)
        : [{ stmt: 'return', value: binary(operator, a, b) }];
    library.routines.push(routine);
  }
  return {
    expr: 'call',
    type,
    callee: { via: 'library', contract, name, attached: context.dice.chance(0.5) },
    args: [left, right],
  };
}

function routed(
  context: GeneratorContext,
  body: Statement[],
  contract: 'SafeMath' | 'Checked',
  share: number,
): Statement[] {
  return rewrite(body, (part) => {
    const isArithmetic =
      isExpression(part) &&
      part.expr === 'binary' &&
      (arithmeticOperators as readonly string[]).includes(part.operator);
    return isArithmetic && context.dice.chance(share) ? viaLibrary(context, contract, part) : part;
  });
}

export function inMode(context: GeneratorContext, routine: Routine, mode: Mode): Routine {
  const { body } = routine;
  switch (mode) {
    case 'checked':
      return routine;
    case 'unchecked':
      return { ...routine, body: [unchecked(body)] };
    case 'guarded':
      return { ...routine, body: routed(context, body, 'SafeMath', 1) };
    case 'nested': {
      // Checked statements, then an unchecked block, from which some operations call checked code.
      const split = context.dice.int(0, body.length - 1);
      return {
        ...routine,
        body: [...body.slice(0, split), unchecked(routed(context, body.slice(split), 'Checked', 0.4))],
      };
    }
  }
}
