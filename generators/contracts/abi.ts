/** The interface of someone else's contract, and calls to it. */
import * as AbiParameters from 'ox/AbiParameters';
import * as Address from 'ox/Address';
import { describeNumber } from '../syntax/numbers.ts';

export interface Parameter {
  name?: string;
  type: string;
  components?: Parameter[];
}

/** Every static leaf is a number, so that one solver serves them all. `bytes` is hex, and a string is itself. */
export type Value = bigint | string | Value[];

/** A function, or with an empty selector the constructor or a plain payment. */
export interface Entry {
  name: string;
  selector: string;
  inputs: Parameter[];
  payable: boolean;
  readOnly: boolean;
  /** The contract that has it, if that is not the one under test. */
  contract?: string;
}

export function fullNameOf({ contract, name }: Entry): string {
  return contract ? `${contract}.${name}` : name;
}

/** The same for the same function of the same contract. */
export function keyOfEntry(entry: Entry): string {
  return fullNameOf(entry) + entry.selector;
}

export interface Invocation {
  entry: Entry;
  args: Value[];
  sender: bigint;
  value: bigint;
  /** The seconds that pass before it. */
  delay: bigint;
  /** What the sender, if it is a contract, calls when it is called. */
  callback?: Invocation;
  /** Of a deployment: the contract then runs as it would behind a proxy. */
  proxied?: boolean;
  /** Absent for the contract under test. */
  to?: bigint;
  /** The account that is a contract pays tokens to whatever calls it, and answers with the selector. */
  obliging?: boolean;
}

export interface Leaf {
  shape: 'int' | 'address' | 'bool' | 'word';
  min: bigint;
  max: bigint;
  bytes: number;
}

export type Shape =
  | Leaf
  | { shape: 'bytes' }
  | { shape: 'string' }
  | { shape: 'array'; element: Parameter; length?: number }
  | { shape: 'tuple'; components: Parameter[] };

function unsigned(shape: Leaf['shape'], bytes: number): Leaf {
  return { shape, min: 0n, max: (1n << BigInt(8 * bytes)) - 1n, bytes };
}

function readShape(parameter: Parameter): Shape {
  const { type, components = [] } = parameter;
  const [, element, length] = /^(.*)\[(\d*)\]$/.exec(type) ?? [];
  if (element)
    return {
      shape: 'array',
      element: { ...parameter, type: element },
      ...(length && { length: Number(length) }),
    };
  if (type === 'tuple') return { shape: 'tuple', components };
  if (type === 'bytes' || type === 'string') return { shape: type };
  if (type === 'bool') return { shape: 'bool', min: 0n, max: 1n, bytes: 1 };
  if (type === 'address') return unsigned('address', 20);
  if (type === 'function') return unsigned('word', 24);
  const size = Number(/\d+/.exec(type)?.[0] ?? 256);
  if (type.startsWith('bytes')) return unsigned('word', size);
  const half = 1n << BigInt(size - 1);
  return type.startsWith('u')
    ? unsigned('int', size / 8)
    : { shape: 'int', min: -half, max: half - 1n, bytes: size / 8 };
}

const shapes = new WeakMap<Parameter, Shape>();

export function shapeOf(parameter: Parameter): Shape {
  const shape = shapes.get(parameter) ?? readShape(parameter);
  shapes.set(parameter, shape);
  return shape;
}

/** The parameter of the item at `index` of an array or a tuple. */
export function partOf(parameter: Parameter, index: number): Parameter {
  const shape = shapeOf(parameter);
  return shape.shape === 'array' ? shape.element : (parameter.components?.[index] as Parameter);
}

/** Whether an address is anywhere in it. */
export function holdsAddress({ type, components = [] }: Parameter): boolean {
  return type.startsWith('address') || components.some(holdsAddress);
}

export function signatureOf(name: string, inputs: Parameter[]): string {
  const typeOf = ({ type, components }: Parameter): string =>
    components ? type.replace('tuple', signatureOf('', components)) : type;
  return `${name}(${inputs.map(typeOf).join(',')})`;
}

function hexOfNumber(value: bigint, bytes: number): `0x${string}` {
  return `0x${value.toString(16).padStart(2 * bytes, '0')}`;
}

function encodable(parameter: Parameter, value: Value): unknown {
  if (Array.isArray(value)) return value.map((item, index) => encodable(partOf(parameter, index), item));
  const shape = shapeOf(parameter);
  if (typeof value === 'string' || !('min' in shape) || shape.shape === 'int') return value;
  return shape.shape === 'bool' ? value !== 0n : hexOfNumber(value, shape.bytes);
}

/** The encoder has no function or fixed-point type; each is encoded like another. */
function plain({ type, components }: Parameter): Parameter {
  return {
    type: type.replace('function', 'bytes24').replace(/fixed(\d+)x\d+/, 'int$1'),
    ...(components && { components: components.map(plain) }),
  };
}

export function calldataOf({ entry: { selector, inputs }, args }: Invocation): `0x${string}` {
  if (inputs.length === 0) return `0x${selector}`;
  const values = args.map((value, index) => encodable(inputs[index] as Parameter, value));
  return `0x${selector}${AbiParameters.encode(inputs.map(plain), values).slice(2)}`;
}

function decoded(parameter: Parameter, value: unknown): Value {
  if (Array.isArray(value)) return value.map((item, index) => decoded(partOf(parameter, index), item));
  return 'min' in shapeOf(parameter) ? BigInt(value as string) : (value as string);
}

/** Absent for calldata that does not decode. */
export function argumentsIn({ inputs }: Entry, data: string): Value[] | undefined {
  try {
    const values = inputs.length > 0 ? AbiParameters.decode(inputs.map(plain), `0x${data.slice(10)}`) : [];
    return inputs.map((input, index) => decoded(input, values[index]));
  } catch {
    return undefined;
  }
}

function describeValue(parameter: Parameter, value: Value, names: Map<bigint, string>): string {
  const shape = shapeOf(parameter);
  if (Array.isArray(value)) {
    const items = value.map((item, index) => describeValue(partOf(parameter, index), item, names)).join(', ');
    return shape.shape === 'array' ? `[${items}]` : `(${items})`;
  }
  if (typeof value === 'string') return shape.shape === 'string' ? JSON.stringify(value) : value;
  if (shape.shape === 'address') return names.get(value) ?? Address.checksum(hexOfNumber(value, 20));
  return shape.shape === 'int' ? describeNumber(value) : `${encodable(parameter, value)}`;
}

export function describeInvocation({ entry, args }: Invocation, names: Map<bigint, string>): string {
  const described = args.map((value, index) => describeValue(entry.inputs[index] as Parameter, value, names));
  return `${entry.name}(${described.join(', ')})`;
}
