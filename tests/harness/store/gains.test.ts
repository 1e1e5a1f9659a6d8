import { appendFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { appendGain, readGains } from '../../../harness/store/gains.ts';
import { scratchFolder } from '../compilers/fixtures.ts';

const gainOf = (text: string) => ({ build: 'b', kept: [{ text, blocks: [1, 2] }], crashes: [] });

test("the gains of a long run are read whole, past the limit for a user's file and past a line that was cut short", () => {
  const folder = scratchFolder();
  const path = join(folder, 'gains.jsonl');
  const texts = ['é'.repeat(3 * 2 ** 20), 'a\nb', 'ü'.repeat(2 * 2 ** 20)];
  for (const [position, text] of texts.entries()) {
    appendGain(folder, position, gainOf(text));
    appendFileSync(path, '\n{"position":9,"gain":{"bui');
  }
  expect(statSync(path).size).toBeGreaterThan(8 * 2 ** 20);
  expect([...readGains(folder)]).toEqual(texts.map((text, position) => [position, gainOf(text)]));
});

test('a run that was not steered has no gains', () => {
  expect(readGains(scratchFolder()).size).toBe(0);
});
