/** Constructs whose documented meaning depends on the release or on the code generator. */
import { atLeast, type Target, usesIr } from '../../generators/dialect/targets.ts';
import { type AstNode, nodesIn, typeOf } from '../../generators/syntax/solc-ast.ts';
import { integerType, isLiteral } from './sites.ts';

interface Change {
  /** The release that changed it, or `ir` for a difference between the code generators. */
  at: string;
  description: string;
  /** The documentation page that says so. */
  source: string;
  appliesTo: (node: AstNode, around: Around) => boolean;
}

interface Around {
  ancestors: AstNode[];
  /** The ids of the state variables that are no constants. */
  state: Set<number>;
}

function isWriting(node: AstNode): boolean {
  if (node.nodeType === 'FunctionCall')
    return node.kind === 'functionCall' && !/\b(pure|view)\b/.test(typeOf(node.expression));
  return node.nodeType === 'Assignment' || node.operator === '++' || node.operator === '--';
}

function siblingsOf(node: AstNode): (AstNode | null | undefined)[] {
  if (node.nodeType === 'BinaryOperation' && node.operator !== '&&' && node.operator !== '||')
    return [node.leftExpression, node.rightExpression];
  if (node.nodeType === 'Assignment')
    return node.operator === '=' && node.leftHandSide?.nodeType === 'Identifier'
      ? []
      : [node.leftHandSide, node.rightHandSide];
  return node.nodeType === 'FunctionCall' ? (node.arguments ?? []) : [];
}

function readsState(root: AstNode, { state }: Around): boolean {
  const reads = (node: AstNode): boolean =>
    state.has(node.referencedDeclaration ?? -1) ||
    node.memberName === 'balance' ||
    (node.kind === 'functionCall' && !/\bpure\b/.test(typeOf(node.expression)));
  return nodesIn(root, reads).length > 0;
}

/** One operand writes what another may read. A call cannot write a local. */
function hasOpenOrder(node: AstNode, around: Around): boolean {
  const operands = siblingsOf(node).filter((each) => each !== null && each !== undefined);
  return operands.some((writer) => {
    const writes = operands.length > 1 ? nodesIn(writer, isWriting) : [];
    const writesLocal = writes.some(({ nodeType }) => nodeType !== 'FunctionCall');
    const isAffected = (other: AstNode): boolean =>
      other !== writer &&
      (writesLocal
        ? nodesIn(other, ({ nodeType }) => nodeType === 'Identifier').length > 0
        : readsState(other, around));
    return writes.length > 0 && operands.some(isAffected);
  });
}

function repeatsBody(modifier: AstNode): boolean {
  const placeholders = (node: AstNode): number =>
    nodesIn(node, ({ nodeType }) => nodeType === 'PlaceholderStatement').length;
  const loops = nodesIn(modifier, ({ nodeType }) => /^(For|While|DoWhile)Statement$/.test(nodeType));
  return placeholders(modifier) > 1 || loops.some((loop) => placeholders(loop) > 0);
}

const irChanges = 'Solidity IR-based Codegen Changes';

export const changes: Change[] = [
  {
    at: '0.5.0',
    description: 'a signed right shift rounds down, and no longer towards zero',
    source: 'Solidity v0.5.0 Breaking Changes',
    appliesTo: (node) => /^>>=?$/.test(node.operator ?? '') && integerType(typeOf(node))?.signed === true,
  },
  {
    at: '0.6.0',
    description: 'a power has the type of its base',
    source: 'Solidity v0.6.0 Breaking Changes',
    appliesTo: ({ operator, leftExpression, rightExpression }) =>
      operator === '**' && !isLiteral(rightExpression) && typeOf(leftExpression) !== typeOf(rightExpression),
  },
  {
    at: '0.7.0',
    description: 'a literal that is shifted or raised by a variable has 256 bits',
    source: 'Solidity v0.7.0 Breaking Changes',
    appliesTo: ({ operator = '', leftExpression, rightExpression }) =>
      ['**', '<<', '>>'].includes(operator) && isLiteral(leftExpression) && !isLiteral(rightExpression),
  },
  {
    at: '0.8.0',
    description: 'a**b**c is read as a**(b**c)',
    source: 'Solidity v0.8.0 Breaking Changes',
    appliesTo: ({ operator, leftExpression, rightExpression }) =>
      operator === '**' && [leftExpression?.operator, rightExpression?.operator].includes('**'),
  },
  {
    at: 'ir',
    description: 'operands with side effects are evaluated in another order',
    source: irChanges,
    appliesTo: hasOpenOrder,
  },
  {
    at: 'ir',
    description: 'each `_;` of a modifier starts with fresh parameters and return variables',
    source: irChanges,
    appliesTo: (node) => node.nodeType === 'ModifierDefinition' && repeatsBody(node),
  },
  {
    at: 'ir',
    description: "state variables are initialised after the constructors of the contract's bases",
    source: irChanges,
    appliesTo: (node, around) =>
      around.state.has(node.id) &&
      (around.ancestors.at(-1)?.linearizedBaseContracts?.length ?? 0) > 1 &&
      Boolean(node.value) &&
      readsState(node.value as AstNode, around),
  },
];

/** Whether a change lies between two targets. */
export function separates({ at }: Pick<Change, 'at'>, one: Target, other: Target): boolean {
  return at === 'ir'
    ? usesIr(one.pipeline) !== usesIr(other.pipeline)
    : atLeast(one.version, at) !== atLeast(other.version, at);
}
