import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { packagePath } from '../../harness/io/package.ts';

/** The linter holds the order of the top folders. This covers the folders inside them too. */
test('no two folders of harness/ import each other, directly or through others, types included', () => {
  const root = packagePath('harness');
  const imports = new Map<string, Set<string>>();
  for (const file of readdirSync(root, { recursive: true }).filter((name) => name.endsWith('.ts'))) {
    const folder = dirname(file);
    const targets = [...readFileSync(join(root, file), 'utf8').matchAll(/(?:from |import\()'(\.[^']*)'/g)]
      .map(([, path]) => dirname(join(folder, path)))
      .filter((target) => target !== folder && !target.startsWith('..'));
    imports.set(folder, new Set([...(imports.get(folder) ?? []), ...targets]));
  }
  const reachesItself = (folder: string): boolean => {
    const reached = new Set(imports.get(folder));
    for (const next of reached) for (const further of imports.get(next) ?? []) reached.add(further);
    return reached.has(folder);
  };
  expect(imports.get('cli')).toContain('commands');
  expect([...imports.keys()].filter(reachesItself)).toEqual([]);
});
