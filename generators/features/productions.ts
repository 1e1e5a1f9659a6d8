/** How the generator's productions fared in one case. */
import type { Application, ProductionRecord } from '../arbitraries/production-log.ts';
import type { Case } from '../syntax/case.ts';
import { at, locatedKey, type StructDefinition, type Type, typesWithin } from '../syntax/types.ts';
import { isExpression, typesIn } from '../syntax/walk.ts';
import type { YulCase } from '../syntax/yul/case.ts';
import type { Run } from './census.ts';

export interface ProductionCounts {
  tried: number;
  /** The tries at which it did not apply. */
  deadEnds: number;
  /** The tries whose product is in the finished case and ran in the model. */
  executed: number;
}

/** Kept beside the cases, since a case is plain data whose JSON is hashed. */
const records = new WeakMap<object, ProductionRecord>();

export function recordProductions(testCase: Case | YulCase, record: ProductionRecord): void {
  records.set(testCase, record);
}

/** The keys of these types, and of all that they are made of. */
function keysWithin(structs: StructDefinition[], types: Type[]): Set<string> {
  const distinct = [...new Map(types.map((type) => [locatedKey(type), type])).values()];
  const all = typesIn(distinct.map((type) => typesWithin(structs, type)));
  return new Set(all.flatMap((type) => [locatedKey(type), locatedKey(at(type, undefined))]));
}

function executedApplications(
  { program }: Case | YulCase,
  record: ProductionRecord,
  run: Run,
): Set<Application> {
  const expressions = [...run.executed].filter(isExpression);
  const variables = new Set(expressions.flatMap((node) => (node.expr === 'variable' ? node.name : [])));
  const types = keysWithin(
    'structs' in program ? program.structs : [],
    expressions.map(({ type }) => type),
  );
  const ran = (part: object): boolean =>
    run.executed.has(part) || ('home' in part && 'name' in part && variables.has(part.name as string));
  return new Set([
    ...[...record.parts].flatMap(([part, applications]) => (ran(part) ? applications : [])),
    ...[...record.declaredTypes].flatMap(([type, applications]) =>
      types.has(locatedKey(type)) ? applications : [],
    ),
  ]);
}

/**
 * The counts of each production that was tried for a case, by name. The record is empty unless `cases` drew this
 * very object: a parsed, copied, reduced or swept case has none. Without `run`, nothing counts as executed.
 *
 * A number, an operator or a keyword is executed when the node, function or transaction that holds it is. A state
 * variable is executed when an expression that ran names it, and a declared type when such an expression has it.
 *
 * @example
 * productionsOf(testCase, trace)['statement:try-catch']; // { tried: 3, deadEnds: 1, executed: 2 }
 */
export function productionsOf(testCase: Case | YulCase, run?: Run): Record<string, ProductionCounts> {
  const record = records.get(testCase);
  if (!record) return {};
  const counts: Record<string, ProductionCounts> = {};
  for (const [name, tries] of record.tries) counts[name] = { ...tries, executed: 0 };
  for (const { name } of run ? executedApplications(testCase, record, run) : [])
    (counts[name] as ProductionCounts).executed++;
  return counts;
}
