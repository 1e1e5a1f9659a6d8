import { expect, test } from 'vitest';
import { ruleNames } from '../../../generators/breaches/catalogue.ts';
import { buildMatrix } from '../../../harness/compilers/matrix.ts';
import { invalidKind } from '../../../harness/kinds/invalid/kind.ts';
import { faultsOf } from '../../../harness/runs/cases/draft.ts';
import { legacy } from '../../cases.ts';
import { shrunk, tools } from '../fixtures.ts';

const drawn = (seed, matrix) =>
  invalidKind.draw({ seed, number: seed, mode: 'invalid', common: false }, matrix, tools);

test('the newest release refuses a breach of every rule but one, in a program that it accepts without', async () => {
  const matrix = await buildMatrix({ solc: ['latest'], pipeline: ['legacy'] });
  const missing = new Set(ruleNames.filter((rule) => rule !== 'effect-in-overriding-modifier'));
  for (let seed = 0; seed < 600 && missing.size > 0; seed++) {
    const { valid, breaches } = drawn(seed, matrix);
    const fresh = breaches.filter(({ rule }) => missing.delete(rule));
    if (fresh.length === 0) continue;
    const stored = invalidKind.schema.parse(JSON.parse(invalidKind.toJson({ valid, breaches: fresh })));
    expect(await invalidKind.examine(stored, matrix, tools)).toMatchObject([
      { checks: fresh.length, mismatches: [] },
    ]);
  }
  expect([...missing]).toEqual([]);
});

/** The shrunk source of the first breach of that rule which the release accepts. */
async function accepted(solc, rule) {
  const matrix = await buildMatrix({ solc: [solc], pipeline: ['legacy'] });
  for (let seed = 0; seed < 60; seed++) {
    const { valid, breaches } = drawn(seed, matrix);
    const testCase = { valid, breaches: breaches.filter((each) => each.rule === rule) };
    const [fault] = faultsOf(invalidKind, testCase, await invalidKind.examine(testCase, matrix, tools));
    if (!fault) continue;
    expect(fault.signature.kind).toBe('accepted-source');
    return invalidKind.print(await shrunk(invalidKind, fault, matrix), legacy(matrix[0].compiler.version));
  }
  expect.unreachable('no breach was accepted');
}

test('0.8.13 accepts an override in another data location, and the finding shrinks to two functions', async () => {
  const text = await accepted('0.8.13', 'override-in-other-location');
  expect(text.match(/function \w/g)).toHaveLength(2);
  expect([/ calldata\b/.test(text), / memory\b/.test(text)]).toEqual([true, true]);
});

test('the newest release lets the override of a modifier break the promise of a function that has it', async () => {
  const text = await accepted('latest', 'effect-in-overriding-modifier');
  expect(text).toMatch(/(pure|view) guard[\s\S]*modifier guard\(\) override \{\n +[^_ ]/);
});
