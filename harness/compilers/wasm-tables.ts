/**
 * Emscripten looks a function up in its table for every C++ call that might throw, and V8's
 * `Table.get` is slow enough to take a quarter of a compilation. This `WebAssembly` gives tables
 * that remember their entries. The compilers' own code never writes a table; only `set` does.
 */

interface Table {
  get(index: number): unknown;
  set(index: number, entry: unknown): void;
}
type Constructor<T> = new (...args: unknown[]) => T;
interface Runtime {
  Table: Constructor<Table>;
  Instance: Constructor<{ exports: Record<string, unknown> }>;
}

const real = (globalThis as unknown as { WebAssembly: Runtime }).WebAssembly;

function remember(table: Table): void {
  const { get, set } = real.Table.prototype as Table;
  const entries = new Map<number, unknown>();
  table.get = (index) => {
    let entry = entries.get(index);
    if (entry === undefined) {
      entry = get.call(table, index);
      if (entry) entries.set(index, entry);
    }
    return entry;
  };
  table.set = (index, entry) => {
    entries.delete(index);
    set.call(table, index, entry);
  };
}

class Instance extends real.Instance {
  constructor(...args: unknown[]) {
    super(...args);
    for (const item of Object.values(this.exports)) if (item instanceof real.Table) remember(item);
  }
}

export const quickWebAssembly: object = Object.create(real, { Instance: { value: Instance } });
