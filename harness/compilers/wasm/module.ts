/** A WebAssembly module as far as soldiff changes it. Everything that it adds goes at the end, so nothing is renumbered. */
import { Reader, signed, UnknownBuild, unsigned, Writer } from './bytes.ts';
import { i32, op } from './opcodes.ts';

export interface FunctionType {
  parameters: number[];
  results: number[];
}

const section = { type: 1, import: 2, function: 3, global: 6, export: 7, element: 9, code: 10, data: 11 };
export const external = { function: 0, table: 1, memory: 2, global: 3 };

function constantOffset(reader: Reader): number {
  const [opcode, value, end] = [reader.byte(), reader.signed(), reader.byte()];
  if (opcode !== op.i32Const || end !== op.end) throw new UnknownBuild('an offset is not a constant');
  return value;
}

export class WasmModule {
  readonly types: FunctionType[];
  /** The names of the imported functions, which have the first indices. */
  readonly imports: string[] = [];
  /** The type of each function, imported or defined. */
  readonly functionTypes: number[] = [];
  /** Of the defined functions: their locals and their code. */
  readonly bodies: Uint8Array[];
  readonly exports = new Map<string, number>();
  /** The function at each index of the table. */
  readonly table = new Map<number, number>();
  readonly data: { address: number; bytes: Uint8Array }[];
  /** The first value of each global that is a 32-bit number. */
  readonly globals: (number | undefined)[] = [];
  private readonly sections = new Map<number, Uint8Array>();
  private readonly added = new Map<number, number[][]>();

  constructor(bytes: Uint8Array) {
    for (const file = new Reader(bytes, 8); !file.done; ) this.sections.set(file.byte(), file.sized());
    this.types = this.read(section.type, (reader) => {
      reader.byte();
      return { parameters: [...reader.sized()], results: [...reader.sized()] };
    });
    this.read(section.import, (reader) => this.readImport(reader));
    for (const type of this.read(section.function, (reader) => reader.unsigned()))
      this.functionTypes.push(type);
    this.read(section.global, (reader) => {
      reader.position += 2;
      this.globals.push(constantOffset(reader));
    });
    this.read(section.export, (reader) => {
      const [name, kind, index] = [reader.name(), reader.byte(), reader.unsigned()];
      if (kind === external.function) this.exports.set(name, index);
    });
    this.read(section.element, (reader) => {
      if (reader.unsigned() !== 0) throw new UnknownBuild('a table segment is not active');
      let index = constantOffset(reader);
      reader.vector(() => this.table.set(index++, reader.unsigned()));
    });
    this.bodies = this.read(section.code, (reader) => reader.sized());
    this.data = this.read(section.data, (reader) => {
      if (reader.unsigned() !== 0) throw new UnknownBuild('a data segment is not active');
      return { address: constantOffset(reader), bytes: reader.sized() };
    });
  }

  typeOf(index: number): FunctionType {
    return this.types[this.functionTypes[index] as number] as FunctionType;
  }

  bodyOf(index: number): Uint8Array {
    return this.bodies[index - this.imports.length] as Uint8Array;
  }

  typeIndex({ parameters, results }: FunctionType): number {
    const found = this.types.findIndex(
      (type) => `${type.parameters}` === `${parameters}` && `${type.results}` === `${results}`,
    );
    if (found >= 0) return found;
    this.add(section.type, [0x60, ...unsigned(parameters.length), ...parameters, results.length, ...results]);
    return this.types.push({ parameters, results }) - 1;
  }

  addFunction(type: number, body: number[]): number {
    this.add(section.function, unsigned(type));
    this.bodies.push(Uint8Array.from(body));
    return this.functionTypes.push(type) - 1;
  }

  /** A mutable 32-bit number. */
  addGlobal(value: number): number {
    this.add(section.global, [i32, 1, op.i32Const, ...signed(value), op.end]);
    return this.globals.push(value) - 1;
  }

  addExport(name: string, kind: number, index: number): void {
    this.add(section.export, [name.length, ...Buffer.from(name), kind, ...unsigned(index)]);
  }

  toBytes(): Uint8Array {
    const file = new Writer();
    file.all([0, 0x61, 0x73, 0x6d, 1, 0, 0, 0]);
    for (const [id, original] of this.sections) {
      const [content, added] = [new Writer(), this.added.get(id)];
      if (id === section.code) {
        content.unsigned(this.bodies.length);
        for (const body of this.bodies) content.sized(body);
      } else if (added) {
        const reader = new Reader(original);
        content.unsigned(reader.unsigned() + added.length);
        content.all(original.subarray(reader.position));
        for (const entry of added) content.all(entry);
      } else content.all(original);
      file.byte(id);
      file.sized(content.written());
    }
    return file.written();
  }

  private read<T>(id: number, item: (reader: Reader) => T): T[] {
    const content = this.sections.get(id);
    if (!content) throw new UnknownBuild(`it has no section ${id}`);
    const reader = new Reader(content);
    return reader.vector(() => item(reader));
  }

  private readImport(reader: Reader): void {
    const [, name, kind] = [reader.name(), reader.name(), reader.byte()];
    if (kind === external.function) {
      this.imports.push(name);
      this.functionTypes.push(reader.unsigned());
    } else if (kind === external.global) {
      reader.position += 2;
      this.globals.push(undefined);
    } else {
      if (kind === external.table) reader.byte();
      const hasMaximum = reader.byte() & 1;
      reader.unsigned();
      if (hasMaximum) reader.unsigned();
    }
  }

  private add(id: number, entry: number[]): void {
    const entries = this.added.get(id) ?? [];
    this.added.set(id, entries);
    entries.push(entry);
  }
}
