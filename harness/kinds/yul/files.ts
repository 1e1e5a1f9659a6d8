/** Finds and reads Yul files. */
import { resolve } from 'node:path';
import type { YulCase } from '../../../generators/syntax/yul/case.ts';
import { parseYulFile } from '../../../generators/syntax/yul/file.ts';
import { isFolder, isYulPath, readSolidity, yulFilesIn } from '../../io/user-files.ts';
import { type Collection, malformedAt } from '../common/kind.ts';
import { yulKind } from './kind.ts';

/** Every Yul file is a test, since the interpreter says what it must do. */
export function collectYul(paths: string[]): Collection<YulCase> {
  const collection: Collection<YulCase> = { files: [], malformed: [], ignored: [] };
  const all = paths.flatMap((given) =>
    isFolder(given) ? yulFilesIn(given) : isYulPath(given) ? [given] : [],
  );
  for (const path of new Map(all.map((each) => [resolve(each), each])).values()) {
    try {
      collection.files.push({ path, kind: yulKind, testCase: parseYulFile(readSolidity(path)) });
    } catch (error) {
      collection.malformed.push(malformedAt(path, error));
    }
  }
  return collection;
}
