import { expect, test } from 'vitest';
import { buildMatrix } from '../../../../harness/compilers/matrix.ts';
import { withRunner } from '../../../../harness/runs/cases/case-runner.ts';
import { stepsIn } from '../../../../harness/runs/cases/culprit.ts';
import { outcomeOf } from '../../../../harness/runs/cases/outcome.ts';
import { miscompiler } from '../../fixtures.ts';

async function draftsOf(order, solc, pipeline) {
  const matrix = await buildMatrix({ solc: [solc], pipeline: [pipeline] });
  const whole = { mode: 'mixed', bytecode: false, common: false, known: true, ...order };
  const { drafts, errors } = await withRunner({ workers: 1 }, (runner) =>
    outcomeOf(runner, whole, matrix, { shrinks: true, known: true }),
  );
  expect(errors).toEqual([]);
  return drafts;
}

test('a fault that shrinks to a bug of one optimiser step is shrunk again if it shows without that step', async () => {
  const namesAt = async (number, position) => {
    const order = { kind: 'yul', seed: 32522, number, turn: { strand: 'short', position } };
    return (await draftsOf(order, '0.8.37', 'ir-opt')).map(({ known, culprit }) => [known, stepsIn(culprit)]);
  };
  const stores = ['StoreRemovedUnderDefaultSequence', 'S'];
  expect(await namesAt(89, 15)).toEqual([stores, ['YulOptimizerKnowledgeBaseStaleBookkeeping', 'L']]);
  expect(await namesAt(135, 23)).toEqual([stores]);
});

test('each cell with a fault of its own is reported, and cells that end alike stop the shrinking', async () => {
  const source = (text) => text.replace(/returns \(uint8\) \{[^}]*?return (?=.* [-+*/%&|^] )/g, '$& ~');
  const shrunkAmong = async (rows) => {
    const suspects = rows.map(([producer, sign]) => ({
      type: 'uint8',
      producers: [producer],
      consumer: `left of ${sign}`,
    }));
    const order = { kind: 'table', seed: 1, number: 0, turn: { strand: 'walk', position: 0 }, suspects };
    const ids = (await draftsOf(order, miscompiler({ source }), 'legacy'))
      .filter(({ kind }) => kind === 'wrong-value')
      .map(({ id }) => id);
    return [ids.length, new Set(ids).size];
  };
  expect(await shrunkAmong([...'+-*/%&|^'].map((sign) => ['variable', sign]))).toEqual([8, 8]);
  const places = [
    'variable',
    'local',
    'state variable',
    'mapping value',
    'member in memory',
    'element in memory',
  ];
  expect(await shrunkAmong(places.map((place) => [place, '^']))).toEqual([4, 1]);
});
