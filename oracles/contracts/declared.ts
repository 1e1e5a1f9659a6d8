/** Recognises wraps of which the source itself says that they are meant. A claim that none can happen is no such word. */

import { type AstNode, rangeOf, type SourceText } from '../../generators/syntax/solc-ast.ts';

const wrap = '(?:(?:over|under)flow(?:s|ing)?|wrap(?:s|ping)?(?:[ -]?around)?)';
const meant = '(?:desired|intended|intentional|deliberate|acceptable|expected|allowed|ok|okay|fine)';
const saysSo = new RegExp(
  `\\b${wrap} (?:here )?(?:is|are) ${meant}\\b|\\b(?:intentional(?:ly)?|deliberate(?:ly)?|meant to|relies on|allow(?:s|ed)?(?: for| to)?) (?:an? )?${wrap}\\b`,
  'i',
);
const setsPrecondition =
  /undefined behaviou?r|\bunchecked\b|(not|n't) check|\bassum(e[sd]?|ing)\b|precondition|caller.{0,20}responsib/i;
const namesReading = /cumulative|accumulator|growth|timestamp|^time$|^seconds/i;
const denies = /\b(not|never|no|cannot|without)\b|n't\b/i;

/** The comments within a statement's lines, and those directly above it or above its twins, which differ only in digits. */
function commentsOn(statement: AstNode, text: SourceText): string[] {
  const [first, last] = [text.placeOf(statement).line, text.placeAt(rangeOf(statement.src).end).line];
  const shapeAt = (line: number): string => text.lineAt(line).replace(/\d/g, '');
  let top = first;
  while (top > 1 && shapeAt(top - 1) === shapeAt(first)) top--;
  while (top > 1 && /^\s*(\/\/|\/?\*)/.test(text.lineAt(top - 1))) top--;
  const lines = Array.from(
    { length: (/Block|If|Function/.test(statement.nodeType) ? first : last) - top + 1 },
    (_, index) => text.lineAt(top + index),
  );
  return lines.flatMap((line) => /(?:\/\/|\/\*|^\s*\*)(.*)/.exec(line)?.[1]?.split(/[.;,] /) ?? []);
}

/** A variable or a member that is named like a clock or an accumulator. The chain's own clock is no caller's choice. */
function isReading(node: AstNode | undefined): boolean {
  if (node?.nodeType === 'BinaryOperation')
    return node.operator === '-' && isReading(node.leftExpression) && isReading(node.rightExpression);
  return node?.expression?.name !== 'block' && namesReading.test(node?.memberName ?? node?.name ?? '');
}

/** Only a comment holds for every caller. The others say what a function expects of its inputs. */
export type Declared = 'comment' | 'name' | 'documentation' | 'readings';

export function declaredAt(node: AstNode, ancestors: AstNode[], text: SourceText): Declared | undefined {
  const statements = ancestors.filter(({ nodeType }) =>
    /^(Return|UncheckedBlock)$|(Expression|Declaration|If)Statement$/.test(nodeType),
  );
  const allows = (comment: string): boolean => saysSo.test(comment) && !denies.test(comment);
  if (statements.some((each) => commentsOn(each, text).some(allows))) return 'comment';
  if (isReading(node)) return 'readings';
  const routine = ancestors.find(({ nodeType }) => nodeType === 'FunctionDefinition');
  if (/^_?(unchecked|unsafe|wrapping|raw)[A-Z]|[a-z](Unchecked|Unsafe)$/.test(routine?.name ?? ''))
    return 'name';
  return routine && commentsOn(routine, text).some((comment) => setsPrecondition.test(comment))
    ? 'documentation'
    : undefined;
}
