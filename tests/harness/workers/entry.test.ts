import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { packagePath } from '../../../harness/io/package.ts';
import { projectOf } from '../contracts/fixtures.ts';
import { start } from '../fixtures.ts';

// Node aborts when a thread is ended inside such a `require`. Releases without the feature cannot.
test.skipIf(!process.features.require_module)('a worker thread loads no ES module with require', async () => {
  const script = `const { withPool } = await import(process.argv[2]);
    const { examineTask } = await import(process.argv[3]);
    const request = { kind: { name: 'none' } };
    await withPool({}, (pool) => pool.run(examineTask, request, [])).catch(({ message }) => console.log(message));`;
  const folder = projectOf({ 'run.mjs': script });
  const modules = ['workers/pool.js', 'runs/cases/tasks.js'].map(
    (path) => pathToFileURL(packagePath('dist', 'harness', path)).href,
  );
  const { stdout, stderr } = await start(
    process.execPath,
    ['--trace-require-module=all', 'run.mjs', ...modules],
    folder,
  ).ended;
  expect(stdout).toContain('There is no kind of case named none');
  expect(stderr).toBe('');
});
