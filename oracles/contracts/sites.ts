/** The places in a source where an integer can wrap or be cut short. */

import { atLeast } from '../../generators/dialect/targets.ts';
import {
  type AstNode,
  contains,
  type Place,
  type Range,
  rangeOf,
  type Source,
  type SourceText,
  typeOf,
  walk,
} from '../../generators/syntax/solc-ast.ts';
import { isCode, tokensOf } from '../../generators/syntax/tokens.ts';
import { type Declared, declaredAt } from './declared.ts';
import { type IntegerType, integerType, isCast, isLiteral } from './integers.ts';
import { type Wide, wideAt } from './wide.ts';

export type Operator = '+' | '-' | '*' | '**' | '/' | 'negate' | '++' | '--' | 'cast';

export interface Site extends Place {
  src: string;
  expression: string;
  operator: Operator;
  type: IntegerType;
  /** The type of an exponent, or of what a cast is given. */
  operandType?: IntegerType;
  /** For a cast: its operand, and the function that it stands in. */
  ranges?: { operand: Range; routine: Range };
  /** The result is at once cast to the other signedness, so it need only fit that. */
  reinterpreted: boolean;
  /** Why a wrap here is no finding. */
  intended?: string;
  /** The kind of wider computation that it may be a step of. */
  wide?: Wide;
  /** Where the source says that it may wrap: in a comment, in the name or documentation of its function, or in the names of its operands. */
  declared?: Declared;
}

function operatorOf(node: AstNode): Operator | undefined {
  const { nodeType, operator = '' } = node;
  if (isCast(node)) return 'cast';
  if (nodeType === 'UnaryOperation')
    return operator === '-' ? 'negate' : (['++', '--'] as const).find((each) => each === operator);
  if (nodeType !== 'BinaryOperation' && nodeType !== 'Assignment') return undefined;
  const suffix = nodeType === 'Assignment' ? '=' : '';
  return (['+', '-', '*', '**', '/'] as const).find((each) => each + suffix === operator);
}

const allowing = /\bsoldiff[-: ]+allow\b/;

/** A comment allows what starts on its line or, where it stands alone, the statement or definition after it. */
function allowances({ content, ast }: Source, text: SourceText): { lines: Set<number>; ranges: Range[] } {
  const lines = new Set<number>();
  const starts = new Set<number>();
  let [offset, lastCode, waiting] = [0, -1, false];
  for (const token of allowing.test(content) ? tokensOf(content) : []) {
    if (isCode(token)) {
      if (waiting) starts.add(offset);
      [lastCode, waiting] = [offset, false];
    } else if (allowing.test(token.text)) {
      const { line } = text.placeAt(offset);
      if (lastCode >= 0 && text.placeAt(lastCode).line === line) lines.add(line);
      else waiting = true;
    }
    offset += Buffer.byteLength(token.text);
  }
  const ranges: Range[] = [];
  if (starts.size > 0)
    walk(ast, ({ nodeType, src }) => {
      if (nodeType !== 'SourceUnit' && starts.has(rangeOf(src).start)) ranges.push(rangeOf(src));
    });
  return { lines, ranges };
}

function isReinterpreted(type: IntegerType, ancestors: AstNode[]): boolean {
  const parent = ancestors.findLast(
    ({ nodeType }) => nodeType !== 'TupleExpression' && nodeType !== 'Conditional',
  );
  const target = parent && isCast(parent) ? integerType(typeOf(parent)) : undefined;
  return target?.bits === type.bits && target.signed !== type.signed;
}

export function sitesIn(source: Source, text: SourceText, version: string): Site[] {
  const allowed = allowances(source, text);
  const sites: Site[] = [];
  walk(source.ast, (node, ancestors) => {
    const [operator, type] = [operatorOf(node), integerType(typeOf(node))];
    if (!operator || !type || (operator === '/' && !type.signed)) return;
    const routine = ancestors.find(({ nodeType }) => /^(Function|Modifier)Definition$/.test(nodeType));
    const operand =
      operator === 'cast' ? node.arguments?.[0] : operator === '**' ? node.rightExpression : undefined;
    const operandType = integerType(typeOf(operand));
    const checked =
      atLeast(version, '0.8.0') && !ancestors.some(({ nodeType }) => nodeType === 'UncheckedBlock');
    if (operator === 'cast' ? !routine || !operandType || operandType.bits <= type.bits : checked) return;
    const place = text.placeOf(node);
    const range = rangeOf(node.src);
    const reasons = {
      'a comment allows it':
        allowed.lines.has(place.line) || allowed.ranges.some((each) => contains(each, range)),
      // Full-precision division, as in the common mulDiv, works modulo 2**256 throughout.
      'the function does modular arithmetic': routine && /\bmulmod\s*\(/.test(text.textOf(routine)),
      'it spells a constant':
        (operator === '-' && isLiteral(node.leftExpression) && isLiteral(node.rightExpression)) ||
        (operator === 'negate' && isLiteral(node.subExpression)),
    };
    sites.push({
      ...place,
      src: node.src,
      expression: text.textOf(node).replace(/\s+/g, ' '),
      operator,
      type,
      operandType,
      ...(operator === 'cast' &&
        operand &&
        routine && { ranges: { operand: rangeOf(operand.src), routine: rangeOf(routine.src) } }),
      reinterpreted: isReinterpreted(type, ancestors),
      wide: operator === 'cast' ? undefined : wideAt(node, type, ancestors, text),
      declared: operator === 'cast' ? undefined : declaredAt(node, ancestors, text),
      intended: Object.entries(reasons).find(([, holds]) => holds)?.[0],
    });
  });
  return sites;
}
