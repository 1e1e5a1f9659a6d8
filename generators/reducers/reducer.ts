import type { Case } from '../syntax/case.ts';

/** What the model saw when it ran a case: the nodes that ran, and the last value of each. */
export interface Observed {
  executed: Set<object>;
  values: Map<object, bigint>;
}
export type Observer = (testCase: Case) => Observed;

/** Builds one smaller case. Most are skipped when shrinking resumes, so none is built before its turn. */
export type Candidate<C = Case> = () => C;

/** A case of any language. */
export interface WithProgram {
  program: object;
}

/**
 * Proposes smaller cases, the boldest first. A candidate keeps every expression's type, and may
 * change what the program does: the model says anew what is right.
 */
export type Reducer<C = Case> = (testCase: C, observed: () => Observed) => Iterable<Candidate<C>>;

/**
 * The list without one half, one quarter and so on down to one item; later parts go first.
 *
 * @example
 * [...withoutChunks([1, 2])]; // [[], [1], [2]]
 */
export function* withoutChunks<T>(list: T[]): Iterable<T[]> {
  for (let size = list.length; size > 0; size = size === 1 ? 0 : Math.ceil(size / 2)) {
    for (let end = list.length; end > 0; end -= size)
      yield [...list.slice(0, Math.max(0, end - size)), ...list.slice(end)];
  }
}

export function without<T>(list: T[], index: number): T[] {
  return list.filter((_, position) => position !== index);
}
