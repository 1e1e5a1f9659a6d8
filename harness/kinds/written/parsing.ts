import { atLeast } from '../../../generators/dialect/targets.ts';
import type { SemanticTest } from '../../../generators/syntax/isoltest/format.ts';
import { Parsed } from '../../../generators/syntax/parsed.ts';
import { withoutVersionPragmas } from '../../../generators/syntax/tokens.ts';
import { bundledCompiler } from '../../compilers/bundled.ts';
import { standardInput } from '../../compilers/input.ts';
import { type Configuration, targetOf } from '../../compilers/matrix.ts';
import type { Tools } from '../common/tools.ts';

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
