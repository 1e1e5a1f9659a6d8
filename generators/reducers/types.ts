/** Replaces a type with a simpler one, everywhere at once. */

import { type Call, type Case, type Data, parameterFinder, zeroOf } from '../syntax/case.ts';
import { assign, type Expression, literal } from '../syntax/expressions.ts';
import type { Program } from '../syntax/program.ts';
import {
  type ArrayType,
  address,
  at,
  fieldsOf,
  fits,
  int,
  isRecursive,
  isValue,
  locationOf,
  partTypes,
  type StructDefinition,
  sameType,
  type Type,
  typeKey,
  uint,
  uint256,
} from '../syntax/types.ts';
import { isExpression, isType, rewrite, typesIn } from '../syntax/walk.ts';
import type { Candidate } from './reducer.ts';

/** How the values of a type become those of the simpler one. */
interface Narrowing {
  from: Type;
  to: Type;
  /** The simpler type is the one part of the other that is kept. */
  unwraps?: true;
}

function* narrowingsOf({ structs }: Program, from: Type): Iterable<Narrowing> {
  const [only, other] = from.kind === 'struct' ? fieldsOf(structs, from.name) : [];
  if (only && !other && !isRecursive(structs, from)) yield { from, to: only.type, unwraps: true };
  if (from.kind === 'mapping') yield { from, to: from.value, unwraps: true };
  if (from.kind === 'array') {
    yield { from, to: from.element, unwraps: true };
    for (const length of [1, 2]) if (length < (from.length ?? 0)) yield { from, to: { ...from, length } };
  }
  if (from.kind === 'contract') yield { from, to: address };
  if (from.kind === 'enum') yield { from, to: uint(8) };
  if (from.kind === 'user') yield { from, to: from.underlying };
  if (from.kind === 'int' && from.bits < 256) yield { from, to: from.signed ? int(256) : uint256 };
  if (from.kind === 'int' && from.signed && from.bits === 256) yield { from, to: uint256 };
}

function narrowedValue(to: Type, value: bigint): bigint {
  return isValue(to) && fits(to, value) ? value : 1n;
}

function narrowedData(structs: StructDefinition[], narrowing: Narrowing, type: Type, data: Data): Data {
  const { from, to, unwraps } = narrowing;
  if (isValue(type)) return sameType(type, from) ? narrowedValue(to, data as bigint) : data;
  if (type.kind === 'bytes') return data;
  const parts = partTypes(structs, type, (data as Data[]).length).map((part, index) =>
    narrowedData(structs, narrowing, part, (data as Data[])[index] as Data),
  );
  if (!sameType(type, from)) return parts;
  return unwraps ? (parts[0] ?? zeroOf(structs, to)) : parts.slice(0, (to as ArrayType).length);
}

/** `node` has its new types already, and `original` its old ones. */
function narrowedExpression(
  { from, to, unwraps }: Narrowing,
  node: Expression,
  original: Expression,
): Expression {
  const isOf = ({ type }: Expression): boolean => sameType(type, from);
  if (node.expr === 'literal' && isOf(original)) return { ...node, value: narrowedValue(to, node.value) };
  if (node.expr === 'convert' && sameType(node.operand.type, node.type)) return node.operand;
  if (node.expr === 'compose' && isOf(original))
    return unwraps
      ? (node.args[0] as Expression)
      : { ...node, args: node.args.slice(0, (to as ArrayType).length) };
  if (!('base' in node && 'base' in original && isOf(original.base))) return node;
  if (!unwraps)
    return node.expr === 'index' && node.index.expr === 'literal'
      ? { ...node, index: literal(uint256, 0n) }
      : node;
  if (node.expr === 'length') return literal(uint256, 1n);
  return node.expr === 'push' && node.value ? assign(node.base, node.value) : node.base;
}

function narrowed(testCase: Case, narrowing: Narrowing): Case {
  const { program, deployment, calls } = testCase;
  const { from, to } = narrowing;
  const parametersOf = parameterFinder(program);
  const retyped = (call: Call): Call => ({
    ...call,
    args: parametersOf(call).map(({ type }, index) =>
      narrowedData(program.structs, narrowing, type, call.args[index] as Data),
    ),
  });
  const change = (part: object, original: object): object => {
    if (isType(original))
      return sameType(original, from) ? at(at(to, undefined), locationOf(original)) : part;
    return isExpression(part) ? narrowedExpression(narrowing, part, original as Expression) : part;
  };
  return {
    ...testCase,
    program: rewrite(program, change),
    deployment: retyped(deployment),
    calls: calls.map(retyped),
  };
}

/** Outer types come first. */
export function* narrowTypes(testCase: Case): Iterable<Candidate> {
  const types = new Map(typesIn(testCase.program).map((type) => [typeKey(type), type]));
  for (const type of types.values())
    for (const narrowing of narrowingsOf(testCase.program, type)) yield () => narrowed(testCase, narrowing);
}
