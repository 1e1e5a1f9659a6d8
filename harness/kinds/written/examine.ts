/** Runs one semantic test under one configuration. */

import type { Target } from '../../../generators/dialect/targets.ts';
import type { SemanticTest } from '../../../generators/syntax/isoltest/format.ts';
import { measureOf, type Ruling, type StepMismatch, type Verdict } from '../../../oracles/verdict.ts';
import { askingForRuntime, checkBytecode } from '../../compilers/bytecode-checks.ts';
import { type Configuration, targetOf } from '../../compilers/matrix.ts';
import type { Compilation, Refusal } from '../../compilers/output.ts';
import type { Tools } from '../common/tools.ts';
import { inputFor, lastSource, pragmasOf, targetFor } from './applicability.ts';
import { type Disagreement, performCalls } from './calls.ts';
import { Host } from './host.ts';

/** Each expected error needs one of its type that holds its text. */
function missingError({ errors }: SemanticTest, compilation: Compilation): Disagreement | undefined {
  const reported = compilation.status === 'compiled' ? [] : (compilation.errors ?? []);
  const missing = errors.find(
    ({ type, text }) => !reported.some((error) => error.type === type && error.message.includes(text)),
  );
  const actual = reported.map(({ type, message }) => `${type}: ${message}`).join('\n') || 'no error';
  return (
    missing && {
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

function withoutCode(test: SemanticTest, { status, message, errors: [first] = [] }: Refusal): Ruling {
  const { line } = lastSource(test);
  // Only a version pragma says that this release must accept the source.
  const kind =
    status === 'crash'
      ? 'compiler-crash'
      : status === 'rejected' && pragmasOf(test).length > 0 && 'failed-expectation';
  if (kind) return { status: 'no-code', kind, refusal: status, message, line };
  return {
    status: 'not-judged',
    reason: status,
    ...(status === 'rejected' && { message: `${first?.type}: ${first?.message}` }),
  };
}

async function examineOn(
  test: SemanticTest,
  configuration: Configuration,
  target: Target,
  { compilers, engine }: Tools,
): Promise<Ruling> {
  const input = askingForRuntime(inputFor(test, target));
  const compilation = compilers.compile(configuration, input);
  const judged = { status: 'judged', checks: 1, returned: 0, starved: 0 } as const;
  const failed = (step: number, disagreement?: Disagreement): StepMismatch[] =>
    disagreement ? [{ kind: 'failed-expectation', step, site: disagreement.call, ...disagreement }] : [];
  if (test.errors.length > 0 && compilation.status !== 'crash' && compilation.status !== 'timeout')
    return { ...judged, mismatches: failed(0, missingError(test, compilation)) };
  if (compilation.status !== 'compiled') return withoutCode(test, compilation);

  if (test.calls.length === 0)
    return { status: 'not-judged', reason: 'unsuited', unmet: { needs: 'expectations' } };
  const { evmVersion } = target;
  const contracts = compilation.all;
  const { checks, deployed, observations, disagreement } = await engine.withChain(evmVersion, (chain) =>
    performCalls(new Host(chain, evmVersion), test, contracts),
  );
  const inBytecode = !disagreement && checkBytecode(compilers, { configuration, input, contracts, deployed });
  return {
    ...judged,
    checks,
    returned: test.calls
      .slice(0, disagreement ? Math.max(0, checks - 1) : checks)
      .filter(({ fails }) => !fails).length,
    mismatches: inBytecode
      ? [{ ...inBytecode, step: 0, line: lastSource(test).line }]
      : failed(checks, disagreement),
    strained: observations.some(({ starved, curbed }) => starved || curbed),
    ...(!disagreement && !inBytecode && { measure: measureOf(observations, deployed) }),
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
