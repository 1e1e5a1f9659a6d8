/**
 * Shrinks one fault on all workers of a pool. They take the candidates in turn, and the earliest that keeps the fault
 * wins, so the result is the same with any number of them.
 */

import type { Reduction } from '../../../generators/reducers/descent.ts';
import type { Draft } from '../../../reports/finding.ts';
import { type Configuration, configurationName, matrixToShow } from '../../compilers/matrix.ts';
import type { CaseKind } from '../../kinds/common/kind.ts';
import type { Tools } from '../../kinds/common/tools.ts';
import { type KindReference, loadKind, referenceTo } from '../../kinds/registry.ts';
import type { Pool } from '../../workers/pool.ts';
import { defineTask } from '../../workers/task.ts';
import type { Fault } from './draft.ts';
import { defectorAmong, smallestCase, type Trials } from './shrink.ts';
import { concludeTask } from './tasks.ts';

interface Trial extends Fault {
  kind: KindReference;
}

/** The slots of the array that the workers of one round share. */
const [nextTurn, earliestSuccess] = [0, 1];

async function tryInTurn(
  { kind: reference, testCase, signature, cursor, turns }: Trial & { cursor: unknown; turns: Int32Array },
  watched: Configuration[],
  tools: Tools,
): Promise<{ attempts: number; success?: Reduction<unknown> & { turn: number } }> {
  const kind = await loadKind(reference);
  const context = { configuration: watched[0] as Configuration, signature, tools, cursor };
  let [attempts, turn, own] = [0, -1, Atomics.add(turns, nextTurn, 1)];
  for (const reduction of kind.reductions?.(testCase, context) ?? []) {
    if (own > Atomics.load(turns, earliestSuccess) || tools.mustStop()) break;
    if (++turn < own) continue;
    attempts++;
    if (!(await defectorAmong(kind, { testCase: reduction.reduced, signature }, watched, tools))) {
      Atomics.store(turns, earliestSuccess, Math.min(turn, Atomics.load(turns, earliestSuccess)));
      return { attempts, success: { ...reduction, turn } };
    }
    own = Atomics.add(turns, nextTurn, 1);
  }
  return { attempts };
}

async function defects(
  { kind, ...fault }: Trial,
  configurations: Configuration[],
  tools: Tools,
): Promise<boolean> {
  return (await defectorAmong(await loadKind(kind), fault, configurations, tools)) !== undefined;
}

const tryTask = defineTask(import.meta.url, tryInTurn);
const defectTask = defineTask(import.meta.url, defects);

export interface ParallelShrinking {
  pool: Pool;
  workers: number;
  /** A smaller case that an earlier try had reached. It is used if it still has the signature. */
  resumeFrom?: unknown;
  onSmaller?: (testCase: unknown, attempts: number) => void;
}

/** Gives no draft for a fault that does not show twice. */
export async function shrinkInParallel(
  kind: CaseKind,
  { testCase: first, signature }: Fault,
  given: Configuration[],
  { pool, workers, resumeFrom, onSmaller }: ParallelShrinking,
): Promise<Draft | undefined> {
  const started = performance.now();
  const matrix = matrixToShow(signature.kind, given);
  const reference = referenceTo(kind.name);
  let attempts = 0;
  const defector: Trials['defector'] = async (testCase, configurations) => {
    const replies = configurations.map((each) =>
      pool.run(defectTask, { kind: reference, testCase, signature }, [each]),
    );
    return configurations[(await Promise.all(replies)).findIndex(({ answer }) => answer)];
  };
  const descend: Trials['descend'] = async (start, watched) => {
    const trail: unknown[] = [];
    let cursor: unknown;
    while (!pool.isStopping) {
      const turns = new Int32Array(new SharedArrayBuffer(8));
      turns[earliestSuccess] = 2 ** 31 - 1;
      const request = { kind: reference, testCase: trail.at(-1) ?? start, signature, cursor, turns };
      const replies = await Promise.all(
        Array.from({ length: workers }, () => pool.run(tryTask, request, watched)),
      );
      for (const { answer } of replies) attempts += answer.attempts;
      const [success] = replies.flatMap(({ answer }) => answer.success ?? []).sort((a, b) => a.turn - b.turn);
      if (!success) break;
      cursor = success.cursor;
      trail.push(success.reduced);
      onSmaller?.(success.reduced, attempts);
    }
    return trail;
  };
  const sided = matrix.filter((each) =>
    [...signature.wrong, ...signature.right].includes(configurationName(each)),
  );
  const start = resumeFrom !== undefined && !(await defector(resumeFrom, sided)) ? resumeFrom : first;
  const testCase = await smallestCase(kind, { testCase: start, signature }, matrix, { defector, descend });
  const minimal = !pool.isStopping;
  const { answer: draft } = await pool.run(
    concludeTask,
    { kind: reference, fault: { testCase, signature } },
    matrix,
  );
  return (
    draft && {
      ...draft,
      shrinking: { attempts, minimal, seconds: Math.round(performance.now() - started) / 1000 },
    }
  );
}
