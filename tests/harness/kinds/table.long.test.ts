import { expect, test } from 'vitest';
import { buildMatrix } from '../../../harness/compilers/matrix.ts';
import { tableKind } from '../../../harness/kinds/table/kind.ts';
import { Steering } from '../../../harness/runs/campaign/steering.ts';
import { tools } from '../fixtures.ts';

/** Runs each cell as a case of its own, and gives the cells that a later case of the run is then given. */
async function suspectsAfter(cells, matrix) {
  const steering = new Steering({ seed: 1, pipeline: ['ir'] }, [], {});
  const gains = [];
  for (const cell of cells) {
    const [verdict] = await tableKind.examine(
      { seed: 1, cells: [cell], screen: 'ir' },
      matrix,
      tools,
      ({ gain }) => gains.push(gain),
    );
    expect(verdict.mismatches).toEqual([]);
  }
  for (let position = 0; position < 16; position++) steering.record(position, gains[position]);
  const orders = Array.from({ length: 8 }, (_, index) =>
    steering.guided(
      { kind: 'table', number: 16 + index, turn: { strand: 'walk', position: index } },
      16 + index,
    ),
  );
  return (await Promise.all(orders)).find(({ suspects }) => suspects).suspects;
}

test('a helper with two bodies nominates its users, and the model shows the fault when they meet', async () => {
  const cell = (producer, consumer) => ({ type: 'uint8', producers: [producer], consumer });
  const cells = [
    cell('transient variable', 'deleted'),
    cell('variable', 'encoded'),
    cell('mapping value', 'deleted'),
  ];
  const [affected, fixed] = await Promise.all(
    ['0.8.33', 'latest'].map((solc) => buildMatrix({ solc: [solc], pipeline: ['ir'] })),
  );
  expect(await suspectsAfter(cells, fixed)).toEqual([]);
  const suspects = await suspectsAfter(cells, affected);
  expect(suspects).toEqual([cells[0], cells[2]]);
  const request = { seed: 1, runSeed: 1, number: 0, mode: 'table', suspects };
  const drawn = await tableKind.draw(request, affected, tools);
  expect(drawn.cells.slice(-2)).toEqual(suspects);
  const [verdict] = await tableKind.examine({ seed: 1, cells: suspects }, affected, tools);
  expect(verdict.mismatches.length).toBeGreaterThan(0);
});
