/** Names the part of the optimiser that a fault needs, by turning parts off. */
import {
  stepNames,
  switches,
  takesCleanup,
  takesSequences,
  unrolled,
} from '../../../generators/dialect/optimiser.ts';
import { atLeast, optimises, usesIr } from '../../../generators/dialect/targets.ts';
import { type OptimizerDetails, standardInput } from '../../compilers/input.ts';
import { type Configuration, targetOf } from '../../compilers/matrix.ts';
import type { MeteredCompilers } from '../../compilers/metered.ts';

/** Whether the fault shows under a configuration; undefined when nothing could be judged there. */
export type Probe = (configuration: Configuration) => Promise<boolean | undefined>;

/** The metadata spells the sequence out as soon as any detail is unusual. */
function defaultSequence(compilers: MeteredCompilers, configuration: Configuration): string | undefined {
  const input = standardInput('contract C {}', targetOf(configuration, {}), {});
  input.settings.outputSelection = { '*': { '*': ['metadata', 'evm.bytecode.object'] } };
  const compilation = compilers.compile({ ...configuration, details: { yul: true, peephole: false } }, input);
  return /"optimizerSteps":"([^"]*)"/.exec(
    (compilation.status === 'compiled' && compilation.all[0]?.metadata) || '',
  )?.[1];
}

/** Many steps only prepare for the one that goes wrong, which ends the shortest start of the sequence that shows the fault. */
async function stepAtFault(
  probe: Probe,
  configuration: Configuration,
  sequence: string,
): Promise<string | undefined> {
  const steps = unrolled(sequence);
  const noCleanup = takesCleanup(configuration.compiler.version) ? ':' : '';
  const showsAfter = (count: number): ReturnType<Probe> =>
    probe({
      ...configuration,
      details: {
        yul: true,
        yulDetails: { optimizerSteps: `${steps.slice(0, count)}${count > 0 ? '' : 'u'}${noCleanup}` },
      },
    });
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
  return letters.length <= 4 ? `the Yul optimiser's ${names.join(' or ')}` : undefined;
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
): Promise<string | undefined> {
  const configuration = wrong.at(-1);
  if (!configuration) return undefined;
  const { compiler, pipeline } = configuration;
  const isYulWrong = await inYul?.(configuration);
  const step = async (among: Probe): Promise<string | undefined> => {
    const steps = optimises(pipeline) && stepsOf(compilers, configuration, sequence);
    return steps ? stepAtFault(among, configuration, steps) : undefined;
  };
  if (inYul && isYulWrong) return (await step(inYul)) ?? 'the Yul optimiser';
  const backEnd = isYulWrong === false ? 'the back end, since the optimised Yul is right' : undefined;
  if (!wrong.every((each) => optimises(each.pipeline))) return backEnd;
  if (await probe({ ...configuration, pipeline: usesIr(pipeline) ? 'ir' : 'legacy' })) return backEnd;
  if (pipeline === 'ssa' && (await probe({ ...configuration, pipeline: 'ir-opt' })) === false)
    return 'the setting viaSSACFG';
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
  const settings =
    needed.length > 0 && `the setting ${needed.map((name) => `optimizer.details.${name}`).join(' with ')}`;
  return (mayBeYul && (await step(probe))) || settings || backEnd || 'the optimiser as a whole';
}
