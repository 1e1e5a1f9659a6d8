import { expect, test } from 'vitest';
import { printYul } from '../../../generators/printer/yul.ts';
import { shortYulPrograms } from '../../../generators/table/yul.ts';
import { yulScriptOf } from '../../../oracles/yul/script.ts';

const positions = Array.from({ length: 12 }, (_, position) => position);

test('the interpreter judges every call of the short programs that hashes no huge range', () => {
  for (const position of positions) {
    const testCase = shortYulPrograms(position, true);
    const { open, steps } = yulScriptOf(testCase, 'osaka');
    expect(open.filter((reason) => !reason.includes('64 KB of memory'))).toEqual([]);
    expect(steps.length).toBeGreaterThan(0.8 * testCase.calls.length);
  }
});

test('the walk repeats no program, and leaves out what the EVM lacks', () => {
  const textsOf = (hasCancun) =>
    positions.map((position) => printYul(shortYulPrograms(position, hasCancun).program));
  expect(new Set(textsOf(true)).size).toBe(positions.length);
  expect([true, false].map((each) => /tstore|mcopy/.test(textsOf(each).join()))).toEqual([true, false]);
});
