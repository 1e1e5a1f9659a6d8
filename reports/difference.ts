/** Finds where an actual outcome first departs from the expected one. */

/** The text before the first part that differs, that part, and the rest. Gives nothing where marking would not help. */
export function splitAtDifference(
  expected: string | undefined,
  actual: string,
): [string, string, string] | undefined {
  // A long run of hex digits is marked from the byte that differs.
  const partsOf = (text: string): string[] =>
    text.match(/(?<=hex"(?:[\da-f]{2})*)[\da-f]{2}|-?[\w$]+|[\s\S]/g) ?? [];
  if (expected === undefined || expected.length + actual.length > 20_000) return undefined;
  const [one, other] = [partsOf(expected), partsOf(actual)];
  const index = other.findIndex((part, at) => part !== one[at]);
  if (index <= 0) return undefined;
  return [other.slice(0, index).join(''), other[index] as string, other.slice(index + 1).join('')];
}

/** The actual outcome, with carets on a line of their own below the first part that differs. */
export function withCarets(expected: string | undefined, actual: string): string {
  const parts = splitAtDifference(expected, actual);
  if (!parts) return actual;
  const [before, part, after] = parts;
  const end = after.includes('\n') ? after.indexOf('\n') : after.length;
  const column = before.length - before.lastIndexOf('\n') - 1;
  return `${before}${part}${after.slice(0, end)}\n${' '.repeat(column)}${'^'.repeat(part.length)}${after.slice(end)}`;
}
