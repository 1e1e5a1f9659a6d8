/** The notations for arguments and results. */
import { Scanner } from './scanner.ts';

const escapes: Record<string, number> = { '\\': 0x5c, n: 0x0a, r: 0x0d, t: 0x09, 0: 0 };

function wordOf(value: bigint): string {
  return BigInt.asUintN(256, value).toString(16).padStart(64, '0');
}

function evenDigits(digits: string): string {
  return (digits.length % 2 === 0 ? digits : `0${digits}`).toLowerCase();
}

/** The bytes of a string whose opening quote has been read. */
function stringBytes(scanner: Scanner): string {
  const [, body = ''] = scanner.takeVerbatim(/((?:[^"\\\n]|\\[\\nrt0]|\\x[0-9a-fA-F]{1,2})*)/y);
  scanner.expect(/"/y, 'a closing quote or one of the escapes \\\\ \\n \\r \\t \\0 \\xNN');
  const parts = Array.from(body.matchAll(/\\x([0-9a-fA-F]{1,2})|\\(.)|[^\\]+/g), ([whole, code, letter]) =>
    code
      ? Buffer.of(Number.parseInt(code, 16))
      : letter
        ? Buffer.of(escapes[letter] as number)
        : Buffer.from(whole),
  );
  return Buffer.concat(parts).toString('hex');
}

export function readString(scanner: Scanner): string | undefined {
  return scanner.take(/"/y) && stringBytes(scanner);
}

/** A boolean or a number, in as few bytes as it was written or needs. */
function readShort(scanner: Scanner): string | undefined {
  const truth = scanner.take(/(true|false)\b/y);
  if (truth) return truth[0] === 'true' ? '01' : '00';
  const hex = scanner.take(/0x([0-9a-fA-F]*)/y);
  const decimal = hex ? undefined : scanner.take(/(-?)\s*(\d+)(?:\.(\d+))?/y);
  if (!hex && !decimal) return undefined;
  // A fixed-point number is its digits without the point.
  const value = decimal ? BigInt(`${decimal[1]}${decimal[2]}${decimal[3] ?? ''}`) : 0n;
  const digits = evenDigits(hex ? (hex[1] as string) : value < 0n ? wordOf(value) : value.toString(16));
  if (digits.length > 64 || value < -(1n << 256n)) throw scanner.error('the number does not fit in 32 bytes');
  return digits;
}

/** The bytes of one value, or undefined when none stands here. */
export function readValue(scanner: Scanner): string | undefined {
  const side = scanner.take(/(left|right)\s*\(/y)?.[1];
  const short = readShort(scanner);
  if (side) {
    if (short === undefined) throw scanner.error(`expected a number or a boolean in ${side}()`);
    scanner.expect(/\)/y, '")"');
  }
  if (short !== undefined) return side === 'left' ? short.padEnd(64, '0') : short.padStart(64, '0');
  if (scanner.take(/hex\s*"/y))
    return evenDigits(
      scanner.expect(/(?:0x)?([0-9a-fA-F]*)"/y, 'hex digits and a closing quote')[1] as string,
    );
  const text = readString(scanner);
  return text?.padEnd(Math.max(1, Math.ceil(text.length / 64)) * 64, '0');
}

/** A word as isoltest prints a number: hex, in whole bytes. */
export function writeWord(digits: string): string {
  return `0x${evenDigits(BigInt(`0x${digits}`).toString(16))}`;
}

export function writeString(digits: string): string {
  const letter = (byte: number): string =>
    byte === 0
      ? '\\0'
      : byte < 0x20 || byte > 0x7e || byte === 0x22 || byte === 0x5c || byte === 0x2f
        ? `\\x${byte.toString(16).padStart(2, '0')}`
        : String.fromCharCode(byte);
  return `"${Array.from(Buffer.from(digits, 'hex'), letter).join('')}"`;
}

/** Any bytes as a list of values. A selector that comes first, or a ragged end, is a hex string. */
export function writeValues(digits: string): string {
  const lead = digits.length % 64 === 8 ? 8 : 0;
  const chunks = [...(lead ? [digits.slice(0, lead)] : []), ...(digits.slice(lead).match(/.{1,64}/g) ?? [])];
  return chunks.map((chunk) => (chunk.length === 64 ? writeWord(chunk) : `hex"${chunk}"`)).join(', ');
}

/** The bytes in the notation of `model`, which is the text of one value. Gives nothing where that cannot write them. */
function inNotationOf(model: string, digits: string): string | undefined {
  if (model.startsWith('hex')) return `hex"${digits}"`;
  if (digits.length % 64 !== 0) return undefined;
  const unpadded = digits.replace(/(00)*$/, '');
  if (model.startsWith('"'))
    return unpadded.length > digits.length - 64 || digits.length === 64 ? writeString(unpadded) : undefined;
  if (model.startsWith('left')) return `left(0x${unpadded || '00'})`;
  const number = BigInt(`0x${digits}`);
  if (/^(true|false)$/.test(model) && number < 2n) return `${number === 1n}`;
  // Only a sign says that a type is signed, but a huge number is far more often a small negative one.
  const signed = BigInt.asIntN(256, number);
  if (/^-?\s*\d+$/.test(model))
    return `${model.startsWith('-') || (signed > -(1n << 128n) && model.length < 70) ? signed : number}`;
  return undefined;
}

/** Any bytes as a list of values, each written as the value at its place in `list` is. */
export function writeValuesLike(list: string, digits: string): string {
  const scanner = new Scanner(list, 1);
  const written: string[] = [];
  let rest = digits;
  while (rest !== '') {
    let expected: string | undefined;
    const model = scanner.textOf(() => {
      expected = readValue(scanner);
    });
    const own = rest.slice(0, expected?.length ?? 0);
    if (own === '' || (own.length < 64 && !model.startsWith('hex'))) break;
    written.push(own === expected ? model : (inNotationOf(model, own) ?? writeValues(own)));
    rest = rest.slice(own.length);
    scanner.take(/,/y);
  }
  return [...written, writeValues(rest)].filter(Boolean).join(', ');
}
