import { expect, test } from 'vitest';
import { censusOf } from '../../../generators/features/census.ts';
import { reference } from '../../../generators/syntax/expressions.ts';
import { caseSchema, caseToJson } from '../../../generators/syntax/schema.ts';
import { uint256 } from '../../../generators/syntax/types.ts';
import { caseOf, generated, legacy, newest, returning } from '../../cases.ts';

test('generated cases come back from JSON as they were', () => {
  for (const testCase of generated(30, [legacy('0.5.17'), newest, { ...newest, pipeline: 'ir' }])) {
    const json = caseToJson(testCase);
    const read = caseSchema.parse(JSON.parse(json));
    expect(read).toEqual(testCase);
    expect(caseToJson(read)).toBe(json);
  }
});

test.for([
  { counter: 'n1', recursive: true, stored: undefined },
  { counter: 'depth', recursive: true, stored: true },
  { counter: 'number', recursive: false, stored: false },
  { counter: 'p1', recursive: false, stored: undefined },
])(
  'a first parameter $counter with recursive=$recursive is stored as $stored',
  ({ counter, recursive, stored }) => {
    const parameter = { name: counter, type: uint256 };
    const callee = { via: 'internal', name: 'f' } as const;
    const routine = returning('f', [parameter], {
      expr: 'call',
      type: uint256,
      callee,
      args: [reference(parameter)],
    });
    const testCase = caseOf([recursive ? { ...routine, recursive } : routine], []);
    const json = JSON.parse(caseToJson(testCase));
    expect(json.program.contracts[0].routines[0].recursive).toBe(stored);
    expect(caseSchema.parse(json)).toEqual(testCase);
    expect(censusOf(testCase).generated).toContain('control:recursion');
  },
);
