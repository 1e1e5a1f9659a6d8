/** Guesses the arguments that a deployer would pass. */
import type { Dice } from '../arbitraries/dice.ts';
import { type Parameter, shapeOf, type Value } from './abi.ts';
import { day, ether } from './arguments.ts';

/** What a deployment may refer to. */
export interface Surroundings {
  now: bigint;
  block: bigint;
  /** The contract that serves for a parameter, if one does. */
  contractFor: (parameter: Parameter) => bigint | undefined;
  accounts: bigint[];
}

/**
 * A value that a deployer might really pass, going by the parameter's name. Absurd settings make
 * most contracts wrap, and nobody would call that a finding.
 */
export function plausibleValue(
  dice: Dice,
  around: Surroundings,
  parameter: Parameter,
  position: number,
): Value {
  const shape = shapeOf(parameter);
  const name = parameter.name ?? '';
  const among = (values: bigint[]): bigint =>
    dice.pick(values.filter((each) => 'max' in shape && each <= shape.max));
  switch (shape.shape) {
    case 'array':
      return Array.from({ length: shape.length ?? 2 }, (_, index) =>
        plausibleValue(dice, around, shape.element, index),
      );
    case 'tuple':
      return shape.components.map((component, index) => plausibleValue(dice, around, component, index));
    case 'string':
      return 'soldiff';
    case 'bytes':
      return '0x';
    case 'address':
      return around.contractFor(parameter) ?? (around.accounts[position % around.accounts.length] as bigint);
    case 'int':
      break;
    default:
      return shape.shape === 'bool' ? BigInt(dice.int(0, 1)) : 1n;
  }
  if (shape.bytes < 4 || /fee|percent|bps|basis|decimals|tax|share|required|threshold|quorum/i.test(name))
    return among(/decimals/i.test(name) ? [8n, 18n] : [1n, 2n, 5n]);
  if (/(start|end|first|last).*block|block.*(start|end|number)/i.test(name))
    return around.block + BigInt(position + 1) * 1000n;
  if (/duration|period|delay|interval|cliff|seconds/i.test(name)) return BigInt(position + 1) * day;
  if (/time|start|open|clos|^_?end|deadline|expir|date/i.test(name) && shape.max > 2n * around.now)
    return around.now + BigInt(position + 1) * day;
  if (/rate|ratio|multiplier/i.test(name)) return among([2n, 1000n]);
  if (/price|cost|^_?min/i.test(name)) return among([1000n, ether / 100n]);
  return among(
    /cap|max|limit|goal/i.test(name) ? [10n ** 9n, 10n ** 6n * ether] : [1000n, 10n ** 6n, 10n ** 6n * ether],
  );
}
