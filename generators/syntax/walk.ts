/**
 * Traversal of any part of a case. Nodes are plain objects told apart by one key: `expr`, `stmt`,
 * `yul` and `asm` for code, `kind` for types. So a new construct needs no change here.
 */

import type { Expression } from './expressions.ts';
import type { Statement } from './statements.ts';
import type { Type } from './types.ts';
import type { YulExpression, YulStatement } from './yul/tree.ts';

export function isExpression(part: object): part is Expression {
  return 'expr' in part;
}
export function isStatement(part: object): part is Statement {
  return 'stmt' in part;
}
export function isYulExpression(part: object): part is YulExpression {
  return 'yul' in part;
}
export function isYulStatement(part: object): part is YulStatement {
  return 'asm' in part;
}
export function isType(part: object): part is Type {
  return 'kind' in part;
}

/** Visits every object and list, parents first. Returning false skips what is inside. */
export function walk(root: unknown, visit: (part: object) => boolean | undefined): void {
  if (typeof root !== 'object' || root === null || visit(root) === false) return;
  for (const child of Array.isArray(root) ? root : Object.values(root)) walk(child, visit);
}

/** Every part that passes `test`, parents first, without looking inside types. */
export function collect<T extends object>(root: unknown, test: (part: object) => part is T): T[] {
  const found: T[] = [];
  walk(root, (part) => {
    if (test(part)) found.push(part);
    return !isType(part);
  });
  return found;
}

/** Every type, those inside other types too. */
export function typesIn(root: unknown): Type[] {
  const found = new Set<Type>();
  walk(root, (part) => {
    if (!isType(part)) return true;
    if (found.has(part)) return false;
    found.add(part);
    return true;
  });
  return [...found];
}

/** Rebuilds a tree, children first. What did not change keeps its identity; the input is untouched. */
export function rewrite<T>(root: T, change: (part: object, original: object) => object): T {
  if (typeof root !== 'object' || root === null) return root;
  let copy: Record<string, unknown> | undefined;
  for (const [key, child] of Object.entries(root)) {
    const next: unknown = rewrite(child, change);
    if (next === child) continue;
    copy ??= (Array.isArray(root) ? [...root] : { ...root }) as Record<string, unknown>;
    copy[key] = next;
  }
  return change(copy ?? root, root) as T;
}

/** A deep copy. Parts that were shared stay shared, and unlike `structuredClone` it keeps what symbols key. */
export function cloneTree<T>(root: T): T {
  const copies = new Map<object, object>();
  const clone = (part: unknown): unknown => {
    if (typeof part !== 'object' || part === null) return part;
    const known = copies.get(part);
    if (known) return known;
    const copy = (Array.isArray(part) ? [...part] : { ...part }) as Record<string, unknown>;
    copies.set(part, copy);
    for (const [key, child] of Object.entries(part)) copy[key] = clone(child);
    return copy;
  };
  return clone(root) as T;
}

/** The tree with one part, found by identity, exchanged for another. */
export function replace<T>(root: T, old: object, next: object): T {
  return rewrite(root, (part, original) => (original === old ? next : part));
}

/** Names stand under these keys, and in the lists of names that assembly has. */
const nameKeys = ['name', 'id', 'contract'];
const keysBesideId = nameKeys.filter((key) => key !== 'name');

/** Every name that is declared or used in a tree, with how often. A function counts under its identity alone. */
export function namesIn(root: unknown): Map<string, number> {
  const counts = new Map<string, number>();
  walk(root, (part) => {
    const keys = 'id' in part ? keysBesideId : nameKeys;
    const texts = Array.isArray(part) ? part : keys.map((key) => (part as Record<string, unknown>)[key]);
    for (const text of texts) if (typeof text === 'string') counts.set(text, (counts.get(text) ?? 0) + 1);
    return true;
  });
  return counts;
}

/** The tree with names exchanged wherever they are declared or used. */
export function rename<T>(root: T, names: Map<string, string>): T {
  return rewrite(root, (part) => {
    if (Array.isArray(part)) {
      return part.some((item) => names.has(item)) ? part.map((item) => names.get(item) ?? item) : part;
    }
    let result = part as Record<string, unknown>;
    for (const key of nameKeys) {
      const next = names.get(result[key] as string);
      if (next !== undefined) result = { ...result, [key]: next };
    }
    return result;
  });
}

/** The expressions that are written to. */
export function targetsIn(root: unknown): Set<Expression> {
  const targets = new Set<Expression>();
  const add = (target: Expression): void => {
    targets.add(target);
    if (target.expr === 'tuple') target.items.forEach(add);
  };
  walk(root, (part) => {
    if (
      ('expr' in part || 'stmt' in part) &&
      'target' in part &&
      (part as Expression).expr !== 'functionValue'
    )
      add(part.target as Expression);
    return true;
  });
  return targets;
}
