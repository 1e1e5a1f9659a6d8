import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

/** The path of a program that some tests need. Without it they are skipped, and that is said. */
export function programOnPath(...names: string[]): string | undefined {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const found = names
    .flatMap((name) => folders.map((folder) => join(folder, name)))
    .find((path) => existsSync(path));
  if (!found && process.env.SOLDIFF_TEST_NO_SKIP) throw new Error(`${names[0]} is not on the PATH.`);
  if (!found) process.stderr.write(`Skipped the tests that need ${names[0]}, which is not on the PATH.\n`);
  return found;
}
