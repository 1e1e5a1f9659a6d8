import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { conform, costs, fuzz, replay } from '../../../dist/harness/index.js';
import { packagePath } from '../../../harness/io/package.ts';
import { scriptOf } from '../../../oracles/judge.ts';
import { semanticsOf } from '../../../oracles/semantics.ts';
import { countLines, wrongResults } from '../../../reports/finding.ts';
import { exportSemanticTest } from '../../../reports/isoltest.ts';
import { generated, newest } from '../../cases.ts';
import { modelRun } from '../../generators/fixtures.ts';
import { scratchFile, scratchFolder, wrappedSoljson } from '../compilers/fixtures.ts';
import { exponentFinding, miscompiler, soldiff } from '../fixtures.ts';

const latest = { solc: ['latest'], pipeline: ['legacy'], workers: 1 };

function folderOf(files: Record<string, string>): string {
  const folder = scratchFolder();
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(join(folder, name, '..'), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return folder;
}

const one = 'contract C { function f() public pure returns (uint) { return 1; } }\n';

describe('conform', () => {
  it("runs in isoltest's world", async () => {
    const folder = folderOf({
      'sub/l.sol': 'library L { function who() public view returns (address) { return msg.sender; } }',
      'world.sol': `==== ExternalSource: l.sol=sub/l.sol ====
import "l.sol";
contract Fails { constructor() { revert(); } }
contract Child {}
contract C {
    event Paid(address indexed from, string note);
    uint stored;
    constructor(uint a) payable { stored = a; }
    function who() public view returns (address, address) { return (L.who(), tx.origin); }
    function when() public view returns (uint, uint) { return (block.number, block.timestamp); }
    function clear() public payable { delete stored; emit Paid(msg.sender, "hi"); }
    function child() public returns (bool) {
        try new Fails() {} catch {}
        return address(new Child()) == address(uint160(uint(keccak256(abi.encodePacked(hex"d694", this, hex"01")))));
    }
}
// ----
// library: "l.sol":L
// constructor(), 5 wei: 7 ->
// when() -> 3, 45
// storageEmpty -> 0
// account: 1 -> 0x1212121212121212121212121212120000001012
// who() -> 0x1212121212121212121212121212120000001012, 0x9292929292929292929292929292929292929292
// clear(), 1 ether ->
// ~ emit Paid(address,string): #0x1212121212121212121212121212120000001012, 0x20, 0x02, "hi"
// balance -> 1000000000000000005
// storageEmpty -> 1
// child() -> true
`,
    });
    const summary = await conform({ ...latest, paths: [folder] });
    expect(summary.findings).toEqual([]);
    expect(summary.stats).toMatchObject({ passed: 1, failed: 0, skipped: 0, checks: 9 });
  });

  it('tells failed, skipped and malformed files apart, each with its place or reason', async () => {
    const folder = folderOf({
      'a-result.sol': `${one}// ----\n// f() -> 1\n// f() -> 2\n`,
      'b-event.sol': `${one}// ----\n// f() -> 1\n// ~ emit E()\n`,
      'c-function.sol': `${one}// ----\n// g() -> FAILURE\n`,
      'd-error.sol': `${one}// ----\n// TypeError: anything\n`,
      'e-refused.sol': 'library L { uint x; }\n// ----\n// TypeError: non-constant state variables\n',
      'f-old.sol': `pragma solidity ^0.4.0;\n${one}// ----\n// f() -> 1\n`,
      'g-ir.sol': `${one}// ====\n// compileViaYul: true\n// ----\n// f() -> 1\n`,
      'h-malformed.sol': `${one}// ----\n// f( -> 1\n`,
      'i-outside.sol': `==== ExternalSource: ${packagePath('package.json')} ====\n${one}// ----\n// f() -> 1\n`,
    });
    const { findings, skipped, malformed, stats, exitCode } = await conform({ ...latest, paths: [folder] });
    expect(findings.map(({ line, results: [result] }) => [line, result?.expected, result?.actual])).toEqual([
      [4, '-> 2', '-> 1'],
      [3, '~ emit E()', 'no event'],
      [3, 'a function g()', 'C has f()'],
      [3, 'TypeError: anything', 'no error'],
    ]);
    expect(skipped.flatMap(({ reasons }) => Object.values(reasons))).toEqual([
      'it is for solidity ^0.4.0',
      'it has compileViaYul: true',
    ]);
    expect(malformed[0]?.message).toContain('h-malformed.sol:3:7: expected a type');
    expect(malformed[1]?.message).toContain('lies outside');
    expect({ ...stats, exitCode }).toMatchObject({
      passed: 1,
      failed: 4,
      skipped: 2,
      malformed: 2,
      exitCode: 1,
    });
  });

  it('exits 3 when every file is skipped, and 2 for a malformed one', async () => {
    const run = (text: string) =>
      soldiff('conform', scratchFile('t.sol', text), '--solc', 'latest', '--pipeline', 'legacy');
    expect((await run(`pragma solidity ^0.4.0;\n${one}// ----\n// f() -> 1\n`)).code).toBe(3);
    expect(await run(one)).toMatchObject({
      code: 2,
      stdout: expect.stringContaining('t.sol:1:1: no "// ----" line'),
    });
  });

  it('passes its own corpus on the oldest and the newest default compiler, but for known bugs', async () => {
    const { stats, findings, exitCode } = await conform({
      solc: ['0.4.26', 'latest'],
      pipeline: ['legacy'],
      workers: 1,
      bytecode: false,
    });
    expect(findings.filter(({ known }) => !known)).toEqual([]);
    expect(exitCode).toBe(0);
    expect(stats.passed).toBeGreaterThan(60);
    expect(stats.known).toBe(stats.failed);
  });

  it('fails a reproducer on its release, counted only with --no-known, and passes it on the fix', async () => {
    const paths = [packagePath('seeds', 'known-bugs', 'ExpExponentCleanup.sol')];
    const run = (solc: string, known: boolean) => conform({ ...latest, paths, solc: [solc], known });
    expect(await run('0.4.24', true)).toMatchObject({
      exitCode: 0,
      findings: [{ known: 'ExpExponentCleanup' }],
    });
    expect(await run('0.4.24', false)).toMatchObject({ exitCode: 1, stats: { failed: 1 } });
    expect(await run('0.4.25', false)).toMatchObject({ exitCode: 0, stats: { passed: 1 } });
  });
});

describe('exported findings', () => {
  it('pass on a right compiler, for any generated case', async () => {
    // The newest release gets that copy wrong.
    const isClear = (testCase) => !modelRun(testCase).events.has('copy:into-descendant');
    const tests = generated(16, [newest], 'general')
      .filter(isClear)
      .map((testCase, index) => [`${index}.sol`, exportSemanticTest(testCase, newest)]);
    const { findings, malformed, stats, skipped } = await conform({
      ...latest,
      bytecode: false,
      paths: [folderOf(Object.fromEntries(tests))],
    });
    expect({ findings, malformed }).toEqual({ findings: [], malformed: [] });
    // A generated program may be more than the code generator can take, or the model may not judge its deployment.
    const reasons = skipped.flatMap((each) => Object.values(each.reasons));
    expect(reasons.filter((reason) => !/stack too deep|expects nothing/.test(reason))).toEqual([]);
    expect(stats.passed).toBeGreaterThanOrEqual(14);
  });

  it('keep a failure whose data is left open only where it went wrong', () => {
    const marked = (testCase, step) =>
      exportSemanticTest(testCase, newest, {
        kind: 'missed-revert',
        expected: '',
        actual: '',
        step,
      }).includes('left open');
    const [{ testCase, step }] = generated(25, [newest], 'general').flatMap((testCase) =>
      scriptOf(testCase, semanticsOf(newest))
        .filter(({ expectation }) => expectation.status === 'fail' && expectation.failures[0].form === 'any')
        .map(({ step }) => ({ testCase, step })),
    );
    expect([marked(testCase, step), marked(testCase, 0)]).toEqual([true, false]);
  });

  it('fail where the finding does, and pass on the fix', async () => {
    const paths = [join(await exponentFinding(), 'semantic-test.sol')];
    expect((await conform({ ...latest, paths, solc: ['0.4.24'] })).exitCode).toBe(1);
    expect((await conform({ ...latest, paths, solc: ['0.4.25'] })).exitCode).toBe(0);
  });

  it('show a wrong slot that no call reads', async () => {
    const solc = [
      miscompiler({ source: (source) => source.replace('contract C {', 'contract C { uint8 padding;') }),
    ];
    const found = new AbortController();
    const onFinding = ({ kind }: { kind: string }) => kind === 'wrong-storage' && found.abort();
    const run = await fuzz({
      ...latest,
      solc,
      seed: 1,
      programs: 200,
      mode: 'general',
      known: false,
      out: scratchFolder(),
      signal: found.signal,
      onFinding,
    });
    const paths = [
      join(run.findings.find(({ kind }) => kind === 'wrong-storage')?.path ?? '', 'semantic-test.sol'),
    ];
    expect((await conform({ ...latest, paths, solc })).findings[0]?.results[0]?.call).toBe('rawSlot()');
    expect((await conform({ ...latest, paths })).exitCode).toBe(0);
  });
});

/** A compiler that, when `condition` holds, appends a byte that never runs. It sees `source`, `json` and `calls`. */
function fickleCompiler(condition: string, part = 'bytecode'): string {
  return wrappedSoljson(`
    const json = JSON.parse(input);
    const source = Object.values(json.sources).map(({ content }) => content).join();
    const output = JSON.parse(call(input, ...rest));
    for (const { evm } of Object.values(output.contracts ?? {}).flatMap(Object.values))
      if ((${condition}) && evm.${part}?.object) evm.${part}.object += 'fe';
    return JSON.stringify(output)`);
}

describe('the bytecode oracles', () => {
  const test = `library L { function g(uint a) public pure returns (uint) { return a; } }
contract C {
    uint immutable k = 7;
    function f() public view returns (uint) { return L.g(k); }
}
// ----
// library: L
// f() -> 7
`;

  it('are quiet on real compilers', async () => {
    const summary = await conform({
      paths: [scratchFile('t.sol', test)],
      solc: ['0.6.12', 'latest'],
      workers: 1,
    });
    expect(Object.values(summary.stats.configurations).map(({ passed }) => passed)).toEqual([
      1, 1, 1, 1, 1, 1, 1,
    ]);
  });

  it.each([
    ['visibility-changes-code', "source.includes('external')"],
    ['formatting-changes-code', "source.includes('/*')"],
    ['other-sources-change-code', "source.includes('UnrelatedFirst')"],
    ['outputs-change-code', "input.includes('evm.assembly')"],
    ['outputs-change-code', "input.includes('storageLayout') && input.includes('evm.gasEstimates')"],
    ['outputs-change-code', "!json.settings.outputSelection['*']"],
    ['link-mismatch', 'json.settings.libraries'],
    ['unstable-code', 'calls > 1'],
    // The first instance sets a mark that outlives it, so only a fresh one differs.
    [
      'unstable-code',
      '(real.late ??= globalThis.loadedBefore === true, globalThis.loadedBefore = true, real.late)',
    ],
    ['deployed-code-mismatch', 'true', 'deployedBytecode'],
  ])('report %s when code depends on %s', async (kind, condition, part?: string) => {
    const { findings } = await conform({
      ...latest,
      paths: [scratchFile('t.sol', test)],
      solc: [fickleCompiler(condition, part)],
      // Confirming loads another instance, which that mark would reach too.
      untouched: condition.includes('loadedBefore'),
    });
    expect(findings).toMatchObject([{ kind }]);
    const [result] = wrongResults(findings[0] ?? { results: [] });
    expect(`${result?.expected}\n${result?.actual}`).toMatch(/^[-+] [0-9a-f]{4} (INVALID|PUSH\d+)/m);
  });

  it('report a compiler that embeds other creation code than it gives', async () => {
    const solc = [
      wrappedSoljson(`const output = JSON.parse(call(input, ...rest));
        const { bytecode } = output.contracts?.['~embedding.sol']?.Embedder.evm ?? {};
        if (bytecode) bytecode.object = bytecode.object.replaceAll('6080604052', '6081604052');
        return JSON.stringify(output)`),
    ];
    const { findings } = await conform({ ...latest, paths: [scratchFile('t.sol', test)], solc });
    expect(findings).toMatchObject([{ kind: 'embedded-code-mismatch' }]);
  });

  it('report a compiler that crashes only on the changed source', async () => {
    const solc = [miscompiler({ chokesOn: '/*' })];
    const { findings } = await conform({ ...latest, paths: [scratchFile('t.sol', test)], solc });
    expect(findings).toMatchObject([
      { kind: 'formatting-changes-code', results: [{ actual: expect.stringContaining('Assertion failed') }] },
    ]);
  });

  it('fire in fuzz, and the finding shrinks and replays', async () => {
    const solc = [fickleCompiler("source.includes('/*') && source.includes('return')")];
    const found = new AbortController();
    const run = await fuzz({
      ...latest,
      solc,
      seed: 1,
      programs: 100,
      out: scratchFolder(),
      signal: found.signal,
      onFinding: ({ known }) => known || found.abort(),
    });
    const finding = run.findings.find(({ known }) => !known);
    expect(finding?.kind).toBe('formatting-changes-code');
    expect(countLines(finding?.source ?? '')).toBeLessThanOrEqual(8);
    expect((await replay({ path: finding?.path ?? '', solc })).exitCode).toBe(1);
    expect((await replay({ path: finding?.path ?? '', solc: ['latest'] })).exitCode).toBe(0);
  });
});

it('measures costs', async () => {
  const [old, recent] = (await costs({ ...latest, solc: ['0.7.6', 'latest'] })).costs;
  expect(recent?.visibility?.words.public).toEqual(recent?.visibility?.words.external);
  expect(recent?.visibility?.array.public.gas).toBeGreaterThan(
    recent?.visibility?.array.external.gas ?? Infinity,
  );
  expect(recent?.operators?.['+']?.checked?.gas).toBeGreaterThan(
    recent?.operators?.['+']?.unchecked.gas ?? Infinity,
  );
  expect(old?.operators?.['+']?.checked).toBeUndefined();
  for (const { updates, embedded, linked } of recent?.libraries ?? []) {
    expect(linked.size < embedded.size).toBe(updates >= (recent?.breakEven ?? Infinity));
  }
  expect(recent?.breakEven).toBeGreaterThan(1);
});
