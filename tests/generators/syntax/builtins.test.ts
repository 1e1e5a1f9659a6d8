import { expect, test } from 'vitest';
import { printProgram } from '../../../generators/printer/program.ts';
import { literal } from '../../../generators/syntax/expressions.ts';
import { address, bool, fixedBytes } from '../../../generators/syntax/types.ts';
import { caseOf, newest, returning } from '../../cases.ts';

test.each([
  ['hashesCode', address, 'codehash'],
  ['landsAsSalted', fixedBytes(32), '{salt: salt}'],
])('%s is written only for an EVM that has its opcode', (name, type, code) => {
  const fact = { expr: 'builtin', type: bool, name, args: [literal(type, 1n)] };
  const { program } = caseOf([returning('f', [], fact)], []);
  expect(printProgram(program, { ...newest, evmVersion: 'constantinople' })).toContain(code);
  expect(() => printProgram(program, { ...newest, evmVersion: 'byzantium' })).toThrow(/constantinople/i);
});
