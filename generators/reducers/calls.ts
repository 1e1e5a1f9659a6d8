import { type Call, type Case, type Data, parameterFinder } from '../syntax/case.ts';
import {
  isResizable,
  isValue,
  partTypes,
  type StructDefinition,
  type Type,
  typesOf,
} from '../syntax/types.ts';
import { type Candidate, withoutChunks } from './reducer.ts';

/** The last call is the one that goes wrong, so it stays longest. */
export function* dropCalls(testCase: Case): Iterable<Candidate> {
  const { calls } = testCase;
  for (const earlier of withoutChunks(calls.slice(0, -1)))
    yield () => ({ ...testCase, calls: [...earlier, ...calls.slice(-1)] });
  if (calls.length > 0) yield () => ({ ...testCase, calls: calls.slice(0, -1) });
}

/** Numbers nearer to zero: the smallest, then the top bit alone, then fewer digits. */
export function smallerNumbers(value: bigint): bigint[] {
  if (value < 0n)
    return [0n, ...smallerNumbers(-value).map((smaller) => -smaller)].filter(
      (smaller, index) => index === 0 || smaller !== 0n,
    );
  const bits = BigInt(value.toString(2).length);
  const options = [
    0n,
    1n,
    2n,
    value >> (bits / 2n),
    BigInt.asUintN(Number(bits / 2n), value),
    value >> 8n,
    value >> 1n,
  ];
  return [...new Set(options)].filter((option) => option < value);
}

function* smallerData(structs: StructDefinition[], type: Type, data: Data): Iterable<Data> {
  if (isValue(type)) {
    yield* smallerNumbers(data as bigint);
    return;
  }
  const parts = data as Data[];
  if (isResizable(type) && parts.length > 0)
    yield* [[], parts.slice(0, parts.length >> 1), parts.slice(1), parts.slice(0, -1)];
  if (type.kind === 'bytes') {
    yield parts.map(() => 1n);
    return;
  }
  for (const [index, part] of partTypes(structs, type, parts.length).entries()) {
    for (const smaller of smallerData(structs, part, parts[index] as Data)) yield parts.with(index, smaller);
  }
}

function* smallerCalls(structs: StructDefinition[], types: Type[], call: Call): Iterable<Call> {
  const { damage: _, ...intact } = call;
  yield* [intact, { ...call, sender: 0 }, { ...call, value: 0n }, { ...call, value: 1n }];
  for (const [index, type] of types.entries()) {
    for (const smaller of smallerData(structs, type, call.args[index] as Data))
      yield { ...call, args: call.args.with(index, smaller) };
  }
}

export function* simplifyArguments(testCase: Case): Iterable<Candidate> {
  const { program, deployment, calls } = testCase;
  const parametersOf = parameterFinder(program);
  for (const [index, call] of [deployment, ...calls].entries()) {
    for (const smaller of smallerCalls(program.structs, typesOf(parametersOf(call)), call)) {
      yield () =>
        index === 0
          ? { ...testCase, deployment: smaller }
          : { ...testCase, calls: calls.with(index - 1, smaller) };
    }
  }
}
