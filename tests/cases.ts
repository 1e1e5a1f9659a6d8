/** Hand-built and generated cases for the tests of every folder. */
import type { Target } from '../generators/dialect/targets.ts';
import { type Call, type Case, caseFormat } from '../generators/syntax/case.ts';
import type { Expression } from '../generators/syntax/expressions.ts';
import { emptyContract, mainContract, plainRoutine, type Routine } from '../generators/syntax/program.ts';
import type { Statement } from '../generators/syntax/statements.ts';
import type { Variable } from '../generators/syntax/types.ts';
import { bundledVersion } from '../harness/compilers/bundled.ts';
import { defaultEvmVersion } from '../harness/compilers/evm-support.ts';
import { caseDrawer, numberedCase } from '../harness/kinds/generated/draw.ts';
import { scriptOf } from '../oracles/judge.ts';
import { semanticsOf } from '../oracles/semantics.ts';
import { describeExpectation } from '../oracles/wording/outcomes.ts';

export function legacy(version: string): Target {
  return { version, pipeline: 'legacy', evmVersion: defaultEvmVersion(version) };
}

export const newest = legacy(bundledVersion);

export function call(name: string, ...args: bigint[]): Call {
  return { name, args, sender: 0, value: 0n };
}

/** A public function that runs `before` and returns `value`. */
export function returning(
  name: string,
  parameters: Variable[],
  value: Expression,
  before: Statement[] = [],
): Routine {
  return {
    ...plainRoutine(name),
    parameters,
    returns: [{ name: 'r', type: value.type }],
    body: [...before, { stmt: 'return', value }],
  };
}

export function unchecked(routine: Routine): Routine {
  return { ...routine, body: [{ stmt: 'block', unchecked: true, body: routine.body }] };
}

export function caseOf(routines: Routine[], calls: Call[]): Case {
  return {
    format: caseFormat,
    program: {
      abiCoder: 'default',
      structs: [],
      variables: [],
      routines: [],
      contracts: [{ ...emptyContract(mainContract), routines }],
    },
    reach: { from: '0.4.21', evmVersion: 'byzantium', irOnly: false },
    tuning: {},
    deployment: call('constructor'),
    calls,
  };
}

/** What the model says of each call, in the words of a report. */
export function outcomesOf(testCase: Case, target: Target): string[] {
  const outcomes = testCase.calls.map(() => 'unspecified');
  for (const { step, expectation } of scriptOf(testCase, semanticsOf(target)).slice(1))
    outcomes[step - 1] = describeExpectation(expectation);
  return outcomes;
}

export function returns(value: bigint): string {
  return `return 0x${BigInt.asUintN(256, value).toString(16)}`;
}

/** The cases of a run with seed 1, by number. */
export function caseSeries(targets: Target[], kind?: 'arithmetic' | 'general'): (number: number) => Case {
  const draw = caseDrawer(targets, { kind });
  return (number) => numberedCase(draw, 1, number);
}

export function generated(count: number, targets = [newest], kind?: 'arithmetic' | 'general'): Case[] {
  const caseAt = caseSeries(targets, kind);
  return Array.from({ length: count }, (_, number) => caseAt(number));
}
