/** Compiles a user's sources so that a search can see which part of them runs. */

import { atLeast, type Pipeline, usesIr } from '../../../generators/dialect/targets.ts';
import {
  type AstNode,
  nodesIn,
  rangeOf,
  type Source,
  signatureParts,
} from '../../../generators/syntax/solc-ast.ts';
import { hasRelease } from '../../../oracles/advisories/needs.ts';
import { suspectsIn } from '../../../oracles/advisories/survey.ts';
import { outlineOf } from '../../../oracles/contracts/outline.ts';
import { type OptimizerDetails, type StandardInput, withDetails } from '../../compilers/input.ts';
import type { Configuration } from '../../compilers/matrix.ts';
import type { MeteredCompilers } from '../../compilers/metered.ts';
import type { Compilation, Refusal } from '../../compilers/output.ts';
import { advisories } from '../../kinds/common/known-bugs.ts';
import { readerFor, readTrees } from '../../kinds/written/reading.ts';
import { isShipped } from '../project/settings.ts';
import type { Unit } from '../project/units.ts';
import { analyse, compileUnit, headOf, inputOf, sourcesOf, type TracedBuild } from './build.ts';
import { standInFile, standInSource } from './helpers.ts';

/** Enough of the Yul optimiser to free the stack. It inlines nothing, and leaves each operator at its place. */
const stackRelief: OptimizerDetails = {
  yul: true,
  yulDetails: { stackAllocation: true, optimizerSteps: 'u' },
};

interface Way {
  since: string;
  pipeline: Pipeline;
  details?: OptimizerDetails;
}

/** From the build that shows most of the source to the one that takes most sources. */
const ways: Way[] = [
  { since: '0.4.0', pipeline: 'legacy' },
  { since: '0.5.5', pipeline: 'legacy', details: { yul: true } },
  { since: '0.8.13', pipeline: 'ir' },
  { since: '0.8.13', pipeline: 'ir', details: stackRelief },
];

function sourceOf(
  compilers: MeteredCompilers,
  unit: Unit,
  configuration: Configuration,
  input: StandardInput,
  traced: Compilation,
): TracedBuild['source'] {
  const reader = readerFor(configuration);
  const analysed = { ...input, settings: { ...input.settings, outputSelection: { '*': { '': ['ast'] } } } };
  const compilation =
    reader.compiler === configuration.compiler ? traced : compileUnit(compilers, unit, reader, analysed);
  const read = readTrees(input, compilation, reader.compiler.version);
  if ('obstacle' in read) return read;
  return {
    program: { ...read.program, revertStrings: input.settings.debug?.revertStrings },
    contracts: read.contracts,
  };
}

function traceIn(
  compilers: MeteredCompilers,
  unit: Unit,
  given: Configuration,
  { pipeline, details }: Way,
  { reads = false } = {},
): TracedBuild | Refusal {
  const configuration = { ...given, pipeline };
  const maps = ['sourceMap', ...(usesIr(pipeline) ? ['functionDebugData'] : [])];
  const { input, target } = inputOf(
    unit,
    configuration,
    ['abi', ...maps.flatMap((map) => [`evm.bytecode.${map}`, `evm.deployedBytecode.${map}`])],
    { isWatched: true },
  );
  input.sources[standInFile] = { content: standInSource };
  Object.assign(input.settings.outputSelection['*'] ?? {}, { '': ['ast'] });
  const compilation = compileUnit(compilers, unit, configuration, withDetails(input, details));
  if (compilation.status !== 'compiled') return compilation;
  const sources = sourcesOf(unit, compilation.trees);
  if (sources.some(({ ast }) => !ast))
    return { status: 'crash', message: 'The compiler gave no syntax tree.' };
  // Old releases answer with every field of the bytecode, whichever were asked for.
  const contracts = compilation.all.map((contract) =>
    usesIr(pipeline)
      ? contract
      : {
          ...contract,
          wrappingHelpers: undefined,
          runtime: contract.runtime && { ...contract.runtime, wrappingHelpers: undefined },
        },
  );
  const outline = outlineOf(sources, given.compiler.version);
  for (const { file, line, expression } of unit.allowed ?? [])
    for (const site of outline.sites)
      if (site.file === file && site.line === line && site.expression === expression)
        site.intended = 'it was accepted';
  const head = headOf(configuration, target);
  const lacksDetails = unit.settings.details !== undefined && isShipped(unit.settings, target);
  const suffix = details ? '+yul' : lacksDetails ? '-details' : '';
  const { version } = given.compiler;
  const suspects = suspectsIn(sources, version, advisories(), () => true);
  // `audit` asks the model only where the source has a construct that a known bug of this release needs.
  const isSuspect = advisories().some(
    (bug) => bug.needs.source && suspects[bug.name] && hasRelease(bug, version),
  );
  const source = (reads || isSuspect) && sourceOf(compilers, unit, configuration, input, compilation);
  return {
    ...head,
    configuration: head.configuration + suffix,
    contracts,
    outline,
    suspects,
    scene: unit.scene,
    ...(source && { source }),
  };
}

function isTooDeep(result: TracedBuild | Refusal): result is Refusal {
  return (
    result.status === 'stack-too-deep' ||
    result.status === 'unimplemented' ||
    (result.status === 'rejected' && /via-?ir/i.test(result.message))
  );
}

/** The same text with one function unable to run, and every other byte at its place. */
function without({ content }: Source, routine: AstNode): string {
  const isFree = routine.visibility === 'external' && !routine.baseFunctions?.length;
  const { start, end } = rangeOf((isFree ? routine : (routine.body ?? routine)).src);
  const bytes = Buffer.from(content);
  const blank = bytes.toString('latin1', start, end).replace(/[^\r\n]/g, ' ');
  const rest = isFree ? blank : `{${blank.slice(1, -1).replace(/ {9}/, 'revert();')}}`;
  return bytes.toString('utf8', 0, start) + rest + bytes.toString('utf8', end);
}

const mostCuts = 12;

/** Leaves out the functions that are too deep. An error without a place comes from the ABI code of one with many values. */
function traceRest(compilers: MeteredCompilers, unit: Unit, given: Configuration): TracedBuild | undefined {
  const analysis = analyse(compilers, unit, given);
  if (analysis.status !== 'compiled') return undefined;
  const sources = sourcesOf(unit, analysis.trees);
  const whole = outlineOf(sources, given.compiler.version);
  const routines = sources
    .flatMap((source) =>
      nodesIn(
        source.ast,
        ({ nodeType, kind, implemented }) =>
          nodeType === 'FunctionDefinition' && kind !== 'constructor' && implemented === true,
      ).map((routine) => ({ source, routine })),
    )
    .sort((a, b) => signatureParts(b.routine).flat().length - signatureParts(a.routine).flat().length);
  const cut: NonNullable<TracedBuild['cut']> = [];
  while (cut.length <= mostCuts) {
    const rest = sources.map(({ name, content }) => [name, { ...unit.sources[name], content }]);
    const result = traceIn(compilers, { ...unit, sources: Object.fromEntries(rest) }, given, ways[1] as Way);
    if (result.status === 'compiled')
      return { ...result, cut, outline: { ...result.outline, routines: whole.routines } };
    const [{ file = '', start = -1 } = {}] = result.places ?? [];
    const blamed = routines.findIndex(({ source, routine }) => {
      const range = rangeOf(routine.src);
      return source.name === file && range.start <= start && start < range.end;
    });
    const [next] = isTooDeep(result) ? routines.splice(Math.max(0, blamed), 1) : [];
    if (!next) break;
    next.source.content = without(next.source, next.routine);
    const owner = next.source.ast.nodes?.find(({ nodes }) => nodes?.includes(next.routine));
    cut.push({
      name: next.routine.name ?? '',
      contract: owner?.contractKind === 'contract' ? owner.name : undefined,
    });
  }
  return undefined;
}

/**
 * Only unoptimised code keeps each operator at its place in the source. Where there is none, `diff` makes do with
 * optimised code, and `audit` with the functions that do compile. The two code generators evaluate some expressions
 * in different orders, so `audit` tries the project's own first.
 */
export function buildTraced(
  compilers: MeteredCompilers,
  unit: Unit,
  given: Configuration,
  command: 'audit' | 'diff',
): TracedBuild | Refusal {
  const viaIR = usesIr(given.pipeline) || unit.settings.viaIR === true;
  const isOther = ({ pipeline }: Way): number => Number(usesIr(pipeline) !== viaIR);
  const all: Way[] =
    command === 'diff'
      ? [...ways, { since: '0.8.13', pipeline: 'ir-opt' }]
      : ways.toSorted((a, b) => isOther(a) - isOther(b));
  let last!: TracedBuild | Refusal;
  for (const way of all.filter(({ since }) => atLeast(given.compiler.version, since))) {
    last = traceIn(compilers, unit, given, way, { reads: command === 'diff' });
    if (!isTooDeep(last)) return last;
  }
  const shipsOptimised = command === 'audit' && unit.settings.optimizer && unit.settings.viaIR;
  return (shipsOptimised && traceRest(compilers, unit, given)) || last;
}
