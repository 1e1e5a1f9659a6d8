import { reaches } from '../dialect/constructs.ts';
import { optimises, type Target, versionRank } from '../dialect/targets.ts';
import { recordProductions } from '../features/productions.ts';
import type { Observed } from '../reducers/reducer.ts';
import { type Case, caseFormat } from '../syntax/case.ts';
import type { Program } from '../syntax/program.ts';
import { newContext } from './context.ts';
import { type Dice, seededDice } from './dice.ts';
import type { ModelStarter, Predictor } from './inputs/rehearsal.ts';
import { pureSequence, statefulSequence } from './inputs/sequences.ts';
import { trimmed } from './inputs/trimming.ts';
import { ProductionLog } from './production-log.ts';
import { addArithmeticProgram } from './programs/arithmetic.ts';
import { addGeneralProgram } from './programs/general.ts';
import { anyReach, anyTuning } from './settings.ts';
import { type CompilerPart, drawSwarm } from './swarm.ts';

/** What `cases` is asked for, and the model that steers it. */
export interface CaseConstraints {
  /** The compilers to write for; at least one. Every case suits one or more of them. */
  targets: Target[];
  /** Starts the model on a program, with the meaning that a target gives it. */
  rehearse: (program: Program, target: Target) => Predictor;
  /** Runs the model on a whole case, so that trimming and shrinking know what ran and with which values. */
  observe: (testCase: Case, target: Target) => Observed;
  /**
   * Only pure arithmetic, or only programs of the whole language.
   * @defaultValue a mix, in which one case in ten is arithmetic; with `common`, about one in three
   */
  kind?: 'arithmetic' | 'general';
  /**
   * Every case suits every release among the targets, so that they can be compared.
   * @defaultValue false
   */
  common?: boolean;
  /** Cases of successive turns dwell on different themes. By default each case draws its turn. */
  turn?: number;
}

const arithmeticShare = 0.1;
/** Releases are compared on few programs, and arithmetic ones cover the operators soonest. */
const commonArithmeticShare = 0.35;

function anyCase(dice: Dice, { targets, rehearse, observe, kind, common, turn }: CaseConstraints): Case {
  const arithmetic = kind
    ? kind === 'arithmetic'
    : dice.chance(common ? commonArithmeticShare : arithmeticShare);
  const tuning = anyTuning(dice);
  const reach = anyReach(dice, targets, { tuning, broad: arithmetic, common });
  const stressed: CompilerPart[] = targets.every(({ pipeline }) => optimises(pipeline))
    ? ['optimiser']
    : reach.irOnly
      ? ['ir']
      : [];
  const context = newContext(
    dice,
    drawSwarm(dice, reach, { arithmeticOnly: arithmetic, stressed, turn }),
    reach,
  );
  const newest = targets
    .filter((target) => reaches(reach, target))
    .reduce((a, b) => (versionRank(b.version) > versionRank(a.version) ? b : a));
  const startModel: ModelStarter = (program) => rehearse(program, newest);
  if (!arithmetic) addGeneralProgram(context);
  const sequence = arithmetic
    ? pureSequence(context, startModel, addArithmeticProgram(context))
    : statefulSequence(context, startModel);
  const testCase: Case = { format: caseFormat, program: context.program, reach, tuning, ...sequence };
  return arithmetic ? testCase : trimmed(dice, testCase, (whole) => observe(whole, newest));
}

/** A program with a deployment and calls: valid for some of the targets, and determinate. */
export function caseOf(seed: number, constraints: CaseConstraints): Case {
  const log = new ProductionLog();
  const testCase = anyCase(seededDice(seed, log), constraints);
  recordProductions(testCase, log.close(testCase));
  return testCase;
}
