/** What a worker does for `affected` before any search: it reads the sources, and compiles the contracts that may have a bug. */

import { usesIr } from '../../../generators/dialect/targets.ts';
import { type Suspect, type Suspects, suspectsIn } from '../../../oracles/advisories/survey.ts';
import type { Contract } from '../../../oracles/script.ts';
import type { StandardInput } from '../../compilers/input.ts';
import type { Configuration } from '../../compilers/matrix.ts';
import type { Refusal } from '../../compilers/output.ts';
import { advisories } from '../../kinds/common/known-bugs.ts';
import type { Tools } from '../../kinds/common/tools.ts';
import { defineTask } from '../../workers/task.ts';
import { type Unit, withoutPragmas } from '../project/units.ts';
import { analyse, compileUnit, inputOf, sourcesOf } from '../search/build.ts';

function survey(
  { unit }: { unit: Unit },
  [own]: Configuration[],
  { compilers }: Tools,
): { status: 'compiled'; suspects: Suspects } | Refusal {
  const analysis = analyse(compilers, unit, own as Configuration);
  if (analysis.status !== 'compiled') return analysis;
  const { version } = (own as Configuration).compiler;
  const suspects = suspectsIn(sourcesOf(unit, analysis.trees), version, advisories(), (file) =>
    unit.entries.includes(file),
  );
  return { status: 'compiled', suspects };
}

/** The contracts with their code, and the names of the sources by their numbers in it. */
export interface Compiled {
  contracts: Contract[];
  files: Record<number, string>;
}

/** Without the version pragmas, since other releases take part. `ir` asks for no bytecode, which spares the optimiser. */
function compile(
  { unit, only, ir }: { unit: Unit; only: Suspect[]; ir?: boolean },
  [given]: Configuration[],
  { compilers }: Tools,
): Compiled | undefined {
  const own = given as Configuration;
  const maps = [
    'evm.bytecode.sourceMap',
    'evm.deployedBytecode.sourceMap',
    ...(usesIr(own.pipeline) ? ['irOptimized'] : []),
  ];
  const { input } = inputOf(withoutPragmas(unit), own, maps);
  const asked = ir ? ['ir', 'evm.methodIdentifiers'] : (input.settings.outputSelection['*']?.['*'] ?? []);
  const selection: StandardInput['settings']['outputSelection'] = {};
  for (const { file, name } of only.flatMap((each) => [each, ...each.linked]).filter((each) => each.name))
    selection[file] = { ...selection[file], [name]: asked };
  const compilation = compileUnit(compilers, unit, own, {
    ...input,
    settings: { ...input.settings, outputSelection: selection },
  });
  if (compilation.status !== 'compiled') return undefined;
  return {
    contracts: compilation.all,
    files: Object.fromEntries(Object.entries(compilation.trees).map(([name, { id }]) => [id, name])),
  };
}

export const surveyTask = defineTask(import.meta.url, survey);
export const compileTask = defineTask(import.meta.url, compile);
