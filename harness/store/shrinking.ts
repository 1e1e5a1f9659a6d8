/** `shrinking.json`: the smallest case so far of a `shrink` that has not ended. */

import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { readJson, writeJson } from '../io/files.ts';

const progressSchema = z.object({ format: z.literal(1), case: z.string() });
const pathIn = (folder: string): string => join(folder, 'shrinking.json');

export function saveProgress(folder: string, json: string): void {
  writeJson(pathIn(folder), { format: 1, case: json });
}

/** A file that cannot be read only means starting again. */
export function readProgress<C>(folder: string, schema: z.ZodType<C>): C | undefined {
  try {
    return schema.parse(JSON.parse(readJson(pathIn(folder), progressSchema, 1).case));
  } catch {
    return undefined;
  }
}

export function dropProgress(folder: string): void {
  rmSync(pathIn(folder), { force: true });
}
