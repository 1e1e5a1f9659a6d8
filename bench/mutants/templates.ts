/** solc keeps its Yul helpers as text. This finds them in a loaded compiler's memory, and breaks one line at a time. */
import { sha256 } from '../../harness/io/digest.ts';

export interface Template {
  /** Of its first byte in the compiler's memory. */
  address: number;
  /** In bytes. No change may make it longer. */
  size: number;
  /** Without their indentation, which is the room that changes have. */
  lines: string[];
}

export interface Mutant {
  /** It depends only on the text, so it stays the same from release to release. */
  id: string;
  template: Template;
  line: number;
  text: string;
}

const staticData = 8 << 20;

export function templatesIn(memory: Uint8Array): Template[] {
  const text = Buffer.from(memory.buffer, 0, staticData).toString('latin1');
  return [...text.matchAll(/(?<=\0)\n\t[\t\n -~]*(?=\0)/g)]
    .filter(([whole]) => whole.includes('function <functionName>('))
    .map(({ 0: whole, index }) => ({
      address: index,
      size: whole.length,
      lines: whole.split('\n').map((line) => line.trim()),
    }));
}

export function install(memory: Uint8Array, { address, size }: Template, lines: string[]): void {
  const text = lines.join('\n');
  if (text.length > size) throw new Error(`There is no room for ${text}`);
  memory.set(Buffer.from(text.padEnd(size), 'latin1'), address);
}

/** A statement of one line that declares nothing. It becomes a comment, since solc insists on each placeholder. */
function isRemovable(line: string): boolean {
  const isWhole =
    line.split('{').length === line.split('}').length && line.split('(').length === line.split(')').length;
  return (
    isWhole &&
    /^(if .*\}|[\w<>, ]+ := .+|[\w<>]+\(.*\)|leave|break|continue)$/.test(line) &&
    !/^let |<[?!/#]/.test(line)
  );
}

/** The end of the call whose opening parenthesis is at `start`. */
function endOfCall(line: string, start: number): number {
  for (let [at, depth] = [start, 0]; at < line.length; at++) {
    depth += Number(line[at] === '(') - Number(line[at] === ')');
    if (depth === 0) return at + 1;
  }
  return -1;
}

/** `a < b` becomes `a <= b`, and `a > b` becomes `a >= b`. */
function* loosened(line: string): Iterable<string> {
  for (const { 1: sign, 2: name, index } of line.matchAll(/\b(s?)([lg]t)\(/g)) {
    const open = line.indexOf('(', index);
    const end = endOfCall(line, open);
    if (end > 0)
      yield `${line.slice(0, index)}iszero(${sign}${name === 'lt' ? 'gt' : 'lt'}${line.slice(open, end)})${line.slice(end)}`;
  }
}

/** One number of the line is one more. A limit of all ones is without effect instead. */
function* renumbered(line: string): Iterable<string> {
  for (const { 0: digits, index } of line.matchAll(/(?<![\w<$])(0x[0-9a-fA-F]+|\d+)(?![\w>])/g)) {
    const other = /^0xf{16}$/.test(digits) ? 'not(0)' : `${BigInt(digits) + 1n}`;
    yield line.slice(0, index) + other + line.slice(index + digits.length);
  }
}

/** solc insists on each placeholder, so a comment that holds one stays. */
export function withoutComment(line: string): string {
  return line.replace(/\s*\/\/[^<]*$/, '');
}

export function mutantsOf(template: Template): Mutant[] {
  const { lines, size } = template;
  const room = size - lines.join('\n').length;
  return lines.flatMap((whole, line) => {
    const code = withoutComment(whole);
    const texts = /^(function |\/\/)/.test(code)
      ? []
      : [...(isRemovable(code) ? [`//${code}`] : []), ...loosened(code), ...renumbered(code)];
    return texts
      .filter((text) => text.length - whole.length <= room)
      .map((text) => ({
        id: sha256(JSON.stringify({ lines, line, text })).slice(0, 10),
        template,
        line,
        text,
      }));
  });
}
