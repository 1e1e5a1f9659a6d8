import { describe, expect, test } from 'vitest';
import { writeValuesLike } from '../../generators/syntax/isoltest/values.ts';
import { emptyContract } from '../../generators/syntax/program.ts';
import { address, bool, int, stringInMemory, uint, uint256 } from '../../generators/syntax/types.ts';
import { encode, selectorOf } from '../../oracles/model/abi-encode.ts';
import { digitsOf, keccak, topicOfSignature } from '../../oracles/model/bytes.ts';
import { compareState } from '../../oracles/outcome.ts';
import { describeLogs, describeObservation } from '../../oracles/wording/outcomes.ts';
import { withCarets } from '../../reports/difference.ts';

const home = `0x${'11'.repeat(20)}`;
const pair = { kind: 'struct', name: 'Pair' };
const variables = Object.entries({
  flag: bool,
  level: int(8),
  s1: { kind: 'array', element: uint(128) },
  pairs: { kind: 'mapping', key: address, value: pair },
  text: { kind: 'bytes', text: true },
  grid: { kind: 'array', element: { kind: 'array', element: uint256 }, length: 2 },
}).map(([name, type]) => ({ name, type, home: 'storage', getter: false }));
const wording = {
  structs: [
    {
      name: 'Pair',
      fields: [
        { name: 'a', type: uint256 },
        { name: 'b', type: uint(8) },
      ],
    },
  ],
  errors: [{ name: 'Short', types: [address, int(16)] }],
  events: [{ name: 'Moved', types: [address, stringInMemory, uint256], indexed: [0] }],
  main: { ...emptyContract('C'), variables },
  results: new Map([['12345678', [int(8), bool]]]),
  address: home,
  selector: '12345678',
  keys: new Map([[2n, new Set([digitsOf(0xb0bn)])]]),
  names: new Map([[0xb0bn, 'bob']]),
};
const hashOf = (...words: bigint[]): bigint => keccak(words.map((word) => digitsOf(word)).join(''));

describe('a slot', () => {
  const stateWith = (slot: bigint, word: bigint) => ({
    storage: new Map([[home, new Map([[slot, word]])]]),
    balances: new Map(),
    opaque: new Map(),
  });

  test.for<[bigint, bigint, string]>([
    [0n, 0xfb00n, 'level is -5'],
    [0n, 0x0101n, 'flag is true, level is 1'],
    [0n, 2n, 'the slot of flag holds 0x2'],
    [0n, 1n << 16n, 'the slot of flag holds 0x10000'],
    [1n, 3n, 's1.length is 3'],
    [hashOf(1n), 7n << 128n, 's1[1] is 7'],
    [hashOf(1n) + 4n, 7n, 's1[8] is 7'],
    [hashOf(0xb0bn, 2n) + 1n, 9n, 'pairs[bob].b is 9'],
    [3n, 65n, 'the first slot of text holds 0x41'],
    [hashOf(3n) + 1n, 1n, 'word 1 of text holds 0x1'],
    [hashOf(5n) + 2n, 6n, 'grid[1][2] is 6'],
    [99n, 1n, 'slot 0x63 holds 0x1'],
  ])('%s with %s reads "%s"', ([slot, word, text]) => {
    expect(compareState(stateWith(slot, 0n), stateWith(slot, word), () => wording)?.actual).toBe(text);
  });
});

test.for([
  ['return', digitsOf(-5n) + digitsOf(1n), 'return -5, true'],
  [
    'return',
    digitsOf(0xfbn) + digitsOf(1n),
    'return 0xfb, 0x1, which is not what the ABI encodes for the result',
  ],
  [
    'revert',
    selectorOf([], 'Short', [address, int(16)]) + digitsOf(0xb0bn) + digitsOf(-1n),
    'revert with Short(bob, -1)',
  ],
  ['revert', `08c379a0${encode([], [stringInMemory], [[104n, 105n]])}`, 'revert with Error("hi")'],
  [
    'revert',
    `08c379a0${digitsOf(32n)}${digitsOf(2n ** 200n)}`,
    `revert with Error(string): 0x20, 0x1${'0'.repeat(50)}`,
  ],
])('%s %s is decoded only where nothing is lost', ([status, digits, text]) => {
  expect(describeObservation({ status, data: `0x${digits}` }, wording)).toBe(text);
});

test('an event has its name, and its indexed arguments in their places', () => {
  const topics = [topicOfSignature('Moved(address,string,uint256)'), digitsOf(0xb0bn)].map(
    (each) => `0x${each}`,
  );
  const data = `0x${encode([], [stringInMemory, uint256], [[120n], 3n])}`;
  expect(describeLogs([{ address: home, topics, data }], wording)).toBe('emit Moved(bob, "x", 3)');
  expect(describeLogs([{ address: home, topics, data: `${data}00` }], wording)).toMatch(/^log of /);
});

test.for([
  ['7, true', digitsOf(300n) + digitsOf(0n), '300, false'],
  ['-1, 0x10', digitsOf(-2n) + digitsOf(17n), '-2, 0x11'],
  ['0x20, 2, "hi"', `${digitsOf(32n)}${digitsOf(2n)}${'686f'.padEnd(64, '0')}`, '0x20, 2, "ho"'],
  ['left(0x12)', '13'.padEnd(64, '0'), 'left(0x13)'],
  ['hex"4e487b71", 17', `4e487b71${digitsOf(18n)}`, 'hex"4e487b71", 18'],
  ['true', digitsOf(2n) + digitsOf(5n), '0x02, 0x05'],
  ['1, 2', digitsOf(1n), '1'],
])('a result is written like the expectation %s', ([expected, digits, text]) => {
  expect(writeValuesLike(expected, digits)).toBe(text);
});

test('the first part that differs is marked, and in bytes the first byte', () => {
  expect(withCarets('return 1, 22, 3', 'return 1, 24, 4')).toBe('return 1, 24, 4\n          ^^');
  expect(withCarets('return hex"aabbcc"', 'return hex"aa00cc"')).toBe('return hex"aa00cc"\n             ^^');
  expect(withCarets('bytecode', 'InternalCompilerError')).toBe('InternalCompilerError');
});
