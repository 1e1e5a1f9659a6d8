import { expect, test } from 'vitest';
import { parseYul } from '../../../generators/syntax/yul/parse.ts';
import { yulScriptOf } from '../../../oracles/yul/script.ts';

const scriptOf = (code: string) =>
  yulScriptOf({ program: parseYul(`{ ${code} }`), calls: [{ data: '' }] }, 'osaka');

test.each([
  [
    'arguments are evaluated from right to left',
    'function next() -> n { n := add(sload(9), 1) sstore(9, n) } sstore(0, sub(next(), next()))',
    1n,
  ],
  [
    'continue runs the post block',
    'let sum for { let i } lt(i, 5) { i := add(i, 1) } { if eq(i, 1) { continue } if eq(i, 4) { break } sum := add(sum, i) } sstore(0, sum)',
    5n,
  ],
  [
    'leave returns the results as they are',
    'function f() -> a, b { a := 7 leave b := 1 } let x, y := f() sstore(0, add(x, y))',
    7n,
  ],
  ['stores overlap in flat memory', 'mstore(0, 0x0102) mstore8(30, 5) sstore(0, mload(1))', 0x050200n],
  ['mcopy reads before it writes', 'mstore(0, 0x0102) mcopy(29, 30, 2) sstore(0, mload(0))', 0x010202n],
  ['a string stands at the left of its word', 'sstore(0, shr(248, "a"))', 97n],
  [
    'delegatecall uses the storage of the caller',
    'sstore(0, 4) pop(delegatecall(gas(), 0x1004, 0, 0, 0, 0))',
    5n,
  ],
])('%s', (_, code, slot) => {
  const [{ expectation }] = scriptOf(code).steps;
  expect([...expectation.state.storage.values()][0].get(0n)).toBe(slot);
});

test.each([
  ['sstore(0, gas())', 'it depends on the gas that is left'],
  ['sstore(0, memoryguard(128))', 'it depends on the result of memoryguard'],
  ['pop(memoryguard(64)) mstore(64, 1)', 'it uses memory that memoryguard promises to leave alone'],
  ['sstore(0, codesize())', 'it depends on the size of compiled code'],
  ['for {} 1 {} {}', 'it does too much work'],
])('`%s` is left open', (code, reason) => {
  expect(scriptOf(code)).toMatchObject({ steps: [], open: [reason] });
});
