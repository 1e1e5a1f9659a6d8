/** Holds what a call did against what a line of a semantic test expects. */

import type { Effect, TestCall } from '../generators/syntax/isoltest/format.ts';
import { writeValuesLike, writeWord } from '../generators/syntax/isoltest/values.ts';
import { topicOfSignature } from './model/bytes.ts';
import type { Hex, Log } from './script.ts';

export interface Response {
  fails: boolean;
  data: string;
  logs: Log[];
  /** Effects that are no events; only a built-in has them. */
  texts?: string[];
}

export interface Difference {
  expected: string;
  actual: string;
}

/** `like` is an expected result, whose notation is followed where both fail or both return. */
export function writeResult({ fails, data }: Pick<Response, 'fails' | 'data'>, like = ''): string {
  const list = like.startsWith('FAILURE') === fails ? like.replace(/^FAILURE\s*,?/, '') : '';
  return [fails ? 'FAILURE' : '', writeValuesLike(list, data)].filter(Boolean).join(', ');
}

/** A log as a `~` line, under whichever of the signatures it has. `word` writes a topic or a word of data. */
export function writeLog(log: Log, signatures: string[], contract: Hex, word = writeWord): string {
  const topics = log.topics.map((topic) => topic.slice(2));
  const signature = signatures.find((each) => topicOfSignature(each) === topics[0]);
  const data = log.data.slice(2).match(/.{1,64}/g) ?? [];
  const parts = [
    ...topics.slice(signature ? 1 : 0).map((topic) => `#${word(topic)}`),
    ...data.map((chunk) => (chunk.length === 64 ? word(chunk) : `hex"${chunk}"`)),
  ];
  return `emit ${signature ?? '<anonymous>'}${log.address === contract ? '' : ` from ${log.address}`}${parts.length > 0 ? `: ${parts.join(', ')}` : ''}`;
}

function isLog({ event }: Effect, log: Log | undefined, contract: Hex): boolean {
  if (!event || !log) return false;
  const topics = [...(event.signature ? [topicOfSignature(event.signature)] : []), ...event.topics];
  return (
    log.address === (event.from ?? contract) &&
    log.data.slice(2) === event.data &&
    log.topics.map((topic) => topic.slice(2)).join() === topics.join()
  );
}

export function compareResponse(call: TestCall, response: Response, contract: Hex): Difference | undefined {
  // isoltest looks only at whether a constructor fails.
  const data = call.signature === 'constructor()' ? call.result : response.data;
  if (response.fails !== call.fails || data !== call.result) {
    return {
      expected: `-> ${call.resultText}`.trim(),
      actual: `-> ${writeResult(response, call.resultText)}`.trim(),
    };
  }
  const { effects } = call;
  const { logs, texts = [] } = response;
  const agrees = (effect: Effect, index: number): boolean =>
    effect.text === texts[index] || isLog(effect, logs[index], contract);
  if (effects.length === logs.length + texts.length && effects.every(agrees)) return undefined;
  const signatures = effects.flatMap(({ event }) => event?.signature ?? []);
  const lines = (list: string[]): string => list.map((text) => `~ ${text}`).join('\n') || 'no event';
  const like = (log: Log, index: number): string => {
    const models =
      effects[index]?.text
        .split(/: (.*)/)[1]
        ?.split(/,\s*#?|^#/)
        .filter(Boolean) ?? [];
    return writeLog(log, signatures, contract, (word) =>
      writeValuesLike(/^[-\w]+$/.exec(models.shift()?.trim() ?? '')?.[0] ?? '', word),
    );
  };
  return {
    expected: lines(effects.map(({ text }) => text)),
    actual: lines([...texts, ...logs.map(like)]),
  };
}
