/**
 * Shrinks a fault without letting it slide to another bug. Checking every configuration for every
 * candidate would cost most of the time, so only a few are watched: one wrong one at first. At the
 * end the whole signature is checked; a configuration that changed sides joins the watched ones,
 * and shrinking resumes from the last case on which it had not.
 */

import { asyncProperty, check } from 'fast-check';
import { pipelines, versionRank } from '../../generators/dialect/targets.ts';
import { withCanonicalNames } from '../../generators/reducers/naming.ts';
import type { Case } from '../../generators/syntax/case.ts';
import { scrutinyFor } from '../bytecode/checks.ts';
import { type Configuration, configurationName, targetOf } from '../compilers/matrix.ts';
import { EnvironmentError } from '../errors.ts';
import type { Examiner } from './examiner.ts';
import { type Fault, shows } from './faults.ts';
import { caseArbitrary } from './source.ts';

export interface ShrinkLimits {
  /** Candidates to try. Unlike time, this gives the same result on every machine. */
  attempts: number;
  /** Asked between candidates. */
  mustStop: () => boolean;
}

export interface Shrunk {
  testCase: Case;
  attempts: number;
  /** No reducer has anything left to offer. */
  minimal: boolean;
}

export async function shrinkFault(
  examiner: Examiner,
  fault: Fault,
  matrix: Configuration[],
  limits: ShrinkLimits,
): Promise<Shrunk> {
  const { signature } = fault;
  // Old releases are plain JavaScript, and slower than the WebAssembly of later ones.
  const cheapestFirst = matrix.toSorted(
    (a, b) =>
      pipelines.indexOf(a.pipeline) - pipelines.indexOf(b.pipeline) ||
      versionRank(b.compiler.version) - versionRank(a.compiler.version),
  );
  const among = (names: string[]): Configuration[] =>
    cheapestFirst.filter((each) => names.includes(configurationName(each)));
  const wrong = among(signature.wrong);
  const watched = wrong.slice(0, 1);
  const arbitrary = caseArbitrary(watched.map((each) => targetOf(each, fault.testCase.tuning)));
  let attempts = 0;
  const isSpent = (): boolean => attempts >= limits.attempts || limits.mustStop();

  /** The first configuration that is no longer on its side. */
  const defector = async (
    testCase: Case,
    configurations: Configuration[],
  ): Promise<Configuration | undefined> => {
    for (const configuration of configurations) {
      try {
        const verdicts = await examiner.examine(testCase, [configuration], scrutinyFor(signature.kind));
        if (verdicts.some((verdict) => shows(verdict, signature)) !== wrong.includes(configuration))
          return configuration;
      } catch (error) {
        // A reducer may leave a program that the model or the printer cannot make sense of.
        if (error instanceof EnvironmentError) throw error;
        return configuration;
      }
    }
    return undefined;
  };

  const trail = [fault.testCase];
  const descend = async (): Promise<void> => {
    const start = trail.at(-1) as Case;
    const property = asyncProperty(arbitrary, async (candidate) => {
      if (candidate === start) return false;
      if (isSpent()) return true;
      attempts++;
      if (await defector(candidate, watched)) return true;
      trail.push(candidate);
      return false;
    });
    await check(property, { examples: [[start]], numRuns: 1 });
  };

  let everyone = [...wrong, ...among(signature.right)];
  for (;;) {
    await descend();
    const changed = trail.length > 1 && (await defector(trail.at(-1) as Case, everyone));
    if (!changed) break;
    // Cutting the calls short may have moved it already, and then no candidate could satisfy it.
    if (await defector(fault.testCase, [changed])) {
      everyone = everyone.filter((each) => each !== changed);
      continue;
    }
    watched.push(changed);
    let [good, bad] = [0, trail.length - 1];
    while (bad - good > 1) {
      const middle = (good + bad) >> 1;
      if (await defector(trail[middle] as Case, [changed])) bad = middle;
      else good = middle;
    }
    trail.length = good + 1;
  }
  const smallest = trail.at(-1) as Case;
  const renamed = withCanonicalNames(smallest);
  // Names decide selectors, and those the order in which code is generated.
  return {
    testCase: (await defector(renamed, everyone)) ? smallest : renamed,
    attempts,
    minimal: !isSpent(),
  };
}
