import { expect, test } from 'vitest';
import type { Verdict } from '../../../harness/cases/examiner.ts';
import { faultsOf } from '../../../harness/cases/faults.ts';
import { call, caseOf, newest } from '../../cases.ts';

function judged(configuration: string, wrongStep?: number): Verdict {
  const mismatches =
    wrongStep === undefined
      ? []
      : [{ kind: 'wrong-storage' as const, step: wrongStep, expected: '', actual: '' }];
  return {
    configuration,
    target: newest,
    steps: 3,
    status: 'judged',
    checks: (wrongStep ?? 2) + 1,
    returned: 0,
    starved: 0,
    mismatches,
  };
}

test('a configuration that another fault derailed is on neither side of a signature', () => {
  const faults = faultsOf(caseOf([], [call('f'), call('g')]), [
    judged('early', 0),
    judged('late', 1),
    judged('sound'),
  ]);
  expect(faults.map(({ signature }) => signature)).toEqual([
    { kind: 'wrong-storage', wrong: ['early'], right: ['sound'] },
    { kind: 'wrong-storage', wrong: ['late'], right: ['sound'] },
  ]);
  expect(faults.map(({ testCase }) => testCase.calls.length)).toEqual([0, 1]);
});
