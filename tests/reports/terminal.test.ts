import { expect, test } from 'vitest';
import type { Result } from '../../reports/finding.ts';
import type { BisectSummary } from '../../reports/summary.ts';
import { printable, renderBisect, renderResults } from '../../reports/terminal.ts';

const result = (compiler: string, rest: Partial<Result>): Result => ({
  compiler,
  version: compiler,
  pipeline: 'legacy',
  evmVersion: 'byzantium',
  verdict: 'right',
  ...rest,
});

test('escapes what a terminal would obey, and keeps line breaks and letters', () => {
  expect(printable('\u001b[2J\r\u0007\u009b\u202e\né')).toBe('\\u001b[2J\\u000d\\u0007\\u009b\\u202e\né');
});

test('a program that was saved with tabs and Windows line ends is still a program', () => {
  expect(printable('contract C {\r\n\tuint x;\r\n}')).toBe('contract C {\n\tuint x;\n}');
});

test('configurations with the same result share their lines', () => {
  const wrong = { verdict: 'wrong', call: 'f(1)', expected: 'return 0x4', actual: 'return 0x0' } as const;
  expect(
    renderResults([result('0.4.23', wrong), result('0.4.25', {}), result('0.4.24', wrong)]).split('\n'),
  ).toEqual([
    'wrong: 0.4.23/legacy, 0.4.24/legacy',
    '  at       f(1)',
    '  expected return 0x4',
    '  actual   return 0x0',
    '                  ^^^',
    'right: 0.4.25/legacy',
  ]);
});

test('a bisection that judged nothing does not say that the fault is gone', () => {
  const results = [result('0.4.24', { verdict: 'not-judged', reason: 'stack too deep' })];
  const text = renderBisect({ firstBad: null, results, exitCode: 3 } as BisectSummary);
  expect(text).toMatch(/stack too deep[\s\S]*Nothing could be judged/);
});
