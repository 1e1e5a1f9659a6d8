/** Prints what the language itself provides: the environment, built-in functions, and facts about definitions. */

import { builtinNeeds } from '../dialect/constructs.ts';
import { addressMembers, type Expression } from '../syntax/expressions.ts';
import { need, type Printing } from './context.ts';
import { coerced, exact, tight } from './expressions.ts';
import { declaredSignal, nameOf } from './names.ts';
import { printType } from './types.ts';

function needBuiltin(printing: Printing, name: string): void {
  const construct = builtinNeeds[name];
  if (construct) need(printing, construct);
}

export function printEnvironment(printing: Printing, { name }: Expression<'environment'>): string {
  needBuiltin(printing, name);
  if (name === 'block.coinbase') return `address(${name})`;
  return name === 'balance' ? 'address(this).balance' : name;
}

export function printBuiltin(printing: Printing, { name, args }: Expression<'builtin'>): string {
  need(printing, 'seriesEight');
  needBuiltin(printing, name);
  const [account, amount] = args as [Expression, Expression?];
  if (!(addressMembers as readonly string[]).includes(name))
    return `${name}(${args.map((argument) => coerced(printing, argument)).join(', ')})`;
  return amount
    ? `payable(${exact(printing, account)}).${name}(${coerced(printing, amount)})`
    : `${tight(printing, account)}.${name}`;
}

export function printTypeInfo(printing: Printing, { contract, part }: Expression<'typeInfo'>): string {
  need(printing, 'seriesEight');
  const member = `type(${nameOf(printing, contract)}).${part}`;
  return part.endsWith('Code') ? `(${member}.length > 0)` : member;
}

export function printSignalSelector(
  printing: Printing,
  { signal, name, parameters }: Expression<'signalSelector'>,
): string {
  need(printing, 'signalSelectors');
  const types = parameters.map((type) => printType(printing, type)).join(', ');
  return `${declaredSignal(printing, name, `${signal} ${name}(${types});`)}.selector`;
}
