import { fileReplayCommand } from '../../reports/conformance.ts';
import type { Result } from '../../reports/finding.ts';
import type { ReplaySummary } from '../../reports/replays.ts';
import type { MutatedCase } from '../kinds/mutate/case.ts';
import { failingCaseOf } from '../runs/cases/explain.ts';
import { type Rerun, runOne } from '../runs/cases/run.ts';
import { shrinkFault } from '../runs/cases/shrink.ts';
import { findingAt } from '../store/findings.ts';
import {
  cleanRerunOf,
  isStored,
  provenanceOf,
  replaySummary,
  type Subject,
  type SubjectOptions,
  withSubject,
} from './subject.ts';

export type ReplayOptions = SubjectOptions;

/** Only the smallest program that shows a difference can tell whether the language allows it. */
async function settled(subject: Subject, { onProgress }: ReplayOptions): Promise<Rerun> {
  const { kind, diagnosis, matrix, runner } = subject;
  if (diagnosis && !diagnosis.fault) return cleanRerunOf(diagnosis);
  if (diagnosis?.fault?.signature.kind !== 'open-difference')
    return runOne(runner, subject, matrix, { known: true });
  onProgress?.('the configurations disagree; shrinking to see whether the language allows that');
  const draft = await shrinkFault(runner.pool, kind, diagnosis.fault, matrix);
  const mutant = (draft ? failingCaseOf(draft) : diagnosis.fault).testCase as MutatedCase;
  const testCase = { ...mutant, comparison: { ...mutant.comparison, tolerates: 'assembly' } };
  return runOne(runner, { ...subject, testCase, faultKind: undefined }, matrix, { known: true });
}

/**
 * Runs a stored finding again, or looks for a fault in a user's file or project. A fault gives exit code 1, whether it
 * is known or not.
 *
 * @example
 * const { results } = await replay({ path: finding.path, solc: ['0.8.20', 'latest'] });
 */
export function replay(options: ReplayOptions): Promise<ReplaySummary> {
  const isWrong = ({ verdict }: Result): boolean => verdict === 'wrong';
  return withSubject({ ...options, untouched: isStored(options.path) }, isWrong, async (subject) => {
    const rerun = await settled(subject, options);
    if (!rerun.fault) return replaySummary('replay', subject, rerun);
    const [stored, { draft }] = [subject.finding, rerun.fault];
    const finding = findingAt(stored?.path ?? options.path, draft, provenanceOf(subject));
    return replaySummary(
      'replay',
      subject,
      rerun,
      stored ? finding : { ...finding, replay: fileReplayCommand(options.path, draft.results) },
    );
  });
}
