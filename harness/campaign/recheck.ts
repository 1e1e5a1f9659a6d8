/** Runs the cases of earlier findings on this run's matrix, before anything new is generated. */

import { reaches } from '../../generators/dialect/constructs.ts';
import { type Finding, isShrunk, type Result, shrinkAttempts, wrongResults } from '../../reports/finding.ts';
import { scrutinyFor } from '../bytecode/checks.ts';
import { type Draft, draftOf, resultOf } from '../cases/describe.ts';
import { faultsOf } from '../cases/faults.ts';
import { type Configuration, strictFor, targetOf } from '../compilers/matrix.ts';
import { EnvironmentError, UsageError } from '../errors.ts';
import { type Pool, unlessAborted } from '../pool/pool.ts';
import { rerunRewritten } from '../rewrites/stored.ts';
import type { Corpus } from '../store/corpus.ts';
import { readFinding } from '../store/findings.ts';
import type { RunStore } from '../store/run.ts';
import { knownBugOf } from '../store/seeds.ts';
import type { Watchers } from './campaign.ts';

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
  if (finding.origin !== undefined) return rerunRewritten(pool, finding, matrix);
  const { kind, shrinking, culprit } = finding;
  const { testCase } = readFinding(finding.path);
  const reached = strictFor(
    kind,
    matrix.filter((each) => reaches(testCase.reach, targetOf(each, testCase.tuning))),
  );
  const { verdicts } = await pool.run('examine', { testCase, scrutiny: scrutinyFor(kind) }, reached);
  const results = verdicts.map((verdict) => resultOf(verdict, []));
  const found = draftOf(testCase, verdicts);
  // A run may have ended before it was shrunk, and until it is no known bug can explain it.
  const [fault] = isShrunk(finding) || kind === 'compiler-hang' ? [] : faultsOf(testCase, verdicts);
  const shrunk =
    fault &&
    (await pool.run('shrink', { fault, attempts: shrinkAttempts }, reached).catch(() => undefined))?.draft;
  return {
    results,
    draft: shrunk ?? (found && { ...found, shrinking, culprit }),
    shrunk: shrunk !== undefined,
  };
}

export async function recheck(
  pool: Pool,
  corpora: Corpus[],
  matrix: Configuration[],
  store: RunStore,
  known: boolean,
  { signal, onFinding }: Watchers,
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
    if (answer instanceof EnvironmentError || answer instanceof UsageError) throw answer;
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
