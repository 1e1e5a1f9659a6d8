/** Reads the constructor arguments and the value that a user typed. */
import { isCode, tokensOf } from '../syntax/tokens.ts';
import { type Parameter, partOf, shapeOf, signatureOf, type Value } from './abi.ts';

export class BadArgument extends Error {}

const units: Record<string, number> = { wei: 0, gwei: 9, ether: 18, eth: 18 };

/** Whole numbers such as `1000`, `-5`, `0xff`, `1e18`, `1_000` and `1.5 ether`. */
export function parseNumber(text: string): bigint {
  const compact = text.toLowerCase().replace(/[\s_]/g, '');
  if (/^0x[0-9a-f]+$/.test(compact)) return BigInt(compact);
  const [, whole, fraction = '', exponent = '0', unit = 'wei'] =
    /^(-?\d+)(?:\.(\d+))?(?:e\+?(\d{1,2}))?(wei|gwei|ether|eth)?$/.exec(compact) ?? [];
  const digits = fraction.replace(/0+$/, '');
  const zeros = Number(exponent) + (units[unit] as number) - digits.length;
  if (whole === undefined || zeros < 0)
    throw new BadArgument(`'${text}' is not a whole number. Write it like 1000, 0xff, 1e18 or 1.5ether.`);
  return BigInt(whole + digits) * 10n ** BigInt(zeros);
}

type Typed = string | Typed[];

/** A list with or without its outer brackets. Numbers stay text, since JSON would round them. */
function parseList(text: string): Typed[] {
  const open: Typed[][] = [[]];
  let word: string | undefined;
  const finishWord = (): void => {
    if (word !== undefined) open.at(-1)?.push(word);
    word = undefined;
  };
  for (const token of tokensOf(text).filter(isCode)) {
    if (token.kind === 'string') word = token.text.slice(1, -1).replace(/\\(["'\\])/g, '$1');
    else if (token.text === ',') finishWord();
    else if ('[('.includes(token.text)) open.push([]);
    else if ('])'.includes(token.text) && open.length > 1) {
      finishWord();
      const closed = open.pop() as Typed[];
      open.at(-1)?.push(closed);
    } else word = (word ?? '') + token.text;
  }
  finishWord();
  if (open.length > 1) throw new BadArgument('a bracket is not closed.');
  return open[0] as Typed[];
}

function readValue(parameter: Parameter, typed: Typed, accounts: Map<string, bigint>): Value {
  const shape = shapeOf(parameter);
  const refuse = (): never => {
    throw new BadArgument(
      `${JSON.stringify(typed)} is no ${parameter.type}, which ${parameter.name || 'the parameter'} must be.`,
    );
  };
  if (shape.shape === 'array' || shape.shape === 'tuple') {
    const length = shape.shape === 'array' ? (shape.length ?? typed.length) : shape.components.length;
    if (!Array.isArray(typed) || typed.length !== length) return refuse();
    return typed.map((item, index) => readValue(partOf(parameter, index), item, accounts));
  }
  if (typeof typed !== 'string') return refuse();
  if (shape.shape === 'string') return typed;
  if (shape.shape === 'bytes') return /^0x([0-9a-f]{2})*$/i.test(typed) ? typed.toLowerCase() : refuse();
  if (shape.shape === 'bool') return typed === 'true' ? 1n : typed === 'false' ? 0n : refuse();
  if (shape.shape === 'int') {
    const value = parseNumber(typed);
    return value >= shape.min && value <= shape.max ? value : refuse();
  }
  const named = shape.shape === 'address' ? accounts.get(typed) : undefined;
  return (
    named ?? (/^0x[0-9a-f]+$/i.test(typed) && typed.length === 2 + 2 * shape.bytes ? BigInt(typed) : refuse())
  );
}

/** `accounts` are the names that may stand for an address. */
export function parseArguments(text: string, inputs: Parameter[], accounts: Map<string, bigint>): Value[] {
  const list = parseList(text);
  const read = (items: Typed[]): Value[] => {
    if (items.length !== inputs.length)
      throw new BadArgument(
        `${signatureOf('constructor', inputs)} takes ${inputs.length}, not ${items.length}.`,
      );
    return items.map((item, index) => readValue(inputs[index] as Parameter, item, accounts));
  };
  const [only] = list;
  if (list.length !== 1 || !Array.isArray(only)) return read(list);
  try {
    return read(only);
  } catch (error) {
    // The brackets may belong to the only argument.
    if (inputs.length !== 1 || 'min' in shapeOf(inputs[0] as Parameter)) throw error;
    return read(list);
  }
}
