/**
 * Draws a mutant by trying many. Each is built by one code generator, without the optimiser, and judged by the model.
 * The case is the first that is wrong or crashes the compiler in a new way, or else the one that reached most new blocks.
 */

import { type Dice, seededDice } from '../../../generators/arbitraries/dice.ts';
import { anyRuns, anySequence } from '../../../generators/arbitraries/settings.ts';
import {
  anyMutationName,
  mutationContextOf,
  mutationOf,
  touchedBy,
} from '../../../generators/mutations/catalogue.ts';
import { dropListed, dropUnused, sourceReductions } from '../../../generators/reducers/source.ts';
import { applied, type Edit } from '../../../generators/syntax/edits.ts';
import type { SemanticTest } from '../../../generators/syntax/isoltest/format.ts';
import { printSemanticTest } from '../../../generators/syntax/isoltest/print.ts';
import { tuningIn, withTuning } from '../../../generators/syntax/isoltest/tuning.ts';
import { Parsed } from '../../../generators/syntax/parsed.ts';
import { contractNamesIn } from '../../../generators/syntax/tokens.ts';
import { crashSite } from '../../../oracles/crashes.ts';
import type { Contract } from '../../../oracles/script.ts';
import type { Judged } from '../../../oracles/verdict.ts';
import { addCounts } from '../../../reports/counts.ts';
import { describeReason } from '../../../reports/results.ts';
import { emptyStats } from '../../../reports/statistics.ts';
import type { Configuration } from '../../compilers/matrix.ts';
import type { Compilation } from '../../compilers/output.ts';
import type { Gain } from '../common/guide.ts';
import type { DrawRequest, Harvest } from '../common/kind.ts';
import type { Tools } from '../common/tools.ts';
import { lastSource } from '../written/applicability.ts';
import { parsed } from '../written/parsing.ts';
import { tidiedTest, withText } from '../written/reductions.ts';
import type { MutatedCase } from './case.ts';
import type { Gap } from './model.ts';
import { lineOf, withCalls } from './record.ts';
import { Screen } from './screen.ts';
import { anyStarts, type Start } from './starts.ts';

/** Examining the case costs more under each pipeline, so a draw for more of them searches for longer. */
const startsPerPipeline = 6;
const startsPerKept = 12;
/** Where the run has both code generators, the IR gets this share of the draws. It takes nearly three times as long. */
const irShare = 0.25;
/** Each step mutates the last valid mutant, and prefers what that step wrote. */
const stepsPerStart = 14;
/** A program of more characters costs more, and gets fewer steps. */
const smallProgram = 2000;
/** Fewer new blocks than this mostly come from where the allocator happened to put things. */
const fewestBlocks = 4;
const triesToMinimise = 5;
const [callsPerStep, callsPerCase, ownCalls] = [6, 10, 4];

interface Mutant extends Start {
  mutations: string[];
  unseen: number[];
}

type Built = Compilation & { status: 'compiled' };

/** The test with calls of one of its contracts. Those that it came with go first, since they know the arguments that pass. */
function called(dice: Dice, test: SemanticTest, all: Contract[], count: number): SemanticTest {
  const deployable = all.filter(({ bytecode, signatures = [] }) => bytecode && signatures.length > 0);
  const names = contractNamesIn(lastSource(test).content);
  const last = deployable.find(({ name }) => name === names.at(-1)) ?? deployable.at(-1);
  const contract = dice.chance(0.85) ? last : deployable[dice.int(0, deployable.length - 1)];
  if (!contract) return { ...test, calls: [] };
  const { calls, ...rest } = withCalls(dice, test, contract, all, count, { isWild: dice.chance(0.1) });
  const own = test.calls.filter(({ signature }) => contract.signatures?.includes(signature));
  const from = dice.int(0, Math.max(0, own.length - ownCalls));
  const kept = own
    .slice(from, from + ownCalls)
    .map(({ signature, value, args }) => lineOf(signature, value, args.join('')));
  return { ...rest, calls: calls.toSpliced(1, Math.min(kept.length, count / 2), ...kept) };
}

class Search {
  readonly census = {
    features: {},
    productions: {},
    mutants: emptyStats().mutants,
    modelGaps: {},
    leftOut: {},
  };
  /** The last valid mutant of each start. */
  readonly ends: Mutant[] = [];
  /** With its calls, and the name by which later draws know that it has been met. */
  fault?: { mutant: Mutant; site?: string };
  private readonly dice: Dice;
  private readonly screen: Screen;
  private readonly met: string[];

  constructor(dice: Dice, screen: Screen, met: string[]) {
    this.dice = dice;
    this.screen = screen;
    this.met = [...met];
  }

  /** Whether the program is fit to start from. Every mutant of one that is wrong would be wrong too. */
  async admits(start: Start, compilation: Compilation): Promise<boolean> {
    const { origin = '', isOldBug, isGiven } = start;
    const mutant = { ...start, mutations: [], unseen: [] };
    const leaveOut = (reason: string): void =>
      void (isGiven && !isOldBug && addCounts(this.census.leftOut, { [origin]: { [reason]: 1 } }));
    if (this.met.includes(origin)) return false;
    if (compilation.status !== 'compiled') {
      if (isOldBug) this.met.push(crashSite(compilation.message));
      if (compilation.status === 'rejected')
        leaveOut(describeReason({ reason: 'rejected', message: compilation.message }));
      return !this.crashes(mutant, compilation);
    }
    const { test, judged, gaps } = await this.judged(mutant, compilation);
    if (gaps[0] && (judged?.checks ?? 0) < 2)
      leaveOut(describeReason({ reason: 'unmodelled', message: gaps[0].reason }));
    if (!judged?.mismatches.length) return true;
    if (!isOldBug) this.fault = { mutant: { ...mutant, test }, site: origin || undefined };
    return false;
  }

  async from(start: Start, tree: Parsed, donors: Parsed[]): Promise<void> {
    const { dice, screen, census } = this;
    let [mutant, program, made]: [Mutant, Parsed, Edit[]] = [
      { ...start, mutations: [], unseen: [] },
      tree,
      [],
    ];
    let left = Math.ceil(stepsPerStart * Math.min(1, smallProgram / program.text.length));
    for (let draws = 4 * left; left > 0 && draws > 0; draws--) {
      const name = anyMutationName(dice, start);
      const edits = mutationOf(name, mutationContextOf(dice, program, donors, touchedBy(made)));
      const test = edits && withText(mutant.test, applied(program.text, edits));
      const compilation = test && screen.built(test);
      const valid = Number(compilation?.status === 'compiled');
      addCounts(census.productions, {
        [`mutation:${name}`]: { tried: 1, deadEnds: Number(!edits), executed: valid },
      });
      if (!edits || !test || !compilation) continue;
      addCounts(census.mutants, { tried: 1, valid });
      left--;
      const next = { ...mutant, test, mutations: [...mutant.mutations, name] };
      if (this.crashes(next, compilation)) return;
      if (compilation.status !== 'compiled') continue;
      if (await this.isWrong(next, compilation)) return;
      [mutant, program, made] = [next, new Parsed(test.sources, compilation.trees ?? {}), edits];
    }
    if (mutant.mutations.length === 0) return;
    const { compilation, unseen } = screen.generated(mutant.test);
    if (!this.crashes(mutant, compilation) && compilation.status === 'compiled')
      this.ends.push({ ...mutant, unseen });
  }

  private async judged(
    mutant: Mutant,
    compilation: Built,
  ): Promise<{ test: SemanticTest; judged?: Judged; gaps: Gap[] }> {
    const test = called(this.dice, mutant.test, compilation.all, callsPerStep);
    const isRun = this.screen.isTested && test.calls.length > 0;
    return { test, gaps: [], ...(isRun && (await this.screen.judged(test, compilation))) };
  }

  private async isWrong(mutant: Mutant, compilation: Built): Promise<boolean> {
    const { test, judged, gaps } = await this.judged(mutant, compilation);
    const calls = Math.max(0, (judged?.checks ?? 0) - 1);
    addCounts(this.census.mutants, { judged: Number(calls > 0), calls });
    for (const { reason } of gaps) addCounts(this.census.modelGaps, { [reason]: 1 });
    if (judged?.mismatches.length) this.fault = { mutant: { ...mutant, test } };
    return this.fault !== undefined;
  }

  /** A refusal that comes from one code generator may be one that the other does not share. */
  private crashes(mutant: Mutant, compilation: Compilation): boolean {
    if (compilation.status === 'compiled') return false;
    const { status, errors, message } = compilation;
    const isSuspect =
      status === 'crash' ||
      (status === 'timeout' && !this.screen.configuration.compiler.release) ||
      (status === 'rejected' && errors?.[0]?.type === 'CodeGenerationError');
    if (!isSuspect || this.met.includes(crashSite(message))) return false;
    this.fault = { mutant: { ...mutant, test: { ...mutant.test, calls: [] } }, site: crashSite(message) };
    return true;
  }
}

/** Cuts definitions and statements for as long as most of the new blocks still run. */
function minimised(screen: Screen, mutant: Mutant): Gain['kept'][number] {
  let { test, unseen } = mutant;
  let program = screen.treeOf(test);
  const refused = new Set<string>();
  for (let left = triesToMinimise; left > 0 && program; left--) {
    const current = program;
    const keyOf = (edits: Edit[]): string => edits.map((edit) => current.textOf(edit)).join();
    const edits = [...sourceReductions(current, [dropUnused, dropListed])].find(
      (each) => !refused.has(keyOf(each)),
    );
    if (!edits) break;
    refused.add(keyOf(edits));
    const smaller = withText(test, applied(current.text, edits));
    const screened = screen.generated(smaller);
    if (screened.compilation.status === 'compiled' && screened.unseen.length >= 0.8 * mutant.unseen.length)
      [test, unseen, program] = [smaller, screened.unseen, screen.treeOf(smaller)];
  }
  return {
    text: printSemanticTest(tidiedTest({ ...test, calls: [] })),
    blocks: unseen,
  };
}

/** Other settings of the optimiser, for the configurations that have one. */
function tuned(dice: Dice, test: SemanticTest): SemanticTest {
  const last = lastSource(test);
  const tuning = {
    ...(dice.chance(0.15) && { runs: anyRuns(dice) }),
    ...(dice.chance(0.1) && { sequence: anySequence(dice) }),
  };
  const content = withTuning(last.content, { ...tuningIn(last.content), ...tuning });
  return { ...test, sources: test.sources.with(-1, { ...last, content }) };
}

export async function drawMutant(
  { seed, common, guide = { programs: [], crashes: [] } }: DrawRequest,
  matrix: Configuration[],
  tools: Tools,
  onHarvest?: (harvest: Harvest) => void,
): Promise<MutatedCase | undefined> {
  const dice = seededDice(seed);
  const screen = new Screen(matrix, guide, tools, { prefersIr: dice.chance(irShare) });
  // A crash that both sides of a gate have on one program may be the candidate's alone on another.
  const search = new Search(dice, screen, common ? [] : guide.crashes);
  const starts = anyStarts(
    dice,
    guide,
    screen.target,
    startsPerPipeline * new Set(matrix.map(({ pipeline }) => pipeline)).size,
  );
  const compilations = starts.map(({ test }) => screen.built(test));
  const trees = starts.map(({ test }, index) => {
    const { status, trees: own = {} } = compilations[index] as Compilation;
    return status === 'compiled' ? new Parsed(test.sources, own) : screen.treeOf(test);
  });
  for (const [index, start] of starts.entries()) {
    if (search.fault || !(await search.admits(start, compilations[index] as Compilation))) continue;
    // A mutation seldom mends a program that the compiler refuses.
    const program =
      trees[index] ?? (dice.chance(0.3) && parsed(tools, start.test.sources, screen.configuration));
    const donors = trees.flatMap((tree, other) => (other !== index && tree) || []);
    if (program) await search.from(start, program, donors);
  }
  const { ends, census, fault } = search;
  const ranked = ends.toSorted((a, b) => b.unseen.length - a.unseen.length);
  const best = fault?.mutant ?? ranked[0];
  const kept = ranked
    .slice(0, Math.ceil(ends.length / startsPerKept))
    .filter(({ unseen }) => unseen.length >= fewestBlocks)
    .map((each) => minimised(screen, each));
  const gain = { build: screen.build, kept, crashes: fault?.site ? [fault.site] : [] };
  onHarvest?.({ census, gain, origin: best?.origin });
  if (!best) return undefined;
  const test = tidiedTest(best.test);
  return {
    test: fault ? test : tuned(dice, called(dice, test, screen.contractsOf(test), callsPerCase)),
    mutations: best.mutations,
  };
}
