import { expect, test } from 'vitest';
import { culpritOf } from '../../../harness/cases/culprit.ts';
import { WarmCompilers } from '../../../harness/compilers/cache.ts';
import { buildMatrix } from '../../../harness/compilers/matrix.ts';
import { MeteredCompilers } from '../../../harness/compilers/metered.ts';
import { collectTests } from '../../../harness/conform/files.ts';
import { runTest } from '../../../harness/conform/run.ts';
import { createEthereumJsEngine } from '../../../harness/evm/ethereumjs.ts';
import { packagePath } from '../../../harness/store/seeds.ts';

const compilers = new MeteredCompilers(new WarmCompilers());
const engine = createEthereumJsEngine();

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
  const [{ test }] = collectTests([packagePath('seeds', 'known-bugs', `${name}.sol`)]).files;
  const probe = async (configuration) =>
    ({ wrong: true, right: false })[(await runTest(compilers, engine, test, configuration, 'none')).verdict];
  expect(await culpritOf(compilers, probe, await buildMatrix({ solc: [solc], pipeline: [pipeline] }))).toBe(
    culprit,
  );
});
