/** Puts a difference between two builds of a user's contract to the experiment, and its answer into words. */

import { describeChange, type Occurrence, separates } from '../../../oracles/contracts/changes/change.ts';
import { describeAspect, divergenceOf, type FunctionBits } from '../../../oracles/contracts/differences.ts';
import type { Excuse, Side } from '../../../oracles/contracts/failures.ts';
import { Experiment, type Trial } from '../../../oracles/experiment.ts';
import type { Observation } from '../../../oracles/script.ts';
import type { Wording } from '../../../oracles/wording/glossary.ts';
import type { History, Variants } from './variants.ts';

export interface Question {
  sides: [Side & { name: string }, Side & { name: string }];
  history: History;
  /** The constructs that ran in the history, the most recent first. */
  suspects: Occurrence[];
  /** Every construct of the sources whose meaning depends on the build. */
  all: Occurrence[];
  /** A value of gas or code has reached something in the history. */
  touched: boolean;
  functionBits: FunctionBits;
  wordingOf: () => Wording;
}

export type Ruling =
  ({ verdict: 'documented' | 'tolerated' } & Excuse) | { verdict: 'difference'; hint?: string };

export async function excuseFor(variants: Variants, question: Question): Promise<Ruling> {
  const { sides, history, suspects, all, touched, functionBits, wordingOf } = question;
  const trial: Trial<Observation> = {
    targets: [sides[0].target, sides[1].target],
    see: async (side, rewrites, lender) =>
      rewrites.length > 0 || lender
        ? variants.observe(
            history,
            [sides[side].name, rewrites],
            lender && [sides[side === 0 ? 1 : 0].name, lender],
          )
        : sides[side].observation,
    difference(one, other) {
      const left = divergenceOf(one, other, functionBits, wordingOf);
      return left && `${describeAspect(left)} still: ${left.outcomes.join(' against ')}`;
    },
  };
  const read = touched ? all.filter(({ lent }) => lent) : [];
  const dirty = suspects.find(({ settled }) => settled);
  // All constructs of a sort are rewritten at once, so that one more compilation serves every call.
  const answer = await new Experiment(trial, {
    changed: suspects,
    volatile: read,
    open: dirty ? all.filter(({ settled }) => settled) : [],
  }).run();
  const hintAt = ({ place, change }: Occurrence): string =>
    `at ${place.file}:${place.line}, ${describeChange(change)}`;
  if (answer.verdict === 'difference') {
    const suspect =
      suspects.find(({ change }) => separates(change, ...trial.targets)) ??
      read.find((each) => suspects.includes(each)) ??
      read[0];
    return { verdict: 'difference', ...(suspect && { hint: `${hintAt(suspect)}; but ${answer.objection}` }) };
  }
  // The compiler is free here, but a user's contract must not depend on that.
  if (answer.verdict === 'open')
    return {
      verdict: 'difference',
      hint: `${hintAt(dirty as Occurrence)}; with those cleared, the builds agree`,
    };
  const [{ change, place }] = answer.causes;
  return {
    verdict: answer.verdict,
    explanation: describeChange(change),
    ...(answer.verdict === 'documented' && { place }),
  };
}
