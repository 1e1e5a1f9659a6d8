/** Decides whether a run that found nothing may pass. */

import { isWrapperFile } from '../../generators/syntax/wrapper-names.ts';
import type { ContractSummary } from '../../reports/contracts.ts';
import type { Job } from './jobs.ts';
import { sizeOf } from './jobs.ts';
import type { Unbuilt } from './project/load.ts';
import type { SearchAnswer } from './search/messages.ts';
import type { Tested } from './tests/findings.ts';

export type Asked = { contract?: string[]; pipeline?: string[]; strict?: boolean; tests?: boolean };

/** A pipeline that was named has no build, or a compiler has none at all. */
function lacksBuild(built: string[], refused: string[], { pipeline }: Asked): boolean {
  const compilerOf = (name: string): string => name.slice(0, name.lastIndexOf('/'));
  return refused.some((name) => pipeline?.length || !built.map(compilerOf).includes(compilerOf(name)));
}

/** Finding nothing is an answer only if what was asked about did run. */
function isSearched(
  answers: [Job, SearchAnswer][],
  command: ContractSummary['command'],
  asked: Asked,
): boolean {
  const ran = answers.filter(([{ weight }]) => weight === 1).map(([, { checks }]) => checks > 0);
  const isPartial = answers.some(([{ built }]) =>
    lacksBuild(
      built.builds.map(({ configuration }) => configuration),
      Object.keys(built.refused),
      asked,
    ),
  );
  return (
    (asked.contract?.length ? ran.every(Boolean) : ran.some(Boolean)) && !(command === 'diff' && isPartial)
  );
}

/** The main contract is taken to be the largest. Of a file that gave no code, there is only its length to go by. */
function lacksMain(answers: [Job, SearchAnswer][], unbuilt: Unbuilt[]): boolean {
  const own = answers.filter(([{ contract }]) => !isWrapperFile(contract.file));
  const [[, main] = []] = own.toSorted(([a], [b]) => sizeOf(b) - sizeOf(a));
  const longest = Math.max(
    ...answers.map(([{ built, contract }]) => built.unit.sources[contract.file]?.content.length ?? 0),
  );
  return main?.checks === 0 || unbuilt.some(({ length = 0 }) => length > longest);
}

export function isAnswered(
  command: ContractSummary['command'],
  asked: Asked,
  answers: [Job, SearchAnswer][],
  unbuilt: Unbuilt[],
  tested?: Tested,
): boolean {
  const searched = isSearched(answers, command, asked) && !lacksMain(answers, unbuilt);
  if (!tested) return searched && !(asked.tests && command === 'diff');
  const { compared, configurations, notRun } = tested.run;
  return (
    compared > 0 &&
    !lacksBuild(configurations, Object.keys(notRun), asked) &&
    (searched || tested.standsAlone)
  );
}
