import type { Case } from '../syntax/case.ts';
import { allRoutines } from '../syntax/program.ts';
import { namesIn, rename } from '../syntax/walk.ts';

/**
 * Numbers the generated names afresh, so that cases which differ only in names become equal.
 *
 * @example
 * withCanonicalNames(testCase); // f17(uint8 p18, uint8 p23) becomes f1(uint8 p1, uint8 p2)
 */
export function withCanonicalNames(testCase: Case): Case {
  const counts = new Map<string, number>();
  const names = new Map<string, string>();
  // `namesIn` gives identities, and the name that overloads share may be none.
  const shared = allRoutines(testCase.program).map(({ name }) => name);
  for (const name of [...namesIn(testCase.program).keys(), ...shared]) {
    const prefix = /^(f|p|r|v|i|w|n|s|m|y|yf|mod|K|E|U|S|L|P|B|I|Ev|Err)\d+(_\d+)?$/.exec(name)?.[1];
    if (!prefix || names.has(name)) continue;
    counts.set(prefix, (counts.get(prefix) ?? 0) + 1);
    names.set(name, `${prefix}${counts.get(prefix)}`);
  }
  return rename(testCase, names);
}
