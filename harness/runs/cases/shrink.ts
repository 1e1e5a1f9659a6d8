/**
 * Shrinks a fault without letting it slide to another bug. Checking every configuration for every
 * candidate would cost most of the time, so only a few are watched: one wrong one at first. At the
 * end the whole signature is checked; a configuration that changed sides joins the watched ones,
 * and shrinking resumes from the last case on which it had not.
 */

import { pipelines, versionRank } from '../../../generators/dialect/targets.ts';
import { type Descent, descend } from '../../../generators/reducers/descent.ts';
import { shows } from '../../../oracles/signature.ts';
import { type Configuration, configurationName } from '../../compilers/matrix.ts';
import { EnvironmentError } from '../../io/errors.ts';
import type { CaseKind } from '../../kinds/common/kind.ts';
import type { Tools } from '../../kinds/common/tools.ts';
import type { Fault } from './draft.ts';

export interface Shrunk {
  testCase: unknown;
  attempts: number;
  /** No reducer has anything left to offer. */
  minimal: boolean;
}

/** `mostAttempts` bounds the candidates that are tried. Unlike time, that gives the same result on every machine. */
export async function shrinkFault(
  kind: CaseKind,
  fault: Fault,
  matrix: Configuration[],
  tools: Tools,
  mostAttempts: number,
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
  let attempts = 0;
  const isSpent = (): boolean => attempts >= mostAttempts || tools.mustStop();

  /** The first configuration that is no longer on its side. */
  const defector = async (
    testCase: unknown,
    configurations: Configuration[],
  ): Promise<Configuration | undefined> => {
    for (const configuration of configurations) {
      try {
        const verdicts = await kind.examine(testCase, [configuration], tools);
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
  const descent: Descent<unknown> = {
    reductions: (testCase, cursor) =>
      kind.reductions?.(testCase, { configuration: wrong[0] as Configuration, tools, cursor }) ?? [],
    async accepts(candidate) {
      attempts++;
      return !(await defector(candidate, watched));
    },
    isSpent,
  };

  let everyone = [...wrong, ...among(signature.right)];
  for (;;) {
    trail.push(...(await descend(trail.at(-1), descent)));
    const changed = trail.length > 1 && (await defector(trail.at(-1), everyone));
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
      if (await defector(trail[middle], [changed])) bad = middle;
      else good = middle;
    }
    trail.length = good + 1;
  }
  const smallest = trail.at(-1);
  const renamed = kind.canonical?.(smallest);
  // Names decide selectors, and those the order in which code is generated.
  const testCase = renamed && !(await defector(renamed, everyone)) ? renamed : smallest;
  return { testCase, attempts, minimal: !isSpent() };
}
