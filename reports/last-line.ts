/** How every command ends: with its account, and a last line that says what the exit code does. */

import { type Account, type Accounted, countJudged, excuses, sumOf } from './account.ts';
import { reasons } from './results.ts';
import { count } from './text.ts';

/** The states of all checks, in one line. */
export function describeAccount(account: Account): string {
  const { right, wrong, excused, notJudged } = account;
  const part = (
    state: string,
    counts: Partial<Record<string, number>>,
    words: Record<string, string>,
  ): string => {
    const details = Object.entries(counts).map(([name, number]) => `${number} ${words[name]}`);
    return `${sumOf(counts).toLocaleString('en-US')} ${state}${details.length > 0 ? ` (${details.join('; ')})` : ''}`;
  };
  const states = [
    `${right.toLocaleString('en-US')} right`,
    `${wrong.toLocaleString('en-US')} wrong`,
    part('excused', excused, excuses),
    part('not judged', notJudged, reasons),
  ];
  return `of ${count(countJudged(account) + sumOf(notJudged), 'planned check')}: ${states.join(', ')}`;
}

export interface Words {
  /** For exit code 0, and for 1. Each is a sentence without its full stop. */
  passed: string;
  failed: string;
  /** What a doubt keeps from having a verdict. */
  subject?: string;
  /** Further clauses. One that is false or absent does not apply. */
  remarks?: (string | false | undefined)[];
}

/** A command chooses the words, and the account chooses among them. */
export function lastLine(
  { account, exitCode }: Accounted,
  { passed, failed, subject, remarks = [] }: Words,
): string {
  const cause = exitCode === 2 ? count(account.malformed, 'malformed input') : account.doubts[0];
  const head = [passed, failed][exitCode] ?? `No verdict${subject ? ` on ${subject}` : ''}: ${cause}`;
  return `${[head, ...remarks].filter(Boolean).join('; ')}.`;
}

/** The account, and each doubt that the last line leaves out. */
export function accountLines({ account, exitCode }: Accounted): string[] {
  const doubts = account.doubts.slice(Number(exitCode === 3));
  return [describeAccount(account), ...doubts.map((doubt) => `in doubt: ${doubt}`)];
}
