import type { Expression } from '../syntax/expressions.ts';
import { declare, evaluated, type Statement } from '../syntax/statements.ts';
import { collect, isExpression, isStatement, isYulStatement, replace, rewrite } from '../syntax/walk.ts';
import type { YulStatement } from '../syntax/yul/tree.ts';
import { type Candidate, type Observed, type WithProgram, withoutChunks } from './reducer.ts';

type Body = (Statement | YulStatement)[];

function isBody(part: object): part is Body {
  return (
    Array.isArray(part) && typeof part[0] === 'object' && (isStatement(part[0]) || isYulStatement(part[0]))
  );
}

export function bodiesOf(testCase: WithProgram): Body[] {
  return collect(testCase.program, isBody);
}

export function* dropUnexecuted<C extends WithProgram>(
  testCase: C,
  observed: () => Observed,
): Iterable<Candidate<C>> {
  yield () => {
    const { executed } = observed();
    const ran = (original: Body) => (_: unknown, index: number) => executed.has(original[index] as object);
    return rewrite(testCase, (part, original) =>
      isBody(original) ? (part as Body).filter(ran(original)) : part,
    );
  };
}

export function* dropStatements<C extends WithProgram>(testCase: C): Iterable<Candidate<C>> {
  // Later functions call earlier ones; emptying the callers first leaves the callees unused.
  for (const body of bodiesOf(testCase).sort((a, b) => b.length - a.length)) {
    for (const shorter of withoutChunks(body)) yield () => replace(testCase, body, shorter);
  }
}

function isAction({ expr }: Expression): boolean {
  return expr === 'call' || expr === 'assign' || expr === 'step' || expr === 'push';
}

/** What can stand in a statement's place: a block inside it, or a part of it that does something. */
function* partsOf(node: Statement | YulStatement): Iterable<Body> {
  if ('cases' in node) for (const { body } of node.cases) yield body;
  if (!isStatement(node)) {
    if (node.asm === 'if' || node.asm === 'block') yield node.body;
    if (node.asm === 'for')
      yield* [
        [...node.first, ...node.body],
        [...node.first, ...node.body, ...node.next],
      ];
    return;
  }
  if (node.stmt === 'for') yield [declare(node.counter, node.start), ...node.body];
  if (node.stmt === 'try' && node.variables.length > 0)
    yield [{ stmt: 'declare', variables: node.variables, value: node.call }, ...node.body];
  if ('body' in node) yield node.body;
  if (node.stmt === 'if') yield node.otherwise;
  if (node.stmt === 'try') for (const { body } of node.catches) yield body;
  const own = Object.values(node).filter((child) => typeof child === 'object' && !isBody(child));
  const parts = collect(own, isExpression).filter(
    (part, index) => isAction(part) || (index === 0 && part.expr !== 'tuple'),
  );
  for (const part of parts) yield [evaluated(part)];
}

export function* hoistStatements<C extends WithProgram>(testCase: C): Iterable<Candidate<C>> {
  for (const body of bodiesOf(testCase)) {
    for (const [index, node] of body.entries()) {
      for (const parts of partsOf(node))
        yield () => replace(testCase, body, body.toSpliced(index, 1, ...parts));
    }
  }
}
