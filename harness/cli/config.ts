/** The config file. Its keys are the commands' long flags in camel case, so the flags define it and its schema. */

import { existsSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import { type Command, InvalidArgumentError, Option } from 'commander';
import leven from 'leven';
import { type OptionRow, optionRows } from '../commands/options/table.ts';
import { duration, list, percentage, wholeNumber } from '../commands/options/values.ts';
import { parseSpec } from '../compilers/spec.ts';
import { UsageError } from '../io/errors.ts';
import { checkNesting, parseJson } from '../io/json.ts';
import { readText } from '../io/user-files.ts';

const defaultConfig = 'soldiff.config.json';

type Schema = Record<string, unknown>;
type Section = Record<string, unknown>;

/** These take their settings from what is stored, so only their own section overrides that. */
const onStoredWork = ['replay', 'shrink', 'bisect', 'triage', 'accept', 'report'];

/** By the flag's name in camel case, which is its key in the file. */
export function rowOf(name: string): OptionRow | undefined {
  return optionRows.find(({ flag }) => new Option(flag).attributeName() === name);
}

function optionsOf(command: Command): Option[] {
  return command.options.filter((option) => rowOf(option.attributeName())?.config !== 'never');
}

function configurable(program: Command): Command[] {
  return program.commands.filter((command) => command.options.some(({ long }) => long === '--config'));
}

/** What means one thing to one command and another to the next stands only in a command's section. */
function sharedOptions(program: Command): Option[] {
  return configurable(program)
    .flatMap(optionsOf)
    .filter((option) => rowOf(option.attributeName())?.config !== 'section');
}

function typeOf({ required, optional, parseArg, argChoices }: Option): Schema {
  if (!required && !optional) return { type: 'boolean' };
  if (argChoices) return { enum: argChoices };
  if (parseArg === list) return { type: ['array', 'string'], items: { type: 'string' } };
  if (parseArg === wholeNumber) return { type: 'integer', minimum: 0 };
  return { type: parseArg === duration || parseArg === percentage ? ['string', 'number'] : 'string' };
}

function propertiesOf(options: Option[]): Record<string, Schema> {
  const properties: Record<string, Schema> = {};
  for (const option of options) {
    const key = option.attributeName();
    const own = { description: `${option.negate ? 'false: ' : ''}${option.description}`, ...typeOf(option) };
    const earlier = properties[key];
    // A key that is a list and can be turned off has two flags.
    if (!earlier) properties[key] = own;
    else if (option.negate && earlier.type !== 'boolean')
      earlier.type = [...new Set([earlier.type, 'boolean'].flat())];
  }
  return properties;
}

export function configSchema(program: Command): Schema {
  const section = (properties: Record<string, Schema>): Schema => ({
    type: 'object',
    additionalProperties: false,
    properties,
  });
  const sections = configurable(program).map((command) => [
    command.name(),
    section(propertiesOf(optionsOf(command))),
  ]);
  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: defaultConfig,
    ...section({
      $schema: { type: 'string' },
      ...propertiesOf(sharedOptions(program)),
      ...Object.fromEntries(sections),
    }),
  };
}

function unknownKey(path: string, key: string, known: string[], elsewhere: string[]): UsageError {
  const plain = (name: string): string => name.toLowerCase().replace(/^-*no-|[-_]/g, '');
  const distance = (name: string): number => leven(plain(name), plain(key));
  const [nearest] = known.toSorted((a, b) => distance(a) - distance(b));
  const advice =
    elsewhere.length > 0
      ? `It belongs under ${elsewhere.map((name) => `"${name}"`).join(' or ')}.`
      : nearest && distance(nearest) <= Math.max(2, key.length / 3)
        ? `Did you mean "${nearest}"?`
        : `The keys are: ${known.join(', ')}.`;
  return new UsageError(`${path}: unknown key "${key}". ${advice}`);
}

function readValue(path: string, key: string, value: unknown, options: Option[]): unknown {
  const refuse = (expected: string): never => {
    throw new UsageError(`${path}: "${key}" cannot be ${JSON.stringify(value)}. ${expected}`);
  };
  const valued = options.find(({ required, optional }) => required || optional);
  if (typeof value === 'boolean' && options.some((option) => option !== valued && (!valued || !value)))
    return value;
  if (!valued) return refuse('Expected true or false.');
  const items = valued.parseArg === list && Array.isArray(value) ? value : [value];
  if (items.some((item) => typeof item !== 'string' && typeof item !== 'number'))
    refuse(`Expected what ${valued.long} takes.`);
  try {
    if (Array.isArray(value)) return items.map(String);
    return valued.parseArg ? valued.parseArg(`${value}`, undefined) : `${value}`;
  } catch (error) {
    if (error instanceof InvalidArgumentError) return refuse(error.message);
    throw error;
  }
}

function asSection(where: string, value: unknown): Section {
  if (typeof value !== 'object' || value === null || Array.isArray(value))
    throw new UsageError(`${where} must hold an object.`);
  return value as Section;
}

/** The whole file is checked, whichever command runs. Gives the values for `wanted`. */
function readConfig(program: Command, path: string, wanted: Command): Section {
  const commands = configurable(program);
  const check = (where: string, section: Section, options: Option[], extra: string[]): Section =>
    Object.fromEntries(
      Object.entries(section)
        .filter(([key]) => !extra.includes(key))
        .map(([key, value]) => {
          const matching = options.filter((option) => option.attributeName() === key);
          if (matching.length > 0) return [key, readValue(where, key, value, matching)];
          const elsewhere = commands.filter((command) =>
            optionsOf(command).some((option) => option.attributeName() === key),
          );
          throw unknownKey(
            where,
            key,
            [...new Set([...options.map((option) => option.attributeName()), ...extra])],
            elsewhere.map((command) => command.name()),
          );
        }),
    );
  const file = asSection(path, parseJson(readText(path), path));
  checkNesting(file, path);
  const shared = check(path, file, sharedOptions(program), [
    '$schema',
    ...commands.map((command) => command.name()),
  ]);
  const sections = commands.map((command) => {
    const where = `${path}, under "${command.name()}"`;
    return check(where, asSection(where, file[command.name()] ?? {}), optionsOf(command), []);
  });
  // A mode at the top of the file is for nightly runs, and must not narrow a gate.
  if (wanted.name() === 'gate') delete shared.mode;
  // All commands must mean the same file of accepted findings.
  const { accepted } = shared;
  return {
    ...(onStoredWork.includes(wanted.name()) ? accepted !== undefined && { accepted } : shared),
    ...sections[commands.indexOf(wanted)],
  };
}

/** Gives the command what the file says, wherever the command line says nothing. Paths are from the file's folder. */
export function applyConfig(program: Command, command: Command): void {
  const named: string | undefined = command.getOptionValue('config');
  const path = named ?? defaultConfig;
  if (!configurable(program).includes(command) || (named === undefined && !existsSync(path))) return;
  const placed = (key: string, item: unknown): unknown => {
    const { starts, holds } = rowOf(key) ?? {};
    if (starts && item && named === undefined)
      throw new UsageError(`${path} asks for ${starts}. soldiff runs it only if you pass --config ${path}.`);
    if (typeof item !== 'string') return item;
    const local = isAbsolute(item) || dirname(path) === '.' ? item : join(dirname(path), item);
    if (holds === 'folder') return local;
    if (holds !== 'compiler') return item;
    const isPath = /[\\/]/.test(item) || parseSpec(item).kind === 'path';
    if (isPath && named === undefined)
      throw new UsageError(
        `${path} names the program ${item}. soldiff runs it only if you pass --config ${path}.`,
      );
    return isPath ? local : item;
  };
  for (const [key, value] of Object.entries(readConfig(program, path, command))) {
    if (
      command.getOptionValueSource(key) === 'cli' ||
      !optionsOf(command).some((option) => option.attributeName() === key)
    )
      continue;
    command.setOptionValueWithSource(
      key,
      Array.isArray(value) ? value.map((item) => placed(key, item)) : placed(key, value),
      'config',
    );
  }
}
