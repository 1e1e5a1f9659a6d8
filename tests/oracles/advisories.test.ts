import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { bundledCompiler } from '../../harness/compilers/bundled.ts';
import { surveyTask } from '../../harness/contracts/affected/tasks.ts';
import { packagePath } from '../../harness/io/package.ts';
import { advisories, knownBugs } from '../../harness/kinds/common/known-bugs.ts';
import { isSameCode, mutuallyRecursiveIn } from '../../oracles/advisories/code.ts';
import { wayOut, whyNotIn } from '../../oracles/advisories/needs.ts';
import { tools } from '../harness/fixtures.ts';

const bug = (start) => advisories().find(({ name }) => name.startsWith(start));

/** The lines of the contract `C` that the bug needs. */
function linesFor(start, content, dependency = '') {
  const sources = {
    'A.sol': { content: `import "B.sol"; ${content}`, path: 'A.sol' },
    'B.sol': { content: dependency, path: 'B.sol' },
  };
  const unit = { sources, entries: ['A.sol'], remappings: [], settings: { releases: [] } };
  const { suspects, message } = surveyTask.handler(
    { unit },
    [{ compiler: bundledCompiler, pipeline: 'legacy' }],
    tools,
  );
  expect(message).toBeUndefined();
  return suspects[bug(start).name]
    ?.find(({ name }) => name === 'C')
    ?.places.map(({ file, line }) => `${file}:${line}`);
}

test('every official bug and every open one that gives wrong code says what it needs', () => {
  const notWrongCode = ['refused-source', 'accepted-source', 'other-sources-change-code'];
  const isOwed = ({ source, fixed, crash, kinds = [] }) =>
    source.includes('SOL-') || (!fixed && !crash && !kinds.some((kind) => notWrongCode.includes(kind)));
  expect(knownBugs().filter((each) => isOwed(each) && !each.needs)).toEqual([]);
  const names = advisories().map(({ name }) => `${name}.sol`);
  expect(readdirSync(packagePath('bench', 'affected')).filter((name) => !names.includes(name))).toEqual([]);
  expect(readFileSync(packagePath('docs', 'affected.md'), 'utf8')).toContain(`${names.length} entries`);
});

const wiping = 'function wipe(bytes memory b) internal pure { delete (b)[0]; }';
test.each([
  [
    'a library that is called',
    'contract C { function f() external pure { L.wipe("a"); } }',
    `library L { ${wiping} }`,
  ],
  [
    'an attached function',
    'contract C { using L for bytes; function f(bytes memory b) external pure { b.wipe(); } }',
    `library L { ${wiping} }`,
  ],
  [
    'a contract that is created',
    'contract C { function f() external { new D(); } }',
    `contract D { ${wiping} function g() external pure { wipe(""); } }`,
  ],
  [
    'an override',
    'contract C is E {}',
    `abstract contract D { function h() internal virtual; function g() external { h(); } } contract E is D { function h() internal override { wipe(""); } ${wiping} }`,
  ],
  ['a constructor', 'contract C is D {}', `contract D { constructor() { wipe(""); } ${wiping} }`],
  [
    'an operator',
    'contract C { function f(T a) external pure { -a; } }',
    `type T is uint8; using {neg as -} for T global; function neg(T a) pure returns (T) { L.wipe(""); return a; } library L { ${wiping} }`,
  ],
])('a construct is found in %s', (_, content, dependency) => {
  expect(linesFor('MemoryByteArray', content, dependency)).toEqual(['B.sol:1']);
});

test('a function of a dependency that nothing calls is no part of the contract', () => {
  expect(linesFor('MemoryByteArray', 'contract C is D {}', `contract D { ${wiping} }`)).toBeUndefined();
});

test('assembly counts at the line of its opcode, and not for a word in a comment', () => {
  const block = (code) => `contract C { function f() external { assembly {\n // may return\n ${code} } } }`;
  expect(['stop()', 'pop(1)'].map((code) => linesFor('StorageWriteRemoval', block(code)))).toEqual([
    ['A.sol:3'],
    undefined,
  ]);
});

test('a bug that needs two constructs needs both in one contract', () => {
  const [transient, stored] = [
    'uint256 transient t; function f() external { delete t; }',
    'uint256[] s; function g() external { s.pop(); }',
  ];
  expect(linesFor('Transient', `contract C { ${transient}\n${stored} }`)).toEqual(['A.sol:1', 'A.sol:2']);
  expect(linesFor('Transient', `contract C { ${transient} } contract D { ${stored} }`)).toBeUndefined();
});

test('a type is seen through its structs, and a value through conditionals and tuples', () => {
  const encoding = (place) =>
    `struct P { uint256[2] xy; } contract C { function f(P ${place} p, bool b) external view { abi.encodeCall(this.f, (b ? p : p, b)); } }`;
  expect(
    ['calldata', 'memory'].map((place) => linesFor('AbiReencodingHead', encoding(place)) !== undefined),
  ).toEqual([true, false]);
});

test.each([
  ['Transient', '0.8.34', 'ir', undefined, 'it was fixed in 0.8.34'],
  ['Transient', '0.8.27', 'ir', undefined, 'it came with 0.8.28'],
  ['Transient', '0.8.30', 'legacy-opt', undefined, 'it needs via-IR to be on'],
  ['Transient', '0.8.30', 'ir', undefined, undefined],
  ['KeccakCaching', '0.8.2', 'legacy', undefined, 'it needs the optimiser'],
  ['KeccakCaching', '0.8.2', 'legacy', { cse: true }, undefined],
  ['StorageWriteRemoval', '0.8.16', 'legacy-opt', { yul: false }, 'it needs the Yul optimiser'],
  [
    'StorageWriteRemoval',
    '0.8.16',
    'ir-opt',
    { yulDetails: { optimizerSteps: 'u' } },
    'it needs the step UnusedStoreEliminator',
  ],
  ['FullInliner', '0.8.16', 'ir-opt', undefined, 'it needs a custom sequence of optimiser steps'],
])('%s on %s under %s with %j: %s', (name, version, pipeline, details, reason) => {
  expect(whyNotIn(bug(name), { version, pipeline, details })).toBe(reason);
});

test('the way out is the first release that has all fixes and brings no other bug of the code', () => {
  const releases = ['0.8.12', '0.8.13', '0.8.14', '0.8.15'];
  const own = { version: '0.8.12', pipeline: 'legacy-opt' };
  expect(wayOut([bug('AbiEncodeCallLiteral')], [], own, releases)).toMatch(/is solc 0\.8\.13$/);
  expect(wayOut([bug('AbiEncodeCallLiteral')], [bug('InlineAssemblyMemory')], own, releases)).toMatch(
    /is solc 0\.8\.15$/,
  );
  expect(wayOut([bug('RecursiveStructCopyInto')], [], own, releases)).toMatch(/^no release or setting/);
});

test('optimised IR is the same up to the names of its variables, and no further', () => {
  const of = (irOptimized, bytecode) => ({ bytecode, irOptimized });
  const same = (other) =>
    isSameCode(of('{ let a := 1 let b := 2 sstore(a, b) }', '00'), of(other, '01'), { inYul: true });
  expect(
    ['sstore(x, y)', 'sstore(y, x)', 'mstore(x, y)'].map((use) => same(`{ let x := 1 let y := 2 ${use} }`)),
  ).toEqual([true, false, false]);
});

test('a function that only calls itself is on no cycle of two', () => {
  expect(mutuallyRecursiveIn('function a() { b() } function b() { a() c() } function c() { c() }')).toEqual([
    'a',
    'b',
  ]);
});
