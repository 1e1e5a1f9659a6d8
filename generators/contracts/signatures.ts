/**
 * Signatures of the accounts that take part in a search. Nobody has keys to their addresses, so a signature names its
 * signer, and the search's EVM accepts it for any hash. A real account could sign that hash too.
 */
import type { Dice } from '../arbitraries/dice.ts';
import type { Parameter, Value } from './abi.ts';

/** The first twelve bytes of `r`. The signer's address follows. */
const mark = BigInt(`0x${Buffer.from('soldiff-sign').toString('hex')}`);

/** The account that a signature with this `r` is from. */
export function signerIn(r: bigint): bigint | undefined {
  return r >> 160n === mark ? BigInt.asUintN(160, r) : undefined;
}

/** `s` varies, for contracts that take each signature once. */
function partsOf(dice: Dice, signer: bigint): [r: bigint, s: bigint] {
  return [(mark << 160n) | signer, BigInt(dice.int(1, 255))];
}

/** As 65 bytes, or in the compact form of 64. */
export function anySignature(dice: Dice, signer: bigint): string {
  const digits = partsOf(dice, signer).map((word) => word.toString(16).padStart(64, '0'));
  return `0x${digits.join('')}${dice.chance(0.9) ? '1b' : ''}`;
}

/** The arguments, with a signature wherever the names or types of the parameters ask for one. */
export function signed(dice: Dice, parameters: Parameter[], args: Value[], signer: bigint): Value[] {
  const types = parameters.map(({ type }) => type);
  const isTripleAt = (index: number): boolean =>
    `${types.slice(index, index + 3)}` === 'uint8,bytes32,bytes32';
  return args.map((value, index) => {
    const { name = '', type, components } = parameters[index] as Parameter;
    if (type === 'tuple') return signed(dice, components ?? [], value as Value[], signer);
    if (type === 'bytes') return /sig/i.test(name) ? anySignature(dice, signer) : value;
    const named = /^_?(v|r|s|vs)_?$/i.exec(name)?.[1]?.toLowerCase();
    const part = named ?? ['v', 'r', 's'].find((_, offset) => index >= offset && isTripleAt(index - offset));
    if (part === 'v') return type === 'uint8' ? 27n : value;
    return part && type === 'bytes32' ? (partsOf(dice, signer)[Number(part !== 'r')] as bigint) : value;
  });
}
