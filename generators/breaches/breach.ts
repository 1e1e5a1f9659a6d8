/** A breach breaks one rule of the documentation in a valid program, so that every compiler must refuse it. */

import type { Target } from '../dialect/targets.ts';
import { printSources } from '../printer/program.ts';
import { reference } from '../syntax/expressions.ts';
import type { Contract, Program, Routine, StateVariable } from '../syntax/program.ts';
import { emptyContract, plainRoutine } from '../syntax/program.ts';
import type { Statement } from '../syntax/statements.ts';
import { evaluated } from '../syntax/statements.ts';
import { uint256, type Variable } from '../syntax/types.ts';
import { replace } from '../syntax/walk.ts';

export type Sources = Record<string, string>;

export interface Rule {
  /** The section of the documentation that states it. */
  source: string;
  /** Each place where the program can break it, in an order that depends on the program alone. */
  breaches(program: Program, target: Target): (() => Sources)[];
}

/** A function, with what its code can name. */
export interface Site {
  routine: Routine;
  owner?: Contract;
  variables: (Variable & { home?: StateVariable['home'] })[];
}

export function sitesOf(program: Program): Site[] {
  const owners = [undefined, ...program.contracts.filter(({ outline }) => !outline)];
  return owners.flatMap((owner) =>
    (owner ?? program).routines.map((routine) => ({
      routine,
      owner,
      variables: [...routine.parameters, ...(owner?.variables ?? []), ...program.variables],
    })),
  );
}

const marker = 'BREACH';

/** Each program in which a statement runs whenever the function does. */
type Placing = (program: Program, site: Site, statement: Statement) => (() => Program)[];

const inFunction: Placing = (program, { routine }, statement) => [
  () => replace(program, routine, { ...routine, body: [statement, ...routine.body] }),
];

/** The function gets a harmless modifier, and a new contract overrides that. */
export const inOverridingModifier: Placing = (program, { routine, owner }, statement) => {
  if (!owner || owner.library || routine.name === 'constructor') return [];
  const modifier = (...body: Statement[]): Routine => ({
    ...plainRoutine('guard'),
    visibility: 'modifier',
    body: [...body, { stmt: 'placeholder' }],
  });
  const guarded = { ...routine, modifiers: [...routine.modifiers, { name: 'guard', args: [] }] };
  const base = {
    ...owner,
    routines: [modifier(), ...owner.routines.map((each) => (each === routine ? guarded : each))],
  };
  const contracts = [
    ...program.contracts.map((each) => (each === owner ? base : each)),
    heirOf(owner, modifier(statement)),
  ];
  return [() => ({ ...program, contracts })];
};

export function heirOf({ name }: Contract, routine: Routine): Contract {
  return { ...emptyContract('Heir'), bases: [{ name, args: [] }], routines: [routine] };
}

/** The rule is broken by one of these statements, by default at the start of a function. */
export function inserting(
  source: string,
  statements: (site: Site, program: Program) => (string | false)[],
  placing = inFunction,
): Rule {
  const mark = evaluated(reference({ name: marker, type: uint256 }));
  const breaches: Rule['breaches'] = (program, target) =>
    sitesOf(program).flatMap((site) =>
      placing(program, site, mark).flatMap((marked) =>
        statements(site, program)
          .filter((text) => text !== false)
          .map(
            (text) => () =>
              Object.fromEntries(
                Object.entries(printSources(marked(), target)).map(([name, code]) => [
                  name,
                  code.replace(`    ${marker};\n`, `    ${text}\n`),
                ]),
              ),
          ),
      ),
    );
  return { source, breaches };
}

/** The rule is broken by one of these statements about a variable. */
export function misusing(
  source: string,
  statements: (variable: Site['variables'][number], site: Site) => (string | false)[] | false,
): Rule {
  return inserting(source, (site) => site.variables.flatMap((variable) => statements(variable, site) || []));
}

/** The rule is broken by putting the second of a pair in the place of the first. */
export function changing(source: string, changes: (program: Program) => [object, object][]): Rule {
  return {
    source,
    breaches: (program, target) =>
      changes(program).map(
        ([part, other]) =>
          () =>
            printSources(replace(program, part, other), target),
      ),
  };
}

/** The rule is broken by replacing a match of the pattern, which is anchored to a whole line of the source. */
export function editing(
  source: string,
  pattern: RegExp,
  replacement: string,
  isExempt?: (program: Program, line: string) => boolean,
): Rule {
  const breaches: Rule['breaches'] = (program, target) => {
    const sources = printSources(program, target);
    return Object.entries(sources).flatMap(([name, code]) => {
      const lines = code.split('\n');
      return lines.flatMap((line, index) =>
        pattern.test(line) && !isExempt?.(program, line)
          ? () => ({ ...sources, [name]: lines.with(index, line.replace(pattern, replacement)).join('\n') })
          : [],
      );
    });
  };
  return { source, breaches };
}
