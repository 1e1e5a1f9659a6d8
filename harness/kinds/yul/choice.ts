/** Chooses among the inputs of a Yul case. Interpreting one costs far less than compiling the program does. */
import { collect, isYulExpression } from '../../../generators/syntax/walk.ts';
import type { YulCall, YulCase } from '../../../generators/syntax/yul/case.ts';
import type { YulExpression, YulObject } from '../../../generators/syntax/yul/tree.ts';
import { emptyTrace } from '../../../oracles/model/machine.ts';
import { yulScriptOf } from '../../../oracles/yul/script.ts';

interface Place {
  /** The first letter of the opcode, which tells storage, transient storage and memory apart. */
  area: string;
  address: YulExpression;
}

function placesIn(program: YulObject): Place[] {
  return collect(program, isYulExpression).flatMap((word) =>
    word.yul === 'opcode' && /^[mst](load|store8?)$/.test(word.name)
      ? { area: word.name.charAt(0), address: word.args[0] as YulExpression }
      : [],
  );
}

/** An optimiser reasons about which accesses meet, and is shown wrong only by an input under which two do. */
function meetings(places: Place[], values: Map<object, bigint>): string[] {
  const visitors = new Map<string, number[]>();
  return places.flatMap(({ area, address }, index) => {
    if (!values.has(address)) return [];
    const key = `${area}${values.get(address)}`;
    const earlier = visitors.get(key) ?? [];
    visitors.set(key, [...earlier, index]);
    return earlier.map((other) => `${other} ${index}`);
  });
}

/** Up to `count` calls whose outcome is specified. Each runs most code, and makes most accesses meet, that none before it does. */
export function tellingCalls({ program, calls, reach }: YulCase, count: number): YulCall[] {
  const evmVersion = reach?.evmVersion ?? 'osaka';
  const places = placesIn(program);
  const candidates = calls.flatMap((call) => {
    const trace = emptyTrace();
    const { open } = yulScriptOf({ program, calls: [call] }, evmVersion, trace);
    return open.length > 0 ? [] : { call, news: [...trace.executed, ...meetings(places, trace.values)] };
  });
  const chosen: YulCall[] = [];
  while (chosen.length < count && candidates.length > 0) {
    const best = candidates.reduce((a, b) => (b.news.length > a.news.length ? b : a));
    candidates.splice(candidates.indexOf(best), 1);
    chosen.push(best.call);
    const shown = new Set(best.news);
    for (const each of candidates) each.news = each.news.filter((item) => !shown.has(item));
  }
  // What an earlier call has stored may leave a later one open.
  const { steps } = yulScriptOf({ program, calls: chosen }, evmVersion);
  return steps.flatMap(({ step }) => chosen[step - 1] ?? []);
}
