import { type BinaryOperator, binary, lengthOf, literal } from '../syntax/expressions.ts';
import { type AstNode, signatureParts, withoutParentheses } from '../syntax/solc-ast.ts';
import { type CatchClause, evaluated, type Raised, type Statement } from '../syntax/statements.ts';
import {
  bool,
  elementOf,
  membersOf,
  nothing,
  resultType,
  stringInMemory,
  type Type,
  typesOf,
  uint256,
  type Variable,
} from '../syntax/types.ts';
import { readAssembly } from './assembly.ts';
import { argumentsFor } from './calls.ts';
import { isNumber } from './constants.ts';
import { assignable, isPlainName, read, readAs } from './expressions.ts';
import { Lacking, type Reading } from './reading.ts';
import { readsSince } from './releases.ts';
import { identifierOf, parametersOf, sortOfFunction, variableOf } from './types.ts';

/** Reads statements. Some of ours are expressions to solc, such as `delete` and `require`. */

function raised(reading: Reading, call: AstNode): [Raised, AstNode] {
  const declaration = reading.declaration(
    withoutParentheses(call.expression as AstNode).referencedDeclaration,
  );
  if (!declaration) throw new Lacking('an event or an error that is computed');
  return [
    { name: declaration.name as string, args: argumentsFor(reading, call, signatureParts(declaration)[0]) },
    declaration,
  ];
}

function emission(reading: Reading, call: AstNode): Statement {
  const [event, declaration] = raised(reading, call);
  const indexed = signatureParts(declaration)[0].flatMap((each, index) => (each.indexed ? index : []));
  return { stmt: 'emit', event, indexed, anonymous: declaration.anonymous === true };
}

function check(reading: Reading, condition: AstNode | undefined, why: AstNode | undefined): Statement {
  const inner = why && withoutParentheses(why);
  const isError =
    inner?.nodeType === 'FunctionCall' && sortOfFunction(inner.expression as AstNode) === 'error';
  return {
    stmt: 'require',
    condition: condition && read(reading, condition),
    ...(isError
      ? { error: raised(reading, inner)[0] }
      : inner && { reason: readAs(reading, inner, stringInMemory) }),
  };
}

function builtinStatement(reading: Reading, call: AstNode): Statement | undefined {
  const head = withoutParentheses(call.expression as AstNode);
  const [first, second] = call.arguments ?? [];
  switch (sortOfFunction(head)) {
    case 'require':
      return check(reading, first, second);
    case 'revert':
      return check(reading, undefined, first);
    case 'assert':
      return { stmt: 'assert', condition: read(reading, first) };
    case 'event':
      return emission(reading, call);
    case 'arraypop':
      return head.expression ? { stmt: 'pop', base: read(reading, head.expression) } : undefined;
    case 'arraypush':
    case 'bytearraypush': {
      if (readsSince(reading, 'pushGivesNothing') || !head.expression) return undefined;
      const base = read(reading, head.expression);
      return evaluated({
        expr: 'push',
        type: nothing,
        base,
        value: readAs(reading, first, elementOf(base.type)),
      });
    }
    default:
      return undefined;
  }
}

/** Assignment to `length`, which releases before 0.6 allow. The array is named twice, so it must be a plain name. */
function resizing(reading: Reading, node: AstNode): Statement | undefined {
  const { operator = '', leftHandSide, subExpression, rightHandSide } = node;
  const target = leftHandSide ?? (/^(\+\+|--)$/.test(operator) ? subExpression : undefined);
  if (target?.memberName !== 'length' || !/^t_(array|bytes)/.test(identifierOf(target.expression)))
    return undefined;
  const base = read(reading, target.expression);
  const amount = rightHandSide ? readAs(reading, rightHandSide, uint256) : literal(uint256, 1n);
  if (operator === '=') return { stmt: 'resize', base, length: amount };
  if (!isPlainName(target) || !/^[+-]/.test(operator)) return undefined;
  return { stmt: 'resize', base, length: binary(operator[0] as BinaryOperator, lengthOf(base), amount) };
}

/** A name or a number that stands alone does nothing, even if it is no value. */
function isInert(given: AstNode): boolean {
  const node = withoutParentheses(given);
  if (node.nodeType === 'TupleExpression' && !node.isInlineArray)
    return (node.components ?? []).every((each) => each && isInert(each));
  return (
    isNumber(node) ||
    (isPlainName(node) &&
      /^t_(type|magic|module|function|error)/.test(identifierOf(node)) &&
      !identifierOf(node.expression).startsWith('t_struct'))
  );
}

function performed(reading: Reading, given: AstNode): Statement[] {
  const node = withoutParentheses(given);
  if (node.operator === 'delete')
    return [{ stmt: 'delete', target: assignable(read(reading, node.subExpression)) }];
  if (isInert(node)) return [];
  const own = node.kind === 'functionCall' ? builtinStatement(reading, node) : resizing(reading, node);
  return [own ?? evaluated(read(reading, node))];
}

function declaration(reading: Reading, { id, declarations = [], initialValue }: AstNode): Statement {
  const declared = declarations.map((each) => each && variableOf(reading, each));
  if (!initialValue) return { stmt: 'declare', variables: declared.flatMap((each) => each ?? []) };
  const value = readAs(reading, initialValue, resultType(declared.map((each) => each?.type ?? nothing)));
  const types = membersOf(value.type);
  if (types.length !== declared.length) throw new Lacking('tuples of different sizes');
  const variables = declared.map(
    (each, index) => each ?? { name: `omitted_${id}_${index}`, type: types[index] as Type },
  );
  return { stmt: 'declare', variables, value };
}

/** Our `for` has all three parts, and declares its counter. Any other gets one that is not used. */
function loop(reading: Reading, node: AstNode, returns: Variable[]): Statement {
  const { id, initializationExpression: first, condition, loopExpression, body } = node;
  const yes = literal(bool, 1n);
  const [next = evaluated(yes)] = loopExpression
    ? performed(reading, loopExpression.expression as AstNode)
    : [];
  if (next.stmt !== 'expression') throw new Lacking(`${next.stmt} in the head of a loop`);
  const own: Statement = {
    stmt: 'for',
    counter: { name: `loop_${id}`, type: bool },
    start: yes,
    condition: condition ? read(reading, condition) : yes,
    next: next.value,
    body: readBody(reading, body, returns),
  };
  return { stmt: 'block', unchecked: false, body: [...readBody(reading, first, returns), own] };
}

function attempt(reading: Reading, { externalCall, clauses = [] }: AstNode, returns: Variable[]): Statement {
  const call = read(reading, externalCall);
  if (call.expr !== 'call') throw new Lacking('try on what is no call');
  const [success, ...others] = clauses;
  const catches = others.map(
    (clause): CatchClause => ({
      form: (clause.errorName || 'any') as CatchClause['form'],
      variable: parametersOf(reading, clause)[0],
      body: readBody(reading, clause.block, returns),
    }),
  );
  return {
    stmt: 'try',
    call,
    variables: parametersOf(reading, success),
    body: readBody(reading, success?.block, returns),
    catches,
  };
}

function statementsOf(reading: Reading, node: AstNode, returns: Variable[]): Statement[] {
  const bodyOf = (inner: AstNode | null | undefined): Statement[] => readBody(reading, inner, returns);
  switch (node.nodeType) {
    case 'Block':
      return (node.statements ?? []).flatMap(bodyOf);
    case 'UncheckedBlock':
      return [{ stmt: 'block', unchecked: true, body: (node.statements ?? []).flatMap(bodyOf) }];
    case 'ExpressionStatement':
      return performed(reading, node.expression as AstNode);
    case 'VariableDeclarationStatement':
      return [declaration(reading, node)];
    case 'IfStatement':
      return [
        {
          stmt: 'if',
          condition: read(reading, node.condition),
          body: bodyOf(node.trueBody),
          otherwise: bodyOf(node.falseBody),
        },
      ];
    case 'WhileStatement':
    case 'DoWhileStatement':
      return [
        {
          stmt: 'while',
          condition: read(reading, node.condition),
          bodyFirst: node.nodeType === 'DoWhileStatement',
          body: bodyOf(node.body),
        },
      ];
    case 'ForStatement':
      return [loop(reading, node, returns)];
    case 'Break':
    case 'Continue':
      return [{ stmt: 'jump', keyword: node.nodeType === 'Break' ? 'break' : 'continue' }];
    case 'Return':
      if (node.expression && returns.length > 0)
        return [{ stmt: 'return', value: readAs(reading, node.expression, resultType(typesOf(returns))) }];
      return [...(node.expression ? performed(reading, node.expression) : []), { stmt: 'return' }];
    case 'Throw':
      return [{ stmt: 'require' }];
    case 'RevertStatement':
      return [{ stmt: 'require', error: raised(reading, node.errorCall as AstNode)[0] }];
    case 'EmitStatement':
      return [emission(reading, node.eventCall as AstNode)];
    case 'TryStatement':
      return [attempt(reading, node, returns)];
    case 'InlineAssembly':
      return [readAssembly(reading, node)];
    case 'PlaceholderStatement':
      return [{ stmt: 'placeholder' }];
    default:
      throw new Lacking(node.nodeType);
  }
}

/** `returns` are those of the function that the statement stands in. */
export function readBody(
  reading: Reading,
  node: AstNode | null | undefined,
  returns: Variable[],
): Statement[] {
  if (!node) return [];
  let body: Statement[];
  try {
    body = statementsOf(reading, node, returns);
  } catch (error) {
    // A shape of tree that the reader does not expect costs only its statement too.
    const what = error instanceof Lacking ? error.message : `this form of ${node.nodeType}`;
    body = [evaluated({ expr: 'unread', type: nothing, what })];
  }
  for (const statement of body) if (!reading.origins.has(statement)) reading.origins.set(statement, node);
  return body;
}
