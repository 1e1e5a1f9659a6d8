/**
 * Short Yul programs, in three walks. One has an access, then an action inside some control flow, then another access, at
 * addresses that may alias. One derives two pointers from a variable that changes between them. One has two nested
 * operations with constants. An optimiser has to reason about all three.
 */

import { opcodeNeeds, reachHas } from '../dialect/constructs.ts';
import type { Reach } from '../syntax/case.ts';
import type { YulCase } from '../syntax/yul/case.ts';
import { type PureOpcode, pureOpcodes } from '../syntax/yul/opcodes.ts';
import { parseYul } from '../syntax/yul/parse.ts';

/** `r` starts a word after `p`. */
const places = ['p', '64', 'r', 'q', 'add(p, 1)'];
/** What is read goes into `w`, which is logged at the end. A log in its place would keep an optimiser from reasoning across it. */
const shown = (word: string): string => `w := xor(add(w, w), ${word})`;
const at = (patterns: string[], among: string[]): string[] =>
  patterns.flatMap((pattern) => among.map((place) => pattern.replaceAll('@', place)));

const assignments = ['p := q', 'p := add(p, 32)', 'r := q', 'q := r', 'v := add(v, 1)'];
const halts = ['stop()', 'revert(0, 0)', 'return(64, 32)'];

/** `call` defines a function with a body, and gives its call. An assignment would not get out of one, so it is repeated instead. */
const flows: ((action: string, call: (body: string) => string) => string)[] = [
  (action) => action,
  (action) => `if c { ${action} }`,
  (action) => `switch c case 0 { ${action} } default { ${action} }`,
  (action) => `for { let i := 0 } lt(i, c) { i := add(i, 1) } { ${action} }`,
  (action) => `for { let i := 0 } lt(i, 2) { i := add(i, 1) } { if eq(i, c) { break } ${action} }`,
  (action) =>
    `for { let i := 0 } lt(i, 2) { i := add(i, 1) ${action} } { if eq(i, c) { continue } v := not(v) }`,
  (action, call) => call(action),
  (action, call) => call(`if c { leave } ${action}`),
  (action, call) => call(`if gt(c, 1) { w := #(q, p, r, v, 0) } if iszero(c) { ${action} }`),
];

type Lists = [first: string[], action: string[], last: string[], flow: typeof flows];

function listsFor(area: string, hasCancun: boolean, among: string[]): Lists {
  const [load, store] = [shown(`${area}load(@)`), (value: string): string => `${area}store(@, ${value})`];
  const reads = area === 'm' ? [load, shown('keccak256(@, 32)'), shown('keccak256(@, 31)')] : [load];
  const writes =
    area === 'm'
      ? ['mstore8(@, 7)', 'calldatacopy(@, 128, c)', ...(hasCancun ? ['mcopy(@, q, 32)'] : [])]
      : [];
  // `v` is too large for a size, so only the calls that pass this action by are judged.
  const failing = area === 'm' ? at([shown('keccak256(@, v)')], among.slice(1, 3)) : [];
  const end = area === 's' ? '' : area === 'm' ? ' log0(32, 128)' : ` ${shown('tload(p)')}`;
  return [
    at([store('v'), `${store('v')} ${reads.at(1) ?? load}`], among.slice(0, 3)),
    [
      ...at([store('not(v)'), load, ...writes], among),
      ...failing,
      ...assignments.slice(0, among.length),
      ...halts,
    ],
    at([...reads, store('v') + end, store('9') + end], among),
    flows,
  ];
}

/** The values of `p`, `q` and `c`, under which each two of the places meet or overlap. */
const inputs = [
  [64, 64, 0],
  [64, 64, 1],
  [32, 64, 1],
  [64, 96, 2],
  [63, 64, 0],
  [32, 96, 0],
];
const programsPerCase = 16;
/** A prime, so that neighbours in the walk differ in every part and none comes twice. */
const stride = 1_000_003;

type Short = Pick<YulCase, 'program' | 'calls'>;

/** The rows of the `number`th combination, in the one of the spaces that it falls into. */
function combination<Space extends unknown[][]>(
  spaces: Space[],
  number: number,
): { [At in keyof Space]: Space[At][number] } {
  const sizes = spaces.map((lists) => lists.reduce((product, { length }) => product * length, 1));
  const total = sizes.reduce((sum, size) => sum + size);
  let [rest, space] = [((number % total) * stride) % total, 0];
  while (rest >= (sizes[space] as number)) rest -= sizes[space++] as number;
  return (spaces[space] as Space).map((list) => {
    const row = list[rest % list.length];
    rest = Math.floor(rest / list.length);
    return row;
  }) as never;
}

/** The first word of calldata picks one of the bodies, and the next ones are its variables. */
function dispatching(
  bodies: string[],
  names: string[],
  wordsFor: (index: number) => bigint[][],
  functions: string[] = [],
): Short {
  const variables = names.map((name, word) => `let ${name} := calldataload(${32 * (word + 1)})`).join(' ');
  const cases = bodies.map(
    (body, index) => `case ${index} { ${variables} let w := 0 ${body} log1(0, 0, w) }`,
  );
  const calls = bodies.flatMap((_, index) =>
    wordsFor(index).map((words) => ({
      data: [index, ...words].map((word) => word.toString(16).padStart(64, '0')).join(''),
    })),
  );
  return { program: parseYul(`{ switch calldataload(0) ${cases.join(' ')} ${functions.join(' ')} }`), calls };
}

/** Each call stores another value, with bits at both ends of the word. */
function withValues(calls: number[][], program: number): bigint[][] {
  return calls.map((words, turn) => [
    ...words.map(BigInt),
    BigInt(1 + program * calls.length + turn) * ((1n << 248n) + 16n),
  ]);
}

const areas = (reach: Reach): string[] => ['s', 'm', ...(reachHas(reach, 'cancunOpcodes') ? ['t'] : [])];

/** The programs that keep to one address are few, and every other case has only those. */
function accesses(position: number, reach: Reach): Short {
  const scopes = position % 2 === 0 ? [['p'], ['64']] : [places];
  const spaces = areas(reach).flatMap((area) =>
    scopes.map((among) => listsFor(area, reachHas(reach, 'cancunOpcodes'), among)),
  );
  const functions: string[] = [];
  const bodies = Array.from({ length: programsPerCase }, (_, index) => {
    const [first, action, last, flow] = combination(spaces, (position >> 1) * programsPerCase + index);
    const call = (body: string): string => {
      if (assignments.includes(action)) return `${action} if c { ${action} }`;
      functions.push(`function f${index}(p, q, r, v, c) -> w { ${body.replace('#', `f${index}`)} }`);
      return shown(`f${index}(p, q, r, v, c)`);
    };
    return `let r := add(p, 32) ${first} ${flow(action, call)} ${last}`;
  });
  return dispatching(bodies, ['p', 'q', 'c', 'v'], (index) => withValues(inputs, index), functions);
}

const offsets = ['p', 'add(p, 32)', 'add(p, 64)'];
const moves = ['p := q', 'p := add(p, 32)', 'p := add(a, 32)', '{ let t := p p := add(t, 32) }'];
const stepping = (move: string): string =>
  `for { let i := 0 } lt(i, c) { i := add(i, 1) p := add(p, 32) } { ${move} }`;
/** A capital stores at that pointer, and a small letter loads. */
const visits = ['Ba', 'AbA', 'BaB', 'aBa', 'ABa', 'ABA'];
/** After `p := q`, each offset from the new value meets each from the old one. */
const distances = [0, 0, 32, 64, -32, 32].map((apart, turn) => [128, 128 + apart, Math.ceil(turn / 4)]);

function pointers(position: number, reach: Reach): Short {
  const lists: [
    string[],
    string[],
    string[],
    string[],
    typeof flows,
    string[],
    string[],
    string[],
    boolean[],
  ] = [
    areas(reach),
    ['', 'if gt(c, 2) { p := q }'],
    offsets,
    ['', 'A'],
    [...flows.slice(0, 6), stepping],
    moves,
    offsets,
    visits,
    [false, false, false, true],
  ];
  const functions: string[] = [];
  const bodies = Array.from({ length: programsPerCase }, (_, index) => {
    const [area, start, first, early, flow, move, second, visit, areArguments] = combination(
      [lists],
      position * programsPerCase + index,
    );
    const statements = [...early, ...visit].map((letter, turn) =>
      /[AB]/.test(letter)
        ? `${area}store(${letter.toLowerCase()}, add(v, ${turn}))`
        : shown(`${area}load(${letter})`),
    );
    const before = early && `${area}store(512, v) ${statements.shift()}`;
    const head = `${start} let a := ${first} ${before} ${flow(move, String)} let b := ${second}`;
    const end = area === 'm' ? 'log0(96, 256)' : '';
    if (!areArguments) return `${head} ${statements.join(' ')} ${end}`;
    // Each access is a call, and those run from right to left as the arguments of another.
    const calls = statements.map((each, turn) => {
      functions.push(`function f${index}_${turn}(a, b, v) -> w { ${each} }`);
      return `f${index}_${turn}(a, b, v)`;
    });
    functions.push(
      `function mix${index}(x, y, z) -> w { w := add(x, add(mul(y, 3), mul(z, 5))) }`,
      `function f${index}(a, b, v) -> w { w := mix${index}(${['v', ...calls].slice(-3).reverse()}) }`,
    );
    return `${head} w := f${index}(a, b, v) ${end}`;
  });
  return dispatching(bodies, ['p', 'q', 'c', 'v'], (index) => withValues(distances, index), functions);
}

const ones = (1n << 256n) - 1n;
const operands = [
  ...[0n, 1n, 2n, 8n, 31n, 32n, 255n, 256n, ones >> 96n, 1n << 248n, 1n << 255n, ones - 1n, ones].map(
    (value) => `0x${value.toString(16)}`,
  ),
  'x',
  'y',
];
/** The values of `x` and `y`. The quotients have bits all over the word. */
const samples = [
  [5n, 3n],
  [ones - ones / 255n, 9n],
  [ones / 0x1235n, ones - 2n],
  [0n, 1n << 255n],
];
const operationsPerProgram = 12;

/** Rules that merge an operation with itself are many, and every other case has only those. */
function operations(position: number, reach: Reach): Short {
  const names = (Object.keys(pureOpcodes) as PureOpcode[]).filter(
    (name) => !opcodeNeeds[name] || reachHas(reach, opcodeNeeds[name]),
  );
  const pairs = names.flatMap((outer) =>
    names.filter((inner) => position % 2 === 1 || inner === outer).map((inner) => [outer, inner] as const),
  );
  const apply = (name: PureOpcode, main: string, other: string, side: number): string =>
    `${name}(${[other, other]
      .slice(0, pureOpcodes[name] - 1)
      .toSpliced(side * 2, 0, main)
      .join(', ')})`;
  const operation = (number: number): string => {
    const lists: [typeof pairs, string[], string[], number[]] = [pairs, operands, operands, [0, 1, 2, 3]];
    const [[outer, inner], first, second, sides] = combination([lists], number);
    return shown(apply(outer, apply(inner, 'x', first, sides % 2), second, sides >> 1));
  };
  const bodies = Array.from({ length: programsPerCase }, (_, index) => {
    const start = ((position >> 1) * programsPerCase + index) * operationsPerProgram;
    return Array.from({ length: operationsPerProgram }, (_, at) => operation(start + at)).join(' ');
  });
  return dispatching(bodies, ['x', 'y'], () => samples);
}

const walks = [accesses, pointers, accesses, operations, accesses, accesses, operations, accesses];

/** `position` counts cases, which the walks take in turn. All are of operations where the others' control flow is lacking. */
export function shortYulPrograms(position: number, reach: Reach): Short {
  if (!reachHas(reach, 'yulLeave')) return operations(position, reach);
  const [round, place] = [Math.floor(position / walks.length), position % walks.length];
  const walk = walks[place] as typeof operations;
  const turnsIn = (some: typeof walks): number => some.filter((each) => each === walk).length;
  return walk(round * turnsIn(walks) + turnsIn(walks.slice(0, place)), reach);
}
