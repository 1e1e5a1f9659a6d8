/** Chooses the compilers for a user's sources and has a pool build them. */

import { isSameSeries, optimises, pipelines, usesIr, versionRank } from '../../generators/dialect/targets.ts';
import type { Setup } from '../../reports/project.ts';
import { bundledVersion } from '../compilers/bundled.ts';
import { defaultEvmVersion } from '../compilers/evm-support.ts';
import {
  buildMatrix,
  type Configuration,
  configurationName,
  type MatrixOptions,
} from '../compilers/matrix.ts';
import type { Refusal } from '../compilers/output.ts';
import { knownReleases } from '../compilers/releases.ts';
import { EnvironmentError, UsageError } from '../io/errors.ts';
import type { Pool } from '../workers/pool.ts';
import { evmVersionFor, shippedPipeline } from './project/settings.ts';
import { type Group, releasesFor, type Unit, unmetPragma, withoutPragmas } from './project/units.ts';
import type { Build, TracedBuild } from './search/build.ts';
import { setupOf } from './setup.ts';
import { buildTask, type Command, traceTask } from './tasks.ts';

export interface BuildOptions extends MatrixOptions {
  /** Compiles as if no source had a version pragma. No file is changed. */
  ignorePragmas?: boolean;
}

export interface Built {
  unit: Unit;
  traced: TracedBuild;
  builds: Build[];
  /** Why a configuration has no build. */
  refused: Record<string, Refusal>;
  setup: Setup;
}

export function firstLineOf({ message }: Refusal): string {
  return message
    .split('\n')
    .slice(0, 2)
    .map((line) => line.trim())
    .filter((line, index) => index === 0 || line.startsWith('-->'))
    .join(' ');
}

export class CannotBuild extends EnvironmentError {}

function cannotBuild(
  { settings }: Unit,
  { compiler, evmVersion }: Configuration,
  { status, message }: Refusal,
): Error {
  const evm = evmVersion ?? evmVersionFor(settings, compiler.version) ?? defaultEvmVersion(compiler.version);
  const origin = settings.origin
    ? `\nThe settings came from ${settings.origin}, and the EVM version was ${evm}.`
    : '';
  const text = `solc ${compiler.name} cannot compile the sources:\n${message}${origin}`;
  return new (status === 'rejected' ? UsageError : CannotBuild)(text, {
    cause: { refusedBy: compiler.name },
  });
}

/** The compiler's name, if the error is that it cannot build the sources. */
export function compilerThatRefused({ cause }: Error): string | undefined {
  return (cause as { refusedBy?: string } | undefined)?.refusedBy;
}

async function trace(
  command: Command,
  pool: Pool,
  unit: Unit,
  configuration: Configuration,
): Promise<TracedBuild | Refusal> {
  return (await pool.run(traceTask, { unit, command }, [configuration])).answer;
}

export function checkPragmas(unit: Unit, matrix: Configuration[]): void {
  for (const { compiler } of matrix) {
    const unmet = unmetPragma(unit, compiler.version);
    if (unmet)
      throw new UsageError(
        `${unmet}, which rules out ${compiler.name}. Add --ignore-pragmas to compile it all the same.`,
      );
  }
}

/** The first of the releases that takes the sources, with what `attempt` makes of them. Only loose pragmas leave more than one. */
export async function firstThatTakes<T extends { status: 'compiled' }>(
  unit: Unit,
  releases: string[],
  options: BuildOptions,
  attempt: (configuration: Configuration) => Promise<T | Refusal>,
): Promise<[Configuration, T]> {
  let failure: Error | undefined;
  for (const release of releases) {
    const [configuration] = (await buildMatrix({ ...options, solc: [release], pipeline: ['legacy'] })) as [
      Configuration,
    ];
    const build = await attempt(configuration);
    if (build.status === 'compiled') return [configuration, build];
    failure ??= cannotBuild(unit, configuration, build);
    if (build.status !== 'rejected') break;
  }
  throw failure;
}

function ownCompiler(
  command: Command,
  pool: Pool,
  unit: Unit,
  releases: string[],
  options: BuildOptions,
): Promise<[Configuration, TracedBuild]> {
  return firstThatTakes<TracedBuild>(unit, releases, options, (each) => trace(command, pool, unit, each));
}

/** Builds each configuration, and traces the oldest compiler. The first configuration is the baseline. */
export async function buildAll(
  command: Command,
  pool: Pool,
  unit: Unit,
  matrix: Configuration[],
  known?: TracedBuild,
): Promise<Built> {
  const oldest = matrix.reduce((a, b) =>
    versionRank(b.compiler.version) < versionRank(a.compiler.version) ? b : a,
  );
  const traced = known?.compiler === oldest.compiler.name ? known : await trace(command, pool, unit, oldest);
  if (traced.status !== 'compiled') throw cannotBuild(unit, oldest, traced);
  const built: Omit<Built, 'setup'> = { unit, traced, builds: [], refused: {} };
  const results = await Promise.all(
    matrix.map(async (configuration) =>
      // Without the optimiser the traced build is the shipped one. Via IR, its further source could change the code.
      configurationName(configuration) === traced.configuration && !unit.settings.viaIR
        ? traced
        : (await pool.run(buildTask, { unit }, [configuration])).answer,
    ),
  );
  for (const [index, result] of results.entries()) {
    if (result.status === 'compiled') built.builds.push(result);
    else built.refused[configurationName(matrix[index] as Configuration)] = result;
  }
  return { ...built, setup: setupOf(unit, built.builds, { evmVersion: oldest.evmVersion }) };
}

export async function buildForAudit(
  pool: Pool,
  { unit: plain, releases }: Group,
  options: BuildOptions,
): Promise<Built[]> {
  const all: Built[] = [];
  const unit = options.ignorePragmas ? withoutPragmas(plain) : plain;
  const [own, traced] = releases ? await ownCompiler('audit', pool, unit, releases, options) : [];
  const matrix = await buildMatrix({ ...options, solc: own ? [own.compiler.name] : options.solc });
  checkPragmas(unit, matrix);
  for (const compiler of new Set(matrix.map((each) => each.compiler))) {
    const wanted = matrix.filter(
      (each) =>
        each.compiler === compiler &&
        (options.pipeline?.length || each.pipeline === shippedPipeline(unit.settings, compiler.version)),
    );
    const built = await buildAll('audit', pool, unit, wanted.slice(0, 1), traced);
    const [refusal] = Object.values(built.refused);
    // A crash on one file must not cost the others their shipped build, so the unit is divided.
    const isDivisible = refusal?.status === 'crash' && unit.entries.length > 1;
    if (refusal && (options.pipeline?.length || isDivisible))
      throw cannotBuild(unit, wanted[0] as Configuration, refusal);
    const builds = refusal ? [built.traced] : built.builds;
    const notes = Object.entries(built.refused).map(
      ([name, each]) =>
        `${name} cannot build the sources, so findings are confirmed on ${built.traced.configuration}: ${firstLineOf(each)}`,
    );
    const setup = setupOf(unit, builds, {
      evmVersion: options.evmVersion,
      ownCompiler: own?.compiler.name,
      notes,
    });
    all.push({ ...built, builds, setup });
  }
  return all;
}

/** Where the flags leave nothing to compare with, or name only compilers to move to, the project's own is the baseline. */
export async function buildForDiff(
  pool: Pool,
  { unit: plain, releases }: Group,
  options: BuildOptions,
): Promise<Built[]> {
  const unit = options.ignorePragmas ? withoutPragmas(plain) : plain;
  let matrix = releases ? [] : await buildMatrix(options);
  checkPragmas(unit, matrix);
  const compilers = new Set(matrix.map(({ compiler }) => compiler.name));
  const { releases: pinned } = plain.settings;
  const isAMove =
    compilers.size === 1 &&
    matrix.every(
      ({ compiler }) =>
        unmetPragma(plain, compiler.version) || (pinned.length > 0 && !pinned.includes(compiler.name)),
    );
  let traced: TracedBuild | undefined;
  if (matrix.length < 2 || isAMove) {
    const candidates = releases ?? (await releasesFor(plain, options.onProgress));
    const [own, build] = await ownCompiler('diff', pool, unit, candidates, options);
    if (releases) matrix = await buildMatrix({ ...options, solc: [own.compiler.name] });
    const baseline = { ...own, pipeline: shippedPipeline(unit.settings, own.compiler.version) };
    if (matrix.length < 2 || isAMove || !options.pipeline?.length)
      matrix = [
        baseline,
        ...matrix.filter((each) => configurationName(each) !== configurationName(baseline)),
      ];
    traced = build;
  }
  if (matrix.length < 2)
    throw new UsageError(
      `There is only ${matrix.map(configurationName)} to compare. Name another with --solc or --pipeline (${pipelines.join(', ')}).`,
    );
  const built = await buildAll('diff', pool, unit, matrix, traced);
  const circumstances = { evmVersion: options.evmVersion, ownCompiler: traced?.compiler };
  return [{ ...built, setup: setupOf(unit, built.builds, circumstances) }];
}

/** The user's release and pipeline, unless the flags name others. */
export async function shippedUnder(
  { settings }: Unit,
  { compiler }: Configuration,
  options: BuildOptions,
): Promise<Configuration> {
  const pipeline = options.pipeline?.length
    ? options.pipeline
    : [shippedPipeline(settings, compiler.version)];
  return (await buildMatrix({ ...options, solc: [compiler.name], pipeline }))[0] as Configuration;
}

/** The shipped build comes last. Before it stands one with as few of its bugs as can be: from the newest release of its series, without the optimiser. */
export async function buildForAffected(
  pool: Pool,
  { unit: plain, releases }: Group,
  options: BuildOptions,
): Promise<Built[]> {
  const unit = withoutPragmas(plain);
  const [first, traced] = await ownCompiler('diff', pool, unit, releases ?? options.solc ?? [], options);
  const own = await shippedUnder(unit, first, options);
  const { answer: shipped } = await pool.run(buildTask, { unit }, [own]);
  if (shipped.status !== 'compiled') throw cannotBuild(unit, own, shipped);
  const newest =
    knownReleases().findLast((each) => isSameSeries(each, own.compiler.version)) ?? bundledVersion;
  const all = await buildMatrix({ ...options, solc: [newest, own.compiler.name], pipeline: [] });
  const distance = ({ pipeline }: Configuration): number =>
    2 * Number(usesIr(pipeline) !== usesIr(own.pipeline)) + Number(optimises(pipeline));
  const others = all.filter(
    (each) => configurationName(each) !== configurationName(own) && each.pipeline !== 'ssa',
  );
  for (const other of others.sort((a, b) => distance(a) - distance(b))) {
    const { answer: reference } = await pool.run(buildTask, { unit }, [
      { ...other, evmVersion: shipped.target.evmVersion },
    ]);
    if (reference.status !== 'compiled') continue;
    const setup = setupOf(unit, [shipped], {
      evmVersion: options.evmVersion,
      ownCompiler: releases && own.compiler.name,
    });
    return [{ unit, traced, builds: [reference, shipped], refused: {}, setup }];
  }
  throw new CannotBuild(`No other build compiles the sources, to compare ${shipped.configuration} with.`);
}
