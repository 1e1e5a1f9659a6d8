/** The programs in a corpus that rewrites can start from. */

import { codeOf, isRewritable } from '../../generators/rewrites/catalogue.ts';
import type { SemanticTest } from '../../generators/syntax/isoltest/format.ts';
import { parseSemanticTest } from '../../generators/syntax/isoltest/parse.ts';
import { printSemanticTest } from '../../generators/syntax/isoltest/print.ts';
import { loadProject } from '../contracts/project/load.ts';
import { UsageError } from '../io/errors.ts';
import { solidityFilesIn } from '../io/user-files.ts';
import { collectTests, isSemanticTest } from '../kinds/written/files.ts';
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
export function programsIn(folders: string[], onProgress?: (line: string) => void): CorpusProgram[] {
  return folders.flatMap((folder) => {
    const files = solidityFilesIn(folder).filter(
      (path) => !/[\\/](findings|not-judged)[\\/][^\\/]+[\\/][^\\/]+$/.test(path),
    );
    const tests = new Set(files.filter(isSemanticTest));
    const collection = tests.size > 0 ? collectTests([folder]) : { files: [], malformed: [] };
    const programs: { path: string; testCase: SemanticTest }[] = collection.files.filter(
      ({ path, testCase }) => tests.has(path) && testCase.calls.length > 0,
    );
    for (const { path, message } of collection.malformed)
      if (tests.has(path)) onProgress?.(`not rewritten: ${message}`);
    if (tests.size > 0 && files.length > tests.size)
      onProgress?.(
        `${folder}: ${files.length - tests.size} files without "// ----" count only as sources of its tests`,
      );

    for (const path of tests.size > 0 ? [] : files) {
      try {
        programs.push({ path, testCase: contractAt(path) });
      } catch (error) {
        if (!(error instanceof UsageError)) throw error;
        onProgress?.(`${path} is not rewritten: ${error.message}`);
      }
    }
    const usable = programs
      .filter(({ testCase }) => isRewritable(codeOf(testCase.sources)))
      .map(({ path, testCase }) => ({ path, text: printSemanticTest(testCase) }));
    if (files.length > 0)
      onProgress?.(`${folder}: ${usable.length} of ${tests.size || files.length} programs can be rewritten`);
    return usable;
  });
}
