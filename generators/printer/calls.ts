import type { Expression } from '../syntax/expressions.ts';
import { allRoutines, contractNamed, routineNamed } from '../syntax/program.ts';
import { typeKey } from '../syntax/types.ts';
import { has, need, type Printing } from './context.ts';
import { coerced, tight } from './expressions.ts';

/** Positional arguments, or with `shuffle` named ones in the permutation that it numbers. */
export function printArguments(
  printing: Printing,
  args: Expression[],
  names: string[],
  shuffle?: number,
): string {
  const texts = args.map((argument) => coerced(printing, argument));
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
  printing.fileDeclarations.add(`using {${name} as ${operator}} for ${typeKey(first.type)} global;`);
  if (!second) return `${operator}${tight(printing, first)}`;
  return `${tight(printing, first)} ${operator} ${tight(printing, second)}`;
}

export function printCall(printing: Printing, node: Expression<'call'>): string {
  const { callee, args, shuffle } = node;
  const { program } = printing;
  // Overrides keep the parameter names of what they override, so any definition of the name will do.
  const routine =
    callee.via === 'new'
      ? routineNamed(contractNamed(program, callee.contract), 'constructor')
      : allRoutines(program).find(({ name }) => 'name' in callee && name === callee.name);
  const names = routine?.parameters.map(({ name }) => name) ?? [];
  const list = (): string => `(${printArguments(printing, args, names, shuffle)})`;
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
      return `${tight(printing, receiver)}.${callee.name}(${printArguments(printing, rest, names.slice(1), shuffle)})`;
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
