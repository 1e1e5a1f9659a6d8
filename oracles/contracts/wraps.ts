/** What the wraps and casts of a successful transaction come to. */

import { describeNumber } from '../../generators/syntax/numbers.ts';
import { mostBits, type Operation, trueResult, valueIn } from './arithmetic.ts';
import type { Effect, Flow } from './flow.ts';
import { typeName } from './integers.ts';
import { wideReasons } from './wide.ts';

export interface Wrap {
  operation: Operation;
  /** `wrap` alone is a finding. */
  kind: 'wrap' | 'harmless-wrap' | 'truncation';
  effects: Effect[];
  message: string;
}

const effectWords: Record<Effect, string> = {
  storage: 'storage',
  transfer: 'a transfer of ether',
  call: 'a call',
  log: 'a log',
  return: 'a returned value',
  guard: 'a guard',
};

function describe({ site, truth, result }: Operation): string {
  const meant = truth === undefined ? `beyond 2**${mostBits}` : describeNumber(truth);
  return `\`${site.expression}\` is ${meant}, which becomes ${describeNumber(result)} in ${typeName(site.type)}`;
}

/** In two's complement, the signed result must fit too. */
function wideReasonFor({ site, operands }: Operation): string | undefined {
  const signed = { ...site.type, signed: true };
  const [first = 0n, second = 0n] = operands.map((operand) => valueIn(signed, operand));
  if (site.wide === 'leftOffset' || site.wide === 'rightOffset')
    return (site.wide === 'leftOffset' ? first : second) < 0n ? wideReasons[site.wide] : undefined;
  if (site.wide !== 'complement') return site.wide && wideReasons[site.wide];
  const truth = trueResult(site, first, second) as bigint;
  return valueIn(signed, truth) === truth ? wideReasons.complement : undefined;
}

/** A contract that calls a function has to keep its operands in range, and a wrapper has not. */
function declarationFor({ site }: Operation, isWrapper: boolean): string | undefined {
  if (site.declared === 'comment') return 'a comment says that it may wrap';
  if (!site.declared || !isWrapper) return undefined;
  return site.declared === 'readings'
    ? 'it is the distance between readings of a clock or an accumulator, which only a real caller puts in order'
    : `the function's ${site.declared} leaves the range of its inputs to the caller`;
}

export function wrapsIn(operations: Operation[], flow: Flow, { isWrapper = false } = {}): Wrap[] {
  const wraps = [...flow.outcome()].flatMap(([{ wrap: operation, tested }, effects]): Wrap[] => {
    if (!operation || tested) return [];
    const wide = wideReasonFor(operation) ?? declarationFor(operation, isWrapper);
    if (wide)
      return [{ operation, kind: 'harmless-wrap', effects, message: `${describe(operation)}, but ${wide}` }];
    const fate =
      effects.length > 0
        ? `and reaches ${effects.map((effect) => effectWords[effect]).join(', ')}`
        : 'to no effect';
    return [
      {
        operation,
        kind: effects.length > 0 ? 'wrap' : 'harmless-wrap',
        effects,
        message: `${describe(operation)}, ${fate}`,
      },
    ];
  });
  const casts = operations.filter(
    ({ site, wrapped }) => wrapped && site.operator === 'cast' && !site.intended,
  );
  return [
    ...wraps,
    ...casts.map(
      (operation): Wrap => ({ operation, kind: 'truncation', effects: [], message: describe(operation) }),
    ),
  ];
}
