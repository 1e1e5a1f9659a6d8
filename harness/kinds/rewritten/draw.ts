/** Draws a run's case from a program of its corpus, inside a worker. */
import { seededDice } from '../../../generators/arbitraries/dice.ts';
import { type Target, versionRank } from '../../../generators/dialect/targets.ts';
import { anyRewrites, codeOf } from '../../../generators/rewrites/catalogue.ts';
import { rewriteContextOf } from '../../../generators/rewrites/sites.ts';
import type { SemanticTest } from '../../../generators/syntax/isoltest/format.ts';
import type { AstNode } from '../../../generators/syntax/solc-ast.ts';
import type { Contract } from '../../../oracles/script.ts';
import { alsoAsking } from '../../compilers/input.ts';
import { type Configuration, targetOf } from '../../compilers/matrix.ts';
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

/** The tree of the test's last source, and for a program without calls its contracts. */
export function surveyed(
  { compilers }: Tools,
  test: SemanticTest,
  configuration: Configuration,
): { ast: AstNode; contracts: Contract[]; target: Target } | undefined {
  const target = targetOn(test, configuration) ?? targetOf(configuration, {});
  // The pragma that forces coder v1 would move every offset.
  const unforced = { ...test, settings: { ...test.settings, abiCoderV1Only: false } };
  const input = alsoAsking(inputFor(unforced, target), ['abi']);
  input.settings.outputSelection['*'] = {
    ...(test.calls.length === 0 && input.settings.outputSelection['*']),
    '': ['ast'],
  };
  const compilation = compilers.compile(configuration, input);
  if (compilation.status !== 'compiled') return undefined;
  const { name } = lastSource(test);
  const ast = compilation.trees[name]?.ast as AstNode | undefined;
  return (
    ast && {
      ast,
      target,
      contracts: compilation.all.filter(({ file, bytecode }) => file === name && bytecode),
    }
  );
}

export async function drawRewritten(
  { seed, program }: DrawRequest,
  matrix: Configuration[],
  tools: Tools,
): Promise<RewrittenCase | undefined> {
  const dice = seededDice(seed);
  const given = testSchema.parse(program);
  const reached = matrix.filter((each) => targetOn(given, each));
  const [oldest] = reached.toSorted(
    (a, b) => versionRank(a.compiler.version) - versionRank(b.compiler.version),
  );
  const survey = oldest && surveyed(tools, given, oldest);
  if (!survey) return undefined;
  const { ast, contracts, target } = survey;
  const test =
    given.calls.length > 0
      ? given
      : contracts.length > 0 &&
        (await tools.engine.withChain(target.evmVersion, (chain) =>
          recorded(dice, new Host(chain, target.evmVersion), given, dice.pick(contracts)),
        ));
  if (!test) return undefined;
  const rewrites = anyRewrites(
    rewriteContextOf(dice, target.version, lastSource(given).content, ast, codeOf(given.sources)),
  );
  return rewrites.length > 0 ? { test, rewrites, cuts: [] } : undefined;
}
