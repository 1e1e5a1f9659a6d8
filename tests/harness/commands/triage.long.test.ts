import { cpSync, existsSync, readFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { marked } from 'marked';
import { expect, test } from 'vitest';
import { conform, fuzz, replay, shrink, triage } from '../../../dist/harness/index.js';
import { createEthereumJsEngine } from '../../../harness/evm/ethereumjs.ts';
import { packagePath } from '../../../harness/io/package.ts';
import { Host } from '../../../harness/kinds/written/host.ts';
import { digitsOf, selectorOfSignature } from '../../../oracles/model/bytes.ts';
import { bugsAmong } from '../../../reports/triage/bugs.ts';
import { scratchFile, scratchFolder, solcExecutable } from '../compilers/fixtures.ts';
import { exponentFinding, start } from '../fixtures.ts';

const issueOf = ({ path }, name = 'issue.md'): string => readFileSync(join(path, name), 'utf8');

/** Runs the shell command of an issue with a `solc` that knows nothing of soldiff. */
async function outputOf(issue: string) {
  const [{ text }] = marked.lexer(issue).filter(({ lang }) => lang === 'sh');
  const path = [dirname(solcExecutable()), process.env.PATH].join(delimiter);
  return JSON.parse((await start('env', [`PATH=${path}`, 'sh', '-c', text]).ended).stdout);
}

test("the solc command of a crash's issue shows the crash, whatever the source holds", async () => {
  const source = `contract C { function f(bool b, uint16[] calldata p) external pure returns (string memory) { b ? (p, 1) : (p, 2); return "'$(exit)\`\`\`"; } }`;
  const {
    findings: [finding],
    exitCode,
  } = await triage({
    path: scratchFile('C.sol', source),
    pipeline: ['legacy', 'ir'],
    workers: 1,
    out: scratchFolder(),
  });
  const issue = issueOf(finding);
  expect(exitCode).toBe(1);
  expect(issue.match(/^## .*/gm)).toEqual(['## Description', '## Environment', '## Steps to Reproduce']);
  expect(issue).toMatch(/Compiler version: ` 0\.8\.\d+\+commit\.\w+/);
  expect(issue).toContain(`first bad ${finding.triage.firstBad} under ir`);
  expect(issue).toContain('the compiler crashed.\n\nExpected:\n\n```text\nbytecode, or an error that says');
  const { errors } = await outputOf(issue);
  expect(finding.results[1].actual).toContain(
    errors.find(({ type }) => type === 'InternalCompilerError').message.trim(),
  );
});

test("the issue of an optimiser's fault has the Yul around the step, and its command gives the wrong code", async () => {
  const path = packagePath('tests', 'inputs', 'UnusedStoreEliminatorWithoutSsa.sol');
  const {
    findings: [finding],
    bugs,
  } = await triage({ path, pipeline: ['ir', 'ir-opt'], workers: 1, out: scratchFolder() });
  const issue = issueOf(finding, 'security-report.md');
  expect(finding).toMatchObject({ known: 'StoreRemovedUnderDefaultSequence', confirmed: true });
  expect(issue).toMatch(/Do not file this as a public issue.*bounty\.ethereum\.org/);
  expect([bugs[0].issue, existsSync(join(finding.path, 'issue.md'))]).toEqual([
    `${finding.path}/security-report.md`,
    false,
  ]);
  const corpus = scratchFolder();
  cpSync(finding.path, join(corpus, 'findings', finding.id), { recursive: true });
  const night = { solc: ['latest'], pipeline: ['ir-opt'], mode: 'yul', seed: 1, programs: 1, workers: 1 };
  const { findings } = await fuzz({ ...night, corpus: [corpus], out: scratchFolder() });
  const again = findings.find(({ status }) => status === 'still-there');
  for (const name of ['security-report.md', 'before.yul', 'after.yul'])
    expect(issueOf(again, name)).toBe(issueOf(finding, name));
  expect(finding.culprit).toContain('UnusedStoreEliminator');
  expect(issue).toContain('a transaction has another outcome than it must. It shows at ` f(uint256) `.');
  expect(issue).toMatch(/^--- before\.yul\n\+\+\+ after\.yul$/m);
  expect(issue).toMatch(/^- +sstore\(/m);
  expect(issue).toContain('docs.soliditylang.org/en/latest/internals/optimizer.html');
  const code = (await outputOf(issue)).contracts[''].C.evm.bytecode.object;
  const { data } = await createEthereumJsEngine().withChain('osaka', async (chain) => {
    const host = new Host(chain, 'osaka');
    return host.call(
      (await host.create(undefined, code, '', 0n)).address,
      selectorOfSignature('f(uint256)') + digitsOf(1000n),
      0n,
    );
  });
  expect(finding.results[1]).toMatchObject({ expected: '-> 5', actual: `-> ${BigInt(data)}` });
  expect(BigInt(data)).not.toBe(5n);
});

test('findings of a run that bisect and blame alike are one bug', async () => {
  const run = scratchFolder();
  const test = scratchFile(
    't.sol',
    'contract C { function g(uint a) public pure returns (uint16) { return uint16(0) ** uint16(a); } }\n// ----\n// g(uint256): 65536 -> 1\n',
  );
  cpSync(await exponentFinding(), join(run, 'findings', 'one'), { recursive: true });
  await shrink({
    path: test,
    solc: ['0.4.24'],
    pipeline: ['legacy'],
    workers: 1,
    out: join(run, 'findings', 'two'),
  });
  const { bugs, findings } = await triage({ path: run, workers: 1 });
  expect(findings.map(({ shrinking }) => shrinking.minimal)).toEqual([true, true]);
  expect(bugs).toMatchObject([
    { firstFixed: '0.4.25', findings: expect.arrayContaining(findings.map(({ id }) => id)) },
  ]);
  expect(issueOf(findings[0])).toContain('types.html#exponentiation');
});

// The program that it reaches is an unfixed miscompilation, so nothing of it stands here.
test('wrong code in Yul is carried to plain Solidity under default settings, which replays', async () => {
  const { findings, bugs } = await triage({
    path: packagePath('seeds', 'open', 'StoreRemovedUnderDefaultSequence.yul'),
    pipeline: ['ir', 'ir-opt'],
    workers: 1,
    out: scratchFolder(),
  });
  const path = join(findings[0].path, 'milder.sol');
  const milder = readFileSync(path, 'utf8');
  expect(bugs[0].conditions).toEqual({ language: 'solidity', settings: 'default' });
  expect(milder).not.toMatch(/assembly|It needs/);
  expect(issueOf(findings[0], 'security-report.md')).toContain(milder.trim());
  const { stats } = await conform({ paths: [path], solc: ['latest'], pipeline: ['ir'], bytecode: false });
  expect(stats.passed).toBe(1);
  expect((await replay({ path, solc: ['latest'], pipeline: ['ir-opt'] })).exitCode).toBe(1);

  const under = (bug, conditions) => ({ ...findings[0], triage: { ...findings[0].triage, bug, conditions } });
  const ranked = bugsAmong([
    under('crash'),
    under('custom', { language: 'solidity', settings: 'custom' }),
    under('assembly', { language: 'assembly', settings: 'default' }),
    under('plain', bugs[0].conditions),
  ]);
  expect(ranked.map(({ id }) => id)).toEqual(['plain', 'assembly', 'custom', 'crash']);
});
