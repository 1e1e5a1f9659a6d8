/** The table of built-ins: each function and fact that the language provides, in each form of mention, with each use. */

import { needed } from '../arbitraries/dice.ts';
import { builtinNeeds, type Construct } from '../dialect/constructs.ts';
import { chainFacts } from '../syntax/expressions.ts';
import {
  address,
  bool,
  bytesInMemory,
  fixedBytes,
  stringInMemory,
  type Type,
  uint256,
} from '../syntax/types.ts';
import type { Consumer } from './consumers.ts';
import type { Producer } from './producers.ts';
import { arrayOf, child, userType } from './types.ts';
import type { Writer } from './writer.ts';

/** In an argument, `#` is a small number. A fact has no list of arguments, and a statement no result. */
type Builtin = [args: string[] | undefined, result?: Type, needs?: Construct];

const [word, data] = [fixedBytes(32), 'abi.encode(#)'];

/** By the text that names each. `@` is an array in storage. */
export const builtins: Record<string, Builtin> = {
  ...Object.fromEntries(
    chainFacts.map((name): [string, Builtin] => [
      name,
      [undefined, /origin|coinbase/.test(name) ? address : uint256, builtinNeeds[name]],
    ]),
  ),
  'msg.sender': [undefined, address],
  'msg.sig': [undefined, fixedBytes(4)],
  'msg.data': [undefined, bytesInMemory],
  'msg.sender.balance': [undefined, uint256],
  'msg.sender.code': [undefined, bytesInMemory],
  'msg.sender.codehash': [undefined, word, 'constantinopleOpcodes'],
  'type(uint256).max': [undefined, uint256],
  'type(Child).name': [undefined, stringInMemory],
  'this.one.address': [undefined, address],
  blockhash: [['199 + #'], word],
  blobhash: [['#'], word, 'cancunOpcodes'],
  keccak256: [[data], word],
  sha256: [[data], word],
  ripemd160: [[data], fixedBytes(20)],
  ecrecover: [['bytes32(#)', '27', 'bytes32(#)', 'bytes32(uint256(5))'], address],
  addmod: [['#', '5', '3'], uint256],
  'abi.encode': [['#', '"a"'], bytesInMemory],
  'abi.encodePacked': [['#', '"a"'], bytesInMemory],
  'abi.encodeWithSelector': [['0x12345678', '#'], bytesInMemory],
  'abi.encodeWithSignature': [['"f(uint256)"', '#'], bytesInMemory],
  'abi.encodeCall': [['this.one', '()'], bytesInMemory, 'encodeCall'],
  'abi.decode': [[data, '(uint256)'], uint256],
  'bytes.concat': [[data, '"a"'], bytesInMemory, 'bytesConcat'],
  'string.concat': [['"b"', '"a"'], stringInMemory, 'stringConcat'],
  '§Amount.wrap': [['-3'], userType, 'userTypes'],
  'new bytes': [['# % 40'], bytesInMemory],
  'payable(msg.sender).send': [['# % 2'], bool, 'sendAndTransfer'],
  'payable(msg.sender).transfer': [['# % 2'], undefined, 'sendAndTransfer'],
  'msg.sender.call': [[data]],
  require: [['# > 0', '"a"']],
  assert: [['# > 0']],
  revert: [['"a"']],
  '@.push': [['#']],
  '@.pop': [[]],
};

const builtinOf = (w: Writer): Builtin => builtins[w.row] as Builtin;

/** Only the plain form is sure to be valid. */
function form(make: (name: string, args: string[] | undefined) => string | undefined): Producer {
  return (w) => {
    const [args, , needs] = builtinOf(w);
    w.need('seriesEight', ...(needs ? [needs] : []));
    if (/Child|Amount/.test(w.row)) w.text(w.row.includes('Child') ? child : userType);
    const name = w.row.replace('@', () => w.state(arrayOf(uint256), '', '[4]'));
    const text = needed(make(name, args));
    if (text !== called(name, args)) w.doubt();
    return { text };
  };
}

function called(callee: string, args: string[] | undefined): string {
  return args ? `${callee}(${args.join(', ')})` : callee;
}

export const forms: Record<string, Producer> = {
  plainly: form(called),
  'with parentheses around its name': form((name, args) => called(`(${name})`, args)),
  'through a conditional': form((name, args) => called(`(true ? ${name} : ${name})`, args)),
  'with options': form((name, args) => args && called(`${name}{gas: 2**40}`, args)),
  'with named arguments': form(
    (name, args) => args && `${name}({${args.map((each, at) => `p${at}: ${each}`).join(', ')}})`,
  ),
  'with an argument too many': form((name, args) => called(name, [...(args ?? []), '1'])),
  'without its arguments': form((name, args) => (args?.length ? `${name}()` : undefined)),
  uncalled: form((name, args) => args && name),
};

const varying = (w: Writer, text: string): string => text.replaceAll('#', () => w.index);
const fixed = (text: string): string => text.replaceAll('#', 'uint256(2)');
const resultOf = (w: Writer): Type => needed(builtinOf(w)[1]);

export const occasions: Record<string, Consumer> = {
  'its result returned': (w, { text }) => w.shows(varying(w, text), resultOf(w)),
  'as a statement': (w, { text }) => `${varying(w, text)};`,
  'in a discarded tuple': (w, { text }) => {
    if (!builtinOf(w)[1]) w.doubt();
    return `(${varying(w, text)}, 1);`;
  },
  'in an initialiser': (w, { text }) => w.shows(w.state(resultOf(w), '', fixed(text)), resultOf(w)),
  'in a constant': (w, { text }) => {
    w.doubt();
    return w.shows(w.state(resultOf(w), 'constant', fixed(text)), resultOf(w));
  },
};
