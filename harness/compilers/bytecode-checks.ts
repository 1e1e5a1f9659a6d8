/** Runs the bytecode oracles on one compilation. */
import { targetHas } from '../../generators/dialect/constructs.ts';
import {
  compareCompilations,
  compareDeployed,
  type Deployed,
  standInAddress,
} from '../../oracles/bytecode/compare.ts';
import { mayReplaceOwnCode, reformatted, withSwappedVisibility } from '../../oracles/bytecode/rewrites.ts';
import type { FindingKind } from '../../oracles/kinds.ts';
import type { Mismatch } from '../../oracles/outcome.ts';
import type { Contract } from '../../oracles/script.ts';
import { alsoAsking, type StandardInput } from './input.ts';
import { type Configuration, targetOf } from './matrix.ts';
import type { MeteredCompilers } from './metered.ts';

export function askingForRuntime(input: StandardInput): StandardInput {
  return alsoAsking(
    input,
    ['object', 'linkReferences', 'immutableReferences'].map((part) => `evm.deployedBytecode.${part}`),
  );
}

export interface CompiledProgram {
  configuration: Configuration;
  input: StandardInput;
  contracts: Contract[];
  deployed: Deployed[];
}

type Change = [FindingKind, (input: StandardInput) => StandardInput];

function changesFor({ configuration, input, contracts }: CompiledProgram): Change[] {
  const libraries: Record<string, Record<string, string>> = {};
  for (const link of contracts.flatMap(({ links }) => links))
    libraries[link.file] = { ...libraries[link.file], [link.library]: standInAddress(link) };
  const swapped = withSwappedVisibility(
    input.sources,
    targetHas(targetOf(configuration, {}), 'freeLocations'),
  );
  const changes: (Change | false | undefined)[] = [
    swapped && ['visibility-changes-code', (each) => ({ ...each, sources: swapped })],
    ['formatting-changes-code', (each) => ({ ...each, sources: reformatted(each.sources) })],
    Object.keys(libraries).length > 0 && [
      'link-mismatch',
      (each) => ({ ...each, settings: { ...each.settings, libraries } }),
    ],
  ];
  return changes.filter((change) => change !== undefined && change !== false);
}

/**
 * All changes go into one compilation, since they nearly always change nothing. Only when that one
 * differs, or is refused because a swap was not legal, does each get a compilation of its own.
 */
export function checkBytecode(compilers: MeteredCompilers, program: CompiledProgram): Mismatch | undefined {
  const { configuration, input, contracts, deployed } = program;
  const { scrutiny = 'engines' } = configuration;
  if (scrutiny === 'engines') return undefined;
  const attempt = (
    kind: FindingKind,
    changed: StandardInput,
    { fresh = false } = {},
  ): Mismatch | 'same' | 'refused' => {
    const compilation = compilers.compileAgain(configuration, changed, { fresh });
    if (compilation.status === 'crash')
      return { kind, expected: 'the same bytecode', actual: compilation.message };
    return compilation.status === 'compiled'
      ? (compareCompilations(kind, contracts, compilation.all) ?? 'same')
      : 'refused';
  };
  const changes = changesFor(program);
  const together = attempt(
    'formatting-changes-code',
    changes.reduce((each, [, change]) => change(each), input),
  );
  const attempts = [
    ...(together === 'same'
      ? []
      : [
          () => attempt('unstable-code', input),
          ...changes.map(
            ([kind, change]) =>
              () =>
                attempt(kind, change(input)),
          ),
        ]),
    ...(scrutiny === 'fresh' ? [() => attempt('unstable-code', input, { fresh: true })] : []),
  ];
  for (const next of attempts) {
    const result = next();
    if (typeof result === 'object') return result;
  }
  // No single change accounts for the difference, so it comes and goes by itself.
  if (typeof together === 'object') return { ...together, kind: 'unstable-code' };
  return mayReplaceOwnCode(input.sources) ? undefined : compareDeployed(deployed);
}
