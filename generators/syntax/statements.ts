import type { Expression } from './expressions.ts';
import type { Variable } from './types.ts';
import type { YulStatement } from './yul/tree.ts';

export interface CatchClause {
  form: 'Error' | 'Panic' | 'any';
  variable?: Variable;
  body: Statement[];
}

/** Events and errors describe themselves where they are raised; the printer declares them. */
export interface Raised {
  name: string;
  args: Expression[];
  /** Names the arguments, in the order that this number picks. */
  shuffle?: number;
}

interface Nodes {
  declare: { variables: Variable[]; value?: Expression };
  expression: { value: Expression };
  delete: { target: Expression };
  pop: { base: Expression };
  /** Assignment to `.length`, which releases before 0.6 allow. */
  resize: { base: Expression; length: Expression };
  /** Releases before 0.8 print an unchecked block as a plain one: all their arithmetic wraps. */
  block: { unchecked: boolean; body: Statement[] };
  if: { condition: Expression; body: Statement[]; otherwise: Statement[] };
  for: { counter: Variable; start: Expression; condition: Expression; next: Expression; body: Statement[] };
  while: { condition: Expression; bodyFirst: boolean; body: Statement[] };
  jump: { keyword: 'break' | 'continue' };
  return: { value?: Expression };
  assert: { condition: Expression };
  /** `require`, or `revert` when there is no condition. */
  require: { condition?: Expression; reason?: Expression; error?: Raised };
  /** `indexed` lists the positions of the indexed arguments. */
  emit: { event: Raised; indexed: number[]; anonymous: boolean };
  try: { call: Expression; variables: Variable[]; body: Statement[]; catches: CatchClause[] };
  assembly: { memorySafe: boolean; code: YulStatement[] };
  placeholder: Record<never, never>;
}

export type StatementKind = keyof Nodes;
export type Statement<K extends StatementKind = StatementKind> = { [P in K]: { stmt: P } & Nodes[P] }[K];

export function evaluated(value: Expression): Statement<'expression'> {
  return { stmt: 'expression', value };
}

export function declare(variable: Variable, value?: Expression): Statement<'declare'> {
  return value
    ? { stmt: 'declare', variables: [variable], value }
    : { stmt: 'declare', variables: [variable] };
}

export function when(condition: Expression, body: Statement[]): Statement<'if'> {
  return { stmt: 'if', condition, body, otherwise: [] };
}
