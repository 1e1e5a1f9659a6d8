/** Decides which of a user's own files are left out of a search. */

import ignore from 'ignore';
import { UsageError } from '../../io/errors.ts';

export interface Scope {
  /** Patterns as in `.gitignore`, relative to the path that was given. */
  exclude?: string[];
  /** Leaves out the folders of tests and mocks. */
  withoutTests?: boolean;
}

export interface Candidate {
  /** With forward slashes: from the path that was given, and from the source folder that holds it. */
  relative: string;
  inFolder: string;
  /** As a note names it. */
  shown: string;
}

const testFolder = /(^|\/)(test|mock)s?\//i;
const mostNamed = 5;

function listed(files: Candidate[]): string {
  const rest = files.length - mostNamed;
  const names = files.slice(0, mostNamed).map(({ shown }) => shown);
  return names.join(', ') + (rest > 0 ? ` and ${rest} more` : '');
}

function matcherOf(patterns: string[]): (file: Candidate) => boolean {
  const rules = ignore({ allowRelativePaths: true, ignorecase: false }).add(
    patterns.map((pattern) => pattern.replace(/^\.\//, '/')),
  );
  return ({ relative }) => relative !== '' && rules.ignores(relative);
}

/** Every file that is left out is counted in a note. */
export function inScope<C extends Candidate>(
  files: C[],
  { exclude = [], withoutTests }: Scope,
): { kept: C[]; notes: string[] } {
  const excluded = files.filter(matcherOf(exclude));
  const rest = files.filter((file) => !excluded.includes(file));
  if (rest.length === 0 && excluded.length > 0)
    throw new UsageError(`--exclude ${exclude.join()} leaves no file to search.`);
  const inTests = rest.filter(({ inFolder }) => withoutTests && testFolder.test(inFolder));
  // Where there is nothing else, the tests are what was meant.
  const tests = inTests.length < rest.length ? inTests : [];
  const idle = exclude.filter((pattern) => !pattern.startsWith('!') && !files.some(matcherOf([pattern])));
  return {
    kept: rest.filter((file) => !tests.includes(file)),
    notes: [
      ...(tests.length > 0 ? [`folders of tests and mocks are not searched: ${listed(tests)}`] : []),
      ...(excluded.length > 0 ? [`--exclude leaves out ${listed(excluded)}`] : []),
      ...idle.map((pattern) => `--exclude ${pattern} matches no file`),
    ],
  };
}
