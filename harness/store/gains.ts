/** `gains.jsonl`: what each steered case of a run has gained, so that a resumed run is steered as an unbroken one. */

import { appendFileSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { EnvironmentError } from '../io/errors.ts';
import { readBytes } from '../io/user-files.ts';
import { type Gain, gainSchema } from '../kinds/common/guide.ts';

const lineSchema = z.object({ position: z.int().min(0), gain: gainSchema });
const pathIn = (folder: string): string => join(folder, 'gains.jsonl');

/** A line starts with its line break, so that one which a kill has cut short cannot spoil the next. */
export function appendGain(folder: string, position: number, gain: Gain): void {
  try {
    appendFileSync(pathIn(folder), `\n${JSON.stringify({ position, gain })}`);
  } catch (error) {
    throw new EnvironmentError(`Cannot write ${pathIn(folder)}: ${(error as Error).message}`);
  }
}

/** The file grows with the run, past the limit for a user's file and past the length of a string. */
function* linesIn(path: string): Generator<string> {
  const bytes = existsSync(path) ? readBytes(path, Infinity) : Buffer.alloc(0);
  for (let start = 0; start < bytes.length; ) {
    const lineBreak = bytes.indexOf('\n', start);
    const end = lineBreak < 0 ? bytes.length : lineBreak;
    yield bytes.toString('utf8', start, end);
    start = end + 1;
  }
}

/** By position. A line that was cut short belongs to a case after the checkpoint, which runs again. */
export function readGains(folder: string): Map<number, Gain> {
  const entries = Array.from(linesIn(pathIn(folder)), (line) => {
    try {
      return [lineSchema.parse(JSON.parse(line))];
    } catch {
      return [];
    }
  }).flat();
  return new Map(entries.map(({ position, gain }) => [position, gain]));
}
