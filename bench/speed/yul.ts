/** How cheaply Yul cases reach the optimiser, and whether they give each of its steps work. */
import { yulCaseOf } from '../../generators/arbitraries/yul/cases.ts';
import { stepNames } from '../../generators/dialect/optimiser.ts';
import { WarmCompilers } from '../../harness/compilers/cache.ts';
import { buildMatrix, type Configuration, targetOf } from '../../harness/compilers/matrix.ts';
import { MeteredCompilers } from '../../harness/compilers/metered.ts';
import { seedOfCase } from '../../harness/kinds/common/kind.ts';
import { optimisedYul } from '../../harness/kinds/yul/optimised.ts';
import type { Settings } from '../speed.ts';
import { campaign } from './campaigns.ts';
import { printTable, times } from './measuring.ts';

const matrix = { solc: ['latest'], pipeline: ['ir-opt'] };

/** A step changes a program if the case's own sequence gives other Yul with it than when it ends just before. */
async function measureSteps(seed: number, programs: number): Promise<void> {
  const [configuration] = (await buildMatrix(matrix)) as [Configuration];
  const compilers = new MeteredCompilers(new WarmCompilers());
  const firstChange = new Map<string, number>();
  const letters = Object.keys(stepNames);
  for (let number = 0; number < programs && firstChange.size < letters.length; number++) {
    const targets = [targetOf(configuration, {})];
    const testCase = yulCaseOf(seedOfCase(seed, number), { targets });
    for (const { sequence = '' } of testCase?.settings ?? []) {
      const steps = sequence.replace(/\W/g, '');
      const after = (count: number): string | undefined =>
        testCase &&
        optimisedYul({ ...testCase, settings: [{ sequence: `${steps.slice(0, count)}:` }] }, configuration, {
          compilers,
        });
      for (const [index, step] of [...steps].entries()) {
        if (firstChange.has(step)) continue;
        const [before, then] = [after(index), after(index + 1)];
        if (before && then && before !== then) firstChange.set(step, number + 1);
      }
    }
  }
  printTable(
    `${firstChange.size} of the ${letters.length} steps changed a program`,
    ['step', 'first in program'],
    letters.map((letter) => [
      `${stepNames[letter]} (${letter})`,
      firstChange.get(letter) ?? `none of ${programs}`,
    ]),
  );
}

export async function measureYul({ seed, time }: Settings): Promise<void> {
  const rateOf = async (mode: string): Promise<number> => {
    const flags = [`--solc=${matrix.solc}`, `--pipeline=${matrix.pipeline}`, '--workers=1', '--no-bytecode'];
    const { stats } = await campaign(`--mode=${mode}`, `--seed=${seed}`, `--time=${time}`, ...flags);
    return stats.compilations / stats.cpuSeconds;
  };
  const [general, yul] = [await rateOf('general'), await rateOf('yul')];
  printTable(
    'Compilations per CPU second of a whole campaign, on the newest compiler under ir-opt',
    ['general', 'yul', 'ratio'],
    [[general.toFixed(2), yul.toFixed(1), times(yul / general)]],
  );
  await measureSteps(seed, 500);
}
