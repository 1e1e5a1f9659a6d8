/** Takes one case down the road on a pool: draws it, examines it, and shrinks and explains what is wrong. */

import { z } from 'zod';
import { pipelines } from '../../../generators/dialect/targets.ts';
import { cellSchema } from '../../../generators/table/cells.ts';
import { concernsBytecode, concernsCompilation } from '../../../oracles/kinds.ts';
import { symptomsOf } from '../../../oracles/signature.ts';
import { nameOf, type Verdict } from '../../../oracles/verdict.ts';
import { countObstructed } from '../../../reports/account.ts';
import { addCounts } from '../../../reports/counts.ts';
import {
  type Draft,
  type Finding,
  isShrunk,
  shrinkAttempts,
  wrongResults,
} from '../../../reports/finding.ts';
import { resultOf, wrongResultsOf } from '../../../reports/results.ts';
import { checksOf, emptyProfile, emptyStats, statsOfCase, tallyOf } from '../../../reports/statistics.ts';
import { type FuzzStats, fuzzStatsSchema, profileSchema } from '../../../reports/summary.ts';
import { type Usage, usageSchema } from '../../../reports/usage.ts';
import { type Configuration, configurationName, matrixToShow } from '../../compilers/matrix.ts';
import { killedMessage } from '../../compilers/metered.ts';
import { EnvironmentError } from '../../io/errors.ts';
import { gainSchema, guideSchema, programSchema } from '../../kinds/common/guide.ts';
import { seedOfCase } from '../../kinds/common/kind.ts';
import { turnSchema } from '../../kinds/common/shares.ts';
import { kindNamed, referenceTo } from '../../kinds/registry.ts';
import { readBugReport } from '../../store/findings.ts';
import { caseRecordSchema } from '../../store/run.ts';
import type { Pool, RunSettings } from '../../workers/pool.ts';
import type { Reply } from '../../workers/task.ts';
import type { CaseRunner } from './case-runner.ts';
import { comparisonSchema } from './compare.ts';
import { stepsIn } from './culprit.ts';
import type { Fault } from './draft.ts';
import { explained, explainedAfterShrinking, isNominated } from './explain.ts';
import { shrinkFault } from './shrink.ts';
import { drawTask, type Examination, examineTask, type GivenCase } from './tasks.ts';

/** All that decides one case, beside the matrix. */
export const orderSchema = z.object({
  number: z.int().min(0),
  kind: z.string(),
  program: programSchema.optional(),
  guide: guideSchema.optional(),
  turn: turnSchema.optional(),
  tableStart: z.int().min(0).optional(),
  suspects: cellSchema.array().optional(),
  /** For a gate. `drawnAs` takes the place of the number in drawing the case. */
  comparison: comparisonSchema.optional(),
  pipeline: z.enum(pipelines).optional(),
  drawnAs: z.int().min(0).optional(),
  like: z.object({ position: z.int().min(0), steps: z.int().array() }).optional(),
  seed: z.int().min(0),
  mode: z.string(),
  bytecode: z.boolean(),
  common: z.boolean(),
  /** Whether known bugs may explain its faults. */
  known: z.boolean(),
  /** The user has accepted findings, so a fault that no known bug explains may still be excused. */
  accepts: z.boolean().optional(),
  compileTimeoutMs: z.number().positive().max(86_400_000).optional(),
});
export type CaseOrder = z.infer<typeof orderSchema>;

export const outcomeSchema = caseRecordSchema.extend({
  stats: fuzzStatsSchema,
  /** For each draft, the wrong checks that it stands for. */
  wrong: z.number().array().default([]),
  profile: profileSchema,
  usage: usageSchema.array().optional(),
  gain: gainSchema.optional(),
  /** For a gate: the steps whose code changed, where the kind can tell. */
  steps: z.int().array().optional(),
});

export interface Outcome extends z.infer<typeof outcomeSchema> {
  /** In milliseconds since 1970; only from this machine. */
  firstCheckAt?: number;
  /** Of a given case: its verdicts and its fault as it was found, or the error that kept it from running. */
  given?: { verdicts: Verdict[]; fault?: Fault; failure?: Error };
}

/** How far a fault is taken. */
export interface Treatment {
  /** False asks for the verdicts alone. */
  drafts?: boolean;
  shrinks?: boolean;
  /** Whether known bugs may explain it. */
  known?: boolean;
  signal?: AbortSignal;
  /** Gets the outcome as it is before shrinking, if it has faults. */
  onUnshrunk?: (outcome: Outcome) => void;
  /** True spares shrinking that fault. */
  isSeen?: (draft: Draft) => boolean;
}

/** Ctrl-C reaches a compiler executable too, and its death then says nothing about it. */
function mayHaveBeenKilled(verdict: Verdict, matrix: Configuration[]): boolean {
  return (
    matrix.some(({ compiler }) => compiler.name === verdict.compiler && compiler.kind === 'executable') &&
    symptomsOf(verdict).some(({ kind }) => concernsCompilation(kind) || concernsBytecode(kind))
  );
}

/** A gate compares costs within each pipeline, and any other run over the whole matrix. */
function comparedGroups(matrix: Configuration[], common?: boolean): string[][] {
  const groups = common
    ? pipelines.map((name) => matrix.filter(({ pipeline }) => pipeline === name))
    : [matrix];
  return groups.map((group) => group.map(configurationName));
}

/** A gate's matrix has the baseline first. */
function isCandidatesAlone(draft: Draft, [baseline]: Configuration[]): boolean {
  return wrongResults(draft).every(({ compiler }) => compiler !== baseline?.compiler.name);
}

/** Under each pipeline of a gate, the side that could be judged further than the other, if one could. */
function oneSidedIn(verdicts: Verdict[], [first]: Configuration[]): FuzzStats['oneSided'] {
  const sided = pipelines.flatMap((pipeline) => {
    const pair = verdicts.filter(({ target }) => target.pipeline === pipeline);
    const [before = 0, after = 0] = pair.map((verdict) => countObstructed(tallyOf([verdict]).notJudged));
    return pair.length === 2 && pair[0]?.compiler === first?.compiler.name && before !== after
      ? [[pipeline, { baseline: Number(after > before), candidate: Number(before > after) }] as const]
      : [];
  });
  return Object.fromEntries(sided);
}

/** One miscompiled operator goes wrong in many functions. Once a fault is sure to count, a few of a case are enough. */
const faultsPerCase = 3;

function examined(
  pool: Pool,
  planned: CaseOrder | GivenCase,
  matrix: Configuration[],
  drafts: boolean,
  settings: RunSettings,
): Promise<Reply<Examination>> {
  if ('number' in planned) {
    const { kind, seed, program, drawnAs: number = planned.number, ...rest } = planned;
    const request = {
      ...rest,
      kind: referenceTo(kind),
      seed: seedOfCase(seed, number),
      runSeed: seed,
      number,
      program: program?.text,
    };
    return pool.run(drawTask, request, matrix, settings);
  }
  const { kind, testCase, faultKind, text, comparison } = planned;
  return pool.run(
    examineTask,
    { kind: referenceTo(kind.name), testCase, faultKind, text, drafts, comparison },
    matrix,
    settings,
  );
}

/** A compiler may refuse a case that was not made for it. */
function matrixFor(
  { kind, testCase, faultKind, scrutiny }: GivenCase,
  matrix: Configuration[],
): Configuration[] {
  return (faultKind ? matrixToShow(faultKind, matrix) : matrix).map((each) => ({
    ...each,
    ...(scrutiny && { scrutiny }),
    ...(kind.suits?.(testCase, each) === false && { mustCompile: false }),
  }));
}

/** What was learnt of a finding stays with it for as long as its case is the same. */
function asBefore(draft: Draft, { id, path, triage }: Finding): Draft {
  return triage && draft.id === id
    ? { ...draft, triage, files: { ...draft.files, ...readBugReport(path) } }
    : draft;
}

/** Gives nothing when the case was cut off before it was judged. */
export async function outcomeOf(
  runner: CaseRunner,
  planned: CaseOrder | GivenCase,
  all: Configuration[],
  { drafts: wantsDrafts = true, shrinks, known, signal, onUnshrunk, isSeen }: Treatment = {},
): Promise<Outcome | undefined> {
  const { pool } = runner;
  const [order, given] = 'number' in planned ? [planned] : [undefined, planned];
  const { number = 0, program, compileTimeoutMs, common, accepts } = order ?? {};
  const kind = given?.kind ?? kindNamed(order?.kind ?? '');
  const matrix = given ? matrixFor(given, all) : all;
  const from = program ? `${program.path}: ` : '';
  const [errors, usage]: [string[], Usage[]] = [[], []];
  let failure: Error | undefined;
  const noting = (error: Error): undefined => {
    if (error instanceof EnvironmentError) throw error;
    failure = error;
    if (!pool.closed) errors.push(from + (error.stack ?? error.message));
  };
  const reply = await examined(pool, planned, matrix, wantsDrafts, { compileTimeoutMs }).catch(noting);
  if (!reply) {
    const leftOut = program ? { [program.path]: { 'an error in soldiff, which the log has': 1 } } : {};
    const stats = { ...emptyStats(), errors: 1, leftOut };
    const lost = { number, stats, profile: emptyProfile(), incidents: [], drafts: [], wrong: [], errors };
    return pool.closed ? undefined : { ...lost, ...(given && { given: { verdicts: [], failure } }) };
  }
  const {
    verdicts,
    census,
    faults,
    profile,
    firstCheckAt,
    gain,
    changes,
    steps,
    origin = program?.path ?? given?.origin,
  } = reply.answer;
  if (signal?.aborted && verdicts.some((verdict) => mayHaveBeenKilled(verdict, matrix))) return undefined;

  const withOrigin = (draft: Draft): Draft => ({ ...draft, ...(origin && { origin }) });
  const stats = {
    ...statsOfCase(verdicts, comparedGroups(matrix, common)),
    ...census,
    ...reply.cost,
    ...(common && !order?.comparison?.isAhead && { oneSided: oneSidedIn(verdicts, matrix) }),
    // Cases that aim at a change would make it look larger than it is.
    ...(changes && !order?.like && { changes }),
  };
  if (program && stats.checks === 0 && faults.length === 0) {
    const why = verdicts.flatMap((verdict) => resultOf(verdict).reason ?? []);
    stats.leftOut = { [program.path]: Object.fromEntries(why.map((reason) => [reason, 1])) };
  }
  const incidents = reply.answer.incidents.map((each) => ({ ...each, message: from + each.message }));
  usage.push(reply.usage);
  const outcome = { number, stats, profile, firstCheckAt, incidents, errors, gain, steps };
  const checks = faults.map((each) => checksOf(each.verdicts).wrong);
  // The checks of the faults that are left out go with one that counts.
  const withDrafts = (drafts: Draft[]): Outcome => {
    const wrong = checks.slice(0, drafts.length);
    const bearer = Math.max(
      0,
      drafts.findIndex((draft) => !draft.known),
    );
    for (const left of checks.slice(drafts.length)) wrong[bearer] = (wrong[bearer] ?? 0) + left;
    return { ...outcome, drafts, wrong };
  };
  const earlier = given?.finding;
  const learnt = earlier && { shrinking: earlier.shrinking, culprit: earlier.culprit };
  const unshrunk = faults.map(({ draft }) => withOrigin({ ...draft, ...learnt }));
  if (faults.length > 0) onUnshrunk?.(withDrafts(unshrunk.slice(0, faultsPerCase)));
  const seen = unshrunk.map((draft) => isSeen?.(draft));
  const judging = matrix.filter(
    (each) => order?.pipeline || verdicts.map(nameOf).includes(configurationName(each)),
  );

  const onReply = ({ cost, cpuSeconds, usage: used }: Reply<unknown>): void => {
    usage.push(used);
    stats.compileCpuSeconds += cost.compileCpuSeconds;
    addCounts(profile.cpuSeconds, { shrink: Math.max(0, cpuSeconds - cost.compileCpuSeconds) });
  };
  const shrinking = (fault: Fault, first: Draft): Promise<Draft | undefined> =>
    shrinkFault(pool, kind, fault, judging, {
      workers: 1,
      // A verdict that rests on shrinking must not depend on when that ends.
      mostAttempts: known && isNominated(first) ? Infinity : shrinkAttempts,
      isDoubted: concernsCompilation(first.kind),
      compileTimeoutMs,
      onReply,
      retry: false,
    }).catch(noting);
  const treated = async (
    { fault, verdicts: own }: Examination['faults'][number],
    first: Draft,
  ): Promise<Draft> => {
    const isTooDear =
      fault.signature.detail === killedMessage || ['compiler-hang', 'flaky-compiler'].includes(first.kind);
    // A crash that its cause explains needs no shrinking, and each try at one may take seconds. Separate steps are cheap to try.
    const isPlain = known && shrinks && !kind.apart && concernsCompilation(first.kind) && !isShrunk(first);
    const byCause = isPlain ? await explained(runner, first).catch(noting) : undefined;
    if (byCause?.known) return byCause;
    const shrunk = shrinks && !isTooDear && !isShrunk(first) && (await shrinking(fault, first));
    const smallest = shrunk ? withOrigin(shrunk) : first;
    const draft = earlier ? asBefore(smallest, earlier) : smallest;
    if (!known) return draft;
    const results = own.flatMap((verdict) => wrongResultsOf(verdict, first.calls));
    const explanation = shrunk
      ? explainedAfterShrinking(runner, first, draft, results)
      : explained(runner, draft);
    return (await explanation.catch(noting)) ?? draft;
  };
  const isSureToCount = (draft: Draft, index: number): boolean =>
    !draft.known && !seen[index] && !accepts && (!common || isCandidatesAlone(draft, matrix));
  const drafts: Draft[] = [];
  for (const [index, each] of faults.entries()) {
    // Separate steps may each have a bug of their own, so among those only the ones that end alike count.
    const isEnough = index - (kind.apart ? new Set(drafts.map(({ id }) => id)).size : 0) >= faultsPerCase;
    if (isEnough && drafts.some(isSureToCount)) break;
    const first = unshrunk[index] as Draft;
    drafts.push(seen[index] ? first : await treated(each, first));
  }
  // Shrinking ends at one bug of the optimiser. If the drawn case is wrong without that step too, it has another.
  const { wrong } = withDrafts(drafts);
  for (const [index, { id, culprit }] of order ? [...drafts.entries()] : []) {
    const [despite, { fault, draft }] = [stepsIn(culprit), faults[index] as Examination['faults'][number]];
    const shrunk =
      despite && (await shrinking({ ...fault, signature: { ...fault.signature, despite } }, draft));
    if (!shrunk || shrunk.id === id) continue;
    const other = withOrigin((known && (await explained(runner, shrunk).catch(noting))) || shrunk);
    drafts.push(other);
    // The first bug does not excuse checks that are wrong without it.
    wrong.push(other.known ? 0 : (wrong[index] ?? 0));
    if (!other.known) wrong[index] = 0;
  }
  return { ...outcome, drafts, wrong, usage, ...(given && { given: { verdicts, fault: faults[0]?.fault } }) };
}
