import {
  type BinaryOperator,
  binary,
  type Callee,
  convert,
  type Expression,
  itemsOf,
  literal,
} from '../syntax/expressions.ts';
import { type AstNode, nodesIn, signatureParts, withoutParentheses } from '../syntax/solc-ast.ts';
import {
  at,
  bytesInMemory,
  elementOf,
  type FunctionType,
  fixedBytes,
  isValue,
  resultType,
  type Type,
  typeKey,
  uint256,
} from '../syntax/types.ts';
import { integerOf, isNumber } from './constants.ts';
import { choosesScope, isPlainName, read, readAs, selectorOfNode } from './expressions.ts';
import { Lacking, type Reading } from './reading.ts';
import { readsSince } from './releases.ts';
import { identifierOf, isAttached, readType, refOf, sortOfFunction, typeOfNode } from './types.ts';
/** Reads whatever is written as a call: of a function, a built-in, a conversion or a struct. */

/** The arguments in the order of the declaration's parameters, each in its parameter's type. */
export function argumentsFor(
  reading: Reading,
  { arguments: given, names = [] }: AstNode,
  declared: AstNode[],
  receiver?: AstNode,
): Expression[] {
  const args = given ?? [];
  const own = declared.slice(Number(receiver !== undefined));
  const ordered = names.length > 0 ? own.map(({ name = '' }) => args[names.indexOf(name)]) : args;
  const all = [...(receiver ? [receiver] : []), ...ordered];
  if (all.length !== declared.length || all.includes(undefined))
    throw new Lacking('arguments that fit no parameter');
  return all.map((each, index) => readAs(reading, each, typeOfNode(reading, declared[index])));
}

export function userOperation(reading: Reading, node: AstNode): Expression {
  const operands = node.subExpression ? [node.subExpression] : [node.leftExpression, node.rightExpression];
  const ref = refOf(reading, reading.declaration(node.function) as AstNode);
  const callee: Callee = { via: 'operator', operator: node.operator as BinaryOperator, ...ref };
  return {
    expr: 'call',
    type: typeOfNode(reading, node),
    callee,
    args: operands.map((each) => read(reading, each)),
  };
}

/** The callee without its options, in either notation, and the ether that they send. */
function withoutOptions(reading: Reading, given: AstNode): { head: AstNode; value?: Expression } {
  const node = withoutParentheses(given);
  const setter =
    node.nodeType === 'FunctionCall'
      ? /^set(gas|value)$/.exec(sortOfFunction(node.expression as AstNode) ?? '')
      : null;
  if (!setter && node.nodeType !== 'FunctionCallOptions') return { head: node };
  const names = setter ? [setter[1]] : (node.names ?? []);
  const options = (setter ? node.arguments : node.options) ?? [];
  const inner = withoutOptions(reading, (setter ? node.expression?.expression : node.expression) as AstNode);
  for (const [index, option] of options.entries()) {
    // Asking for all gas, or for more than there is, changes nothing.
    const isAll =
      sortOfFunction(option.expression ?? option) === 'gasleft' ||
      (isNumber(option) && integerOf(reading, option) >> 32n > 0n);
    if (names[index] === 'value' && !inner.value) inner.value = readAs(reading, option, uint256);
    else if (names[index] !== 'gas' || !isAll) throw new Lacking(`the call option ${names[index]}`);
  }
  return inner;
}

/** A function that is named in the call, or else one that a value holds. */
function calleeOf(
  reading: Reading,
  node: AstNode,
  head: AstNode,
  value?: Expression,
): [Callee, Expression[]] {
  const declaration = reading.declaration(head.referencedDeclaration);
  const base = head.nodeType === 'MemberAccess' ? (head.expression as AstNode) : undefined;
  const of = identifierOf(base);
  const isFunction = declaration?.nodeType === 'FunctionDefinition';
  const receiver = isAttached(head) ? base : undefined;
  const positional = (): Expression[] => {
    const { parameters } = typeOfNode(reading, head) as FunctionType;
    if (node.names?.length) throw new Lacking('named arguments of a getter or a function value');
    return parameters.map((type, index) => readAs(reading, node.arguments?.[index], type));
  };
  const args = isFunction
    ? argumentsFor(reading, node, signatureParts(declaration)[0], receiver)
    : positional();
  if (declaration && !receiver && of.startsWith('t_contract'))
    return [{ via: 'external', target: read(reading, base), ...refOf(reading, declaration), value }, args];
  if (!isFunction) return [{ via: 'pointer', target: read(reading, head), value }, args];
  const [ref, owner] = [refOf(reading, declaration), reading.ownerOf(declaration)];
  if (!base || !owner) return [{ via: 'internal', ...ref }, args];
  if (/^t_(type\$_t_)?super/.test(of)) return [{ via: 'super', ...ref }, args];
  const contract = reading.nameOf(owner);
  return [
    owner.contractKind === 'library'
      ? { via: 'library', contract, attached: receiver !== undefined, ...ref }
      : { via: 'base', contract, ...ref },
    args,
  ];
}

function encoded(
  name: Expression<'encode'>['name'],
  args: Expression[],
  type: Type = bytesInMemory,
): Expression {
  return { expr: 'encode', type, name, args };
}

function encodedCall(reading: Reading, [target, list]: AstNode[]): Expression {
  const { parameters } = typeOfNode(reading, target) as FunctionType;
  const values = readAs(reading, list, resultType(parameters));
  if (values.type.kind === 'tuple' && values.expr !== 'tuple')
    throw new Lacking('a computed tuple in abi.encodeCall');
  return encoded('encodeWithSelector', [selectorOfNode(reading, target as AstNode), ...itemsOf(values)]);
}

function conversion(reading: Reading, node: AstNode): Expression {
  const [type, operand] = [typeOfNode(reading, node), node.arguments?.[0] as AstNode];
  const library = /^t_type\$_(.*)_\$$/.exec(identifierOf(operand))?.[1];
  if (library && isPlainName(operand))
    return { expr: 'typeInfo', type, contract: typeKey(readType(reading, library)), part: 'address' };
  const value = readAs(reading, operand, type);
  if (isValue(type)) return value;
  return value.expr === 'text' ? { ...value, type: at(type, 'memory') } : convert(type, value);
}

const encoders = {
  abiencode: 'encode',
  abiencodepacked: 'encodePacked',
  abiencodewithselector: 'encodeWithSelector',
  abiencodewithsignature: 'encodeWithSignature',
  bytesconcat: 'concat',
  stringconcat: 'concat',
} as const;

const lowLevelForms = {
  barecall: undefined,
  barestaticcall: 'staticcall',
  baredelegatecall: 'delegatecall',
} as const;

export function readCall(reading: Reading, node: AstNode): Expression {
  // Nothing below evaluates the name of a type.
  const types = [node.expression as AstNode, ...(node.arguments ?? [])].filter((part) =>
    /^t_(tuple\$_t_)?type/.test(identifierOf(part)),
  );
  if (types.some((part) => nodesIn(part, choosesScope).length > 0))
    throw new Lacking('a contract or a module that is computed');
  if (node.kind === 'typeConversion') return conversion(reading, node);
  const type = typeOfNode(reading, node);
  const given = node.arguments ?? [];
  if (node.kind === 'structConstructorCall') {
    const { members = [] } = reading.declaration(Number(/_\$(\d+)_/.exec(identifierOf(node))?.[1])) ?? {};
    return { expr: 'compose', type, args: argumentsFor(reading, node, members) };
  }
  const { head, value } = withoutOptions(reading, node.expression as AstNode);
  const sort = sortOfFunction(head) ?? '';
  const plain = (): Expression[] => given.map((each) => read(reading, each));
  const declared = (): Expression[] =>
    (typeOfNode(reading, head) as FunctionType).parameters.map((each, index) =>
      readAs(reading, given[index], each),
    );
  const data = (): Expression =>
    readsSince(reading, 'singleBytesArguments')
      ? readAs(reading, given[0], bytesInMemory)
      : encoded('encodePacked', plain());
  const receiver = (): Expression => {
    if (head.nodeType !== 'MemberAccess') throw new Lacking(`${sort} as a value`);
    return read(reading, head.expression);
  };
  switch (sort) {
    case 'internal':
    case 'external':
    case 'delegatecall': {
      const [callee, args] = calleeOf(reading, node, head, value);
      return { expr: 'call', type, callee, args };
    }
    case 'creation': {
      const { nodes = [] } = reading.declaration(Number(/\d+$/.exec(identifierOf(node)))) ?? {};
      const args = argumentsFor(reading, node, nodes.find(isConstructor)?.parameters?.parameters ?? []);
      return { expr: 'call', type, callee: { via: 'new', contract: typeKey(type), value }, args };
    }
    case 'barecall':
    case 'barestaticcall':
    case 'baredelegatecall':
      if (!readsSince(reading, 'singleBytesArguments')) throw new Lacking('low-level calls before 0.5');
      return {
        expr: 'call',
        type,
        callee: { via: 'lowLevel', target: receiver(), form: lowLevelForms[sort], value },
        args: [data()],
      };
    case 'objectcreation':
      return { expr: 'allocate', type, length: readAs(reading, given[0], uint256) };
    case 'arraypush':
    case 'bytearraypush': {
      const base = receiver();
      if (type.kind !== 'tuple' && given[0]) throw new Lacking('the length that push gives');
      return { expr: 'push', type, base, value: given[0] && readAs(reading, given[0], elementOf(base.type)) };
    }
    case 'wrap':
    case 'unwrap':
      return convert(type, declared()[0] as Expression);
    case 'addmod':
    case 'mulmod':
      return { expr: 'modular', type, name: sort, args: declared() };
    case 'keccak256':
    case 'sha3':
      return { expr: 'hash', type, data: data() };
    case 'erc7201': {
      const hashed = (each: Expression): Expression =>
        convert(uint256, { expr: 'hash', type: fixedBytes(32), data: each });
      const before = binary(
        '-',
        hashed(convert(bytesInMemory, declared()[0] as Expression)),
        literal(uint256, 1n),
      );
      return binary('&', hashed(encoded('encode', [before])), literal(uint256, (1n << 256n) - 256n));
    }
    case 'sha256':
    case 'ripemd160':
      return { expr: 'builtin', type, name: sort, args: [data()] };
    case 'ecrecover':
    case 'blockhash':
    case 'blobhash':
    case 'selfdestruct':
      return { expr: 'builtin', type, name: sort, args: declared() };
    case 'send':
    case 'transfer':
      return { expr: 'builtin', type, name: sort, args: [receiver(), ...declared()] };
    case 'abidecode':
      return { expr: 'decode', type, data: readAs(reading, given[0], bytesInMemory) };
    case 'abiencodecall':
      return encodedCall(reading, given);
    case 'abiencodewithselector':
      return encoded(
        encoders[sort],
        given.map((each, index) => (index > 0 ? read(reading, each) : readAs(reading, each, fixedBytes(4)))),
      );
    case 'abiencode':
    case 'abiencodepacked':
    case 'abiencodewithsignature':
    case 'stringconcat':
      return encoded(encoders[sort], plain(), type);
    case 'bytesconcat':
      return encoded(
        'concat',
        plain().map((each) =>
          each.expr === 'text' && each.type.kind === 'bytes' ? { ...each, type } : each,
        ),
      );
    default:
      throw new Lacking(sort === 'gasleft' ? 'gasleft()' : `${sort} inside an expression`);
  }
}

export function isConstructor({ nodeType, kind, isConstructor: isOld }: AstNode): boolean {
  return nodeType === 'FunctionDefinition' && (kind === 'constructor' || isOld === true);
}
