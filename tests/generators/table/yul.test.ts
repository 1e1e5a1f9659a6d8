import { expect, test } from 'vitest';
import { printYul } from '../../../generators/printer/yul.ts';
import { collect } from '../../../generators/syntax/walk.ts';
import { shortYulPrograms } from '../../../generators/table/yul.ts';
import { emptyTrace } from '../../../oracles/model/machine.ts';
import { yulScriptOf } from '../../../oracles/yul/script.ts';

const positions = Array.from({ length: 12 }, (_, position) => position);
const reachOf = (evmVersion, from = '0.8.39') => ({ from, evmVersion, irOnly: false });

test('the interpreter judges every call of the short programs that hashes no huge range', () => {
  for (const position of positions) {
    const testCase = shortYulPrograms(position, reachOf('osaka'));
    const { open, steps } = yulScriptOf(testCase, 'osaka');
    expect(open.filter((reason) => !reason.includes('64 KB of memory'))).toEqual([]);
    expect(steps.length).toBeGreaterThan(0.8 * testCase.calls.length);
  }
});

test('the walk repeats no program, and leaves out what the EVM lacks', () => {
  const textsOf = (evmVersion) =>
    positions.map((position) => printYul(shortYulPrograms(position, reachOf(evmVersion)).program));
  expect(new Set(textsOf('osaka')).size).toBe(positions.length);
  expect(['osaka', 'paris'].map((each) => /tstore|mcopy/.test(textsOf(each).join()))).toEqual([true, false]);
});

test('the walk of operations nests each opcode in itself, on either side of a constant', () => {
  const text = positions
    .map((position) => printYul(shortYulPrograms(2 * position, reachOf('byzantium', '0.4.26')).program))
    .join();
  for (const name of ['add', 'sdiv', 'exp', 'byte', 'signextend', 'slt'])
    for (const shape of [
      `${name}\\(\\w+, ${name}\\(\\w+, x\\)\\)`,
      `${name}\\(${name}\\(x, \\w+\\), \\w+\\)`,
    ])
      expect(text).toMatch(new RegExp(shape));
  expect(text).not.toMatch(/shl|clz|leave/);
});

test('in the walk of pointers, some call makes the two meet that were derived before and after a change', () => {
  const { program, calls } = shortYulPrograms(1, reachOf('osaka'));
  const trace = emptyTrace();
  const pairs = collect(program, (node) => node.asm === 'let' && /^[ab]$/.test(node.names[0]));
  const meeting = calls.filter((call) => {
    trace.values.clear();
    yulScriptOf({ program, calls: [call] }, 'osaka', trace);
    const [a, b] = pairs.flatMap(({ value }) => trace.values.get(value) ?? []);
    return a !== undefined && a === b;
  });
  expect([meeting.length > 8, meeting.length < calls.length / 2]).toEqual([true, true]);
});
