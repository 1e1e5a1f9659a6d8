#!/usr/bin/env node
import { existsSync } from 'node:fs';
import { CommanderError } from 'commander';
import { launchWith } from '../../reports/command-line.ts';
import { EnvironmentError, UsageError } from '../io/errors.ts';
import { launcherIn } from '../io/launcher.ts';
import { note } from './output.ts';
import { createProgram } from './program.ts';

/** Exit code 1 means findings, so no error may end the process with it. */
function exitCodeFor(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  const expected = error instanceof UsageError || error instanceof EnvironmentError;
  note(`soldiff: ${expected ? error.message : `internal error: ${(error as Error).stack ?? error}`}`);
  return error instanceof UsageError ? 2 : 3;
}

/** Node reads both as UTF-8, and puts U+FFFD in place of each byte that is not. */
function refuseGarbledWords(): void {
  const words = [...process.argv.slice(2), process.env.SOLDIFF_CACHE ?? ''];
  const garbled = words.find((word) => word.includes('\ufffd') && !existsSync(word));
  if (garbled)
    throw new UsageError(
      `'${garbled}' is not in UTF-8. Set the encoding of the terminal or the script to UTF-8.`,
    );
}

const lingerMs = 2000;

process.on('uncaughtException', (error) => process.exit(exitCodeFor(error)));
// A reader that has seen enough, such as `head`, is no failure.
process.stdout.on('error', () => {});

try {
  refuseGarbledWords();
  launchWith(launcherIn(process.cwd(), process.env.PATH));
  await createProgram().parseAsync();
} catch (error) {
  process.exitCode = exitCodeFor(error);
}
// A download or a connection that an interrupted command left behind must not keep the process alive.
process.stdout.write('', () =>
  process.stderr.write('', () => setTimeout(() => process.exit(), lingerMs).unref()),
);
