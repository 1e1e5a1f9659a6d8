/** Draws a run's case from a program of its corpus, inside a worker. */
import { seededDice } from '../../../generators/arbitraries/dice.ts';
import { type Target, versionRank } from '../../../generators/dialect/targets.ts';
import { anyRewrites, codeOf } from '../../../generators/rewrites/catalogue.ts';
import { rewriteContextOf } from '../../../generators/rewrites/sites.ts';
import type { SemanticTest } from '../../../generators/syntax/isoltest/format.ts';
import type { AstNode } from '../../../generators/syntax/solc-ast.ts';
import { alsoAsking } from '../../compilers/input.ts';
import { type Configuration, targetOf } from '../../compilers/matrix.ts';
import type { Compilation } from '../../compilers/output.ts';
import type { DrawRequest } from '../common/kind.ts';
import type { Tools } from '../common/tools.ts';
import { inputFor, lastSource, targetFor } from '../written/applicability.ts';
import { Host } from '../written/host.ts';
import { testSchema } from '../written/kind.ts';
import type { RewrittenCase } from './case.ts';
import { recorded } from './record.ts';

export function targetOn(test: SemanticTest, configuration: Configuration): Target | undefined {
  const target = targetFor(test, configuration);
  return 'needs' in target ? undefined : target;
}

/** Asks for the syntax tree, and with `code` for the contracts too. */
export function survey(
  { compilers }: Tools,
  test: SemanticTest,
  configuration: Configuration,
  { code }: { code: boolean },
): Compilation {
  const target = targetOn(test, configuration) ?? targetOf(configuration, {});
  // The pragma that forces coder v1 would move every offset.
  const unforced = { ...test, settings: { ...test.settings, abiCoderV1Only: false } };
  const input = alsoAsking(inputFor(unforced, target), ['abi']);
  input.settings.outputSelection['*'] = { ...(code && input.settings.outputSelection['*']), '': ['ast'] };
  return compilers.compile(configuration, input);
}

export function lastTree(test: SemanticTest, compilation: Compilation): AstNode | undefined {
  return compilation.trees?.[lastSource(test).name]?.ast as AstNode | undefined;
}

/**
 * The oldest compiler that takes the program gives its tree. Where no rewrite can be made, the case is the
 * unchanged program, so that its verdicts say why.
 */
export async function drawRewritten(
  { seed, program }: DrawRequest,
  matrix: Configuration[],
  tools: Tools,
): Promise<RewrittenCase> {
  const dice = seededDice(seed);
  const given = testSchema.parse(program);
  const unchanged = { test: given, rewrites: [], cuts: [] };
  const oldestFirst = matrix
    .filter((each) => targetOn(given, each))
    .sort((a, b) => versionRank(a.compiler.version) - versionRank(b.compiler.version));
  for (const configuration of oldestFirst) {
    const compilation = survey(tools, given, configuration, { code: given.calls.length === 0 });
    // Half of the draws report a crash, and the others still rewrite the program for the compilers that take it.
    if (compilation.status === 'crash' && dice.chance(0.5)) return unchanged;
    const ast = lastTree(given, compilation);
    if (!ast || compilation.status !== 'compiled') continue;
    const { name, content } = lastSource(given);
    const { version, evmVersion } = targetOn(given, configuration) as Target;
    const contracts = compilation.all.filter(({ file, bytecode }) => file === name && bytecode);
    const test =
      given.calls.length > 0
        ? given
        : contracts.length > 0 &&
          (await tools.engine.withChain(evmVersion, (chain) =>
            recorded(dice, new Host(chain, evmVersion), given, dice.pick(contracts)),
          ));
    if (!test) break;
    return {
      test,
      rewrites: anyRewrites(rewriteContextOf(dice, version, content, ast, codeOf(given.sources))),
      cuts: [],
    };
  }
  return unchanged;
}
