/** Takes one numbered case all the way on a pool: draws and examines it, and shrinks what is wrong. */

import type { z } from 'zod';
import { pipelines } from '../../../generators/dialect/targets.ts';
import { concernsBytecode, concernsCompilation } from '../../../oracles/kinds.ts';
import { symptomsOf } from '../../../oracles/signature.ts';
import { nameOf, type Verdict } from '../../../oracles/verdict.ts';
import { addCounts } from '../../../reports/counts.ts';
import { type Draft, shrinkAttempts } from '../../../reports/finding.ts';
import { resultOf } from '../../../reports/results.ts';
import { fuzzStatsSchema, profileSchema } from '../../../reports/schemas.ts';
import { emptyProfile, emptyStats, statsOfCase } from '../../../reports/statistics.ts';
import { usageSchema } from '../../../reports/usage.ts';
import { type Configuration, configurationName } from '../../compilers/matrix.ts';
import { killedMessage } from '../../compilers/metered.ts';
import { EnvironmentError } from '../../io/errors.ts';
import { gainSchema } from '../../kinds/common/guide.ts';
import { seedOfCase } from '../../kinds/common/kind.ts';
import { referenceTo } from '../../kinds/registry.ts';
import { caseRecordSchema } from '../../store/run.ts';
import { explainedAfterShrinking } from '../cases/explain.ts';
import type { Laboratory } from '../cases/laboratory.ts';
import { drawTask, shrinkTask } from '../cases/tasks.ts';
import type { CaseOrder } from './orders.ts';

export const outcomeSchema = caseRecordSchema.extend({
  stats: fuzzStatsSchema,
  profile: profileSchema,
  usage: usageSchema.array().optional(),
  gain: gainSchema.optional(),
});

export interface Outcome extends z.infer<typeof outcomeSchema> {
  /** In milliseconds since 1970; only from this machine. */
  firstCheckAt?: number;
}

export interface CaseListeners {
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
function comparedGroups(matrix: Configuration[], { common }: CaseOrder): string[][] {
  const groups = common
    ? pipelines.map((name) => matrix.filter(({ pipeline }) => pipeline === name))
    : [matrix];
  return groups.map((group) => group.map(configurationName));
}

/** Gives nothing when the case was cut off before it was judged. */
export async function outcomeOf(
  laboratory: Laboratory,
  order: CaseOrder,
  matrix: Configuration[],
  { signal, onUnshrunk, isSeen }: CaseListeners = {},
): Promise<Outcome | undefined> {
  const { pool } = laboratory;
  const { number, program, compileTimeoutMs, mode, bytecode, common } = order;
  const kind = referenceTo(order.kind);
  const from = program ? `${program.path}: ` : '';
  const errors: string[] = [];
  const noting = (error: Error): undefined => {
    if (error instanceof EnvironmentError) throw error;
    if (!pool.closed) errors.push(from + (error.stack ?? error.message));
  };
  const request = {
    kind,
    seed: seedOfCase(order.seed, number),
    number,
    mode,
    bytecode,
    common,
    program: program?.text,
    guide: order.guide,
  };
  const reply = await pool.run(drawTask, request, matrix, { compileTimeoutMs }).catch(noting);
  if (!reply) {
    const leftOut = program ? { [program.path]: { 'an error in soldiff, which the log has': 1 } } : {};
    const stats = { ...emptyStats(), errors: 1, leftOut };
    return pool.closed
      ? undefined
      : { number, stats, profile: emptyProfile(), incidents: [], drafts: [], errors };
  }
  const { verdicts, census, faults, profile, firstCheckAt, gain, origin = program?.path } = reply.answer;
  if (signal?.aborted && verdicts.some((verdict) => mayHaveBeenKilled(verdict, matrix))) return undefined;

  const withOrigin = (draft: Draft): Draft => ({ ...draft, ...(origin && { origin }) });
  const stats = { ...statsOfCase(verdicts, comparedGroups(matrix, order)), ...census, ...reply.cost };
  if (program && stats.checks === 0 && faults.length === 0) {
    const why = verdicts.flatMap((verdict) => resultOf(verdict).reason ?? []);
    stats.leftOut = { [program.path]: Object.fromEntries(why.map((reason) => [reason, 1])) };
  }
  const incidents = reply.answer.incidents.map((each) => ({ ...each, message: from + each.message }));
  const drafts = faults.map(({ draft }) => withOrigin(draft));
  const usage = [reply.usage];
  const outcome = { number, stats, profile, firstCheckAt, incidents, errors, gain };
  if (faults.length > 0) onUnshrunk?.({ ...outcome, drafts: [...drafts] });
  const seen = drafts.map((draft) => isSeen?.(draft));
  const examined = matrix.filter((each) => verdicts.map(nameOf).includes(configurationName(each)));
  for (const [index, { fault }] of faults.entries()) {
    const isTooDear = fault.signature.detail === killedMessage || fault.signature.kind === 'compiler-hang';
    if (seen[index] || isTooDear) continue;
    const shrunk = await pool
      .run(shrinkTask, { kind, fault, attempts: shrinkAttempts }, examined, {
        compileTimeoutMs,
        retry: false,
      })
      .catch(noting);
    if (shrunk) {
      const { cpuSeconds = 0 } = shrunk.answer;
      usage.push(shrunk.usage);
      stats.compileCpuSeconds += shrunk.cost.compileCpuSeconds;
      addCounts(profile.cpuSeconds, { shrink: Math.max(0, cpuSeconds - shrunk.cost.compileCpuSeconds) });
    }
    const first = drafts[index] as Draft;
    const smallest = withOrigin(shrunk?.answer.draft ?? first);
    drafts[index] =
      (order.known && (await explainedAfterShrinking(laboratory, first, smallest).catch(noting))) || smallest;
  }
  return { ...outcome, drafts, usage };
}
