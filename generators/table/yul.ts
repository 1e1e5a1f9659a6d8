/**
 * Short Yul programs, in order. Each is an access, then an action inside some control flow, then another access. The
 * addresses come from a few variables that may alias, which is what an optimiser has to reason about.
 */

import type { YulCase } from '../syntax/yul/case.ts';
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

type Lists = [first: string[], action: string[], last: string[]];

function listsFor(area: 's' | 't' | 'm', hasCancun: boolean, among: string[]): Lists {
  const [load, store] = [shown(`${area}load(@)`), (value: string): string => `${area}store(@, ${value})`];
  const reads = area === 'm' ? [load, shown('keccak256(@, 32)'), shown('keccak256(@, 31)')] : [load];
  const writes =
    area === 'm'
      ? [
          'mstore8(@, 7)',
          'calldatacopy(@, 128, c)',

          ...(hasCancun ? ['mcopy(@, q, 32)'] : []),
        ]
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

/**
 * Its first word of calldata picks one of the programs. `position` counts cases, and the walk comes round at its end.
 * The programs that keep to one address are few, and every other case has only those.
 */
export function shortYulPrograms(position: number, hasCancun: boolean): Pick<YulCase, 'program' | 'calls'> {
  const scopes = position % 2 === 0 ? [['p'], ['64']] : [places];
  const areas = (['s', 'm', ...(hasCancun ? (['t'] as const) : [])] as const).flatMap((area) =>
    scopes.map((among) => listsFor(area, hasCancun, among)),
  );
  const sizes = areas.map((lists) => lists.reduce((product, { length }) => product * length, flows.length));
  const total = sizes.reduce((sum, size) => sum + size);
  const functions: string[] = [];
  const cases = Array.from({ length: programsPerCase }, (_, index) => {
    let rest = ((((position >> 1) * programsPerCase + index) % total) * stride) % total;
    let area = 0;
    while (rest >= (sizes[area] as number)) rest -= sizes[area++] as number;
    const next = <T>(list: T[]): T => {
      const item = list[rest % list.length] as T;
      rest = Math.floor(rest / list.length);
      return item;
    };
    const [first, action, last] = (areas[area] as Lists).map(next) as [string, string, string];
    const call = (body: string): string => {
      if (assignments.includes(action)) return `${action} if c { ${action} }`;
      functions.push(`function f${index}(p, q, r, v, c) -> w { ${body.replace('#', `f${index}`)} }`);
      return shown(`f${index}(p, q, r, v, c)`);
    };
    const variables = ['p', 'q', 'c', 'v'].map(
      (name, word) => `let ${name} := calldataload(${32 * (word + 1)})`,
    );
    return `case ${index} { ${variables.join(' ')} let r := add(p, 32) let w := 0 ${first} ${next(flows)(action, call)} ${last} log1(0, 0, w) }`;
  });
  const calls = cases.flatMap((_, index) =>
    inputs.map((words, turn) => ({
      // Each call stores another value, with bits at both ends of the word.
      data: [index, ...words, BigInt(1 + index * inputs.length + turn) * ((1n << 248n) + 1n)]
        .map((word) => word.toString(16).padStart(64, '0'))
        .join(''),
    })),
  );
  return { program: parseYul(`{ switch calldataload(0) ${cases.join(' ')} ${functions.join(' ')} }`), calls };
}
