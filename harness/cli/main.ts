#!/usr/bin/env node
import { CommanderError } from 'commander';
import { EnvironmentError, UsageError } from '../io/errors.ts';
import { note } from './output.ts';
import { createProgram } from './program.ts';

/** Exit code 1 means findings, so no error may end the process with it. */
function exitCodeFor(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  const expected = error instanceof UsageError || error instanceof EnvironmentError;
  note(`soldiff: ${expected ? error.message : `internal error: ${(error as Error).stack ?? error}`}`);
  return error instanceof UsageError ? 2 : 3;
}

process.on('uncaughtException', (error) => process.exit(exitCodeFor(error)));
// A reader that has seen enough, such as `head`, is no failure.
process.stdout.on('error', () => {});

try {
  await createProgram().parseAsync();
} catch (error) {
  process.exitCode = exitCodeFor(error);
}
