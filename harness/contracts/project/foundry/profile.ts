/** Merges Foundry's config files and variables into the one profile that forge would build with. */
import { existsSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { parse as parseToml } from 'smol-toml';
import { z } from 'zod';
import { UsageError } from '../../../io/errors.ts';
import { readText } from '../../../io/user-files.ts';
import { type Environment, variablesFor } from '../common/environment.ts';

const profileSchema = z
  .object({
    src: z.string(),
    test: z.string(),
    script: z.string(),
    libs: z.string().array(),
    include_paths: z.string().array(),
    remappings: z.string().array(),
    auto_detect_remappings: z.boolean(),
    solc: z.string(),
    optimizer: z.boolean(),
    optimizer_runs: z.number().nonnegative(),
    optimizer_details: z.record(z.string(), z.unknown()),
    via_ir: z.boolean(),
    evm_version: z.string().toLowerCase(),
  })
  .partial();

/** Keys that change what forge compiles and that soldiff does not apply, each with the value that changes nothing. */
const unappliedKeys: Record<string, unknown> = {
  additional_compiler_profiles: [],
  allow_paths: [],
  bytecode_hash: 'none',
  cbor_metadata: true,
  compilation_restrictions: [],
  extra_args: [],
  libraries: [],
  revert_strings: 'default',
  skip: [],
};

export interface Profile {
  values: z.infer<typeof profileSchema>;
  origin: string;
  notes: string[];
}

type Table = Record<string, unknown>;

function isTable(value: unknown): value is Table {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function merged(base: Table, over: Table, { joinsArrays = false } = {}): Table {
  const entries = Object.entries(over).map(([key, value]) => {
    const old = base[key];
    if (isTable(old) && isTable(value)) return [key, merged(old, value, { joinsArrays })];
    return [key, joinsArrays && Array.isArray(old) && Array.isArray(value) ? [...old, ...value] : value];
  });
  return { ...base, ...Object.fromEntries(entries) };
}

function readToml(path: string): Table {
  const text = readText(path);
  try {
    return parseToml(text, { integersAsBigInt: 'asNeeded' });
  } catch (error) {
    throw new UsageError(`${path} is not valid: ${(error as Error).message}`);
  }
}

/** The names of sections are compared in any letter case. */
function sectionOf(table: Table, name: string): Table {
  return Object.entries(table)
    .flatMap(([key, value]) => (key.toLowerCase() === name.toLowerCase() && isTable(value) ? [value] : []))
    .reduce((a, b) => merged(a, b), {});
}

/** `via-ir`, `viaIR` and `VIA_IR` all mean `via_ir`, and another spelling goes before that one. */
function inSnakeCase(table: Table): Table {
  const snake = (key: string): string =>
    key
      .replace(/([a-z\d])([A-Z])/g, '$1_$2')
      .replace(/([A-Z])([A-Z][a-z])/g, '$1_$2')
      .replace(/[-\s]/g, '_')
      .toLowerCase();
  const entries = Object.entries(table);
  return {
    ...table,
    ...Object.fromEntries(
      entries.flatMap(([key, value]) => (snake(key) === key ? [] : [[snake(key), value]])),
    ),
  };
}

/** `[ci]` is the older spelling of `[profile.ci]`. */
function profileIn(file: Table, name: string): Table {
  const table = merged(
    inSnakeCase(sectionOf(file, name)),
    inSnakeCase(sectionOf(sectionOf(file, 'profile'), name)),
  );
  return table.solc_version === undefined ? table : { solc: table.solc_version, ...table };
}

const extendsSchema = z.union([
  z.string().transform((path) => ({ path, strategy: undefined })),
  z.object({
    path: z.string(),
    strategy: z.enum(['extend-arrays', 'replace-arrays', 'no-collision']).optional(),
  }),
]);

/** Only the selected profile's `extends` counts, and it brings in every profile of the other file. */
function withBase(path: string, selected: string): { file: Table; paths: string[] } {
  const file = readToml(path);
  const loose = Object.keys(file).find((key) => !isTable(file[key]));
  if (loose !== undefined)
    throw new UsageError(
      `${path} is not valid: ${loose} stands outside a section. Put it under [profile.default].`,
    );
  const extendsOf = (table: Table): unknown => sectionOf(sectionOf(table, 'profile'), selected).extends;
  if (extendsOf(file) === undefined) return { file, paths: [path] };
  const link = extendsSchema.safeParse(extendsOf(file)).data;
  if (!link) throw new UsageError(`${path} is not valid: extends takes a path, or a path and a strategy.`);
  const basePath = resolve(dirname(path), link.path);
  if (!existsSync(basePath))
    throw new UsageError(`${path} extends "${link.path}", and there is no such file.`);
  const base = readToml(basePath);
  if (extendsOf(base) !== undefined)
    throw new UsageError(
      `${path} extends "${link.path}", which extends a file itself. Foundry allows one level.`,
    );
  const joinsArrays = (link.strategy ?? 'extend-arrays') === 'extend-arrays';
  return { file: merged(base, file, { joinsArrays }), paths: [path, basePath] };
}

/** The project's config file, which need not exist. */
export function configPathOf(root: string, environment: Environment): string {
  return environment.FOUNDRY_CONFIG ? resolve(environment.FOUNDRY_CONFIG) : join(root, 'foundry.toml');
}

export function readProfile(root: string, environment: Environment): Profile {
  const selected = environment.FOUNDRY_PROFILE || 'default';
  const home = environment.HOME ?? environment.USERPROFILE;
  const global = home && join(home, '.foundry', 'foundry.toml');
  const own = configPathOf(root, environment);
  const files = [...(global && existsSync(global) ? [global] : []), own].map((path) =>
    withBase(path, selected),
  );
  const variables = variablesFor(
    [...Object.keys(profileSchema.shape), ...Object.keys(unappliedKeys)],
    environment,
  );
  const table = [
    ...files.flatMap(({ file }) => [profileIn(file, 'default'), profileIn(file, selected)]),
    Object.fromEntries(variables.map(({ key, value }) => [key, value])),
  ].reduce((a, b) => merged(a, b));

  const isDefined =
    selected.toLowerCase() === 'default' ||
    files.some(({ file }) =>
      Object.keys({ ...file, ...sectionOf(file, 'profile') }).some(
        (key) => key.toLowerCase() === selected.toLowerCase(),
      ),
    );
  const [first, ...others] = files
    .toReversed()
    .flatMap(({ paths }) => paths)
    .map((path) => (path === global ? '~/.foundry/foundry.toml' : relative(root, path)));
  const names = variables.map(({ name }) => name);
  const origin = [`${first} [profile.${isDefined ? selected : 'default'}]`, ...others, ...names].join(' + ');
  const parsed = profileSchema.safeParse(table);
  if (!parsed.success)
    throw new UsageError(`${[own, ...names].join(' with ')} is not valid: ${z.prettifyError(parsed.error)}`);
  const notes = Object.entries(unappliedKeys)
    .filter(([key, neutral]) => key in table && JSON.stringify(table[key]) !== JSON.stringify(neutral))
    .map(([key]) => `${first}: ${key} is not applied`);
  if (!isDefined)
    notes.push(`FOUNDRY_PROFILE names ${selected}, which ${first} lacks, so the default profile is used`);
  return { values: parsed.data, origin, notes };
}

/** Without `src` and `libs`, forge goes by the folders that exist. */
export function foldersOf(root: string, { src, libs }: Profile['values']): { src: string; libs: string[] } {
  const has = (name: string): boolean => existsSync(join(root, name));
  const present = ['lib', 'node_modules'].filter(has);
  return {
    src: src ?? (has('contracts') && !has('src') ? 'contracts' : 'src'),
    libs: libs ?? (present.length > 0 ? present : ['lib']),
  };
}
