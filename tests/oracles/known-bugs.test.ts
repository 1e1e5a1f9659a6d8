import { expect, test } from 'vitest';
import { type Evidence, explain, type KnownBug } from '../../oracles/known-bugs.ts';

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
const evidence: Evidence = {
  kind: 'wrong-value',
  features: ['right', 'narrow', 'loop'],
  wrong: [on('0.5.5'), on('0.5.9')],
};

test('explains a finding within the range that shows the construct', () => {
  expect(explain([bug], evidence)).toBe(bug);
});

test.for<[string, Partial<Evidence>]>([
  ['is also wrong before the bug came in', { wrong: [on('0.5.4'), on('0.5.5')] }],
  ['is also wrong on the release that fixed it', { wrong: [on('0.5.9'), on('0.5.10')] }],
  ['is also wrong under another pipeline', { wrong: [on('0.5.9'), on('0.5.9', 'legacy')] }],
  ['lacks part of the construct', { features: ['left', 'right'] }],
  ['is a crash', { kind: 'compiler-crash' }],
])('a finding stays new when it %s', ([, change]) => {
  expect(explain([bug], { ...evidence, ...change })).toBeUndefined();
});

test('a crash must have the message', () => {
  const crash = { ...bug, message: 'Invalid stack height' };
  const saying = (actual: string): Evidence => ({
    ...evidence,
    kind: 'compiler-crash',
    wrong: [{ ...on('0.5.6'), actual }],
  });
  expect(explain([crash], saying('InternalCompilerError: Invalid stack height.'))).toBe(crash);
  expect(explain([crash], saying('InternalCompilerError: Tag not found.'))).toBeUndefined();
});

test('the most specific entry wins', () => {
  const specific = { ...bug, constructs: [...bug.constructs, ['loop']] };
  expect(explain([bug, specific], evidence)).toBe(specific);
});

test('entries for different pipelines explain a finding together', () => {
  const twin: KnownBug = { ...bug, name: 'ShiftUnoptimised', pipelines: ['legacy'] };
  const wrong = [on('0.5.5'), on('0.5.9'), on('0.5.9', 'legacy')];
  expect(explain([twin, bug], { ...evidence, wrong })).toBe(bug);
});
