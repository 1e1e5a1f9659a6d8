import { existsSync, mkdirSync, readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { type Draft, idOf, type Result } from '../../reports/finding.ts';
import type { ReplaySummary } from '../../reports/replays.ts';
import { count } from '../../reports/text.ts';
import { EnvironmentError, UsageError } from '../io/errors.ts';
import { writeWhole } from '../io/files.ts';
import { isFolder, readText } from '../io/user-files.ts';
import { caseJsonOf } from '../kinds/common/kind.ts';
import type { CaseRunner } from '../runs/cases/case-runner.ts';
import { draftOf, type Fault } from '../runs/cases/draft.ts';
import { explained } from '../runs/cases/explain.ts';
import { type Rerun, runOne } from '../runs/cases/run.ts';
import { shrinkFault } from '../runs/cases/shrink.ts';
import { amendFinding } from '../store/corpus.ts';
import { dropBugReport, findingAt, readCase, readCaseFinding, writeFinding } from '../store/findings.ts';
import { dropProgress, readProgress, saveProgress } from '../store/shrinking.ts';
import type { OptionsOf } from './options/table.ts';
import {
  cleanRerunOf,
  provenanceOf,
  replaySummary,
  type Subject,
  type SubjectOptions,
  withSubject,
} from './subject.ts';

export interface ShrinkOptions extends SubjectOptions, OptionsOf<'shrink'> {
  signal?: AbortSignal;
  /** Told of each smaller case. */
  onStatus?: (line: string) => void;
}

const saveEveryMs = 1000;

/** Asked before shrinking, so that a bad folder does not cost its result. One that an earlier try left is used again. */
function prepareOut(out: string, json: string): void {
  const wayOut = 'Choose another folder with --out.';
  const original = join(out, 'original.json');
  const isOwn = existsSync(original) && readText(original).trim() === json;
  if (!isOwn && existsSync(join(out, 'finding.json')))
    throw new UsageError(`${out} already holds a finding. ${wayOut}`);
  if (!isOwn && isFolder(out) && readdirSync(out).some((name) => !name.startsWith('.')))
    throw new UsageError(`${out} holds other files, which the finding's could replace. ${wayOut}`);
  try {
    mkdirSync(out, { recursive: true });
  } catch (error) {
    throw new UsageError(`Cannot make the folder ${out}: ${(error as Error).message}. ${wayOut}`);
  }
}

/** A user's file has been examined already, and only as far as its first fault. */
async function startOf(subject: Subject, origin: string): Promise<Rerun> {
  const { kind, diagnosis, matrix, runner } = subject;
  if (!diagnosis) return runOne(runner, subject, matrix);
  const { fault, verdicts } = diagnosis;
  const draft = fault && draftOf(kind, fault.testCase, verdicts, fault.signature);
  return { ...cleanRerunOf(diagnosis), fault: fault && draft && { ...fault, draft: { ...draft, origin } } };
}

function stopInTime({ pool }: CaseRunner, signals: (AbortSignal | undefined)[]): void {
  for (const signal of signals) {
    if (signal?.aborted) pool.stopShrinking();
    signal?.addEventListener('abort', () => pool.stopShrinking());
  }
}

async function smallest(
  { kind, matrix, runner }: Subject,
  fault: Fault,
  folder: string,
  { onStatus }: ShrinkOptions,
): Promise<Draft | undefined> {
  let savedAt = 0;
  const onSmaller = (testCase: unknown, attempts: number): void => {
    if (performance.now() - savedAt < saveEveryMs) return;
    savedAt = performance.now();
    saveProgress(folder, caseJsonOf(kind, testCase));
    onStatus?.(`${count(caseJsonOf(kind, testCase).length, 'byte')} after ${count(attempts, 'attempt')}`);
  };
  const earlier = existsSync(join(folder, 'finding.json')) ? readCaseFinding(folder) : undefined;
  const resumeFrom =
    readProgress(folder, kind.schema) ?? (earlier?.shrinking && readCase(earlier, kind.schema));
  return shrinkFault(runner.pool, kind, fault, matrix, { resumeFrom, onSmaller });
}

/**
 * Goes on shrinking a finding, or shrinks a user's file or project into a new one. The finding's folder keeps the case
 * as it first was, in `original.json`. A call that was stopped or killed goes on where it was when it is made again.
 *
 * @example
 * const { findings: [smaller] } = await shrink({ path: 'contracts', match: 'Invalid stack item', out: 'crash' });
 */
export function shrink(options: ShrinkOptions): Promise<ReplaySummary> {
  const { path, out, seconds, signal, onProgress } = options;
  const isJudged = ({ verdict }: Result): boolean => verdict !== 'not-judged';
  return withSubject(options, isJudged, async (subject) => {
    const { finding: stored, json, runner } = subject;
    const rerun = await startOf(subject, path);
    const { fault } = rerun;
    if (!fault) return replaySummary('shrink', subject, rerun);
    const folder = out ?? stored?.path ?? join('.soldiff', 'shrunk', idOf(json));
    const provenance = provenanceOf(subject);
    const isInPlace = stored !== undefined && resolve(folder) === resolve(stored.path);
    if (!isInPlace) prepareOut(folder, json);
    if (!existsSync(join(folder, 'original.json'))) writeWhole(join(folder, 'original.json'), `${json}\n`);
    if (!existsSync(join(folder, 'finding.json')))
      writeFinding(findingAt(folder, fault.draft, provenance), fault.draft.files);
    onProgress?.(
      `shrinking the ${fault.signature.kind} on ${fault.signature.wrong.join(', ')}, in ${folder}`,
    );

    stopInTime(runner, [signal, seconds ? AbortSignal.timeout(Math.ceil(seconds * 1000)) : undefined]);
    const kept = `${folder} has the case as it was`;
    const draft = await smallest(subject, fault, folder, options).catch((error: Error) => {
      throw error instanceof UsageError
        ? error
        : new EnvironmentError(`Shrinking failed, and ${kept}: ${error.message}`);
    });
    if (!draft) throw new EnvironmentError(`The fault comes and goes, so it cannot be shrunk. ${kept}.`);
    const { origin } = fault.draft;
    // What triage found holds only for the case that it looked at.
    const triage = isInPlace && draft.id === stored.id ? stored.triage : undefined;
    if (!triage) dropBugReport(folder);
    const named = await explained(runner, {
      ...draft,
      ...(origin && { origin }),
      ...(triage && { triage }),
    });
    const finding = findingAt(folder, named, provenance);
    amendFinding(finding, draft.files);
    dropProgress(folder);
    return replaySummary('shrink', subject, rerun, finding);
  });
}
