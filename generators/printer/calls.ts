import type { Callee, Expression, GasOption } from '../syntax/expressions.ts';
import {
  allRoutines,
  anyDefinition,
  constructorOf,
  contractNamed,
  isOverloaded,
  type Routine,
} from '../syntax/program.ts';
import { typeKey } from '../syntax/types.ts';
import { has, need, type Printing } from './context.ts';
import { coerced, exact, tight } from './expressions.ts';
import { nameOf } from './names.ts';
import { printType } from './types.ts';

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

function withOptions(
  printing: Printing,
  callee: string,
  { via, value, gas }: { via: Callee['via']; value?: Expression; gas?: GasOption },
): string {
  const amount = value && coerced(printing, value);
  if (amount && !has(printing, 'callOptions'))
    return `${via === 'new' ? `(${callee})` : callee}.value(${amount})`;
  if (gas) need(printing, 'callOptions');
  const options = [...(amount ? [`value: ${amount}`] : []), ...(gas ? ['gas: 2**40'] : [])];
  return options.length === 0
    ? callee
    : `${callee}{${(gas === 'first' ? options.reverse() : options).join(', ')}}`;
}

function attach(
  printing: Printing,
  library: string,
  routine: Routine | undefined,
  overloaded: boolean,
): void {
  const style = printing.program.notation?.attaching;
  const [first] = routine?.parameters ?? [];
  const isListed = style === 'function' && !overloaded && has(printing, 'attachedFunctions');
  const type = style && first ? printType(printing, first.type) : '*';
  printing.declarations.add(`using ${isListed ? `{${library}.${routine?.name}}` : library} for ${type};`);
}

function printOperator(printing: Printing, name: string, operator: string, args: Expression[]): string {
  need(printing, 'userOperators');
  const [first, second] = args as [Expression, Expression?];
  const file = printing.fileOf(typeKey(first.type));
  file.declarations.add(
    `using {${nameOf({ ...printing, file }, name)} as ${operator}} for ${typeKey(first.type)} global;`,
  );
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
  // A getter's parameters have no names, even if the function that it overrides has them.
  const isGetter = program.contracts.some(({ variables }) =>
    variables.some(({ name, getter }) => getter && name === routine?.name),
  );
  // An old release cannot choose among definitions by the names of arguments, even if one overrides the other.
  const needsPositions =
    'name' in callee &&
    !has(printing, 'namedArgumentsOfOverloads') &&
    allRoutines(program).filter(({ name }) => name === callee.name).length > 1;
  const names = routine && !isGetter && !needsPositions ? routine.parameters.map(({ name }) => name) : [];
  const list = (): string => `(${printArguments(printing, args, { names, shuffle, overloaded })})`;
  switch (callee.via) {
    case 'internal':
      return nameOf(printing, callee.name) + list();
    case 'super':
      return `super.${callee.name}${list()}`;
    case 'base':
      return `${nameOf(printing, callee.contract)}.${callee.name}${list()}`;
    case 'library': {
      const [receiver, ...rest] = args;
      const library = nameOf(printing, callee.contract);
      if (!callee.attached || !receiver || !printing.contract) return `${library}.${callee.name}${list()}`;
      attach(printing, library, routine, overloaded);
      return `${tight(printing, receiver)}.${callee.name}(${printArguments(printing, rest, { names: names.slice(1), shuffle, overloaded })})`;
    }
    case 'operator':
      return printOperator(printing, callee.name, callee.operator, args);
    case 'external':
      return withOptions(printing, `${tight(printing, callee.target)}.${callee.name}`, callee) + list();
    case 'pointer':
      return withOptions(printing, tight(printing, callee.target), callee) + list();
    case 'lowLevel':
      need(printing, 'lowLevelReturnData');
      return (
        withOptions(printing, `${tight(printing, callee.target)}.${callee.form ?? 'call'}`, callee) + list()
      );
    case 'new':
      return withOptions(printing, `new ${nameOf(printing, callee.contract)}`, callee) + list();
  }
}
