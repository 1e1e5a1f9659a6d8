import type { Expression } from '../syntax/expressions.ts';
import { anyDefinition, constructorOf, contractNamed, isOverloaded } from '../syntax/program.ts';
import { typeKey } from '../syntax/types.ts';
import { has, need, type Printing } from './context.ts';
import { coerced, exact, tight } from './expressions.ts';

interface ArgumentOptions {
  /** The names of the parameters. */
  names: string[];
  /** Names the arguments, in the permutation that it numbers. */
  shuffle?: number;
  /** The types of the arguments choose the callee, so each keeps its cast: a bare `1` fits many overloads. */
  overloaded?: boolean;
}

export function printArguments(
  printing: Printing,
  args: Expression[],
  { names, shuffle, overloaded }: ArgumentOptions,
): string {
  const texts = args.map((argument) => (overloaded ? exact : coerced)(printing, argument));
  if (shuffle === undefined || args.length === 0 || names.length !== args.length) return texts.join(', ');
  const pending = texts.map((text, index) => `${names[index]}: ${text}`);
  const order: string[] = [];
  let rest = shuffle;
  while (pending.length > 0) {
    const count = pending.length;
    order.push(...pending.splice(rest % count, 1));
    rest = Math.floor(rest / count);
  }
  return `{${order.join(', ')}}`;
}

function withValue(
  printing: Printing,
  callee: string,
  value: Expression | undefined,
  { creates }: { creates: boolean },
): string {
  if (!value) return callee;
  const amount = coerced(printing, value);
  if (has(printing, 'callOptions')) return `${callee}{value: ${amount}}`;
  return `${creates ? `(${callee})` : callee}.value(${amount})`;
}

function printOperator(printing: Printing, name: string, operator: string, args: Expression[]): string {
  need(printing, 'userOperators');
  const [first, second] = args as [Expression, Expression?];
  printing
    .declarationsBeside(typeKey(first.type))
    .add(`using {${name} as ${operator}} for ${typeKey(first.type)} global;`);
  if (!second) return `${operator}${tight(printing, first)}`;
  return `${tight(printing, first)} ${operator} ${tight(printing, second)}`;
}

export function printCall(printing: Printing, node: Expression<'call'>): string {
  const { callee, args, shuffle } = node;
  const { program } = printing;

  const routine =
    callee.via === 'new'
      ? constructorOf(contractNamed(program, callee.contract))
      : 'name' in callee
        ? anyDefinition(program, callee)
        : undefined;
  const overloaded = 'name' in callee && isOverloaded(program, callee);
  const names = routine?.parameters.map(({ name }) => name) ?? [];
  const list = (): string => `(${printArguments(printing, args, { names, shuffle, overloaded })})`;
  switch (callee.via) {
    case 'internal':
      return callee.name + list();
    case 'super':
      return `super.${callee.name}${list()}`;
    case 'base':
      return `${callee.contract}.${callee.name}${list()}`;
    case 'library': {
      const [receiver, ...rest] = args;
      if (!callee.attached || !receiver || !printing.contract)
        return `${callee.contract}.${callee.name}${list()}`;
      printing.declarations.add(`using ${callee.contract} for *;`);
      return `${tight(printing, receiver)}.${callee.name}(${printArguments(printing, rest, { names: names.slice(1), shuffle, overloaded })})`;
    }
    case 'operator':
      return printOperator(printing, callee.name, callee.operator, args);
    case 'external':
      return (
        withValue(printing, `${tight(printing, callee.target)}.${callee.name}`, callee.value, {
          creates: false,
        }) + list()
      );
    case 'pointer':
      return tight(printing, callee.target) + list();
    case 'lowLevel':
      need(printing, 'lowLevelReturnData');
      return `${tight(printing, callee.target)}.call${list()}`;
    case 'new':
      return withValue(printing, `new ${callee.contract}`, callee.value, { creates: true }) + list();
  }
}
