import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import type { Draft } from '../../../harness/cases/describe.ts';
import { openCase } from '../../../harness/cases/stored.ts';
import { RunStore } from '../../../harness/store/run.ts';
import { scratchFolder } from '../compilers/fixtures.ts';
import { exponentDraft } from '../fixtures.ts';

function settle(store: RunStore, draft: Draft, number: number, known?: string) {
  store.stash(draft, number, 0);
  return store.settle({ number, drafts: [draft], incidents: [], errors: [] }, () => known)[0];
}

test('a fault is whole on disk before it is shrunk, and a duplicate is added to the first', async () => {
  const store = new RunStore(scratchFolder(), 1);
  const draft = await exponentDraft();
  store.stash(draft, 3, 0);
  const stash = join(store.folder, 'findings', 'unshrunk-3-0');
  expect(JSON.parse(openCase(stash).json)).toEqual(JSON.parse(draft.caseJson));

  const first = settle(store, draft, 3);
  expect(settle(store, { ...draft, id: 'other' }, 8)).toBeUndefined();
  expect(readdirSync(join(store.folder, 'findings'))).toEqual([draft.id]);
  expect(openCase(first?.path ?? '').finding).toMatchObject({ case: 3, duplicates: [8] });
});

test('a known crash does not swallow the same crash on a release that it does not explain', async () => {
  const store = new RunStore(scratchFolder(), 1);
  const draft = await exponentDraft();
  const crash = (id: string, version: string): Draft => ({
    ...draft,
    id,
    kind: 'compiler-crash',
    results: [
      { ...draft.results[0], compiler: version, version, kind: 'compiler-crash', actual: 'Tag not found' },
    ],
  });
  settle(store, crash('a', '0.4.24'), 0, 'Old');
  expect([store.hasCrash(crash('b', '0.4.24')), store.hasCrash(crash('b', '0.8.30'))]).toEqual([true, false]);
  settle(store, crash('b', '0.4.24'), 1);
  settle(store, crash('c', '0.4.25'), 2, 'Old');
  settle(store, crash('d', '0.8.30'), 3);
  settle(store, crash('e', '0.8.31'), 4);
  expect(store.findings.map(({ id, known, duplicates }) => [id, known, duplicates])).toEqual([
    ['a', 'Old', [1, 2]],
    ['d', undefined, [4]],
  ]);
});
