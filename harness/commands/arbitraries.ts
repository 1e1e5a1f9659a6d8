/** soldiff's generators as fast-check arbitraries, for the property tests of other tools. */

import { Arbitrary, type Random, Stream, Value } from 'fast-check';
import { yulCaseOf } from '../../generators/arbitraries/yul/cases.ts';
import { targetHas } from '../../generators/dialect/constructs.ts';
import type { EvmVersion, Pipeline, Target } from '../../generators/dialect/targets.ts';
import { printYul } from '../../generators/printer/yul.ts';
import { type Cursor, reductions } from '../../generators/reducers/reductions.ts';
import type { Case } from '../../generators/syntax/case.ts';
import { mainContract } from '../../generators/syntax/program.ts';
import type { YulCase } from '../../generators/syntax/yul/case.ts';
import { scriptOf } from '../../oracles/judge.ts';
import type { Hex } from '../../oracles/script.ts';
import { semanticsOf } from '../../oracles/semantics.ts';
import { describeCalls } from '../../reports/calls.ts';
import { bundledCompiler, bundledVersion } from '../compilers/bundled.ts';
import { WarmCompilers } from '../compilers/cache.ts';
import { defaultEvmVersion, evmVersionsOf } from '../compilers/evm-support.ts';
import type { StandardInput } from '../compilers/input.ts';
import { pipelinesOf } from '../compilers/matrix.ts';
import { canRun } from '../compilers/releases.ts';
import { UsageError } from '../io/errors.ts';
import { caseDrawer, traceOf } from '../kinds/generated/draw.ts';
import { inputOf } from '../kinds/generated/examine.ts';
import { yulInput } from '../kinds/yul/input.ts';
import { smallerYul } from '../kinds/yul/kind.ts';

export interface ProgramConstraints {
  /** The release to write for, such as `0.7.6`. By default the one that is bundled. */
  solc?: string;
  /** By default `legacy`. Under an IR pipeline, programs also use what only the IR supports. */
  pipeline?: Pipeline;
  /** By default the release's own. */
  evmVersion?: EvmVersion;
}

export interface SolidityConstraints extends ProgramConstraints {
  /** Only pure arithmetic, or only programs of the whole language. By default one in ten is arithmetic. */
  kind?: 'arithmetic' | 'general';
}

export interface SampleProgram {
  /** By their names. */
  sources: Record<string, string>;
  /** solc's standard JSON for those sources. */
  input: StandardInput;
}

export interface SampleCall {
  /** As it would be written, such as `f(1, true)`. */
  text: string;
  sender: Hex;
  value: bigint;
  /** Calldata, or for the deployment the encoded arguments. */
  data: Hex;
  /** What the language says that it must return. Absent if it must fail. */
  returns?: Hex;
}

export interface SampleCalls extends SampleProgram {
  /** The contract to deploy. */
  contract: string;
  /** The deployment comes first. None depends on what the language leaves open. */
  calls: SampleCall[];
}

function targetFor({ solc = bundledVersion, pipeline = 'legacy', evmVersion }: ProgramConstraints): Target {
  if (
    !canRun(solc) ||
    !pipelinesOf(solc).includes(pipeline) ||
    (evmVersion && !evmVersionsOf(solc).includes(evmVersion))
  )
    throw new UsageError(
      `soldiff cannot write for solc ${solc} under ${pipeline}${evmVersion ? ` on ${evmVersion}` : ''}.`,
    );
  return { version: solc, pipeline, evmVersion: evmVersion ?? defaultEvmVersion(solc) };
}

let compilers: WarmCompilers | undefined;

/** Only the analysis of the bundled release, which takes some milliseconds. */
function isValid(input: StandardInput): boolean {
  compilers ??= new WarmCompilers();
  const settings = {
    evmVersion: input.settings.evmVersion,
    optimizer: { enabled: false },
    outputSelection: { '*': { '*': [] } },
  };
  return (
    compilers.compile(bundledCompiler, { ...input, settings }, { untouched: true }).status !== 'rejected'
  );
}

interface Source<C> {
  draw(seed: number): C;
  reductions(testCase: C, cursor: Cursor | undefined): Iterable<{ reduced: C; cursor: Cursor }>;
}

/** A sample shrinks with the case that it shows. Reducers may break a rule of typing, so such candidates are passed over. */
class Samples<C, S extends SampleProgram> extends Arbitrary<S> {
  private readonly source: Source<C>;
  private readonly sampleOf: (testCase: C) => S;

  constructor(source: Source<C>, sampleOf: (testCase: C) => S) {
    super();
    this.source = source;
    this.sampleOf = sampleOf;
  }

  generate(random: Random): Value<S> {
    const testCase = this.source.draw(random.nextInt(0, 2 ** 31 - 1));
    return new Value(this.sampleOf(testCase), { testCase });
  }

  canShrinkWithoutContext(_: unknown): _ is S {
    return false;
  }

  shrink(sample: S, context: unknown): Stream<Value<S>> {
    return new Stream(this.smaller(sample, context as { testCase: C; cursor?: Cursor }));
  }

  private *smaller(
    { input }: S,
    { testCase, cursor }: { testCase: C; cursor?: Cursor },
  ): Generator<Value<S>> {
    // The bundled release cannot vouch for source that is written for an older series.
    const isChecked = isValid(input);
    for (const reduction of this.source.reductions(testCase, cursor)) {
      const sample = this.shown(reduction.reduced);
      if (sample && (!isChecked || isValid(sample.input)))
        yield new Value(sample, { testCase: reduction.reduced, cursor: reduction.cursor });
    }
  }

  /** The printer and the model may throw on a candidate that is not well typed. */
  private shown(testCase: C): S | undefined {
    try {
      return this.sampleOf(testCase);
    } catch {
      return undefined;
    }
  }
}

function solidityFor(target: Target, kind: SolidityConstraints['kind']): Source<Case> {
  return {
    draw: caseDrawer([target], { kind }),
    reductions: (testCase, cursor) => reductions(testCase, (each) => traceOf(each, target), cursor),
  };
}

function programOf(input: StandardInput): SampleProgram {
  return {
    sources: Object.fromEntries(Object.entries(input.sources).map(([name, { content }]) => [name, content])),
    input,
  };
}

/**
 * Valid Solidity.
 *
 * @example
 * fc.assert(fc.property(solidityPrograms({ solc: '0.8.20' }), ({ sources }) => Object.values(sources).every(myParser)));
 */
export function solidityPrograms(constraints: SolidityConstraints = {}): Arbitrary<SampleProgram> {
  const target = targetFor(constraints);
  return new Samples(solidityFor(target, constraints.kind), (testCase) =>
    programOf(inputOf(testCase, target)),
  );
}

/** A program with a deployment and calls, and what soldiff's model says of each. */
export function solidityCalls(constraints: SolidityConstraints = {}): Arbitrary<SampleCalls> {
  const target = targetFor(constraints);
  return new Samples(solidityFor(target, constraints.kind), (testCase) => {
    const texts = describeCalls(testCase);
    const calls = scriptOf(testCase, semanticsOf(target)).map(
      ({ step, message: { sender, value, data }, expectation }) => ({
        text: texts[step] as string,
        ...{ sender, value, data },
        ...(expectation.status === 'return' && { returns: expectation.data }),
      }),
    );
    return { ...programOf(inputOf(testCase, target)), contract: mainContract, calls };
  });
}

/** Valid Yul, as a block or an object. */
export function yulPrograms(constraints: ProgramConstraints = {}): Arbitrary<SampleProgram> {
  const target = targetFor(constraints);
  if (!targetHas(target, 'standaloneYul'))
    throw new UsageError(`solc ${target.version} does not compile Yul.`);
  const source: Source<YulCase> = {
    draw: (seed) => yulCaseOf(seed, { targets: [target], isPinned: true }) as YulCase,
    reductions: (testCase, cursor) => smallerYul(testCase, target.evmVersion, cursor),
  };
  return new Samples(source, ({ program }) => programOf(yulInput(printYul(program), target, {})));
}
