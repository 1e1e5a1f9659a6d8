/** The values of a JavaScript config, as far as its text tells them. */

/** What only running the config would tell. */
export class Unknown {
  /** The file and line of the expression. Its text is not kept, since configs hold keys. */
  readonly place: string;

  constructor(place: string) {
    this.place = place;
  }
}

/** An object or an array. */
export class Table {
  readonly entries = new Map<string, Value>();
  readonly isList: boolean;
  /** Code that may have added or changed entries. */
  doubt?: Unknown;

  constructor({ isList = false } = {}) {
    this.isList = isList;
  }

  push(value: Value): void {
    this.entries.set(String(this.entries.size), value);
  }
}

export type Value = string | number | boolean | null | undefined | Unknown | Table | Callable;
export type Callable = (args: Value[]) => Value;

export function memberOf(value: Value, key: string): Value {
  if (value instanceof Table) return value.entries.has(key) ? value.entries.get(key) : value.doubt;
  return value instanceof Unknown ? value : undefined;
}

/** Deeper than any setting, so that only a value that holds itself gets there. */
const mostDepth = 10;

export type OnUnknown = (setting: string, unknown: Unknown) => void;

/** The value as plain data. What is unknown is left out, and reported under its path. */
export function plainOf(value: Value, path: string[], onUnknown: OnUnknown): unknown {
  if (value instanceof Unknown) return void onUnknown(path.join('.'), value);
  if (typeof value === 'function' || path.length > mostDepth) return undefined;
  if (!(value instanceof Table)) return value;
  if (value.doubt) onUnknown(`part of ${path.join('.')}`, value.doubt);
  const known = [...value.entries]
    .map(([key, each]) => [key, plainOf(each, [...path, key], onUnknown)] as const)
    .filter(([, each]) => each !== undefined);
  return value.isList ? known.map(([, each]) => each) : Object.fromEntries(known);
}
