/** The table of creations: what a new contract keeps and where it sets it, each way for its constructor to end, and each way to create it. */

import { needed } from '../arbitraries/dice.ts';
import type { Construct } from '../dialect/constructs.ts';
import { uint256 } from '../syntax/types.ts';
import type { Consumer } from './consumers.ts';
import type { Producer } from './producers.ts';
import type { Writer } from './writer.ts';

const pointer = 'function() returns (uint256)';
/** The declaration of `k`, without the name. */
const keepers: Record<string, [declaration: string, needs?: Construct]> = {
  'a variable': ['int8'],
  'an immutable': ['int8 immutable', 'immutablesInConstruction'],
  'a transient variable': ['int8 transient', 'transientVariables'],
  'a pointer': [pointer],
  'an immutable pointer': [`${pointer} immutable`, 'immutablesInConstruction'],
};
const setters = ['an initialiser', 'the constructor', 'a modifier', 'a base'];

const rows = new Map(
  Object.entries(keepers).flatMap(([keeper, rest]) =>
    setters
      .filter((setter) => !/immutable.*modifier|transient.*initialiser/.test(keeper + setter))
      .map((setter) => [`${keeper} set by ${setter}`, [setter, ...rest] as const]),
  ),
);
export const keepings = [...rows.keys()];

/** Gives the name of a contract whose constructor has the statement between its two writes. */
function ending(statement: string): Producer {
  return (w) => {
    const [setter, declaration, needs] = needed(rows.get(w.row));
    w.need('seriesEight', ...(needs ? [needs] : []));
    const isPointer = declaration.startsWith(pointer);
    const valueFor = (x: string): string =>
      isPointer ? `${x} > 1 ? low : high` : `-1 - int8(uint8(${x}) % 9)`;
    const by = (own: string, text: string): string => (setter === own ? text : '');
    const set = `k = ${valueFor('p')};`;
    const kept = [
      `${declaration} k${by('an initialiser', ` = ${valueFor('2')}`)};`,
      ...(isPointer ? ['low', 'high'] : []).map(
        (name, at) => `function ${name}() internal returns (uint256) { return ${at + 1}; }`,
      ),
    ].join(' ');
    const base =
      setter === 'a base' &&
      w.define('file', 'Root', (name) => `contract ${name} { ${kept} constructor(uint256 p) { ${set} } }`);
    const members = [
      !base && kept,
      'uint8 z;',
      by('a modifier', `modifier sets(uint256 p) { ${set} _; z++; }`),
      `constructor(uint256 p) ${base ? `${base}(p) ` : by('a modifier', 'sets(p) ')}{ ${by('the constructor', set)} ${statement} z += 2; }`,
      `function get() public returns (uint256) { return (${isPointer ? 'k()' : 'uint256(int256(k))'} << 8) + z; }`,
    ];
    const heritage = base ? ` is ${base}` : '';
    return {
      text: w.define(
        'file',
        'Made',
        (name) => `contract ${name}${heritage} { ${members.filter(Boolean).join(' ')} }`,
      ),
    };
  };
}

const halts = { returns: 'return;', reverts: 'revert("r");', panics: 'assert(false);' };

export const endings: Record<string, Producer> = {
  'runs to its end': ending(''),
  'calls itself too early': ending('if (p == 0) this.get();'),
  ...Object.fromEntries(
    Object.entries(halts).flatMap(([name, halt]) => [
      [`${name} at times`, ending(`if (p == 0) { ${halt} }`)],
      [`${name} always`, ending(halt)],
    ]),
  ),
};

const made = (name: string, x: string): string => `new ${name}(${x}).get()`;
const tried = (name: string, x: string): string =>
  `try new ${name}(${x}) returns (${name} t) { return t.get(); } catch (bytes memory t) { return t.length; }`;

/** Defines a function with that body in a home, and gives its name. */
function maker(w: Writer, home: 'contract' | 'file', body: string): string {
  const words = home === 'file' ? '' : 'internal ';
  return w.define(
    home,
    'make',
    (name) => `function ${name}(uint256 p) ${words}returns (uint256) { ${body} }`,
  );
}

const creating =
  (make: (w: Writer, name: string) => string): Consumer =>
  (w, { text }) =>
    w.shows(make(w, text), uint256);

export const creations: Record<string, Consumer> = {
  'created plainly': creating((w, name) => made(name, w.index)),
  'created twice': creating(
    (w, name) => `${w.local(uint256, made(name, '3'))} ^ (${made(name, w.index)} << 1)`,
  ),
  'created in a try': creating((w, name) => `${maker(w, 'contract', tried(name, 'p'))}(${w.index})`),
  'created by a free function': creating(
    (w, name) => `${maker(w, 'file', `return ${made(name, 'p')};`)}(${w.index})`,
  ),
  'created during construction': creating((w, name) =>
    w.state(uint256, '', `${maker(w, 'contract', tried(name, 'p'))}(0)`),
  ),
  'created by a new contract': creating((w, name) => {
    const body = `uint256 public get; constructor(uint256 p) { get = ${made(name, 'p')}; }`;
    return made(
      w.define('file', 'Outer', (each) => `contract ${each} { ${body} }`),
      w.index,
    );
  }),
};
