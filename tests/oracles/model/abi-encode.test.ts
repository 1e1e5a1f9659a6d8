import fc from 'fast-check';
import { AbiParameters, Hex } from 'ox';
import { expect, test } from 'vitest';
import type { Data } from '../../../generators/syntax/case.ts';
import {
  address,
  bool,
  fixedBytes,
  int,
  type StructDefinition,
  type Type,
  uint,
} from '../../../generators/syntax/types.ts';
import { encode } from '../../../oracles/model/abi-encode.ts';

/** A type as the model and as ox name it, with its values in both forms. */
interface Twin {
  type: Type;
  abi: AbiParameters.Parameter;
  values: fc.Arbitrary<[Data, unknown]>;
}

function twin<T extends Data>(
  type: Type,
  name: string,
  data: fc.Arbitrary<T>,
  toOx: (data: T) => unknown,
): Twin {
  return { type, abi: { type: name }, values: data.map((each) => [each, toOx(each)]) };
}

const unsigned = (bits: number) => fc.bigInt(0n, (1n << BigInt(bits)) - 1n);
const bytesBetween = (min: bigint, max: bigint) =>
  fc.array(fc.bigInt(min, max), { maxLength: 70, size: 'max' });
const size = fc.integer({ min: 1, max: 32 });

const leaf = fc.oneof(
  size.map((n) => twin(uint(n * 8), `uint${n * 8}`, unsigned(n * 8), BigInt)),
  size.map((n) =>
    twin(
      int(n * 8),
      `int${n * 8}`,
      unsigned(n * 8).map((value) => BigInt.asIntN(n * 8, value)),
      BigInt,
    ),
  ),
  size.map((n) =>
    twin(fixedBytes(n), `bytes${n}`, unsigned(n * 8), (value) => Hex.fromNumber(value, { size: n })),
  ),
  fc.constantFrom(
    twin(bool, 'bool', unsigned(1), Boolean),
    twin(address, 'address', unsigned(160), (value) => Hex.fromNumber(value, { size: 20 })),
    twin({ kind: 'enum', name: 'E', members: 4 }, 'uint8', unsigned(2), BigInt),
  ),
  fc.constantFrom(
    twin({ kind: 'bytes', text: false }, 'bytes', bytesBetween(0n, 255n), (bytes) =>
      Hex.fromBytes(Uint8Array.from(bytes, Number)),
    ),
    twin({ kind: 'bytes', text: true }, 'string', bytesBetween(32n, 126n), (bytes) =>
      String.fromCharCode(...bytes.map(Number)),
    ),
  ),
);

function unzip(pairs: [Data, unknown][]): [Data[], unknown[]] {
  return [pairs.map(([data]) => data), pairs.map(([, value]) => value)];
}

const together = (twins: Twin[]) => fc.tuple(...twins.map(({ values }) => values)).map(unzip);

const structs: StructDefinition[] = [];

function nested(depth: number): fc.Arbitrary<Twin> {
  if (depth === 0) return leaf;
  const part = nested(depth - 1);
  const array = fc.tuple(part, fc.constantFrom(undefined, undefined, 1, 2, 3)).map(
    ([{ type, abi, values }, length]): Twin => ({
      type: { kind: 'array', element: type, length },
      abi: { ...abi, type: `${abi.type}[${length ?? ''}]` },
      values: fc.array(values, { minLength: length ?? 0, maxLength: length ?? 3 }).map(unzip),
    }),
  );
  const struct = fc.array(part, { minLength: 1, maxLength: 3 }).map((fields): Twin => {
    const name = `S${structs.length}`;
    structs.push({ name, fields: fields.map(({ type }, index) => ({ name: `m${index}`, type })) });
    return {
      type: { kind: 'struct', name },
      abi: { type: 'tuple', components: fields.map(({ abi }) => abi) },
      values: together(fields),
    };
  });
  return fc.oneof(leaf, array, struct);
}

test('encodes random nested types as ox does', () => {
  const lists = fc
    .array(nested(3), { minLength: 1, maxLength: 3 })
    .chain((twins) => together(twins).map(([data, values]) => ({ twins, data, values })));
  fc.assert(
    fc.property(lists, ({ twins, data, values }) => {
      const types = twins.map(({ type }) => type);
      const parameters = twins.map(({ abi }) => abi);
      expect(`0x${encode(structs, types, data)}`).toBe(AbiParameters.encode(parameters, values));
    }),
    { seed: 1, numRuns: 500 },
  );
});
