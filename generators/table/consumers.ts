/** The consumers that keep, combine or look into a value. Each row gives statements that show what became of it. */

import { needed } from '../arbitraries/dice.ts';
import {
  at,
  byteWidth,
  elementOf,
  fieldsOf,
  fixedBytes,
  isDynamicallyEncoded,
  isRecursive,
  isReference,
  isResizable,
  isValue,
  locationOf,
  sameType,
  type Type,
  uint,
  uint256,
  type Variable,
} from '../syntax/types.ts';
import {
  arrayOf,
  hasMapping,
  holderOf,
  holds,
  isEncodable,
  isInternalFunction,
  mappingOf,
  resized,
  structs,
} from './types.ts';
import { type Operand, tight, type Writer } from './writer.ts';

export type Consumer = (w: Writer, value: Operand) => string;

/** The operand with just the cell's type, as a receiver or a first operand needs. */
export function own(w: Writer, value: Operand): string {
  w.only(!value.differs);
  return tight(value);
}

/** The type of a copy in memory. */
export function asCopy(w: Writer): Type {
  w.only(!hasMapping(w.type));
  return at(w.type, 'memory');
}

/** Overwrites a part of a container that already holds something, and shows the whole of it. */
function into(location: 'memory' | 'storage', containerOf: (w: Writer) => Type, path = ''): Consumer {
  return (w, { text, differs }) => {
    asCopy(w);
    const type = at(containerOf(w), location);
    w.only(type.kind !== 'fixedBytes' || sameType(type, w.type) || differs !== 'literal');
    const place = location === 'storage' ? w.state(type) : w.local(type);
    if (location === 'memory') return `${place}${path} = ${text}; ${w.shows(place, type)}`;
    if (isReference(w.type) || path)
      w.fill(place + (type.kind === 'mapping' ? path : ''), type.kind === 'mapping' ? elementOf(type) : type);
    return w.store(place + path, text);
  };
}

export const assignments: Record<string, Consumer> = {
  returned: (w, value) => w.shows(isEncodable(w.type) ? value.text : own(w, value)),
  discarded: (_, { text }) => `${text};`,
  declared: (w, { text }) => {
    const name = w.name('v');
    return `${w.located()} ${name} = ${text}; ${w.shows(name)}`;
  },
  'assigned to a local': (w, { text }) => {
    const name = w.local(asCopy(w));
    return `${name} = ${text}; ${w.shows(name, asCopy(w))}`;
  },
  'assigned to a member in memory': into('memory', (w) => holderOf(w.type), '.y'),
  'assigned to an element in memory': into('memory', (w) => arrayOf(w.type, 2), '[0]'),
  'assigned to a state variable': into('storage', (w) => w.type),
  'assigned to a member in storage': into('storage', (w) => holderOf(w.type), '.y'),
  'assigned to an element in storage': into('storage', (w) => arrayOf(w.type, 2), '[0]'),
  'assigned to a mapping value': into('storage', (w) => mappingOf(uint256, w.type), '[1]'),
  'assigned to a wider type': into('storage', (w) => needed(resized(w.type, 1))),
  'assigned to a longer array': into('storage', ({ type }) =>
    needed(type.kind === 'array' && !!type.length && { ...type, length: type.length + 2 }),
  ),
  'assigned to a dynamic array': into('storage', ({ type }) =>
    needed(type.kind === 'array' && !!type.length && arrayOf(type.element)),
  ),
  'assigned to a transient variable': (w, { text }) => {
    w.need('transientVariables');
    w.only(isValue(w.type));
    const name = w.state(w.type, 'transient');
    return `${name} = ${text}; ${w.shows(name)}`;
  },
  pushed: (w, { text }) => {
    w.storable();
    return `${w.state(arrayOf(w.type))}.push(${text});`;
  },
  'initial value': (w, { text, isFree }) => {
    w.only(isFree);
    w.storable();
    w.state(w.type, '', text);
    return '';
  },
  'value of an immutable': (w, { text, isFree }) => {
    w.need('immutablesInConstruction');
    w.only(isFree, isValue(w.type), w.type.kind !== 'function' || !w.type.external);
    return w.shows(w.state(w.type, 'immutable', text));
  },
};

/** `make` gets a variable of the type and one of `uint8`. */
function inTuple(make: (w: Writer, value: Operand, variable: string, other: string) => string): Consumer {
  return (w, value) => {
    const [variable, other] = [w.local(asCopy(w)), w.state(uint(8))];
    return `${make(w, value, variable, other)} ${w.shows(variable, asCopy(w))}`;
  };
}

function pairOf(w: Writer, pair: string): string {
  w.result = `uint8, ${w.encoded()}`;
  return `return ${pair};`;
}

export const compositions: Record<string, Consumer> = {
  'in a returned tuple': (w, { text }) => pairOf(w, `(1, ${text})`),
  'in a conditional of tuples': (w, value) =>
    pairOf(w, `${w.index} > 0 ? (1, ${own(w, value)}) : (2, ${w.input().text})`),
  'in an assigned tuple': inTuple(
    (_, { text }, variable, other) => `(${variable}, , ${other}) = (${text}, 4, 5);`,
  ),
  'in a nested tuple': inTuple(
    (w, { text }, variable, other) => `((${variable}, ${other}), ${w.state(uint256)}) = ((${text}, 4), 5);`,
  ),
  'in a declared tuple': (w, { text }) => {
    w.need('multipleDeclarations');
    const name = w.name('v');
    return `(, ${w.located()} ${name}) = (1, ${text}); ${w.shows(name)}`;
  },
  'in a stored tuple': (w, { text }) => {
    w.storable();
    return `(${w.state()}, ${w.state(uint(8))}) = (${text}, 5);`;
  },
  'in an array literal': (w, { text }) =>
    w.shows(`[${w.input(asCopy(w)).text}, ${text}]`, at(arrayOf(w.type, 2), 'memory')),
  'in a struct literal': (w, { text }) =>
    w.shows(`${w.text(holderOf(asCopy(w)))}(0x01, ${text}, -2)`, at(holderOf(w.type), 'memory')),
  'in a conditional': (w, value) =>
    w.shows(`(${w.index} > 0 ? ${tight(value)} : ${w.input(asCopy(w)).text})`, asCopy(w)),
};

/** Changes what the operand refers to, through a variable if that is needed to show it. */
function changed(make: (w: Writer, target: string) => string): Consumer {
  return (w, value) => {
    w.only(isReference(w.type), locationOf(w.type) !== 'calldata');
    if (locationOf(w.type) === 'storage') return make(w, own(w, value));
    const name = w.name('v');
    return `${w.located()} ${name} = ${value.text}; ${make(w, name)} ${w.shows(name)}`;
  };
}

function inPlace(make: (w: Writer, place: string) => string): Consumer {
  return (w, { text, isPlace }) => {
    w.only(isPlace, !hasMapping(w.type) || w.type.kind !== 'mapping');
    return `${make(w, text)} ${w.shows(/^\(*\w+/.exec(text)?.[0] === text || !text.startsWith('(') ? text : `(${text})`)}`;
  };
}

/** The path to a part, and its type. */
function partOf(w: Writer): [string, Type] {
  const { type } = w;
  w.only(isReference(type), type.kind !== 'bytes' || !type.text);
  if (type.kind !== 'struct') return [`[${w.index}]`, elementOf(type)];
  return ['.y', at((fieldsOf(structs, type.name)[1] as Variable).type, type.location)];
}

function growing(make: (w: Writer, target: string) => string): Consumer {
  return changed((w, target) => {
    w.only(locationOf(w.type) === 'storage', isResizable(w.type));
    partOf(w);
    return make(w, target);
  });
}

export const accesses: Record<string, Consumer> = {
  overwritten: inPlace((w, place) =>
    hasMapping(w.type) ? needed(undefined) : `${place} = ${w.input().text};`,
  ),
  deleted: inPlace((w, place) => {
    w.only(w.type.kind !== 'user');
    return `delete ${place};`;
  }),
  'part read': (w, value) => {
    w.only(value.differs !== 'literal');
    const [path, type] = w.type.kind === 'fixedBytes' ? [`[${w.index}]`, fixedBytes(1)] : partOf(w);
    return w.shows(tight(value) + path, type);
  },
  'last member read': (w, value) => {
    const { name } = needed(w.type.kind === 'struct' && w.type);
    return w.shows(`${tight(value)}.z`, (fieldsOf(structs, name)[2] as Variable).type);
  },
  'part written': changed((w, target) => {
    const [path, type] = partOf(w);
    w.only(!hasMapping(type));
    return `${target}${path} = ${w.input(type).text};`;
  }),
  'part deleted': changed((w, target) => {
    const [path, type] = partOf(w);
    w.only(type.kind !== 'mapping');
    return `delete ${target}${path};`;
  }),
  'replaced by its own part': inPlace((w, place) => {
    w.only(isRecursive(structs, w.type));
    return `${place} = ${place}.y[0];`;
  }),
  length: (w, value) => {
    w.only(/^(array|bytes|fixedBytes)$/.test(w.type.kind), w.type.kind !== 'bytes' || !w.type.text);
    return w.shows(`${own(w, value)}.length`, uint256);
  },
  grown: growing((w, target) => (w.has('emptyPush') ? `${target}.push();` : `${target}.length++;`)),
  'pushed onto': growing((w, target) => `${target}.push(${w.input(elementOf(w.type)).text});`),
  popped: growing((w, target) => (w.has('pop') ? `${target}.pop();` : `${target}.length /= 2;`)),
  // Nothing could fill an array that long, so assembly sets its length for a moment.
  'grown when huge': growing((w, target) => {
    w.need('seriesEight');
    w.only(w.type.kind === 'array');
    const [v, old] = [w.name('v'), w.local(uint256)];
    const lengthen = `assembly { ${old} := sload(${v}.slot) sstore(${v}.slot, add(0xfffffffffffffffe, ${w.index})) }`;
    const work = `${v}.push(${w.input(elementOf(w.type)).text}); ${v}.push(); ${v}.pop();`;
    return `${w.located()} ${v} = ${target}; ${lengthen} ${work} assembly { sstore(${v}.slot, ${old}) }`;
  }),
  'stored and grown': (w, { text }) => {
    w.only(isResizable(w.type));
    partOf(w);
    const name = w.state();
    return `${w.store(name, text)} ${w.has('emptyPush') ? `${name}.push();` : `${name}.length++;`}`;
  },
  sliced: (w, value) => {
    w.need('slicesAsValues');
    w.only(
      locationOf(w.type) === 'calldata',
      isResizable(w.type),
      w.type.kind !== 'array' || !isDynamicallyEncoded(structs, w.type.element),
    );
    return w.shows(`${tight(value)}[:${w.index}]`);
  },
  key: (w, { text }) => {
    w.only(isValue(w.type) ? w.type.kind !== 'function' : w.type.kind === 'bytes');
    if (w.type.kind === 'enum' || w.type.kind === 'contract') w.need('enumKeys');
    return `${w.state(mappingOf(w.type, uint(8)))}[${text}] += 1;`;
  },
  'read in assembly': (w, { text }) => {
    const { type } = w;
    const [name, result] = [w.name('v'), w.local(uint256)];
    const slot = `${name}${w.has('yulDotSuffixes') ? '.' : '_'}slot`;
    const words = {
      storage: `sload(${slot})`,
      memory: `mload(${name})`,
      calldata: isResizable(type) ? `${name}.length` : `calldataload(${name})`,
    };
    w.only(
      isValue(type) ? type.kind !== 'function' && byteWidth(type) === 32 : !holds(type, isInternalFunction),
    );
    if (locationOf(type) === 'calldata') w.need('seriesEight');
    if (locationOf(type) === 'memory')
      w.only(
        isResizable(type) ||
          (!isDynamicallyEncoded(structs, type) && !(type.kind === 'array' && isReference(type.element))),
      );
    const location = locationOf(type);
    return `${w.located()} ${name} = ${text}; assembly { ${result} := ${location ? words[location] : name} } ${w.shows(result, uint256)}`;
  },
};
