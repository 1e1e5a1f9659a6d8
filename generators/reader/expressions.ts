import {
  assign,
  type BinaryOperator,
  binary,
  convert,
  type Expression,
  environmentNames,
  isScaling,
  lengthOf,
  literal,
  reference,
  tupleOf,
} from '../syntax/expressions.ts';
import { type AstNode, withoutParentheses } from '../syntax/solc-ast.ts';
import {
  address,
  at,
  bool,
  elementOf,
  fits,
  fixedBytes,
  hasLiterals,
  int,
  isValue,
  membersOf,
  nothing,
  rangeOf,
  sameType,
  smallestTypeFor,
  stringInMemory,
  type Type,
  typeKey,
  typesOf,
  uint256,
  type ValueType,
} from '../syntax/types.ts';
import { readCall, userOperation } from './calls.ts';
import { differenceOf, integerOf, isNumber, spelledNumber } from './constants.ts';
import { Lacking, type Reading } from './reading.ts';
import {
  identifierOf,
  isAttached,
  parametersOf,
  readType,
  refOf,
  sortOfFunction,
  typeOfNode,
  variableOf,
} from './types.ts';

/** Reads expressions. Every implicit conversion of a value becomes a node. */

function isText(node: AstNode): boolean {
  return node.nodeType === 'Literal' && identifierOf(node).startsWith('t_stringliteral');
}

function isTuple(node: AstNode): boolean {
  return node.nodeType === 'TupleExpression' && !node.isInlineArray;
}

/** The expression where a value of the type `to` is expected. */
export function readAs(reading: Reading, given: AstNode | null | undefined, to: Type): Expression {
  const node = withoutParentheses(given as AstNode);
  if (isText(node) && to.kind !== 'tuple')
    return { expr: 'text', type: at(to, 'memory'), hex: node.hexValue ?? '', style: 'hex' };
  if (isTuple(node) && to.kind === 'tuple' && to.members.length === node.components?.length)
    return tupleOf(node.components.map((item, index) => readAs(reading, item, to.members[index] as Type)));
  if (isNumber(node) && hasLiterals(to) && fits(to, integerOf(reading, node)))
    return literal(to, integerOf(reading, node));
  const value = read(reading, node);
  return isValue(to) && !sameType(value.type, to) ? convert(to, value) : value;
}

/** What a name stands for, whether it is written alone or after a contract or a module. */
function named(reading: Reading, node: AstNode, { isQualified }: { isQualified: boolean }): Expression {
  const declaration = reading.declaration(node.referencedDeclaration);
  if (declaration?.nodeType === 'VariableDeclaration') return reference(variableOf(reading, declaration));
  if (declaration?.nodeType !== 'FunctionDefinition' || sortOfFunction(node) !== 'internal')
    throw new Lacking(`${node.name ?? node.memberName} as a value`);
  const owner = isQualified && reading.ownerOf(declaration);
  const type = typeOfNode(reading, node);
  return {
    expr: 'functionValue',
    type,
    ...refOf(reading, declaration),
    ...(owner && { contract: reading.nameOf(owner) }),
  };
}

function identifier(reading: Reading, node: AstNode): Expression {
  const name = reading.declaration(node.referencedDeclaration) ? undefined : node.name;
  if (name !== 'this' && name !== 'now') return named(reading, node, { isQualified: false });
  return {
    expr: 'environment',
    type: typeOfNode(reading, node),
    name: name === 'now' ? 'block.timestamp' : name,
  };
}

/** A member of `type(T)`. */
function typeFact(reading: Reading, node: AstNode, identifier: string): Expression {
  const subject = readType(reading, identifier);
  const [type, part] = [typeOfNode(reading, node), node.memberName];
  if (part === 'min' || part === 'max')
    return literal(type as ValueType, rangeOf(subject as ValueType)[part]);
  if (part === 'interfaceId') return { expr: 'typeInfo', type, contract: typeKey(subject), part };
  if (part !== 'name') throw new Lacking(`type(C).${part}`);
  const { name = '' } = reading.declaration(Number(/\d+$/.exec(identifier))) ?? {};
  return { expr: 'text', type, hex: Buffer.from(name).toString('hex'), style: 'hex' };
}

/** The selector of whatever a function, an event or an error is named by. */
export function selectorOfNode(reading: Reading, given: AstNode): Expression {
  const node = withoutParentheses(given);
  const sort = sortOfFunction(node);
  const type = fixedBytes(sort === 'event' ? 32 : 4);
  if (sort === 'external') return { expr: 'functionPart', type, part: 'selector', base: read(reading, node) };
  if (!isPlainName(node)) throw new Lacking('the selector of a function that is computed');
  const declaration = reading.declaration(node.referencedDeclaration);
  const owner = declaration && reading.ownerOf(declaration);
  if (declaration && (sort === 'event' || sort === 'error')) {
    const parameters = typesOf(parametersOf(reading, declaration));
    return { expr: 'signalSelector', type, signal: sort, name: declaration.name as string, parameters };
  }
  const isSpelledAlike = !/t_(struct|enum|contract|function)|_storage/.test(identifierOf(node).slice(2));
  if (!owner || (owner.contractKind === 'library' && !isSpelledAlike))
    throw new Lacking("the selector of a library's function");
  return { expr: 'declaredSelector', type, contract: reading.nameOf(owner), ...refOf(reading, declaration) };
}

function member(reading: Reading, node: AstNode): Expression {
  const [base, name] = [node.expression as AstNode, node.memberName as string];
  const of = identifierOf(base);
  if (of.startsWith('t_magic_meta_type_'))
    return typeFact(reading, node, of.slice('t_magic_meta_type_'.length));
  if (of.startsWith('t_function') && name === 'selector') return selectorOfNode(reading, base);
  if (/^t_(type\$_t_)?super/.test(of))
    return {
      ...(named(reading, node, { isQualified: false }) as Expression<'functionValue'>),
      contract: 'super',
    };
  const type = typeOfNode(reading, node);
  const [, magic] = /^t_magic_(block|message|transaction)/.exec(of) ?? [];
  if (magic) {
    const full = `${{ message: 'msg', transaction: 'tx' }[magic] ?? magic}.${name === 'difficulty' ? 'prevrandao' : name}`;
    const known = environmentNames.find((each) => each === full);
    if (!known) throw new Lacking(full);
    return { expr: 'environment', type, name: known };
  }
  if (of.startsWith('t_type$_t_enum')) {
    const members = reading.declaration(Number(/(\d+)_\$$/.exec(of)?.[1]))?.members ?? [];
    return literal(type as ValueType, BigInt(members.findIndex((each) => each.name === name)));
  }
  if (/^t_(type|module)/.test(of)) return named(reading, node, { isQualified: true });
  const value = read(reading, base);
  const declaration = reading.declaration(node.referencedDeclaration);
  if (isAttached(node)) throw new Lacking('an attached function as a value');
  if (value.type.kind === 'struct') return { expr: 'member', type, base: value, name };
  if (value.type.kind === 'function' && name === 'address')
    return { expr: 'functionPart', type, part: name, base: value };
  if (value.type.kind === 'contract' && declaration)
    return { expr: 'functionValue', type, target: value, ...refOf(reading, declaration) };
  if (name === 'balance' || name === 'code' || name === 'codehash')
    return { expr: 'builtin', type, name, args: [value] };
  if (name !== 'length') throw new Lacking(`the member ${name}`);
  return { ...lengthOf(value), type };
}

export function isPlainName(given: AstNode): boolean {
  const node = withoutParentheses(given);
  // Attaching a function converts its receiver, which may fail.
  if (isAttached(node)) return false;
  if (node.nodeType === 'IndexAccess')
    return identifierOf(node).startsWith('t_type') && isPlainName(node.baseExpression as AstNode);
  return node.nodeType === 'MemberAccess'
    ? isPlainName(node.expression as AstNode)
    : /^(Identifier|ElementaryTypeNameExpression)$/.test(node.nodeType);
}

export function choosesScope(node: AstNode): boolean {
  return node.nodeType === 'Conditional' && /^t_(module|type|magic)/.test(identifierOf(node));
}

/** `(c ? M : M).f(1)` as `c ? M.f(1) : M.f(1)`. That puts the condition first, which only constant arguments cannot tell. */
function withChoiceOutside(given: AstNode, mayBeCall = true): AstNode | undefined {
  const node = withoutParentheses(given);
  if (choosesScope(node)) return node;
  const isPath = node.nodeType === 'MemberAccess' || (mayBeCall && node.nodeType === 'FunctionCall');
  const choice = isPath && withChoiceOutside(node.expression as AstNode, false);
  if (!choice) return undefined;
  if (node.arguments?.some(({ isPure }) => !isPure))
    throw new Lacking('a contract or a module that is computed');
  return {
    ...choice,
    typeDescriptions: node.typeDescriptions,
    trueExpression: { ...node, expression: choice.trueExpression },
    falseExpression: { ...node, expression: choice.falseExpression },
  };
}

/** How much code an account has is the compiler's choice, but not whether it has any. */
function asksForCode(
  reading: Reading,
  { operator, leftExpression, rightExpression }: AstNode,
): Expression | undefined {
  const { memberName, expression: code } = withoutParentheses(leftExpression as AstNode);
  const isAsked =
    memberName === 'length' &&
    code?.memberName === 'code' &&
    identifierOf(code.expression).startsWith('t_address') &&
    rightExpression?.value === '0' &&
    /^(>|[=!]=)$/.test(operator ?? '');
  if (!isAsked) return undefined;
  const operand: Expression = {
    expr: 'builtin',
    type: bool,
    name: 'hasCode',
    args: [read(reading, code.expression)],
  };
  return operator === '==' ? { expr: 'unary', type: bool, operator: '!', operand } : operand;
}

/** An exponent or the amount of a shift keeps its own type. */
function rightOperand(
  reading: Reading,
  operator: BinaryOperator,
  node: AstNode | undefined,
  type: Type,
): Expression {
  const right = isScaling(operator) ? read(reading, node) : readAs(reading, node, type);
  if (isScaling(operator) && right.type.kind === 'int' && right.type.signed)
    throw new Lacking('a signed exponent or shift');
  return right;
}

function operation(reading: Reading, node: AstNode): Expression {
  const [left, right] = [node.leftExpression, node.rightExpression] as [AstNode, AstNode];
  const operator = node.operator as BinaryOperator | '&&' | '||';
  if (operator === '&&' || operator === '||')
    return { expr: 'logical', type: bool, operator, left: read(reading, left), right: read(reading, right) };
  if (isNumber(left) && isNumber(right)) {
    const difference = differenceOf(reading, left, right);
    const sign = BigInt(difference > 0n) - BigInt(difference < 0n);
    return binary(operator, literal(int(8), sign), literal(int(8), 0n));
  }
  const type = isScaling(operator)
    ? typeOfNode(reading, node)
    : readType(reading, node.commonType?.typeIdentifier ?? '');
  return (
    asksForCode(reading, node) ??
    binary(operator, readAs(reading, left, type), rightOperand(reading, operator, right, type))
  );
}

function unary(reading: Reading, { operator, prefix = true, subExpression }: AstNode): Expression {
  if (operator === 'delete') throw new Lacking('delete inside an expression');
  const operand = read(reading, subExpression);
  const { type } = operand;
  if (operator === '++' || operator === '--')
    return { expr: 'step', type, operator, prefix, target: assignable(operand) };
  return operator === '-' || operator === '~' || operator === '!'
    ? { expr: 'unary', type, operator, operand }
    : operand;
}

export function assignable(target: Expression): Expression {
  if (target.expr === 'tuple') target.items.forEach(assignable);
  else if (!['variable', 'index', 'member', 'push', 'gap'].includes(target.expr))
    throw new Lacking(`assignment to a ${target.expr}`);
  return target;
}

function assignment(reading: Reading, { operator = '=', leftHandSide, rightHandSide }: AstNode): Expression {
  const target = assignable(read(reading, leftHandSide));
  if (operator !== '=') {
    const inner = operator.slice(0, -1) as BinaryOperator;
    return { ...assign(target, rightOperand(reading, inner, rightHandSide, target.type)), operator: inner };
  }
  const value = readAs(reading, rightHandSide, target.type);
  if (membersOf(value.type).length !== membersOf(target.type).length)
    throw new Lacking('tuples of different sizes');
  return assign(target, value);
}

function tuple(reading: Reading, node: AstNode): Expression {
  const { components = [] } = node;
  if (!node.isInlineArray)
    return tupleOf(
      components.map((item): Expression => (item ? read(reading, item) : { expr: 'gap', type: nothing })),
    );
  const type = typeOfNode(reading, node);
  return { expr: 'compose', type, args: components.map((item) => readAs(reading, item, elementOf(type))) };
}

/** The expression in its own type. A number literal gets the smallest that holds it. */
export function read(reading: Reading, given: AstNode | null | undefined): Expression {
  const node = withChoiceOutside(given as AstNode) ?? withoutParentheses(given as AstNode);
  if (isNumber(node)) {
    const value = integerOf(reading, node);
    if (value >= 1n << 256n || value < -(1n << 255n)) throw new Lacking('a number of more than 256 bits');
    return literal(smallestTypeFor(value), value);
  }
  if (node.function) return userOperation(reading, node);
  switch (node.nodeType) {
    case 'Literal':
      if (isText(node)) return readAs(reading, node, stringInMemory);
      return node.kind === 'bool'
        ? literal(bool, BigInt(node.value === 'true'))
        : literal(address, spelledNumber(node)[0]);
    case 'Identifier':
      return identifier(reading, node);
    case 'MemberAccess':
      return member(reading, node);
    case 'BinaryOperation':
      return operation(reading, node);
    case 'UnaryOperation':
      return unary(reading, node);
    case 'Assignment':
      return assignment(reading, node);
    case 'TupleExpression':
      return tuple(reading, node);
    case 'FunctionCall':
      return readCall(reading, node);
    case 'Conditional': {
      const type = typeOfNode(reading, node);
      const [whenTrue, whenFalse] = [node.trueExpression, node.falseExpression].map((each) =>
        readAs(reading, each, type),
      ) as [Expression, Expression];
      return { expr: 'conditional', type, condition: read(reading, node.condition), whenTrue, whenFalse };
    }
    case 'IndexAccess': {
      const base = read(reading, node.baseExpression);
      const index = readAs(
        reading,
        node.indexExpression,
        base.type.kind === 'mapping' ? base.type.key : uint256,
      );
      return { expr: 'index', type: typeOfNode(reading, node), base, index };
    }
    case 'IndexRangeAccess': {
      const [start, end] = [node.startExpression, node.endExpression].map((each) =>
        each ? readAs(reading, each, uint256) : undefined,
      );
      return {
        expr: 'slice',
        type: typeOfNode(reading, node),
        base: read(reading, node.baseExpression),
        start,
        end,
      };
    }
    default:
      throw new Lacking(`a ${node.nodeType} as a value`);
  }
}
