import { existsSync, mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { threadId } from 'node:worker_threads';
import { z } from 'zod';
import { EnvironmentError, UsageError } from './errors.ts';
import { checkNesting, parseJson } from './json.ts';
import { readText } from './user-files.ts';

/** A reader sees the old file or the new one, never a part. */
export function writeWhole(path: string, content: string | Uint8Array): void {
  const temporary = `${path}.${process.pid}-${threadId}.tmp`;
  try {
    mkdirSync(dirname(path), { recursive: true });
    // A link under that name would lead the write elsewhere.
    rmSync(temporary, { force: true });
    writeFileSync(temporary, content);
    renameSync(temporary, path);
  } catch (error) {
    if (existsSync(temporary)) rmSync(temporary);
    throw new EnvironmentError(`Cannot write ${path}: ${(error as Error).message}`);
  }
}

export function jsonText(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}

export function writeJson(path: string, value: unknown): void {
  writeWhole(path, jsonText(value));
}

/** Reads a JSON file that carries a format number, of which `newest` is the last one known. */
export function readJson<T>(path: string, schema: z.ZodType<T>, newest: number): T {
  const json = parseJson(readText(path), path);
  checkNesting(json, path);
  const format = (json as { format?: unknown } | null)?.format;
  if (typeof format === 'number' && format > newest) {
    throw new UsageError(
      `${path} has format ${format}, and this soldiff reads up to ${newest}. Upgrade soldiff.`,
    );
  }
  const parsed = schema.safeParse(json);
  if (parsed.success) return parsed.data;
  throw new UsageError(
    `${path} is not valid:\n${z.prettifyError(parsed.error).split('\n').slice(0, 6).join('\n')}`,
  );
}
