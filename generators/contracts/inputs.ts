/** The numbers in a call that can be changed one at a time: by a solver, or towards a simpler call. */
import { type Invocation, type Parameter, partOf, shapeOf, type Value } from './abi.ts';
import { longestDelay, mostEther } from './arguments.ts';

export interface NumericInput<Whole = Invocation> {
  role: 'number' | 'address' | 'length' | 'value' | 'delay';
  value: bigint;
  min: bigint;
  max: bigint;
  withValue: (value: bigint) => Whole;
}

/** Long enough for a length of eight bits to overflow. */
const longestArray = 257n;

function within<Part, Whole>(
  inputs: NumericInput<Part>[],
  rebuild: (part: Part) => Whole,
): NumericInput<Whole>[] {
  return inputs.map((input) => ({ ...input, withValue: (value) => rebuild(input.withValue(value)) }));
}

function inList(values: Value[], parameterAt: (index: number) => Parameter): NumericInput<Value[]>[] {
  return values.flatMap((item, index) =>
    within(inValue(parameterAt(index), item), (part) => values.with(index, part)),
  );
}

function inValue(parameter: Parameter, value: Value): NumericInput<Value>[] {
  const shape = shapeOf(parameter);
  const resizing = (length: number, withValue: (length: number) => Value): NumericInput<Value>[] => [
    {
      role: 'length',
      value: BigInt(length),
      min: 0n,
      max: longestArray,
      withValue: (to) => withValue(Number(to)),
    },
  ];
  if (typeof value === 'string') {
    return shape.shape === 'string'
      ? resizing(value.length, (length) => value.padEnd(length, 'a').slice(0, length))
      : resizing(value.length / 2 - 1, (length) =>
          value.padEnd(2 * length + 2, '0').slice(0, 2 * length + 2),
        );
  }
  if (Array.isArray(value)) {
    const items = inList(value.slice(0, 8), (index) => partOf(parameter, index));
    const resizable = shape.shape === 'array' && shape.length === undefined && value.length > 0;
    return [
      ...(resizable
        ? resizing(value.length, (length) =>
            Array.from({ length }, (_, index) => value[index % value.length] as Value),
          )
        : []),
      ...within(items, (head) => [...head, ...value.slice(8)]),
    ];
  }
  if (!('min' in shape)) return [];
  const role = shape.shape === 'address' ? 'address' : 'number';
  return [{ role, value, min: shape.min, max: shape.max, withValue: (to) => to }];
}

export function numericInputsOf(call: Invocation): NumericInput[] {
  const { entry, args, value, delay } = call;
  const payment: NumericInput = {
    role: 'value',
    value,
    min: 0n,
    max: mostEther,
    withValue: (to) => ({ ...call, value: to }),
  };
  return [
    ...within(
      inList(args, (index) => entry.inputs[index] as Parameter),
      (changed) => ({ ...call, args: changed }),
    ),
    ...(entry.payable ? [payment] : []),
    { role: 'delay', value: delay, min: 0n, max: longestDelay, withValue: (to) => ({ ...call, delay: to }) },
  ];
}

/** Calls that differ in one number, which is nearer to zero. */
export function simplerCalls(call: Invocation): Invocation[] {
  const smaller = numericInputsOf(call).flatMap(({ role, value, withValue }) =>
    role === 'address'
      ? []
      : [0n, 1n, 2n].filter((to) => to < value || (value < -1n && to === 0n)).map(withValue),
  );
  return call.obliging ? [{ ...call, obliging: false }, ...smaller] : smaller;
}
