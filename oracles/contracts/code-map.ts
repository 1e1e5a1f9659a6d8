/** Says of each instruction of unoptimised code what it does in the source. */

import { contains, type Place, type Range, rangeOf } from '../../generators/syntax/solc-ast.ts';
import type { Code } from '../script.ts';
import { op } from './opcodes.ts';
import type { Outline } from './outline.ts';
import type { Operator, Site } from './sites.ts';

/** Only instructions that have something to say get one. */
export interface Mark {
  place?: Place;
  /** The instruction is this site's arithmetic. */
  site?: Site;
  /** It calls the helper whose first opcode of the right kind is this site's arithmetic. */
  calls?: Site;
  /** The top of the stack is about to be cast, by the innermost first. */
  casts?: Site[];
  withLiteral?: boolean;
  borrows?: boolean;
  /** A hash or an OR here is the source's own, and not the compiler's. */
  bitwise?: boolean;
  inAssembly?: boolean;
  readsCode?: boolean;
  /** It pushes the position of an internal function, as a value. */
  pushesFunction?: boolean;
  /** The code of the panic that a failure here has from 0.8.0 on. */
  panic?: number;
  /** Indices into the outline's `changed`. */
  changed?: number[];
}

export interface CodeMap {
  /** One for each byte of the code. */
  marks: (Mark | undefined)[];
  /** What the source's own expressions push. */
  constants: bigint[];
}

/** Before Constantinople a shift multiplies. */
export const opcodesOf: Record<Operator, number[]> = {
  '+': [op.add],
  '++': [op.add],
  '-': [op.sub],
  '--': [op.sub],
  negate: [op.sub],
  '*': [op.mul],
  '**': [op.exp],
  '/': [op.sdiv],
  '<<': [op.shl, op.mul],
  cast: [],
};

interface Instruction {
  pc: number;
  opcode: number;
  pushed?: bigint;
  src: string;
  range: Range;
}

/** An empty field of a source map repeats the one before. */
export function instructionsOf(bytes: Uint8Array, sourceMap: string): Instruction[] {
  const code = Buffer.from(bytes);
  const fields = ['0', '0', '-1'];
  let pc = 0;
  return sourceMap.split(';').map((entry) => {
    for (const [index, field] of entry.split(':', 3).entries()) if (field !== '') fields[index] = field;
    const opcode = code[pc] ?? 0;
    const size = opcode >= op.push1 && opcode <= op.push32 ? opcode - op.push1 + 1 : 0;
    const src = fields.join(':');
    const pushed = size > 0 ? BigInt(`0x0${code.toString('hex', pc + 1, pc + 1 + size)}`) : undefined;
    const instruction = { pc, opcode, pushed, src, range: rangeOf(src) };
    pc += 1 + size;
    return instruction;
  });
}

/**
 * An operator's own instructions all carry its range, and so do those that load and store its
 * target. Its arithmetic is the first opcode of the right kind after its operands. Via IR it is in a
 * helper: one of `helpers`, or for a cast or a shift the first that is called after the operands.
 */
function markSites(
  instructions: Instruction[],
  sites: Site[],
  helpers: number[] | undefined,
  mark: (pc: number) => Mark,
): void {
  const bySrc = new Map(sites.map((site) => [site.src, site]));
  const done = new Map<Site, Range>();
  for (const [index, { pc, opcode, src, range }] of instructions.entries()) {
    for (const [site, whole] of done) if (src !== site.src && contains(whole, range)) done.delete(site);
    const [site, last] = [bySrc.get(src), instructions[index - 1]];
    if (!site || done.has(site)) continue;
    if (!helpers) {
      if (!opcodesOf[site.operator].includes(opcode)) continue;
      mark(pc).site = site;
    } else if (opcode !== op.jump || last?.pushed === undefined) continue;
    else if (site.operator === 'cast') mark(last.pc).casts = [site];
    else if (site.operator === '<<' || helpers.includes(Number(last.pushed))) mark(pc).calls = site;
    else continue;
    done.set(site, range);
  }
}

/** A narrowing cast often has no instruction, so its operand is caught as soon as it is complete. */
function markCasts(instructions: Instruction[], sites: Site[], mark: (pc: number) => Mark): void {
  for (const site of sites) {
    const { operand, routine } = site.ranges ?? {};
    if (!operand || !routine) continue;
    for (const [index, { pc, range }] of instructions.entries()) {
      const last = instructions[index - 1];
      const ends =
        last && last.opcode !== op.jump && contains(operand, last.range) && !contains(operand, range);
      // Sites come with the outermost first.
      if (ends && contains(routine, range)) mark(pc).casts = [site, ...(mark(pc).casts ?? [])];
    }
  }
}

/** With zeros for the libraries' addresses, as the immutables have. */
export function templateOf(bytecode: string): Uint8Array {
  return Buffer.from(bytecode.replace(/__.{38}/g, '0'.repeat(40)), 'hex');
}

/** What holds for every instruction from one range of the source. */
function markFor(src: string, range: Range, outline: Outline): Mark {
  const block = outline.assembly.find((each) => contains(each, range));
  const place = outline.places.get(src) ?? block?.lines.findLast(([start]) => start <= range.start)?.[1];
  const changed: number[] = [];
  for (const [number, each] of outline.changed.entries())
    if (contains(each.range, range)) changed.push(number);
  return {
    ...(place && { place }),
    ...(outline.withLiteral.has(src) && { withLiteral: true }),
    ...(outline.borrows.has(src) && { borrows: true }),
    ...((block || outline.bitwise.has(src)) && { bitwise: true }),
    ...(block && { inAssembly: true }),
    ...(outline.codeReads.some((read) => contains(read, range)) && { readsCode: true }),
    ...(outline.panics.has(src) && { panic: outline.panics.get(src) }),
    ...(changed.length > 0 && { changed }),
  };
}

export function codeMapOf({ bytecode, sourceMap = '', wrappingHelpers }: Code, outline: Outline): CodeMap {
  const code = templateOf(bytecode);
  const instructions = instructionsOf(code, sourceMap);
  const marks = new Array<Mark | undefined>(code.length).fill(undefined);
  const mark = (pc: number): Mark => {
    marks[pc] ??= {};
    return marks[pc];
  };
  const constants = new Set<bigint>();
  const marksAt = new Map<string, Mark>();
  for (const [index, { pc, src, range, pushed }] of instructions.entries()) {
    const common = marksAt.get(src) ?? markFor(src, range, outline);
    marksAt.set(src, common);
    const { place } = common;
    if (Object.keys(common).length > 0) marks[pc] = { ...common };
    if (pushed !== undefined && outline.functionValues.has(src)) mark(pc).pushesFunction = true;
    const next = instructions[index + 1]?.opcode;
    const isTag =
      next === op.jump ||
      next === op.jumpi ||
      (pushed !== undefined && pushed > 0xffn && code[Number(pushed)] === 0x5b);
    if (place && pushed !== undefined && !isTag) constants.add(pushed);
  }
  const files = new Set(instructions.map(({ range }) => range.file));
  const sites = outline.sites.filter(({ src }) => files.has(rangeOf(src).file));
  markSites(instructions, sites, wrappingHelpers, mark);
  if (!wrappingHelpers) markCasts(instructions, sites, mark);
  return { marks, constants: [...constants] };
}

/** Whether running code is this code, but for what linking and deployment fill in or append. */
export function isCodeOf({ bytecode }: Pick<Code, 'bytecode'>, creation: boolean, code: Uint8Array): boolean {
  if (creation ? 2 * code.length < bytecode.length : 2 * code.length !== bytecode.length) return false;
  return templateOf(bytecode).every((byte, index) => byte === 0 || byte === code[index]);
}
