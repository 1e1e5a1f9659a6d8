import { expect, test } from 'vitest';
import { buildMatrix } from '../../../../harness/compilers/matrix.ts';
import { withCheckedExport } from '../../../../harness/runs/cases/exports.ts';
import { exponentDraft, tools } from '../../fixtures.ts';

test('an export that does not fail on the compiler that it blames says so', async () => {
  const draft = await exponentDraft();
  const matrix = await buildMatrix({ solc: ['0.4.24'], pipeline: ['legacy'] });
  const checked = async (text: string) =>
    (await withCheckedExport({ ...draft, files: { 'semantic-test.sol': text } }, matrix, tools)).files[
      'semantic-test.sol'
    ];
  const whole = draft.files['semantic-test.sol'];
  expect(await checked(whole)).toBe(whole);
  const withoutLastCall = whole.replace(/.*\n$/, '');
  expect(await checked(withoutLastCall)).toBe(
    `// This test cannot show the fault: it passes on 0.4.24/legacy. Replay the finding's folder instead.\n${withoutLastCall}`,
  );
});
