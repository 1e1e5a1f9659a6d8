import { mainContract } from '../../../generators/syntax/program.ts';
import { digitsOf, hexOf, selectorOfSignature } from '../../../oracles/model/bytes.ts';
import { deployer, type Hex } from '../../../oracles/script.ts';
import type { Measure } from '../../../oracles/verdict.ts';
import type { Costs } from '../../../reports/costs.ts';
import { standardInput } from '../../compilers/input.ts';
import { type Configuration, configurationName, targetOf } from '../../compilers/matrix.ts';
import type { Tools } from '../../kinds/common/tools.ts';
import { defineTask } from '../../workers/task.ts';
import {
  arrayProgram,
  baselineProgram,
  type CostProgram,
  libraryProgram,
  operations,
  operatorProgram,
  wordsProgram,
} from './programs.ts';

class Unmeasurable extends Error {}

type Measurer = (program: CostProgram) => Promise<Measure>;

/** The sizes of library that are always listed, and the largest that is tried for the break-even point. */
const listedUpdates = [1, 4, 12];
const mostUpdates = 32;

/** The last two bytes give the length of the metadata before them. */
function sizeOf(code: Hex): number {
  return (code.length - 2) / 2 - Number.parseInt(code.slice(-4), 16) - 2;
}

async function measureLibraries(measure: Measurer): Promise<Pick<Costs, 'libraries' | 'breakEven'>> {
  const libraries: NonNullable<Costs['libraries']> = [];
  let breakEven: number | null = null;
  for (let updates = 1; updates <= mostUpdates; updates++) {
    const isListed = listedUpdates.includes(updates);
    if (breakEven !== null && !isListed) continue;
    const [embedded, linked] = [
      await measure(libraryProgram(updates, 'internal')),
      await measure(libraryProgram(updates, 'public')),
    ];
    if (linked.size < embedded.size) breakEven ??= updates;
    if (isListed || breakEven === updates) libraries.push({ updates, embedded, linked });
  }
  return { libraries, breakEven };
}

async function measureCosts(
  _: undefined,
  matrix: Configuration[],
  { compilers, engine }: Tools,
): Promise<Costs> {
  const [configuration] = matrix as [Configuration];
  const target = targetOf(configuration, {});
  const measure: Measurer = async ({ source, signature, args, result }) => {
    const compilation = compilers.compile(configuration, standardInput(source, target, {}));
    if (compilation.status !== 'compiled') throw new Unmeasurable(compilation.message.split('\n')[0]);
    const message = (data: string) => ({ sender: deployer, value: 0n, data: hexOf(data) });
    const calls = [message(selectorOfSignature(signature) + args.map((word) => digitsOf(word)).join(''))];
    const run = await engine.run({
      contracts: compilation.contracts,
      main: mainContract,
      evmVersion: target.evmVersion,
      deployment: message(''),
      calls,
    });
    const [call] = run.calls;
    if (call?.data !== hexOf(digitsOf(result)))
      throw new Unmeasurable(`${signature} does not return ${result} in: ${source}`);
    return { gas: Number(call.gasUsed), size: sizeOf(run.deployed.at(-1)?.code as Hex) };
  };
  const both = async (program: (visibility: 'public' | 'external') => CostProgram) => ({
    public: await measure(program('public')),
    external: await measure(program('external')),
  });
  const name = configurationName(configuration);
  try {
    const baseline = await measure(baselineProgram);
    const operators: NonNullable<Costs['operators']> = {};
    for (const operator of Object.keys(operations)) {
      const row: Record<string, Measure> = {};
      for (const mode of ['checked', 'unchecked', 'safeMath'] as const) {
        const program = operatorProgram(target, operator, mode);
        const total = program && (await measure(program));
        if (total) row[mode] = { gas: total.gas - baseline.gas, size: total.size - baseline.size };
      }
      operators[operator] = row as (typeof operators)[string];
    }
    const visibility = {
      words: await both(wordsProgram),
      array: await both((each) => arrayProgram(target, each)),
    };
    return { configuration: name, visibility, ...(await measureLibraries(measure)), operators };
  } catch (error) {
    if (error instanceof Unmeasurable) return { configuration: name, error: error.message };
    throw error;
  }
}

export const costsTask = defineTask(import.meta.url, measureCosts);
