/** What `replay`, `shrink`, `bisect` and `triage` work on: a stored finding, or anything that a user brings. */

import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { FindingKind } from '../../oracles/kinds.ts';
import type { Verdict } from '../../oracles/verdict.ts';
import { doubtsOnCompiling, verdictOn } from '../../reports/account.ts';
import { type Finding, type Result, resultName } from '../../reports/finding.ts';
import type { ReplaySummary } from '../../reports/replays.ts';
import { asOtherFault, resultOf } from '../../reports/results.ts';
import { checksOf, tallyOf } from '../../reports/statistics.ts';
import { summaryFormat } from '../../reports/summary.ts';
import { buildMatrix, type Configuration, stampOf } from '../compilers/matrix.ts';
import { recordedMatrix } from '../compilers/recorded.ts';
import { revmFor } from '../evm/revm-binding.ts';
import { EnvironmentError, UsageError } from '../io/errors.ts';
import { announced, type Progress } from '../io/progress.ts';
import { isFolder } from '../io/user-files.ts';
import { caseJsonOf } from '../kinds/common/kind.ts';
import { type CaseRunner, withRunner } from '../runs/cases/case-runner.ts';
import { type Diagnosis, diagnose } from '../runs/cases/diagnose.ts';
import type { Rerun } from '../runs/cases/run.ts';
import { openCase } from '../runs/cases/stored.ts';
import type { GivenCase } from '../runs/cases/tasks.ts';
import { holdsFindings, type Provenance } from '../store/findings.ts';
import { resolved } from './options/resolve.ts';
import type { OptionsOf } from './options/table.ts';
import { type Candidate, candidatesAt } from './user-cases/read.ts';

export interface SubjectOptions
  extends OptionsOf<'replay'>,
    Pick<OptionsOf<'shrink'>, 'untouched'>,
    Progress {
  /** A finding's folder, a .sol or .yul file, a semantic test, a standard-JSON input, or a project. */
  path: string;
}

/** It has no `finding` if it is a user's file, which is never changed. */
export interface Subject extends GivenCase {
  /** The case as it was given. */
  json: string;
  matrix: Configuration[];
  /** What was found in a user's file. Nothing is wrong with it if that has no fault. */
  diagnosis?: Diagnosis;
  runner: CaseRunner;
}

/** A file in a finding's folder names the finding, unless it is a test or a source that the user put there. */
export function isStored(path: string): boolean {
  if (!existsSync(path)) return true;
  if (isFolder(path))
    return holdsFindings(path) || ['finding.json', 'case.json'].some((name) => existsSync(join(path, name)));
  const isOwn = /\.(sol|yul)$/i.test(path) && !/^Case\.|\.t\.sol$/.test(basename(path));
  return !isOwn && existsSync(join(dirname(path), 'finding.json'));
}

async function userSubject(
  candidates: Candidate[],
  options: SubjectOptions,
  runner: CaseRunner,
): Promise<Subject> {
  const { path, match, onProgress } = options;
  const verdicts: Verdict[] = [];
  let subject: Subject | undefined;
  for (const candidate of candidates) {
    const { kind, release } = candidate;
    const given = await buildMatrix({ ...options, solc: options.solc?.length ? options.solc : [release] });
    const { matrix, ...diagnosis } = await announced(
      `looking for a fault in ${path}`,
      diagnose({ runner, matrix: given, match, onProgress }, candidate),
      onProgress,
    ).catch((error: Error) => {
      throw error instanceof EnvironmentError
        ? error
        : new UsageError(`${path} cannot be run: ${error.message}`);
    });
    const { testCase } = diagnosis.fault ?? diagnosis;
    verdicts.push(...diagnosis.verdicts);
    subject = {
      ...{ kind, testCase, faultKind: diagnosis.fault?.signature.kind, origin: path, text: match },
      json: caseJsonOf(kind, testCase),
      matrix,
      runner,
      diagnosis: diagnosis.fault ? diagnosis : { ...diagnosis, verdicts },
    };
    if (diagnosis.fault) break;
  }
  return subject as Subject;
}

/** `isWanted` picks the configurations of a stored finding. */
export async function withSubject<T>(
  given: SubjectOptions & { signal?: AbortSignal },
  isWanted: (result: Result) => boolean,
  work: (subject: Subject) => Promise<T>,
): Promise<T> {
  const options = resolved('replay', given);
  const { path, workers, onProgress } = options;
  if (options.match === '') throw new UsageError('--match needs some text.');
  const stored = isStored(path) ? openCase(path, options) : undefined;
  const candidates = stored ? [] : await candidatesAt(path, options);
  // A finding is judged on ethereumjs alone, unless it is about the two engines.
  const revm =
    stored?.finding.kind === 'engines-disagree' ? await revmFor({ engine: 'revm', onProgress }) : undefined;
  const compileTimeoutSeconds =
    options.compileTimeoutSeconds ??
    60 + Math.max(0, ...candidates.map(({ furtherSeconds = 0 }) => furtherSeconds));
  return withRunner({ workers, revm, compileTimeoutSeconds, onProgress }, async (runner) =>
    work(
      stored
        ? {
            ...stored,
            runner,
            matrix: await recordedMatrix(stored.finding.results.filter(isWanted), options),
          }
        : await userSubject(candidates, options, runner),
    ),
  );
}

export function provenanceOf({ finding }: Subject): Provenance {
  return finding ?? { seed: 0, case: 0, duplicates: [] };
}

/** What became of a user's file in which nothing was found: for each configuration, the result that says most. */
export function cleanRerunOf({ verdicts }: Diagnosis): Rerun {
  const results = new Map<string, Result>();
  for (const result of verdicts.map((verdict) => resultOf(verdict))) {
    const shown = result.verdict === 'wrong' ? asOtherFault(result, result.kind as FindingKind) : result;
    if (results.get(resultName(shown))?.verdict !== 'not-judged') results.set(resultName(shown), shown);
  }
  return { results: [...results.values()], stats: tallyOf(verdicts), checks: checksOf(verdicts) };
}

/**
 * That no fault showed is an answer only if each compiler was right on the case, and none was cut off. A stored
 * finding names its pipelines, so each of those must be right somewhere too.
 */
export function doubtsOn(results: Result[], { finding }: Subject): string[] {
  const isRight = ({ verdict }: Result): boolean => verdict === 'right';
  const isOpen = (result: Result): boolean =>
    ['timeout', 'out-of-gas', 'unspecified'].includes(result.cause ?? '') ||
    !results.some((other) => isRight(other) && other.compiler === result.compiler) ||
    (finding !== undefined && !results.some((other) => isRight(other) && other.pipeline === result.pipeline));
  return results
    .filter((result) => !isRight(result) && isOpen(result))
    .map((result) => `${resultName(result)} was not judged (${result.reason})`);
}

export function replaySummary(
  command: ReplaySummary['command'],
  subject: Subject,
  { results, stats, checks }: Rerun,
  finding?: Finding,
): ReplaySummary {
  return {
    format: summaryFormat,
    command,
    seed: provenanceOf(subject).seed,
    stats,
    findings: finding ? [finding] : [],
    results: finding?.results ?? results,
    ...verdictOn(
      checks,
      {
        findings: Number(finding !== undefined),
        doubts: finding ? [] : doubtsOn(results, subject),
      },
      doubtsOnCompiling(subject.runner.pool.usage.compiledBy),
    ),
    ...stampOf(subject.matrix),
  };
}
