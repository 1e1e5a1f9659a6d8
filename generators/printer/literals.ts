import * as Address from 'ox/Address';
import type { Expression, Spelling } from '../syntax/expressions.ts';
import { rangeOf, typeKey } from '../syntax/types.ts';
import { has, need, type Printing } from './context.ts';
import { printType } from './types.ts';

const units: [string, bigint][] = [
  ['minutes', 60n],
  ['hours', 3600n],
  ['days', 86400n],
  ['weeks', 604800n],
  ['ether', 10n ** 18n],
];

export function printHex(value: bigint): string {
  const digits = value.toString(16);
  // The compiler takes 39 to 41 digits for a mistyped address.
  return `0x${digits.length >= 39 && digits.length <= 41 ? digits.padStart(42, '0') : digits}`;
}

/** A constant expression whose exact value is `value`. Each spelling hands one operand to the next. */
function spell(value: bigint, spellings: Spelling[]): string {
  const [spelling, ...rest] = spellings;
  if (!spelling) return value.toString();
  const salt = BigInt(spelling.salt);
  const inner = (operand: bigint): string =>
    operand < 0n ? `(${spell(operand, rest)})` : spell(operand, rest);
  if (spelling.form === 'complement') return `(~${inner(-value - 1n)})`;
  if (spelling.form === 'difference') return `(${inner(value + 2n ** salt)} - 2**${salt})`;
  if (value < 0n) return `-${spell(-value, spellings)}`;
  const top = BigInt(value.toString(2).length);
  switch (spelling.form) {
    case 'hex':
      return printHex(value);
    case 'limit':
      return spell(value, rest);
    case 'scientific': {
      const digits = value.toString();
      const fraction = digits.slice(1).replace(/0+$/, '');
      return `${digits[0]}${fraction ? `.${fraction}` : ''}e${digits.length - 1}`;
    }
    case 'unit': {
      const [unit, size] = units[spelling.salt % units.length] as [string, bigint];
      return `(${value / size} ${unit} + ${inner(value % size)})`;
    }
    case 'fraction':
      return `(${inner(value)} / ${salt + 2n} * ${salt + 2n})`;
    case 'power':
      return `(2**${top} - ${inner(2n ** top - value)})`;
    case 'shift':
      return `(${inner((value << salt) + (salt > 0n ? 1n : 0n))} >> ${salt})`;
    case 'remainder':
      return `(${inner(value + (value + salt + 1n) * 3n)} % ${value + salt + 1n})`;
    case 'mask':
      return `((${inner(value ^ salt)} ^ ${salt}) & ((1 << ${top}) - 1))`;
  }
}

/** With `bare`, an integer or bytesN goes without its cast. */
export function printLiteral(
  printing: Printing,
  node: Expression<'literal'>,
  { bare }: { bare: boolean },
): string {
  const { type, value } = node;
  const cast = (text: string): string => (bare ? text : `${typeKey(type)}(${text})`);
  switch (type.kind) {
    case 'int': {
      if (node.spelling?.[0]?.form === 'limit' && has(printing, 'typeLimits')) {
        const { min, max } = rangeOf(type);
        if (value === min || value === max) return `type(${typeKey(type)}).${value === min ? 'min' : 'max'}`;
      }
      return cast(spell(value, node.spelling ?? []));
    }
    case 'fixedBytes':
      if (type.size === 20) return `bytes20(uint160(${printHex(value)}))`;
      return cast(`0x${value.toString(16).padStart(type.size * 2, '0')}`);
    case 'bool':
      return value === 0n ? 'false' : 'true';
    case 'address':
      if (bare && value >> 152n && has(printing, 'seriesEight'))
        return Address.checksum(`0x${value.toString(16).padStart(40, '0')}`);
      return `address(${value < 1000n ? value : `uint160(${printHex(value)})`})`;
    case 'contract':
      return `${printType(printing, type)}(${has(printing, 'plainAddresses') ? 'payable' : ''}(address(uint160(${printHex(value)}))))`;
    case 'enum':
      if (node.spelling && has(printing, 'enumLimits') && (value === 0n || value === rangeOf(type).max))
        return `type(${printType(printing, type)}).${value === 0n ? 'min' : 'max'}`;
      return `${printType(printing, type)}.M${value}`;
    case 'user':
      return `${printType(printing, type)}.wrap(${printLiteral(printing, { ...node, type: type.underlying }, { bare: true })})`;
    default:
      throw new Error(`${typeKey(type)} has no literals`);
  }
}

const escapes = new Map([
  ['\\', '\\\\'],
  ['"', '\\"'],
  ["'", "\\'"],
  ['\n', '\\n'],
  ['\r', '\\r'],
  ['\t', '\\t'],
]);

function escapeCharacter(character: string, wide: (code: number) => string): string {
  const code = character.codePointAt(0) as number;
  if (code >= 0x80) return wide(code);
  return escapes.get(character) ?? (code >= 0x20 && code < 0x7f ? character : byteEscape(code));
}

function byteEscape(code: number): string {
  return `\\x${code.toString(16).padStart(2, '0')}`;
}

export function printText(printing: Printing, node: Expression<'text'>): string {
  if (node.style === 'hex') return `hex"${node.hex}"`;
  const bytes = Buffer.from(node.hex, 'hex');
  const decoded = bytes.toString('utf8');
  if (!Buffer.from(decoded).equals(bytes)) {
    return `"${[...bytes.toString('latin1')].map((character) => escapeCharacter(character, byteEscape)).join('')}"`;
  }
  const raw = node.style === 'unicode';
  if (raw) need(printing, 'unicodeLiterals');
  const wide = (code: number): string => {
    const character = String.fromCodePoint(code);
    if (raw && /[\p{L}\p{S}]/u.test(character)) return character;
    if (code > 0xffff) return [...Buffer.from(character)].map(byteEscape).join('');
    return `\\u${code.toString(16).padStart(4, '0')}`;
  };
  return `${raw ? 'unicode' : ''}"${[...decoded].map((character) => escapeCharacter(character, wide)).join('')}"`;
}
