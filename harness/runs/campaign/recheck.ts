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
import type { RunStore } from '../../store/run.ts';
import { unlessAborted } from '../../workers/lanes.ts';
import { explained } from '../cases/explain.ts';
import type { Laboratory } from '../cases/laboratory.ts';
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

async function runAgain(
  laboratory: Laboratory,
  finding: Finding,
  matrix: Configuration[],
  { known }: { known: boolean },
): Promise<Again> {
  const { kind, shrinking, culprit } = finding;
  const { results, fault } = await openCase(finding.path).run(laboratory.pool, matrix);
  if (!fault) return { results };
  // A run may have ended before it was shrunk, and until it is no known bug can explain it.
  const isDone = isShrunk(finding) || kind === 'compiler-hang';
  const shrunk = isDone ? undefined : await fault.shrink(shrinkAttempts).catch(() => undefined);
  const draft = shrunk ?? { ...fault.draft, shrinking, culprit };
  return { results, draft: known ? await explained(laboratory, draft) : draft, shrunk: shrunk !== undefined };
}

/** Being right under another pipeline says nothing about the one that was wrong. */
function whyNotGone(finding: Finding, results: Result[]): string | undefined {
  const pipelines = [...new Set(wrongResults(finding).map(({ pipeline }) => pipeline))];
  const relevant = results.filter(({ pipeline }) => pipelines.includes(pipeline));
  if (relevant.some(({ verdict }) => verdict === 'right')) return undefined;
  if (relevant.length === 0) return `it was wrong under ${pipelines.join(', ')}, which this run leaves out`;
  return [...new Set(relevant.map(({ reason }) => reason))].join('; ');
}

export async function recheck(
  laboratory: Laboratory,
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
      again: runAgain(laboratory, finding, matrix, { known }).catch((error: Error) => error),
    })),
  );
  for (const { corpus, finding, again } of running) {
    const answer = await unlessAborted(again, signal);
    if (
      answer instanceof EnvironmentError ||
      (answer instanceof UsageError && !(answer instanceof InvalidCase))
    )
      throw answer;
    const obstacle =
      answer instanceof Error
        ? answer.message
        : !answer || signal?.aborted
          ? 'the run was interrupted'
          : undefined;
    const { results, draft, shrunk } =
      obstacle === undefined ? (answer as Again) : ({ results: [] } as Again);
    const wasGone = corpus.gone.has(finding.id);
    if (draft) {
      if (shrunk) corpus.superseded.push(finding);
      const added = store.add(draft, { ...finding, duplicates: [], status: wasGone ? 'new' : 'still-there' });
      if (added) onFinding?.(added);
      continue;
    }
    const unjudged = obstacle ?? whyNotGone(finding, results);
    if (unjudged !== undefined) {
      store.log.warn({ path: finding.path, reason: unjudged }, 'not rechecked');
      rechecked.unchecked.push({ ...finding, unjudged });
    } else if (!wasGone) rechecked.gone.push(finding);
  }
  return rechecked;
}
