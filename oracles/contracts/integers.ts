/** Integer types, casts and literals in a syntax tree. */
import { type AstNode, typeOf } from '../../generators/syntax/solc-ast.ts';

export interface IntegerType {
  bits: number;
  signed: boolean;
}

export function integerType(name: string): IntegerType | undefined {
  const [, unsigned, bits] = /^(u?)int(\d+)$/.exec(name) ?? [];
  return bits ? { bits: Number(bits), signed: !unsigned } : undefined;
}

export function typeName({ bits, signed }: IntegerType): string {
  return `${signed ? '' : 'u'}int${bits}`;
}

export function isCast({ nodeType, kind }: AstNode): boolean {
  return nodeType === 'FunctionCall' && kind === 'typeConversion';
}

export function isLiteral(node: AstNode | undefined): boolean {
  return (
    typeOf(node).startsWith('int_const') ||
    (node !== undefined && isCast(node) && isLiteral(node.arguments?.[0]))
  );
}
