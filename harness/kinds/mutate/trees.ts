/** Asks a compiler for the syntax trees of a test's sources. */
import { atLeast, type Target } from '../../../generators/dialect/targets.ts';
import type { SemanticTest } from '../../../generators/syntax/isoltest/format.ts';
import { Parsed } from '../../../generators/syntax/parsed.ts';
import { withoutVersionPragmas } from '../../../generators/syntax/tokens.ts';
import { bundledCompiler } from '../../compilers/bundled.ts';
import { type StandardInput, standardInput } from '../../compilers/input.ts';
import { type Configuration, targetOf } from '../../compilers/matrix.ts';
import type { Compilation } from '../../compilers/output.ts';
import type { Tools } from '../common/tools.ts';
import { inputFor, targetFor } from '../written/applicability.ts';

export function targetOn(test: SemanticTest, configuration: Configuration): Target | undefined {
  const target = targetFor(test, configuration);
  return 'needs' in target ? undefined : target;
}

/** Asks for the syntax trees, and for these outputs of each contract. */
export function surveyInput(test: SemanticTest, target: Target, outputs: string[]): StandardInput {
  // The pragma that forces coder v1 would move every offset.
  const input = inputFor({ ...test, settings: { ...test.settings, abiCoderV1Only: false } }, target);
  const outputSelection = { '*': { ...(outputs.length > 0 && { '*': outputs }), '': ['ast'] } };
  return { ...input, settings: { ...input.settings, outputSelection } };
}

export const callable = [
  'abi',
  'evm.bytecode.object',
  'evm.bytecode.linkReferences',
  'evm.methodIdentifiers',
];

export function survey(
  { compilers }: Tools,
  test: SemanticTest,
  configuration: Configuration,
  outputs: string[] = [],
): Compilation {
  const target = targetOn(test, configuration) ?? targetOf(configuration, {});
  return compilers.compile(configuration, surveyInput(test, target, outputs));
}

/**
 * The trees of any program that parses, even one that crashes the compiler later on. They have no types. The
 * newest release parses what it can, and an older one what the language has dropped.
 */
export function parsed(
  tools: Tools,
  sources: SemanticTest['sources'],
  configuration: Configuration,
): Parsed | undefined {
  const texts = Object.fromEntries(
    sources.map(({ name, content }) => [name, withoutVersionPragmas(content)]),
  );
  for (const compiler of [bundledCompiler, configuration.compiler]) {
    const parser: Configuration = { compiler, pipeline: 'legacy', untouched: configuration.untouched };
    const input = standardInput(texts, targetOf(parser, {}), {});
    Object.assign(
      input.settings,
      { outputSelection: { '*': { '': ['ast'] } } },
      atLeast(compiler.version, '0.8.0') && { stopAfter: 'parsing' },
    );
    const { trees = {} } = tools.compilers.compile(parser, input);
    if (sources.every(({ name }) => trees[name]?.ast)) return new Parsed(sources, trees);
  }
  return undefined;
}
