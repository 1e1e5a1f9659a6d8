import { expect, test } from 'vitest';
import { readOutput } from '../../harness/compilers/output.ts';
import { causeOf, crashKey, crashOnOneInput, shortenedMessage } from '../../oracles/crashes.ts';
import { examineFile } from '../harness/fixtures.ts';

test('the cause is read from the messages of old and new releases', async () => {
  const causeOn = async (solc: string) =>
    causeOf((await examineFile('seeds/open/UserTypeInLibrarySignatureCrash.sol', solc, 'legacy')).message);
  const common = { file: 'libsolidity/ast/Types.h', assertion: 'Solidity assertion failed' };
  expect(await causeOn('0.8.13')).toEqual({ ...common, line: 1155 });
  expect(await causeOn('latest')).toMatchObject({
    ...common,
    function: 'UserDefinedValueType::signatureInExternalFunction',
  });
});

test('a crash that quotes the whole IR loses it, and keeps its reason', async () => {
  const { message } = await examineFile('tests/inputs/StorageFunctionArrayCopyCrash.sol', '0.8.10', 'ir-opt');
  expect(message).not.toContain('callvalue()');
  expect(causeOf(message)).toMatchObject({
    file: 'libsolidity/codegen/ir/IRGenerator.cpp',
    assertion: expect.stringMatching(/^Error: Function .* expects 2 arguments but got 1/),
  });
});

test('a cause in the middle of a long message survives, and tells two crashes apart', () => {
  const padding = 'let x := 1\n'.repeat(2000);
  const crash = (name: string): string =>
    shortenedMessage(
      `${padding}/solidity/libyul/A.cpp(7): Throw in function void A::${name}()\nstd::exception::what: Lost.\n${padding}`,
    );
  expect(causeOf(crash('f'))).toEqual({
    file: 'libyul/A.cpp',
    line: 7,
    function: 'A::f',
    assertion: 'Lost.',
  });
  expect(crashKey(crash('f'))).not.toBe(crashKey(crash('g')));
});

test('names and numbers of the program do not count, and the line only where nothing else is said', () => {
  const key = (line: number, text: string): string =>
    crashKey(`Internal compiler error (/solidity/libsolidity/A.cpp:${line}):${text}`);
  expect(key(1, 'No slot for "f1" at 12')).toBe(key(9, 'No slot for "total" at 3'));
  expect(key(1, '')).not.toBe(key(9, ''));
});

test('the excerpt that a refusal quotes is no part of its cause', () => {
  const key = (file: string, code: string): string =>
    crashKey(`CodeGenerationError: No room.\n --> ${file}:1:1:\n  |\n1 | ${code}`);
  expect(key('a.sol', 'contract A {')).toBe(key('b.sol', 'library B {'));
});

test('an exception of the C++ library is one crash on one input, in the words of GCC and of Clang', () => {
  const thrown = (type: string, what: string): string =>
    crashOnOneInput(
      `Exception: Unknown exception during compilation: Dynamic exception type: std::${type}\nstd::exception::what: ${what}`,
    );
  expect(thrown('out_of_range', 'map::at')).toBe(thrown('out_of_range', 'map::at:  key not found'));
  expect(thrown('out_of_range', 'map::at')).not.toBe(thrown('bad_cast', 'std::bad_cast'));
});

test('a crash is no "stack too deep" for being in a function of that name', () => {
  const statusWith = (what: string): string => {
    const message = `/solidity/libyul/A.h(1): Throw in function void findStackTooDeep()\nstd::exception::what: ${what}`;
    const errors = [{ type: 'InternalCompilerError', severity: 'error', message }];
    return readOutput(JSON.stringify({ errors })).status;
  };
  expect([statusWith('No layout.'), statusWith('Stack too deep.')]).toEqual(['crash', 'stack-too-deep']);
});

test('a call through a null pointer has one cause, whatever a build calls it', () => {
  const messages = [
    'abort(21). Build with -s ASSERTIONS=1 for more info.',
    'RuntimeError: null function or function signature mismatch',
    'TypeError: getWasmTableEntry(...) is not a function',
    'RuntimeError: memory access out of bounds',
  ];
  expect(messages.map((each) => crashKey(each) === crashKey(messages[0]))).toEqual([true, true, true, false]);
});
