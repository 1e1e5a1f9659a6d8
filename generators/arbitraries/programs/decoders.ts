/** Functions that hand their argument to a decoder: that of `abi.decode`, of return data, or of a `catch`. */

import { type Expression, literal, reference, tupleOf } from '../../syntax/expressions.ts';
import { refTo } from '../../syntax/identity.ts';
import { mainContract, type Routine } from '../../syntax/program.ts';
import type { CatchClause, Statement } from '../../syntax/statements.ts';
import {
  at,
  bytesInMemory,
  membersOf,
  resultType,
  stringInMemory,
  type Type,
  typesOf,
  uint256,
  type Variable,
} from '../../syntax/types.ts';
import { typesIn } from '../../syntax/walk.ts';
import { effect, type YulExpression, yulNumber } from '../../syntax/yul/tree.ts';
import { anyCatchForms } from '../code/control.ts';
import { type Encoding, freshName, type GeneratorContext } from '../context.ts';
import { anyReferenceType } from '../palette.ts';
import { isInput, isReturnable } from '../type-rules.ts';
import { routineOf } from './routines.ts';

const reasons: Encoding[] = [
  { selector: '08c379a0', types: [stringInMemory] },
  { selector: '08c379a0', types: [stringInMemory] },
  { selector: '4e487b71', types: [uint256] },
  { selector: '', types: [uint256] },
];

function anyDecodedTypes(context: GeneratorContext): Type[] {
  const { dice } = context;
  const fits = (type: Type): boolean => isInput(context, type) && isReturnable(context, type);
  return dice.list(1, 2, () =>
    dice.choose<Type>([
      [3, () => at(anyReferenceType(context, fits), 'memory')],
      [1, () => dice.pick(context.values.filter(fits))],
    ]),
  );
}

/** It ends with its argument as its raw return or revert data, whatever it declares. */
function echoing(context: GeneratorContext, name: 'return' | 'revert', types: Type[]): Routine {
  const routine = routineOf(context, 'external', 'pure', [bytesInMemory], types);
  const data = (routine.parameters[0] as Variable).name;
  const args: YulExpression[] = [yulNumber(0), { yul: 'position', name: data, part: 'memoryLength' }];
  const code = [effect({ yul: 'memory', name, region: { area: 'bytes', name: data }, args })];
  return { ...routine, body: [{ stmt: 'assembly', memorySafe: true, code }] };
}

function callOnSelf(callee: Routine, data: Variable): Expression {
  const target: Expression = {
    expr: 'environment',
    name: 'this',
    type: { kind: 'contract', name: mainContract },
  };
  const type = resultType(typesOf(callee.returns));
  return {
    expr: 'call',
    type,
    callee: { via: 'external', ...refTo(callee), target },
    args: [reference(data)],
  };
}

/** Each clause returns its number, and what it was given in encoded form. */
function tryAround(context: GeneratorContext, call: Expression): Statement {
  const clause = (number: bigint, types: Type[]): { variables: Variable[]; body: Statement[] } => {
    const variables = types.map((type) => ({ name: freshName(context, 'v'), type }));
    const encoded: Expression = {
      expr: 'encode',
      name: 'encode',
      type: bytesInMemory,
      args: variables.map(reference),
    };
    return { variables, body: [{ stmt: 'return', value: tupleOf([literal(uint256, number), encoded]) }] };
  };
  const catches = anyCatchForms(context).map(([form, types], index): CatchClause => {
    const {
      variables: [variable],
      body,
    } = clause(BigInt(2 + index), types);
    return { form, body, ...(variable && { variable }) };
  });
  return { stmt: 'try', call, catches, ...clause(1n, membersOf(call.type)) };
}

/** The last routine is the one to call. */
export function anyDecoder(context: GeneratorContext): Routine[] {
  const { dice, swarm } = context;
  const types = anyDecodedTypes(context);
  const input = at(bytesInMemory, dice.pick(['memory', 'calldata'] as const));
  const entry = (returns: Type[], encodings: Encoding[], code: (data: Variable) => Statement): Routine => {
    const routine = routineOf(context, 'public', 'view', [input], returns);
    const data = routine.parameters[0] as Variable;
    context.encodings.set(data.name, encodings);
    return { ...routine, body: [code(data)] };
  };
  const returning = (value: (data: Variable) => Expression): Routine =>
    entry(types, [{ selector: '', types }], (data) => ({ stmt: 'return', value: value(data) }));
  const tried = (callee: Routine, encodings: Encoding[]): Routine[] => [
    callee,
    entry([uint256, bytesInMemory], encodings, (data) => tryAround(context, callOnSelf(callee, data))),
  ];
  const returned = (): Routine[] => {
    const callee = echoing(context, 'return', types);
    return [callee, returning((data) => callOnSelf(callee, data))];
  };
  return dice.produce<Routine[]>([
    [
      'decoder:abi-decode',
      // A function type is no expression, so `abi.decode` cannot name it.
      typesIn(types).some(({ kind }) => kind === 'function') ? 0 : 3,
      () => [returning((data) => ({ expr: 'decode', type: resultType(types), data: reference(data) }))],
    ],
    ['decoder:return-data', 2, returned],
    [
      'decoder:return-data-in-try',
      0.5,
      () => tried(echoing(context, 'return', types), [{ selector: '', types }]),
    ],
    ['decoder:revert-data', 1 + swarm.tryCatch, () => tried(echoing(context, 'revert', []), reasons)],
  ]);
}
