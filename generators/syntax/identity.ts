/**
 * Overloads share a name, so the tree tells functions apart by identity. A function, its overrides, and every call
 * or transaction that refers to it carry the same `name` and `id`.
 */
export interface FunctionRef {
  /** As the source spells it, and as selectors are made from it. */
  name: string;
  /** The identity, where that is not the name. It is an identifier that nothing else in the program is called. */
  id?: string;
}

/** It also serves definitions that cannot be overloaded, whose identity is always their name. */
export function identityOf({ name, id }: FunctionRef): string {
  return id ?? name;
}

/**
 * The fields with which a call or a transaction refers to a function.
 *
 * @example
 * const callee: Callee = { via: 'internal', ...refTo(routine) };
 */
export function refTo({ name, id }: FunctionRef): FunctionRef {
  return id === undefined ? { name } : { name, id };
}

export function sameFunction(a: FunctionRef, b: FunctionRef): boolean {
  return identityOf(a) === identityOf(b);
}
