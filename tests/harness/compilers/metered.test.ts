import { expect, test } from 'vitest';
import { standardInput } from '../../../harness/compilers/input.ts';
import { buildMatrix, targetOf } from '../../../harness/compilers/matrix.ts';
import { tools } from '../fixtures.ts';

const source =
  'contract C { function f(uint a) public { assembly { sstore(0, 1) sstore(0, calldataload(4)) } } }';
const own = { yul: true, yulDetails: { optimizerSteps: 'xarcSu' } };

test.each([
  ['the default sequence', { enabled: true }, false],
  ["the input's own sequence", { enabled: true, details: own }, false],
  ['a Yul optimiser that only the details turn on', { enabled: false, details: { yul: true } }, false],
  ['no sequence, where the optimiser is off', { enabled: false }, true],
])('a step is left out of %s', async (_, optimizer, isSame) => {
  const [configuration] = await buildMatrix({ solc: ['latest'], pipeline: ['ir'] });
  const input = standardInput(source, targetOf(configuration, {}), {});
  input.settings.optimizer = optimizer;
  input.settings.outputSelection = { '*': { '*': ['irOptimized', 'evm.bytecode.object'] } };
  const [whole, without] = [undefined, 'S'].map(
    (skips) => tools.compilers.compile({ ...configuration, skips }, input).all[0].irOptimized,
  );
  expect(whole === without).toBe(isSame);
  expect(without.match(/^ *sstore\(/gm)).toHaveLength(2);
});
