import type { Target } from '../../generators/dialect/targets.ts';
import { Unprintable } from '../../generators/printer/context.ts';
import { printProgram } from '../../generators/printer/program.ts';
import type { Case } from '../../generators/syntax/case.ts';
import { mainContract } from '../../generators/syntax/program.ts';
import { type Judgement, judge, type Step, scriptOf } from '../../oracles/judge.ts';
import type { FindingKind } from '../../oracles/kinds.ts';
import type { Trace } from '../../oracles/model/machine.ts';
import type { Contract } from '../../oracles/script.ts';
import { semanticsKey, semanticsOf } from '../../oracles/semantics.ts';
import { type Measure, measureOf } from '../../reports/costs.ts';
import type { Reason } from '../../reports/summary.ts';
import { askingForRuntime, checkBytecode, type Scrutiny } from '../bytecode/checks.ts';
import { type StandardInput, standardInput } from '../compilers/input.ts';
import { type Configuration, configurationName, targetOf } from '../compilers/matrix.ts';
import type { MeteredCompilers } from '../compilers/metered.ts';
import type { Refusal } from '../compilers/output.ts';
import { addCounts } from '../counts.ts';
import type { Batcher, Engine } from '../evm/engine.ts';
import { type Execution, execute, observationsOf } from './engines.ts';
import { Stopwatch } from './profile.ts';

type Outcome =
  | ({ status: 'judged' } & Judgement & { measure?: Measure })
  | { status: 'crashed'; kind: FindingKind; message: string }
  | { status: 'not-judged'; reason: Reason; message: string };

/** What became of one case under one configuration. `steps` is how many checks it stood for. */
export type Verdict = { configuration: string; target: Target; steps: number } & Outcome;

/** What the configurations of one case share: a script per semantics, and a run per bytecode. */
interface Shared {
  script: Step[];
  runs: Map<string, Execution>;
}

function inputOf(testCase: Case, target: Target): StandardInput | Unprintable {
  try {
    return standardInput(printProgram(testCase.program, target), target, testCase.tuning);
  } catch (error) {
    if (error instanceof Unprintable) return error;
    throw error;
  }
}

/** Whether a program fits the stack changes with every release, in both directions, so that is no fault. */
function faultKind(status: Refusal['status'], { mustCompile }: Configuration): FindingKind | undefined {
  if (status === 'crash') return 'compiler-crash';
  if (!mustCompile || status === 'stack-too-deep') return undefined;
  return status === 'timeout' ? 'compiler-hang' : 'refused-source';
}

/** Prints, compiles, runs and judges cases. */
export class Examiner {
  readonly stopwatch = new Stopwatch();
  /** The calls that ran, and those of them that ran on revm. */
  readonly calls = { executed: 0, batched: 0 };
  /** When the first outcome was judged, in milliseconds since 1970. */
  firstCheckAt?: number;
  private readonly batcher?: Batcher;
  private readonly compilers: MeteredCompilers;
  private readonly engine: Engine;

  constructor(compilers: MeteredCompilers, engine: Engine, batcher?: Batcher) {
    this.batcher = batcher;
    this.compilers = compilers;
    this.engine = engine;
  }

  /**
   * `scrutiny` says how closely the bytecode is looked at, under all configurations or each one.
   * `trace` gets what the model does for the last configuration.
   */
  async examine(
    testCase: Case,
    configurations: Configuration[],
    scrutiny: Scrutiny | ((configuration: Configuration) => Scrutiny) = 'none',
    trace?: Trace,
  ): Promise<Verdict[]> {
    const byMeaning = new Map<string, Shared>();
    const verdicts: Verdict[] = [];
    const lastMeaning = configurations
      .slice(-1)
      .map((last) => semanticsKey(semanticsOf(targetOf(last, testCase.tuning))))
      .join();
    for (const configuration of configurations) {
      const target = targetOf(configuration, testCase.tuning);
      const semantics = semanticsOf(target);
      const shared = byMeaning.get(semanticsKey(semantics)) ?? {
        script: this.stopwatch.time('model', () =>
          scriptOf(testCase, semantics, semanticsKey(semantics) === lastMeaning ? trace : undefined),
        ),
        runs: new Map(),
      };
      byMeaning.set(semanticsKey(semantics), shared);
      const level = typeof scrutiny === 'function' ? scrutiny(configuration) : scrutiny;
      const outcome = await this.examineUnder(configuration, inputOf(testCase, target), shared, level);
      verdicts.push({
        configuration: configurationName(configuration),
        target,
        steps: Math.max(1, shared.script.length),
        ...outcome,
      });
    }
    return verdicts;
  }

  private async examineUnder(
    configuration: Configuration,
    plain: StandardInput | Unprintable,
    { script, runs }: Shared,
    scrutiny: Scrutiny,
  ): Promise<Outcome> {
    if (plain instanceof Unprintable)
      return { status: 'not-judged', reason: 'unsupported', message: plain.message };
    const input = scrutiny === 'none' ? plain : askingForRuntime(plain);
    const compilation = this.compilers.compile(configuration, input);
    const kind = compilation.status !== 'compiled' && faultKind(compilation.status, configuration);
    if (kind) return { status: 'crashed', kind, message: (compilation as Refusal).message };
    if (compilation.status !== 'compiled')
      return { status: 'not-judged', reason: compilation.status, message: compilation.message };
    const [deployment, ...calls] = script.map(({ message }) => message);
    if (!deployment)
      return {
        status: 'not-judged',
        reason: 'unspecified',
        message: 'the deployment has no specified outcome',
      };

    const { contracts, all } = compilation;
    const { evmVersion } = input.settings;
    const key = `${evmVersion} ${all.map(({ bytecode }) => bytecode)}`;
    const earlier = scrutiny === 'none' ? runs.get(key) : undefined;
    const job = { contracts, main: mainContract, evmVersion, deployment, calls };
    const execution =
      earlier ??
      (await this.stopwatch.time('execute', () =>
        execute(this.engine, this.batcher, job, script, scrutiny !== 'none'),
      ));
    runs.set(key, execution);
    const { run, disagreement } = execution;
    if (!earlier)
      addCounts(this.calls, {
        executed: run.calls.length,
        batched: run.calls.filter(({ batched }) => batched).length,
      });
    const judgement = judge(script, observationsOf(run));
    this.firstCheckAt ??= Date.now();
    if (disagreement) judgement.mismatches.push(disagreement);
    const deployed = run.deployed.map((each) => ({ ...each, contract: contracts[each.name] as Contract }));
    const mismatch = checkBytecode(
      this.compilers,
      { configuration, input, contracts: all, deployed },
      scrutiny,
    );
    if (mismatch) judgement.mismatches.push({ ...mismatch, step: 0 });
    return {
      status: 'judged',
      ...judgement,
      ...(!execution.repeated && { measure: measureOf(run.calls, deployed) }),
    };
  }
}
