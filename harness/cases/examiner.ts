import type { Target } from '../../generators/dialect/targets.ts';
import { Unprintable } from '../../generators/printer/context.ts';
import { printProgram } from '../../generators/printer/program.ts';
import type { Case } from '../../generators/syntax/case.ts';
import { mainContract } from '../../generators/syntax/program.ts';
import { type Judgement, judge, type Step, scriptOf } from '../../oracles/judge.ts';
import { semanticsKey, semanticsOf } from '../../oracles/semantics.ts';
import type { Reason } from '../../reports/summary.ts';
import type { Compilation, WarmCompilers } from '../compilers/cache.ts';
import { standardInput } from '../compilers/input.ts';
import { type Configuration, configurationName, targetOf } from '../compilers/matrix.ts';
import type { Engine } from '../evm/engine.ts';

/** What became of one case under one configuration. `steps` is how many checks it stood for. */
export type Verdict = { configuration: string; target: Target; steps: number } & (
  | ({ status: 'judged' } & Judgement)
  | { status: 'crashed'; message: string }
  | { status: 'not-judged'; reason: Reason; message: string }
);

export interface Cost {
  compilations: number;
  compileCpuSeconds: number;
}

/** Lets the owner of a thread see where it was when it died. */
export interface Watch {
  /** Called with a configuration's name before its compiler runs, and with nothing after. */
  compiling(configuration?: string): void;
  /** The configurations whose compiler killed a thread on this case. */
  deadly: string[];
}

export const killedMessage = 'the compiler killed its worker thread';

/** Shrinking changes a case's inputs far more often than it returns to an older program. */
const rememberedCompilations = 64;

/** Prints, compiles, runs and judges cases. One per thread, as it owns compilers and an EVM. */
export class Examiner {
  readonly cost: Cost = { compilations: 0, compileCpuSeconds: 0 };
  private readonly compilers: WarmCompilers;
  private readonly engine: Engine;
  private readonly watch: Watch;
  private readonly compilations = new Map<string, Compilation>();

  constructor(compilers: WarmCompilers, engine: Engine, watch: Watch = { compiling: () => {}, deadly: [] }) {
    this.compilers = compilers;
    this.engine = engine;
    this.watch = watch;
  }

  async examine(testCase: Case, configurations: Configuration[]): Promise<Verdict[]> {
    const scripts = new Map<string, Step[]>();
    const judgements = new Map<string, Judgement>();
    const verdicts: Verdict[] = [];
    for (const configuration of configurations) {
      const target = targetOf(configuration, testCase.tuning);
      const semantics = semanticsOf(target);
      const meaning = semanticsKey(semantics);
      const script = scripts.get(meaning) ?? scriptOf(testCase, semantics);
      scripts.set(meaning, script);
      const head = {
        configuration: configurationName(configuration),
        target,
        steps: Math.max(1, script.length),
      };
      const compilation = this.compile(testCase, configuration, target);
      const [deployment, ...calls] = script.map(({ message }) => message);
      if (compilation.status === 'crash')
        verdicts.push({ ...head, status: 'crashed', message: compilation.message });
      else if (compilation.status !== 'compiled')
        verdicts.push({
          ...head,
          status: 'not-judged',
          reason: compilation.status,
          message: compilation.message,
        });
      else if (!deployment)
        verdicts.push({
          ...head,
          status: 'not-judged',
          reason: 'unspecified',
          message: 'the deployment has no specified outcome',
        });
      else {
        const { contracts } = compilation;
        const key = `${meaning} ${target.evmVersion} ${JSON.stringify(contracts)}`;
        if (!judgements.has(key)) {
          const run = await this.engine.run({
            contracts,
            main: mainContract,
            evmVersion: target.evmVersion,
            deployment,
            calls,
          });
          judgements.set(key, judge(script, [run.deployment, ...run.calls]));
        }
        verdicts.push({ ...head, status: 'judged', ...(judgements.get(key) as Judgement) });
      }
    }
    return verdicts;
  }

  private compile(
    testCase: Case,
    configuration: Configuration,
    target: Target,
  ): Compilation | { status: 'unsupported'; message: string } {
    const name = configurationName(configuration);
    if (this.watch.deadly.includes(name)) return { status: 'crash', message: killedMessage, cpuSeconds: 0 };
    let source: string;
    try {
      source = printProgram(testCase.program, target);
    } catch (error) {
      if (error instanceof Unprintable) return { status: 'unsupported', message: error.message };
      throw error;
    }
    const input = standardInput(source, target, testCase.tuning);
    const key = `${configuration.compiler.path} ${JSON.stringify(input)}`;
    let compilation = this.compilations.get(key);
    if (!compilation) {
      this.watch.compiling(name);
      compilation = this.compilers.compile(configuration.compiler, input);
      this.watch.compiling();
      this.cost.compilations++;
      this.cost.compileCpuSeconds += compilation.cpuSeconds;
    }
    this.compilations.delete(key);
    this.compilations.set(key, compilation);
    if (this.compilations.size > rememberedCompilations)
      this.compilations.delete(this.compilations.keys().next().value as string);
    return compilation;
  }
}
