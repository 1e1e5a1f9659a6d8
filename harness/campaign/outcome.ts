/** Takes one numbered case all the way on a pool: examines it, and shrinks what is wrong. */

import { printProgram } from '../../generators/printer/program.ts';
import { caseToJson } from '../../generators/syntax/schema.ts';
import { shrinkAttempts } from '../../reports/finding.ts';
import type { FuzzStats, Profile, Reason } from '../../reports/summary.ts';
import type { Draft } from '../cases/describe.ts';
import type { Verdict } from '../cases/examiner.ts';
import { type Configuration, configurationName } from '../compilers/matrix.ts';
import { killedMessage } from '../compilers/metered.ts';
import { addCounts } from '../counts.ts';
import { EnvironmentError } from '../errors.ts';
import type { Runner } from '../pool/pool.ts';
import type { Tasks } from '../pool/tasks.ts';
import { emptyProfile, emptyStats, statsOfCase } from './statistics.ts';

/** All that decides a run's cases, beside the matrix. */
export type Recipe = Omit<Tasks['fuzz']['request'], 'number'>;

/** A configuration that gave nothing to judge. */
export interface Incident {
  configuration: string;
  reason: Reason;
  message: string;
  /** The case as JSON, and as that configuration was given it. */
  program?: { json: string; source: string };
}

export interface Outcome {
  number: number;
  stats: FuzzStats;
  profile: Profile;
  /** In milliseconds since 1970; only from this machine. */
  firstCheckAt?: number;
  incidents: Incident[];
  drafts: Draft[];
  /** Faults of soldiff's own. */
  errors: string[];
}

export interface Interest {
  signal?: AbortSignal;
  /** Told of each fault before it is shrunk. False spares shrinking it. */
  onFault?: (draft: Draft, number: number, index: number) => boolean;
  /** Gets the outcome as it is before shrinking, if it has faults. */
  onUnshrunk?: (outcome: Outcome) => void;
}

function wasInterrupted(verdict: Verdict): boolean {
  const messages =
    verdict.status === 'judged' ? verdict.mismatches.map(({ actual }) => actual) : [verdict.message];
  return messages.some((message) => /killed by SIG(INT|TERM)|exited with code (130|143)/.test(message));
}

/** Gives nothing when the case was cut off before it was judged. */
export async function outcomeOf(
  pool: Runner,
  recipe: Recipe,
  matrix: Configuration[],
  number: number,
  { signal, onFault, onUnshrunk }: Interest = {},
): Promise<Outcome | undefined> {
  const errors: string[] = [];
  const noting = (error: Error): undefined => {
    if (error instanceof EnvironmentError) throw error;
    if (!pool.closed) errors.push(error.stack ?? error.message);
  };
  const reply = await pool.run('fuzz', { ...recipe, number }, matrix).catch(noting);
  if (!reply)
    return pool.closed
      ? undefined
      : {
          number,
          stats: { ...emptyStats([], []), errors: 1 },
          profile: emptyProfile(),
          incidents: [],
          drafts: [],
          errors,
        };
  const { verdicts, testCase, faults, profile, firstCheckAt } = reply;
  // Ctrl-C reaches a compiler executable too, and its death then says nothing about it.
  if (signal?.aborted && verdicts.some(wasInterrupted)) return undefined;

  const stats = statsOfCase(reply, matrix, recipe.common);
  const incidents = verdicts.flatMap((verdict): Incident[] => {
    if (verdict.status !== 'not-judged') return [];
    const { configuration, reason, message, target } = verdict;
    const program = testCase &&
      reason !== 'unsupported' && {
        json: caseToJson(testCase),
        source: printProgram(testCase.program, target),
      };
    return [{ configuration, reason, message, ...(program && { program }) }];
  });
  if (faults.length > 0)
    onUnshrunk?.({ number, stats, profile, incidents, drafts: faults.map(({ draft }) => draft), errors });
  const wanted = faults.map(({ draft }, index) => onFault?.(draft, number, index) ?? true);
  const reached = matrix.filter((each) =>
    verdicts.some(({ configuration }) => configuration === configurationName(each)),
  );
  const drafts: Draft[] = [];
  for (const [index, { fault, draft }] of faults.entries()) {
    const isTooDear = fault.signature.detail === killedMessage || fault.signature.kind === 'compiler-hang';
    const shrunk =
      wanted[index] && !isTooDear
        ? await pool.run('shrink', { fault, attempts: shrinkAttempts }, reached).catch(noting)
        : undefined;
    stats.compileCpuSeconds += shrunk?.cost.compileCpuSeconds ?? 0;
    addCounts(profile.cpuSeconds, {
      shrink: Math.max(0, (shrunk?.cpuSeconds ?? 0) - (shrunk?.cost.compileCpuSeconds ?? 0)),
    });
    drafts.push(shrunk?.draft ?? draft);
  }
  return { number, stats, profile, firstCheckAt, incidents, drafts, errors };
}
