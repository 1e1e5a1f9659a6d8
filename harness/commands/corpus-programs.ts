/** The programs in a corpus that cases can start from. */

import { codeOf, isRewritable } from '../../generators/rewrites/catalogue.ts';
import type { SemanticTest } from '../../generators/syntax/isoltest/format.ts';
import { parseSemanticTest } from '../../generators/syntax/isoltest/parse.ts';
import { printSemanticTest } from '../../generators/syntax/isoltest/print.ts';
import { loadProject } from '../contracts/project/load.ts';
import { UsageError } from '../io/errors.ts';
import { linkedFoldersIn, linkNotFollowed, solidityFilesIn } from '../io/user-files.ts';
import type { Collection } from '../kinds/common/kind.ts';
import { collectTests, isSemanticTest } from '../kinds/written/files.ts';
import { collectYul } from '../kinds/yul/files.ts';
import { yulFileOf } from '../kinds/yul/kind.ts';
import type { CorpusProgram } from '../runs/campaign/orders.ts';

/** A rule drawn in a comment must not pass for one of the format's markers. */
function withoutMarkers(source: string): string {
  return source.replace(/^(?=\/\/ (----|====)|==== )/gm, ' ');
}

/** A contract has no calls yet; its unchanged self gives them. */
function contractAt(path: string): SemanticTest {
  const { sources, remappings } = loadProject(path);
  // A semantic test has no remappings, so it could not hold the finding.
  if (remappings.length > 0 && sources.size > 1) throw new UsageError('it needs remappings');
  const listed = [...sources].reverse().map(([name, { content }]) => ({
    name: sources.size > 1 ? name : '',
    content: withoutMarkers(content),
    line: 1,
  }));
  return { ...(parseSemanticTest('// ----') as SemanticTest), sources: listed };
}

/** In a folder with semantic tests, the other files are their sources. Stored findings are no programs. */
export function programsIn(
  folders: string[],
  onProgress?: (line: string) => void,
): { programs: CorpusProgram[]; leftOut: Collection['ignored'] } {
  const programs: CorpusProgram[] = [];
  const leftOut: Collection['ignored'] = [];
  const isStored = (path: string): boolean =>
    /[\\/](findings|not-judged)[\\/][^\\/]+[\\/][^\\/]+$/.test(path);
  const leave = (path: string, reason: string): void =>
    void (isStored(path) || leftOut.push({ path, reason }));
  for (const folder of folders) {
    const before = programs.length;
    const files = solidityFilesIn(folder).filter((path) => !isStored(path));
    const add = (path: string, test: SemanticTest): void => {
      if (isRewritable(codeOf(test.sources))) programs.push({ path, text: printSemanticTest(test) });
      else leave(path, 'it can see gas or code, which any rewrite changes');
    };
    if (files.some(isSemanticTest)) {
      const { files: tests, malformed, ignored } = collectTests([folder]);
      for (const { path, message } of malformed) leave(path, message);
      for (const { path, reason } of ignored) leave(path, reason);
      for (const { path, testCase } of tests.filter(({ path }) => !isStored(path)))
        if (testCase.calls.length > 0) add(path, testCase);
        else leave(path, 'it makes no call');
    } else {
      for (const path of linkedFoldersIn(folder)) leave(path, linkNotFollowed);
      for (const path of files) {
        try {
          add(path, contractAt(path));
        } catch (error) {
          if (!(error instanceof UsageError)) throw error;
          leave(path, error.message);
        }
      }
    }
    if (files.length > 0)
      onProgress?.(`${folder}: ${programs.length - before} of ${files.length} files can be rewritten`);
    const yul = collectYul([folder]);
    for (const { path, message } of yul.malformed) leave(path, message);
    for (const { path, testCase } of yul.files)
      if (!isStored(path)) programs.push({ path, text: yulFileOf(testCase) });
  }
  return { programs, leftOut };
}
