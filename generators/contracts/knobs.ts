/** The numbers in a call that can be turned one at a time: by a solver, or towards a simpler call. */
import { type Invocation, type Parameter, partOf, shapeOf, type Value } from './abi.ts';
import { longestDelay, mostEther } from './arguments.ts';

export interface Knob<Whole = Invocation> {
  role: 'number' | 'address' | 'length' | 'value' | 'delay';
  value: bigint;
  min: bigint;
  max: bigint;
  turned: (value: bigint) => Whole;
}

/** Long enough for a length of eight bits to overflow. */
const longestArray = 257n;

function within<Part, Whole>(knobs: Knob<Part>[], rebuild: (part: Part) => Whole): Knob<Whole>[] {
  return knobs.map((knob) => ({ ...knob, turned: (value) => rebuild(knob.turned(value)) }));
}

function inList(values: Value[], parameterAt: (index: number) => Parameter): Knob<Value[]>[] {
  return values.flatMap((item, index) =>
    within(inValue(parameterAt(index), item), (part) => values.with(index, part)),
  );
}

function inValue(parameter: Parameter, value: Value): Knob<Value>[] {
  const shape = shapeOf(parameter);
  const resizing = (length: number, turned: (length: number) => Value): Knob<Value>[] => [
    { role: 'length', value: BigInt(length), min: 0n, max: longestArray, turned: (to) => turned(Number(to)) },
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
  return [{ role, value, min: shape.min, max: shape.max, turned: (to) => to }];
}

export function knobsOf(call: Invocation): Knob[] {
  const { entry, args, value, delay } = call;
  const payment: Knob = {
    role: 'value',
    value,
    min: 0n,
    max: mostEther,
    turned: (to) => ({ ...call, value: to }),
  };
  return [
    ...within(
      inList(args, (index) => entry.inputs[index] as Parameter),
      (changed) => ({ ...call, args: changed }),
    ),
    ...(entry.payable ? [payment] : []),
    { role: 'delay', value: delay, min: 0n, max: longestDelay, turned: (to) => ({ ...call, delay: to }) },
  ];
}

/** Calls that differ in one number, which is nearer to zero. */
export function simplerCalls(call: Invocation): Invocation[] {
  return knobsOf(call).flatMap(({ role, value, turned }) =>
    role === 'address'
      ? []
      : [0n, 1n, 2n].filter((to) => to < value || (value < -1n && to === 0n)).map(turned),
  );
}
