/** Runs the bytecode oracles on one compilation. */

import { targetHas } from '../../generators/dialect/constructs.ts';
import { atLeast, usesIr } from '../../generators/dialect/targets.ts';
import {
  compareCompilations,
  compareDeployed,
  type Deployed,
  standInAddress,
} from '../../oracles/bytecode/compare.ts';
import { compareEmbedded, reversed, withEmbedder, withUnrelated } from '../../oracles/bytecode/neighbours.ts';
import { mayReplaceOwnCode, reformatted, withSwappedVisibility } from '../../oracles/bytecode/rewrites.ts';
import type { FindingKind } from '../../oracles/kinds.ts';
import type { Mismatch } from '../../oracles/outcome.ts';
import type { Contract } from '../../oracles/script.ts';
import type { StepMismatch } from '../../oracles/verdict.ts';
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

/** A release ignores the names that it does not know. */
const otherOutputs = [
  'abi',
  'metadata',
  'devdoc',
  'userdoc',
  'storageLayout',
  'transientStorageLayout',
  'evm.assembly',
  'evm.legacyAssembly',
  'evm.gasEstimates',
  'evm.bytecode.sourceMap',
  'evm.bytecode.opcodes',
];

/** The empty name can be neither imported nor preceded by another, so that source gets a name. */
function named(input: StandardInput): StandardInput {
  const { '': nameless, ...others } = input.sources;
  return nameless ? { ...input, sources: { ...others, 'main.sol': nameless } } : input;
}

/** Asks for the largest contract alone, and has another embed it. */
function checkAlone(
  compilers: MeteredCompilers,
  { configuration, input, contracts }: CompiledProgram,
): Mismatch | undefined {
  const [contract] = contracts.toSorted((a, b) => b.bytecode.length - a.bytecode.length);
  if (!contract?.bytecode) return undefined;
  const selecting = (given: StandardInput, files: Record<string, string>): StandardInput => {
    const outputs = input.settings.outputSelection['*']?.['*'] ?? [];
    const outputSelection = Object.fromEntries(
      Object.entries(files).map(([file, name]) => [file, { [name]: outputs }]),
    );
    return { ...given, settings: { ...given.settings, outputSelection } };
  };
  const embeds = atLeast(configuration.compiler.version, '0.5.3');
  const sources = embeds ? withEmbedder(input.sources, contract) : input.sources;
  const added = Object.keys(sources).filter((name) => !(name in input.sources));
  const files = Object.fromEntries([[contract.file, contract.name], ...added.map((name) => [name, '*'])]);
  const alone = selecting({ ...input, sources }, files);
  const compilation = compilers.compileAgain(configuration, alone);
  if (compilation.status !== 'compiled') return undefined;
  const mismatch =
    compareCompilations('outputs-change-code', [contract], compilation.all) ??
    compareEmbedded(compilation.all, contract);
  return mismatch && { ...mismatch, inputs: [input, alone] };
}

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
    Object.keys(input.sources).length > 1 &&
      !input.settings.remappings?.length && [
        'other-sources-change-code',
        (each) => {
          const { sources, remappings } = reversed(each.sources);
          return { ...each, sources, settings: { ...each.settings, remappings } };
        },
      ],
    ['other-sources-change-code', (each) => ({ ...each, sources: withUnrelated(each.sources) })],
    [
      'outputs-change-code',
      (each) =>
        alsoAsking(each, [...otherOutputs, ...(usesIr(configuration.pipeline) ? ['ir', 'irOptimized'] : [])]),
    ],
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
function checkChanges(compilers: MeteredCompilers, program: CompiledProgram): Mismatch | undefined {
  const { configuration, input, contracts } = program;
  const { scrutiny } = configuration;
  const attempt = (
    kind: FindingKind,
    changed: StandardInput,
    { fresh = false } = {},
  ): Mismatch | 'same' | 'refused' => {
    const compilation = compilers.compileAgain(configuration, changed, { fresh });
    // A change may make the source invalid, but the same input must compile again.
    const mayBeRefused = changed !== input || compilation.status === 'timeout';
    if (!['crash', 'unstable', 'compiled'].includes(compilation.status) && mayBeRefused) return 'refused';
    const mismatch =
      compilation.status === 'compiled'
        ? compareCompilations(kind, contracts, compilation.all)
        : { kind, expected: 'the same bytecode', actual: compilation.message };
    return mismatch ? { ...mismatch, inputs: [input, changed] } : 'same';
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
  return typeof together === 'object' ? { ...together, kind: 'unstable-code' } : undefined;
}

/** Each fault concerns the whole program, and so its step is 0. */
export function checkBytecode(compilers: MeteredCompilers, given: CompiledProgram): StepMismatch[] {
  const { configuration, deployed } = given;
  if ((configuration.scrutiny ?? 'engines') === 'engines') return [];
  const input = named(given.input);
  const renamed = input === given.input ? undefined : compilers.compile(configuration, input);
  const program = renamed?.status === 'compiled' ? { ...given, input, contracts: renamed.all } : given;
  const changed = checkChanges(compilers, program);
  // Code that changes by itself would fail every other comparison too.
  const others =
    changed?.kind === 'unstable-code'
      ? []
      : [
          checkAlone(compilers, program),
          mayReplaceOwnCode(input.sources) ? undefined : compareDeployed(deployed),
        ];
  return [changed, ...others.filter((each) => each?.kind !== changed?.kind)].flatMap((each) =>
    each ? { ...each, step: 0 } : [],
  );
}
