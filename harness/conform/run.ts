/** Runs one semantic test under one configuration. */

import type { SemanticTest } from '../../generators/syntax/isoltest/format.ts';
import type { FindingKind } from '../../oracles/kinds.ts';
import { type Measure, measureOf } from '../../reports/costs.ts';
import type { Result } from '../../reports/finding.ts';
import { reasons } from '../../reports/summary.ts';
import { askingForRuntime, checkBytecode, type Scrutiny } from '../bytecode/checks.ts';
import type { Compilation } from '../compilers/cache.ts';
import { type Configuration, targetOf } from '../compilers/matrix.ts';
import type { MeteredCompilers } from '../compilers/metered.ts';
import type { Refusal } from '../compilers/output.ts';
import type { Engine } from '../evm/engine.ts';
import { inputFor, pragmasOf, targetFor } from './applicability.ts';
import { type Disagreement, performCalls } from './calls.ts';
import { Host } from './host.ts';

export interface TestResult extends Result {
  line?: number;
  checks: number;
  /** Where it passed. */
  measure?: Measure;
  /** Where the compiler gave no bytecode. */
  refusal?: Refusal['status'];
  /** Some frame met a limit of the EVM: gas, the stack, or a static call. */
  strained?: true;
}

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

export async function runTest(
  compilers: MeteredCompilers,
  engine: Engine,
  test: SemanticTest,
  configuration: Configuration,
  scrutiny: Scrutiny,
): Promise<TestResult> {
  const target = targetFor(test, configuration);
  const head = {
    compiler: configuration.compiler.name,
    ...(typeof target === 'string' ? targetOf(configuration, {}) : target),
    checks: 0,
  };
  const skipped = (reason: string): TestResult => ({ ...head, verdict: 'not-judged', reason });
  const judged = (
    checks: number,
    disagreement?: Disagreement,
    kind: FindingKind = 'failed-expectation',
  ): TestResult =>
    disagreement
      ? { ...head, checks, verdict: 'wrong', kind, ...disagreement }
      : { ...head, checks, verdict: 'right' };
  if (typeof target === 'string') return skipped(target);

  const input = askingForRuntime(inputFor(test, target));
  const compilation = compilers.compile(configuration, input);
  if (compilation.status !== 'compiled' && test.errors.length === 0)
    Object.assign(head, { refusal: compilation.status });
  const atSource = { line: test.sources.at(-1)?.line ?? 1, call: 'compilation' };
  if (compilation.status === 'crash')
    return judged(0, { ...atSource, expected: 'bytecode', actual: compilation.message }, 'compiler-crash');
  if (test.errors.length > 0 && compilation.status !== 'timeout')
    return judged(1, missingError(test, compilation));
  if (compilation.status !== 'compiled') {
    // Only a version pragma says that this release must accept the source.
    if (compilation.status === 'rejected' && pragmasOf(test).length > 0)
      return judged(1, { ...atSource, expected: 'bytecode', actual: compilation.message });
    const [first] = compilation.errors ?? [];
    return skipped(
      compilation.status === 'rejected'
        ? `${reasons.rejected}: ${first?.type}: ${first?.message.split('\n')[0]}`
        : reasons[compilation.status],
    );
  }
  const { evmVersion } = target;
  const contracts = compilation.all;
  const { checks, deployed, observations, disagreement } = await engine.withChain(evmVersion, (chain) =>
    performCalls(new Host(chain, evmVersion), test, contracts),
  );
  const mismatch = disagreement
    ? undefined
    : checkBytecode(compilers, { configuration, input, contracts, deployed }, scrutiny);
  return mismatch
    ? judged(checks, { ...atSource, ...mismatch }, mismatch.kind)
    : {
        ...judged(checks, disagreement),
        ...(observations.some(({ starved, curbed }) => starved || curbed) && { strained: true }),

        ...(!disagreement && { measure: measureOf(observations, deployed) }),
      };
}
