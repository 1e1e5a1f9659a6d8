/** A call sequence with the state that it leads to, and one more call from there. */

import type { Invocation } from '../../../generators/contracts/abi.ts';
import type { Past } from '../../../generators/contracts/sequels.ts';
import { wordsOf } from '../../../oracles/contracts/accounts.ts';
import type { Observation } from '../../../oracles/script.ts';
import type { StepResult } from './oracle.ts';
import type { Target } from './targets.ts';

/** Its calls start with the deployment. */
export interface Path<S> extends Past {
  situation: S;
  targets: Target[];
}

export interface Attempt<S> extends StepResult<S> {
  from: Path<S>;
  call: Invocation;
  /** What can be called afterwards. */
  targets: Target[];
}

const mostResults = 24;

function resultsIn({ data, logs }: Observation): bigint[] {
  const all = [data, ...logs.flatMap((log) => [...log.topics.slice(1), log.data.slice(0, 130)])];
  return all.flatMap((each) => wordsOf(`0x00000000${each.slice(2, 258)}`));
}

export function pathAfter<S>({ from, call, next, targets, observation }: Attempt<S>): Path<S> | undefined {
  if (!next) return undefined;
  const results = [...new Set([...resultsIn(observation), ...from.results])].slice(0, mostResults);
  return { situation: next, calls: [...from.calls, call], results, targets };
}
