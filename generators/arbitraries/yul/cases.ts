/** Yul cases: a program, what it is written for, its settings and its inputs. */

import { targetHas } from '../../dialect/constructs.ts';
import { atLeast, evmAtLeast, evmVersions, optimises, type Target, usesIr } from '../../dialect/targets.ts';
import { recordProductions } from '../../features/productions.ts';
import type { YulCall, YulCase, YulSetting } from '../../syntax/yul/case.ts';
import { shortYulPrograms } from '../../table/yul.ts';
import { seededDice } from '../dice.ts';
import { ProductionLog } from '../production-log.ts';
import { anyPlainSequence, anyReach, anyRuns, anyYulSettings } from '../settings.ts';
import { anyYulCall, anyYulProgram } from './programs.ts';

export interface YulConstraints {
  targets: Target[];
  /** The case is for every release among the targets. */
  common?: boolean;
  /** The user chose the EVM version. */
  isPinned?: boolean;
  /** Keeps its program, and gets other settings and inputs. */
  start?: YulCase;
  /** Under an optimiser, takes the short programs at this place of their walk. */
  position?: number;
  /**
   * Picks up to `count` of the case's calls.
   * @defaultValue the first ones
   */
  choose?(testCase: YulCase, count: number): YulCall[];
}

const [callsPerCase, callsDrawn] = [6, 24];

/**
 * Gives nothing when no target compiles Yul.
 *
 * @example
 * const testCase = yulCaseOf(1, { targets: [target] });
 */
export function yulCaseOf(
  seed: number,
  { targets: all, common, isPinned, start, position, choose }: YulConstraints,
): YulCase | undefined {
  const isShort = position !== undefined && !start && all.some(({ pipeline }) => optimises(pipeline));
  const targets = all.filter((target) => isShort || targetHas(target, 'standaloneYul'));
  if (targets.length === 0) return undefined;
  const log = new ProductionLog();
  const dice = seededDice(seed, log);
  const lowered = !isPinned && !start && dice.chance(0.2) ? dice.pick(evmVersions) : undefined;
  const { from, evmVersion } = anyReach(dice, targets, {
    tuning: { evmVersion: lowered },
    broad: false,
    common,
  });
  // Yul has no legacy pipeline. Where the matrix has the other name for the same settings, that one is enough.
  const hasTwin = ({ version, pipeline }: Target): boolean =>
    targets.some((other) => other.version === version && other.pipeline === pipeline.replace('legacy', 'ir'));
  const reached = targets.filter(({ version }) => atLeast(version, from));
  const reach = {
    from,
    evmVersion,
    irOnly: !common && reached.every((each) => usesIr(each.pipeline) || hasTwin(each)),
  };
  const hasDifficulty = reached.every(
    (each) => !evmAtLeast(each.evmVersion, 'paris') || (lowered && !evmAtLeast(lowered, 'paris')),
  );
  const bound = lowered && { evmVersion: { comparator: '<=', name: lowered } as const };
  const isOptimised = reached.some(({ pipeline }) => optimises(pipeline));
  if (isShort) {
    const short = shortYulPrograms(position, reach);
    const settings: YulSetting[] = [
      { ...(dice.chance(0.3) && { runs: anyRuns(dice) }), inline: true },
      ...(position % 2 === 1 ? [{ sequence: anyPlainSequence(dice, position % 4 === 3) }] : []),
    ];
    return { ...short, ...bound, reach: { ...reach, irOnly: false }, settings };
  }
  const program = start?.program ?? anyYulProgram(dice, reach, { hasDifficulty, isOptimised });
  const drawn: YulCase = {
    ...start,
    program,
    ...bound,
    reach,
    settings: anyYulSettings(dice, reach, program),
    calls: dice.list(callsDrawn, callsDrawn, () => anyYulCall(dice)),
  };
  const chosen = choose?.(drawn, callsPerCase) ?? [];
  const testCase = { ...drawn, calls: chosen.length > 0 ? chosen : drawn.calls.slice(0, callsPerCase) };
  recordProductions(testCase, log.close(testCase));
  return testCase;
}
