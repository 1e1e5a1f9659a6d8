/** Adds every number of `part` to its place in `total`. */
export function addCounts<T extends object>(total: T, part: Partial<T>): T {
  const sums = total as Record<string, unknown>;
  for (const [key, value] of Object.entries(part)) {
    if (key === '__proto__') continue;
    const old = Object.hasOwn(sums, key) ? sums[key] : undefined;
    sums[key] = typeof value === 'number' ? Number(old ?? 0) + value : addCounts(old ?? {}, value as object);
  }
  return total;
}
