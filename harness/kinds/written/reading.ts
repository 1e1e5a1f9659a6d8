/** Gets a test's sources into the model's tree. */

import { isSameSeries, type Target, type Tuning } from '../../../generators/dialect/targets.ts';
import { censusOf } from '../../../generators/features/census.ts';
import { type ReadProgram, readProgram } from '../../../generators/reader/program.ts';
import { Lacking } from '../../../generators/reader/reading.ts';
import type { SemanticTest } from '../../../generators/syntax/isoltest/format.ts';
import { withoutVersionPragmas } from '../../../generators/syntax/tokens.ts';
import type { Trace } from '../../../oracles/model/machine.ts';
import { lacking } from '../../../oracles/model/signals.ts';
import { bundledCompiler, bundledVersion } from '../../compilers/bundled.ts';
import type { StandardInput } from '../../compilers/input.ts';
import type { Configuration } from '../../compilers/matrix.ts';
import type { Compilation } from '../../compilers/output.ts';
import type { Tools } from '../common/tools.ts';
import { inputFor } from './applicability.ts';

export type ReadTest = ReadProgram | { obstacle: string };

/** The constructs by which a finding is matched to known bugs: those of the model's tree, and those that reading leaves out of it. */
export function featuresIn(read: ReadTest, tuning: Tuning = {}, trace?: Trace): string[] {
  return 'program' in read
    ? [...censusOf({ program: read.program, tuning }, trace).generated, ...read.features]
    : [];
}

export function readTrees(
  input: Pick<StandardInput, 'sources'>,
  { trees = {} }: Compilation,
  version: string,
): ReadTest {
  const sources = Object.entries(input.sources).flatMap(([name, { content }]) => {
    const ast = trees[name]?.ast;
    return ast ? { name, content, ast } : [];
  });
  if (sources.length < Object.keys(input.sources).length)
    return { obstacle: 'the compiler gave no syntax tree' };
  try {
    return readProgram(sources, version);
  } catch (error) {
    const { message } = error as Error;
    return {
      obstacle: error instanceof Lacking ? lacking(message).reason : `the reader breaks down: ${message}`,
    };
  }
}

/** A local build may be wrong in its analysis too, so the bundled release reads for it where it can. */
export function readerFor({ compiler, untouched }: Configuration): Configuration {
  const isTrusted = compiler.release || !isSameSeries(compiler.version, bundledVersion);
  return { compiler: isTrusted ? compiler : bundledCompiler, pipeline: 'legacy', untouched };
}

export function readTest(
  { compilers }: Tools,
  test: SemanticTest,
  configuration: Configuration,
  target: Target,
): ReadTest {
  const reader = readerFor(configuration);
  const { version } = reader.compiler;
  const { sources: given, settings } = inputFor(test, { ...target, version, pipeline: 'legacy' });
  const sources = Object.fromEntries(
    Object.entries(given).map(([name, { content }]) => [name, { content: withoutVersionPragmas(content) }]),
  );
  const analysed = {
    evmVersion: settings.evmVersion,
    optimizer: { enabled: false },
    outputSelection: { '*': { '': ['ast'] } },
  };
  const compilation = compilers.compile(reader, { language: 'Solidity', sources, settings: analysed });
  return compilation.status === 'compiled'
    ? readTrees({ sources }, compilation, version)
    : { obstacle: `solc ${version} does not analyse it` };
}
