/** Compiles cells of the table together, and holds each against the model. A cell that gives no code costs only itself. */

import type { Pipeline, Target } from '../../../generators/dialect/targets.ts';
import { censusOf } from '../../../generators/features/census.ts';
import type { SemanticTest } from '../../../generators/syntax/isoltest/format.ts';
import { parseSemanticTest } from '../../../generators/syntax/isoltest/parse.ts';
import { printSources } from '../../../generators/syntax/isoltest/print.ts';
import type { Program } from '../../../generators/syntax/program.ts';
import {
  type Cell,
  cellSchema,
  nameOfCell,
  programOf,
  type WrittenCell,
  written,
} from '../../../generators/table/cells.ts';
import { tableTypes } from '../../../generators/table/types.ts';
import { functionsIn } from '../../../oracles/helpers.ts';
import { emptyTrace } from '../../../oracles/model/machine.ts';
import {
  faultsIn,
  type Judged,
  type Ruling,
  type StepMismatch,
  type Verdict,
} from '../../../oracles/verdict.ts';
import { addCounts } from '../../../reports/counts.ts';
import type { FuzzStats } from '../../../reports/summary.ts';
import { askingForRuntime, checkBytecode } from '../../compilers/bytecode-checks.ts';
import type { StandardInput } from '../../compilers/input.ts';
import { type Configuration, targetOf } from '../../compilers/matrix.ts';
import type { Refusal } from '../../compilers/output.ts';
import type { Gain } from '../common/guide.ts';
import { type Census, featureCounts, judgeRefusal } from '../common/kind.ts';
import type { Tools } from '../common/tools.ts';
import { judgeOnModel } from '../mutate/model.ts';
import { lineOf } from '../mutate/record.ts';
import { inputFor } from '../written/applicability.ts';
import { featuresIn, type ReadTest, readerFor, readTest, readTrees } from '../written/reading.ts';
import { callsOf } from './calls.ts';

export interface TableCase {
  /** Of the arguments. */
  seed: number;
  /** All have the same ABI coder. One that was drawn says how many `pairs` it is the first to cover. */
  cells: (Cell & { pairs?: number })[];
  /** The others are only compiled beside this one. */
  only?: number;
  /** The cells are only taken as far as the text of their IR, under this pipeline. That shows crashes and helpers. */
  screen?: Pipeline;
  /** What the case adds to the run's account of the walk. */
  walked?: Partial<FuzzStats['table']>;
}

/** A cell as one target gets it. */
type Placed = WrittenCell & { cell: Cell; index: number };

const blank = parseSemanticTest('// ----') as SemanticTest;

export function placedOn({ cells }: TableCase, target: Target): Placed[] {
  return cells.flatMap((cell, index) => {
    const own = written(cell, target, index);
    return own ? { ...own, cell, index } : [];
  });
}

/** The cell that wrote the text at a place of the program. */
type Owner = (place: { file: string; start: number }) => WrittenCell | undefined;

/** The program of these cells, without calls. */
export function testOf(cells: Placed[], target: Target): { test: SemanticTest; ownerOf: Owner } {
  const program = programOf(cells, target, tableTypes.get(cells[0]?.cell.type ?? ''));
  const sources = Object.entries(program).map(([name, lines]) => ({
    name,
    content: `${lines.map(([text]) => text).join('\n')}\n`,
    line: 1,
  }));
  const isLinked = sources.at(-1)?.content.includes('library Linked');
  const libraries = isLinked ? [{ line: 1, file: '', name: 'Linked' }] : [];
  return {
    test: { ...blank, libraries, sources, settings: { ...blank.settings, allowNonExistingFunctions: true } },
    ownerOf: ({ file, start }) => {
      const { content = '' } = sources.find(({ name }) => name === file) ?? {};
      return program[file]?.[content.slice(0, Math.max(0, start)).split('\n').length - 1]?.[1];
    },
  };
}

export class PackExaminer {
  /** The cells of which the model judged a call, or that were rightly refused, by their index. */
  readonly checked = new Set<number>();
  /** Of a case that is screened. */
  readonly helpers: NonNullable<Gain['helpers']> = [];
  readonly digests: string[] = [];
  private readonly programs: Program[] = [];
  private readonly trace = emptyTrace();
  private readonly total: Judged & { steps: number } = {
    status: 'judged',
    checks: 0,
    returned: 0,
    starved: 0,
    steps: 0,
    lost: {},
    mismatches: [],
  };
  private readonly testCase: TableCase;
  private readonly configuration: Configuration;
  private readonly target: Target;
  private readonly tools: Tools;
  /** By reader and source. Pipelines share them. */
  private readonly readings: Map<string, ReadTest>;
  /** Why the last cell that was given up gave no check. */
  private excuse?: Ruling;

  constructor(
    testCase: TableCase,
    configuration: Configuration,
    tools: Tools,
    readings: Map<string, ReadTest>,
  ) {
    [this.testCase, this.configuration, this.tools, this.readings] = [
      testCase,
      configuration,
      tools,
      readings,
    ];
    this.target = targetOf(configuration, {});
  }

  async verdict(): Promise<Verdict> {
    const { target, total } = this;
    const cells = this.tools.profiler.time('generate', () => placedOn(this.testCase, target));
    if (cells.some((cell) => this.isAsked(cell))) await this.examine(cells);
    const head = { compiler: this.configuration.compiler.name, target, steps: Math.max(1, total.steps) };
    const isEmpty = total.checks === 0 && (total.mismatches.length === 0 || total.steps === 1);
    total.mismatches.sort((a, b) => a.step - b.step);
    return isEmpty
      ? { ...(this.excuse ?? { status: 'not-judged', reason: 'unsupported' }), ...head }
      : { ...total, ...head };
  }

  get features(): Census['features'] {
    const all = this.programs.map((program) => censusOf({ program, tuning: {} }, this.trace));
    return featureCounts({
      generated: all.flatMap((each) => each.generated),
      executed: all.flatMap((each) => each.executed),
    });
  }

  private isAsked({ index }: Placed): boolean {
    return (this.testCase.only ?? index) === index;
  }

  private async inQuarters(cells: Placed[]): Promise<void> {
    const size = Math.ceil(cells.length / 4);
    for (let start = 0; start < cells.length; start += size) {
      const part = cells.slice(start, start + size);
      if (part.some((cell) => this.isAsked(cell))) await this.examine(part);
    }
  }

  private async examine(cells: Placed[]): Promise<void> {
    const { configuration, target, tools, readings } = this;
    const { test, ownerOf } = testOf(cells, target);
    const reader = readerFor(configuration).compiler;
    const key = `${reader.path} ${target.evmVersion} ${printSources(test)}`;
    const plain = inputFor(test, target);
    if (this.testCase.screen) return this.screen(cells, plain, ownerOf);
    const input = configuration.scrutiny ? askingForRuntime(plain) : plain;
    const readsItself = reader === configuration.compiler && !readings.has(key);
    const selection = { '*': { ...input.settings.outputSelection['*'], '': ['ast'] } };
    const compilation = tools.compilers.compile(
      configuration,
      readsItself ? { ...input, settings: { ...input.settings, outputSelection: selection } } : input,
    );
    if (compilation.status !== 'compiled') return this.withoutCode(cells, compilation, ownerOf);
    const read =
      readings.get(key) ??
      (readsItself
        ? tools.profiler.time('model', () => readTrees(input, compilation, target.version))
        : readTest(tools, test, configuration, target));
    readings.set(key, read);
    if ('program' in read) this.programs.push(read.program);
    // Once a cell has gone off the rails, others are likely to, and each time all later calls are made in vain.
    for (
      let rest = cells.filter((cell) => this.isAsked(cell)), most = rest.length;
      rest.length > 0;
      most = 8
    ) {
      const made = rest
        .slice(0, most)
        .flatMap((cell) => callsOf(cell, this.testCase.seed).map((call) => ({ cell, call })));
      const calls = [lineOf('constructor()', 0n, ''), ...made.map(({ call }) => call)];
      const { judged, gaps, reached } = await judgeOnModel(
        tools,
        { ...test, calls },
        read,
        compilation.all,
        target,
        this.trace,
      );
      if (reached <= 1 && cells.length > 1) return this.inQuarters(cells);
      // After a call that left another state than the model's, the later cells start again.
      const last = made[Math.max(0, reached - 2)]?.cell as Placed;
      const done = rest.slice(0, rest.indexOf(last) + 1);
      const own = (step: number): Placed => made[Math.max(0, step - 2)]?.cell as Placed;
      const open = gaps.filter(({ step }) => done.includes(own(step)));
      for (const [at, { cell }] of made.slice(0, reached - 1).entries())
        if (!open.some(({ step }) => step === at + 2)) this.checked.add(cell.index);
      const { mismatches, status, ...counts } = judged;
      addCounts(this.total, {
        ...counts,
        steps: 1 + made.filter(({ cell }) => done.includes(cell)).length,
        starved: 0,
      });
      for (const { isOpen, reason } of open) {
        addCounts(this.total, {
          lost: { [isOpen ? 'unspecified' : 'unmodelled']: 1 },
          gaps: { [reason]: 1 },
        });
        this.excuse = {
          status: 'not-judged',
          reason: isOpen ? 'unspecified' : 'unmodelled',
          message: reason,
        };
      }
      for (const mismatch of mismatches) this.add(own(mismatch.step), mismatch);
      rest = rest.slice(done.length);
    }
    // The constructor is implicit, and must refuse ether whatever the bases have. One type of their arguments stands for all.
    const hasBases = ({ cell, writer }: Placed): boolean =>
      writer.bases.length > 0 && (cell.type === 'uint256' || !tableTypes.has(cell.type));
    if (this.testCase.only === undefined && cells.some(hasBases)) {
      const paying = { ...test, calls: [lineOf('constructor()', 1n, '')] };
      const { judged } = await judgeOnModel(tools, paying, read, compilation.all, target);
      addCounts(this.total, { steps: judged.checks, checks: judged.checks });
      this.total.mismatches.push(...judged.mismatches.map((each) => ({ ...each, step: 0 })));
    }
    const inBytecode = checkBytecode(tools.compilers, {
      configuration,
      input,
      contracts: compilation.all,
      deployed: [],
    });
    for (const mismatch of inBytecode)
      this.total.mismatches.push({ ...mismatch, features: featuresIn(read) });
  }

  private async screen(cells: Placed[], { settings, ...rest }: StandardInput, ownerOf: Owner): Promise<void> {
    const compilation = this.tools.compilers.compile(this.configuration, {
      ...rest,
      settings: {
        ...settings,
        optimizer: { enabled: false },
        outputSelection: { '*': { '*': ['ir', 'evm.methodIdentifiers'] } },
      },
    });
    if (compilation.status !== 'compiled') return this.withoutCode(cells, compilation, ownerOf);
    const entries = cells.map(({ name }) => new RegExp(`^external_fun_${name}_`));
    const { whole, parts } = functionsIn(compilation.contracts.C?.ir ?? '', entries);
    this.digests[0] = (this.digests[0] ?? '') + whole;
    for (const [at, { bodies, all }] of parts.entries()) {
      const { cell, index } = cells[at] as Placed;
      this.digests[index + 1] = all;
      if (Object.keys(bodies).length > 0) this.helpers.push({ cell: cellSchema.parse(cell), bodies });
    }
    addCounts(this.total, { steps: 1, checks: 1 });
  }

  /** A crash of the code generator leaves the analysis whole, and known bugs are told apart by what that shows. */
  private featuresOf(cells: Placed[], { status }: Refusal): string[] {
    const { tools, configuration, target } = this;
    return status === 'crash'
      ? featuresIn(readTest(tools, testOf(cells, target).test, configuration, target))
      : [];
  }

  private add({ index, cell }: Placed, mismatch: Omit<StepMismatch, 'step'>): void {
    this.total.mismatches.push({ ...mismatch, step: index + 1, site: nameOfCell(cell) });
  }

  /** The compiler's errors say which cells it refuses. Where they do not, dividing finds out. */
  private async withoutCode(cells: Placed[], refusal: Refusal, ownerOf: Owner): Promise<void> {
    // This error comes after the analysis has accepted the cells.
    const mustCompile = refusal.status === 'rejected' && refusal.errors?.[0]?.type === 'CodeGenerationError';
    const ruling = judgeRefusal(refusal, { ...this.configuration, mustCompile });
    const named = (refusal.places ?? []).map(ownerOf);
    const isWhole = cells.length === 1 || ['timeout', 'unstable'].includes(refusal.status);
    const blamed = isWhole
      ? cells
      : ruling.status === 'no-code'
        ? []
        : cells.filter((cell) => named.includes(cell));
    const faults = this.total.mismatches.length;
    if (blamed.length === 0) await this.inQuarters(cells);
    // A crash that no part has needs several cells.
    const isJoint =
      blamed.length === 0 &&
      ruling.status === 'no-code' &&
      this.testCase.only === undefined &&
      this.total.mismatches.length === faults;
    const all = (isJoint ? cells.slice(0, 1) : blamed).filter((cell) => this.isAsked(cell));
    const isRightly = refusal.status === 'rejected' && ruling.status !== 'no-code';
    const asked = all.filter(({ writer }) => !(isRightly && writer.isDoubtful));
    for (const cell of all) if (!asked.includes(cell)) this.checked.add(cell.index);
    addCounts(this.total, { steps: all.length - asked.length, checks: all.length - asked.length });
    if (asked.length > 0) {
      const reason = isRightly ? 'unsuited' : refusal.status;
      addCounts(this.total, { steps: asked.length, lost: { [reason]: asked.length } });
      this.excuse =
        ruling.status === 'no-code'
          ? { ...ruling, features: this.featuresOf(cells, refusal) }
          : { ...ruling, reason };
      const [fault] = faultsIn(this.excuse);
      if (fault && (isJoint || (isWhole && cells.length > 1))) this.total.mismatches.push(fault);
      else if (fault) this.add(asked[0] as Placed, fault);
    }
    const rest = cells.filter((cell) => !blamed.includes(cell));
    if (blamed.length > 0 && rest.some((cell) => this.isAsked(cell))) await this.examine(rest);
  }
}
