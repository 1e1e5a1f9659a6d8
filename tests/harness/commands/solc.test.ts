import { truncateSync } from 'node:fs';
import { expect, test } from 'vitest';
import { installCompilers, listCompilers, removeCompilers } from '../../../harness/commands/solc.ts';
import { UsageError } from '../../../harness/io/errors.ts';
import { stubSoljson, useRegistry } from '../compilers/registry.ts';

test('installs, lists and removes releases', async () => {
  await useRegistry(Object.fromEntries(['0.7.0', '0.8.2', '0.8.3'].map((v) => [v, stubSoljson(v)])));
  const states = async () => (await listCompilers()).compilers.map(({ state }) => state);

  const [, second] = await installCompilers(['0.8.2..0.8.3']);
  truncateSync(second?.path ?? '');
  expect(await states()).toEqual(['available', 'installed', 'damaged', 'bundled']);

  expect(await removeCompilers(['0.7.0', 'latest'])).toEqual([]);
  expect(await removeCompilers(['*'])).toEqual(['0.8.2', '0.8.3']);
  expect(await states()).toEqual(['available', 'available', 'available', 'bundled']);

  await expect(removeCompilers([])).rejects.toThrow(UsageError);
  await expect(removeCompilers(['package.json'])).rejects.toThrow(/is a file/);
});
