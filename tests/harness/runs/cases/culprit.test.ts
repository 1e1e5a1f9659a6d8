import { expect, test } from 'vitest';
import { buildMatrix } from '../../../../harness/compilers/matrix.ts';
import { packagePath } from '../../../../harness/io/package.ts';
import { runTest } from '../../../../harness/kinds/written/examine.ts';
import { collectTests } from '../../../../harness/kinds/written/files.ts';
import { culpritOf } from '../../../../harness/runs/cases/culprit.ts';
import { resultOf } from '../../../../reports/results.ts';
import { tools } from '../../fixtures.ts';

test.each([
  ['KeccakCaching', '0.8.2', 'legacy-opt', 'the setting optimizer.details.cse'],
  [
    'StorageWriteRemovalBeforeConditionalTermination',
    '0.8.16',
    'ir-opt',
    "the Yul optimiser's UnusedStoreEliminator (S)",
  ],
  ['DirtyBytesArrayToStorage', '0.8.13', 'legacy-opt', undefined],
])('the part at fault in %s', async (name, solc, pipeline, culprit) => {
  const [{ testCase }] = collectTests([packagePath('seeds', 'known-bugs', `${name}.sol`)]).files;
  const probe = async (configuration) =>
    ({ wrong: true, right: false })[resultOf(await runTest(testCase, configuration, tools)).verdict];
  expect(
    (await culpritOf(tools.compilers, probe, await buildMatrix({ solc: [solc], pipeline: [pipeline] })))
      ?.part,
  ).toBe(culprit);
});
