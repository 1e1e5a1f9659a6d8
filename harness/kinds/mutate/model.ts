/** Holds compiled code against the model, on calls that expect nothing. */

import type { Target } from '../../../generators/dialect/targets.ts';
import type { SemanticTest, TestCall } from '../../../generators/syntax/isoltest/format.ts';
import { printCall } from '../../../generators/syntax/isoltest/print.ts';
import { tuningIn } from '../../../generators/syntax/isoltest/tuning.ts';
import type { Statement } from '../../../generators/syntax/statements.ts';
import { compareResponse } from '../../../oracles/isoltest.ts';
import { judge, type Step } from '../../../oracles/judge.ts';
import { emptyTrace } from '../../../oracles/model/machine.ts';
import type { Contract, Observation } from '../../../oracles/script.ts';
import type { Judged, StepMismatch } from '../../../oracles/verdict.ts';
import type { Configuration } from '../../compilers/matrix.ts';
import type { Tools } from '../common/tools.ts';
import { lastSource } from '../written/applicability.ts';
import { performCalls } from '../written/calls.ts';
import { Host } from '../written/host.ts';
import { type Foreseen, foresee, withDeployment } from '../written/model.ts';
import { featuresIn, type ReadTest, readTest } from '../written/reading.ts';
import { expecting } from './record.ts';
import { targetOn } from './trees.ts';

/** More than the model's fuel pays for. */
const gasPerCall = 8_000_000n;
const mostCuts = 20;

/** A call that the model does not judge. Its step counts from 1, which is the deployment. */
export interface Gap {
  step: number;
  reason: string;
  isOpen?: boolean;
  stoppedAt?: Statement;
}

/** Without a deployment that it can judge, the model judges no call. */
function gapsAmong(lines: Foreseen[] | string, { calls }: SemanticTest): Gap[] {
  const predictions = typeof lines === 'string' ? [] : lines.map(({ prediction }) => prediction);
  const [first = { status: 'unspecified', reason: `${lines}` } as const] = predictions;
  return calls.flatMap((_, index) => {
    const each = first.status === 'unspecified' ? first : predictions[index];
    return each?.status === 'unspecified' ? { ...each, step: index + 1 } : [];
  });
}

/** Takes out the statements at which the model stops, until it stops at none. `lines` is what it foresees of the rest. */
export async function withoutGaps(
  tools: Tools,
  test: SemanticTest,
  on: Configuration,
  cutsLeft = mostCuts,
): Promise<{ test: SemanticTest; lines?: Foreseen[] | string }> {
  const target = targetOn(test, on);
  if (!target) return { test };
  const read = readTest(tools, test, on, target);
  const lines = await foresee(read, test, target);
  const stops = gapsAmong(lines, withDeployment(test)).flatMap(({ stoppedAt }) => stoppedAt ?? []);
  if ('obstacle' in read || stops.length === 0 || cutsLeft === 0) return { test, lines };
  const contents = read.without(stops);
  const sources = test.sources.map((each) => ({ ...each, content: contents[each.name] as string }));
  return withoutGaps(tools, { ...test, sources }, on, cutsLeft - 1);
}

/** Whether the model, once its gaps are cut out, gives the result that a recorded test has at that step. */
export async function foresees(
  tools: Tools,
  recorded: SemanticTest,
  step: number,
  on: Configuration,
): Promise<boolean> {
  const { lines } = await withoutGaps(tools, { ...recorded, calls: recorded.calls.slice(0, step) }, on);
  const line = typeof lines === 'object' ? lines[step - 1] : undefined;
  return (
    line !== undefined &&
    line.prediction?.status !== 'unspecified' &&
    !compareResponse(line.call, line.response, line.contract)
  );
}

/** A call that the model does not judge is not made. `test` starts with its deployment, and only the calls count as checks. `reached` is the last step before the EVM's state or its limits ended the run. */
export async function judgeOnModel(
  { engine, profiler }: Tools,
  test: SemanticTest,
  read: ReadTest,
  contracts: Contract[],
  target: Target,
  trace = emptyTrace(),
): Promise<{ judged: Judged; gaps: Gap[]; reached: number }> {
  const lines = await profiler.time('model', () => foresee(read, test, target, { trace }));
  const gaps = gapsAmong(lines, test);
  const judged: Judged = { status: 'judged', checks: 0, returned: 0, starved: 0, mismatches: [] };
  if (typeof lines === 'string' || 'obstacle' in read) return { judged, gaps, reached: 0 };
  const script = lines.flatMap(({ prediction }, step): Step[] =>
    prediction && prediction.status !== 'unspecified'
      ? [{ step, message: prediction.message, expectation: prediction }]
      : [],
  );
  if (script.length === 0) return { judged, gaps, reached: 0 };
  const made = {
    ...test,
    settings: { ...test.settings, allowNonExistingFunctions: true },
    calls: script.map(({ step }) => test.calls[step] as TestCall),
  };
  const observations: Observation[] = [];
  const met: TestCall[] = [];
  const deployable = contracts.filter(({ bytecode }) => bytecode);
  await profiler.time('execute', () =>
    engine.withChain(target.evmVersion, (chain) =>
      performCalls(
        new Host(chain, target.evmVersion, gasPerCall),
        made,
        deployable,
        (call, response, address, seen) => {
          // The model does not know how much stack a function takes.
          if (!seen || seen.curbed) return 'enough';
          observations.push(seen);
          met.push(expecting(call, response, address));
          // Each further call might spend all of its gas too.
          return seen.status === 'out-of-gas' && judge(script, observations).mismatches.length > 0
            ? 'enough'
            : undefined;
        },
      ),
    ),
  );
  const { mismatches, followed, ...counts } = judge(script, observations, read.program, lines[0]);
  const explained = (mismatch: StepMismatch): StepMismatch => {
    const { call, response, contract } = lines[mismatch.step] as Foreseen;
    const isRight = ({ step }: Step): boolean =>
      step < mismatch.step && !mismatches.some((each) => each.step === step);
    const earlier = met.filter((_, index) => isRight(script[index] as Step));
    const tuning = tuningIn(lastSource(test).content);
    return {
      ...mismatch,
      step: mismatch.step + 1,
      site: call.signature,
      call: printCall({ ...call, resultText: '' }).replace(/ ->$/, ''),
      expectations: [...earlier, expecting(call, response, contract)],
      features: [
        ...featuresIn(read, tuning, trace),
        ...(call.value > 0n ? [`ether:with-${mismatch.step > 0 ? 'call' : 'deployment'}`] : []),
      ],
    };
  };
  const isWhole = followed === script.length && script[0]?.expectation.status === 'return';
  const reached = isWhole ? test.calls.length : (script[followed - 1]?.step ?? -1) + 1;
  const unmade = {
    'evm-limit': script.length - observations.length,
    undeployed: test.calls.length - lines.length,
  };
  const lost = mismatches.length > 0 ? {} : unmade;
  return { judged: { ...judged, ...counts, lost, mismatches: mismatches.map(explained) }, gaps, reached };
}
