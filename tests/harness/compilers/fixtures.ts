import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import type { Pipeline, Tuning } from '../../../generators/dialect/targets.ts';
import { bundledPath } from '../../../harness/compilers/bundled.ts';
import { standardInput } from '../../../harness/compilers/input.ts';
import { targetOf } from '../../../harness/compilers/matrix.ts';
import { resolveCompilers } from '../../../harness/compilers/resolve.ts';
import type { Compiler } from '../../../harness/compilers/spec.ts';

export const increment = 'contract C { function f(uint a) public pure returns (uint) { return a + 1; } }';

export async function compilerOf(spec: string): Promise<Compiler> {
  const [compiler] = await resolveCompilers([spec]);
  if (!compiler) throw new Error(`No compiler for ${spec}`);
  return compiler;
}

export function inputFor(
  compiler: Compiler,
  source: string,
  pipeline: Pipeline = 'legacy',
  tuning: Tuning = {},
) {
  return standardInput(source, targetOf({ compiler, pipeline }, tuning), tuning);
}

/** A folder that lasts as long as the current test. Its name holds a space, as users' folders do. */
export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'soldiff test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function scratchFile(name: string, content: string, mode = 0o644): string {
  const path = join(scratchFolder(), name);
  writeFileSync(path, content, { mode });
  return path;
}

/** A soljson.js around the newest compiler that first runs `before`, which sees `input` and `calls`. `setUp` precedes loading. */
export function wrappedSoljson(before: string, { version = '', setUp = '' } = {}): string {
  return scratchFile(
    'soljson.js',
    `${setUp}
     const real = require(${JSON.stringify(bundledPath)});
     const cwrap = real.cwrap;
     let calls = 0;
     real.cwrap = (name, ...signature) => {
       const call = cwrap(name, ...signature);
       if (name === 'solidity_version' && '${version}') return () => '${version}';
       if (name !== 'solidity_compile') return call;
       return (input, ...rest) => { calls++; ${before}; return call(input, ...rest); };
     };
     module.exports = real;`,
  );
}

/** An executable around the newest compiler that first runs `before`, which sees `input`. */
export function solcExecutable(before = ''): string {
  const solc = `require(${JSON.stringify(join(bundledPath, '..'))})`;
  return scratchFile(
    'solc',
    `#!/usr/bin/env node
     if (process.argv[2] === '--version') {
       console.log('solc, the solidity compiler commandline interface\\nVersion: ' + ${solc}.version());
     } else {
       const input = require('fs').readFileSync(0, 'utf8');
       ${before};
       console.log(${solc}.compile(input));
     }`,
    0o755,
  );
}
