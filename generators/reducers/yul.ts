/** The reducers of a Yul case: its settings, its inputs and its objects, and then those for any Yul code. */
import { unrolled } from '../dialect/optimiser.ts';
import { collect, isYulExpression, isYulStatement, namesIn, rename, replace } from '../syntax/walk.ts';
import type { YulCase, YulSetting } from '../syntax/yul/case.ts';
import type { YulObject } from '../syntax/yul/tree.ts';
import {
  inlineWords,
  narrowAssemblyFunctions,
  simplifyAssembly,
  simplifyAssemblyStatements,
} from './assembly.ts';
import { smallerNumbers } from './calls.ts';
import { simplifyNumbers } from './expressions.ts';
import { type Candidate, without, withoutChunks } from './reducer.ts';
import type { Language } from './reductions.ts';
import { sizeOf } from './size.ts';
import { dropStatements, dropUnexecuted, hoistStatements } from './statements.ts';
import { usedNames } from './validity.ts';

function* dropRuns(testCase: YulCase): Iterable<Candidate<YulCase>> {
  for (const setting of testCase.settings) yield () => ({ ...testCase, settings: [setting] });
  for (const call of testCase.calls.toReversed()) yield () => ({ ...testCase, calls: [call] });
  for (const calls of withoutChunks(testCase.calls))
    if (calls.length > 0) yield () => ({ ...testCase, calls });
}

function* simplerSettings({ runs, sequence, off }: YulSetting): Iterable<YulSetting> {
  yield* [{}, { sequence, off }, { runs, off }, { runs, sequence }];
  for (const index of off?.keys() ?? []) yield { runs, sequence, off: without(off ?? [], index) };
  if (sequence === undefined) return;
  const flat = sequence.replace(/[[\]]/g, '');
  const shorter =
    flat === sequence
      ? Array.from(withoutChunks([...flat]), (steps) => steps.join(''))
      : [flat, sequence.replace(/\[([^[\]]*)\]/g, (loop) => unrolled(loop))];
  // solc takes an empty sequence only with its colon, and without a colon it adds a cleanup of its own.
  for (const steps of shorter)
    if (steps !== '' && steps.includes(':') === sequence.includes(':')) yield { runs, sequence: steps, off };
}

function* simplifySettings(testCase: YulCase): Iterable<Candidate<YulCase>> {
  const { evmVersion: _, ...anywhere } = testCase;
  yield () => anywhere;
  for (const [index, setting] of testCase.settings.entries())
    for (const simpler of [
      {},
      ...Array.from(simplerSettings(setting), (each) => ({ ...each, inline: setting.inline })),
    ])
      yield () => ({ ...testCase, settings: testCase.settings.with(index, simpler) });
}

function* simplifyInputs(testCase: YulCase): Iterable<Candidate<YulCase>> {
  for (const [index, { data, value }] of testCase.calls.entries()) {
    const words = data.match(/.{1,64}/g) ?? ([] as string[]);
    const smaller = words.flatMap((word, position) =>
      smallerNumbers(BigInt(`0x${word}`))
        .slice(0, 4)
        .map((number) => words.with(position, number.toString(16).padStart(word.length, '0')).join('')),
    );
    const calls = [
      { data },
      ...['', words.slice(0, -1).join(''), ...smaller].map((digits) => ({ data: digits, value })),
    ];
    for (const call of calls) yield () => ({ ...testCase, calls: testCase.calls.with(index, call) });
  }
}

function objectsIn(object: YulObject): YulObject[] {
  return [object, ...object.parts.flatMap((part) => ('code' in part ? objectsIn(part) : []))];
}

function* dropObjects(testCase: YulCase): Iterable<Candidate<YulCase>> {
  const { program } = testCase;
  for (const object of objectsIn(program)) {
    yield () => ({
      ...testCase,
      program: object.parts.length > 0 ? object : { code: object.code, parts: [] },
    });
    for (const index of object.parts.keys())
      yield () => replace(testCase, object, { ...object, parts: without(object.parts, index) });
  }
}

function* dropUnusedFunctions(testCase: YulCase): Iterable<Candidate<YulCase>> {
  for (const object of objectsIn(testCase.program)) {
    const used = usedNames(object.code);
    yield () =>
      replace(
        testCase,
        object.code,
        object.code.filter((node) => node.asm !== 'function' || used.has(node.name)),
      );
  }
}

function isWellScoped({ program }: YulCase): boolean {
  return objectsIn(program).every(({ code, label, parts }) => {
    const declared = new Set(
      collect(code, isYulStatement).flatMap((node) =>
        node.asm === 'function'
          ? [node.name, ...node.parameters, ...node.results]
          : node.asm === 'let'
            ? node.names
            : [],
      ),
    );
    const labels = [label, ...parts.map((part) => part.label)];
    return (
      [...usedNames(code)].every((name) => declared.has(name) || name.startsWith('verbatim_')) &&
      collect(code, isYulExpression).every(
        (node) =>
          node.yul !== 'opcode' ||
          !/^data(size|offset)$/.test(node.name) ||
          node.args.some(
            (each) => each.yul === 'label' && (each.text.includes('.') || labels.includes(each.text)),
          ),
      )
    );
  });
}

/** Steps in brackets count for each round, so that spelling them out makes a setting smaller. */
function weightOf({ runs, sequence = '', off = [], inline }: YulSetting): number {
  return (
    (inline ? 2 : 1) +
    Number(runs !== undefined) +
    off.length +
    0.5 * unrolled(sequence).length +
    sequence.replace(/[^[:]/g, '').length
  );
}

export const yulLanguage: Language<YulCase> = {
  reducers: [
    dropRuns,
    simplifySettings,
    dropObjects,
    dropUnexecuted,
    dropUnusedFunctions,
    dropStatements,
    hoistStatements,
    simplifyAssembly,
    simplifyAssemblyStatements,
    inlineWords,
    narrowAssemblyFunctions,
    simplifyInputs,
    simplifyNumbers,
  ],
  sizeOf: ({ program, settings, calls, evmVersion }) =>
    sizeOf(program) +
    Number(evmVersion !== undefined) +
    0.1 * Number(program.label !== undefined) +
    settings.reduce((sum, setting) => sum + weightOf(setting), 0) +
    calls.reduce(
      (sum, { data, value }) =>
        sum +
        1 +
        Number(value !== undefined) +
        data.length / 1e3 +
        sizeOf(data.match(/.{1,64}/g)?.map((word) => BigInt(`0x${word}`)) ?? []),
      0,
    ),
  isValid: isWellScoped,
};

/** Numbers the generated names afresh, so that cases which differ only in names become equal. */
export function withCanonicalYulNames(testCase: YulCase): YulCase {
  const all = [...namesIn(testCase.program).keys()];
  const numbered = (prefix: string): [string, string][] =>
    all
      .filter((name) => new RegExp(`^${prefix}\\d+$`).test(name))
      .map((name, index) => [name, `${prefix}${index + 1}`]);
  return { ...testCase, program: rename(testCase.program, new Map([...numbered('y'), ...numbered('yf')])) };
}
