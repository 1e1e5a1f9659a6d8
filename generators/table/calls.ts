import { needed } from '../arbitraries/dice.ts';
import { at, bytesInMemory, fixedBytes, isValue, locationOf, uint256 } from '../syntax/types.ts';
import { asCopy, type Consumer, own } from './consumers.ts';
import { hasMapping, holds, isInternalFunction, mappingOf, needsCoderV2 } from './types.ts';
import { type Operand, tight, type Writer } from './writer.ts';

/** Defines a function that shows what it takes, and gives the call that `callOf` makes of its name. */
function argument(
  home: 'contract' | 'library' | 'linked',
  words: string,
  typeOf: (w: Writer) => string,
  callOf: (name: string, value: Operand, w: Writer) => string,
): Consumer {
  return (w, value) => {
    const [shown, type] = w.probe('p', w.type);
    const name = w.define(
      home,
      'take',
      (each) =>
        `function ${each}(${typeOf(w)} p, uint8 q) ${words} returns (${/^(internal|private)$/.test(words) ? w.encoded(type) : w.decoded(type)}) { require(q == 7); return ${shown}; }`,
    );
    return w.shows(callOf(name, value, w), type);
  };
}

function asItIs(w: Writer): string {
  if (hasMapping(w.type)) w.need('mappingParameters');
  return w.located();
}

function inCalldata(w: Writer): string {
  w.encoded();
  w.text(at(w.type, 'calldata'));
  return isValue(w.type) || !w.has('calldataKeyword') ? w.text() : `${w.text()} calldata`;
}

export const calls: Record<string, Consumer> = {
  'internal argument': argument('contract', 'internal', asItIs, (name, { text }) => `${name}(${text}, 7)`),
  'named argument': argument(
    'contract',
    'private',
    (w) => w.located(asCopy(w)),
    (name, { text }) => `${name}({q: 7, p: ${text}})`,
  ),
  'external argument': argument(
    'contract',
    'external',
    inCalldata,
    (name, { text }) => `this.${name}(${text}, 7)`,
  ),
  'argument of a linked library': argument(
    'linked',
    'public',
    (w) => (locationOf(w.type) === 'storage' && !holds(w.type, isInternalFunction) ? asItIs(w) : w.encoded()),
    (name, { text }) => `Linked.${name}(${text}, 7)`,
  ),
  receiver: argument('library', 'internal', asItIs, (name, value, w) => {
    w.homes.contract.push(`using Inner for ${w.text()};`);
    return `${own(w, value)}.${name}(7)`;
  }),
  'argument beside a receiver': (w, { text }) => {
    const [shown, type] = w.probe('p', w.type);
    const name = w.define(
      'library',
      'take',
      (each) =>
        `function ${each}(uint256, ${asItIs(w)} p) internal returns (${w.encoded(type)}) { return ${shown}; }`,
    );
    w.homes.contract.push('using Inner for uint256;');
    return w.shows(`${w.index}.${name}(${text})`, type);
  },
  'argument of a constructor': (w, { text }) => {
    w.need('abiEncode');
    const words = w.has('implicitConstructorVisibility') ? '' : 'public ';
    const name = w.define(
      'file',
      'Made',
      (each) =>
        `contract ${each} { bytes32 hash; constructor(${w.decoded()} p) ${words}{ hash = keccak256(abi.encode(p)); } }`,
    );
    return `new ${name}(${text});`;
  },
  'argument of a base': (w, { text, isFree }) => {
    // The list of bases cannot name what the contract itself declares.
    w.need('constructorKeyword');
    needed(
      isFree &&
        w.statements.length + w.homes.contract.length + w.homes.base.length === 0 &&
        !/\b(one|two)\b/.test(text),
    );
    const [kept, words] = [w.name('s'), w.has('implicitConstructorVisibility') ? '' : 'internal '];
    const head = (each: string): string => `${w.has('virtualKeyword') ? 'abstract ' : ''}contract ${each}`;
    const base = w.define(
      'file',
      'Keeper',
      (each) =>
        `${head(each)} { ${w.text()} ${kept}; constructor(${w.located()} p) ${words}{ ${w.store(kept, 'p')} } }`,
    );
    w.bases.push(`${base}(${text})`);
    return '';
  },
  'argument of a modifier': (w, { text }) => {
    // Its arguments are evaluated before the body.
    w.only(w.statements.length === 0, !w.isUnchecked);
    const kept = w.state();
    w.head = `${w.define('contract', 'keeps', (name) => `modifier ${name}(${w.located()} p) { _; ${w.store(kept, 'p')} }`)}(${text})`;
    return '';
  },
  called: (w, value) => {
    w.only(w.type.kind === 'function');
    return w.shows(`${tight(value)}()`, uint256);
  },
  'called with options': (w, value) => {
    w.need('callOptions');
    w.only(w.type.kind === 'function' && w.type.external);
    return w.shows(`${tight(value)}{gas: 2**40}()`, uint256);
  },
  'selector discarded': (w, value) => `${selectorOf(w, value)};`,
  selector: (w, value) => w.shows(selectorOf(w, value), fixedBytes(4)),
};

function selectorOf(w: Writer, value: Operand): string {
  w.only(w.type.kind === 'contract' || (w.type.kind === 'function' && w.type.external));
  return `${tight(value)}${w.type.kind === 'contract' ? '.one' : ''}.selector`;
}

function signal(
  keyword: 'event' | 'error',
  words: string,
  raise: (call: string, w: Writer) => string,
  home: 'contract' | 'file' = 'contract',
): Consumer {
  return (w, { text }) => {
    w.encoded();
    if (keyword === 'error') w.need('customErrors');
    if (home === 'file') w.need('fileLevelEvents');
    if (words && needsCoderV2(w.type)) w.need('packedV2Types');
    const name = w.define(home, 'Signal', (each) => `${keyword} ${each}(${w.text()}${words} p, uint8 q);`);
    return raise(`${home === 'file' ? 'Self.' : ''}${name}(${text}, 7)`, w);
  };
}

function encoding(make: (text: string, w: Writer) => string, isPacked = false): Consumer {
  return (w, { text, differs }) => {
    w.need('abiEncode');
    w.encoded();
    const isFlat = w.type.kind === 'array' ? isValue(w.type.element) : w.type.kind !== 'struct';
    if (isPacked) w.only(isFlat, differs !== 'literal' || w.type.kind === 'bytes');
    return w.shows(make(text, w), bytesInMemory);
  };
}

export const encodings: Record<string, Consumer> = {
  emitted: signal('event', '', (call) => `emit ${call};`),
  indexed: signal('event', ' indexed', (call) => `emit ${call};`),
  'emitted through a module': signal('event', '', (call) => `emit ${call};`, 'file'),
  'emitted in a library': (w, { text }) => {
    const event = w.define('library', 'Signal', (each) => `event ${each}(${w.text()} p);`);
    w.encoded();
    return `Inner.${w.define('library', 'take', (each) => `function ${each}(${w.located()} p) internal { emit ${event}(p); }`)}(${text});`;
  },
  'in an error': signal('error', '', (call) => `revert ${call};`),
  'in the error of a check': signal('error', '', (call, w) => {
    w.need('requireWithError');
    return `require(${w.index} == 0, ${call});`;
  }),
  reason: (w, { text }) => {
    w.need('revertReasons');
    w.only(w.type.kind === 'bytes' && w.type.text);
    return `require(${w.index} == 0, ${text});`;
  },
  encoded: encoding((text) => `abi.encode(${text}, true)`),
  'encoded last': encoding((text, w) => `abi.encode(${w.input(bytesInMemory).text}, ${text})`),
  packed: encoding((text) => `abi.encodePacked(${text}, true)`, true),
  'encoded with a selector': encoding((text) => `abi.encodeWithSelector(0x12345678, ${text})`),
  'encoded as a call': encoding((text, w) => {
    w.need('encodeCall');
    return `abi.encodeCall(this.${w.define('contract', 'take', (name) => `function ${name}(${w.encoded()}) external {}`)}, (${text}))`;
  }),
  'callee of an encoded call': encoding((text, w) => {
    w.need('encodeCall');
    w.only(w.type.kind === 'function');
    return `abi.encodeCall(${text}, ())`;
  }),
  concatenated: (w, { text, differs }) => {
    const isText = w.type.kind === 'bytes' && w.type.text;
    w.need(isText ? 'stringConcat' : 'bytesConcat');
    w.only(w.type.kind === 'bytes' || (w.type.kind === 'fixedBytes' && differs !== 'literal'));
    return w.shows(`${isText ? 'string' : 'bytes'}.concat(${text}, "z")`, { ...bytesInMemory, text: isText });
  },
  hashed: (w, { text }) => {
    w.only(w.type.kind === 'bytes' && !w.type.text);
    return w.shows(`keccak256(${text})`, fixedBytes(32));
  },
  'sent in a low-level call': (w, { text }) => {
    w.need('seriesEight');
    w.only(w.type.kind === 'bytes' && !w.type.text);
    const name = w.name('v');
    // A hash leaves the scratch space dirty. The identity answers, and an account without code does not.
    const call = `address(uint160(${w.index} > 0 ? 4 : 0xdead)).staticcall(${text})`;
    return `${w.state(mappingOf(uint256, uint256))}[7]++; (, bytes memory ${name}) = ${call}; ${w.shows(name, bytesInMemory)}`;
  },
  'decoded from': (w, { text }) => {
    w.need('abiDecode');
    w.only(w.type.kind === 'bytes' && !w.type.text);
    return w.shows(`abi.decode(${text}, (uint256))`, uint256);
  },
};
