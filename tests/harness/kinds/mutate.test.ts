import { expect, test } from 'vitest';
import { seededDice } from '../../../generators/arbitraries/dice.ts';
import { parseSemanticTest } from '../../../generators/syntax/isoltest/parse.ts';
import { WarmCompilers } from '../../../harness/compilers/cache.ts';
import { buildMatrix } from '../../../harness/compilers/matrix.ts';
import { MeteredCompilers } from '../../../harness/compilers/metered.ts';
import { createEthereumJsEngine } from '../../../harness/evm/ethereumjs.ts';
import { toolsWith } from '../../../harness/kinds/common/tools.ts';
import { mutateKind } from '../../../harness/kinds/mutate/kind.ts';
import { withCalls } from '../../../harness/kinds/mutate/record.ts';
import { Screen } from '../../../harness/kinds/mutate/screen.ts';
import { casesBehind } from '../../../harness/runs/campaign/steering.ts';
import { faultsOf } from '../../../harness/runs/cases/draft.ts';
import { firstFault, isRight } from '../../../oracles/verdict.ts';
import { tallyOf } from '../../../reports/statistics.ts';
import { wrappedSoljson } from '../compilers/fixtures.ts';
import { shrunk } from '../fixtures.ts';

const tools = toolsWith({
  compilers: new MeteredCompilers(new WarmCompilers()),
  engine: createEthereumJsEngine(),
});
const testOf = (source) => parseSemanticTest(`${source}\n// ----\n`);
const matrixOf = (pipeline, solc = 'latest') => buildMatrix({ solc: [solc], pipeline });

async function mutantOf(source) {
  const given = testOf(source);
  const all = new Screen(await matrixOf(['legacy']), {}, tools).contractsOf(given);
  const test =
    all.length > 0
      ? withCalls(
          seededDice(1),
          given,
          all.find(({ name }) => name === 'C'),
          all,
          4,
        )
      : given;
  return { test, mutations: [] };
}

const counter = 'uint8 n; function next() internal returns (uint8) { return ++n; }';

test.each([
  [
    'unspecified',
    'the order of evaluation',
    `${counter} function f() public returns (uint8) { return next() * 10 + next(); }`,
  ],
  ['unmodelled', 'gasleft()', 'function f() public view returns (uint256) { return gasleft(); }'],
  [
    'unspecified',
    'an address in memory',
    'function f() public pure returns (uint256 r) { assembly { r := mload(64) } }',
  ],
])('a call that is %s is not judged, and the reason names %s', async (reason, words, members) => {
  const matrix = await matrixOf(['ir']);
  const verdictOn = async (more) =>
    (await mutateKind.examine(await mutantOf(`contract C { ${members} ${more} }`), matrix, tools))[0];
  expect(await verdictOn('')).toMatchObject({
    status: 'not-judged',
    reason,
    message: expect.stringContaining(words),
  });
  const { checks, lost, gaps } = await verdictOn('function g() public {}');
  expect([checks + lost[reason], Object.keys(gaps)]).toEqual([6, [expect.stringContaining(words)]]);
});

test.each([
  'contract C { function f() public pure returns (uint8) { uint8 a; return a / a + (a - 1); } }',
  'contract C { modifier m() { _; _; } function f() public pure m returns (uint256 r) { r += 1; } }',
  'contract A { uint256 x; constructor() { x = 4; } } contract C is A { uint256 public y = x; }',
])('the code generators may differ as the documentation says, and each is right: %s', async (source) => {
  const verdicts = await mutateKind.examine(await mutantOf(source), await matrixOf(['legacy', 'ir']), tools);
  expect(verdicts.map(isRight)).toEqual([true, true]);
});

test('code that is wrong under every pipeline is a finding, which shrinks to its cause and expects what the model does', async () => {
  const solc = wrappedSoljson(`input = input.replaceAll(' | ', ' ^ ')`);
  const matrix = await matrixOf(['legacy'], solc);
  const mutant = await mutantOf(`library L { function one() public pure returns (uint256) { return 1; } }
    contract C { ${counter} event E(uint256);
      function g() public { emit E(L.one()); }
      function f(bool c) public returns (uint256 r) { r = next(); if (c || true) { r = r | 1; } } }`);
  const verdicts = await mutateKind.examine(mutant, matrix, tools);
  const [fault] = faultsOf(mutateKind, mutant, verdicts);
  expect(fault.signature.kind).toBe('wrong-value');
  const testCase = await shrunk(mutateKind, fault, matrix);
  const [verdict] = await mutateKind.examine(testCase, matrix, tools);
  const text = mutateKind.describe(testCase, verdict.target, firstFault(verdict)).files['semantic-test.sol'];
  expect(text).toMatch(/ \| [\s\S]*\/\/ f\(bool\): \w+ -> (0x0?)?1\n/);
  expect(text).not.toMatch(/library|event|if \(/);
});

test('a program that one pipeline refuses is a finding only if another compiles it', async () => {
  const refusing = (test) =>
    wrappedSoljson(`if (${test}) return '{"errors":[{"type":"CodeGenerationError","message":"No."}]}'`);
  const mutant = await mutantOf('contract C { function f() public {} }');
  const under = async (solc) =>
    (await mutateKind.examine(mutant, await matrixOf(['legacy-opt'], solc), tools))[0];
  expect(await under(refusing(`input.includes('"enabled":true')`))).toMatchObject({ kind: 'refused-source' });
  // The bundled release compiles what this build refuses under every pipeline.
  expect(await under(refusing('true'))).toMatchObject({ kind: 'refused-source' });
  const invalid = await mutantOf('contract C { function f() public { uint8 x = 256; } }');
  const [verdict] = await mutateKind.examine(
    invalid,
    await matrixOf(['legacy-opt'], refusing('true')),
    tools,
  );
  expect(verdict).toMatchObject({ status: 'not-judged', reason: 'unsuited' });
});

test('a crash shrinks over several sources, and does not slide to another assertion of the same function', async () => {
  const crashing = (word, line) => {
    const message = `/solidity/libsolidity/A.cpp(${line}): Throw in function void A::visit()\nstd::exception::what: Solidity assertion failed`;
    return `if (input.includes('${word}')) return ${JSON.stringify(JSON.stringify({ errors: [{ type: 'InternalCompilerError', message }] }))};`;
  };
  const matrix = await matrixOf(['legacy'], wrappedSoljson(crashing('mulmod(', 1) + crashing('contract', 2)));
  const mutant = await mutantOf(`==== Source: a.sol ====
struct S { uint256 a; } function twice(uint256 a) pure returns (uint256) { return 2 * mulmod(a, a + 1, 7); }
==== Source: b.sol ====
import "a.sol" as A; contract C { function f(A.S memory s) public pure returns (uint256) { return A.twice(s.a); } }`);
  const [fault] = faultsOf(mutateKind, mutant, await mutateKind.examine(mutant, matrix, tools));
  const testCase = await shrunk(mutateKind, fault, matrix);
  expect(mutateKind.print(testCase)).toBe('function twice() {\n    mulmod();\n}\n');
});

test('shrinking moves code out of the contracts and locals that stand around it', async () => {
  const matrix = await matrixOf(['legacy']);
  const mutant =
    await mutantOf(`library L { function g() internal { function() external v; abi.encodeCall(v{gas: 0}, ()); } }
contract C { function f() public { L.g(); } }`);
  const [fault] = faultsOf(mutateKind, mutant, await mutateKind.examine(mutant, matrix, tools));
  const text = mutateKind.print(await shrunk(mutateKind, fault, matrix));
  expect(text).not.toMatch(/library|external v;/);
  expect(text).toContain('abi.encodeCall(v{gas: 0}, ())');
});

test('a compilation reaches the same blocks whatever was compiled before it', async () => {
  const matrix = await matrixOf(['legacy', 'ir']);
  const blocksOf = (source) => new Screen(matrix, { frontier: {} }, tools).generated(testOf(source)).unseen;
  const source = 'contract C { struct S { uint8[] a; } S s; function f(S calldata t) public { s = t; } }';
  const first = blocksOf(source);
  expect(
    blocksOf('contract D { event E(string); function g() public { emit E("a"); new D[](1); } }'),
  ).not.toEqual(first);
  expect(first.length).toBeGreaterThan(10_000);
  expect(blocksOf(source)).toEqual(first);
});

test('a case is guided by whole generations, never by the one before its own, and never by fewer than an earlier case', () => {
  for (let position = 1; position < 20_000; position++) {
    const behind = casesBehind(position);
    if (behind < casesBehind(position - 1) || (behind > 0 && position - behind < 8))
      expect.fail(`${position}`);
  }
  expect([15, 16, 24, 20_000].map(casesBehind)).toEqual([0, 8, 16, 19_456]);
});

test('a function of a library whose ABI names a type is not called', async () => {
  const { test } = await mutantOf(`enum Side { A, B }
    library C { function f(Side s) public pure returns (Side) { return s; } function g(uint8[2] memory) public pure {} }`);
  expect(new Set(test.calls.slice(1).map(({ signature }) => signature))).toEqual(new Set(['g(uint8[2])']));
});

test('the calls after a deployment that must fail are counted under that reason', async () => {
  const test = parseSemanticTest(
    'contract C { constructor() { revert(); } function f() public {} }\n// ----\n// f() ->\n// f() ->\n',
  );
  const verdicts = await mutateKind.examine({ test, mutations: [] }, await matrixOf(['legacy']), tools);
  expect(tallyOf(verdicts)).toEqual({ checks: 2, notJudged: { undeployed: 2 } });
});
