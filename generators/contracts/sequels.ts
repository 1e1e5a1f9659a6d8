/** Makes a call that carries on from earlier ones: with their arguments, their structs, and the ids that they gave. */
import * as Hash from 'ox/Hash';
import * as Hex from 'ox/Hex';
import type { Dice } from '../arbitraries/dice.ts';
import { type Invocation, type Parameter, shapeOf, signatureOf, type Value } from './abi.ts';

/** What has happened on the way to a state. */
export interface Past {
  calls: Invocation[];
  /** Words that those calls returned or logged. */
  results: bigint[];
}

interface Passed {
  parameter: Parameter;
  value: Value;
}

function plainName({ name = '' }: Parameter): string {
  return name.replace(/_/g, '').toLowerCase();
}

export function namesAnId(parameter: Parameter): boolean {
  return /(id|key|hash)$/.test(plainName(parameter));
}

function passedIn(parameters: Parameter[], args: Value[]): Passed[] {
  return parameters.flatMap((parameter, index) => {
    const value = args[index] as Value;
    const members = parameter.type === 'tuple' ? passedIn(parameter.components ?? [], value as Value[]) : [];
    return [{ parameter, value }, ...members];
  });
}

function hashOf({ parameter, value }: Passed): bigint {
  return BigInt(
    Hash.keccak256(parameter.type === 'string' ? Hex.fromString(value as string) : (value as Hex.Hex)),
  );
}

function valueFrom(dice: Dice, passed: Passed[], results: bigint[], wanted: Parameter): Value | undefined {
  const [name, type, shape] = [plainName(wanted), signatureOf('', [wanted]), shapeOf(wanted)];
  const alike = passed.filter(({ parameter }) => signatureOf('', [parameter]) === type);
  const namesake = alike.find(({ parameter }) => plainName(parameter) === name);
  if (namesake && dice.chance(namesAnId(wanted) && results.length > 0 ? 0.6 : 0.95)) return namesake.value;
  const hashed = passed.find(
    ({ parameter, value }) => typeof value === 'string' && `${plainName(parameter)}hash` === name,
  );
  if (hashed && wanted.type === 'bytes32') return hashOf(hashed);
  const isId = 'min' in shape && namesAnId(wanted);
  const ids = isId ? results.filter((each) => each <= shape.max) : [];
  const large = ids.filter((each) => each >> 200n);
  if (ids.length > 0) return dice.pick(large.length > 0 && dice.chance(0.8) ? large : ids);
  return alike.length > 0 && dice.chance('min' in shape ? 0.3 : 0.8) ? dice.pick(alike).value : undefined;
}

export function asSequel(
  dice: Dice,
  call: Invocation,
  { calls, results }: Past,
  senders: bigint[],
): Invocation {
  const { inputs } = call.entry;
  const names = inputs.map(plainName);
  const earlier = dice.weighted(
    calls,
    ({ entry }) => 0.3 + entry.inputs.filter((each) => names.includes(plainName(each))).length ** 2,
  );
  const passed = passedIn(earlier.entry.inputs, earlier.args);
  const parties = [earlier.sender, ...senders.filter((sender) => earlier.args.includes(sender))];
  // In a set-up, contracts make calls too.
  const own = parties.filter((party) => senders.includes(party));
  const sender = dice.chance(0.8) && own.length > 0 ? dice.pick(own) : call.sender;
  // An account that was named acts on the one that named it, as a spender does.
  const counterpart = ({ type }: Parameter): bigint | undefined =>
    type === 'address' && sender !== earlier.sender && dice.chance(0.6) ? earlier.sender : undefined;
  const args = inputs.map(
    (wanted, index) =>
      counterpart(wanted) ?? valueFrom(dice, passed, results, wanted) ?? (call.args[index] as Value),
  );
  return { ...call, args, sender };
}
