import { expect, test } from 'vitest';
import { causeFits, type KnownBug, nominate, type Suspect } from '../../oracles/known-bugs.ts';

const bug: KnownBug = {
  name: 'Shift',
  summary: '',
  source: '',
  introduced: '0.5.5',
  fixed: '0.5.10',
  pipelines: ['legacy-opt'],
  constructs: [['left', 'right'], ['narrow']],
};
const on = (version: string, pipeline: 'legacy' | 'legacy-opt' = 'legacy-opt') => ({ version, pipeline });
const suspect: Suspect = { kind: 'wrong-value', features: ['right', 'narrow', 'loop'], source: '' };

test('an entry is nominated within its range, for a case that shows the construct', () => {
  expect([on('0.5.5'), on('0.5.9')].map((wrong) => nominate([bug], suspect, wrong))).toEqual([[bug], [bug]]);
});

test.for([
  ['is wrong before the bug came in', {}, on('0.5.4')],
  ['is wrong on the release that fixed it', {}, on('0.5.10')],
  ['is wrong under another pipeline', {}, on('0.5.9', 'legacy')],
  ['lacks part of the construct', { features: ['left', 'right'] }, on('0.5.9')],
  ['is a crash', { kind: 'compiler-crash' }, on('0.5.9')],
])('no entry is nominated for a finding that %s', ([, change, wrong]) => {
  expect(nominate([bug], { ...suspect, ...change }, wrong)).toEqual([]);
});

test('a crash must have the cause', () => {
  const crash = {
    ...bug,
    crash: { file: 'libyul/A.cpp', function: 'A::f', assertion: 'Invalid stack height' },
  };
  const thrown = (file: string, name: string, what: string): string =>
    `/solidity/${file}(7): Throw in function void solidity::${name}(bool) const\nstd::exception::what: ${what}`;
  const messages = [
    thrown('libyul/A.cpp', 'A::f', 'Invalid stack height.'),
    thrown('libyul/A.cpp', 'A::f', 'Tag not found.'),
    thrown('libyul/A.cpp', 'A::g', 'Invalid stack height.'),
    thrown('libyul/B.cpp', 'A::f', 'Invalid stack height.'),
    'Internal compiler error (/solidity/libyul/A.cpp:7):Invalid stack height.',
  ];
  expect(messages.map((message) => causeFits(crash, message))).toEqual(['yes', 'no', 'no', 'no', 'unnamed']);
  const nominees = (actual: string) =>
    nominate([crash], { ...suspect, kind: 'compiler-crash' }, { ...on('0.5.6'), actual });
  expect(messages.slice(0, 2).map(nominees)).toEqual([[crash], []]);
});

test('an assertion without words fits however the release prints it, and only as a suspect', () => {
  const crash = {
    ...bug,
    crash: { file: 'libyul/A.cpp', function: 'A::f', assertion: 'Solidity assertion failed' },
  };
  const messages = ['A.cpp:7):', 'A.cpp:7):Tag not found.', 'B.cpp:7):'].map(
    (rest) => `Internal compiler error (/solidity/libyul/${rest}`,
  );
  expect(messages.map((message) => causeFits(crash, message))).toEqual(['unnamed', 'no', 'no']);
});

test('the words of an entry must stand in the code, and not in a comment, a string or a longer name', () => {
  const worded = { ...bug, words: [['constant'], ['runtimeCode', 'creationCode']] };
  const sources = [
    'bytes constant K = type(C).creationCode;',
    'bytes K = type(C).creationCode; // constant',
    'bytes constant K = "runtimeCode";',
    'bytes constant runtimeCodeOfC;',
  ];
  expect(sources.map((source) => nominate([worded], { ...suspect, source }, on('0.5.5')))).toEqual([
    [worded],
    [],
    [],
    [],
  ]);
});

test('a case without features is nominated for a crash by its words, and for nothing else that has constructs', () => {
  const crash = { ...bug, crash: { assertion: 'disturbance' }, words: [['indexed']] };
  const mutant = { kind: 'compiler-crash', features: [], source: 'event E(uint indexed);' };
  const fits = (entry, change = {}) =>
    nominate([entry], { ...mutant, ...change }, { ...on('0.5.6'), actual: 'a disturbance' }).length === 1;
  expect(fits(crash)).toBe(true);
  expect(fits(crash, { source: 'event E(uint);' })).toBe(false);
  expect(fits(crash, { features: ['loop'] })).toBe(false);
  expect(fits({ ...crash, words: undefined })).toBe(false);
  expect(fits({ ...crash, crash: undefined }, { kind: 'wrong-value' })).toBe(false);
});

test('the most specific entry comes first', () => {
  const specific = { ...bug, constructs: [...bug.constructs, ['loop']] };
  expect(nominate([bug, specific], suspect, on('0.5.5'))).toEqual([specific, bug]);
});
