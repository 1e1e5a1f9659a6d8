/** Compiles a user's sources: as they are shipped, or unoptimised with what tracing needs. */
import { atLeast, type Target } from '../../../generators/dialect/targets.ts';
import type { AstNode } from '../../../generators/syntax/solc-ast.ts';
import { type Outline, outlineOf } from '../../../oracles/contracts/outline.ts';
import type { Contract } from '../../../oracles/script.ts';
import {
  type OptimizerDetails,
  type StandardInput,
  standardInput,
  withDetails,
} from '../../compilers/input.ts';
import { type Configuration, configurationName, targetOf } from '../../compilers/matrix.ts';
import type { MeteredCompilers } from '../../compilers/metered.ts';
import type { Compilation, Refusal } from '../../compilers/output.ts';
import { detailsFor, evmVersionFor } from '../project/common/settings.ts';
import type { Unit } from '../project/units.ts';
import { standInFile, standInSource } from './helpers.ts';

export interface Build {
  status: 'compiled';
  configuration: string;
  compiler: string;
  target: Target;
  contracts: Contract[];
}

export interface TracedBuild extends Build {
  outline: Outline;
}

function inputOf(
  { sources, remappings, settings }: Unit,
  configuration: Configuration,
  outputs: string[],
): { input: StandardInput; target: Target } {
  const wished = evmVersionFor(settings, configuration.compiler.version);
  const target = targetOf({ ...configuration, evmVersion: configuration.evmVersion ?? wished }, {});
  // The compiler checks the details, and names any that it does not know.
  const details = detailsFor(settings, target) as OptimizerDetails | undefined;
  const base = withDetails(standardInput('', target, { runs: settings.runs }), details);
  const asked = [
    ...(base.settings.outputSelection['*']?.['*'] ?? []),
    'evm.deployedBytecode.object',
    ...outputs,
  ];
  const input: StandardInput = {
    ...base,
    sources: Object.fromEntries(Object.entries(sources).map(([name, { content }]) => [name, { content }])),
    settings: { ...base.settings, remappings, outputSelection: { '*': { '*': asked } } },
  };
  return { input, target };
}

/** A project takes few compilations, and a finding in it must rest on the compiler that its owner uses. */
function compileUntouched(
  compilers: MeteredCompilers,
  configuration: Configuration,
  input: StandardInput,
): Compilation {
  return compilers.compile({ ...configuration, untouched: true }, input);
}

function headOf(configuration: Configuration, target: Target): Omit<Build, 'contracts'> {
  return {
    status: 'compiled',
    configuration: configurationName(configuration),
    compiler: configuration.compiler.name,
    target,
  };
}

/** Only the syntax trees. */
export function analyse(compilers: MeteredCompilers, unit: Unit, configuration: Configuration): Compilation {
  const { input } = inputOf(unit, configuration, []);
  input.settings.outputSelection = { '*': { '': ['ast'] } };
  return compileUntouched(compilers, configuration, input);
}

export function buildPlain(
  compilers: MeteredCompilers,
  unit: Unit,
  configuration: Configuration,
): Build | Refusal {
  const { input, target } = inputOf(unit, configuration, []);
  const compilation = compileUntouched(compilers, configuration, input);
  return compilation.status === 'compiled'
    ? { ...headOf(configuration, target), contracts: compilation.all }
    : compilation;
}

/** Only unoptimised code keeps each operator at its place in the source. `ir` serves where `legacy` runs out of stack. */
export function buildTraced(
  compilers: MeteredCompilers,
  unit: Unit,
  given: Configuration,
): TracedBuild | Refusal {
  const { version } = given.compiler;
  const attempt = (pipeline: 'legacy' | 'ir'): TracedBuild | Refusal => {
    const configuration = { ...given, pipeline };
    const maps = ['sourceMap', ...(pipeline === 'ir' ? ['functionDebugData'] : [])];
    const { input, target } = inputOf(unit, configuration, [
      'abi',
      ...maps.flatMap((map) => [`evm.bytecode.${map}`, `evm.deployedBytecode.${map}`]),
    ]);
    input.sources[standInFile] = { content: standInSource };
    Object.assign(input.settings.outputSelection['*'] ?? {}, { '': ['ast'] });
    const compilation = compileUntouched(compilers, configuration, input);
    if (compilation.status !== 'compiled') return compilation;
    const sources = Object.entries(unit.sources).map(([name, { content }]) => ({
      name,
      content,
      ast: compilation.trees[name]?.ast as AstNode,
    }));
    if (sources.some(({ ast }) => !ast))
      return { status: 'crash', message: 'The compiler gave no syntax tree.' };
    // Old releases answer with every field of the bytecode, whichever were asked for.
    const contracts = compilation.all.map((contract) =>
      pipeline === 'ir'
        ? contract
        : {
            ...contract,
            wrappingHelpers: undefined,
            runtime: contract.runtime && { ...contract.runtime, wrappingHelpers: undefined },
          },
    );
    const outline = outlineOf(sources, version);
    for (const { file, line, expression } of unit.allowed ?? [])
      for (const site of outline.sites)
        if (site.file === file && site.line === line && site.expression === expression)
          site.intended = 'it was accepted';
    return { ...headOf(configuration, target), contracts, outline };
  };
  const legacy = attempt('legacy');
  const needsIr =
    legacy.status === 'stack-too-deep' ||
    legacy.status === 'unimplemented' ||
    (legacy.status === 'rejected' && /via-?ir/i.test(legacy.message));
  return needsIr && atLeast(version, '0.8.13') ? attempt('ir') : legacy;
}
