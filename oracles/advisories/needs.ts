/** What a known bug needs to be in a contract, and which builds it cannot be in. docs/affected.md has the format. */

import { z } from 'zod';
import { stepNames } from '../../generators/dialect/optimiser.ts';
import { atLeast, optimises, type Pipeline, usesIr } from '../../generators/dialect/targets.ts';
import type { KnownBug } from '../known-bugs.ts';

/** Holds for a node of solc's syntax tree. `patterns.ts` gives the meaning of its keys. */
export interface Pattern {
  [key: string]: string | Pattern | Pattern[];
}
const patternSchema: z.ZodType<Pattern> = z.record(
  z.string(),
  z.lazy(() => z.union([z.string(), patternSchema, patternSchema.array()])),
);

export const needsSchema = z.strictObject({
  /** The construct, in words. */
  what: z.string(),
  /** One contract has a match for some pattern of each list. */
  source: patternSchema.array().array().optional(),
  settings: z.enum(['coderV1', 'coderV2', 'yulOptimizer', 'customSequence']).array().optional(),
  /** Without these steps of the Yul optimiser the fault is gone. */
  steps: z.enum(Object.values(stepNames)).array().optional(),
  /** The functions of the IR call each other in a cycle. */
  cycle: z.literal(true).optional(),
});
export type Needs = z.infer<typeof needsSchema>;

export type Advisory = KnownBug & { needs: Needs };

/** As much of a build as decides which bugs it can have. `details` are the optimiser's. */
export interface Recipe {
  version: string;
  pipeline: Pipeline;
  details?: Record<string, unknown>;
}

function sequenceOf({ details }: Pick<Recipe, 'details'>): string | undefined {
  return (details?.yulDetails as { optimizerSteps?: string } | undefined)?.optimizerSteps;
}

export function lettersOf({ needs: { steps = [] } }: Advisory): string[] {
  return Object.keys(stepNames).filter((letter) => steps.includes(stepNames[letter] as string));
}

export function hasRelease({ introduced = '0.0.0', fixed }: KnownBug, version: string): boolean {
  return atLeast(version, introduced) && !(fixed && atLeast(version, fixed));
}

/** Why a build cannot have the bug, whatever its source. */
export function whyNotIn(bug: Advisory, recipe: Recipe): string | undefined {
  const { version, pipeline, details = {} } = recipe;
  if (!hasRelease(bug, version))
    return bug.fixed && atLeast(version, bug.fixed)
      ? `it was fixed in ${bug.fixed}`
      : `it came with ${bug.introduced}`;
  // Details turn parts of the optimiser on although it is off as a whole.
  const isOptimised = optimises(pipeline) || Object.values(details).includes(true);
  const like = (other: Pipeline): boolean => usesIr(other) === usesIr(pipeline);
  const {
    pipelines: own = [pipeline],
    needs: { settings = [] },
  } = bug;
  if (!own.some(like)) return `it needs via-IR to be ${usesIr(pipeline) ? 'off' : 'on'}`;
  if (!isOptimised && own.filter(like).every(optimises)) return 'it needs the optimiser';
  if (
    settings.includes('yulOptimizer') &&
    !(details.yul ?? (optimises(pipeline) && atLeast(version, '0.6.0')))
  )
    return 'it needs the Yul optimiser';
  const sequence = sequenceOf(recipe);
  if (settings.includes('customSequence') && sequence === undefined)
    return 'it needs a custom sequence of optimiser steps';
  // solc adds a cleanup to a sequence, which has none of the steps that a bug needs.
  const letters = lettersOf(bug);
  if (sequence !== undefined && letters.length > 0 && !letters.some((letter) => sequence.includes(letter)))
    return `it needs the step ${bug.needs.steps?.join(' or ')}`;
  return undefined;
}

/** The lowest release, and the changes of setting, that keep these bugs out of the code. `others` are further bugs whose constructs it has. */
export function wayOut(bugs: Advisory[], others: Advisory[], own: Recipe, releases: string[]): string {
  const isFree = (recipe: Recipe, flagged = bugs): boolean =>
    flagged.every((bug) => whyNotIn(bug, recipe)) &&
    others.every((bug) => whyNotIn(bug, recipe) || !whyNotIn(bug, own));
  const later = releases.filter((release) => atLeast(release, own.version));
  const settingsOn = (version: string): [string, Recipe, Advisory[]][] => {
    const stepped = bugs.filter((bug) => bug.needs.steps && hasRelease(bug, version));
    const letters = [...new Set(stepped.flatMap(lettersOf))];
    const [isIr, isOptimised] = [usesIr(own.pipeline), optimises(own.pipeline)];
    const all: [string, Pipeline, Advisory[]][] = [
      [
        `the steps ${letters.join(', ')} taken out of optimizerSteps`,
        own.pipeline,
        bugs.filter((bug) => !stepped.includes(bug)),
      ],
      [`via-IR ${isIr ? 'off' : 'on'}`, `${isIr ? 'legacy' : 'ir'}${isOptimised ? '-opt' : ''}`, bugs],
      ['the optimiser off', isIr ? 'ir' : 'legacy', bugs],
      ['via-IR and the optimiser off', 'legacy', bugs],
    ];
    return all
      .filter(([, pipeline]) => !usesIr(pipeline) || isIr || atLeast(version, '0.8.13'))
      .map(([words, pipeline, flagged]) => [words, { version, pipeline }, flagged]);
  };
  const release = later.find((version) => isFree({ ...own, version }));
  const [both] = (release ? [own.version] : later).flatMap((version) => {
    const [words] = settingsOn(version).find(([, recipe, flagged]) => isFree(recipe, flagged)) ?? [];
    return words ? `solc ${version} with ${words}` : [];
  });
  const ways = [release && `solc ${release}`, both].filter(Boolean);
  if (ways.length > 0) return `the nearest build that is free of them is ${ways.join(', or ')}`;
  return 'no release or setting is free of them all, so change the lines';
}
