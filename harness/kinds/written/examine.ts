/** Runs one semantic test under one configuration. */

import type { Target } from '../../../generators/dialect/targets.ts';
import type { SemanticTest } from '../../../generators/syntax/isoltest/format.ts';
import { measureOf, type Ruling, type StepMismatch, type Verdict } from '../../../oracles/verdict.ts';
import { askingForRuntime, checkBytecode } from '../../compilers/bytecode-checks.ts';
import { type Configuration, targetOf } from '../../compilers/matrix.ts';
import type { Compilation, Refusal } from '../../compilers/output.ts';
import { judgeRefusal } from '../common/kind.ts';
import type { Tools } from '../common/tools.ts';
import { inputFor, lastSource, pragmasOf, targetFor } from './applicability.ts';
import { type Disagreement, performCalls } from './calls.ts';
import { Host } from './host.ts';
import { examineOnModel } from './model.ts';
import { readTest } from './reading.ts';

/** Each expected error needs one of its type that holds its text. */
function missingError({ errors }: SemanticTest, compilation: Compilation): Disagreement | undefined {
  const reported = compilation.status === 'compiled' ? [] : (compilation.errors ?? []);
  const missing = errors.find(
    ({ type, text }) => !reported.some((error) => error.type === type && error.message.includes(text)),
  );
  const actual = reported.map(({ type, message }) => `${type}: ${message}`).join('\n') || 'no error';
  return (
    missing && {
      step: 0,
      line: missing.line,
      call: 'compilation',
      expected: `${missing.type}: ${missing.text}`,
      actual,
    }
  );
}

function stepsOf({ calls, errors }: SemanticTest): number {
  return errors.length > 0 ? 1 : Math.max(1, calls.length);
}

function withoutCode(test: SemanticTest, refusal: Refusal, configuration: Configuration): Ruling {
  const { status, message, isNew, errors: [first] = [] } = refusal;
  const { line } = lastSource(test);
  const fault = { status: 'no-code', refusal: status, message, line } as const;
  // A version pragma says that this release must accept the source.
  if (status === 'rejected' && pragmasOf(test).length > 0) return { ...fault, kind: 'failed-expectation' };
  // Unlike a drawn program, a test is meant to fit the stack.
  if (status === 'stack-too-deep' && isNew) return { ...fault, kind: 'refused-source' };
  const ruling = judgeRefusal(refusal, { ...configuration, mustCompile: false });
  if (ruling.status === 'no-code') return { ...ruling, line };
  return { ...ruling, message: status === 'rejected' ? `${first?.type}: ${first?.message}` : undefined };
}

async function examineOn(
  test: SemanticTest,
  configuration: Configuration,
  target: Target,
  tools: Tools,
): Promise<Ruling> {
  const { compilers, engine } = tools;
  if (configuration.onModel && test.calls.length === 0)
    return { status: 'not-judged', reason: 'unsuited', unmet: { needs: 'expectations' } };
  if (configuration.onModel)
    return examineOnModel(readTest(tools, test, configuration, target), test, target);
  const input = askingForRuntime(inputFor(test, target));
  const compilation = compilers.compile(configuration, input);
  const judged = { status: 'judged', checks: 1, returned: 0, starved: 0 } as const;
  const failed = (each: Disagreement): StepMismatch => ({
    kind: 'failed-expectation',
    site: each.call,
    ...each,
  });
  if (test.errors.length > 0 && !['crash', 'timeout', 'unstable'].includes(compilation.status)) {
    const missing = missingError(test, compilation);
    return { ...judged, mismatches: missing ? [failed(missing)] : [] };
  }
  if (compilation.status !== 'compiled') return withoutCode(test, compilation, configuration);

  if (test.calls.length === 0)
    return { status: 'not-judged', reason: 'unsuited', unmet: { needs: 'expectations' } };
  const { evmVersion } = target;
  const contracts = compilation.all;
  const { checks, deployed, observations, disagreements } = await engine.withChain(evmVersion, (chain) =>
    performCalls(new Host(chain, evmVersion), test, contracts),
  );
  const isRight = disagreements.length === 0;
  const inBytecode = isRight ? checkBytecode(compilers, { configuration, input, contracts, deployed }) : [];
  return {
    ...judged,
    checks,
    returned: test.calls
      .slice(0, checks)
      .filter(({ fails }, index) => !fails && !disagreements.some(({ step }) => step === index + 1)).length,
    mismatches: [
      ...disagreements.map(failed),
      ...inBytecode.map((each) => ({ ...each, line: lastSource(test).line })),
    ],
    ...(isRight && inBytecode.length === 0 && { measure: measureOf(observations, deployed) }),
  };
}

export async function runTest(
  test: SemanticTest,
  configuration: Configuration,
  tools: Tools,
): Promise<Verdict> {
  const target = targetFor(test, configuration);
  const head = { compiler: configuration.compiler.name, steps: stepsOf(test) };
  return 'needs' in target
    ? {
        ...head,
        target: targetOf(configuration, {}),
        status: 'not-judged',
        reason: 'unsuited',
        unmet: target,
      }
    : { ...head, target, ...(await examineOn(test, configuration, target, tools)) };
}
