import { expect, test } from 'vitest';
import { pipelines } from '../../../../generators/dialect/targets.ts';
import { orderOf } from '../../../../harness/runs/campaign/orders.ts';

function ordersUnder(pipeline, { mode = 'mixed', version = '0.8.30', programs = [] } = {}) {
  const plan = { seed: 1, mode, versions: ['0.1.0', version], pipeline };
  return Array.from({ length: 3000 }, (_, number) => orderOf(plan, programs, number));
}

const strandsOf = (orders) => [...new Set(orders.map(({ turn }) => turn.strand))].sort().join(' ');

test.each([
  [pipelines, {}, 'generated invalid mutate screen short strays walk yul'],
  [['legacy'], {}, 'generated invalid mutate strays walk yul'],
  [['legacy-opt'], {}, 'generated invalid mutate short strays walk yul'],
  [['ir'], { mode: 'table' }, 'screen strays walk'],
  [['ir-opt'], { mode: 'yul' }, 'short yul'],
  [['legacy'], { version: '0.4.24' }, 'generated strays walk'],
  [
    ['legacy'],
    { version: '0.4.24', programs: [{ path: 'a.sol', text: 'contract A {}' }] },
    'generated mutate strays walk',
  ],
])('a run under %j with %j has the strands that can show something there', (pipeline, settings, strands) => {
  expect(strandsOf(ordersUnder(pipeline, settings))).toBe(strands);
});

test.each([[pipelines], [['legacy']], [['ir-opt']], [['legacy', 'ir']]])(
  'under %j, the operators start the run and each strand is walked without a gap',
  (pipeline) => {
    const turns = ordersUnder(pipeline).map(({ turn }) => turn);
    expect(turns.slice(0, 2)).toEqual([0, 1].map((position) => ({ strand: 'walk', position })));
    for (const name of new Set(turns.map(({ strand }) => strand))) {
      const taken = turns.filter(({ strand }) => strand === name).map(({ position }) => position);
      expect(taken).toEqual([...taken.keys()]);
    }
  },
);

test('under legacy, the walk has most of the run until its pairs are covered', () => {
  const orders = ordersUnder(['legacy']);
  const walked = (from) => orders.slice(from, from + 300).filter(({ turn }) => turn.strand === 'walk').length;
  expect(walked(0)).toBeGreaterThan(150);
  expect(walked(2000)).toBeLessThan(120);
});
