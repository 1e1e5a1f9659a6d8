import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { MalformedTest } from '../../../../generators/syntax/isoltest/format.ts';
import { parseSemanticTest } from '../../../../generators/syntax/isoltest/parse.ts';
import { writeValues } from '../../../../generators/syntax/isoltest/values.ts';

const right = (digits: string) => digits.padStart(64, '0');
const left = (digits: string) => digits.padEnd(64, '0');
const withLines = (...lines: string[]) =>
  `contract C {}\n// ----\n${lines.map((line) => `// ${line}\n`).join('')}`;
const callsOf = (...lines: string[]) => parseSemanticTest(withLines(...lines))?.calls ?? [];

function errorOf(text: string) {
  try {
    parseSemanticTest(text);
  } catch (error) {
    if (error instanceof MalformedTest)
      return `${error.position.line}:${error.position.column} ${error.message}`;
    throw error;
  }
  return 'no error';
}

describe('the notations of values', () => {
  it.each([
    ['258', right('0102')],
    ['-2', `${'f'.repeat(63)}e`],
    ['1.25', right('7d')],
    ['0xabc', right('0abc')],
    ['true', right('01')],
    ['left(0x0001)', left('0001')],
    ['left(true)', left('01')],
    ['right(7)', right('07')],
    ['hex"0a0B"', '0a0b'],
    ['hex""', ''],
    ['""', left('')],
    ['" a\\n\\x7f\\0\\\\"', left('20610a7f005c')],
    ['"é"', left('c3a9')],
  ])('reads %s', (text, digits) => {
    expect(callsOf(`f(): ${text} -> ${text}`)[0]).toMatchObject({ args: [digits], result: digits });
  });

  it('reads back whatever it writes', () => {
    const roundTrip = fc.property(fc.uint8Array({ minLength: 1, maxLength: 140, size: 'max' }), (bytes) => {
      const digits = Buffer.from(bytes).toString('hex');
      expect(callsOf(`f() -> ${writeValues(digits)}`)[0]?.result).toBe(digits);
    });
    fc.assert(roundTrip, { seed: 1 });
  });
});

describe('calls', () => {
  it('reads values, failures, tuples, comments, gas and continued lines', () => {
    const calls = callsOf(
      'constructor(), 2 ether: 1 ->',
      'gas legacy code: 100',
      'f((uint8,bytes)[2][],bool), 3 wei: 1,',
      '  2 # why #',
      '-> FAILURE, hex"4e487b71", 0x11 # and why #',
      '(): hex"00"',
      'storageEmpty -> 1',
    );
    expect(calls).toMatchObject([
      { line: 3, signature: 'constructor()', value: 2n * 10n ** 18n, args: [right('01')], fails: false },
      {
        line: 5,
        signature: 'f((uint8,bytes)[2][],bool)',
        value: 3n,
        fails: true,
        result: `4e487b71${right('11')}`,
      },
      { line: 8, signature: '()', args: ['00'], result: '' },
      { line: 9, signature: 'storageEmpty', result: right('01') },
    ]);
    expect(calls[1]?.args).toHaveLength(2);
  });

  it('reads events', () => {
    const from = `0x${'ab'.repeat(20)}`;
    const [call] = callsOf(
      'f() ->',
      `~ emit E(uint256,string) from ${from}: #0x01, "a"`,
      '~ emit <anonymous>',
    );
    expect(call?.effects.map(({ event }) => event)).toEqual([
      { signature: 'E(uint256,string)', from, topics: [right('01')], data: left('61') },
      { topics: [], data: '' },
    ]);
  });
});

describe('a file', () => {
  it('has sources, settings, libraries and expected errors', () => {
    const text = [
      '==== ExternalSource: x.sol=sub/y.sol ====',
      '==== Source: A ====',
      'library L {}',
      '==== Source: B ====',
      'contract C {}',
      '// ====',
      '// EVMVersion: >=cancun',
      '// compileViaYul: true',
      '// ----',
      '// library: "A":L',
      '// TypeError 9957: (1-2): no state',
    ].join('\r\n');
    expect(parseSemanticTest(text)).toMatchObject({
      externals: [{ name: 'x.sol', path: 'sub/y.sol' }],
      sources: [
        { name: 'A', content: 'library L {}\n' },
        { name: 'B', content: 'contract C {}\n' },
      ],
      settings: { evmVersion: { comparator: '>=', name: 'cancun' }, compileViaYul: 'true' },
      libraries: [{ file: 'A', name: 'L' }],
      errors: [{ type: 'TypeError', text: 'no state', line: 11 }],
    });
  });

  it.each([
    [withLines('f(: 1'), '3:6 expected a type, found ":"'],
    [withLines('f() -> 1', 'g(): -> 1'), '4:9 expected an argument, found "->"'],
    [withLines('f(), 1 gwei'), '3:9 expected an amount in wei or ether, found "1"'],
    [withLines('f() -> 1 2'), '3:13 expected the end of the line, found "2"'],
    [withLines('f()', 'library: L'), '4:4 libraries come before all calls'],
    [withLines(`f() -> 0x1${'0'.repeat(64)}`), '3:78 the number does not fit in 32 bytes'],
    [
      'contract C {}\n// ====\n// compileViaYul: maybe\n// ----\n',
      '3:19 compileViaYul: expected also or true or false, found "maybe"',
    ],
  ])('says where it is malformed', (text, message) => {
    expect(errorOf(text)).toBe(message);
  });

  it('is either read or refused, whatever it holds', () => {
    const piece = fc.constantFrom(
      ...'f ( ) , : -> # " \\ 0x 1 - . hex left FAILURE ~ emit gas library [ ] wei'.split(' '),
      ' ',
      '\n// ',
      '\n',
    );
    const total = fc.property(fc.array(piece, { maxLength: 14 }), (pieces) => {
      expect(errorOf(withLines(pieces.join('')))).toMatch(/^(no error|\d+:\d+ \w)/);
    });
    fc.assert(total, { seed: 1, numRuns: 3000 });
  });
});
