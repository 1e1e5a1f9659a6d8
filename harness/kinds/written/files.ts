/** Finds and reads semantic tests. */

import { realpathSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { MalformedTest, type SemanticTest } from '../../../generators/syntax/isoltest/format.ts';
import { parseSemanticTest } from '../../../generators/syntax/isoltest/parse.ts';
import { UsageError } from '../../io/errors.ts';
import {
  isFolder,
  isInside,
  isYulPath,
  linkedFoldersIn,
  linkNotFollowed,
  readSolidity,
  readText,
  solidityFilesIn,
} from '../../io/user-files.ts';
import { type Collection, malformedAt } from '../common/kind.ts';
import { writtenKind } from './kind.ts';

/** Its external sources then stand before its own. A test may read only what lies in or below the folder that was asked for. */
function withExternals(test: SemanticTest, path: string, root: string): SemanticTest {
  const sources = test.externals.map(({ name, path: external, line }) => {
    const refuse = (cause: string): MalformedTest =>
      new MalformedTest(`the external source ${external} ${cause}`, { line, column: 1 });
    try {
      const real = realpathSync(resolve(dirname(path), external));
      if (!isInside(realpathSync(root), real))
        throw refuse(`lies outside ${root}; name a folder that holds both`);
      return { name, content: readSolidity(real), line: 1 };
    } catch (error) {
      throw error instanceof MalformedTest ? error : refuse(`cannot be read: ${(error as Error).message}`);
    }
  });
  return { ...test, sources: [...sources, ...test.sources] };
}

/** In a folder, a `.sol` file without expectations is a source for some test, or else it is listed as ignored. */
export function collectTests(paths: string[]): Collection<SemanticTest> {
  const collection: Collection<SemanticTest> = { files: [], malformed: [], ignored: [] };
  const seen = new Set<string>();
  for (const given of paths) {
    const searched = isFolder(given);
    if (searched === undefined)
      throw new UsageError(
        `There is no ${given}. Give semantic tests (.sol files with "// ----"), Yul files, or folders of them.`,
      );
    for (const path of searched ? linkedFoldersIn(given) : [])
      collection.ignored.push({ path, reason: linkNotFollowed });
    for (const path of searched ? solidityFilesIn(given) : isYulPath(given) ? [] : [given]) {
      if (seen.has(resolve(path))) continue;
      seen.add(resolve(path));
      try {
        const text = readSolidity(path);
        const test = parseSemanticTest(text);
        const line = test ? undefined : strayExpectationsIn(text);
        if (test) {
          const testCase = withExternals(test, path, searched ? given : dirname(given));
          collection.files.push({ path, kind: writtenKind, testCase });
        } else if (line !== undefined)
          throw new MalformedTest(
            'these look like expectations, but no line of exactly "// ----" starts them',
            { line, column: 1 },
          );
        else if (searched)
          collection.ignored.push({
            path,
            reason: 'it has no "// ----" line, and no test takes it as a source',
          });
        else throw new MalformedTest('no "// ----" line starts the expectations', { line: 1, column: 1 });
      } catch (error) {
        collection.malformed.push(malformedAt(path, error));
      }
    }
  }
  const sources = new Set(
    collection.files.flatMap(({ path, testCase }) =>
      testCase.externals.map((external) => resolve(dirname(path), external.path)),
    ),
  );
  return { ...collection, ignored: collection.ignored.filter(({ path }) => !sources.has(resolve(path))) };
}

/** The line of the first expectation among the comments that end a file, whatever marker stands before them. */
function strayExpectationsIn(text: string): number | undefined {
  const lines = text.split(/\r\n|\n|\r/);
  const lastCode = lines.findLastIndex((line) => !/^\s*(\/\/.*)?$/.test(line));
  const index = lines.findIndex(
    (line, at) => at > lastCode && /^\s*\/\/\s*[\w$]*\([\w,()[\]]*\).*(->|→)/.test(line),
  );
  return index < 0 ? undefined : index + 1;
}

/** It has the marker, or at least expectations. A rule drawn in a contract's comments is neither. */
export function isSemanticTest(path: string): boolean {
  if (!/\.sol$/i.test(path) || !statSync(path, { throwIfNoEntry: false })?.isFile()) return false;
  const text = readText(path);
  return /^\/\/ ----\s*$/m.test(text) || strayExpectationsIn(text) !== undefined;
}
