import { expect, test } from 'vitest';
import { censusOf } from '../../../generators/features/census.ts';
import { caseSchema, caseToJson } from '../../../generators/syntax/schema.ts';
import { caseSeries, newest } from '../../cases.ts';
import { compiled, judged, modelRun, numbersFrom } from '../fixtures.ts';

async function expectAgreement(testCase) {
  for (const pipeline of ['legacy', 'ir']) {
    const { checks, mismatches } = await judged(testCase, 'latest', pipeline);
    expect({ judged: checks > 0, mismatches }).toEqual({ judged: true, mismatches: [] });
  }
}

test('both code generators agree with the model on a program with each of these features', async () => {
  const missing = new Set(
    `data:overflowing-constant call:static call:delegated ether:send-or-transfer contract:salted-creation`.split(
      /\s+/,
    ),
  );
  const caseAt = caseSeries([newest], 'general');
  for (const number of numbersFrom([39, 27, 21, 8, 7], 600)) {
    if (missing.size === 0) break;
    const testCase = caseAt(number);
    const shown = censusOf(testCase, modelRun(testCase)).executed.filter((feature) => missing.has(feature));
    if (shown.length === 0) continue;
    // A code generator may lack the stack or the code for a program, or have a known crash on it.
    const builds = await Promise.all(
      ['legacy', 'ir'].map((pipeline) => compiled(testCase, 'latest', pipeline)),
    );
    if (
      builds.some(({ compilation }) =>
        ['stack-too-deep', 'unimplemented', 'crash'].includes(compilation.status),
      )
    )
      continue;
    for (const feature of shown) missing.delete(feature);
    await expectAgreement(caseSchema.parse(JSON.parse(caseToJson(testCase))));
  }
  expect([...missing]).toEqual([]);
});
