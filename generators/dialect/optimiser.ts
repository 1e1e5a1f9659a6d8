/** The parts of solc's optimiser, and the releases that let a user choose among them. */
import { atLeast } from './targets.ts';

/** The keys of `optimizer.details`, each with the first release that has it. */
export const switches = {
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
export const stepNames: Record<string, string> = {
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

export type Switch = keyof typeof switches | 'stackAllocation';

/** From here on solc has every step, and first runs those that the others require, so any order is allowed. */
export function takesSequences(version: string): boolean {
  return atLeast(version, '0.8.13');
}

/** Whether a colon in a sequence starts the cleanup part, which otherwise is solc's own. */
export function takesCleanup(version: string): boolean {
  return atLeast(version, '0.8.18');
}

/** What stands in brackets runs until nothing changes, which three rounds nearly always reach. */
export function unrolled(sequence: string): string {
  const inner = sequence.replace(/\[([^[\]]*)\]/g, '$1$1$1');
  return inner === sequence ? sequence.replace(/[\s:]/g, '') : unrolled(inner);
}
