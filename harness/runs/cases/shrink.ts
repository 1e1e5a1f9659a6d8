/**
 * Shrinks a fault without letting it slide to another bug. Checking every configuration for every
 * candidate would cost most of the time, so only a few are watched: one wrong one at first. At the
 * end the whole signature is checked; a configuration that changed sides joins the watched ones,
 * and shrinking resumes from the last case on which it had not.
 *
 * Workers take the candidates of a round in turn, and the earliest that keeps the fault wins. So the result is the
 * same with any number of them.
 */

import { randomUUID } from 'node:crypto';
import { pipelines, versionRank } from '../../../generators/dialect/targets.ts';
import { descend, firstAccepted, type Reduction } from '../../../generators/reducers/descent.ts';
import type { Draft } from '../../../reports/finding.ts';
import { type Configuration, configurationName, matrixToShow } from '../../compilers/matrix.ts';
import type { CaseKind } from '../../kinds/common/kind.ts';
import type { Tools } from '../../kinds/common/tools.ts';
import { type KindReference, loadKind, referenceTo } from '../../kinds/registry.ts';
import type { Pool, RunSettings } from '../../workers/pool.ts';
import { defineTask, type Task } from '../../workers/task.ts';
import { stepsIn } from './culprit.ts';
import type { Fault } from './draft.ts';
import { defectorAmong, needsWitness } from './sides.ts';
import { concludeTask } from './tasks.ts';

/** Old releases are plain JavaScript, and slower than the WebAssembly of later ones. */
export function cheapestFirst(matrix: Configuration[]): Configuration[] {
  return matrix.toSorted(
    (a, b) =>
      pipelines.indexOf(a.pipeline) - pipelines.indexOf(b.pipeline) ||
      versionRank(b.compiler.version) - versionRank(a.compiler.version),
  );
}

/** The slots of the array that the workers of one round share. */
const [nextTurn, lastTurn] = [0, 1];

async function round(
  {
    kind: reference,
    testCase,
    signature,
    cursor,
    turns,
  }: Fault & { kind: KindReference; cursor: unknown; turns: Int32Array },
  watched: Configuration[],
  tools: Tools,
): Promise<{ attempts: number; success?: Reduction<unknown> & { turn: number } }> {
  const kind = await loadKind(reference);
  const context = { configuration: watched[0] as Configuration, signature, tools, cursor };
  let attempts = 0;
  const success = await firstAccepted(kind.reductions?.(testCase, context) ?? [], {
    async accepts(candidate) {
      attempts++;
      return !(await defectorAmong(kind, { testCase: candidate, signature }, watched, tools));
    },
    isSpent: (turn) => turn > Atomics.load(turns, lastTurn) || tools.mustStop(),
    nextTurn: () => Atomics.add(turns, nextTurn, 1),
  });
  if (success) Atomics.store(turns, lastTurn, Math.min(success.turn, Atomics.load(turns, lastTurn)));
  return { attempts, success };
}

/** Gives the place of the first configuration that has changed sides, or -1. */
async function defect(
  { kind, ...fault }: Fault & { kind: KindReference },
  among: Configuration[],
  tools: Tools,
): Promise<number> {
  return among.indexOf((await defectorAmong(await loadKind(kind), fault, among, tools)) as Configuration);
}

const roundTask = defineTask(import.meta.url, round);
const defectTask = defineTask(import.meta.url, defect);

export interface Shrinking extends RunSettings {
  /** By default all of the pool's. */
  workers?: number;
  /** Bounds the candidates that are tried. Unlike time, that gives the same result on every machine. */
  mostAttempts?: number;
  /** First sees that the fault shows again, since otherwise every candidate would be compiled in vain. */
  isDoubted?: boolean;
  /** A smaller case that an earlier try had reached. It is used if it still has the signature. */
  resumeFrom?: unknown;
  onSmaller?: (testCase: unknown, attempts: number) => void;
}

/** Gives no draft for a fault that does not show twice. */
export async function shrinkFault(
  pool: Pool,
  kind: CaseKind,
  { testCase: first, signature }: Fault,
  given: Configuration[],
  {
    workers = pool.workers,
    mostAttempts = Infinity,
    isDoubted,
    resumeFrom,
    onSmaller,
    ...settings
  }: Shrinking = {},
): Promise<Draft | undefined> {
  const [started, series] = [performance.now(), randomUUID()];
  const matrix = matrixToShow(signature.kind, given);
  const about = { kind: referenceTo(kind.name), signature };
  const ask = async <R, A>(task: Task<R, A>, request: R, on: Configuration[]): Promise<A> =>
    (await pool.run(task, request, on, { ...settings, series })).answer;
  const defector = async (testCase: unknown, among: Configuration[]): Promise<Configuration | undefined> =>
    among[await ask(defectTask, { ...about, testCase }, among)];
  const among = (names: string[]): Configuration[] =>
    cheapestFirst(matrix).filter((each) => names.includes(configurationName(each)));
  const [wrong, right] = [among(signature.wrong), among(signature.right)];
  const without = (skips?: string): Configuration[] =>
    skips ? wrong.slice(-1).map((each) => ({ ...each, skips })) : [];
  const skipping = without(signature.despite);
  const watched = [...skipping, ...wrong.slice(0, 1), ...right.slice(0, Number(needsWitness(signature)))];
  let everyone = [...skipping, ...wrong, ...right];
  let attempts = 0;
  const smaller = async (testCase: unknown, cursor: unknown): Promise<Reduction<unknown> | undefined> => {
    const turns = new Int32Array(new SharedArrayBuffer(8));
    turns[lastTurn] = Math.min(2 ** 31, mostAttempts - attempts) - 1;
    const answers = await Promise.all(
      Array.from({ length: workers }, () => ask(roundTask, { ...about, testCase, cursor, turns }, watched)),
    );
    for (const answer of answers) attempts += answer.attempts;
    const [success] = answers.flatMap((answer) => answer.success ?? []).sort((a, b) => a.turn - b.turn);
    if (success) onSmaller?.(success.reduced, attempts);
    return success;
  };

  if ((isDoubted || signature.despite) && (await defector(first, watched.slice(0, 1)))) return undefined;
  const trail = [resumeFrom !== undefined && !(await defector(resumeFrom, everyone)) ? resumeFrom : first];
  const concluded = async (): Promise<Draft | undefined> => {
    for (;;) {
      trail.push(...(await descend(trail.at(-1), smaller)));
      const changed = trail.length > 1 && (await defector(trail.at(-1), everyone));
      if (!changed) break;
      // Cutting the calls short may have moved it already, and then no candidate could satisfy it.
      if (await defector(trail[0], [changed])) {
        everyone = everyone.filter((each) => each !== changed);
        continue;
      }
      watched.push(changed);
      let [good, bad] = [0, trail.length - 1];
      while (bad - good > 1) {
        const middle = (good + bad) >> 1;
        if (await defector(trail[middle], [changed])) bad = middle;
        else good = middle;
      }
      trail.length = good + 1;
    }
    const renamed = kind.canonical?.(trail.at(-1));
    // Names decide selectors, and those the order in which code is generated.
    const testCase = renamed && !(await defector(renamed, everyone)) ? renamed : trail.at(-1);
    return ask(concludeTask, { kind: about.kind, fault: { testCase, signature } }, matrix);
  };
  let draft = await concluded();
  // Without the step at fault, a case that was right may have gained another bug.
  const cured = without(stepsIn(draft?.culprit));
  if (cured.length > 0 && (await defector(trail.at(-1), cured)) && !(await defector(trail[0], cured))) {
    everyone.push(...cured);
    draft = await concluded();
  }
  const minimal = attempts < mostAttempts && !pool.isStopping;
  const seconds = Math.round(performance.now() - started) / 1000;
  return draft && { ...draft, shrinking: { attempts, minimal, seconds } };
}
