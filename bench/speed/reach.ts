/** How much of the two code generators generated programs reach, of what solc's semantic tests reach. */

import { WarmCompilers } from '../../harness/compilers/cache.ts';
import type { StandardInput } from '../../harness/compilers/input.ts';
import { buildMatrix, type Configuration, targetOf } from '../../harness/compilers/matrix.ts';
import { caseDrawer, numberedCase } from '../../harness/kinds/generated/draw.ts';
import { inputOf } from '../../harness/kinds/generated/examine.ts';
import { inputFor, targetFor } from '../../harness/kinds/written/applicability.ts';
import { collectTests } from '../../harness/kinds/written/files.ts';
import type { BlockTable } from '../../reports/usage.ts';
import type { Settings } from '../speed.ts';
import { printTable } from './measuring.ts';

const programs = 1500;

/** The legacy code and the text of the IR, from one compilation without the optimiser. */
function reachOf(
  configuration: Configuration,
  inputs: Iterable<StandardInput>,
): { blocks: Set<number>; table?: BlockTable } {
  const compilers = new WarmCompilers();
  for (const input of inputs) {
    const outputSelection = { '*': { '*': ['evm.bytecode.object', 'ir'] } };
    compilers.compile(
      configuration.compiler,
      { ...input, settings: { ...input.settings, outputSelection } },
      { coverage: 'reach' },
    );
  }
  const [reached] = compilers.takeUsage().newBlocks;
  return { blocks: new Set(reached?.blocks), table: reached?.table };
}

export async function measureReach({ seed, tests }: Settings): Promise<void> {
  if (!tests) return console.log('The part reach needs --tests.');
  const [configuration] = (await buildMatrix({ solc: ['latest'], pipeline: ['legacy'] })) as [Configuration];
  const draw = caseDrawer([targetOf(configuration, {})]);
  const generated = reachOf(
    configuration,
    Array.from({ length: programs }, (_, number) => numberedCase(draw, seed, number)).map((testCase) =>
      inputOf(testCase, targetOf(configuration, testCase.tuning)),
    ),
  );
  const written = reachOf(
    configuration,
    collectTests([tests]).files.flatMap(({ testCase }) => {
      const target = targetFor(testCase, configuration);
      return 'needs' in target ? [] : inputFor(testCase, target);
    }),
  );
  const rows = Object.entries(written.table?.files ?? {})
    .filter(([file]) => file.startsWith('libsolidity/codegen/'))
    .map(([file, spans]) => {
      // The spans are pairs of a first block and a count.
      const blocks = spans.flatMap((first, at) =>
        at % 2 === 0 ? Array.from({ length: spans[at + 1] ?? 0 }, (_, index) => first + index) : [],
      );
      const byTests = blocks.filter((block) => written.blocks.has(block));
      return {
        file,
        byTests: byTests.length,
        byBoth: byTests.filter((block) => generated.blocks.has(block)).length,
      };
    })
    .filter(({ byTests }) => byTests > 0);
  const sum = (key: 'byTests' | 'byBoth'): number => rows.reduce((total, row) => total + row[key], 0);
  printTable(
    `Blocks of the code generators that the semantic tests reach, and that ${programs} generated programs reach too`,
    ['file', 'tests', 'generated too', 'share'],
    [...rows, { file: 'all', byTests: sum('byTests'), byBoth: sum('byBoth') }].map(
      ({ file, byTests, byBoth }) => [file, byTests, byBoth, `${((100 * byBoth) / byTests).toFixed(1)}%`],
    ),
  );
}
