/** Names the part of the optimiser that a fault needs, by turning parts off. */

import {
  stepNames,
  switches,
  takesCleanup,
  takesSequences,
  unrolled,
} from '../../../generators/dialect/optimiser.ts';
import { atLeast, optimises, usesIr } from '../../../generators/dialect/targets.ts';
import { shows } from '../../../oracles/signature.ts';
import type { Verdict } from '../../../oracles/verdict.ts';
import type { OptimizerDetails } from '../../compilers/input.ts';
import { type Configuration, scrutinyFor } from '../../compilers/matrix.ts';
import { defaultSequence, type MeteredCompilers } from '../../compilers/metered.ts';
import type { CaseKind } from '../../kinds/common/kind.ts';
import type { Tools } from '../../kinds/common/tools.ts';
import type { Fault } from './draft.ts';

/** Whether the fault shows under a configuration; undefined when nothing could be judged there. */
export type Probe = (configuration: Configuration) => Promise<boolean | undefined>;

export interface Culprit {
  part: string;
  /** The optimiser's details with which the fault is just absent, and those with which it just shows. */
  sides?: [OptimizerDetails, OptimizerDetails | undefined];
  /** The letters of the steps that may be at fault. */
  steps?: string[];
}

/** The letters of the steps that a culprit's `part` names. */
export function stepsIn(part = ''): string {
  return part.match(/(?<= \()\w(?=\))/g)?.join('') ?? '';
}

/** Many steps only prepare for the one that goes wrong, which ends the shortest start of the sequence that shows the fault. */
async function stepAtFault(
  probe: Probe,
  configuration: Configuration,
  sequence: string,
): Promise<Culprit | undefined> {
  const steps = unrolled(sequence);
  const noCleanup = takesCleanup(configuration.compiler.version) ? ':' : '';
  const detailsFor = (count: number): OptimizerDetails => ({
    yul: true,
    yulDetails: { optimizerSteps: `${steps.slice(0, count)}${count > 0 ? '' : 'u'}${noCleanup}` },
  });
  const showsAfter = (count: number): ReturnType<Probe> =>
    probe({ ...configuration, details: detailsFor(count) });
  let [right, wrong] = [0, steps.length];
  if ((await showsAfter(right)) || !(await showsAfter(wrong))) return undefined;
  // Code in the middle of a sequence often does not fit the stack, and then says nothing.
  const open = Array.from({ length: steps.length - 1 }, (_, index) => index + 1);
  for (let tries = 0; tries < 24; tries++) {
    const between = open.filter((count) => count > right && count < wrong);
    const count = between[between.length >> 1];
    if (count === undefined) break;
    const shows = await showsAfter(count);
    if (shows === undefined) open.splice(open.indexOf(count), 1);
    else [right, wrong] = shows ? [right, count] : [count, wrong];
  }
  const letters = [...new Set(steps.slice(right, wrong))];
  const names = letters.map((letter) => `${stepNames[letter] ?? 'step'} (${letter})`);
  return letters.length <= 4
    ? {
        part: `the Yul optimiser's ${names.join(' or ')}`,
        sides: [detailsFor(right), detailsFor(wrong)],
        steps: letters,
      }
    : undefined;
}

/** The steps that run, with the cleanup that solc adds to a sequence that has none. */
function stepsOf(
  compilers: MeteredCompilers,
  configuration: Configuration,
  own?: string,
): string | undefined {
  const { version } = configuration.compiler;
  if (!atLeast(version, '0.6.7')) return undefined;
  if (own?.includes(':')) return own;
  const usual = defaultSequence(compilers, configuration);
  return own && takesSequences(version) ? own + (usual?.split(':')[1] ?? '') : usual;
}

export interface Clues {
  /** The case's own sequence of steps. */
  sequence?: string;
  /** Whether the optimised Yul is wrong, where it can be interpreted. */
  inYul?: Probe;
}

/** Gives nothing for a fault in Solidity that shows without the optimiser too. */
export async function culpritOf(
  compilers: MeteredCompilers,
  probe: Probe,
  wrong: Configuration[],
  { sequence, inYul }: Clues = {},
): Promise<Culprit | undefined> {
  const configuration = wrong.at(-1);
  if (!configuration) return undefined;
  const { compiler, pipeline } = configuration;
  const isYulWrong = await inYul?.(configuration);
  const step = async (among: Probe): Promise<Culprit | undefined> => {
    const steps = optimises(pipeline) && stepsOf(compilers, configuration, sequence);
    return steps ? stepAtFault(among, configuration, steps) : undefined;
  };
  if (inYul && isYulWrong) return (await step(inYul)) ?? { part: 'the Yul optimiser' };
  const backEnd =
    isYulWrong === false ? { part: 'the back end, since the optimised Yul is right' } : undefined;
  if (!wrong.every((each) => optimises(each.pipeline))) return backEnd;
  if (await probe({ ...configuration, pipeline: usesIr(pipeline) ? 'ir' : 'legacy' })) return backEnd;
  if (pipeline === 'ssa' && (await probe({ ...configuration, pipeline: 'ir-opt' })) === false)
    return { part: 'the setting viaSSACFG' };
  const needed: string[] = [];
  for (const [name, since] of Object.entries(switches)) {
    const details: OptimizerDetails = { [name]: false };
    // Right Yul may still be what the back end stumbles over.
    if (
      atLeast(compiler.version, since) &&
      !(backEnd && name === 'yul') &&
      (await probe({ ...configuration, details })) === false
    )
      needed.push(name);
  }
  const mayBeYul =
    !backEnd &&
    !(inYul && needed.some((name) => name !== 'yul')) &&
    (needed.includes('yul') || usesIr(pipeline));
  const settings: Culprit | false = needed.length > 0 && {
    part: `the setting ${needed.map((name) => `optimizer.details.${name}`).join(' with ')}`,
    sides: [{ [needed[0] as string]: false }, undefined],
  };
  return (mayBeYul && (await step(probe))) || settings || backEnd || { part: 'the optimiser as a whole' };
}

/** The culprit of a fault in a case of any kind, on the last of the wrong configurations. */
export async function blame(
  kind: CaseKind,
  { testCase, signature }: Fault,
  wrong: Configuration[],
  tools: Tools,
): Promise<Culprit | undefined> {
  if (scrutinyFor(signature.kind)) return undefined;
  const probe: Probe = async (configuration) => {
    const [verdict] = (await kind.examine(testCase, [configuration], tools)) as [Verdict];
    const isWhole = verdict.status === 'judged' && verdict.checks === verdict.steps;
    return shows(verdict, signature) || (isWhole ? false : undefined);
  };
  return culpritOf(tools.compilers, probe, wrong, {
    sequence: kind.optimizerSteps?.(testCase),
    inYul:
      kind.changesMeaning && (async (configuration) => kind.changesMeaning?.(testCase, configuration, tools)),
  });
}
