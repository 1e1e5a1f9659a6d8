/** Writes one cell: a function in which a producer gives a value of a type, and a consumer takes it. */

import { needed } from '../arbitraries/dice.ts';
import { type Construct, targetHas } from '../dialect/constructs.ts';
import type { Target } from '../dialect/targets.ts';
import {
  at,
  byteWidth,
  elementOf,
  fieldsOf,
  fixedBytes,
  isResizable,
  isValue,
  locationOf,
  partTypes,
  type Type,
  uint256,
  type ValueType,
  type Variable,
} from '../syntax/types.ts';
import {
  constructsOf,
  holds,
  isDeepCopy,
  isEncodable,
  isInternalFunction,
  needsCoderV2,
  structs,
  tableTypes,
  textOf,
} from './types.ts';

/** An expression of the cell's type. */
export interface Operand {
  text: string;
  /** It needs parentheses to be an operand or a receiver. */
  isLoose?: boolean;
  /** It can be assigned to. */
  isPlace?: boolean;
  /** It names no parameter and no local. */
  isFree?: boolean;
  /** Its own type is another, which converts to the cell's: that of a literal, of a slice, or a narrower one. */
  differs?: 'literal' | 'slice' | 'narrower';
}

/** An `index` is mostly 0 or 1. A `length` is short or beyond any memory. */
export type Input = Variable & {
  role?: 'index' | 'length';
  /** Of a whole word: it is cut to this type, and holds one of that type's values among other bits. */
  cutTo?: ValueType;
  /** Of bytes: they are a selector, in hex digits, and the encoding of a value. */
  holds?: { selector: string; type: Type };
};

export const moduleSource = 'Module.sol';

export class Writer {
  /** The name of the cell's row among the types. */
  readonly row: string;
  readonly type: Type;
  /** The name that a cell of declarations declares. */
  readonly declared: string;
  readonly inputs: Input[] = [];
  readonly statements: string[] = [];
  /** Definitions in the contract, in its base, in a library whose functions are internal or not, in the file, and in another one. */
  readonly homes = {
    contract: [] as string[],
    base: [] as string[],
    library: [] as string[],
    linked: [] as string[],
    file: [] as string[],
    module: [] as string[],
  };
  /** What else the contract inherits from. */
  readonly bases: string[] = [];
  /** How many more of the rules of `only` the cell may break. */
  leeway = 0;
  /** Every type that was written, so that the program can define it. */
  readonly mentioned: Type[] = [];
  /** Stands between the function's parameters and its body. */
  head = '';
  result = '';
  isUnchecked = false;
  movesLayout = false;
  /** The compiler may refuse the cell. It must not crash, and any code that it gives must be right. */
  isDoubtful = false;
  /** The value that a producer passes on. In a chain it is that of the producer before. */
  source: () => Operand = () => this.input();
  private readonly target: Target;
  private readonly isV1: boolean;
  private readonly number: number;
  private names = 0;
  private chooser?: string;

  constructor(row: string, target: Target, number: number) {
    const { type = uint256, v1 } = tableTypes.get(row) ?? {};
    [this.row, this.declared] = [row, `D${number}_0`];
    [this.type, this.target, this.isV1, this.number] = [type, target, v1 === true, number];
  }

  has(construct: Construct): boolean {
    return targetHas(this.target, construct);
  }

  /** The cell is not valid unless all of these hold. */
  only(...conditions: unknown[]): void {
    needed(conditions.every(Boolean) || this.leeway-- > 0);
  }

  need(...constructs: Construct[]): void {
    needed(constructs.every((each) => this.has(each)));
  }

  /** For a form that may be invalid. */
  doubt(): void {
    this.need('seriesEight');
    this.isDoubtful = true;
  }

  name(prefix: string): string {
    return `${prefix}${this.number}_${this.names++}`;
  }

  text(type = this.type): string {
    this.need(...constructsOf(type));
    this.mentioned.push(type);
    return textOf(type);
  }

  /** With its location, as for a local or the parameter of an internal function. */
  located(type = this.type): string {
    if (locationOf(type) === 'calldata') this.need('freeLocations');
    return [this.text(type), locationOf(type)].filter(Boolean).join(' ');
  }

  /** The type as an external function takes or gives it, if it can. */
  encoded(type = this.type): string {
    this.only(isEncodable(type), !(this.isV1 && needsCoderV2(type)));
    return this.located(at(type, 'memory'));
  }

  /** The same for a value that is decoded from memory, where coder v1 has no arrays of arrays. */
  decoded(type = this.type): string {
    this.only(!this.isV1 || type.kind !== 'array' || isValue(type.element));
    return this.encoded(type);
  }

  /** `make` gets the name. */
  define(home: keyof Writer['homes'], prefix: string, make: (name: string) => string): string {
    const name = this.name(prefix);
    this.homes[home].push(make(name));
    return name;
  }

  state(type = this.type, words = '', value = ''): string {
    const own = this.define('contract', 's', (name) =>
      [this.text(type), words, name, value && `= ${value}`].filter(Boolean).join(' ').concat(';'),
    );
    // A loop that clears one slot too many shows only if that slot holds something.
    if (type.kind === 'array' && type.length && !value) this.statements.push(`${this.state(uint256)} = 7;`);
    return own;
  }

  local(type: Type, value?: string): string {
    const name = this.name('v');
    this.statements.push(`${this.located(type)} ${name}${value ? ` = ${value}` : ''};`);
    return name;
  }

  parameter(type: Type, role?: Input['role']): string {
    needed(isEncodable(type));
    this.encoded(type);
    this.text(type);
    this.inputs.push({ name: this.name('a'), type, role });
    return (this.inputs.at(-1) as Input).name;
  }

  /** A small number that differs from call to call. */
  get index(): string {
    this.chooser ??= this.parameter(uint256, 'index');
    return this.chooser;
  }

  /** A variable of the type, with other contents in each call. */
  input(type = this.type): Operand {
    const location = locationOf(type);
    if (type.kind === 'function') return { text: this.local(type, this.anyFunction(type)), isPlace: true };
    if (location !== 'storage' && isEncodable(type))
      return { text: this.parameter(type), isPlace: location !== 'calldata' };
    this.only(location !== 'calldata');
    const text = location === 'storage' ? this.state(type) : this.local(type);
    this.fill(text, type);
    return { text, isPlace: true, isFree: location === 'storage' };
  }

  /** A value of a type that is narrower than a word, whose spare bits are set until the compiler clears them. */
  truncated(type = this.type): string {
    const cutTo = needed((type.kind === 'int' || type.kind === 'fixedBytes') && byteWidth(type) < 32 && type);
    const name = this.parameter(cutTo.kind === 'int' ? { ...cutTo, bits: 256 } : fixedBytes(32));
    Object.assign(this.inputs.at(-1) as Input, { cutTo });
    return `${this.text(type)}(${name})`;
  }

  anyFunction(type: Type): string {
    const [one, other] = isInternalFunction(type) ? ['one', 'two'] : ['this.one', 'this.two'];
    return `${this.index} > 0 ? ${one} : ${other}`;
  }

  /** Gives a place the contents of a fresh input, part by part where a code generator cannot copy it whole. */
  fill(place: string, type: Type): void {
    const from =
      type.kind !== 'function' && isEncodable(type) ? this.parameter(at(type, 'memory')) : undefined;
    this.statements.push(this.copy(place, type, from, 0));
  }

  /** The same for a pointer, which an assignment would only point elsewhere. */
  fillParts(pointer: string, type: Type): void {
    const grown = isResizable(type) ? `${pointer}.push(); ${pointer}.push(); ` : '';
    const parts =
      type.kind === 'struct'
        ? fieldsOf(structs, type.name).map(({ name }) => `.${name}`)
        : ['[0]', `[${pointer}.length - 1]`];
    const types = partTypes(structs, type, 2);
    this.statements.push(grown.trim());
    for (const [index, path] of parts.entries())
      this.fill(pointer + path, at(types[index] as Type, 'storage'));
  }

  private copy(place: string, type: Type, from: string | undefined, depth: number): string {
    if (from && !isDeepCopy(at(type, 'memory'))) return `${place} = ${from};`;
    if (type.kind === 'fixedBytes') return `${place} = ~bytes1(uint8(${this.index}));`;
    if (isValue(type))
      return `${place} = ${type.kind === 'function' ? this.anyFunction(type) : `${this.text(type)}(${type.kind === 'int' && type.signed ? 'int8' : ''}(uint8(${this.index}))) + ${depth + 1}`};`;
    const inner = (path: string, part: Type): string =>
      this.copy(place + path, at(part, locationOf(type)), from && from + path, depth + 1);
    if (type.kind === 'struct')
      return fieldsOf(structs, type.name)
        .map((field) => inner(`.${field.name}`, field.type))
        .join(' ');
    if (type.kind !== 'array') return inner('[1]', elementOf(type));
    if (depth > 3) return '';
    const [counter, length] = [
      this.name('i'),
      from ? `${from}.length` : (type.length ?? (depth < 2 ? 2 : 1)),
    ];
    const loop = (body: string): string =>
      `for (uint256 ${counter} = 0; ${counter} < ${length}; ${counter}++) { ${body} }`;
    const body = inner(`[${counter}]`, type.element);
    if (type.length) return loop(body);
    if (locationOf(type) === 'memory') return `${place} = new ${this.text(type)}(${length}); ${loop(body)}`;
    return `delete ${place}; ${this.has('emptyPush') ? loop(`${place}.push(); ${body}`) : `${place}.length = ${length}; ${loop(body)}`}`;
  }

  /** The assignment of a value of the type `from` to a place in storage. */
  store(place: string, value: string, from = this.type): string {
    this.storable(from);
    return `${place} = ${value};`;
  }

  storable(from = this.type): void {
    this.only(!holds(from, ({ kind }) => kind === 'mapping'));
    if (isDeepCopy(from)) this.need('deepCopiesToStorage');
  }

  /** An expression that tells what a value holds, with its type, which a function can return. */
  probe(text: string, type: Type): [string, Type] {
    if (isEncodable(type) && !(this.isV1 && needsCoderV2(type))) return [text, type];
    if (type.kind === 'function') {
      if (!this.has('internalFunctionComparison')) return [`${text}()`, uint256];
      const body = `${textOf(type)} unset; return p == unset ? 0 : p();`;
      this.homes.file.push(
        `library Look { function into(${textOf(type)} p) internal returns (uint256) { ${body} } }`,
      );
      return [`Look.into(${text})`, uint256];
    }
    if (type.kind !== 'struct') return this.probe(`${text}[1]`, elementOf(type));
    return this.probe(
      `${text}.y${type.name === 'Tree' ? '.length' : ''}`,
      type.name === 'Tree' ? uint256 : (fieldsOf(structs, type.name)[1] as Variable).type,
    );
  }

  /** The statement that returns what a value holds. */
  shows(text: string, type = this.type): string {
    const [shown, of] = this.probe(text, type);
    this.result = this.encoded(of);
    return `return ${shown};`;
  }
}

export function tight({ text, isLoose }: Operand): string {
  return isLoose ? `(${text})` : text;
}
