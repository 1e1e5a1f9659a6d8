import { expect, test } from 'vitest';
import { orderOf } from '../../../../harness/runs/campaign/orders.ts';

function percentOf(kind, pipeline, release = '0.8.30') {
  const plan = { seed: 1, mode: 'mixed', versions: ['0.1.0', release], pipeline };
  const kinds = Array.from({ length: 2000 }, (_, number) => orderOf(plan, [], number).kind);
  return kinds.filter((each) => each === kind).length / 20;
}

test.each([
  [undefined, 3],
  [['legacy', 'ir'], 10],
  [['legacy'], 5],
  [['ir'], 2.5],
  [['legacy-opt', 'ir-opt'], 1.2],
])('under the pipelines %j, about %d cases in a hundred are mutants', (pipeline, percent) => {
  const found = percentOf('mutate', pipeline);
  expect(found).toBeGreaterThan(0.7 * percent);
  expect(found).toBeLessThan(1.3 * percent);
});

test.each([
  ['0.8.30', 82],
  ['0.7.6', 50],
])('under every pipeline of %s, about %d cases in a hundred are Yul', (release, percent) => {
  expect(Math.abs(percentOf('yul', undefined, release) - percent)).toBeLessThan(3);
});
