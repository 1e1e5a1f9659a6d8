/** A stored finding's case, generated or rewritten, as `replay`, `shrink`, `bisect` and a corpus use it. */

import { join } from 'node:path';
import { reaches } from '../../generators/dialect/constructs.ts';
import { caseFormat } from '../../generators/syntax/case.ts';
import { excessOf } from '../../generators/syntax/limits.ts';
import { caseSchema, caseToJson } from '../../generators/syntax/schema.ts';
import { describeCalls } from '../../reports/calls.ts';
import type { Finding, Result } from '../../reports/finding.ts';
import type { Tally } from '../../reports/summary.ts';
import { scrutinyFor } from '../bytecode/checks.ts';
import { tallyOf } from '../campaign/statistics.ts';
import { type Configuration, strictFor, targetOf } from '../compilers/matrix.ts';
import { plain } from '../conform/results.ts';
import { EnvironmentError, UsageError } from '../errors.ts';
import type { Runner } from '../pool/pool.ts';
import { mutantSchema, mutantToJson } from '../rewrites/mutant.ts';
import { tallyOfTests } from '../rewrites/outcome.ts';
import { readJson } from '../store/files.ts';
import { readRecord } from '../store/findings.ts';
import { type Draft, draftOf, resultOf } from './describe.ts';
import { faultsOf } from './faults.ts';

export interface Rerun {
  results: Result[];
  stats: Tally;
  /** Where the case is still wrong. `shrink` gives nothing for a fault that does not show twice. */
  fault?: { draft: Draft; shrink(attempts: number): Promise<Draft | undefined> };
}

export interface StoredCase {
  finding: Finding;
  json: string;
  /** Whether the case was written for that compiler. */
  suits(configuration: Configuration): boolean;
  run(pool: Runner, matrix: Configuration[]): Promise<Rerun>;
}

function generated(finding: Finding, path: string): StoredCase {
  const { kind } = finding;
  const testCase = readJson(path, caseSchema, caseFormat);
  const excess = excessOf(testCase);
  if (excess) throw new UsageError(`${path} is too large to run: ${excess}.`);
  return {
    finding,
    json: caseToJson(testCase),
    suits: (configuration) => reaches(testCase.reach, targetOf(configuration, testCase.tuning)),
    async run(pool, given) {
      const matrix = strictFor(kind, given);
      const { verdicts } = await pool.run('examine', { testCase, scrutiny: scrutinyFor(kind) }, matrix);
      const calls = describeCalls(testCase);
      const draft = draftOf(testCase, verdicts);
      const faults = faultsOf(testCase, verdicts);
      const fault = faults.find(({ signature }) => signature.kind === kind) ?? faults[0];
      return {
        results: verdicts.map((verdict) => resultOf(verdict, calls)),
        stats: tallyOf(verdicts),
        fault: draft &&
          fault && {
            draft,
            shrink: async (attempts) => (await pool.run('shrink', { fault, attempts }, matrix)).draft,
          },
      };
    },
  };
}

function rewritten(finding: Finding, path: string): StoredCase {
  const { origin } = finding;
  const mutant = readJson(path, mutantSchema, caseFormat);
  return {
    finding,
    json: mutantToJson(mutant),
    suits: () => true,
    async run(pool, matrix) {
      const { results, fault } = await pool.run('examineRewritten', { mutant }, matrix);
      return {
        results: results.map(plain),
        stats: tallyOfTests(results, mutant.test),
        fault: fault && {
          draft: { ...fault.draft, origin },
          async shrink(attempts) {
            const { draft } = await pool.run('shrinkRewritten', { fault, attempts }, matrix);
            return draft && { ...draft, origin };
          },
        },
      };
    },
  };
}

/** Takes the finding's folder, or any file in it. */
export function openCase(path: string): StoredCase {
  const finding = readRecord(path);
  const stored = (finding.origin === undefined ? generated : rewritten)(
    finding,
    join(finding.path, 'case.json'),
  );
  return {
    ...stored,
    // A case from a file can be well formed and still make no sense as a program.
    run: (pool, matrix) =>
      stored.run(pool, matrix).catch((error: Error) => {
        if (error instanceof EnvironmentError) throw error;
        throw new InvalidCase(`The case in ${finding.path} is not a valid program: ${error.message}`);
      }),
  };
}

export class InvalidCase extends UsageError {}
