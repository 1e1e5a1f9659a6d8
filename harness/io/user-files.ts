/** Finds and reads files that people wrote, however their editor saved them. */
import { isUtf8 } from 'node:buffer';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { isAbsolute, join, relative, sep } from 'node:path';
import { tokensOf } from '../../generators/syntax/tokens.ts';
import { UsageError } from './errors.ts';

/** JSON has room for the build-info file of a large project. */
const megabytesFor = { json: 256, other: 8 };

/** Without a mark, UTF-16 shows by the zero half of its first character. */
function encodingOf(bytes: Buffer): string {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return 'utf-16be';
  return isUtf8(bytes) ? 'utf-8' : 'windows-1252';
}

function readBytes(path: string): Buffer {
  try {
    const stats = statSync(path);
    const mostMegabytes = megabytesFor[/\.json$/i.test(path) ? 'json' : 'other'];
    if (!stats.isFile()) throw new Error('it is not a file');
    if (stats.size > mostMegabytes * 2 ** 20) throw new Error(`it is larger than ${mostMegabytes} MB`);
    return readFileSync(path);
  } catch (error) {
    throw new UsageError(`Cannot read ${path}: ${(error as Error).message}`);
  }
}

export function readText(path: string): string {
  const bytes = readBytes(path);
  return new TextDecoder(encodingOf(bytes)).decode(bytes);
}

/** Which code page a file is in cannot be told. That is harmless in a comment, but not in a string. */
export function readSolidity(path: string): string {
  const bytes = readBytes(path);
  const encoding = encodingOf(bytes);
  const text = new TextDecoder(encoding).decode(bytes);
  let line = 1;
  for (const token of encoding === 'windows-1252' ? tokensOf(text) : []) {
    if (token.kind !== 'comment' && /[^\0-\x7f]/.test(token.text))
      throw new UsageError(
        `${path}:${line}: the file is not in UTF-8, so the letters here are ambiguous. Save it as UTF-8.`,
      );
    line += token.text.split('\n').length - 1;
  }
  return text;
}

/** Hidden folders and `node_modules` are left out, and links are not followed. */
function entriesIn(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true })
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .filter(({ name }) => name !== 'node_modules')
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      return !entry.isDirectory() ? [path] : entry.name.startsWith('.') ? [] : entriesIn(path);
    });
}

export function solidityFilesIn(folder: string): string[] {
  return entriesIn(folder).filter((path) => /\.sol$/i.test(path));
}

export const linkNotFollowed = 'it is a link to a folder, which is read only when it is named itself';

export function linkedFoldersIn(folder: string): string[] {
  return entriesIn(folder).filter((path) => existsSync(path) && statSync(path).isDirectory());
}

export function isInside(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== '..' && !isAbsolute(way);
}
