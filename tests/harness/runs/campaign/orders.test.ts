import { expect, test } from 'vitest';
import { pipelines } from '../../../../generators/dialect/targets.ts';
import { orderOf } from '../../../../harness/runs/campaign/orders.ts';

function percentOf(kind, pipeline) {
  const plan = { seed: 1, mode: 'mixed', versions: ['0.1.0', '0.8.30'], pipeline };
  const kinds = Array.from({ length: 2000 }, (_, number) => orderOf(plan, [], number).kind);
  return kinds.filter((each) => each === kind).length / 20;
}

test.each([
  [pipelines, 10],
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
  [pipelines, 45],
  [['ir-opt', 'ssa'], 87],
  [['ir'], 78],
  [['legacy'], 14],
])('under the pipelines %j, about %d cases in a hundred are Yul', (pipeline, percent) => {
  expect(Math.abs(percentOf('yul', pipeline) - percent)).toBeLessThan(3);
});
