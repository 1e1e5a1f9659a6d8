/** How `mixed` divides its cases among the kinds. docs/kinds.md has the table. */

import { optimises, type Pipeline, usesIr } from '../../../generators/dialect/targets.ts';

/** Each is a share of the cases that the kinds before it have left. Generated Solidity takes the rest. */
interface Shares {
  mutate: number;
  yul: number;
  invalid: number;
}

/**
 * A mutated case tries about a hundred mutants without the optimiser, so it costs far more than any other case for one
 * pipeline, and a run on optimised code has least use for it. A Yul case costs about a tenth of a generated one, and
 * mostly tests the optimiser.
 */
export function sharesOfMixed(pipelines: Pipeline[] = []): Shares {
  const usual = { mutate: 0.1, yul: 0.5, invalid: 0.03 };
  if (pipelines.length === 0) return usual;
  if (pipelines.every(optimises))
    return { ...usual, mutate: 0.012, yul: pipelines.every(usesIr) ? 0.88 : usual.yul };
  if (pipelines.every(usesIr)) return { ...usual, mutate: 0.025, yul: 0.8 };
  return pipelines.every((each) => each === 'legacy') ? { ...usual, mutate: 0.05, yul: 0.15 } : usual;
}
