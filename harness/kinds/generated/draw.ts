/** Joins the generator to the model, which neither may import. */

import { type CaseConstraints, caseOf } from '../../../generators/arbitraries/cases.ts';
import type { Predictor } from '../../../generators/arbitraries/inputs/rehearsal.ts';
import type { Target } from '../../../generators/dialect/targets.ts';
import type { Case } from '../../../generators/syntax/case.ts';
import type { Program } from '../../../generators/syntax/program.ts';
import { scriptOf } from '../../../oracles/judge.ts';
import { emptyTrace, type Trace } from '../../../oracles/model/machine.ts';
import { Simulation } from '../../../oracles/model/simulation.ts';
import { semanticsOf } from '../../../oracles/semantics.ts';
import { seedOfCase } from '../common/kind.ts';

const outcomes = { return: 'returns', fail: 'fails', unspecified: 'unspecified' } as const;

function rehearse(program: Program, target: Target): Predictor {
  const simulation = new Simulation(program, semanticsOf(target));
  return (call, options) => {
    const prediction = simulation.predict(call, options);
    return {
      outcome: outcomes[prediction.status],
      overflowed: prediction.status !== 'unspecified' && prediction.overflowed,
      stoppedAt: prediction.stoppedAt,
    };
  };
}

export function traceOf(testCase: Case, target: Target): Trace {
  const trace = emptyTrace();
  scriptOf(testCase, semanticsOf(target), trace);
  return trace;
}

export function caseDrawer(
  targets: Target[],
  { kind, common, turn }: Pick<CaseConstraints, 'kind' | 'common' | 'turn'> = {},
): (seed: number) => Case {
  return (seed) => caseOf(seed, { targets, kind, common, turn, rehearse, observe: traceOf });
}

/** Case `number` of a run, which no other case has a bearing on. */
export function numberedCase(draw: (seed: number) => Case, seed: number, number: number): Case {
  return draw(seedOfCase(seed, number));
}
