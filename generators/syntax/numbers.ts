/** A number as people write it: large ones next to a power of two say so. */
export function describeNumber(value: bigint): string {
  if (value < 0n) return value > -(1n << 64n) ? `${value}` : `-(${describeNumber(-value)})`;
  const bits = value.toString(2).length;
  for (const power of bits > 64 ? [bits, bits - 1] : []) {
    const rest = value - (1n << BigInt(power));
    if (rest > -(10n ** 9n) && rest < 10n ** 9n)
      return `2**${power}${rest === 0n ? '' : rest < 0n ? ` - ${-rest}` : ` + ${rest}`}`;
  }
  return `${value}`;
}
