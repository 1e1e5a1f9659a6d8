import type { Case } from '../syntax/case.ts';
import { type Expression, reference, tupleOf } from '../syntax/expressions.ts';
import { identityOf } from '../syntax/identity.ts';
import { anyDefinition, type Routine } from '../syntax/program.ts';
import { declare, evaluated, type Statement } from '../syntax/statements.ts';
import { locatedKey, locationOf, resultType, typesOf } from '../syntax/types.ts';
import { collect, isExpression, isStatement, namesIn, replace, rewrite, targetsIn } from '../syntax/walk.ts';

import type { Candidate } from './reducer.ts';
import { bodiesOf } from './statements.ts';

function solidityBodies(testCase: Case): Statement[][] {
  return bodiesOf(testCase).filter((body): body is Statement[] => body.every(isStatement));
}

/** The expressions of a statement itself, not of the blocks inside it. */
function expressionsOf(statement: Statement): Expression[] {
  const { body: _, otherwise: __, catches: ___, ...own } = statement as Record<string, unknown>;
  return collect(own, isExpression);
}

/** The callee's code in place of the statement that calls it, where its returns allow that. */
function expansion(statement: Statement, call: Expression<'call'>, callee: Routine): Statement[] | undefined {
  const moves = callee.parameters.some(
    ({ type }, index) =>
      locationOf(type) !== 'memory' && locationOf(type) !== locationOf(call.args[index]?.type ?? type),
  );
  if (moves || callee.modifiers.length > 0) return undefined;
  const used = namesIn(callee.body);
  const prelude = [
    ...callee.parameters.map((parameter, index) => declare(parameter, call.args[index])),
    ...callee.returns.filter(({ name }) => used.has(name)).map((result) => declare(result)),
  ];
  const isTailCall = statement.stmt === 'return' && statement.value === call;
  const returns = collect(callee.body, isStatement).filter(({ stmt }) => stmt === 'return');
  if (isTailCall && returns.length > 0) return [...prelude, ...callee.body];
  const last = callee.body.at(-1);
  if (returns.some((each) => each !== last)) return undefined;
  const code = [...prelude, ...callee.body.filter((each) => !returns.includes(each))];
  const value = last?.stmt === 'return' ? last.value : tupleOf(callee.returns.map(reference));
  if (statement.stmt === 'expression' && statement.value === call)
    return last?.stmt === 'return' && value ? [...code, evaluated(value)] : code;
  return value && locatedKey(value.type) === locatedKey(resultType(typesOf(callee.returns)))
    ? [...code, replace(statement, call, value)]
    : undefined;
}

/** Inlines a function that has one caller, and removes it. */
export function* inlineCalls(testCase: Case): Iterable<Candidate> {
  const counts = namesIn(testCase);
  for (const body of solidityBodies(testCase)) {
    for (const [index, statement] of body.entries()) {
      for (const call of expressionsOf(statement)) {
        if (call.expr !== 'call' || !('name' in call.callee)) continue;
        const callee =
          counts.get(identityOf(call.callee)) === 2 && anyDefinition(testCase.program, call.callee);
        const code = callee && expansion(statement, call, callee);
        if (!code) continue;
        yield () =>
          rewrite(testCase, (part, original) => {
            if (original === body) return body.toSpliced(index, 1, ...code);
            return Array.isArray(part) && part.includes(callee)
              ? part.filter((each) => each !== callee)
              : part;
          });
      }
    }
  }
}

/** Puts the initial value of a local or of a constant where it is read. */
export function* inlineLocals(testCase: Case): Iterable<Candidate> {
  const { program } = testCase;
  const targets = targetsIn(program);
  const locals = solidityBodies(testCase).flatMap((body) =>
    body.flatMap((node) =>
      node.stmt === 'declare' && node.variables.length === 1
        ? [{ ...node.variables[0], value: node.value, node, scope: body }]
        : [],
    ),
  );
  const members = [program, ...program.contracts].flatMap((owner) =>
    owner.variables.map((node) => ({ ...node, node, scope: program })),
  );
  for (const { name, type, value, node, scope } of [...locals, ...members]) {
    const uses = collect(scope, isExpression).filter(
      (each) => each.expr === 'variable' && each.name === name,
    );
    if (
      !value ||
      !type ||
      locatedKey(value.type) !== locatedKey(type) ||
      uses.some((use) => targets.has(use))
    )
      continue;
    yield () =>
      rewrite(testCase, (part, original) => {
        if (uses.includes(original as Expression)) return structuredClone(value);
        return Array.isArray(original) && original.includes(node)
          ? (part as object[]).toSpliced(original.indexOf(node), 1)
          : part;
      });
  }
}
