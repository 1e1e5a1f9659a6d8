/**
 * Shrinks a fault without letting it slide to another bug. Checking every configuration for every
 * candidate would cost most of the time, so only a few are watched: one wrong one at first. At the
 * end the whole signature is checked; a configuration that changed sides joins the watched ones,
 * and shrinking resumes from the last case on which it had not.
 */

import { pipelines, versionRank } from '../../../generators/dialect/targets.ts';
import { descend } from '../../../generators/reducers/descent.ts';
import { type Signature, shows } from '../../../oracles/signature.ts';
import { isRight, type Verdict } from '../../../oracles/verdict.ts';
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

/** Where candidates are tried: in this thread, or on a pool. */
export interface Trials {
  /** The first configuration that is no longer on its side. */
  defector(testCase: unknown, configurations: Configuration[]): Promise<Configuration | undefined>;
  /** The ever smaller cases on which none of `watched` defects. The first of those is wrong. */
  descend(start: unknown, watched: Configuration[]): Promise<unknown[]>;
}

/** An expectation means something only while another configuration meets it. */
function needsWitness({ kind }: Signature): boolean {
  return kind === 'failed-expectation';
}

export async function defectorAmong(
  kind: CaseKind,
  { testCase, signature }: Fault,
  configurations: Configuration[],
  tools: Tools,
): Promise<Configuration | undefined> {
  for (const configuration of configurations) {
    try {
      const [verdict] = (await kind.examine(testCase, [configuration], tools)) as [Verdict];
      const isRightSide = needsWitness(signature) ? isRight(verdict) : !shows(verdict, signature);
      if (
        !(signature.wrong.includes(configurationName(configuration))
          ? shows(verdict, signature)
          : isRightSide)
      )
        return configuration;
    } catch (error) {
      // A reducer may leave a program that the model or the printer cannot make sense of.
      if (error instanceof EnvironmentError) throw error;
      return configuration;
    }
  }
  return undefined;
}

/** Old releases are plain JavaScript, and slower than the WebAssembly of later ones. */
export function cheapestFirst(matrix: Configuration[]): Configuration[] {
  return matrix.toSorted(
    (a, b) =>
      pipelines.indexOf(a.pipeline) - pipelines.indexOf(b.pipeline) ||
      versionRank(b.compiler.version) - versionRank(a.compiler.version),
  );
}

export async function smallestCase(
  kind: CaseKind,
  { testCase: start, signature }: Fault,
  matrix: Configuration[],
  { defector, descend: descendFrom }: Trials,
): Promise<unknown> {
  const among = (names: string[]): Configuration[] =>
    cheapestFirst(matrix).filter((each) => names.includes(configurationName(each)));
  const [wrong, right] = [among(signature.wrong), among(signature.right)];
  const watched = [...wrong.slice(0, 1), ...right.slice(0, Number(needsWitness(signature)))];
  const trail = [start];
  let everyone = [...wrong, ...right];
  for (;;) {
    trail.push(...(await descendFrom(trail.at(-1), watched)));
    const changed = trail.length > 1 && (await defector(trail.at(-1), everyone));
    if (!changed) break;
    // Cutting the calls short may have moved it already, and then no candidate could satisfy it.
    if (await defector(start, [changed])) {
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
  return renamed && !(await defector(renamed, everyone)) ? renamed : smallest;
}

/** Shrinks in this thread. `mostAttempts` bounds the candidates that are tried. Unlike time, that gives the same result on every machine. */
export async function shrinkFault(
  kind: CaseKind,
  fault: Fault,
  matrix: Configuration[],
  tools: Tools,
  mostAttempts: number,
): Promise<Shrunk> {
  const { signature } = fault;
  let attempts = 0;
  const isSpent = (): boolean => attempts >= mostAttempts || tools.mustStop();
  const defector: Trials['defector'] = (testCase, configurations) =>
    defectorAmong(kind, { testCase, signature }, configurations, tools);
  const testCase = await smallestCase(kind, fault, matrix, {
    defector,
    descend: (start, watched) =>
      descend(start, {
        reductions: (each, cursor) =>
          kind.reductions?.(each, { configuration: watched[0] as Configuration, signature, tools, cursor }) ??
          [],
        async accepts(candidate) {
          attempts++;
          return !(await defector(candidate, watched));
        },
        isSpent,
      }),
  });
  return { testCase, attempts, minimal: !isSpent() };
}
