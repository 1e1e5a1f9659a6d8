/** Runs the cases of earlier findings on this run's matrix, before anything new is generated. */

import { reaches } from '../../generators/dialect/constructs.ts';
import { type Finding, isShrunk, shrinkAttempts, wrongResults } from '../../reports/finding.ts';
import { scrutinyFor } from '../bytecode/checks.ts';
import { draftOf } from '../cases/describe.ts';
import { faultsOf } from '../cases/faults.ts';
import { type Configuration, strictFor, targetOf } from '../compilers/matrix.ts';
import { EnvironmentError } from '../errors.ts';
import { type Pool, unlessAborted } from '../pool/pool.ts';
import type { Corpus } from '../store/corpus.ts';
import { readFinding } from '../store/findings.ts';
import type { RunStore } from '../store/run.ts';
import { knownBugOf } from '../store/seeds.ts';
import type { Watchers } from './campaign.ts';

export interface Rechecked {
  gone: Finding[];
  unchecked: Finding[];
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
  const examined = corpora.flatMap((corpus) =>
    corpus.findings.map((finding) => {
      const { testCase } = readFinding(finding.path);
      const reached = matrix.filter((each) => reaches(testCase.reach, targetOf(each, testCase.tuning)));
      const request = { testCase, scrutiny: scrutinyFor(finding.kind) };
      const reply = pool
        .run('examine', request, strictFor(finding.kind, reached))
        .catch((error: Error) => error);
      return { corpus, finding, testCase, reached, reply, wasGone: corpus.gone.has(finding.id) };
    }),
  );
  for (const { corpus, finding, testCase, reached, reply, wasGone } of examined) {
    const answer = await unlessAborted(reply, signal);
    if (answer instanceof EnvironmentError) throw answer;
    if (answer instanceof Error) store.log.warn({ path: finding.path, err: answer }, 'not rechecked');
    const verdicts = answer && !(answer instanceof Error) && !signal?.aborted ? answer.verdicts : [];
    const found = draftOf(testCase, verdicts);
    if (found) {
      // A run may have ended before it was shrunk, and until it is no known bug can explain it.
      const [fault] =
        isShrunk(finding) || finding.kind === 'compiler-hang' ? [] : faultsOf(testCase, verdicts);
      const shrinking =
        fault &&
        pool
          .run('shrink', { fault, attempts: shrinkAttempts }, strictFor(finding.kind, reached))
          .catch(() => undefined);
      const shrunk = shrinking && (await unlessAborted(shrinking, signal))?.draft;
      if (shrunk) corpus.superseded.push(finding);
      const draft = shrunk ?? { ...found, shrinking: finding.shrinking };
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
      const isGone = verdicts.some(
        (verdict) =>
          verdict.status === 'judged' &&
          verdict.checks === verdict.steps &&
          pipelines.includes(verdict.target.pipeline),
      );
      rechecked[isGone ? 'gone' : 'unchecked'].push(finding);
    }
  }
  return rechecked;
}
