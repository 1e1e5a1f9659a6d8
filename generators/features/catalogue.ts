/** The language features that statistics count and known bugs are matched on. */

import { isChainFact, isPrecompile, rootOf } from '../syntax/expressions.ts';
import { identityOf } from '../syntax/identity.ts';
import { anyDefinition, isExposed, isOverloaded } from '../syntax/program.ts';
import { otherSources } from '../syntax/sources.ts';
import {
  byteWidth,
  type IntType,
  isDynamicallyEncoded,
  isRecursive,
  isReference,
  isValue,
  locationOf,
  sameType,
  typeKey,
  typesWithin,
  widens,
} from '../syntax/types.ts';
import { collect, isExpression, isStatement } from '../syntax/walk.ts';
import {
  call,
  caught,
  contract,
  type Detector,
  expression,
  message,
  routine,
  statement,
  stateVariable,
  typed,
  word,
  yulStatement,
} from './detectors.ts';
import {
  calleeOf,
  callsInto,
  copy,
  encoded,
  hasEffect,
  hashesTwoLengths,
  homeOf,
  innermost,
  isLinked,
  isNested,
  opcodes,
  operator,
  transfer,
  variablePart,
} from './patterns.ts';

const seenOnlyWhenRun: Detector[] = [];

export const catalogue = {
  'type:unsigned': typed((type) => type.kind === 'int' && !type.signed),
  'type:signed': typed((type) => type.kind === 'int' && type.signed),
  'type:narrow': typed((type) => type.kind === 'int' && type.bits < 256),
  'type:bool': typed(({ kind }) => kind === 'bool'),
  'type:fixed-bytes': typed(({ kind }) => kind === 'fixedBytes'),
  'type:address': typed(({ kind }) => kind === 'address'),
  'type:enum': typed(({ kind }) => kind === 'enum'),
  'type:user-defined': typed(({ kind }) => kind === 'user'),
  'type:contract': typed(({ kind }) => kind === 'contract'),
  'type:internal-function': typed((type) => type.kind === 'function' && !type.external),
  'type:external-function': typed((type) => type.kind === 'function' && type.external),
  'type:bytes': typed((type) => typeKey(type) === 'bytes'),
  'type:string': typed((type) => typeKey(type) === 'string'),
  'type:fixed-array': typed((type) => type.kind === 'array' && type.length !== undefined),
  'type:dynamic-array': typed((type) => type.kind === 'array' && type.length === undefined),
  'type:nested-array': typed((type) => type.kind === 'array' && isNested(type)),
  'type:struct': typed(({ kind }) => kind === 'struct'),
  'type:nested-struct': typed(
    (type, { program }) =>
      type.kind === 'struct' &&
      typesWithin(program.structs, type)
        .slice(1)
        .some(({ kind }) => kind === 'struct'),
  ),
  'type:recursive-struct': typed(
    (type, { program }) => type.kind === 'struct' && isRecursive(program.structs, type),
  ),
  'type:mapping': typed(({ kind }) => kind === 'mapping'),

  'data:storage': typed((type) => locationOf(type) === 'storage'),
  'data:packed-storage': expression(
    'variable',
    (node, around) =>
      homeOf(node, around) === 'storage' &&
      typesWithin(around.program.structs, node.type).some((part) => isValue(part) && byteWidth(part) < 32),
  ),
  'data:empty-stored-bytes': seenOnlyWhenRun,
  'data:memory': typed((type) => locationOf(type) === 'memory'),
  'data:calldata': typed((type) => locationOf(type) === 'calldata'),
  'data:nested-calldata': typed((type) => locationOf(type) === 'calldata' && isNested(type)),
  'data:slice': expression('slice'),
  'data:transient': expression('variable', (node, around) => homeOf(node, around) === 'transient'),
  'data:immutable': expression('variable', (node, around) => homeOf(node, around) === 'immutable'),
  'data:constant': expression('variable', (node, around) => homeOf(node, around) === 'constant'),
  'data:overflowing-constant': seenOnlyWhenRun,
  'data:wrapping-storage': seenOnlyWhenRun,
  'data:layout-at': contract(({ layoutAt }) => layoutAt !== undefined),
  'data:layout-near-end': contract(({ layoutAt = 0n }) => layoutAt > (1n << 256n) - (1n << 64n)),

  'literal:constant-expression': expression('literal', ({ spelling }) => spelling),
  'literal:complement': expression('literal', ({ spelling }) =>
    spelling?.some(({ form }) => form === 'complement'),
  ),
  'literal:long-exponent': seenOnlyWhenRun,
  'literal:text': expression('text'),
  'literal:escapes': expression(
    'text',
    ({ hex, style }) => style !== 'hex' && /[^ !#-&(-[\]-~]/.test(Buffer.from(hex, 'hex').toString('latin1')),
  ),
  'literal:backslash': expression('text', ({ hex }) => Buffer.from(hex, 'hex').includes('\\')),
  'literal:around-32-bytes': expression('text', ({ hex }) => hex.length >= 62 && hex.length <= 66),
  'literal:array-or-struct': expression('compose'),

  'operator:add-subtract': operator('+', '-'),
  'operator:multiply': operator('*'),
  'operator:divide': operator('/', '%'),
  'operator:power': operator('**'),
  'operator:narrow-exponent': [
    expression('binary', (node) => node.operator === '**' && typeKey(node.right.type) !== 'uint256'),
    expression('mixedScale', (node) => node.operator === '**' && typeKey(node.amount.type) !== 'uint256'),
  ],
  'operator:wide-exponent': [
    expression(
      'binary',
      (node) =>
        node.operator === '**' &&
        byteWidth(node.right.type as IntType) > byteWidth(node.left.type as IntType),
    ),
    expression('mixedScale', (node) => node.operator === '**' && widens(node.base.type, node.amount.type)),
  ],
  'operator:compare-internal-functions': expression(
    'binary',
    ({ left }) => left.type.kind === 'function' && !left.type.external,
  ),
  'operator:shift': operator('<<', '>>'),
  'operator:shift-of-minimum': seenOnlyWhenRun,
  'operator:bitwise': [...operator('&', '|', '^'), expression('unary', (node) => node.operator === '~')],
  'operator:compare': operator('==', '!=', '<', '<=', '>', '>='),
  'operator:negate': expression('unary', (node) => node.operator === '-'),
  'operator:short-circuit': expression('logical'),
  'operator:ternary': expression('conditional'),
  'operator:step': expression('step'),
  'operator:compound': expression('assign', (node) => node.operator),
  'operator:modular': expression('modular'),
  'operator:modular-operand-fails': seenOnlyWhenRun,
  'operator:mixed-width': expression('mixedScale'),
  'operator:user-defined': call('operator'),
  'convert:implicit': expression('convert', (node) => node.implicit && widens(node.operand.type, node.type)),
  'convert:explicit': expression(
    'convert',
    (node) => !node.implicit || !widens(node.operand.type, node.type),
  ),
  'mode:unchecked': statement('block', ({ unchecked }) => unchecked),
  'mode:guarded': call('library', ({ callee }) => 'contract' in callee && callee.contract === 'SafeMath'),

  'copy:storage-to-storage': copy('storage', 'storage'),
  'copy:storage-to-memory': copy('storage', 'memory'),
  'copy:memory-to-storage': copy('memory', 'storage'),
  'copy:calldata-to-storage': copy('calldata', 'storage'),
  'copy:calldata-to-memory': copy('calldata', 'memory'),
  'copy:memory-alias': copy('memory', 'memory'),
  'copy:bytes-to-storage': transfer(
    (from, to, { program }) =>
      locationOf(to) === 'storage' && typesWithin(program.structs, from).some(({ kind }) => kind === 'bytes'),
  ),
  'copy:widening': transfer((from, to) => from.kind === 'array' && widens(innermost(from), innermost(to))),
  'copy:other-length': transfer((from, to) => !sameType(from, to) && !widens(innermost(from), innermost(to))),
  'copy:overlapping': expression('assign', ({ target, value }) => {
    const [left, right] = [rootOf(target), rootOf(value)];
    return (
      locationOf(target.type) === 'storage' &&
      left.expr === 'variable' &&
      right.expr === 'variable' &&
      left.name === right.name
    );
  }),
  'copy:from-descendant': seenOnlyWhenRun,
  'copy:into-descendant': seenOnlyWhenRun,
  'copy:shorter-array': seenOnlyWhenRun,
  'copy:empty-bytes': seenOnlyWhenRun,
  'copy:storage-pointer': statement('declare', ({ variables }) =>
    variables.some(({ type }) => locationOf(type) === 'storage'),
  ),

  'array:index': expression('index', ({ base }) => base.type.kind !== 'mapping'),
  'array:push': expression('push', ({ value }) => value),
  'array:empty-push': expression('push', ({ value }) => !value),
  'array:pop': statement('pop'),
  'array:set-length': statement('resize'),
  'array:regrow': routine(({ body }) => {
    const steps = collect(body, isStatement);
    const shrunk = steps.findIndex(({ stmt }) => stmt === 'pop');
    return shrunk >= 0 && collect(steps.slice(shrunk), isExpression).some(({ expr }) => expr === 'push');
  }),
  'array:new': expression('allocate'),
  'array:new-any-length': expression(
    'allocate',
    ({ length }) =>
      !(length.expr === 'literal' && length.value < 1n << 64n) &&
      !(length.expr === 'binary' && length.operator === '%'),
  ),
  'delete:value': statement('delete', ({ target }) => isValue(target.type)),
  'delete:reference': statement('delete', ({ target }) => isReference(target.type)),
  'delete:transient': statement('delete', ({ target }, around) => homeOf(target, around) === 'transient'),
  'delete:memory-byte': statement(
    'delete',
    ({ target }) =>
      target.expr === 'index' && target.base.type.kind === 'bytes' && target.base.type.location === 'memory',
  ),
  'tuple:assignment': expression('assign', ({ target }) => target.expr === 'tuple'),
  'tuple:nested': expression('tuple', ({ items }) => items.some(({ expr }) => expr === 'tuple')),
  'tuple:conditional': expression('conditional', ({ type }) => type.kind === 'tuple'),
  'tuple:gap': expression('gap'),
  'tuple:declaration': statement('declare', ({ variables }) => variables.length > 1),

  'control:if': statement('if'),
  'control:for': statement('for'),
  'control:while': statement('while', ({ bodyFirst }) => !bodyFirst),
  'control:do-while': statement('while', ({ bodyFirst }) => bodyFirst),
  'control:break': statement('jump', ({ keyword }) => keyword === 'break'),
  'control:continue': statement('jump', ({ keyword }) => keyword === 'continue'),
  'control:early-return': statement('if', ({ body }) => body.some(({ stmt }) => stmt === 'return')),
  'control:modifier': statement('placeholder'),
  'control:recursion': routine((each, around) => callsInto(each, identityOf(each), around, 0)),
  'control:mutual-recursion': routine((each, around) => callsInto(each, identityOf(each), around, 2)),
  'control:many-locals': routine(({ body }) => body.filter(({ stmt }) => stmt === 'declare').length >= 12),
  'control:effect-in-expression': [
    expression('binary', hasEffect),
    expression('logical', hasEffect),
    expression('conditional', hasEffect),
    expression('functionPart', hasEffect),
  ],
  'control:require': statement('require', ({ error }) => !error),
  'control:assert': statement('assert'),
  'control:custom-error': statement('require', ({ error }) => error),
  'control:named-error-arguments': statement('require', ({ error }) => error?.shuffle !== undefined),
  'control:try': statement('try'),
  'control:catch-error': caught('Error'),
  'control:catch-panic': caught('Panic'),
  'control:catch-any': caught('any'),
  'control:malformed-reason': seenOnlyWhenRun,
  'call:super-past-external': seenOnlyWhenRun,
  'call:unset-immutable': seenOnlyWhenRun,
  'event:emit': statement('emit'),
  'event:indexed-reference': statement('emit', ({ event, indexed }) =>
    event.args.some(({ type }, index) => indexed.includes(index) && isReference(type)),
  ),

  'event:indexed-function': statement('emit', ({ event, indexed }) =>
    indexed.some((index) => event.args[index]?.type.kind === 'function'),
  ),

  'call:internal': call('internal'),
  'call:private': routine(({ visibility }) => visibility === 'private'),
  'call:free-function': routine((each, { program }) => program.routines.includes(each)),
  'call:named-arguments': [
    expression('call', ({ shuffle, args }) => shuffle !== undefined && args.length > 1),
    expression('compose', ({ shuffle }) => shuffle !== undefined),
    statement('emit', ({ event }) => event.shuffle !== undefined),
    statement('require', ({ error }) => error?.shuffle !== undefined),
  ],
  'call:internal-pointer': call(
    'pointer',
    ({ callee }) =>
      'target' in callee && callee.target.type.kind === 'function' && !callee.target.type.external,
  ),
  'call:external-pointer': call(
    'pointer',
    ({ callee }) =>
      'target' in callee && callee.target.type.kind === 'function' && callee.target.type.external,
  ),
  'call:selector': expression('functionPart', ({ part }) => part === 'selector'),
  'call:external': call('external'),
  'call:low-level': call('lowLevel'),
  'call:static': call('lowLevel', ({ callee }) => 'form' in callee && callee.form === 'staticcall'),
  'call:delegated': call('lowLevel', ({ callee }) => 'form' in callee && callee.form === 'delegatecall'),
  'call:gas-option': expression('call', ({ callee }) => 'gas' in callee),
  'call:overloaded': routine((each, { program }) => isOverloaded(program, each)),
  'builtin:chain-fact': [
    expression('environment', ({ name }) => isChainFact(name)),
    expression('builtin', ({ name }) => name === 'blockhash' || name === 'blobhash'),
  ],
  'builtin:precompile': expression('builtin', ({ name }) => isPrecompile(name)),
  'builtin:account': expression('builtin', ({ name }) => /^(balance|code)|Code$/.test(name)),
  'builtin:type-information': expression('typeInfo'),
  'builtin:declared-selector': [expression('declaredSelector'), expression('signalSelector')],
  'ether:send-or-transfer': expression('builtin', ({ name }) => name === 'send' || name === 'transfer'),
  'call:with-ether': expression('call', ({ callee }) => 'value' in callee),
  'call:getter': stateVariable(({ getter }) => getter),
  'library:embedded': call('library', (node, around) => !isLinked(node, around)),
  'library:linked': call('library', isLinked),
  'library:using-for': call('library', ({ callee }) => 'attached' in callee && callee.attached),
  'library:storage-parameter': call('library', (node, around) =>
    calleeOf(node, around)?.parameters.some(({ type }) => locationOf(type) === 'storage'),
  ),
  'library:calldata-parameter': call('library', (node, around) =>
    calleeOf(node, around)?.parameters.some(({ type }) => locationOf(type) === 'calldata'),
  ),
  'contract:inheritance': contract(({ bases }) => bases.length > 0),
  'contract:multiple-inheritance': contract(({ bases }) => bases.length > 1),
  'contract:override': routine(
    (each, { program }) => each.name !== 'constructor' && anyDefinition(program, each) !== each,
  ),
  'contract:interface': contract(({ outline }) => outline === 'interface'),
  'contract:abstract': contract(({ outline }) => outline === 'abstract'),
  'source:several': contract((_, { program }) => otherSources(program).length > 0),
  'source:chosen-scope': seenOnlyWhenRun,
  'source:named-imports': contract((_, { program }) => program.notation?.imports),
  'source:signals-outside': contract((_, { program }) => program.notation?.signals),
  'source:named-lengths': contract((_, { program }) => program.notation?.namedLengths),
  'contract:super': [call('super'), call('base')],
  'contract:constructor': routine(({ name }) => name === 'constructor'),
  'contract:constructor-arguments': routine(
    ({ name, parameters }) => name === 'constructor' && parameters.length > 0,
  ),
  'contract:creation': call('new'),
  'contract:salted-creation': expression('builtin', ({ name }) => name === 'landsAsSalted'),
  'contract:receive': routine(({ name }) => name === 'receive'),
  'contract:fallback': routine(({ name }) => name === 'fallback'),
  'ether:with-call': message(({ name, value }) => name !== 'constructor' && value > 0n),
  'ether:with-deployment': message(({ name, value }) => name === 'constructor' && value > 0n),

  'abi:coder-v1': seenOnlyWhenRun,
  'abi:coder-v2': seenOnlyWhenRun,
  'abi:malformed-input': seenOnlyWhenRun,
  'abi:encode': expression('encode', ({ name }) => name === 'encode'),
  'abi:encode-packed': expression('encode', ({ name }) => name === 'encodePacked'),
  'abi:encode-with-selector': expression('encode', ({ name }) => name.startsWith('encodeWith')),
  'abi:encode-call': expression('encode', ({ name }) => name === 'encodeCall'),
  'abi:concat': expression('encode', ({ name }) => name === 'concat'),
  'abi:decode': expression('decode'),
  'abi:keccak256': expression('hash'),
  'abi:from-storage': encoded(({ type }) => locationOf(type) === 'storage'),
  'abi:from-memory': encoded(({ type }) => locationOf(type) === 'memory'),
  'abi:from-calldata': encoded(({ type }) => locationOf(type) === 'calldata'),
  'abi:from-literal': encoded(({ expr }) => expr === 'text'),
  'abi:from-empty-literal': encoded((node) => node.expr === 'text' && node.hex === ''),
  'abi:from-long-literal': encoded((node) => node.expr === 'text' && node.hex.length > 64),
  'abi:from-negative-literal': encoded((node) => node.expr === 'literal' && node.value < 0n),
  'abi:dynamic-parameter': routine(
    (each, { program }) =>
      isExposed(each) && each.parameters.some(({ type }) => isDynamicallyEncoded(program.structs, type)),
  ),
  'calldata:truncated': message(({ damage }) => damage?.harm === 'truncate'),
  'calldata:extended': message(({ damage }) => damage?.harm === 'extend'),
  'calldata:altered-word': message(({ damage }) => damage?.harm === 'flip'),

  'assembly:block': statement('assembly'),
  'assembly:adjacent-blocks': routine(
    ({ body }) => collect(body, isStatement).filter(({ stmt }) => stmt === 'assembly').length > 1,
  ),
  'assembly:arithmetic': opcodes(
    'add',
    'sub',
    'mul',
    'div',
    'sdiv',
    'mod',
    'smod',
    'exp',
    'addmod',
    'mulmod',
  ),
  'assembly:shift': opcodes('shl', 'shr', 'sar'),
  'assembly:clz': opcodes('clz'),
  'assembly:byte': opcodes('byte', 'signextend'),
  'assembly:scratch-memory': word('memory', ({ region }) => region.area === 'scratch'),
  'assembly:allocated-memory': [
    word('memory', ({ region }) => region.area !== 'scratch'),
    word('opcode', ({ name }) => /^m(load|store|copy)/.test(name)),
  ],
  'assembly:shorten-array': yulStatement('setPart', ({ part }) => part === 'memoryLength'),
  'assembly:storage-pointer': variablePart('slot', 'offset'),
  'assembly:calldata-array': variablePart('length', 'skipBytes', 'skipWords'),
  'assembly:function-value': variablePart('selector', 'address'),
  'assembly:huge-array': variablePart('storedLength'),
  'assembly:storage': opcodes('sload', 'sstore'),
  'assembly:transient-storage': opcodes('tload', 'tstore'),
  'assembly:keccak256': opcodes('keccak256'),
  'assembly:hashes-of-two-lengths': routine(({ body }) => hashesTwoLengths(body)),
  'assembly:return-data': opcodes('return', 'revert'),
  'assembly:stop': opcodes('stop'),
  'assembly:dirty-variable': yulStatement('setOuter', ({ type }) => isValue(type) && byteWidth(type) < 32),
  'assembly:reassignment': yulStatement('set'),
  'assembly:branch': [yulStatement('if'), yulStatement('switch')],
  'assembly:loop': yulStatement('for'),
  'assembly:loop-jump': yulStatement('jump', ({ keyword }) => keyword !== 'leave'),
  'assembly:function': word('call'),
  'assembly:leave': yulStatement('jump', ({ keyword }) => keyword === 'leave'),

  'settings:runs': contract((_, { testCase }) => testCase.tuning.runs !== undefined),
  'settings:evm-version': contract((_, { testCase }) => testCase.tuning.evmVersion),
  'settings:sequence': contract((_, { testCase }) => testCase.tuning.sequence),
} satisfies Record<string, Detector | Detector[]>;

export type Feature = keyof typeof catalogue;
export const featureNames = Object.keys(catalogue) as Feature[];
