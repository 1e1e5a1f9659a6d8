/** Asks a compiler for the syntax trees of a test's sources. */
import type { Target } from '../../../generators/dialect/targets.ts';
import type { SemanticTest } from '../../../generators/syntax/isoltest/format.ts';
import type { StandardInput } from '../../compilers/input.ts';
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
