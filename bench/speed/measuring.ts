import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** The CPU time of the whole process, so that revm's threads count too. */
export async function cpuSecondsOf(work: () => unknown): Promise<number> {
  const start = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1e6;
}

export function printTable(title: string, head: string[], rows: (string | number)[][]): void {
  const cell = (value: string | number): string =>
    typeof value === 'number' ? Math.round(value).toLocaleString('en-US') : value;
  const lines = [head, head.map(() => '---'), ...rows].map((row) => `| ${row.map(cell).join(' | ')} |`);
  console.log(`${title}\n\n${lines.join('\n')}\n`);
}

export function times(ratio: number): string {
  return `${ratio.toFixed(2)}x`;
}

export async function inScratchFolder<T>(work: (folder: string) => Promise<T>): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), 'soldiff-bench-'));
  return work(folder).finally(() => rmSync(folder, { recursive: true, force: true }));
}
