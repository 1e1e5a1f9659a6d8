/**
 * Judges a program that expects nothing, by the model. For a user's own program, the calls that the model does not
 * judge are compared with references. Those follow from the configuration alone, so that its verdict is the same in any
 * matrix, and while the case shrinks.
 */

import {
  atLeast,
  isSameSeries,
  type Pipeline,
  type Target,
  usesIr,
} from '../../../generators/dialect/targets.ts';
import type { SemanticTest } from '../../../generators/syntax/isoltest/format.ts';
import { codeOf, seesCode } from '../../../generators/syntax/observers.ts';
import type { Contract } from '../../../oracles/script.ts';
import type { NotJudged, Reason, Ruling, StepMismatch, Verdict } from '../../../oracles/verdict.ts';
import { addCounts } from '../../../reports/counts.ts';
import { bundledCompiler } from '../../compilers/bundled.ts';
import { askingForRuntime, checkBytecode } from '../../compilers/bytecode-checks.ts';
import { type Configuration, configurationName, targetOf } from '../../compilers/matrix.ts';
import type { Compilation, Refusal } from '../../compilers/output.ts';
import { resolveCompilers } from '../../compilers/resolve.ts';
import type { Compiler } from '../../compilers/spec.ts';
import { judgeRefusal } from '../common/kind.ts';
import type { Tools } from '../common/tools.ts';
import { inputFor } from '../written/applicability.ts';
import { runTest } from '../written/examine.ts';
import { withDeployment } from '../written/model.ts';
import { type ReadTest, readerFor, readTest } from '../written/reading.ts';
import type { Comparison } from './case.ts';
import { withCleanReads } from './clean-reads.ts';
import { foresees, type Gap, judgeOnModel } from './model.ts';
import { recorded, repeated } from './record.ts';
import { targetOn } from './trees.ts';

const sibling: Record<Pipeline, Pipeline> = {
  legacy: 'ir',
  'legacy-opt': 'legacy',
  ir: 'legacy',
  'ir-opt': 'ir',
  ssa: 'ir',
};

/** Before this release, the IR pipeline was experimental. */
const stableIr = '0.8.13';

/**
 * Another pipeline of the same compiler, and those of `peers` that have the same language. A local build meets its own
 * release under the same pipeline, where the language leaves it no freedom.
 */
function referencesOf(
  { compiler, pipeline, untouched, confirming, coverage }: Configuration,
  { evmVersion }: Target,
  peers: Compiler[] = [],
): Configuration[] {
  const shared = { evmVersion, untouched, confirming };
  const hasSibling = pipeline !== 'legacy' || atLeast(compiler.version, stableIr);
  const others = peers.filter(
    ({ path, version }) => path !== compiler.path && isSameSeries(version, compiler.version),
  );
  return [
    ...(hasSibling ? [{ ...shared, compiler, pipeline: sibling[pipeline], coverage }] : []),
    ...others.map(
      (peer): Configuration => ({
        ...shared,
        compiler: peer,
        pipeline: peer.version === compiler.version ? pipeline : usesIr(pipeline) ? 'ir' : 'legacy',
      }),
    ),
  ];
}

export class MutantExaminer {
  private readonly test: SemanticTest;
  private readonly tools: Tools;
  private readonly comparison: Comparison;
  private readonly readings = new Map<string, ReadTest>();

  constructor(test: SemanticTest, tools: Tools, comparison: Comparison = {}) {
    this.comparison = comparison;
    this.test = test.calls.length > 0 ? withDeployment(test) : test;
    this.tools = tools;
  }

  async on(configuration: Configuration): Promise<Verdict> {
    const target = targetOn(this.test, configuration);
    if (!target) return runTest(this.test, configuration, this.tools);
    const compilation = this.compiled(configuration, target);
    const { steps = 1, ...ruling }: Ruling & { steps?: number } =
      compilation.status === 'compiled'
        ? await this.withCode(configuration, target, compilation)
        : this.withoutCode(configuration, target, compilation);
    return { ...ruling, compiler: configuration.compiler.name, target, steps };
  }

  private compiled(configuration: Configuration, target = targetOf(configuration, {})): Compilation {
    return this.tools.compilers.compile(configuration, askingForRuntime(inputFor(this.test, target)));
  }

  /** Only another pipeline of the same compiler can show that the program is valid. */
  private withoutCode(configuration: Configuration, target: Target, refusal: Refusal): Ruling {
    const { status, message } = refusal;
    const fault = { status: 'no-code', kind: 'refused-source', refusal: status, message } as const;
    if (status !== 'crash' && this.comparison.refusal && message.includes(this.comparison.refusal))
      return fault;
    if (status !== 'rejected' || refusal.isNew)
      return judgeRefusal(refusal, { ...configuration, mustCompile: false });
    const witness = referencesOf(configuration, target).find(
      (each) => each.compiler === configuration.compiler && this.compiled(each).status === 'compiled',
    );
    // The documentation of `msize` says that the optimiser refuses it.
    return witness && !/\bmsize\b/.test(message)
      ? fault
      : { status: 'not-judged', reason: 'unsuited', message };
  }

  private readOn(configuration: Configuration, target: Target): ReadTest {
    const key = `${readerFor(configuration).compiler.path} ${target.evmVersion}`;
    const read = this.readings.get(key) ?? readTest(this.tools, this.test, configuration, target);
    this.readings.set(key, read);
    return read;
  }

  /** A build that the model finds wrong is no reference. */
  private async recordedOn(reference: Configuration): Promise<SemanticTest | undefined> {
    const { test, tools } = this;
    const target = targetOf(reference, {});
    const compilation = this.compiled(reference);
    if (compilation.status !== 'compiled') return undefined;
    const { judged } = await judgeOnModel(
      tools,
      test,
      this.readOn(reference, target),
      compilation.all,
      target,
    );
    return judged.mismatches.length > 0
      ? undefined
      : recorded(tools, test, compilation.all, target.evmVersion);
  }

  /** That there is code is the first check. Each call is one more, if the model or a reference has a result for it. */
  private async withCode(
    configuration: Configuration,
    target: Target,
    { all: contracts }: Compilation & { status: 'compiled' },
  ): Promise<Ruling & { steps?: number }> {
    const { test, tools } = this;
    const input = askingForRuntime(inputFor(test, target));
    const mismatches = checkBytecode(tools.compilers, { configuration, input, contracts, deployed: [] });
    const steps = 1 + test.calls.length;
    if (mismatches.length > 0 || steps === 1)
      return { status: 'judged', steps, checks: 1, returned: 0, starved: 0, mismatches };
    const { judged, gaps } = await judgeOnModel(
      tools,
      test,
      this.readOn(configuration, target),
      contracts,
      target,
    );
    const isWrong = judged.mismatches.length > 0;
    const compared =
      this.comparison.tolerates && gaps.length > 0 && !isWrong
        ? await this.compared(configuration, target, contracts, gaps)
        : 0;
    if (typeof compared === 'object' && 'reason' in compared) return { ...compared, steps };
    if (typeof compared === 'object')
      return { ...judged, steps, checks: 1 + judged.checks + 1, mismatches: [compared] };
    const left = gaps.filter(({ step }) => step > compared);
    const reasonOf = ({ isOpen }: Gap): Reason => (isOpen ? 'unspecified' : 'unmodelled');
    const checks = judged.checks + gaps.length - left.length;
    const [first] = left;
    if (first && checks < 2 && !isWrong)
      return { status: 'not-judged', reason: reasonOf(first), message: first.reason, steps };
    const rest = { lost: { ...judged.lost }, gaps: {} };
    for (const gap of left) addCounts(rest, { lost: { [reasonOf(gap)]: 1 }, gaps: { [gap.reason]: 1 } });
    return { ...judged, ...rest, steps, checks: 1 + checks };
  }

  /** The language differs between the two builds, and each does what the model says of it without the gaps. */
  private async isDocumented(
    step: number,
    [reference, expecting]: [Configuration, SemanticTest],
    [own, contracts]: [Configuration, Contract[]],
  ): Promise<boolean> {
    const { test, tools } = this;
    const { evmVersion } = targetOf(reference, {});
    return (
      (await foresees(tools, expecting, step, reference)) &&
      foresees(tools, await recorded(tools, test, contracts, evmVersion), step, own)
    );
  }

  /** The code generators clean variables at different moments, and these two agree once assembly reads clean ones. */
  private async differsInDirt(
    step: number,
    reference: Configuration,
    [own, target]: [Configuration, Target],
  ): Promise<boolean> {
    const { test, tools } = this;
    const clean = usesIr(reference.pipeline) !== usesIr(own.pipeline) && withCleanReads(tools, test, own);
    if (!clean) return false;
    const examiner = new MutantExaminer(clean, tools);
    const [expecting, compilation] = [await examiner.recordedOn(reference), examiner.compiled(own, target)];
    if (!expecting || expecting.calls.length < step || compilation.status !== 'compiled') return false;
    const { disagreements } = await repeated(tools, expecting, compilation.all, target.evmVersion);
    return disagreements.length === 0;
  }

  /** Gives a difference at one of the gaps, or why that does not count, or else the last step that a reference agrees on. */
  private async compared(
    configuration: Configuration,
    target: Target,
    contracts: Contract[],
    gaps: Gap[],
  ): Promise<StepMismatch | NotJudged | number> {
    const { against, tolerates } = this.comparison;
    const peers = [bundledCompiler, ...(against ? await resolveCompilers([against]) : [])];
    let [agreed, unsettled] = [0, undefined as NotJudged | undefined];
    for (const reference of referencesOf(configuration, target, peers)) {
      const expecting = await this.recordedOn(reference);
      if (!expecting?.calls.length) continue;
      const { checks, disagreements, observations } = await repeated(
        this.tools,
        expecting,
        contracts,
        target.evmVersion,
      );
      const [mismatch] = disagreements;
      if (!mismatch) agreed = Math.max(agreed, checks);
      const causes = gaps.filter(({ step }) => step <= (mismatch?.step ?? 0));
      const cause = causes.findLast(({ isOpen, stoppedAt }) => isOpen && stoppedAt?.stmt !== 'assembly');
      const last = cause ?? causes.at(-1);
      if (!mismatch || !last) continue;
      const name = configurationName(reference);
      // The reference finished cheaply. Only the IR refuses an allocation that runs out of gas in legacy code.
      const isEndless = mismatch.exhausted && !/4e487b71.*(0x41|65)$/.test(mismatch.expected);
      const open = cause?.reason ?? (seesCode(codeOf(this.test.sources)) && 'the program reads gas or code');
      if (observations.some(({ starved, curbed }) => starved || curbed) && !isEndless)
        unsettled ??= { status: 'not-judged', reason: 'evm-limit' };
      else if (open && tolerates !== 'anything')
        unsettled ??= {
          status: 'not-judged',
          reason: 'unspecified',
          message: `${mismatch.call} differs on ${name}, and ${open}`,
        };
      else if (await this.isDocumented(mismatch.step, [reference, expecting], [configuration, contracts]))
        unsettled ??= {
          status: 'not-judged',
          reason: 'unmodelled',
          message: `${mismatch.call} differs on ${name} as the documentation says, and ${last.reason}`,
        };
      else if (await this.differsInDirt(mismatch.step, reference, [configuration, target]))
        unsettled ??= {
          status: 'not-judged',
          reason: 'unspecified',
          message: `${mismatch.call} differs on ${name}, but not once assembly reads only the bits of each variable's type`,
        };
      else
        return {
          ...mismatch,
          kind: 'open-difference',
          site: mismatch.call,
          expected: `${mismatch.expected} (as on ${name}, though ${last.reason})`,
          line: undefined,
          expectations: expecting.calls.slice(0, mismatch.step),
        };
    }
    // A reference that agrees on every call has judged them, whatever another was free to do.
    return agreed || (unsettled ?? 0);
  }
}
