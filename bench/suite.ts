/**
 * Makes `seeds/suite.json` again. It counts the blocks of the newest compiler that the bundled tests and the pairs of the
 * table reach, draws further cases for some time, and keeps the cheapest set of those that reaches all of their blocks.
 */

import { availableParallelism } from 'node:os';
import { Command } from 'commander';
import { pipelines } from '../generators/dialect/targets.ts';
import { duration, wholeNumber } from '../harness/commands/options/values.ts';
import { buildMatrix } from '../harness/compilers/matrix.ts';
import { writeWhole } from '../harness/io/files.ts';
import { packagePath } from '../harness/io/package.ts';
import { collectFiles } from '../harness/kinds/files.ts';
import { withRunner } from '../harness/runs/cases/case-runner.ts';
import { type CaseOrder, type Outcome, outcomeOf } from '../harness/runs/cases/outcome.ts';
import type { GivenCase } from '../harness/runs/cases/tasks.ts';
import { drawAt, pairStops, type Stop, suiteSeed } from '../harness/runs/gate/suite.ts';
import { inLanes } from '../harness/workers/lanes.ts';

/** One turn of the draws. Each comes about as often as it is cheap. */
const round: Omit<Stop, 'position'>[] = [
  ...pipelines.map((pipeline) => ({ strand: 'generated', pipeline }) as const),
  ...(['legacy-opt', 'ir-opt', 'ssa'] as const).flatMap((pipeline) =>
    (['yul', 'yul', 'yul', 'yul', 'short'] as const).map((strand) => ({ strand, pipeline })),
  ),
  { strand: 'invalid', pipeline: 'legacy' },
  { strand: 'strays', pipeline: 'legacy' },
  { strand: 'strays', pipeline: 'ir' },
];

/** Takes the case with most new blocks for its time, until none has any. */
function cheapestCover(cases: { stop: Stop; blocks: number[]; seconds: number }[]): typeof cases {
  const chosen: typeof cases = [];
  for (let left = cases.filter(({ blocks }) => blocks.length > 0); left.length > 0; ) {
    const best = left.reduce((a, b) => (b.blocks.length / b.seconds > a.blocks.length / a.seconds ? b : a));
    const reached = new Set(best.blocks);
    chosen.push(best);
    left = left
      .map((each) => ({ ...each, blocks: each.blocks.filter((block) => !reached.has(block)) }))
      .filter(({ blocks }) => blocks.length > 0);
  }
  return chosen;
}

async function main({ time, workers, out }: { time: number; workers: number; out: string }): Promise<void> {
  const matrix = await buildMatrix({ solc: ['latest'], coverage: true });
  await withRunner({ workers }, async (runner) => {
    // A thread reports a block once for each name of a run.
    const reach = async (planned: CaseOrder | GivenCase): Promise<{ blocks: number[]; seconds: number }> => {
      const on = matrix.map((each) => ({ ...each, coverage: `${Math.random()}` }));
      const { usage = [], stats } = (await outcomeOf(runner, planned, on, { drafts: false })) as Outcome;
      const blocks = usage.flatMap(({ newBlocks }) => newBlocks.flatMap((each) => each.blocks));
      return { blocks, seconds: stats.compileCpuSeconds + 0.02 };
    };
    const orderOf = (stop: Stop): CaseOrder => ({
      ...drawAt(stop, suiteSeed),
      ...{ number: 0, mode: 'mixed', bytecode: false, common: true, known: false },
    });
    const given = new Set<number>();
    await inLanes(
      workers,
      [...collectFiles([packagePath('seeds')]).files, ...pairStops.map(orderOf)],
      async (each) => {
        for (const block of (await reach(each)).blocks) given.add(block);
      },
    );
    const end = performance.now() + 1000 * time;
    function* stops(): Iterable<Stop> {
      for (let position = 0; performance.now() < end; position++)
        yield { ...(round[position % round.length] as Stop), position };
    }
    const drawn: Parameters<typeof cheapestCover>[0] = [];
    await inLanes(workers, stops(), async (stop) => {
      const { blocks, seconds } = await reach(orderOf(stop));
      drawn.push({ stop, seconds, blocks: [...new Set(blocks)].filter((block) => !given.has(block)) });
    });
    const chosen = cheapestCover(drawn);
    const lines = chosen.map(({ stop }) => JSON.stringify(stop));
    writeWhole(out, `{"format":1,"cases":[\n${lines.join(',\n')}\n]}\n`);
    const [blocks, seconds] = [
      chosen.flatMap((each) => each.blocks).length,
      chosen.reduce((sum, each) => sum + each.seconds, 0),
    ];
    console.log(
      `The tests and the pairs reach ${given.size} blocks. ${chosen.length} of ${drawn.length} drawn cases reach the ${blocks} further ones, and compile in ${Math.round(seconds)} s.`,
    );
  });
}

await new Command('suite')
  .option('--time <T>', 'how long to draw cases', duration, 1200)
  .option('--workers <N>', 'the number of worker threads', wholeNumber, availableParallelism())
  .option('--out <FILE>', 'where the suite goes', packagePath('seeds', 'suite.json'))
  .action(main)
  .parseAsync();
