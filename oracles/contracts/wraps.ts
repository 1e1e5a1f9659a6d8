/** What the wraps and casts of a successful transaction come to. */
import { describeNumber } from '../../generators/syntax/numbers.ts';
import { mostBits, type Operation } from './arithmetic.ts';
import type { Effect, Flow } from './flow.ts';
import { typeName } from './sites.ts';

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

export function wrapsIn(operations: Operation[], flow: Flow): Wrap[] {
  const wraps = [...flow.outcome()].flatMap(([{ wrap: operation, tested }, effects]): Wrap[] => {
    if (!operation || tested) return [];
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
