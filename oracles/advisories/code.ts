/** What compiled code says about a bug of the optimiser: whether two builds of it are the same, and where they are not. */

import { type Range, rangeOf } from '../../generators/syntax/solc-ast.ts';
import { withoutVersions } from '../bytecode/compare.ts';
import { instructionsOf, templateOf } from '../contracts/code-map.ts';
import { bodiesIn } from '../helpers.ts';
import type { Contract } from '../script.ts';

/** solc numbers its names anew whenever anything changes, so each gets the number of its first use. */
function withPlainNames(ir: string): string {
  const names = new Map<string, number>();
  const code = ir.replace(/"(?:[^"\\]|\\.)*"|\/\/.*|\/\*[\s\S]*?\*\//g, (text) =>
    text.startsWith('"') ? text : '',
  );
  const declared = new Set(
    [...code.matchAll(/\b(?:let ([\w$, ]+)|function ([^{]+))/g)].flatMap(
      ([, one, other]) => (one ?? other)?.match(/[\w$]+/g) ?? [],
    ),
  );
  return (withoutVersions(code).match(/"(?:[^"\\]|\\.)*"|[\w$]+|\S/g) ?? [])
    .map((word) =>
      declared.has(word) ? `#${names.set(word, names.get(word) ?? names.size).get(word)}` : word,
    )
    .join(' ');
}

/** A fault of the Yul optimiser is in its output. Where that is the same, so is the fault, whatever the back end makes of it. */
export function isSameCode(one: Contract, other: Contract, { inYul }: { inYul: boolean }): boolean {
  if (withoutVersions(one.bytecode) === withoutVersions(other.bytecode)) return true;
  return (
    inYul &&
    Boolean(one.irOptimized && other.irOptimized) &&
    withPlainNames(one.irOptimized ?? '') === withPlainNames(other.irOptimized ?? '')
  );
}

/** `keccak256`, and the loads and stores of memory, storage and transient storage. */
const accesses = [0x20, 0x51, 0x52, 0x53, 0x54, 0x55, 0x5c, 0x5d];

/** The ranges of the source for which the two builds have different numbers of accesses. */
export function rangesThatDiffer(one: Contract, other: Contract): Range[] {
  const balance = new Map<string, number>();
  for (const [contract, sign] of [
    [one, 1],
    [other, -1],
  ] as const)
    for (const { bytecode, sourceMap = '' } of [contract, contract.runtime ?? contract])
      for (const { opcode, src } of instructionsOf(templateOf(bytecode), sourceMap))
        if (accesses.includes(opcode))
          balance.set(`${src}:${opcode}`, (balance.get(`${src}:${opcode}`) ?? 0) + sign);
  return [...balance].flatMap(([src, surplus]) => (surplus === 0 ? [] : rangeOf(src)));
}

/** The functions of the IR that are on a cycle of two or more. */
export function mutuallyRecursiveIn(ir: string): string[] {
  const callees = new Map([...bodiesIn(ir)].map(([name, body]) => [name, body.match(/[\w$]+(?=\()/g) ?? []]));
  return [...callees.keys()].filter((start) => {
    const reached = new Set(callees.get(start)?.filter((name) => name !== start));
    for (const name of reached) for (const next of callees.get(name) ?? []) reached.add(next);
    return reached.has(start);
  });
}
