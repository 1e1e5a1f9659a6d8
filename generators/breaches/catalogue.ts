/** The rules that soldiff breaks. Each holds in every release from 0.8.0 on. */
import type { Dice } from '../arbitraries/dice.ts';
import type { Target } from '../dialect/targets.ts';
import type { Program } from '../syntax/program.ts';
import type { Sources } from './breach.ts';
import { rulesOfDefinition } from './definitions.ts';
import { rulesOfUse } from './uses.ts';

export const rules = { ...rulesOfUse, ...rulesOfDefinition };
export type RuleName = keyof typeof rules;
export const ruleNames = Object.keys(rules) as [RuleName, ...RuleName[]];

export interface Breach {
  rule: RuleName;
  /** Which of the rule's places in the program. */
  place: number;
}

/** One place for each rule that the program can break, so that rules with few places are tried as often as any. */
export function anyBreaches(dice: Dice, program: Program, target: Target): Breach[] {
  return ruleNames.flatMap((rule) => {
    const { length } = rules[rule].breaches(program, target);
    return length > 0 ? { rule, place: dice.int(0, length - 1) } : [];
  });
}

/** Nothing, if the program has no such place. */
export function breached(program: Program, target: Target, { rule, place }: Breach): Sources | undefined {
  return rules[rule].breaches(program, target)[place]?.();
}
