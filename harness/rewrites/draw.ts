/** Draws a run's case from a program of its corpus, inside a worker. */
import { seededDice } from '../../generators/arbitraries/dice.ts';
import { type Target, versionRank } from '../../generators/dialect/targets.ts';
import { anyRewrites, codeOf } from '../../generators/rewrites/catalogue.ts';
import { terrainOf } from '../../generators/rewrites/terrain.ts';
import type { SemanticTest } from '../../generators/syntax/isoltest/format.ts';
import type { AstNode } from '../../generators/syntax/solc-ast.ts';
import type { Contract } from '../../oracles/script.ts';
import { seedOfCase } from '../cases/source.ts';
import { alsoAsking } from '../compilers/input.ts';
import { type Configuration, targetOf } from '../compilers/matrix.ts';
import { inputFor, targetFor } from '../conform/applicability.ts';
import { Host } from '../conform/host.ts';
import { type Judged, judgeMutant, type Tools } from './judge.ts';
import { lastSource } from './mutant.ts';
import { recorded } from './record.ts';

/** A test that expects nothing suits no configuration, and a contract has no calls yet. */
function targetOn(test: SemanticTest, configuration: Configuration): Target | undefined {
  const target = targetFor({ ...test, errors: [{ line: 1, type: '', text: '' }] }, configuration);
  return typeof target === 'string' ? undefined : target;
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

export async function rewriteCase(
  tools: Tools,
  matrix: Configuration[],
  { seed, number, test: given }: { seed: number; number: number; test: SemanticTest },
): Promise<Judged> {
  const dice = seededDice(seedOfCase(seed, number));
  const reached = matrix.filter((each) => targetOn(given, each));
  const [oldest] = reached.toSorted(
    (a, b) => versionRank(a.compiler.version) - versionRank(b.compiler.version),
  );
  const survey = oldest && surveyed(tools, given, oldest);
  if (!survey) return { results: [] };
  const { ast, contracts, target } = survey;
  const test =
    given.calls.length > 0
      ? given
      : contracts.length > 0 &&
        (await tools.engine.withChain(target.evmVersion, (chain) =>
          recorded(dice, new Host(chain, target.evmVersion), given, dice.pick(contracts)),
        ));
  if (!test) return { results: [] };
  const rewrites = anyRewrites(
    terrainOf(dice, target.version, lastSource(given).content, ast, codeOf(given.sources)),
  );
  return judgeMutant(tools, { test, rewrites, cuts: [] }, rewrites.length > 0 ? reached : []);
}
