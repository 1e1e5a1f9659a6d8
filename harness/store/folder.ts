import { existsSync, lstatSync, mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { destination, type Logger, pino } from 'pino';
import { UsageError } from '../io/errors.ts';

/** A folder may come from a stranger, and a link among the parts that soldiff writes would lead out of it. */
export function refuseLinks(folder: string, names = ['log.jsonl', 'findings', 'not-judged']): void {
  for (const path of names.map((name) => join(folder, name))) {
    const stats = lstatSync(path, { throwIfNoEntry: false });
    if (stats?.isSymbolicLink())
      throw new UsageError(
        `${path} is a link, and soldiff writes only inside its folders. Replace it with a copy.`,
      );
    if (stats?.isDirectory()) refuseLinks(path, readdirSync(path));
  }
}

/** Makes the folder of a new run: `out`, or one under `.soldiff/`. */
export function newRunFolder(seed: number, out?: string, { mayHoldRun = false } = {}): string {
  const stamp = new Date().toISOString().replace(/[-:]/g, '').slice(0, 15);
  let folder = out ?? join('.soldiff', `${stamp}-${seed}`);
  for (let copy = 2; !out && existsSync(folder); copy++)
    folder = join('.soldiff', `${stamp}-${seed}-${copy}`);
  let entries: string[];
  try {
    mkdirSync(folder, { recursive: true });
    entries = readdirSync(folder);
  } catch (error) {
    throw new UsageError(
      `Cannot make the run's folder ${folder}: ${(error as Error).message}. Choose another with --out.`,
    );
  }
  if (entries.includes('log.jsonl') && !mayHoldRun)
    throw new UsageError(`${folder} already holds a run. Choose another folder with --out.`);
  return folder;
}

export interface RunLog {
  log: Logger;
  close: () => void;
}

/** A log that cannot be written is no reason to stop; the next file that matters will say so. */
export function openLog(folder: string): RunLog {
  refuseLinks(folder);
  const file = destination({ dest: join(folder, 'log.jsonl'), sync: true });
  file.on('error', () => {});
  return { log: pino({ base: undefined }, file), close: () => file.end() };
}
