import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { renderReport, replay, report } from '../../dist/harness/index.js';
import { packagePath } from '../../harness/io/package.ts';

/** Written by the first release, and never to be changed. */
const run = packagePath('tests', 'stored', 'run-0.1.0');

test('a run of the first release opens whole, and its findings replay', async () => {
  const stored = JSON.parse(readFileSync(join(run, 'summary.json'), 'utf8'));
  const opened = await report({ paths: [run] });
  expect(opened).toMatchObject({
    exitCode: 1,
    stats: stored.stats,
    findings: stored.findings.map(({ path, replay, ...rest }) => rest),
  });
  expect(renderReport(opened, 'html')).toContain('2 new findings.');
  for (const { path, id } of opened.findings)
    expect((await replay({ path })).findings).toMatchObject([{ id }]);
});
