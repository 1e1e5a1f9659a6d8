import { expect, test } from 'vitest';
import { conform } from '../../../dist/harness/index.js';
import { printProgram } from '../../../generators/printer/program.ts';
import { parseSemanticTest } from '../../../generators/syntax/isoltest/parse.ts';
import { buildMatrix, targetOf } from '../../../harness/compilers/matrix.ts';
import { runTest } from '../../../harness/kinds/written/examine.ts';
import { examineOnModel, foresee } from '../../../harness/kinds/written/model.ts';
import { readTest, readTrees } from '../../../harness/kinds/written/reading.ts';
import { isRight } from '../../../oracles/verdict.ts';
import { scratchFolder } from '../../harness/compilers/fixtures.ts';
import { projectOf } from '../../harness/contracts/fixtures.ts';
import { tools } from '../../harness/fixtures.ts';

async function opened(text, solc = 'latest') {
  const [configuration] = await buildMatrix({ solc: [solc], pipeline: ['legacy'] });
  const [given, target] = [parseSemanticTest(text), targetOf(configuration, {})];
  return { given, target, configuration, read: readTest(tools, given, configuration, target) };
}

const programs = {
  constants: `uint16 constant N = 7 / 2 * 2; uint256 constant M = N / 4 * 2;
contract C layout at erc7201("a") + M { uint8[M] a;
  function f() public view returns (uint256 s, uint256 n, int256 r) {
    assembly { s := a.slot }
    return (s - erc7201("a"), a.length, -7 % 4 * 1.5e1 + 2 minutes);
  } }
// ----
// f() -> 2, 2, 75`,
  'delegatecall and selfdestruct': `contract D { uint256 x; function set(uint256 a) public payable { x = a + msg.value; }
  function end(address payable heir) public { selfdestruct(heir); } }
contract C { uint256 public x;
  function f() public payable returns (uint256, uint256) {
    D d = new D();
    (bool done, ) = address(d).delegatecall(abi.encodeCall(D.set, (4)));
    require(done);
    d.set{value: 3}(0);
    uint256 held = address(d).balance;
    d.end(payable(address(this)));
    return (held, address(this).balance);
  } }
// ----
// f(), 3 wei -> 3, 3
// x() -> 7`,
  'memory and calldata in assembly': `contract C { struct S { uint256 a; bytes b; }
  function f(bytes calldata d) public pure returns (uint256 n, bytes memory part, bytes memory made) {
    S memory s = S(1, "abc");
    assembly {
      n := mload(mload(add(s, 32)))
      d.offset := add(d.offset, 1)
      d.length := 2
      made := mload(64)
      mstore(made, 1)
      mstore(add(made, 32), shl(248, 0x7a))
      mstore(64, add(made, 64))
    }
    part = d;
  } }
// ----
// f(bytes): 0x20, 4, "wxyz" -> 3, 0x60, 0xa0, 2, "xy", 1, "z"`,
  'a name that is converted': `contract C { event E(bytes); function f() public { emit E(bytes(type(C).name)); } }
// ----
// f() ->
// ~ emit E(bytes): 0x20, 0x01, "C"`,
  'storage that assembly wrote': `contract C { uint8 a; int8 b; uint16[] list;
  function f() public returns (uint8, int8, uint16) {
    assembly { sstore(a.slot, 0xff02) sstore(list.slot, 2) mstore(0, list.slot) sstore(keccak256(0, 32), 0x00090008) }
    a++;
    return (a, b, list[1]);
  } }
// ----
// f() -> 3, -1, 9`,
  'super, getters and libraries': `function twice(uint256 a) pure returns (uint256) { return 2 * a; }
library L { function half(uint256 a) public pure returns (uint256) { require(a % 2 == 0, "odd"); return a / 2; } }
abstract contract A { function g() internal virtual returns (uint256) { return 3; } function h() public virtual; }
contract C is A { uint8[] public list = [5];
  function h() public override {}
  function g() internal override returns (uint256) { function() returns (uint256) p = super.g; return twice(p()); }
  function f(uint256 a) public returns (uint256) { try L.half(a) returns (uint256 r) { return r; } catch { return g(); } } }
// ----
// library: L
// f(uint256): 8 -> 4
// f(uint256): 1 -> 6
// list(uint256): 0 -> 5
// list(uint256): 1 -> FAILURE`,
};

test.each(Object.entries(programs))(
  'the compiler, the model and the printed tree agree on %s',
  async (_, text) => {
    const { given, read, target, configuration } = await opened(text);
    expect(isRight(await runTest(given, configuration, tools))).toBe(true);
    expect(await examineOnModel(read, given, target)).toMatchObject({ status: 'judged', mismatches: [] });
    const sources = [{ name: '', content: printProgram(read.program, target), line: 1 }];
    expect(await runTest({ ...given, sources }, configuration, tools)).toMatchObject({
      status: 'judged',
      mismatches: [],
    });
  },
);

test('an old release is read by its own rules', async () => {
  const { given, read, target } = await opened(
    `contract C { uint8[] a;
      function C() public { a.length = 2; }
      function f() public returns (uint8, bytes32, uint256 who) {
        for (uint8 i = 0; i < 2; i++) { uint8 sum; sum += 200; }
        assembly { who := callvalue }
        return (sum + uint8(a.length), keccak256(uint8(1), "a") ^ keccak256(hex"0161"), who);
      } }
// ----
// f() -> 146, 0, 0`,
    '0.4.24',
  );
  expect(await examineOnModel(read, given, target)).toMatchObject({ status: 'judged', mismatches: [] });
});

test('a value that the compiler computed is not taken', async () => {
  const content =
    'contract C { uint8[2 + 3] a; function f() public view returns (uint, uint) { return (2 * 4, a.length); } }';
  const { given, target, configuration } = await opened(`${content}\n// ----\n// f() -> 8, 5`);
  const input = {
    language: 'Solidity',
    sources: { '': { content } },
    settings: { outputSelection: { '*': { '': ['ast'] } } },
  };
  const honest = JSON.stringify(tools.compilers.compile(configuration, input));
  const misfolded = honest.replaceAll('rational_8_', 'rational_9_').replaceAll('_$5_', '_$6_');
  expect(misfolded).toMatch(/rational_9_/);
  const read = readTrees(input, JSON.parse(misfolded), target.version);
  expect(await examineOnModel(read, given, target)).toMatchObject({ status: 'judged', mismatches: [] });
});

test.each([
  ['uint256 left = gasleft();', 'the model lacks gasleft()'],
  ['abi.decode("", (bool[0]));', 'the model lacks arrays of length zero'],
  ['abi.decode(msg.data, (bytes[0][], uint8));', 'the model lacks arrays of length zero'],
  ['(b = address(this)).half.selector;', 'the model lacks the selector of a function that is computed'],
  ['assembly { sstore(s.slot, not(0)) } delete s;', 'storage has bits set that its layout leaves empty'],
])('only a call that reaches %s is not judged, and none once that is cut out', async (code, reason) => {
  const sourceWith = (body) => `library L { function half(address) public {} }
contract C { using L for address; struct S { uint8 a; } S s; address b;
  function f(bool c) public { if (c) { ${body} } } }
// ----
// f(bool): true ->
// f(bool): false ->`;
  const predicted = async (text) => {
    const { given, read, target } = await opened(text);
    return [read, (await foresee(read, given, target)).slice(1).map(({ prediction }) => prediction)];
  };
  const [read, predictions] = await predicted(sourceWith(code));
  expect(predictions).toMatchObject([{ status: 'unspecified', reason }, { status: 'return' }]);
  const [, after] = await predicted(
    `${read.without([predictions[0].stoppedAt])['']}\n// ----\n// f(bool): true ->`,
  );
  expect(after).toMatchObject([{ status: 'return' }]);
});

test('conform --model counts files, gives each skip its reason, and fails on a contradiction', async () => {
  const returning = (value) =>
    `contract C { function f() public view returns (uint256) { return ${value}; } }\n// ----\n// f() -> 2\n`;
  const folder = projectOf({
    'right.sol': returning('1 + 1'),
    'wrong.sol': returning('3'),
    'open.sol': returning('gasleft()'),
  });
  const { stats, skipped, findings, exitCode } = await conform({
    paths: [folder],
    model: true,
    workers: 1,
    out: scratchFolder(),
  });
  expect(stats).toMatchObject({ passed: 1, failed: 1, skipped: 1 });
  expect(JSON.stringify(skipped)).toContain('the model lacks gasleft()');
  expect([exitCode, findings[0].file]).toEqual([1, expect.stringContaining('wrong.sol')]);
});
