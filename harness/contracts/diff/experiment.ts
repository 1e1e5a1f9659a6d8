/**
 * Tests whether the constructs that ran account for a difference. Having run only nominates a construct.
 *
 * A documented change accounts for it if each build, given source that spells the other's meaning, does exactly
 * what the other did. A miscompilation is in one build alone, so the other cannot reproduce it.
 * Gas and code account for it if the builds agree once those values are fixed.
 */

import {
  describeChange,
  meaningOn,
  type Occurrence,
  separates,
} from '../../../oracles/contracts/changes/change.ts';
import { describeAspect, divergenceOf, type FunctionBits } from '../../../oracles/contracts/differences.ts';
import type { Excuse, Side } from '../../../oracles/contracts/failures.ts';
import type { Observation } from '../../../oracles/script.ts';
import type { Wording } from '../../../oracles/wording/glossary.ts';
import type { History, Rewrite, Variants } from './variants.ts';

export interface NamedSide extends Side {
  name: string;
}

export interface Question {
  sides: [NamedSide, NamedSide];
  history: History;
  /** The constructs that ran in the history, the most recent first. */
  suspects: Occurrence[];
  /** Every use of gas or code in the sources, if such a value has reached anything in the history. */
  volatile: Occurrence[];
  /** Every block of assembly in the sources that reads a narrow variable. */
  cleanable: Occurrence[];
  functionBits: FunctionBits;
  wordingOf: () => Wording;
}

export type Answer =
  ({ verdict: 'documented' | 'tolerated' } & Excuse) | { verdict: 'difference'; hint?: string };

type Seen = Observation | 'unbuilt' | 'lost';

export class Experiment {
  private readonly variants: Variants;
  private readonly question: Question;
  /** Why the last attempt that failed did so. */
  private objection = 'soldiff cannot spell its meaning here';

  constructor(variants: Variants, question: Question) {
    this.variants = variants;
    this.question = question;
  }

  async run(): Promise<Answer> {
    const { sides, suspects, volatile } = this.question;
    const [one, other] = sides;
    const changed = suspects.filter(({ change }) => separates(change, one.target, other.target));
    const read = suspects.filter((each) => volatile.includes(each));
    const backgrounds = read.length > 0 ? [[], volatile, read] : [[]];
    for (const background of backgrounds) {
      const fixed = background.map((each): Rewrite => [each, 'fixed']);
      if (fixed.length > 0 && this.agree(await this.see(one, fixed), await this.see(other, fixed)))
        return { verdict: 'tolerated', explanation: describeChange((read[0] as Occurrence).change) };
      const cause = await this.causeAmong(changed, fixed);
      if (cause)
        return { verdict: 'documented', explanation: describeChange(cause.change), place: cause.place };
    }
    const dirty = await this.dirtyCause();
    if (dirty) {
      const { change, place } = dirty;
      return {
        verdict: 'difference',
        hint: `at ${place.file}:${place.line}, ${describeChange(change)}; with those cleared, the builds agree`,
      };
    }
    const [suspect] = [...changed, ...read];
    if (!suspect) return { verdict: 'difference' };
    const { change, place } = suspect;
    return {
      verdict: 'difference',
      hint: `at ${place.file}:${place.line}, ${describeChange(change)}; but ${this.objection}`,
    };
  }

  /** All such blocks are rewritten at once, so that one more compilation serves every call. */
  private async dirtyCause(): Promise<Occurrence | undefined> {
    const { sides, suspects, cleanable } = this.question;
    const [block] = suspects.filter(({ cleaned }) => cleaned);
    if (!block) return undefined;
    const rewrites = cleanable.map((each): Rewrite => [each, 'cleaned']);
    const { objection } = this;
    const agrees = this.agree(await this.see(sides[0], rewrites), await this.see(sides[1], rewrites));
    this.objection = objection;
    return agrees ? block : undefined;
  }

  private async causeAmong(changed: Occurrence[], fixed: Rewrite[]): Promise<Occurrence | undefined> {
    const spelled = changed.filter(({ before, after }) => before || after);
    const culprits: Occurrence[] = [];
    for (const each of spelled) if (await this.matters(each, fixed)) culprits.push(each);
    if (culprits.length === 0) {
      if (spelled.length > 0 && fixed.length === 0) this.objection = 'no rewriting of it changed this call';
      return undefined;
    }
    if (await this.reproduces(culprits, fixed)) return culprits[0];
    // One construct may matter only once another has its new meaning.
    return culprits.length < spelled.length && (await this.reproduces(spelled, fixed))
      ? culprits[0]
      : undefined;
  }

  /** Whether giving this construct alone its other meaning changes what one build does. */
  private async matters(occurrence: Occurrence, fixed: Rewrite[]): Promise<boolean> {
    const meaning = occurrence.after ? 'after' : 'before';
    const side = this.question.sides.find(
      ({ target }) => meaningOn(occurrence.change, target) !== meaning,
    ) as NamedSide;
    const [plain, rewritten] = [
      await this.see(side, fixed),
      await this.see(side, [...fixed, [occurrence, meaning]]),
    ];
    if (typeof plain === 'string' || rewritten === 'unbuilt') return false;
    return rewritten === 'lost' || divergenceOf(plain, rewritten, this.question.functionBits) !== undefined;
  }

  /** Every direction that can be spelled must hold, and there must be one. */
  private async reproduces(occurrences: Occurrence[], fixed: Rewrite[]): Promise<boolean> {
    const { sides } = this.question;
    let shown = false;
    for (const [model, imitator] of [sides, sides.toReversed()] as [NamedSide, NamedSide][]) {
      const rewrites = occurrences.map((each): Rewrite => [each, meaningOn(each.change, model.target)]);
      if (rewrites.some(([each, meaning]) => !each[meaning])) continue;
      if (!this.agree(await this.see(model, fixed), await this.see(imitator, [...fixed, ...rewrites])))
        return false;
      shown = true;
    }
    return shown;
  }

  private async see({ name, observation }: NamedSide, rewrites: Rewrite[]): Promise<Seen> {
    return rewrites.length > 0 ? this.variants.observe(name, rewrites, this.question.history) : observation;
  }

  private agree(one: Seen, other: Seen): boolean {
    if (typeof one === 'string' || typeof other === 'string') {
      this.objection = [one, other].includes('unbuilt')
        ? 'the source does not compile with that ruled out'
        : 'the calls do not run to their end with that ruled out';
      return false;
    }
    const left = divergenceOf(one, other, this.question.functionBits, this.question.wordingOf);
    if (left)
      this.objection = `with that ruled out, ${describeAspect(left)} still: ${left.outcomes.join(' against ')}`;
    return !left;
  }
}
