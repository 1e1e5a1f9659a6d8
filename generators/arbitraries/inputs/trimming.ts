import { withoutUnused } from '../../reducers/definitions.ts';
import type { Observer } from '../../reducers/reducer.ts';
import type { Case } from '../../syntax/case.ts';
import { collect, isStatement } from '../../syntax/walk.ts';
import type { Dice } from '../dice.ts';

/** Code that never runs costs compile time and shows little, but an optimiser should meet some. */
const deadCodeKept = 0.25;

/** Empties most of the branches that no call takes, then drops the functions that nothing leads to. */
export function trimmed(dice: Dice, testCase: Case, observe: Observer): Case {
  const { executed } = observe(testCase);
  for (const statement of collect(testCase.program, isStatement)) {
    if (!executed.has(statement) || (statement.stmt !== 'if' && statement.stmt !== 'for')) continue;
    for (const body of statement.stmt === 'if' ? [statement.body, statement.otherwise] : [statement.body]) {
      const inside = collect(body, isStatement);
      const isDead =
        inside.length > 1 && !inside.some((each) => executed.has(each) || each.stmt === 'placeholder');
      if (isDead && !dice.chance(deadCodeKept)) body.length = 0;
    }
  }
  return withoutUnused(testCase);
}
