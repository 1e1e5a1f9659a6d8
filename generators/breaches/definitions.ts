/** Rules about definitions, and how they override each other. */

import { literal } from '../syntax/expressions.ts';
import { inheritedFrom } from '../syntax/inheritance.ts';
import {
  type Contract,
  contractNamed,
  emptyContract,
  mainContract,
  type Program,
  plainRoutine,
  type Routine,
  type StateVariable,
} from '../syntax/program.ts';
import { at, bool, hasLiterals, isValue, locationOf, type Variable } from '../syntax/types.ts';
import { changing, editing, heirOf, type Rule } from './breach.ts';

/** A new contract derives from one that is there, and overrides one function with another header. */
function overriding(changes: (original: Routine) => Partial<Routine>[]): Rule {
  return changing('Contracts, "Function Overriding"', ({ contracts }) =>
    contracts
      .filter(({ library, outline }) => !library && !outline)
      .flatMap((owner) =>
        owner.routines
          .filter(
            (each) =>
              each.name !== 'constructor' && each.visibility !== 'modifier' && each.visibility !== 'private',
          )
          .flatMap((original) =>
            changes(original).map(
              (change): Routine => ({ ...original, modifiers: [], body: [{ stmt: 'require' }], ...change }),
            ),
          )
          .map((routine): [object, object] => [contracts, [...contracts, heirOf(owner, routine)]]),
      ),
  );
}

/** From 0.8.8 on, a function needs no `override` for an interface. */
function implementsInterface({ contracts }: Program, line: string): boolean {
  return contracts.some(
    ({ outline, routines }) =>
      outline === 'interface' && routines.some(({ name }) => line.includes(` ${name}(`)),
  );
}

function relocated(variables: Variable[]): Variable[][] {
  return variables.flatMap((variable, index) => {
    const location = locationOf(variable.type);
    const type = at(variable.type, location === 'memory' ? 'calldata' : 'memory');
    return location ? [variables.with(index, { ...variable, type })] : [];
  });
}

function declaring(
  source: string,
  changes: (variable: StateVariable) => (Partial<StateVariable> | false)[],
): Rule {
  return changing(source, ({ contracts }) =>
    contracts
      .flatMap(({ variables }) => variables)
      .flatMap((variable) =>
        changes(variable).flatMap((change): [object, object][] =>
          change ? [[variable, { ...variable, ...change }]] : [],
        ),
      ),
  );
}

export const rulesOfDefinition = {
  'override-in-other-location': overriding(({ parameters, returns, visibility }) =>
    visibility === 'external'
      ? []
      : [
          ...relocated(parameters).map((each) => ({ parameters: each })),
          ...relocated(returns).map((each) => ({ returns: each })),
        ],
  ),
  'override-with-other-results': overriding(({ returns }) => [
    { returns: [...returns, { name: 'extra', type: bool }] },
  ]),
  'override-with-other-visibility': overriding(({ visibility }) => [
    { visibility: visibility === 'public' ? 'external' : visibility === 'internal' ? 'public' : 'internal' },
  ]),
  'override-that-promises-less': overriding(({ mutability }) =>
    (['view', 'nonpayable', 'payable'] as const)
      .filter((other) => other !== mutability && !(other === 'view' && mutability === 'nonpayable'))
      .map((other) => ({ mutability: other })),
  ),
  'override-not-declared': editing(
    'Contracts, "Function Overriding"',
    /^( +(?:function|modifier) [^"]*) override(?:\([^)]*\))?/,
    '$1',
    implementsInterface,
  ),
  'override-of-unnamed-base': editing(
    'Contracts, "Function Overriding"',
    /^( +function [^"]* override\()\w+, /,
    '$1',
  ),
  'override-of-final-function': editing(
    'Contracts, "Function Overriding"',
    /^( +(?:function|modifier) [^"]*) virtual\b/,
    '$1',
  ),
  'missing-implementation': changing('Contracts, "Abstract Contracts"', (program) => {
    const main = contractNamed(program, mainContract);
    const isLeftOpen = (routine: Routine): boolean =>
      inheritedFrom(program, main, routine).some(({ outline }) => outline);
    const base: Contract = {
      ...emptyContract('Open'),
      outline: 'abstract',
      routines: [plainRoutine('open')],
    };
    const heir = { ...main, bases: [{ name: base.name, args: [] }, ...main.bases] };
    return [
      ...main.routines
        .filter(isLeftOpen)
        .map((routine): [object, object] => [
          main.routines,
          main.routines.filter((each) => each !== routine),
        ]),
      [program.contracts, [base, ...program.contracts.map((each) => (each === main ? heir : each))]],
    ];
  }),
  'definition-twice': changing('Contracts, "Function Overloading"', (program) =>
    [program, ...program.contracts].flatMap(({ routines }) =>
      routines.map((routine): [object, object] => [routines, [...routines, { ...routine }]]),
    ),
  ),
  'location-left-out': editing(
    'Types, "Data location"',
    /^( *function \w+\([^()]*) (?:memory|calldata|storage)\b/,
    '$1',
  ),
  'payable-inside': editing(
    'Contracts, "Functions"',
    /^( +function \w+\([^()]*\) (?:internal|private))(?= returns| \{)/,
    '$1 payable',
  ),
  'constant-without-value': declaring('Contracts, "Constant"', ({ home }) => [
    home === 'constant' && { value: undefined },
  ]),
  'immutable-reference': declaring(
    'Contracts, "Constant and Immutable State Variables"',
    ({ type, home }) => [
      home === 'storage' &&
        (type.kind === 'bytes' || (type.kind === 'array' && isValue(type.element))) && { home: 'immutable' },
    ],
  ),
  'transient-with-value': declaring('Contracts, "Transient Storage"', ({ type, home }) => [
    home === 'transient' && hasLiterals(type) && { value: literal(type, 0n) },
  ]),
  'too-many-topics': editing(
    'Contracts, "Events"',
    /^( *event \w+\()(?=\w)/,
    `$1${'bool indexed, '.repeat(5)}`,
  ),
} satisfies Record<string, Rule>;
