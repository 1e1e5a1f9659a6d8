/** The lines of a user's contracts that ran, as an LCOV tracefile. soldiff does not count runs, so a line has 1 or 0. */
import type { FileCoverage } from '../contracts.ts';

export function renderLcov(coverage: FileCoverage[]): string {
  const lines = coverage.flatMap(({ file, missed, ran = [] }) => [
    // The format has no escapes.
    `SF:${file.replace(/[\r\n]/g, ' ')}`,
    ...[...ran, ...missed].sort((a, b) => a - b).map((line) => `DA:${line},${Number(ran.includes(line))}`),
    `LF:${ran.length + missed.length}`,
    `LH:${ran.length}`,
    'end_of_record',
  ]);
  return lines.map((line) => `${line}\n`).join('');
}
