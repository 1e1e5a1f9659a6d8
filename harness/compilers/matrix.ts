import { randomUUID } from 'node:crypto';
import {
  atLeast,
  type EvmVersion,
  evmAtLeast,
  evmVersions,
  type Pipeline,
  pipelines,
  type Target,
  type Tuning,
} from '../../generators/dialect/targets.ts';
import { concernsBytecode, type FindingKind } from '../../oracles/kinds.ts';
import type { Stamp } from '../../reports/stamp.ts';
import { UsageError } from '../io/errors.ts';
import type { Handling } from './cache.ts';
import { beyondEngines, defaultEvmVersion, evmVersionsOf } from './evm-support.ts';
import type { OptimizerDetails } from './input.ts';
import { resolveCompilers } from './resolve.ts';
import { type Compiler, isPrerelease } from './spec.ts';

/**
 * How closely compiled code is looked at. Each level does what the one before does, and more: `engines` runs the code
 * on both engines, `warm` adds the bytecode oracles, and `fresh` also compiles in a compiler that has just been loaded.
 */
export type Scrutiny = 'engines' | 'warm' | 'fresh';

export interface Configuration extends Handling {
  compiler: Compiler;
  pipeline: Pipeline;
  /** Only when the user pinned it. */
  evmVersion?: EvmVersion;
  /** Refusing a valid program, or hanging on it, is a fault here. Elsewhere that is only not judged. */
  mustCompile?: boolean;
  scrutiny?: Scrutiny;
  /** The compiler only analyses a test, and the model runs it. */
  onModel?: boolean;
  /** Turns parts of the optimiser off, while the one at fault is looked for. */
  details?: OptimizerDetails;
  /** The letters of steps that are left out of the Yul optimiser's sequence, whichever the input has. */
  skips?: string;
  /** Compiles without the metadata at the end of the code, in which a prerelease has a longer version than a release. */
  bare?: boolean;
}

export interface MatrixOptions {
  solc?: string[];
  pipeline?: string[];
  evmVersion?: string;
  /** Runs each soljson.js exactly as it is, which takes longer. */
  untouched?: boolean;
  /** Counts the basic blocks of each compiler that run. */
  coverage?: boolean;
  onProgress?: (line: string) => void;
}

export const defaultCompilers: readonly string[] = ['0.4.26', '0.5.17', '0.6.12', '0.7.6', 'latest'];

/** `viaIR` exists from 0.7.5, but is largely unimplemented before 0.8.0. */
const firstRelease: Record<Pipeline, string> = {
  legacy: '0.0.0',
  'legacy-opt': '0.0.0',
  ir: '0.8.0',
  'ir-opt': '0.8.0',
  ssa: '0.8.35',
};

export function pipelinesOf(version: string): Pipeline[] {
  return pipelines.filter((pipeline) => atLeast(version, firstRelease[pipeline]));
}

/** Every compiler under each wanted pipeline that it has. Fetches the compilers that are missing. */
export async function buildMatrix(options: MatrixOptions = {}): Promise<Configuration[]> {
  const wanted = options.pipeline?.length
    ? options.pipeline.map((name) => oneOf(pipelines, name, 'pipeline'))
    : pipelines;
  if (options.evmVersion === beyondEngines.name) throw new UsageError(beyondEngines.why);
  const evmVersion =
    options.evmVersion === undefined ? undefined : oneOf(evmVersions, options.evmVersion, 'EVM version');
  if (options.coverage && options.untouched)
    throw new UsageError(
      '--coverage counts blocks in a rewritten compiler, so it cannot go with --untouched.',
    );
  const handling = options.coverage ? { coverage: randomUUID() } : options.untouched && { untouched: true };
  const specs = options.solc?.length ? options.solc : [...defaultCompilers];
  const compilers = await resolveCompilers(specs, options);

  const bare = compilers.length > 1 && compilers.some(isPrerelease) && { bare: true };
  const matrix = compilers.flatMap((compiler) =>
    pipelinesOf(compiler.version)
      .filter((pipeline) => wanted.includes(pipeline))
      .map((pipeline) => ({ compiler, pipeline, ...(evmVersion && { evmVersion }), ...handling, ...bare })),
  );
  if (matrix.length === 0) {
    const needs = wanted.map((pipeline) => `${pipeline} needs solc ${firstRelease[pipeline]} or later`);
    throw new UsageError(
      `None of the compilers (${compilers.map(({ name }) => name).join(', ')}) has a pipeline asked for: ` +
        `${needs.join(', ')}. Change --solc or --pipeline.`,
    );
  }
  for (const { compiler } of matrix) {
    const accepted = evmVersionsOf(compiler.version);
    if (evmVersion && !accepted.includes(evmVersion)) {
      throw new UsageError(
        `solc ${compiler.name} cannot compile for ${evmVersion}; it has ${accepted.join(', ')}. ` +
          'Change --evm-version or --solc.',
      );
    }
  }
  return matrix;
}

function oneOf<T extends string>(choices: readonly T[], name: string, what: string): T {
  const choice = choices.find((candidate) => candidate === name);
  if (choice === undefined)
    throw new UsageError(`Unknown ${what} '${name}'. Choose from ${choices.join(', ')}.`);
  return choice;
}

export function configurationName({ compiler, pipeline }: Configuration): string {
  return `${compiler.name}/${pipeline}`;
}

/**
 * A pinned EVM version wins. Otherwise a case may lower the compiler's default, but never raise it.
 *
 * @example
 * const { version, pipeline, evmVersion } = targetOf(configuration, { evmVersion: 'paris' });
 */
export function targetOf({ compiler, pipeline, evmVersion }: Configuration, tuning: Tuning): Target {
  const { version } = compiler;
  const preferred = defaultEvmVersion(version);
  const wish = tuning.evmVersion && evmAtLeast(preferred, tuning.evmVersion) ? tuning.evmVersion : preferred;
  const lowered = evmVersionsOf(version).find((each) => evmAtLeast(each, wish)) ?? preferred;
  return { version, pipeline, evmVersion: evmVersion ?? lowered };
}

export function scrutinyFor(kind: FindingKind): Scrutiny | undefined {
  if (kind === 'engines-disagree') return 'engines';
  return kind === 'unstable-code' ? 'fresh' : concernsBytecode(kind) ? 'warm' : undefined;
}

/** A fault that comes once in four times is then missed once in a hundred. */
const repeatsOfFlaky = 15;

/** The matrix on which a finding of this kind can show again. */
export function matrixToShow(kind: FindingKind, matrix: Configuration[]): Configuration[] {
  const mustCompile = kind === 'refused-source' || kind === 'compiler-hang';
  return matrix.map((each) => ({
    ...each,
    scrutiny: scrutinyFor(kind),
    ...(mustCompile && { mustCompile }),
    ...(kind === 'flaky-compiler' && { repeats: repeatsOfFlaky }),
  }));
}

export function stampOf(matrix: Configuration[], date = new Date().toISOString()): Stamp {
  const compilers = matrix.map((configuration) => {
    const { name, longVersion: version } = configuration.compiler;
    return [name, { name, version, evmVersion: targetOf(configuration, {}).evmVersion }] as const;
  });
  return { date, compilers: [...new Map(compilers).values()] };
}
