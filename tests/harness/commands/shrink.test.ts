import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { shrink, UsageError } from '../../../dist/harness/index.js';
import { openCase } from '../../../harness/runs/cases/stored.ts';
import { countLines } from '../../../reports/finding.ts';
import { scratchFile, scratchFolder } from '../compilers/fixtures.ts';
import { exponentFinding, soldiff } from '../fixtures.ts';

const caseIn = (folder: string, file = 'case.json'): string => readFileSync(join(folder, file), 'utf8');

test('shrinks a finding in place, keeps the original, and then knows the bug', async () => {
  const path = await exponentFinding();
  const original = caseIn(path);
  const { code, stdout } = await soldiff('shrink', path, '--json');

  const { finding, json } = openCase(path);
  const testCase = JSON.parse(json);
  expect(JSON.parse(stdout)).toMatchObject({ command: 'shrink', findings: [finding] });
  expect(code).toBe(1);
  expect(finding).toMatchObject({ known: 'ExpExponentCleanup', shrinking: { minimal: true } });
  expect(countLines(finding.source)).toBeLessThanOrEqual(5);
  expect(testCase.calls).toHaveLength(1);
  expect(caseIn(path, 'original.json')).toBe(original);
});

test('heeds a signal that comes before shrinking starts, and writes only to `out`', async () => {
  const [path, out] = [await exponentFinding(), scratchFolder()];
  const original = caseIn(path);
  await shrink({ path, out, signal: AbortSignal.abort() });
  expect(openCase(out).finding.shrinking).toMatchObject({ attempts: 0, minimal: false });
  expect(caseIn(path)).toBe(original);
});

test('leaves a finding alone that does not reproduce', async () => {
  const path = await exponentFinding();
  const original = caseIn(path, 'finding.json');
  expect(await shrink({ path, solc: ['0.4.25'] })).toMatchObject({ exitCode: 0, findings: [] });
  expect(caseIn(path, 'finding.json')).toBe(original);
});

test('refuses an `out` that is a file, or that holds another finding', async () => {
  const path = await exponentFinding();
  for (const out of [scratchFile('notes.txt', ''), await exponentFinding()]) {
    const shrinking = shrink({ path, out });
    await expect(shrinking).rejects.toThrow(UsageError);
    await expect(shrinking).rejects.toThrow(/Choose another.* with --out/);
  }
});
