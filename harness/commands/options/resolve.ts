import { UsageError } from '../../io/errors.ts';
import { entryFor, longFlagOf, type Names, optionRows, type Table } from './table.ts';
import { percentage, wholeNumber } from './values.ts';

/** Checks a command's options and fills in their defaults, once, for the library and the command line alike. */

function checkNumbers(options: object): void {
  for (const row of optionRows) {
    const value = (options as Record<string, number | undefined>)[row.key];
    const [min, max] = row.range ?? [];
    if (value === undefined || min === undefined || max === undefined) continue;
    if (value >= min && value <= max && (row.read !== wholeNumber || Number.isInteger(value))) continue;
    const sort =
      row.read === wholeNumber
        ? 'a whole number'
        : row.read === percentage
          ? 'a percentage'
          : 'a number of seconds';
    const range = max > 1e6 && value < min ? `of at least ${min}` : `from ${min} to ${max}`;
    throw new UsageError(`${longFlagOf(row)} must be ${sort} ${range}, not ${value}.`);
  }
}

/** The options that always have a value under a command. */
type Defaulted<Command extends string> = {
  [Key in keyof Table]: Table[Key] extends { default: infer Each }
    ? undefined extends ValueOfDefault<Each[Names<Each, Command | 'all'>]>
      ? never
      : [Names<Each, Command | 'all'>] extends [never]
        ? never
        : Key
    : never;
}[keyof Table];
type ValueOfDefault<Default> = Default extends (given: never) => infer Value ? Value : Default;

export type Resolved<Command extends string, Options> = Options &
  Required<Pick<Options, Defaulted<Command> & keyof Options>>;

export function resolved<Command extends string, Options extends object>(
  command: Command,
  given: Options,
): Resolved<Command, Options> {
  // A gate may run tests alone.
  checkNumbers(
    command === 'gate' && 'programs' in given && !given.programs ? { ...given, programs: 1 } : given,
  );
  const defaults = optionRows.flatMap(({ key, help, default: each }) => {
    const value = entryFor(command, help) && entryFor(command, each);
    if (value === undefined || given[key as keyof Options] !== undefined) return [];
    return [[key, typeof value === 'function' ? value(given) : value]];
  });
  return { ...given, ...Object.fromEntries(defaults) };
}
