import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { bisect, replay, shrink } from '../../../dist/harness/index.js';
import { packagePath } from '../../../harness/io/package.ts';
import { countLines } from '../../../reports/finding.ts';
import { scratchFile, scratchFolder, wrappedSoljson } from '../compilers/fixtures.ts';
import { projectOf } from '../contracts/fixtures.ts';
import { cliPath, miscompiler, soldiff, start } from '../fixtures.ts';

const conditional =
  'function pick(bool left, uint16[] calldata p, uint16[] calldata q) external pure { left ? (p, 10) : (q, 20); }';
const filler = (name: string): string =>
  Array.from(
    { length: 12 },
    (_, index) => `function ${name}${index}(uint a) public pure returns (uint) { return a + ${index}; }`,
  ).join('\n');
const files = {
  'remappings.txt': 'tools/=lib/tools/\n',
  'lib/tools/Base.sol': `// SPDX-License-Identifier: MIT\npragma solidity ^0.8.20;\n// ==== helpers ====\n// ----\nabstract contract Base {\n${filler('base')}\n${conditional}\n}`,
  'src/Main.sol': `// SPDX-License-Identifier: MIT\npragma solidity ^0.8.20;\nimport {Base as Root} from "tools/Base.sol";\ncontract Main is Root {\n${filler('main')}\n}`,
};
const quickly = { pipeline: ['legacy', 'ir'], workers: 1 };

test('a crash in a project shrinks to one file, the same with any number of workers, and the project stays as it is', async () => {
  const path = projectOf(files);
  const [one, two] = [
    await shrink({ ...quickly, path, out: scratchFolder() }),
    await shrink({ ...quickly, path, workers: 2, out: scratchFolder() }),
  ];
  const [finding] = one.findings;
  expect(one.exitCode).toBe(1);
  expect(finding).toMatchObject({
    kind: 'compiler-crash',
    known: expect.any(String),
    source: two.findings[0].source,
    shrinking: { minimal: true },
  });
  expect(finding.source).not.toMatch(/import|==== /);
  expect(countLines(finding.source)).toBeLessThanOrEqual(6);
  for (const [name, text] of Object.entries(files)) expect(readFileSync(join(path, name), 'utf8')).toBe(text);
  expect(await replay({ path: finding.path })).toMatchObject({ exitCode: 1, findings: [{ id: finding.id }] });
});

test('a shrink that is killed goes on from its smallest case', async () => {
  const path = projectOf(files);
  const out = join(path, 'crash');
  const run = start(process.execPath, [
    cliPath,
    'shrink',
    path,
    '--pipeline=ir',
    '--workers=1',
    '--out',
    out,
  ]);
  while (!existsSync(join(out, 'shrinking.json'))) await sleep(10);
  run.kill('SIGKILL');
  await run.ended;
  const saved = JSON.parse(JSON.parse(readFileSync(join(out, 'shrinking.json'), 'utf8')).case).test;
  const stopped = await shrink({ path, pipeline: ['ir'], workers: 1, out, signal: AbortSignal.abort() });
  expect(stopped.findings[0].source.replace(/\s/g, '').length).toBeLessThanOrEqual(
    saved.replace(/\s/g, '').length,
  );
  expect(stopped.findings[0].shrinking).toMatchObject({ attempts: 0, minimal: false });
  expect((await shrink({ path, pipeline: ['ir'], workers: 1, out })).findings[0].shrinking.minimal).toBe(
    true,
  );
  expect(existsSync(join(out, 'shrinking.json'))).toBe(false);
});

test('the settings of a standard-JSON input shrink too, and the one that matters stays', async () => {
  const content = readFileSync(
    packagePath('tests', 'inputs', 'UnusedStoreEliminatorWithoutSsa.sol'),
    'utf8',
  ).replace(/^\/\/.*\n/gm, '');
  const settings = {
    viaIR: true,
    evmVersion: 'paris',
    metadata: { appendCBOR: false },
    optimizer: {
      enabled: true,
      runs: 999,
      details: { peephole: false, yulDetails: { optimizerSteps: 'dhfoSjmu' } },
    },
    outputSelection: { '*': { '*': ['abi', 'evm.bytecode.object'] } },
  };
  const path = scratchFile(
    'input.json',
    JSON.stringify({ language: 'Solidity', sources: { 'a/C.sol': { content } }, settings }),
  );
  const [finding] = (await shrink({ path, pipeline: ['ir-opt'], workers: 1, out: scratchFolder() })).findings;
  expect(finding).toMatchObject({
    kind: 'wrong-value',
    culprit: expect.stringContaining('UnusedStoreEliminator'),
  });
  expect(finding.source.match(/^\/\/.*/gm)).toEqual([
    expect.stringMatching(/^\/\/ It needs the optimiser sequence \w*S\w*\.$/),
  ]);
  expect(readFileSync(join(finding.path, 'semantic-test.sol'), 'utf8')).not.toContain('paris');
});

test('--match picks one of two faults, and makes a fault of a refusal that it names', async () => {
  const solc = [miscompiler({ chokesOn: 'first' })];
  const path = projectOf({ 'A.sol': 'contract A { uint first; }', 'B.sol': `contract B { ${conditional} }` });
  const sourceFor = async (match?: string) =>
    (await shrink({ path, solc, match, pipeline: ['ir'], workers: 1, out: scratchFolder() })).findings[0]
      ?.source;
  expect(await sourceFor()).toContain('first');
  expect(await sourceFor('YulUtilFunctions')).toContain('calldata');

  const refused = scratchFile(
    'C.sol',
    `contract C { ${filler('f')}\nfunction g() public { uint8 x = 300; } }`,
  );
  expect(await replay({ ...quickly, path: refused })).toMatchObject({ exitCode: 3, findings: [] });
  const [finding] = (
    await shrink({ ...quickly, path: refused, match: 'not implicitly convertible', out: scratchFolder() })
  ).findings;
  expect([finding.kind, countLines(finding.source) <= 5]).toEqual(['refused-source', true]);
});

const expecting = (right: number): string =>
  `contract C { uint n; ${filler('f')}\nfunction set(uint a) public { n = a; }\nfunction power() public view returns (uint8) { uint idle = n + 1; return uint8(2) ** uint8(n); } }\n// ----\n// f1(uint256): 1 -> 2\n// set(uint256): 258 ->\n// power() -> ${right}\n`;

test('a failed expectation shrinks only to a test that a right compiler still passes', async () => {
  const options = { solc: ['0.4.24'], pipeline: ['legacy'], workers: 1 };
  const [finding] = (
    await shrink({ ...options, path: scratchFile('t.sol', expecting(4)), out: scratchFolder() })
  ).findings;
  expect(finding.source).not.toMatch(/idle|f1/);
  expect(finding.results).toMatchObject([
    { expected: '-> 4', actual: '-> 0' },
    { compiler: '0.4.26', verdict: 'right' },
  ]);

  const [unwitnessed] = (
    await shrink({ ...options, path: scratchFile('t.sol', expecting(5)), out: scratchFolder() })
  ).findings;
  expect(unwitnessed.source).toMatch(/idle/);
  expect(unwitnessed.source).not.toMatch(/f2/);
  expect(unwitnessed.calls).toHaveLength(3);
});

test('a plain source shows wrong code with one compiler and no expectations', async () => {
  const path = scratchFile(
    'C.sol',
    'contract C { function f(uint a) public pure returns (uint8) { return uint8(0) ** uint8(a * 256); } }',
  );
  const on = (solc: string) => replay({ path, solc: [solc], pipeline: ['legacy'], workers: 1 });
  expect(await on('0.4.24')).toMatchObject({ exitCode: 1, findings: [{ kind: 'wrong-value' }] });
  expect(await on('0.4.25')).toMatchObject({ exitCode: 0 });
});

const wrongViaIr = () =>
  wrappedSoljson(`if (input.includes('"viaIR":true')) input = input.replaceAll(' | ', ' ^ ')`);

test.each([
  ['assembly', 'assembly { s := mload(0x40) }'],
  ['gas', 'uint256 left = gasleft(); if (left > 2e9) return (left, 0);'],
  ['an order of evaluation', 'uint8[9] memory m; m[next()] = next(); s = m[1];'],
])('a difference that stays without %s is a finding of the build that is wrong', async (_, construct) => {
  const path = scratchFile(
    'C.sol',
    `contract C { uint8 n; function next() internal returns (uint8) { return ++n % 8; }
      function f() public returns (uint256 s, uint256 r) { ${construct} r = 7; r = r | 1; } }`,
  );
  const { findings } = await replay({ ...quickly, path, solc: [wrongViaIr()] });
  expect(findings).toMatchObject([
    {
      kind: 'wrong-value',
      results: [
        { pipeline: 'legacy', verdict: 'right' },
        { pipeline: 'ir', verdict: 'wrong' },
      ],
    },
  ]);
});

test('a difference that needs assembly which the model does not judge is an open one', async () => {
  const path = scratchFile(
    'C.sol',
    'contract C { function f() public pure returns (uint256 r) { uint8 a = 7; a = a | 1; assembly { r := a } } }',
  );
  const { findings } = await replay({ ...quickly, path, solc: [wrongViaIr()] });
  expect(findings).toMatchObject([{ kind: 'open-difference' }]);
});

test.each([
  ['an integer', 'uint8 b = ~a;'],
  ['a value of a user-defined type', 'T b = T.wrap(~a);'],
])('the code generators may leave different bits outside %s', async (_, declaration) => {
  const path = scratchFile(
    'C.sol',
    `type T is uint8;
    contract C { function f(uint8 a) public pure returns (uint256 r) { ${declaration} assembly { r := b } } }`,
  );
  const { exitCode, findings, results } = await replay({ ...quickly, path });
  expect({ exitCode, findings }).toEqual({ exitCode: 3, findings: [] });
  expect(results[0].reason).toContain("only the bits of each variable's type");
});

test('a difference that the documentation allows is not judged', async () => {
  const path = scratchFile(
    'C.sol',
    'contract C { function f(uint8 a) public pure returns (uint8) { return ++a + a; } }',
  );
  const { exitCode, findings, results } = await replay({ ...quickly, path });
  expect({ exitCode, findings }).toEqual({ exitCode: 3, findings: [] });
  expect(results[0].reason).toContain('the order of evaluation matters');
});

test('a documented change between the code generators is no finding, although the model lacks something beside it', async () => {
  const replaying = (value, options) => {
    const source = `contract A { uint8 i; constructor() { i = 1; } }
      contract C is A { uint8 public k = ${value}; constructor() { new A; } }`;
    return replay({ ...quickly, path: scratchFile('C.sol', source), ...options });
  };
  expect(await replaying('i')).toMatchObject({ exitCode: 3, findings: [] });
  const { findings } = await replaying('i | 1', { solc: [wrongViaIr()] });
  expect(findings).toMatchObject([{ kind: 'wrong-storage' }]);
});

test('unstable bytecode is found in a source that compiles and runs alike', async () => {
  const source = (text: string) =>
    text.startsWith('contract C { function f()') ? text.replace('7;', '3 + 4 + block.number * 0;') : text;
  const solc = [miscompiler({ source })];
  const path = scratchFile('C.sol', 'contract C { function f() public view returns (uint) { return 7; } }');
  const { findings } = await replay({ path, solc, pipeline: ['legacy'], workers: 1 });
  expect(findings).toMatchObject([{ kind: expect.stringMatching(/-code$/) }]);
});

test('bisect takes a source that crashes', async () => {
  const path = packagePath('tests', 'inputs', 'StorageFunctionArrayCopyCrash.sol');
  expect(await bisect({ path, solc: ['0.8.10'], pipeline: ['ir-opt'], workers: 1 })).toMatchObject({
    exitCode: 1,
    firstFixed: '0.8.11',
  });
});

test('replay takes several paths, and one that is broken does not hide the others', async () => {
  const folder = projectOf({ 'Good.sol': 'contract C {}', 'Bad.sol': `contract C { ${conditional} }` });
  writeFileSync(join(folder, 'broken.json'), '{');
  const paths = ['Good.sol', 'broken.json', 'Bad.sol'].map((name) => join(folder, name));
  const { code, stdout } = await soldiff('replay', ...paths, '--pipeline=ir', '--workers=1', '--json');
  expect(JSON.parse(stdout)).toMatchObject({
    findings: [{ kind: 'compiler-crash', path: paths[2] }],
    replays: [{ exitCode: 0 }, { exitCode: 2, error: expect.stringContaining('not JSON') }, { exitCode: 1 }],
  });
  expect(code).toBe(1);
});

test('of two pipelines that disagree, the model says which is wrong', async () => {
  const source = `contract C { uint8 constant A = 200; uint8 constant B = A + A;
    function wraps() public pure returns (uint8) { unchecked { return B; } }
    function checks() public pure returns (uint8) { return B; } }`;
  const { results } = await replay({ ...quickly, path: scratchFile('C.sol', source), solc: ['0.8.36'] });
  expect(results).toMatchObject([
    { pipeline: 'legacy', verdict: 'right' },
    { pipeline: 'ir', verdict: 'wrong' },
  ]);
});
