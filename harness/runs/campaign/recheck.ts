/** Runs the cases of earlier findings on this run's matrix, before anything new is generated. */

import {
  type Draft,
  type Finding,
  isShrunk,
  type Result,
  shrinkAttempts,
  wrongResults,
} from '../../../reports/finding.ts';
import type { Configuration } from '../../compilers/matrix.ts';
import { EnvironmentError, UsageError } from '../../io/errors.ts';
import type { Corpus } from '../../store/corpus.ts';
import { knownBugOf } from '../../store/known-bugs.ts';
import type { RunStore } from '../../store/run.ts';
import { unlessAborted } from '../../workers/lanes.ts';
import type { Pool } from '../../workers/pool.ts';
import { InvalidCase, openCase } from '../cases/stored.ts';
import type { Watchers } from './options.ts';

export interface Rechecked {
  gone: Finding[];
  unchecked: Finding[];
}

interface Again {
  results: Result[];
  draft?: Draft;
  /** The draft is a further shrunk form of the finding. */
  shrunk?: boolean;
}

async function runAgain(pool: Pool, finding: Finding, matrix: Configuration[]): Promise<Again> {
  const { kind, shrinking, culprit } = finding;
  const stored = openCase(finding.path);
  const { results, fault } = await stored.run(pool, stored.suited(matrix));
  // A run may have ended before it was shrunk, and until it is no known bug can explain it.
  const isDone = isShrunk(finding) || kind === 'compiler-hang';
  const shrunk = isDone ? undefined : await fault?.shrink(shrinkAttempts).catch(() => undefined);
  return {
    results,
    draft: shrunk ?? (fault && { ...fault.draft, shrinking, culprit }),
    shrunk: shrunk !== undefined,
  };
}

export async function recheck(
  pool: Pool,
  corpora: Corpus[],
  matrix: Configuration[],
  store: RunStore,
  { known, signal, onFinding }: Watchers & { known: boolean },
): Promise<Rechecked> {
  const rechecked: Rechecked = { gone: [], unchecked: [] };
  const running = corpora.flatMap((corpus) =>
    corpus.findings.map((finding) => ({
      corpus,
      finding,
      again: runAgain(pool, finding, matrix).catch((error: Error) => error),
    })),
  );
  for (const { corpus, finding, again } of running) {
    const answer = await unlessAborted(again, signal);
    if (
      answer instanceof EnvironmentError ||
      (answer instanceof UsageError && !(answer instanceof InvalidCase))
    )
      throw answer;
    if (answer instanceof Error) store.log.warn({ path: finding.path, err: answer }, 'not rechecked');
    const { results, draft, shrunk }: Again =
      answer && !(answer instanceof Error) && !signal?.aborted ? answer : { results: [] };
    const wasGone = corpus.gone.has(finding.id);
    if (draft) {
      if (shrunk) corpus.superseded.push(finding);
      const status = wasGone ? 'new' : 'still-there';
      const added = store.add(draft, {
        ...finding,
        duplicates: [],
        status,
        known: known ? knownBugOf(draft) : undefined,
      });
      if (added) onFinding?.(added);
    } else if (!wasGone) {
      // Being right under another pipeline says nothing about the one that was wrong.
      const pipelines = wrongResults(finding).map(({ pipeline }) => pipeline);
      const isGone = results.some(
        ({ verdict, pipeline }) => verdict === 'right' && pipelines.includes(pipeline),
      );
      rechecked[isGone ? 'gone' : 'unchecked'].push(finding);
    }
  }
  return rechecked;
}
