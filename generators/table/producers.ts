/** Every way to get a value, after the grammar's expressions and the sorts of variable. A row is not valid for a type where it meets a dead end. */

import { needed } from '../arbitraries/dice.ts';
import {
  address,
  at,
  bytesInMemory,
  fixedBytes,
  isDynamicallyEncoded,
  isResizable,
  isValue,
  type Location,
  locationOf,
  type Type,
  uint,
  uint256,
} from '../syntax/types.ts';
import { rawProducers } from './raw.ts';
import {
  arrayOf,
  hasMapping,
  holderOf,
  holds,
  isInternalFunction,
  mappingOf,
  resized,
  structs,
} from './types.ts';
import { literalOf } from './values.ts';
import { type Operand, tight, type Writer } from './writer.ts';

export type Producer = (w: Writer) => Operand;

/** The value is a copy, so a reference is one to memory. */
function fresh(w: Writer): void {
  w.only(isValue(w.type) || locationOf(w.type) === 'memory');
}

function literal(size: 0 | 1 | 2): Producer {
  return (w) => {
    fresh(w);
    const text = literalOf(w, w.type, size);
    const isBare = /^(int|fixedBytes|bytes)$/.test(w.type.kind);
    return { text, isFree: true, isLoose: text.startsWith('-'), ...(isBare && { differs: 'literal' }) };
  };
}

function constant(
  home: 'contract' | 'library' | 'file',
  spell = (w: Writer): string => literalOf(w, w.type, 2),
): Producer {
  return (w) => {
    fresh(w);
    w.only(isValue(w.type) ? w.type.kind !== 'function' : w.type.kind === 'bytes');
    if (home !== 'contract') w.need(home === 'file' ? 'fileLevelConstants' : 'libraryConstants');
    const value = spell(w);
    const name = w.define(home, 'K', (each) => `${w.text()} constant ${each} = ${value};`);
    return { text: home === 'library' ? `Inner.${name}` : name, isFree: true };
  };
}

/** A part of a container in that location, which holds other values beside it. */
function part(location: Location, containerOf: (type: Type) => Type, path: (w: Writer) => string): Producer {
  return (w) => {
    w.only((locationOf(w.type) ?? location) === location);
    const { text } = w.input(at(containerOf(w.type), location));
    return { text: text + path(w), isPlace: location !== 'calldata' };
  };
}

function partsIn(location: Location): Record<string, Producer> {
  return {
    [`member in ${location}`]: part(location, holderOf, () => '.y'),
    [`element in ${location}`]: part(
      location,
      (type) => arrayOf(type),
      (w) => `[${w.index}]`,
    ),
    [`fixed element in ${location}`]: part(
      location,
      (type) => arrayOf(type, 2),
      () => '[1]',
    ),
  };
}

/** Defines a function that gives back what it takes. */
function echo(
  w: Writer,
  home: 'contract' | 'base' | 'library' | 'file',
  { words = 'internal', body = '' } = {},
): string {
  if (hasMapping(w.type)) w.need('mappingParameters');
  return w.define(
    home,
    'echo',
    (name) => `function ${name}(${w.located()} p) ${words} returns (${w.located()}) { ${body}return p; }`,
  );
}

function externalEcho(w: Writer, home: 'contract' | 'linked' = 'contract'): string {
  fresh(w);
  return w.define(
    home,
    'echo',
    (name) => `function ${name}(${w.encoded()} p) public returns (${w.decoded()}) { return p; }`,
  );
}

function passed(w: Writer, callee: string): Operand {
  const { text, isFree } = w.source();
  return { text: `${callee}(${text})`, isFree };
}

/** The source, in a variable of just the cell's type. */
function exact(w: Writer): string {
  const source = w.source();
  return source.differs ? w.local(w.type, source.text) : tight(source);
}

function stored(w: Writer, words = ''): Operand {
  w.only(isValue(w.type));
  const [before, text, after] = [uint(8), w.type, uint(8)].map((type) => w.state(type, words)) as [
    string,
    string,
    string,
  ];
  w.statements.push(`${before} = 1; ${after} = 2; ${text} = ${w.source().text};`);
  return { text, isPlace: true, isFree: true };
}

function immutable(w: Writer, value: string): Operand {
  w.need('immutables');
  w.only(isValue(w.type), w.type.kind !== 'function' || !w.type.external);
  return { text: w.state(w.type, 'immutable', value), isFree: true };
}

function operation(make: (w: Writer, operand: string) => string, kinds = /^int$/): Producer {
  return (w) => {
    w.only(kinds.test(w.type.kind));
    w.isUnchecked = true;
    return { text: make(w, exact(w)), isLoose: true };
  };
}

/** A type that an explicit conversion turns into the cell's, and that is not just wider. */
export function kindredOf({ type }: Writer): Type | undefined {
  if (type.kind === 'int') return { ...type, signed: !type.signed };
  if (type.kind === 'fixedBytes') return uint(8 * type.size);
  if (type.kind === 'bytes') return { ...type, text: !type.text };
  return { enum: uint256, address: fixedBytes(20), contract: address }[type.kind as string];
}

export const producers: Record<string, Producer> = {
  variable: (w) => w.input(),
  local: (w) => ({
    text: w.local(w.type, w.source().text),
    isPlace: isValue(w.type) || locationOf(w.type) === 'memory',
  }),
  'unset local': (w) => {
    fresh(w);
    return { text: w.local(w.type), isPlace: true };
  },
  'state variable': (w) => stored(w),
  'unset state variable': (w) => {
    w.only(isValue(w.type) || locationOf(w.type) === 'storage');
    const text = w.state();
    w.statements.push(`${w.state(uint(8))} = 255;`);
    return { text, isPlace: true, isFree: true };
  },
  'initialised state variable': (w) => {
    w.only(isValue(w.type) || locationOf(w.type) === 'storage');
    w.storable(at(w.type, 'memory'));
    return { text: w.state(w.type, '', literalOf(w, w.type, 2)), isPlace: true, isFree: true };
  },
  'unset local of the constructor': (w) => {
    fresh(w);
    w.storable();
    const name = w.define(
      'contract',
      'blank',
      (each) => `function ${each}() internal returns (${w.located()}) { ${w.located()} v; return v; }`,
    );
    const text = w.state(w.type, '', `${name}()`);
    return { text: isValue(w.type) ? text : w.local(w.type, text), isPlace: true, isFree: isValue(w.type) };
  },
  'transient variable': (w) => {
    w.need('transientVariables');
    return stored(w, 'transient');
  },
  'low literal': literal(0),
  'middle literal': literal(1),
  'high literal': literal(2),
  'empty string': (w) => {
    fresh(w);
    w.only(w.type.kind === 'bytes');
    return { text: '""', isFree: true, differs: 'literal' };
  },
  'hex string': (w) => {
    w.only(w.type.kind === 'fixedBytes');
    return { text: 'hex"f1"', isFree: true, differs: 'literal' };
  },
  'function that writes nothing': (w) => {
    const { external } = needed(w.type.kind === 'function' && w.type);
    const name = w.define(
      'contract',
      'three',
      (each) => `function ${each}() public pure returns (uint256) { return 3; }`,
    );
    return { text: external ? `this.${name}` : name, isFree: true, differs: 'narrower' };
  },
  'with call options': (w) => {
    needed(w.type.kind === 'function' && w.type.external);
    w.doubt();
    return { text: `${exact(w)}{gas: 2**40}` };
  },
  constant: constant('contract'),
  'library constant': constant('library', (w) => literalOf(w, w.type, 0)),
  'file constant': constant('file', (w) => literalOf(w, w.type, 1)),
  'computed constant': (w) => {
    w.only(w.type.kind === 'int');
    const { text } = constant('contract')(w);
    const twice = constant('contract', () => `${text} + ${text}`)(w);
    // One constant may be read both with checks and without.
    if (w.has('unchecked'))
      w.statements.push(`if (${w.index} == 0) { unchecked { ${w.state()} = ${twice.text}; } }`);
    return twice;
  },
  immutable: (w) => immutable(w, literalOf(w, w.type, 1)),
  'unset immutable': (w) => {
    w.need('immutablesInConstruction');
    return immutable(w, '');
  },
  ...partsIn('memory'),
  ...partsIn('storage'),
  ...partsIn('calldata'),
  'mapping value': (w) => {
    w.only(isValue(w.type) || locationOf(w.type) === 'storage');
    const text = `${w.state(mappingOf(uint256, w.type))}[${w.index}]`;
    w.fill(text, w.type);
    return { text, isPlace: true };
  },
  'pushed element': (w) => {
    w.need('emptyPush');
    w.only(isValue(w.type) || locationOf(w.type) === 'storage');
    return { text: `${w.state(arrayOf(w.type))}.push()`, isFree: true };
  },
  ...Object.fromEntries(
    (['memory', 'storage', 'calldata'] as const).map((location): [string, Producer] => [
      `byte in ${location}`,
      (w) => {
        w.only(w.type.kind === 'fixedBytes' && w.type.size === 1);
        return {
          text: `${w.input(at(bytesInMemory, location)).text}[${w.index}]`,
          isPlace: location !== 'calldata',
        };
      },
    ]),
  ),
  slice: (w) => {
    w.need('slicesAsValues');
    w.only(
      locationOf(w.type) === 'calldata',
      isResizable(w.type),
      w.type.kind !== 'array' || !isDynamicallyEncoded(structs, w.type.element),
    );
    return { text: `${exact(w)}[${w.index}:]`, differs: 'slice' };
  },
  'internal call': (w) => passed(w, echo(w, 'contract', { body: `${w.state(uint256)}++; ` })),
  'free function': (w) => {
    w.need('freeFunctions');
    return passed(w, echo(w, 'file', { words: '' }));
  },
  'function of a module': (w) => {
    w.need('fileLevelConstants');
    return passed(w, `Self.${echo(w, 'file', { words: '' })}`);
  },
  'library call': (w) => passed(w, `Inner.${echo(w, 'library')}`),
  'attached call': (w) => {
    const [receiver, name] = [exact(w), echo(w, 'library')];
    w.homes.contract.push(`using Inner for ${w.text()};`);
    return { text: `${receiver}.${name}()` };
  },
  'super call': (w) => passed(w, `super.${echo(w, 'base')}`),
  'pointer call': (w) => {
    const pointer = w.name('p');
    w.statements.push(
      `function(${w.located()}) internal returns (${w.located()}) ${pointer} = ${echo(w, 'contract')};`,
    );
    return { text: passed(w, pointer).text };
  },
  'external call': (w) => ({ text: passed(w, `this.${externalEcho(w)}`).text }),
  'call that may fail': (w) => {
    w.need('revertReasons');
    w.only(w.type.kind === 'int');
    const name = w.define(
      'contract',
      'echo',
      (each) =>
        `function ${each}(${w.encoded()} p) public returns (${w.encoded()}) { require(p > 3, "low"); return p; }`,
    );
    return { text: passed(w, `this.${name}`).text };
  },
  'linked library call': (w) =>
    passed(w, `Linked.${locationOf(w.type) === 'storage' ? linkedEcho(w) : externalEcho(w, 'linked')}`),
  'tried call': (w) => {
    w.need('tryCatch');
    const [{ text }, result, name] = [passed(w, `this.${externalEcho(w)}`), w.local(w.type), w.name('t')];
    w.statements.push(`try ${text} returns (${w.encoded()} ${name}) { ${result} = ${name}; } catch {}`);
    return { text: result, isPlace: true };
  },
  getter: (w) => {
    fresh(w);
    w.only(isValue(w.type) || w.type.kind === 'bytes');
    w.encoded();
    const name = w.state(mappingOf(uint256, w.type), 'public');
    w.statements.push(`${name}[1] = ${w.source().text};`);
    return { text: `this.${name}(1)` };
  },
  conditional: (w) => ({ text: `${w.index} > 0 ? ${exact(w)} : ${w.input().text}`, isLoose: true }),
  parentheses: (w) => {
    const source = w.source();
    return { ...source, text: `(${source.text})`, isLoose: false };
  },
  assignment: (w) => {
    w.only(!hasMapping(w.type), locationOf(w.type) !== 'calldata');
    return { text: `${w.input().text} = ${w.source().text}`, isLoose: true };
  },
  'element of a literal': (w) => {
    fresh(w);
    return { text: `[${exact(w)}, ${w.input().text}][${w.index}]` };
  },
  'member of a literal': (w) => {
    fresh(w);
    return { text: `${w.text(holderOf(w.type))}({z: -1, y: ${w.source().text}, x: 0x01}).y` };
  },
  decoded: (w) => {
    w.need('abiDecode');
    fresh(w);
    w.decoded();
    w.only(!holds(w.type, ({ kind }) => kind === 'function') || w.type.kind === 'struct');
    return { text: `abi.decode(abi.encode(${exact(w)}), (${w.text()}))` };
  },
  new: (w) => {
    fresh(w);
    w.only(isResizable(w.type) || w.type.kind === 'contract');
    return w.type.kind === 'contract'
      ? { text: 'new Child()', isFree: true }
      : { text: `new ${w.text()}(${w.parameter(uint256, 'length')})`, isLoose: true };
  },
  concatenation: (w) => {
    fresh(w);
    const { text } = needed(w.type.kind === 'bytes' && w.type);
    w.need(text ? 'stringConcat' : 'bytesConcat');
    return { text: `${w.text()}.concat(${exact(w)}, "z")` };
  },
  narrower: (w) => {
    w.only(isValue(w.type));
    return { text: w.input(needed(resized(w.type, -1))).text, differs: 'narrower' };
  },
  truncated: (w) => ({ text: w.truncated() }),
  converted: (w) => {
    if (w.type.kind === 'user')
      return { text: `${w.text()}.wrap(int16(${w.parameter({ kind: 'int', signed: true, bits: 256 })}))` };
    if (locationOf(w.type) === 'calldata') w.need('seriesEight');
    return { text: `${w.text()}(${w.type.kind === 'enum' ? w.index : w.input(needed(kindredOf(w))).text})` };
  },
  'converted bytes': (w) => {
    w.need('bytesToFixed');
    w.only(w.type.kind === 'fixedBytes');
    return {
      text: `${w.text()}(${w.input(at(bytesInMemory, w.type.kind === 'fixedBytes' && w.type.size > 4 ? 'storage' : 'calldata')).text})`,
    };
  },
  ...rawProducers,
  'wrapped product': operation((w, operand) => `${operand} * ${w.input().text}`),
  complement: operation((_, operand) => `~${operand}`, /^(int|fixedBytes)$/),
  shifted: operation((_, operand) => `${operand} << 3`, /^(int|fixedBytes)$/),
  stepped: operation((w) => `${w.input().text}--`),
};

function linkedEcho(w: Writer): string {
  w.only(!holds(w.type, isInternalFunction));
  w.need('mappingParameters');
  return w.define(
    'linked',
    'echo',
    (name) => `function ${name}(${w.located()} p) public returns (${w.located()}) { return p; }`,
  );
}
