/** Names the part of the optimiser that a fault needs, by turning parts off. */
import { atLeast, optimises, usesIr } from '../../../generators/dialect/targets.ts';
import { type OptimizerDetails, standardInput } from '../../compilers/input.ts';
import { type Configuration, targetOf } from '../../compilers/matrix.ts';
import type { MeteredCompilers } from '../../compilers/metered.ts';

/** Whether the fault shows under a configuration; undefined when nothing could be judged there. */
export type Probe = (configuration: Configuration) => Promise<boolean | undefined>;

/** The keys of `optimizer.details`, each with the first release that has it. */
const switches = {
  peephole: '0.5.5',
  jumpdestRemover: '0.5.5',
  orderLiterals: '0.5.5',
  deduplicate: '0.5.5',
  cse: '0.5.5',
  constantOptimizer: '0.5.5',
  inliner: '0.8.5',
  simpleCounterForLoopUncheckedIncrement: '0.8.22',
  yul: '0.6.0',
};

/** By their letters in "The Optimizer". */
const stepNames: Record<string, string> = {
  a: 'SSATransform',
  C: 'ConditionalSimplifier',
  c: 'CommonSubexpressionEliminator',
  D: 'DeadCodeEliminator',
  d: 'VarDeclInitializer',
  E: 'EqualStoreEliminator',
  e: 'ExpressionInliner',
  F: 'FunctionSpecializer',
  f: 'BlockFlattener',
  g: 'FunctionGrouper',
  h: 'FunctionHoister',
  I: 'ForLoopConditionIntoBody',
  i: 'FullInliner',
  j: 'ExpressionJoiner',
  L: 'LoadResolver',
  l: 'CircularReferencesPruner',
  M: 'LoopInvariantCodeMotion',
  m: 'Rematerialiser',
  n: 'ControlFlowSimplifier',
  O: 'ForLoopConditionOutOfBody',
  o: 'ForLoopInitRewriter',
  p: 'UnusedFunctionParameterPruner',
  r: 'UnusedAssignEliminator',
  S: 'UnusedStoreEliminator',
  s: 'ExpressionSimplifier',
  T: 'LiteralRematerialiser',
  t: 'StructuralSimplifier',
  U: 'ConditionalUnsimplifier',
  u: 'UnusedPruner',
  V: 'SSAReverser',
  v: 'EquivalentFunctionCombiner',
  x: 'ExpressionSplitter',
};

/** The metadata spells the sequence out as soon as any detail is unusual. */
function defaultSequence(compilers: MeteredCompilers, configuration: Configuration): string | undefined {
  const input = standardInput('contract C {}', targetOf(configuration, {}), {});
  input.settings.outputSelection = { '*': { '*': ['metadata', 'evm.bytecode.object'] } };
  const compilation = compilers.compile({ ...configuration, details: { yul: true, peephole: false } }, input);
  return /"optimizerSteps":"([^"]*)"/.exec(
    (compilation.status === 'compiled' && compilation.all[0]?.metadata) || '',
  )?.[1];
}

/** What stands in brackets runs until nothing changes, which three rounds nearly always reach. */
function unrolled(sequence: string): string {
  const inner = sequence.replace(/\[([^[\]]*)\]/g, '$1$1$1');
  return inner === sequence ? sequence.replace(/[\s:]/g, '') : unrolled(inner);
}

/** Many steps only prepare for the one that goes wrong, which ends the shortest start of the sequence that shows the fault. */
async function stepAtFault(
  probe: Probe,
  configuration: Configuration,
  sequence: string,
): Promise<string | undefined> {
  const steps = unrolled(sequence);
  const noCleanup = atLeast(configuration.compiler.version, '0.8.18') ? ':' : '';
  const showsAfter = (count: number): ReturnType<Probe> =>
    probe({
      ...configuration,
      details: {
        yul: true,
        yulDetails: { optimizerSteps: `${steps.slice(0, count)}${count > 0 ? '' : 'u'}${noCleanup}` },
      },
    });
  let [right, wrong] = [0, steps.length];
  if ((await showsAfter(right)) || !(await showsAfter(wrong))) return undefined;
  // Code in the middle of a sequence often does not fit the stack, and then says nothing.
  const open = Array.from({ length: steps.length - 1 }, (_, index) => index + 1);
  for (let tries = 0; tries < 24; tries++) {
    const between = open.filter((count) => count > right && count < wrong);
    const count = between[between.length >> 1];
    if (count === undefined) break;
    const shows = await showsAfter(count);
    if (shows === undefined) open.splice(open.indexOf(count), 1);
    else [right, wrong] = shows ? [right, count] : [count, wrong];
  }
  const letters = [...new Set(steps.slice(right, wrong))];
  const names = letters.map((letter) => `${stepNames[letter] ?? 'step'} (${letter})`);
  return letters.length <= 4 ? `the Yul optimiser's ${names.join(' or ')}` : undefined;
}

/** Gives nothing for a fault that shows without the optimiser too. `sequence` is the case's own. */
export async function culpritOf(
  compilers: MeteredCompilers,
  probe: Probe,
  wrong: Configuration[],
  sequence?: string,
): Promise<string | undefined> {
  const configuration = wrong.at(-1);
  if (!configuration || !wrong.every(({ pipeline }) => optimises(pipeline))) return undefined;
  const { compiler, pipeline } = configuration;
  if (await probe({ ...configuration, pipeline: usesIr(pipeline) ? 'ir' : 'legacy' })) return undefined;
  if (pipeline === 'ssa' && (await probe({ ...configuration, pipeline: 'ir-opt' })) === false)
    return 'the setting viaSSACFG';
  const needed: string[] = [];
  for (const [name, since] of Object.entries(switches)) {
    const details: OptimizerDetails = { [name]: false };
    if (atLeast(compiler.version, since) && (await probe({ ...configuration, details })) === false)
      needed.push(name);
  }
  const mayBeYul = (needed.includes('yul') || usesIr(pipeline)) && atLeast(compiler.version, '0.6.7');
  const steps =
    mayBeYul &&
    ((atLeast(compiler.version, '0.8.13') && sequence) || defaultSequence(compilers, configuration));
  const step = steps && (await stepAtFault(probe, configuration, steps));
  return (
    step ||
    (needed.length > 0
      ? `the setting ${needed.map((name) => `optimizer.details.${name}`).join(' with ')}`
      : 'the optimiser as a whole')
  );
}
