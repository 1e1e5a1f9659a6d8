import semver from 'semver';
import { atLeast, isSameSeries } from '../../generators/dialect/targets.ts';
import { versionPragmasIn, withoutVersionPragmas } from '../../generators/syntax/tokens.ts';
import { bundledCompiler, bundledVersion } from './bundled.ts';
import type { WarmCompilers } from './cache.ts';
import { timedOut } from './executable.ts';
import { type StandardInput, standardInput, withDetails } from './input.ts';
import { type Configuration, configurationName, targetOf } from './matrix.ts';
import type { Compilation } from './output.ts';
import { type Compiler, isPrerelease } from './spec.ts';

export interface Cost {
  compilations: number;
  compileCpuSeconds: number;
}

/** Lets the owner of a thread see where it was when it died. */
export interface Watch {
  /** Called with a configuration's name before its compiler runs, and with nothing after. */
  compiling(configuration?: string): void;
  /** The configurations whose compiler killed a thread on this task. */
  deadly: string[];
}

export const killedMessage = 'the compiler killed its worker thread';

/** Shrinking changes a case's inputs far more often than it returns to an older program. */
const rememberedCompilations = 64;

/** The input as that configuration's compiler gets it. */
export function inputUnder({ compiler, details, bare }: Configuration, given: StandardInput): StandardInput {
  const { version } = compiler;
  const input = withDetails(given, details);
  const metadata = { bytecodeHash: 'none', appendCBOR: false } as const;
  const isBare = bare && input.language === 'Solidity' && atLeast(version, '0.8.18');
  const settings = isBare ? { ...input.settings, metadata } : input.settings;
  if (!isPrerelease(compiler)) return { ...input, settings };
  // solc ranks a prerelease such as 0.8.39-ci below its release, and would refuse a pragma that the release meets.
  const sources = Object.entries(input.sources).map(([name, { content }]) => {
    const isMet = versionPragmasIn(content).every((pragma) => semver.satisfies(version, pragma));
    return [name, { content: isMet ? withoutVersionPragmas(content) : content }];
  });
  return { ...input, settings, sources: Object.fromEntries(sources) };
}

/** A local build must compile what the release does that it builds on. Only the newest release is always at hand. */
function buildsOnNewest({ release, version }: Compiler): boolean {
  return !release && atLeast(version, bundledVersion) && isSameSeries(version, bundledVersion);
}

/** A thread's compilers as one task uses them: counted, watched, and spared a repeated input. */
export class MeteredCompilers {
  readonly cost: Cost = { compilations: 0, compileCpuSeconds: 0 };
  private readonly compilers: WarmCompilers;
  private readonly watch: Watch;
  private readonly remembered: Map<string, Compilation>;

  constructor(
    compilers: WarmCompilers,
    watch: Watch = { compiling: () => {}, deadly: [] },
    remembered = new Map<string, Compilation>(),
  ) {
    this.remembered = remembered;
    this.compilers = compilers;
    this.watch = watch;
  }

  compile(configuration: Configuration, input: StandardInput): Compilation {
    const key = `${configuration.compiler.path} ${JSON.stringify([input, configuration.bare, configuration.details, configuration.skips, configuration.untouched, configuration.confirming, configuration.repeats])}`;
    const compilation = this.remembered.get(key) ?? this.besideRelease(configuration, input);
    this.remembered.delete(key);
    this.remembered.set(key, compilation);
    if (this.remembered.size > rememberedCompilations)
      this.remembered.delete(this.remembered.keys().next().value as string);
    return compilation;
  }

  /** That an input is invalid, or too hard, excuses a local build only if the release gives no code for it either. */
  private besideRelease(configuration: Configuration, input: StandardInput): Compilation {
    const compilation = this.compileAgain(configuration, input);
    if (
      ['compiled', 'crash', 'unstable'].includes(compilation.status) ||
      !buildsOnNewest(configuration.compiler)
    )
      return compilation;
    const { pipeline, details, untouched } = configuration;
    const released = this.compileAgain({ compiler: bundledCompiler, pipeline, details, untouched }, input);
    return released.status === 'compiled' ? ({ ...compilation, isNew: true } as Compilation) : compilation;
  }

  /** The same compilers, which tell `onOutput` of each output and keep any code back, so that nothing is run. */
  withholding(onOutput: (compilation: Compilation) => void): MeteredCompilers {
    const compile = (configuration: Configuration, input: StandardInput): Compilation => {
      const compilation = this.compile(configuration, input);
      onOutput(compilation);
      const hasCode = compilation.status === 'compiled' && compilation.all.some(({ bytecode }) => bytecode);
      return hasCode ? { ...timedOut(0), cpuSeconds: 0 } : compilation;
    };
    return Object.assign(Object.create(this), { compile });
  }

  wasRewritten({ compiler, untouched }: Configuration): boolean {
    return !untouched && this.compilers.wasRewritten(compiler);
  }

  /** Its rewritten build has given other output than the untouched one. */
  isDistrusted({ compiler }: Configuration): boolean {
    return this.compilers.hasDiffered(compiler);
  }

  /** Really compiles, with `fresh` in a compiler that has just been loaded. */
  compileAgain(configuration: Configuration, input: StandardInput, { fresh = false } = {}): Compilation {
    const name = configurationName(configuration);
    if (this.watch.deadly.includes(name)) return { status: 'crash', message: killedMessage, cpuSeconds: 0 };
    const sent = inputUnder(configuration, this.skipping(configuration, input));
    this.watch.compiling(name);
    const compilation = (fresh ? this.compilers.cold() : this.compilers).compile(
      configuration.compiler,
      sent,
      configuration,
    );
    this.watch.compiling();
    this.cost.compilations++;
    this.cost.compileCpuSeconds += compilation.cpuSeconds;
    return compilation;
  }

  private skipping({ skips, ...configuration }: Configuration, input: StandardInput): StandardInput {
    if (!skips) return input;
    const { enabled, details: { yul = enabled, yulDetails } = {} } = input.settings.optimizer;
    if (!yul) return input;
    const steps =
      (typeof yulDetails === 'object' && yulDetails.optimizerSteps) || defaultSequence(this, configuration);
    // The same code without a step would clear that step of all suspicion.
    if (!steps) throw new Error(`solc ${configuration.compiler.name} does not tell its optimiser's steps`);
    const optimizerSteps = [...steps].filter((step) => !skips.includes(step)).join('');
    return withDetails(input, { yul: true, yulDetails: { optimizerSteps } });
  }
}

/** The Yul optimiser's own sequence of steps. The metadata spells it out as soon as any detail is unusual. */
export function defaultSequence(
  compilers: MeteredCompilers,
  configuration: Configuration,
): string | undefined {
  const input = standardInput('contract C {}', targetOf(configuration, {}), {});
  input.settings.outputSelection = { '*': { '*': ['metadata', 'evm.bytecode.object'] } };
  const compilation = compilers.compile({ ...configuration, details: { yul: true, peephole: false } }, input);
  return /"optimizerSteps":"([^"]*)"/.exec(
    (compilation.status === 'compiled' && compilation.all[0]?.metadata) || '',
  )?.[1];
}
