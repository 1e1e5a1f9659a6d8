/** The programs in a corpus that rewrites can start from. */

import { codeOf, isRewritable } from '../../generators/rewrites/catalogue.ts';
import type { SemanticTest } from '../../generators/syntax/isoltest/format.ts';
import { parseSemanticTest } from '../../generators/syntax/isoltest/parse.ts';
import { collectTests, isSemanticTest } from '../conform/files.ts';
import { UsageError } from '../errors.ts';
import { loadProject } from '../project/load.ts';
import { solidityFilesIn } from '../user-files.ts';
import { testOf } from './mutant.ts';

/** A contract has no calls yet; its unchanged self gives them. */
export interface Origin {
  path: string;
  test: SemanticTest;
}

/** A rule drawn in a comment must not pass for one of the format's markers. */
function withoutMarkers(source: string): string {
  return source.replace(/^(?=\/\/ (----|====)|==== )/gm, ' ');
}

/** The program as a finding or a queue gives it back, so that offsets into it hold there too. */
function asText({ path, test }: Origin): Origin {
  return { path, test: testOf({ test, rewrites: [], cuts: [] }) };
}

function contractAt(path: string): Origin {
  const { sources, remappings } = loadProject(path);
  // A semantic test has no remappings, so it could not hold the finding.
  if (remappings.length > 0 && sources.size > 1) throw new UsageError('it needs remappings');
  const listed = [...sources].reverse().map(([name, { content }]) => ({
    name: sources.size > 1 ? name : '',
    content: withoutMarkers(content),
    line: 1,
  }));
  return { path, test: { ...(parseSemanticTest('// ----') as SemanticTest), sources: listed } };
}

/** In a folder with semantic tests, the other files are their sources. Stored findings are no programs. */
export function programsIn(folders: string[], onProgress?: (line: string) => void): Origin[] {
  return folders.flatMap((folder) => {
    const files = solidityFilesIn(folder).filter(
      (path) => !/[\\/](findings|not-judged)[\\/][^\\/]+[\\/][^\\/]+$/.test(path),
    );
    const tests = new Set(files.filter(isSemanticTest));
    const collection = tests.size > 0 ? collectTests([folder]) : { files: [], malformed: [] };
    const origins: Origin[] = collection.files.filter(
      ({ path, test }) => tests.has(path) && test.calls.length > 0,
    );
    for (const { path, message } of collection.malformed)
      if (tests.has(path)) onProgress?.(`not rewritten: ${message}`);
    if (tests.size > 0 && files.length > tests.size)
      onProgress?.(
        `${folder}: ${files.length - tests.size} files without "// ----" count only as sources of its tests`,
      );

    for (const path of tests.size > 0 ? [] : files) {
      try {
        origins.push(contractAt(path));
      } catch (error) {
        if (!(error instanceof UsageError)) throw error;
        onProgress?.(`${path} is not rewritten: ${error.message}`);
      }
    }
    const usable = origins.filter(({ test }) => isRewritable(codeOf(test.sources))).map(asText);
    if (files.length > 0)
      onProgress?.(`${folder}: ${usable.length} of ${tests.size || files.length} programs can be rewritten`);
    return usable;
  });
}
