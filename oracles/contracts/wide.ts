/** Recognises wraps that are one step of a computation whose result is right. */

import { type AstNode, nodesIn, type SourceText, typeOf } from '../../generators/syntax/solc-ast.ts';
import { type IntegerType, integerType, isCast } from './integers.ts';

export const wideReasons = {
  borrow: 'the function takes the borrow from a higher word',
  magnitude: 'it gives an unsigned number its sign',
  leftOffset: 'the left operand stands for a negative number, with which the sum is right',
  rightOffset: 'the right operand stands for a negative number, with which the sum is right',
  mask: 'it makes a mask of all the bits of its type',
  complement: "it computes with signed numbers in two's complement",
};
export type Wide = keyof typeof wideReasons;

function bare(node: AstNode | null | undefined): AstNode | undefined {
  const isBracket = node?.nodeType === 'TupleExpression' && node.components?.length === 1;
  return isBracket ? bare(node.components?.[0]) : (node ?? undefined);
}

function isNumber(node: AstNode | undefined, value: number): boolean {
  return typeOf(node) === `int_const ${value}`;
}

/** What a cast from the other signedness was given. */
function beforeSignCast(node: AstNode | undefined, { bits, signed }: IntegerType): IntegerType | undefined {
  const cast = bare(node);
  const from = cast && isCast(cast) ? integerType(typeOf(cast.arguments?.[0])) : undefined;
  return from?.bits === bits && from.signed !== signed ? from : undefined;
}

/** `if (a < b) high -= 1` or `high - (a < b ? 1 : 0)` goes with `a - b`. */
function takesBorrow(node: AstNode, routine: AstNode, text: SourceText): boolean {
  const spelled = (each: AstNode | undefined): string =>
    each ? text.textOf(bare(each) ?? each).replace(/\s/g, '') : '';
  const [a, b] = [node.leftHandSide ?? node.leftExpression, node.rightHandSide ?? node.rightExpression].map(
    spelled,
  );
  const isLess = (condition: AstNode | null | undefined): boolean =>
    [`${a}<${b}`, `${b}>${a}`].includes(spelled(bare(condition)));
  const decrements = (body: AstNode | undefined): boolean => {
    const [statement, ...others] = body?.statements ?? [body];
    const step = statement?.expression;
    const isStep = step?.operator === '--' || (step?.operator === '-=' && isNumber(step.rightHandSide, 1));
    return (
      others.length === 0 && isStep && ![a, b].includes(spelled(step.leftHandSide ?? step.subExpression))
    );
  };
  const isBorrow = (each: AstNode | undefined): boolean =>
    isLess(each?.condition) && isNumber(each?.trueExpression, 1) && isNumber(each?.falseExpression, 0);
  const takes = (each: AstNode): boolean =>
    each.nodeType === 'IfStatement'
      ? isLess(each.condition) && !each.falseBody && decrements(each.trueBody)
      : /^-=?$/.test(each.operator ?? '') && isBorrow(bare(each.rightHandSide ?? each.rightExpression));
  return nodesIn(routine, takes).length > 0;
}

/** The result goes back to a signed type through a shift to the right, whose wrong high bits a cast cuts off. */
function isSignedAgain(node: AstNode, { bits }: IntegerType, ancestors: AstNode[]): boolean {
  const [shift, ...outer] = ancestors.filter((each) => bare(each) === each).reverse();
  const isShifted = shift?.operator === '>>' && bare(shift.leftExpression) === node;
  const distance = Number(/^int_const (\d+)$/.exec(typeOf(shift?.rightExpression))?.[1] ?? Infinity);
  const casts = outer
    .slice(
      0,
      outer.findIndex((each) => !isCast(each)),
    )
    .map((each) => integerType(typeOf(each)));
  return isShifted && casts.some((type) => type?.signed && type.bits + distance <= bits);
}

/** `(1 << n) - 1`, where the shift leaves nothing once `n` is the width of the type. */
function isMask({ operator, leftExpression, rightExpression }: AstNode): boolean {
  const shift = bare(leftExpression);
  const bit = bare(shift?.leftExpression);
  const isOne = isNumber(bit && isCast(bit) ? bit.arguments?.[0] : bit, 1);
  return operator === '-' && shift?.operator === '<<' && isOne && isNumber(rightExpression, 1);
}

/** For `complement` and the offsets, the operands must still be checked as the code runs. */
export function wideAt(
  node: AstNode,
  type: IntegerType,
  ancestors: AstNode[],
  text: SourceText,
): Wide | undefined {
  const routine = ancestors.find(({ nodeType }) => nodeType === 'FunctionDefinition');
  if (node.subExpression)
    return node.operator === '-' && type.signed && beforeSignCast(node.subExpression, type)
      ? 'magnitude'
      : undefined;
  if (type.signed) return undefined;
  if (isMask(node)) return 'mask';
  if (/^-=?$/.test(node.operator ?? '') && routine && takesBorrow(node, routine, text)) return 'borrow';
  const operands = [node.leftExpression, node.rightExpression];
  const areSigned =
    operands.some((each) => beforeSignCast(each, type)) &&
    operands.every((each) => beforeSignCast(each, type) || /^int_const \d{1,30}$/.test(typeOf(each)));
  if (/^[-+*]$/.test(node.operator ?? '') && areSigned && isSignedAgain(node, type, ancestors))
    return 'complement';
  const [left, right] = [node.leftExpression, node.rightHandSide ?? node.rightExpression].map((each) =>
    beforeSignCast(each, type),
  );
  if (!/^\+=?$/.test(node.operator ?? '') || !left === !right) return undefined;
  return left ? 'leftOffset' : 'rightOffset';
}
