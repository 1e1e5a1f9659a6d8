/** Why a run of `audit` or `diff` that found nothing must still not pass. */

import { optimises } from '../../generators/dialect/targets.ts';
import { isWrapperFile } from '../../generators/syntax/wrapper-names.ts';
import type { ContractStats } from '../../reports/contracts.ts';
import { type Job, sizeOf } from './jobs.ts';
import { type Built, firstLineOf } from './prepare.ts';
import type { Unbuilt } from './project/input.ts';
import type { SearchAnswer } from './search/messages.ts';
import { oversized } from './size-limit.ts';
import type { Tested } from './tests/findings.ts';

export type Asked = { contract?: string[]; pipeline?: string[]; strict?: boolean; tests?: boolean };

type Doubts = (string | false)[];

/** A pipeline that was named has no build, or a compiler has none at all. */
function lacksBuild(built: string[], refused: string, { pipeline }: Asked): boolean {
  const compilerOf = (name: string): string => name.slice(0, name.lastIndexOf('/'));
  return Boolean(pipeline?.length) || !built.map(compilerOf).includes(compilerOf(refused));
}

/** Sources need not suit every pipeline, but a compiler must be able to say so. */
function onBuilds({ built: { builds, refused } }: Job, asked: Asked): Doubts {
  const names = builds.map(({ configuration }) => configuration);
  return Object.entries(refused).map(([name, refusal]) => {
    const hasFailed = ['crash', 'timeout', 'unstable'].includes(refusal.status) || refusal.isNew === true;
    return (hasFailed || lacksBuild(names, name, asked)) && `${name} gave no code (${firstLineOf(refusal)})`;
  });
}

/** `audit` goes on with the watched build, and what that does not show may still be in the shipped one. */
function onShipped({ built: { refused } }: Job): Doubts {
  return Object.entries(refused).map(
    ([name, refusal]) => `${name}, which is shipped, gave no code (${firstLineOf(refusal)})`,
  );
}

/** Where the build is the user's own choice, this is a finding. */
function onSize({ built, contract }: Job): Doubts {
  return oversized(built, contract).map(
    ({ message }) => `${message}; name the pipeline that you deploy with --pipeline`,
  );
}

/** The main contract is taken to be the largest. Of a file that gave no code, there is only its length to go by. */
function onContracts(answers: [Job, SearchAnswer][], unbuilt: Unbuilt[], asked: Asked): Doubts {
  const own = answers.filter(([{ contract }]) => !isWrapperFile(contract.file));
  const [main] = own.toSorted(([a], [b]) => sizeOf(b) - sizeOf(a));
  const longest = Math.max(
    ...answers.map(([{ built, contract }]) => built.unit.sources[contract.file]?.content.length ?? 0),
  );
  const whole = answers.filter(([{ weight }]) => weight === 1);
  const isIdle = ([, { checks }]: [Job, SearchAnswer]): boolean => checks === 0;
  const needed = asked.contract?.length || whole.every(isIdle) ? whole : [];
  return [
    ...[...needed, ...(main ? [main] : [])]
      .filter(isIdle)
      .map(([{ contract }]) => `no call to ${contract.name} could be judged`),
    ...unbuilt.map(({ file, length = 0 }) => length > longest && `${file} gave no code`),
  ];
}

/** In optimised code, many lines that ran leave no trace. */
export function showsLines({ traced }: Built): boolean {
  return !optimises(traced.target.pipeline);
}

/** Where lines cannot be counted, functions are. */
function onFunctions([{ built, subject }, { searched }]: [Job, SearchAnswer]): string | false {
  const failing = Object.keys(searched.neverSucceeded ?? {}).length;
  return (
    !showsLines(built) &&
    2 * failing > subject.entries.length &&
    `most functions of ${subject.contract.name} never succeeded`
  );
}

export interface Work {
  command: 'audit' | 'diff';
  asked: Asked;
  answers: [Job, SearchAnswer][];
  unbuilt: Unbuilt[];
  /** Of the files in scope. */
  lines: Pick<ContractStats, 'lines' | 'linesCovered'>;
  tested?: Tested;
}

export function doubtsOnSearch({
  command,
  asked,
  answers,
  unbuilt,
  lines: { lines, linesCovered },
  tested,
}: Work): Doubts {
  const searches = [
    ...answers.flatMap(([job]) =>
      command === 'diff' ? onBuilds(job, asked) : [...onShipped(job), ...onSize(job)],
    ),
    ...onContracts(answers, unbuilt, asked),
    ...answers.map(onFunctions),
    2 * linesCovered < lines && `only ${linesCovered} of the ${lines} lines in scope ran`,
  ];
  if (!tested) return [...searches, Boolean(asked.tests) && command === 'diff' && 'the tests did not run'];
  const { compared, configurations, notRun } = tested.run;
  return [
    compared === 0 && 'no test could be compared',
    ...Object.keys(notRun).map(
      (name) => lacksBuild(configurations, name, asked) && `no test ran under ${name}`,
    ),
    ...(tested.standsAlone ? [] : searches),
  ];
}
