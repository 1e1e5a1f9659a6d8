import { expect, test } from 'vitest';
import { caseSchema, caseToJson } from '../../../generators/syntax/schema.ts';
import { generated, legacy, newest } from '../../cases.ts';

test('generated cases come back from JSON as they were', () => {
  for (const testCase of generated(30, [legacy('0.5.17'), newest, { ...newest, pipeline: 'ir' }])) {
    const json = caseToJson(testCase);
    const read = caseSchema.parse(JSON.parse(json));
    expect(read).toEqual(testCase);
    expect(caseToJson(read)).toBe(json);
  }
});
