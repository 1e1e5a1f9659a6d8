/** The `solc` that forge runs: one of soldiff's compilers, under one pipeline, whatever the project's settings ask for. */

import { appendFileSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import { optimises, usesIr } from '../../../generators/dialect/targets.ts';
import { runExecutable } from '../../compilers/executable.ts';
import type { StandardInput } from '../../compilers/input.ts';
import type { Configuration } from '../../compilers/matrix.ts';
import { describeThrown, loadSoljson } from '../../compilers/soljson.ts';

const { compiler, pipeline, timeoutMs, isIsolated, outputs } = JSON.parse(
  process.env.SOLDIFF_SHIM_ORDER ?? '',
) as Configuration & { timeoutMs: number; isIsolated: boolean; outputs?: string };

function underPipeline({
  settings: { viaIR = false, optimizer, ...settings },
  ...input
}: StandardInput): StandardInput {
  const enabled = optimises(pipeline);
  // Details are written for one code generator, and another may refuse them.
  const isOwn = viaIR === usesIr(pipeline) && optimizer?.enabled === enabled && pipeline !== 'ssa';
  return {
    ...input,
    settings: {
      ...settings,
      optimizer: isOwn ? optimizer : { enabled, runs: optimizer?.runs ?? 200 },
      ...(usesIr(pipeline) && { viaIR: true }),
      ...(pipeline === 'ssa' && { experimental: true, viaSSACFG: true }),
    },
  };
}

/** `vm.dumpState` writes to any path, whatever the permissions say. Under another name, forge does not know it. */
function confined(input: string): string {
  return isIsolated ? input : input.replace(/(?<=\W|\\[nt])dumpState\b/g, 'dumpStateIsRefused');
}

function compiled(input: string): string {
  try {
    if (compiler.kind === 'soljson') return loadSoljson(compiler.path).compile(input, timeoutMs);
    const answer = runExecutable(compiler.path, '--standard-json', input, timeoutMs);
    if (typeof answer === 'string') return answer;
    throw new Error(answer.message);
  } catch (thrown) {
    const message = describeThrown(thrown);
    return JSON.stringify({
      errors: [
        { component: 'general', severity: 'error', type: 'Exception', message, formattedMessage: message },
      ],
    });
  }
}

async function answer(): Promise<string> {
  const input = underPipeline(JSON.parse(confined(await text(process.stdin))));
  const { outputSelection: selection } = input.settings;
  // The trees name the immutables.
  if (outputs) selection['*'] = { ...selection['*'], '': ['ast'] };
  const output = compiled(JSON.stringify(input));
  if (outputs) appendFileSync(outputs, `${output.trim()}\n`);
  return output;
}

process.stdout.write(
  process.argv.includes('--version') ? `Version: ${compiler.version}+commit.00000000\n` : await answer(),
);
