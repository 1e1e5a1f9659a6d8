/** Which compilers a case is written for, and the settings that it asks of them. */
import { removals } from '../dialect/constructs.ts';
import { type Switch, stepNames, switches, takesCleanup } from '../dialect/optimiser.ts';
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
import { collect, isYulExpression, isYulStatement } from '../syntax/walk.ts';
import type { YulSetting } from '../syntax/yul/case.ts';
import type { YulObject } from '../syntax/yul/tree.ts';
import type { Dice } from './dice.ts';

/** These reason about values and effects, and come up more often than the steps that only rearrange code. */
const reasoning = 'cCEeFiLMmrSsp';
const steps = [...Object.keys(stepNames), ...reasoning.repeat(2), 'xa', 'xa'];

/** `favoured` steps get half of the places. */
function anySteps(dice: Dice, min: number, max: number, favoured = ''): string {
  return dice.list(min, max, () => dice.pick(favoured && dice.chance(0.5) ? [...favoured] : steps)).join('');
}

/** Steps that add code would double it in each round, unless others prune it. */
function anyRepetition(dice: Dice): string {
  const inner = anySteps(dice, 1, 6);
  return `[${inner}${/[xamiFIC]/.test(inner) ? 'rcu' : ''}]`;
}

/** Random steps, then a tail that leaves the code of a whole contract compact enough for the stack. */
export function anySequence(dice: Dice): string {
  return `dhfo${anySteps(dice, 2, 15)}${dice.chance(0.5) ? anyRepetition(dice) : ''}${anySteps(dice, 0, 8)}${dice.pick(['Vcujmu', 'rcVujmul', 'jmu'])}`;
}

/** solc itself runs the steps that others require, and the documentation only recommends the SSA form. */
function anyYulSequence(dice: Dice, reach: Reach, favoured: string): string {
  const start = dice.pick(['', '', 'x', 'x', 'xc', 'xa', 'xarc']);
  const middle = `${anySteps(dice, 3, 10, favoured)}${dice.chance(0.25) ? anyRepetition(dice) : ''}${anySteps(dice, 0, 4)}`;
  const end = /[xai]/.test(start + middle) ? dice.pick(['', 'Vcujmu', 'jmu']) : '';
  return `${start}${middle}${end}${takesCleanup(reach.from) && dice.chance(0.5) ? `:${anySteps(dice, 0, 3)}` : ''}`;
}

/** The steps that have work in a program, each as often as there is reason for it. */
function stepsFor(program: YulObject): string {
  const [words, statements] = [collect(program, isYulExpression), collect(program, isYulStatement)];
  const count = (...kinds: string[]): number =>
    statements.filter(({ asm }) => kinds.includes(asm)).length +
    words.filter((word) => kinds.includes(word.yul === 'opcode' ? word.name : word.yul)).length;
  const often = (letters: string, times: number): string => letters.repeat(Math.min(6, Math.ceil(times)));
  return [
    often('SSLE', count('sstore', 'mstore', 'tstore', 'mstore8', 'mcopy') / 2),
    often('iieFp', count('call') / 3),
    often('MsrIO', count('for')),
    often('CUtnD', count('if', 'switch') / 4),
    often('scm', 1),
  ].join('');
}

/** The default, and a few other ways to set the optimiser. A release goes without what it lacks. */
export function anyYulSettings(dice: Dice, reach: Reach, program: YulObject): YulSetting[] {
  const favoured = stepsFor(program);
  const runs = (): YulSetting => (dice.chance(0.3) ? { runs: anyRuns(dice) } : {});
  const off = (): Switch[] =>
    dice.shuffled([...Object.keys(switches), 'stackAllocation'] as Switch[]).slice(0, dice.int(1, 3));
  return [
    runs(),
    ...dice.list(2, 3, () => ({
      ...runs(),
      sequence: anyYulSequence(dice, reach, favoured),
      ...(dice.chance(0.1) && { off: off() }),
    })),
    ...(dice.chance(0.25) ? [{ ...runs(), off: off() }] : []),
  ];
}

/** Each reasoning step once, outside the SSA form, which would hide what it does to a variable that changes. */
export function anyPlainSequence(dice: Dice, isSplit: boolean): string {
  return `${isSplit ? 'x' : ''}${dice.shuffled([...reasoning]).join('')}`;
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
