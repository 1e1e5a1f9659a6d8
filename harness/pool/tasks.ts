/** What the main thread asks of a worker, and what comes back. All of it is plain data. */

import type { Census } from '../../generators/features/census.ts';
import type { Case } from '../../generators/syntax/case.ts';
import type { SemanticTest } from '../../generators/syntax/isoltest/format.ts';
import type { Action } from '../../oracles/contracts/accounts.ts';
import type { Objection } from '../../reports/contracts.ts';
import type { Costs } from '../../reports/costs.ts';
import type { Profile } from '../../reports/summary.ts';
import type { Scrutiny } from '../bytecode/checks.ts';
import type { Mode } from '../campaign/options.ts';
import type { Draft } from '../cases/describe.ts';
import type { Verdict } from '../cases/examiner.ts';
import type { Fault } from '../cases/faults.ts';
import type { Cost } from '../compilers/metered.ts';
import type { Refusal } from '../compilers/output.ts';
import type { TestResult } from '../conform/run.ts';
import type { Build, TracedBuild } from '../contracts/build.ts';
import type { Assignment, SearchAnswer, SearchRequest } from '../contracts/tasks.ts';
import type { Unit } from '../project/units.ts';
import type { Judged } from '../rewrites/judge.ts';
import type { Mutant } from '../rewrites/mutant.ts';

export interface Tasks {
  fuzz: {
    request: { seed: number; number: number; mode: Mode; bytecode: boolean; common: boolean };
    answer: {
      verdicts: Verdict[];
      census: Census;
      profile: Profile;
      firstCheckAt?: number;
      faults: { fault: Fault; draft: Draft }[];
      /** Only when something kept a configuration from being judged. */
      testCase?: Case;
    };
  };
  rewrite: { request: { seed: number; number: number; test: SemanticTest }; answer: Judged };
  examineRewritten: { request: { mutant: Mutant }; answer: Judged };
  shrinkRewritten: {
    request: { fault: NonNullable<Judged['fault']>; attempts: number };
    answer: { draft?: Draft };
  };
  conform: { request: { test: SemanticTest; scrutiny: Scrutiny }; answer: { results: TestResult[] } };
  build: { request: { unit: Unit }; answer: { build: Build | Refusal } };
  trace: { request: { unit: Unit }; answer: { build: TracedBuild | Refusal } };
  audit: { request: SearchRequest; answer: SearchAnswer };
  diff: { request: SearchRequest; answer: SearchAnswer };
  replayContract: {
    request: Assignment & { command: 'audit' | 'diff'; actions: Action[] };
    answer: { objections: Objection[] };
  };
  costs: { request: Record<string, never>; answer: { costs: Costs[] } };
  examine: { request: { testCase: Case; scrutiny: Scrutiny }; answer: { verdicts: Verdict[] } };
  shrink: { request: { fault: Fault; attempts: number }; answer: { draft?: Draft; cpuSeconds?: number } };
}

export type TaskName = keyof Tasks;

export type Reply<Name extends TaskName> = Tasks[Name]['answer'] & { cost: Cost };
