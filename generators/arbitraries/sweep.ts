/** Every operand pair of every 8-bit operator, as a fixed series of cases. */
import { type Call, type Case, caseFormat } from '../syntax/case.ts';
import {
  arithmeticOperators,
  binary,
  binaryOperators,
  type Expression,
  isScaling,
  reference,
} from '../syntax/expressions.ts';
import { emptyContract, mainContract, plainRoutine } from '../syntax/program.ts';
import type { Statement } from '../syntax/statements.ts';
import { type IntType, int, rangeOf, uint, type Variable } from '../syntax/types.ts';

interface SweptOperation {
  value: Expression;
  parameters: Variable[];
  unchecked: boolean;
  /** The first release that has the operation. */
  from: string;
  /** Which share of the first operand's values the case takes. */
  slice?: number;
}

/** A binary operator's pairs are split over this many cases, so that workers can share them. */
const slices = 16;

function operationsOn(type: IntType): SweptOperation[] {
  const a = { name: 'a', type };
  const from = '0.4.21';
  const binaries = binaryOperators.map((operator) => {
    const b = { name: 'b', type: isScaling(operator) ? uint(8) : type };
    const mayWrap = operator === '**' || (arithmeticOperators as readonly string[]).includes(operator);
    return {
      value: binary(operator, reference(a), reference(b)),
      parameters: [a, b],
      mayWrap,
      from: operator === '**' && type.signed ? '0.6.0' : from,
    };
  });
  const unaries: Expression[] = [
    ...(type.signed ? (['~', '-'] as const) : (['~'] as const)).map(
      (operator): Expression => ({ expr: 'unary', type, operator, operand: reference(a) }),
    ),
    ...(['++', '--'] as const).map(
      (operator): Expression => ({ expr: 'step', type, operator, prefix: true, target: reference(a) }),
    ),
  ];
  return [...binaries, ...unaries.map((value) => ({ value, parameters: [a], mayWrap: true, from }))].flatMap(
    ({ mayWrap, ...operation }) => [
      { ...operation, unchecked: false },
      ...(mayWrap ? [{ ...operation, unchecked: true, from: '0.8.0' }] : []),
    ],
  );
}

const operations = [uint(8), int(8)]
  .flatMap(operationsOn)
  .flatMap((operation) =>
    operation.parameters.length === 1
      ? operation
      : Array.from({ length: slices }, (_, slice) => ({ ...operation, slice })),
  );

export const sweepLength = operations.length;

function valuesOf({ type }: Variable): bigint[] {
  return Array.from({ length: 256 }, (_, index) => rangeOf(type as IntType).min + BigInt(index));
}

/**
 * One case of the series. `number` runs from 0 to `sweepLength - 1`.
 *
 * @example
 * sweepCase(0).calls.length; // 4096: a sixteenth of the operand pairs of uint8 + uint8
 */
export function sweepCase(number: number): Case {
  const { value, parameters, unchecked, from, slice = 0 } = operations[number] as SweptOperation;
  const [first = [], second] = parameters.map(valuesOf);
  const inputs = second
    ? first.filter((_, index) => index % slices === slice).flatMap((a) => second.map((b) => [a, b]))
    : first.map((a) => [a]);
  const result: Statement = { stmt: 'return', value };
  const body: Statement[] = [unchecked ? { stmt: 'block', unchecked, body: [result] } : result];
  const routine = {
    ...plainRoutine('f'),
    mutability: 'pure' as const,
    parameters,
    returns: [{ name: 'r', type: value.type }],
    body,
  };
  const call = (name: string, args: bigint[]): Call => ({ name, args, sender: 0, value: 0n });
  return {
    format: caseFormat,
    program: {
      abiCoder: 'default',
      structs: [],
      variables: [],
      routines: [],
      contracts: [{ ...emptyContract(mainContract), routines: [routine] }],
    },
    reach: { from, evmVersion: 'byzantium', irOnly: false },
    tuning: {},
    deployment: call('constructor', []),
    calls: inputs.map((args) => call('f', args)),
  };
}
