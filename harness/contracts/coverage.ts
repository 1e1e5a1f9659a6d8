/** Says which lines of a project ran in its searches. */

import { isWrapperFile } from '../../generators/syntax/wrapper-names.ts';
import type { FileCoverage } from '../../reports/contracts.ts';
import type { Job } from './jobs.ts';
import type { Built } from './prepare.ts';
import type { SearchAnswer } from './search/messages.ts';

/** A function of the user's own that no searched contract has counts as not run. */
export function coverageOf(answers: [Job, SearchAnswer][], units: Built[]): FileCoverage[] {
  const files = new Map<string, Map<number, boolean>>();
  for (const [{ built }, answer] of answers) {
    for (const { file, line, hit } of answer.lines.filter((each) => !isWrapperFile(each.file))) {
      const path = built.unit.sources[file]?.path ?? file;
      const lines = files.get(path) ?? new Map<number, boolean>();
      files.set(path, lines.set(line, hit || (lines.get(line) ?? false)));
    }
  }
  for (const { unit, traced } of units)
    for (const routine of traced.outline.routines.filter(({ file }) => unit.entries.includes(file))) {
      const path = unit.sources[routine.file]?.path ?? routine.file;
      const lines = files.get(path) ?? new Map<number, boolean>();
      if (!routine.lines.some((line) => lines.has(line)))
        for (const line of routine.lines) files.set(path, lines.set(line, false));
    }
  return [...files]
    .map(([file, lines]) => ({
      file,
      lines: lines.size,
      missed: [...lines.keys()].filter((line) => !lines.get(line)).sort((a, b) => a - b),
      ran: [...lines.keys()].filter((line) => lines.get(line)).sort((a, b) => a - b),
    }))
    .sort((a, b) => (a.file < b.file ? -1 : 1));
}
