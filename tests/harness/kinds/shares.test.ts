import { expect, test } from 'vitest';
import { Walk } from '../../../generators/table/walk.ts';
import { packsOf, turnOf } from '../../../harness/kinds/common/shares.ts';
import { newest } from '../../cases.ts';

const turnsUnder = (pipeline) =>
  Array.from({ length: 6000 }, (_, number) =>
    turnOf(number, 'mixed', { releases: ['0.8.39'], pipelines: [pipeline], hasCorpus: false }),
  );

test.each(['legacy', 'legacy-opt', 'ir', 'ir-opt'])(
  'under %s, no strand skips or repeats a position',
  (pipeline) => {
    const next = {};
    for (const { strand, position } of turnsUnder(pipeline)) {
      expect(position).toBe(next[strand] ?? 0);
      next[strand] = position + 1;
    }
    expect(next.walk).toBeGreaterThan(packsOf.walk);
  },
);

test('under IR the pairs are screened before most of them are walked', () => {
  const turns = turnsUnder('ir');
  const screened = turns.findIndex(
    ({ strand, position }) => strand === 'screen' && position === packsOf.screen - 1,
  );
  const walked = turns.slice(0, screened).filter(({ strand }) => strand === 'walk');
  expect([screened > 0, walked.length < packsOf.walk / 10]).toEqual([true, true]);
});

test('the shares know about how many packs hold the pairs', () => {
  expect(Math.abs(new Walk(newest, 3).pairPacks.length - packsOf.walk)).toBeLessThan(6);
});
