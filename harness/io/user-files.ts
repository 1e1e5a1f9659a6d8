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

export function readBytes(
  path: string,
  mostMegabytes = megabytesFor[/\.json$/i.test(path) ? 'json' : 'other'],
): Buffer {
  try {
    const stats = statSync(path);
    if (!stats.isFile()) throw new Error('it is not a file');
    if (stats.size > mostMegabytes * 2 ** 20) throw new Error(`it is larger than ${mostMegabytes} MB`);
    return readFileSync(path);
  } catch (error) {
    throw new UsageError(`Cannot read ${path}: ${(error as Error).message}`);
  }
}

/** Gives the text, and if the encoding was a guess or did not fit, what is wrong and the characters that it touches. */
function decode(bytes: Buffer): { text: string; doubt?: { cause: string; characters: RegExp } } {
  const encoding = encodingOf(bytes);
  const text = new TextDecoder(encoding).decode(bytes);
  if (encoding === 'utf-8') return { text };
  if (encoding === 'windows-1252') {
    const cause =
      'the file is not in UTF-8, so the letters here are ambiguous (its encoding may be a legacy code page)';
    return { text, doubt: { cause, characters: /[^\0-\x7f]/ } };
  }
  const doubt = {
    cause: 'the encoding of the file is neither UTF-8 nor valid UTF-16',
    characters: /[\0\ufffd]/,
  };
  return doubt.characters.test(text) ? { text, doubt } : { text };
}

type Piece = { kind: string; text: string };

function linesOf(text: string): Piece[] {
  return text
    .split(/(?<=[\r\n])/)
    .map((line) => ({ kind: /^\s*(#|\/\/)/.test(line) ? 'comment' : 'line', text: line }));
}

/** Which code page a file is in cannot be told. That is harmless in a comment, but not in a string or a path. */
function readUnambiguous(path: string, piecesOf: (text: string) => Piece[]): string {
  const { text, doubt } = decode(readBytes(path));
  if (!doubt) return text;
  // Only what people write has comments, and that is small.
  const pieces = text.length > megabytesFor.other * 2 ** 20 ? [{ kind: 'whole', text }] : piecesOf(text);
  let offset = 0;
  for (const piece of pieces) {
    const at = piece.kind === 'comment' ? -1 : piece.text.search(doubt.characters);
    if (at >= 0) {
      const line = text.slice(0, offset + at).split(/\r\n?|\n/).length;
      throw new UsageError(`${path}:${line}: ${doubt.cause}. Save it as UTF-8.`);
    }
    offset += piece.text.length;
  }
  return text;
}

/** A Solidity file is not checked here, so that it can be looked over. What is compiled comes from `readSolidity`. */
export function readText(path: string): string {
  if (/\.sol$/i.test(path)) return decode(readBytes(path)).text;
  return readUnambiguous(path, /\.(toml|txt)$/i.test(path) ? linesOf : tokensOf);
}

export function readSolidity(path: string): string {
  return readUnambiguous(path, tokensOf);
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

export function isYulPath(path: string): boolean {
  return /\.yul$/i.test(path);
}

export function yulFilesIn(folder: string): string[] {
  return entriesIn(folder).filter(isYulPath);
}

export const linkNotFollowed = 'it is a link to a folder, which is read only when it is named itself';

export function linkedFoldersIn(folder: string): string[] {
  return entriesIn(folder).filter((path) => existsSync(path) && statSync(path).isDirectory());
}

export function isInside(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== '..' && !isAbsolute(way);
}

/** Gives nothing where there is no file, which includes a link that leads nowhere or to itself. */
export function isFolder(path: string): boolean | undefined {
  return existsSync(path) ? statSync(path).isDirectory() : undefined;
}
