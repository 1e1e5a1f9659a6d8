import type { Case } from '../syntax/case.ts';
import type { InSource } from '../syntax/program.ts';
import { fileLevelDefinitions, otherSources } from '../syntax/sources.ts';
import { rewrite } from '../syntax/walk.ts';
import type { Candidate } from './reducer.ts';

function intoMainSource(testCase: Case, moved: InSource[]): Case {
  return rewrite(testCase, (part, original) => {
    if (!moved.includes(original)) return part;
    const { source: _, ...rest } = part as InSource;
    return rest;
  });
}

/** Moves definitions into the main source: all of them, then those of one file, then a single one. */
export function* mergeSources(testCase: Case): Iterable<Candidate> {
  const outside = fileLevelDefinitions(testCase.program).filter(({ source }) => source !== undefined);
  const files = otherSources(testCase.program).map((file) => outside.filter(({ source }) => source === file));
  const groups = [
    ...(files.length > 1 ? [outside] : []),
    ...files,
    ...files.flatMap((file) => (file.length > 1 ? file.map((definition) => [definition]) : [])),
  ];
  for (const group of groups) yield () => intoMainSource(testCase, group);
}
