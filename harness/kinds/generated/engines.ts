/** Runs a case on the fast engine where there is one, and holds that against the reference. */
import { judge, type Step } from '../../../oracles/judge.ts';
import type { Observation } from '../../../oracles/script.ts';
import type { StepMismatch } from '../../../oracles/verdict.ts';
import { describeObservation } from '../../../oracles/wording/outcomes.ts';
import type { Job, Run } from '../../evm/engine.ts';
import type { Tools } from '../common/tools.ts';

export interface Execution {
  run: Run;
  /** It ran on both. Its gas is then that of cold transactions, where other runs have that of batches. */
  repeated?: boolean;
  /** The first call on which revm and ethereumjs differ. */
  disagreement?: StepMismatch;
}

/** Fewer calls in a row do not repay the trip to revm. */
const smallestBatch = 12;

export function observationsOf({ deployment, calls }: Run): Observation[] {
  return [deployment, ...calls];
}

/** Whatever looks wrong is run again on ethereumjs alone, and so is everything with `both`. Its answer stands. */
export async function execute(
  { engine, batcher }: Tools,
  job: Job,
  script: Step[],
  { both }: { both: boolean },
): Promise<Execution> {
  const fast = await engine.run({
    ...job,
    batching: batcher && { batcher, smallest: both ? 1 : smallestBatch },
  });
  if (
    !fast.calls.some(({ batched }) => batched) ||
    (!both && judge(script, observationsOf(fast)).mismatches.length === 0)
  )
    return { run: fast };
  const run = await engine.run(job);
  const index = run.calls.findIndex(
    ({ status, data }, position) =>
      status !== fast.calls[position]?.status || data !== fast.calls[position]?.data,
  );
  if (index < 0) return { run, repeated: true };
  const [expected, actual] = [run, fast].map(({ calls }) => describeObservation(calls[index] as Observation));
  const { step } = script[index + 1] as Step;
  return {
    run,
    disagreement: {
      kind: 'engines-disagree',
      step,
      expected: `on ethereumjs: ${expected}`,
      actual: `on revm: ${actual}`,
    },
  };
}
