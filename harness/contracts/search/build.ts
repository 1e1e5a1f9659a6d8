/** Compiles a user's sources: as they are shipped, or only as far as their syntax trees. */

import { type Target, usesIr } from '../../../generators/dialect/targets.ts';
import type { ReadProgram } from '../../../generators/reader/program.ts';
import type { AstNode, Source } from '../../../generators/syntax/solc-ast.ts';
import { isWrapperFile } from '../../../generators/syntax/wrapper-names.ts';
import type { Suspects } from '../../../oracles/advisories/survey.ts';
import type { Outline } from '../../../oracles/contracts/outline.ts';
import type { Contract } from '../../../oracles/script.ts';
import { type OptimizerDetails, type StandardInput, standardInput } from '../../compilers/input.ts';
import { type Configuration, configurationName, targetOf } from '../../compilers/matrix.ts';
import type { MeteredCompilers } from '../../compilers/metered.ts';
import type { Compilation, Refusal } from '../../compilers/output.ts';
import type { Scene } from '../project/scene.ts';
import { evmVersionFor, furtherFor, isShipped } from '../project/settings.ts';
import type { Unit } from '../project/units.ts';

export interface Build {
  status: 'compiled';
  configuration: string;
  compiler: string;
  target: Target;
  contracts: Contract[];
  scene?: Scene;
}

export interface TracedBuild extends Build {
  outline: Outline;
  /** The contracts that have what a known bug needs. */
  suspects: Suspects;
  /** Where the model takes part: the sources in the model's tree, or why they are not. */
  source?: Pick<ReadProgram, 'program' | 'contracts'> | { obstacle: string };
  /** The functions that are missing from it, since they compile only with the whole optimiser. */
  cut?: { name: string; contract?: string }[];
}

export function contractIn(
  { contracts }: Pick<Build, 'contracts'>,
  { file, name }: Pick<Contract, 'file' | 'name'>,
): Contract | undefined {
  return contracts.find(
    (contract) => contract.file === file && contract.name === name && contract.bytecode !== '',
  );
}

/** The contracts that the scene has deployed, as far as they are the build's. */
export function deployedIn(build: Build): Contract[] {
  return [
    ...new Set(
      build.scene?.accounts.flatMap(({ contract }) => (contract && contractIn(build, contract)) ?? []),
    ),
  ];
}

/** The contract and those of its scene, the libraries that it links, and the contracts whose code it holds. */
export function neededBy(build: Build, contract: Contract): Contract[] {
  const needed = new Set([contractIn(build, contract) as Contract, ...deployedIn(build)]);
  for (const { links, bytecode } of needed) {
    for (const { file, library } of links) needed.add(contractIn(build, { file, name: library }) as Contract);
    for (const other of build.contracts)
      if (other.bytecode && bytecode.includes(other.bytecode)) needed.add(other);
  }
  return [...needed];
}

export function sourcesOf({ sources }: Unit, trees: Record<string, { ast?: unknown }>): Source[] {
  return Object.entries(sources).map(([name, { content }]) => ({
    name,
    content,
    ast: trees[name]?.ast as AstNode,
  }));
}

export function inputOf(
  { sources, remappings, settings, scene }: Unit,
  configuration: Configuration,
  outputs: string[],
  { isWatched = false } = {},
): { input: StandardInput; target: Target } {
  const wished = evmVersionFor(settings, configuration.compiler.version);
  const target = targetOf({ ...configuration, evmVersion: configuration.evmVersion ?? wished }, {});
  const base = standardInput('', target, { runs: settings.runs });
  const { metadata, optimizer, ...plain } = base.settings;
  // Details are written for one release and one code generator, and others may refuse them.
  const details =
    !isWatched && isShipped(settings, target) ? (settings.details as OptimizerDetails) : undefined;
  // Loose files have no settings, and do without the hash of the metadata.
  const own = settings.further
    ? { ...furtherFor(settings, target), optimizer: { ...optimizer, runs: settings.runs ?? 200 } }
    : { metadata, optimizer };
  const asked = [
    ...(base.settings.outputSelection['*']?.['*'] ?? []),
    'evm.deployedBytecode.object',
    ...(scene ? ['evm.deployedBytecode.linkReferences', 'evm.deployedBytecode.immutableReferences'] : []),
    ...outputs,
  ];
  const input: StandardInput = {
    ...base,
    sources: Object.fromEntries(Object.entries(sources).map(([name, { content }]) => [name, { content }])),
    settings: {
      ...own,
      ...plain,
      optimizer: { ...own.optimizer, ...(details && { details }) },
      remappings,
      outputSelection: { '*': { '*': asked } },
    },
  };
  return { input, target };
}

/** Below this many characters, rewriting a compiler takes longer than it saves. */
export const largeUnit = 150_000;

export function isLarge({ sources }: Unit): boolean {
  return Object.values(sources).reduce((sum, { content }) => sum + content.length, 0) > largeUnit;
}

export function compileUnit(
  compilers: MeteredCompilers,
  unit: Unit,
  configuration: Configuration,
  input: StandardInput,
): Compilation {
  const { outputSelection: selection } = input.settings;
  // The trees name the immutables that a scene fills in.
  if (unit.scene) selection['*'] = { ...selection['*'], '': ['ast'] };
  return compilers.compile({ ...configuration, untouched: configuration.untouched || !isLarge(unit) }, input);
}

export function headOf(configuration: Configuration, target: Target): Omit<Build, 'contracts'> {
  return {
    status: 'compiled',
    configuration: configurationName(configuration),
    compiler: configuration.compiler.name,
    target,
  };
}

/** Generates no code. */
export function analyse(
  compilers: MeteredCompilers,
  unit: Unit,
  configuration: Configuration,
  { trees = true } = {},
): Compilation {
  const { input } = inputOf(unit, configuration, []);
  input.settings.outputSelection = { '*': trees ? { '': ['ast'] } : {} };
  return compileUnit(compilers, unit, configuration, input);
}

export function buildPlain(
  compilers: MeteredCompilers,
  unit: Unit,
  configuration: Configuration,
  only?: Contract[],
): Build | Refusal {
  const { input, target } = inputOf(unit, configuration, []);
  const asked = input.settings.outputSelection['*']?.['*'] ?? [];
  if (only) {
    input.settings.outputSelection = {};
    for (const { file, name } of only)
      input.settings.outputSelection[file] = { ...input.settings.outputSelection[file], [name]: asked };
  }
  const compile = (each: StandardInput): Compilation => compileUnit(compilers, unit, configuration, each);
  const isOwn = (file: string): boolean => !isWrapperFile(file);
  const files = Object.keys(only ? input.settings.outputSelection : unit.sources);
  const selecting = (names: string[], sources = input.sources): StandardInput => {
    const selection = names.map((name) => [name, input.settings.outputSelection[name] ?? { '*': asked }]);
    return {
      ...input,
      sources,
      settings: { ...input.settings, outputSelection: Object.fromEntries(selection) },
    };
  };
  // The shipped code is built from exactly the project's sources, so the wrappers are built apart from it.
  const isExact = unit.settings.further && usesIr(target.pipeline) && isShipped(unit.settings, target);
  const own = Object.fromEntries(Object.entries(input.sources).filter(([name]) => isOwn(name)));
  const exact = isExact ? compile(selecting(files.filter(isOwn), { ...unit.others, ...own })) : undefined;
  // The other sources may have an error, and may not suit a release that --solc names.
  const wrappers = files.filter((file) => !isOwn(file));
  const parts =
    !exact || exact.status === 'rejected'
      ? [compile(input)]
      : [exact, ...(wrappers.length > 0 ? [compile(selecting(wrappers))] : [])];
  const contracts: Contract[] = [];
  for (const part of parts) {
    if (part.status !== 'compiled') return part;
    contracts.push(...part.all);
  }
  return { ...headOf(configuration, target), contracts, scene: unit.scene };
}
