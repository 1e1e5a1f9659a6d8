/** Finds and reads semantic tests. */

import { realpathSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { MalformedTest, type SemanticTest } from '../../../generators/syntax/isoltest/format.ts';
import { parseSemanticTest } from '../../../generators/syntax/isoltest/parse.ts';
import { UsageError } from '../../io/errors.ts';
import { isInside, readSolidity, readText, solidityFilesIn } from '../../io/user-files.ts';
import type { Collection } from '../common/kind.ts';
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

/** In a folder, a `.sol` file without `// ----` is a source for some test, and no test itself. */
export function collectTests(paths: string[]): Collection<SemanticTest> {
  const collection: Collection<SemanticTest> = { files: [], malformed: [] };
  const seen = new Set<string>();
  for (const given of paths) {
    const isFolder = statSync(given, { throwIfNoEntry: false })?.isDirectory();
    if (isFolder === undefined)
      throw new UsageError(
        `There is no ${given}. Give semantic tests (.sol files with "// ----"), or folders of them.`,
      );
    for (const path of isFolder ? solidityFilesIn(given) : [given]) {
      if (seen.has(resolve(path))) continue;
      seen.add(resolve(path));
      try {
        const test = parseSemanticTest(readSolidity(path));
        if (test)
          collection.files.push({
            path,
            kind: writtenKind,
            testCase: withExternals(test, path, isFolder ? given : dirname(given)),
          });
        else if (!isFolder)
          throw new MalformedTest('no "// ----" line starts the expectations', { line: 1, column: 1 });
      } catch (error) {
        const where =
          error instanceof MalformedTest ? `:${error.position.line}:${error.position.column}` : '';
        const { message } = error as Error;
        collection.malformed.push({
          path,
          message: error instanceof UsageError ? message : `${path}${where}: ${message}`,
        });
      }
    }
  }
  if (collection.files.length + collection.malformed.length === 0) {
    throw new UsageError(
      `${paths.join(', ')} holds no semantic test: no .sol file there has a "// ----" line.`,
    );
  }
  return collection;
}

export function isSemanticTest(path: string): boolean {
  return (
    path.endsWith('.sol') &&
    statSync(path, { throwIfNoEntry: false })?.isFile() === true &&
    /^\/\/ ----\s*$/m.test(readText(path))
  );
}

export function holdsTests(path: string): boolean {
  return statSync(path).isDirectory() ? solidityFilesIn(path).some(isSemanticTest) : isSemanticTest(path);
}
