import { expect, test } from 'vitest';
import { sweepCase, sweepLength } from '../../../generators/arbitraries/sweep.ts';
import { printProgram } from '../../../generators/printer/program.ts';
import { binaryOperators } from '../../../generators/syntax/expressions.ts';
import { fits, type IntType } from '../../../generators/syntax/types.ts';
import { newest } from '../../cases.ts';

test('calls every 8-bit operator with each of its operand pairs exactly once', () => {
  const subjects = new Map<string, { arity: number; counts: Uint8Array }>();
  let strays = 0;
  for (let number = 0; number < sweepLength; number++) {
    const { program, calls } = sweepCase(number);
    const { parameters } = program.contracts[0].routines[0];
    const name =
      printProgram(program, newest)
        .match(/u?int8(?= a)|unchecked|(?<=return ).*(?=;)/g)
        ?.join(' ') ?? '';
    const subject = subjects.get(name) ?? {
      arity: parameters.length,
      counts: new Uint8Array(256 ** parameters.length),
    };
    subjects.set(name, subject);
    for (const { args } of calls as { args: bigint[] }[]) {
      if (!parameters.every(({ type }, index) => fits(type as IntType, args[index]))) strays++;
      subject.counts[args.reduce((index, value) => index * 256 + (Number(value) & 255), 0)]++;
    }
  }

  expect(strays).toBe(0);
  for (const [name, { counts }] of subjects) expect(new Set(counts), name).toEqual(new Set([1]));
  const wrapping = ['+', '-', '*', '/', '%', '**'];
  const wanted = ['uint8', 'int8'].flatMap((type) => [
    ...binaryOperators.map((operator) => `${type} a ${operator} b`),
    ...wrapping.map((operator) => `${type} unchecked a ${operator} b`),
  ]);
  const binaries = [...subjects].filter(([, { arity }]) => arity === 2).map(([name]) => name);
  expect(binaries.sort()).toEqual(wanted.sort());
  expect([...subjects.keys()]).toEqual(expect.arrayContaining(['int8 -a', 'uint8 ~a', 'int8 unchecked ++a']));
});
