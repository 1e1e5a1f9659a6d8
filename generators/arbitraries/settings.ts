/** Which compilers a case is written for, and the settings that it asks of them. */
import { removals } from '../dialect/constructs.ts';
import {
  atLeast,
  evmAtLeast,
  evmVersions,
  type Target,
  type Tuning,
  usesIr,
  versionRank,
} from '../dialect/targets.ts';
import type { Reach } from '../syntax/case.ts';
import type { Dice } from './dice.ts';

/** The Yul optimiser steps that every release from 0.8.13 on has and that may run in any order. */
const steps = [...'flcCUnDvEeFiTLMrmVatpuSsxIOojd'];

/** Random steps, then a tail that leaves the code compact enough for the stack. */
export function anySequence(dice: Dice): string {
  const run = (min: number, max: number): string =>
    dice.list(min, max, () => dice.pick([...steps, 'xa', 'cs'])).join('');
  return `dhfo${run(2, 15)}${dice.chance(0.5) ? `[${run(2, 8)}]` : ''}${run(0, 8)}${dice.pick(['Vcujmu', 'rcVujmul', 'jmu'])}`;
}

export function anyRuns(dice: Dice): number {
  return dice.pick([0, 1, 10, 1000, 4294967295]);
}

export function anyTuning(dice: Dice): Tuning {
  return {
    ...(dice.chance(0.5) && { runs: anyRuns(dice) }),
    ...(dice.chance(0.2) && { evmVersion: dice.pick(evmVersions) }),
    ...(dice.chance(0.2) && { sequence: anySequence(dice) }),
  };
}

interface ReachOptions {
  tuning: Tuning;
  /** The case is nearly always for every target; otherwise mostly for the newest. */
  broad: boolean;
  /** The case is for every release among the targets, without exception. */
  common?: boolean;
}

export function anyReach(dice: Dice, targets: Target[], { tuning, broad, common }: ReachOptions): Reach {
  const versions = [...new Set(targets.map(({ version }) => version))].sort(
    (a, b) => versionRank(a) - versionRank(b),
  );
  const favourite = versions.at(broad ? 0 : -1);
  const from = common
    ? (versions[0] as string)
    : dice.weighted(versions, (version) => (version === favourite ? versions.length * (broad ? 2 : 1) : 1));
  const ends = removals.filter((release) => !atLeast(from, release));
  const isFree = (release: string): boolean => !atLeast(versions.at(-1) as string, release);
  const until = ends.find((release) => isFree(release) || (!common && dice.chance(broad ? 0.1 : 0.2)));
  const reached = targets.filter(
    ({ version }) => atLeast(version, from) && !(until && atLeast(version, until)),
  );
  const ir = reached.filter(({ pipeline }) => usesIr(pipeline));
  const irOnly =
    ir.length === reached.length ||
    (!broad && ir.some(({ version }) => version === from) && dice.chance(0.25));
  const oldest = [...reached.map((target) => target.evmVersion), tuning.evmVersion ?? 'osaka'].reduce(
    (a, b) => (evmAtLeast(a, b) ? b : a),
  );
  return { from, ...(until && { until }), evmVersion: oldest, irOnly };
}
