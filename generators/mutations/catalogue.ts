/** Draws mutations. They may change what a program means, and only the compiler knows whether the result is valid. */
import { attempt, type Dice } from '../arbitraries/dice.ts';
import type { Edit } from '../syntax/edits.ts';
import type { Parsed, Part } from '../syntax/parsed.ts';
import {
  addVariable,
  placeLayout,
  swapContractKind,
  swapFunctionKind,
  swapType,
  sweepQualifier,
  switchCoder,
} from './declarations.ts';
import {
  disguise,
  misplaceExpression,
  newStatement,
  qualifyName,
  replaceExpression,
  reuseExpression,
  reuseName,
  swapNumber,
  swapOperator,
} from './expressions.ts';
import {
  declareInBase,
  inherit,
  intoBase,
  intoImport,
  intoLibrary,
  intoSource,
  overrideInDerived,
} from './moves.ts';
import type { Mutation, MutationContext } from './site.ts';
import { spliceDefinition, spliceExpression, spliceStatement } from './splices.ts';
import { enclose, leave, remove, reorder } from './statements.ts';

export const mutations: Record<string, [weight: number, Mutation]> = {
  'new-statement': [36, newStatement],
  'reuse-expression': [14, reuseExpression],
  disguise: [12, disguise],
  'replace-expression': [6, replaceExpression],
  'misplace-expression': [7, misplaceExpression],
  'reuse-name': [1, reuseName],
  'qualify-name': [2, qualifyName],
  'swap-operator': [0.7, swapOperator],
  'swap-number': [1.5, swapNumber],
  'splice-expression': [3, spliceExpression],
  'splice-statement': [2, spliceStatement],
  'splice-definition': [2, spliceDefinition],
  'swap-type': [6, swapType],
  'add-variable': [2, addVariable],
  'sweep-qualifier': [6, sweepQualifier],
  'swap-contract-kind': [0.7, swapContractKind],
  'swap-function-kind': [1, swapFunctionKind],
  'place-layout': [0.3, placeLayout],
  'switch-coder': [0.4, switchCoder],
  'into-base': [1, intoBase],
  'into-library': [1.5, intoLibrary],
  'into-source': [1, intoSource],
  'into-import': [2.5, intoImport],
  'declare-in-base': [1, declareInBase],
  'override-in-derived': [1.5, overrideInDerived],
  inherit: [0.7, inherit],
  remove: [1.5, remove],
  reorder: [1, reorder],
  enclose: [1.5, enclose],
  leave: [2, leave],
};

type Range = Pick<Part, 'start' | 'end'>;

/** `touched` is what earlier mutations wrote. */
export function mutationContextOf(
  dice: Dice,
  program: Parsed,
  donors: Parsed[],
  touched: Range[] = [],
): MutationContext {
  const taken = new Set(program.text.split(/[^\w$]+/));
  return {
    dice,
    program,
    donors,
    pick(test) {
      const all = program.parts.filter(test);
      const recent = all.filter((part) =>
        touched.some(({ start, end }) => start <= part.start && part.end <= end),
      );
      return dice.pick(recent.length > 0 && dice.chance(0.6) ? recent : all);
    },
    fresh(prefix) {
      let number = 1;
      while (taken.has(prefix + number)) number++;
      taken.add(prefix + number);
      return prefix + number;
    },
  };
}

/** Gives nothing where it finds no place, changes nothing, or would change one place twice. */
export function mutationOf(name: string, context: MutationContext): Edit[] | undefined {
  const edits =
    attempt(() => mutations[name]?.[1](context))?.filter(
      (edit) => edit.text !== context.program.textOf(edit),
    ) ?? [];
  const clashes = edits.some((edit, index) =>
    edits.slice(0, index).some(({ start, end }) => edit.start < end && start < edit.end),
  );
  return edits.length === 0 || clashes ? undefined : edits;
}

/** Where the text of the edits stands once they are applied. */
export function touchedBy(edits: Edit[]): Range[] {
  let shift = 0;
  return edits
    .toSorted((a, b) => a.start - b.start || a.end - b.end)
    .map(({ start, end, text }) => {
      const range = { start: start + shift, end: start + shift + Buffer.byteLength(text) };
      shift = range.end - end;
      return range;
    });
}

/** The same fault often comes back with another type, location or operator. */
const neighbouring = [
  'swap-type',
  'swap-type',
  'sweep-qualifier',
  'swap-operator',
  'swap-number',
  'disguise',
  'replace-expression',
];

export function anyMutationName(dice: Dice, { isOldBug }: { isOldBug?: boolean } = {}): string {
  if (isOldBug && dice.chance(0.75)) return dice.pick(neighbouring);
  return dice.weighted(Object.entries(mutations), ([, [weight]]) => weight)[0];
}
