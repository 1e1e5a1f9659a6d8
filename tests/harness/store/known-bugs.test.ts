import semver from 'semver';
import { expect, test } from 'vitest';
import { knownBugOf, knownBugs } from '../../../harness/store/known-bugs.ts';
import { exponentDraft } from '../fixtures.ts';

test('the known-bug list parses, and every entry can match something but not everything', () => {
  const bugs = knownBugs();
  expect(bugs.length).toBeGreaterThan(20);
  expect(new Set(bugs.map(({ name }) => name)).size).toBe(bugs.length);
  for (const { name, introduced = '0.0.0', fixed = '9.0.0', constructs, message } of bugs) {
    expect(semver.lt(introduced, fixed), name).toBe(true);
    expect(constructs, name).not.toContainEqual([]);
    expect(constructs.length > 0 || Boolean(message), name).toBe(true);
  }
});

test('only a case whose shrinking ran its course is explained', async () => {
  const draft = await exponentDraft();
  const after = (attempts: number, minimal: boolean) =>
    knownBugOf({ ...draft, shrinking: { attempts, seconds: 1, minimal } });
  expect(knownBugOf(draft)).toBeUndefined();
  expect(after(2, false)).toBeUndefined();
  expect(after(40, true)).toBe('ExpExponentCleanup');
  expect(after(100_000, false)).toBe('ExpExponentCleanup');
});
