import { relative } from 'node:path';
import { expect, test } from 'vitest';
import { bundledVersion } from '../../../harness/compilers/bundled.ts';
import { resolveCompilers } from '../../../harness/compilers/resolve.ts';
import { compilerOf, scratchFile, solcExecutable, wrappedSoljson } from './fixtures.ts';
import { stubSoljson } from './registry.ts';

const usage = (message: RegExp) => ({ name: 'UsageError', message: expect.stringMatching(message) });

test('all spellings of a release give one compiler', async () => {
  const specs = ['0.7.6', 'v0.7.6', '0.7.6+commit.7338295f', 'v0.7.6+commit.7338295f.Emscripten.clang'];
  expect(await resolveCompilers(specs)).toMatchObject([
    { name: '0.7.6', longVersion: '0.7.6+commit.7338295f.Emscripten.clang', kind: 'soljson', release: true },
  ]);
});

test('a file keeps the name it was given, and says its own version', async () => {
  for (const [kind, path] of Object.entries({ soljson: wrappedSoljson(''), executable: solcExecutable() })) {
    const name = relative('.', path);
    expect(await compilerOf(name)).toMatchObject({
      name,
      path,
      kind,
      version: bundledVersion,
      release: false,
    });
  }
});

test('a nightly build counts as its release', async () => {
  const path = scratchFile('soljson.js', stubSoljson('0.9.0-nightly.2027.1.2'));
  expect((await compilerOf(path)).version).toBe('0.9.0');
});

test.each([
  ['0.4.20', /too old\. Use 0\.4\.21/],
  ['0.7.6+commit.deadbeef', /is 0\.7\.6\+commit\.7338295f.*not commit deadbeef/],
  ['newest', /neither a solc version nor an existing file/],
  ['./missing/soljson.js', /neither a solc version nor an existing file/],
  ['', /neither a solc version/],
  ['tests', /is a folder/],
])('refuses %j', async (spec, message) => {
  await expect(compilerOf(spec)).rejects.toMatchObject(usage(message));
});

test.each([
  ['soljson.js', 'module.exports = {}', 0o644, /exports no cwrap/],
  ['soljson.js', '<html>', 0o644, /does not work as a compiler/],
  ['soljson.js', stubSoljson('0.4.11'), 0o644, /too old/],
  ['solc', '#!/bin/sh\necho 0.8.20', 0o644, /EACCES/],
  ['solc', '#!/bin/sh\necho hello', 0o755, /gave 'hello' as its version/],
  ['solc', '#!/bin/sh\nexit 4', 0o755, /exited with code 4/],
])('refuses a %s that is no usable compiler (%#)', async (name, content, mode, message) => {
  await expect(compilerOf(scratchFile(name, content, mode))).rejects.toMatchObject(usage(message));
});
