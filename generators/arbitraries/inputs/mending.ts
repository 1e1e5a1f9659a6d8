/**
 * A statement that fails whatever the input hides all code behind it. The model names such
 * statements, and they are replaced or removed before calls are chosen.
 */
import { type Expression, itemsOf, tupleOf } from '../../syntax/expressions.ts';
import type { Routine } from '../../syntax/program.ts';
import type { Statement } from '../../syntax/statements.ts';
import { hasLiterals, isValue, locationOf } from '../../syntax/types.ts';
import { collect, isExpression, isStatement, walk } from '../../syntax/walk.ts';
import { anyLiteral } from '../code/literals.ts';
import type { GeneratorContext } from '../context.ts';
import { anyCall } from './arguments.ts';
import type { Predictor } from './rehearsal.ts';

/** What to put in the statement's place; undefined when what follows cannot do without it. */
function substitute(context: GeneratorContext, statement: Statement): Statement[] | undefined {
  const harmless = (value: Expression): Expression =>
    hasLiterals(value.type) && value.expr !== 'variable' ? anyLiteral(context, value.type) : value;
  if (statement.stmt === 'declare') {
    const defaults = statement.variables.every(({ type }) => isValue(type) || locationOf(type) === 'memory');
    return defaults
      ? statement.variables.map((variable) => ({ stmt: 'declare', variables: [variable] }))
      : undefined;
  }
  if (statement.stmt === 'return' && statement.value)
    return [{ ...statement, value: tupleOf(itemsOf(statement.value).map(harmless)) }];
  if (statement.stmt === 'expression' && statement.value.expr === 'assign') {
    // An immutable must keep its assignment.
    const { target, value, operator } = statement.value;
    const plain = !operator && target.expr === 'variable' && hasLiterals(value.type);
    if (plain)
      return [{ ...statement, value: { ...statement.value, value: anyLiteral(context, value.type) } }];
  }
  return collect(statement, isStatement).some(({ stmt }) => stmt === 'placeholder') ? [statement] : [];
}

function mend(context: GeneratorContext, culprit: Statement): void {
  walk(context.program, (part) => {
    const index = Array.isArray(part) ? part.indexOf(culprit) : -1;
    if (index < 0) return true;
    const body = part as Statement[];
    const replacement = substitute(context, culprit);
    const essential = collect(body, isStatement).some(
      (each) =>
        each.stmt === 'placeholder' ||
        (each.stmt === 'return' &&
          each.value &&
          itemsOf(each.value).some(({ type }) => !isValue(type) && locationOf(type) !== 'memory')),
    );
    if (replacement) body.splice(index, 1, ...replacement);
    else if (!essential) body.length = index;
    return false;
  });
}

/** An initial value is no statement, so the model cannot name it. One that can fail is taken at random. */
function mendInitialiser(context: GeneratorContext): boolean {
  const canFail = ({ expr }: Expression): boolean =>
    ['allocate', 'index', 'binary', 'convert'].includes(expr);
  const suspects = context.program.contracts
    .flatMap(({ variables }) => variables)
    .filter(
      ({ home, type, value }) =>
        home !== 'constant' && type.kind !== 'contract' && collect(value, isExpression).some(canFail),
    );
  if (suspects.length === 0) return false;
  const variable = context.dice.pick(suspects);
  if (hasLiterals(variable.type)) variable.value = anyLiteral(context, variable.type);
  else delete variable.value;
  return true;
}

/** Mends the code behind `routine` until a fair share of calls to it return. */
export function makeRunnable(context: GeneratorContext, predict: Predictor, routine: Routine): void {
  const deploys = routine.name === 'constructor';
  // A function that always fails still tests how it does.
  if (!deploys && context.dice.chance(routine.mutability === 'pure' && context.swarm.tryCatch ? 0.8 : 0.06))
    return;
  for (let round = 0; round < (deploys ? 12 : 8); round++) {
    const trials = context.dice.list(5, 5, (index) =>
      predict(anyCall(context, routine, { small: index > 1 }), { keep: !deploys }),
    );
    if (trials.filter(({ outcome }) => outcome === 'returns').length >= 2) return;
    const culprits = trials.flatMap(({ stoppedAt }) => stoppedAt ?? []);
    if (culprits.length > 0) mend(context, context.dice.pick(culprits));
    else if (!deploys || !mendInitialiser(context)) return;
  }
}
