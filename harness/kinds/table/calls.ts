import { attempt, seededDice } from '../../../generators/arbitraries/dice.ts';
import { anyDamage } from '../../../generators/arbitraries/inputs/damage.ts';
import type { Data } from '../../../generators/syntax/case.ts';
import type { TestCall } from '../../../generators/syntax/isoltest/format.ts';
import { isValue, locationOf, type Type, typesOf, type ValueType } from '../../../generators/syntax/types.ts';
import type { Cell, WrittenCell } from '../../../generators/table/cells.ts';
import { operators } from '../../../generators/table/operators.ts';
import { structs } from '../../../generators/table/types.ts';
import { argumentsOf, cornersOf, withSpareBits } from '../../../generators/table/values.ts';
import { encode, signatureOf } from '../../../oracles/model/abi-encode.ts';
import { damaged } from '../../../oracles/model/simulation.ts';
import { lineOf } from '../mutate/record.ts';

/**
 * An operator on plain variables gets every pair of corners, and a decoder many damaged encodings. Any other cell gets a
 * few calls, and one with damaged arguments. What stays in calldata is checked at each access, so it gets several of those.
 */
export function callsOf(
  { cell, name, writer: { inputs } }: WrittenCell & { cell: Cell },
  seed: number,
): TestCall[] {
  const dice = seededDice(seed);
  const types = typesOf(inputs);
  const line = (args: string): TestCall => lineOf(signatureOf(structs, name, types), 0n, args);
  const spoilt = (of: Type[], values: Data[]): string =>
    damaged(
      encode(structs, of, values),
      attempt(() => anyDamage({ dice, program: { structs } }, of, values)),
    );
  const isOperator = Object.hasOwn(operators, cell.consumer);
  if (
    isOperator &&
    /^(variable|truncated)$/.test(cell.producers.join()) &&
    types.length > 0 &&
    types.every(isValue)
  )
    return Array.from({ length: 6 ** Math.min(2, types.length) }, (_, turn) => {
      const places = [turn, Math.floor(turn / 6), turn + 4];
      return line(
        encode(
          structs,
          types,
          inputs.map((input, index) =>
            withSpareBits(
              dice,
              input,
              cornersOf((input.cutTo ?? input.type) as ValueType)[(places[index] as number) % 6] as bigint,
            ),
          ),
        ),
      );
    });
  const count = inputs.some(({ holds }) => holds) ? 12 : inputs.length === 0 ? 2 : isOperator ? 5 : 4;
  const all = Array.from({ length: count }, (_, turn) =>
    argumentsOf(dice, inputs, turn).map((data, index): Data => {
      const { holds } = inputs[index] ?? {};
      if (!holds) return data;
      const [of, values] = [[holds.type], argumentsOf(dice, [{ name: '', type: holds.type }], turn)];
      const digits = turn < 2 ? encode(structs, of, values) : spoilt(of, values);
      // The last call ends within the selector.
      const whole = turn < count - 1 ? holds.selector + digits : holds.selector.slice(0, -2) || digits;
      return Array.from(Buffer.from(whole, 'hex'), BigInt);
    }),
  );
  const calls = all.map((args) => line(encode(structs, types, args)));
  const staysInCalldata = types.some((type) => locationOf(type) === 'calldata');
  const damages = isOperator || types.length === 0 ? 0 : staysInCalldata ? count : 1;
  return [...calls, ...all.slice(0, damages).map((args) => line(spoilt(types, args)))];
}
