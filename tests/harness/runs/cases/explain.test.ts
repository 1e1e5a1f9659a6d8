import { expect, test } from 'vitest';
import { explained } from '../../../../dist/harness/runs/cases/explain.js';
import { Laboratory } from '../../../../dist/harness/runs/cases/laboratory.js';
import { withPool } from '../../../../dist/harness/workers/pool.js';
import { renderFinding } from '../../../../reports/terminal.ts';
import { exponentDraft } from '../../fixtures.ts';

test('only a minimal case is explained, by an experiment on the fix, and a missing experiment is said', async () => {
  const draft = await exponentDraft();
  const after = (attempts: number, minimal: boolean) => ({
    ...draft,
    shrinking: { attempts, seconds: 1, minimal },
  });
  await withPool({}, async (pool) => {
    const laboratory = new Laboratory(pool);
    for (const unfinished of [draft, after(2, false), after(100_000, false)]) {
      expect((await explained(laboratory, unfinished)).known).toBeUndefined();
      expect(renderFinding(unfinished)).toContain('not minimal: shrinking did not finish');
    }
    const minimal = after(40, true);
    const confirmed = await explained(laboratory, minimal);
    expect(confirmed).toMatchObject({ known: 'ExpExponentCleanup', confirmed: true });
    expect(renderFinding(confirmed)).toContain('confirmed: right on 0.4.25/legacy, which has the fix');

    const offline = Object.assign(new Laboratory(pool), { release: async () => undefined });
    const unconfirmed = await explained(offline, minimal);
    expect(unconfirmed).toMatchObject({ known: 'ExpExponentCleanup', confirmed: false });
    expect(renderFinding(unconfirmed)).toContain('not confirmed: solc 0.4.25 could not be fetched');
    const onBuild = {
      ...minimal,
      results: minimal.results.map((result) => ({ ...result, compiler: './solc' })),
    };
    expect((await explained(offline, onBuild)).known).toBeUndefined();

    // Each wrong configuration needs an entry.
    const [wrong] = minimal.results;
    const alsoOnFix = { ...minimal, results: [wrong, { ...wrong, compiler: '0.4.25', version: '0.4.25' }] };
    expect((await explained(laboratory, alsoOnFix)).known).toBeUndefined();
  });
});
