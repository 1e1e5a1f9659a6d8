/** What a worker does for `audit` and `diff`: builds sources, searches a contract, or replays stored calls. */

import type { Action } from '../../oracles/contracts/accounts.ts';
import type { Contract } from '../../oracles/script.ts';
import type { Alert, ContractFinding } from '../../reports/contracts.ts';
import type { Configuration } from '../compilers/matrix.ts';
import type { Refusal } from '../compilers/output.ts';
import type { Tools } from '../kinds/common/tools.ts';
import { defineTask } from '../workers/task.ts';
import { withAuditor } from './audit/audit.ts';
import { withComparer } from './diff/diff.ts';
import type { Unit } from './project/units.ts';
import { type Build, buildPlain, type TracedBuild } from './search/build.ts';
import { explore } from './search/explore.ts';
import {
  type ContractBuilds,
  type Judge,
  reportedOf,
  type SearchAnswer,
  type SearchRequest,
} from './search/messages.ts';
import { playOut, type SearchState } from './search/oracle.ts';
import type { Witness } from './search/shorten.ts';
import { buildTraced } from './search/tracing.ts';
import { onUntouched } from './search/untouched.ts';
import type { Wanted } from './unreached.ts';
import { wrapped } from './wrap.ts';

export type Command = ContractFinding['command'];

function build(
  { unit, only }: { unit: Unit; only?: Contract[] },
  [configuration]: Configuration[],
  { compilers }: Tools,
): Build | Refusal {
  return buildPlain(compilers, unit, configuration as Configuration, only);
}

function trace(
  { unit, command }: { unit: Unit; command: Command },
  [configuration]: Configuration[],
  { compilers }: Tools,
): TracedBuild | Refusal {
  return buildTraced(compilers, unit, configuration as Configuration, command);
}

function wrap(
  { unit, wanted }: { unit: Unit; wanted: Wanted },
  [configuration]: Configuration[],
  { compilers }: Tools,
): Unit | undefined {
  return wrapped(compilers, unit, wanted, configuration as Configuration);
}

type Request = ContractBuilds & { command: Command; unit: Unit };

function withJudge<T>(
  request: Request,
  matrix: Configuration[],
  tools: Tools,
  work: <S extends SearchState>(judge: Judge<S>) => Promise<T>,
): Promise<T> {
  return (request.command === 'audit' ? withAuditor : withComparer)(tools, { ...request, matrix }, work);
}

function search(
  request: Request & SearchRequest,
  matrix: Configuration[],
  tools: Tools,
): Promise<SearchAnswer> {
  const confirmed = onUntouched(tools.compilers, matrix, request);
  return withJudge(request, matrix, tools, async (judge) => {
    const onWitness = async (witness: Witness): Promise<void> => {
      const reported = reportedOf(judge.subject, witness);
      tools.report(confirmed((await judge.completed?.(reported)) ?? reported));
    };
    const { texts } = request.traced.outline;
    return judge.answer(await explore({ ...request, ...judge, texts, mustStop: tools.mustStop, onWitness }));
  });
}

/** What is objected to in the last action, and the lines that the actions run. */
export type Replayed = { alerts: Alert[] } & Pick<SearchAnswer, 'lines'>;

function replay(
  request: Request & { actions: Action[] },
  matrix: Configuration[],
  tools: Tools,
): Promise<Replayed> {
  return withJudge(request, matrix, tools, async ({ oracle, recorder }) => ({
    alerts: (await playOut(oracle, oracle.opening, request.actions))?.alerts ?? [],
    lines: recorder.lines(),
  }));
}

export const buildTask = defineTask(import.meta.url, build);
export const traceTask = defineTask(import.meta.url, trace);
export const wrapTask = defineTask(import.meta.url, wrap);
export const searchTask = defineTask(import.meta.url, search);
export const replayTask = defineTask(import.meta.url, replay);
