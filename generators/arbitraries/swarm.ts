import { type Construct, reachHas } from '../dialect/constructs.ts';
import type { Reach } from '../syntax/case.ts';
import type { Dice } from './dice.ts';

const arithmeticThemes = [
  'arithmetic',
  'powers',
  'shifts',
  'bits',
  'modular',
  'conversions',
  'conditionals',
  'constants',
  'spellings',
  'effects',
  'branches',
  'loops',
  'calls',
  'fixedBytes',
  'dirt',
] as const;

const otherThemes = [
  'unchecked',
  'arrays',
  'bytes',
  'structs',
  'recursiveStructs',
  'nesting',
  'mappings',
  'enums',
  'addresses',
  'userTypes',
  'functionValues',
  'memory',
  'calldata',
  'slices',
  'transient',
  'immutables',
  'layoutAt',
  'copies',
  'resizing',
  'delete',
  'allocation',
  'tuples',
  'getters',
  'modifiers',
  'recursion',
  'manyLocals',
  'namedArguments',
  'failures',
  'tryCatch',
  'events',
  'inheritance',
  'ether',
  'externalCalls',
  'creation',
  'libraries',
  'abi',
  'damage',
  'assembly',
  'variableParts',
  'decoders',
  'builtins',
  'lowLevel',
  'interfaces',
  'overloads',
  'sources',
] as const;

/** It shapes the whole program, so only its own group turns it on. */
const exclusiveThemes = ['containers'] as const;
const allThemes = [...arithmeticThemes, ...otherThemes, ...exclusiveThemes];

/** A group of productions that a case turns up, down or off together. */
export type Theme = (typeof allThemes)[number];
export type Swarm = Record<Theme, number> & {
  /** The case dwells on a few related themes, with few types, flat code and little else. */
  narrow: boolean;
};

export type CompilerPart = 'optimiser' | 'ir';

interface ThemeGroup {
  weight: number;
  /** One theme of each list is turned up. */
  oneOf: Theme[][];
  /** About a third of these join in. */
  some: Theme[];
  /** What it mostly tests. It counts for more where every compiler that gets the case has that. */
  stresses?: CompilerPart;
}

const shapes: Theme[] = ['arrays', 'arrays', 'structs', 'structs', 'bytes'];
const elements: Theme[] = ['fixedBytes', 'enums', 'userTypes', 'addresses'];

/** Themes that meet in the same parts of a compiler. */
const themeGroups: ThemeGroup[] = [
  {
    weight: 1.4,
    oneOf: [['recursiveStructs'], ['copies', 'copies', 'copies', 'delete']],
    some: ['resizing', 'memory', 'bytes'],
  },
  {
    weight: 5,
    oneOf: [
      [...shapes, 'bytes', 'bytes', 'mappings'],
      ['copies', 'copies', 'copies', 'delete', 'delete', 'resizing'],
    ],
    some: [
      'arrays',
      'nesting',
      'copies',
      'delete',
      'resizing',
      'memory',
      'memory',
      'allocation',
      'calldata',
      'tuples',
      'getters',
      'assembly',
    ],
  },
  {
    weight: 4,
    oneOf: [
      shapes,
      ['abi', 'abi', 'abi', 'events'],
      ['calldata', 'calldata', 'memory', 'copies', 'copies'],
      ['nesting', 'nesting', 'fixedBytes'],
    ],
    some: ['arrays', 'arrays', 'abi', 'damage', 'damage', 'slices', 'getters', 'failures', 'namedArguments'],
  },
  {
    weight: 2.5,
    oneOf: [
      ['arrays', 'structs'],
      ['externalCalls', 'externalCalls', 'libraries', 'libraries', 'creation'],
      ['calldata', 'calldata', 'memory'],
      ['nesting', 'nesting', 'bytes'],
    ],
    some: ['arrays', 'bytes', 'damage', 'slices', 'namedArguments'],
  },
  {
    weight: 3.5,
    oneOf: [['transient'], ['delete', 'delete', 'effects', 'tuples', 'assembly']],
    some: [...elements, 'getters', 'externalCalls', 'inheritance'],
  },
  {
    weight: 2,
    oneOf: [['immutables', 'allocation', 'allocation', 'constants'], elements],
    some: ['delete', 'delete', 'fixedBytes', 'memory', 'conversions', 'getters', 'effects', 'assembly'],
  },
  {
    weight: 1,
    oneOf: [['tuples'], ['fixedBytes', 'bytes', 'functionValues', 'calldata']],
    some: ['memory', 'calls', 'fixedBytes'],
  },
  {
    weight: 3.5,
    stresses: 'optimiser',
    oneOf: [['assembly']],
    some: [
      'calls',
      'calls',
      'branches',
      'loops',
      'transient',
      'recursion',
      'constants',
      'constants',
      'fixedBytes',
    ],
  },
  {
    weight: 2.5,
    oneOf: [
      ['functionValues', 'functionValues', 'functionValues', 'modifiers', 'tryCatch', 'failures', 'creation'],
      ['calls', 'effects', 'externalCalls'],
    ],
    some: [
      'effects',
      'conditionals',
      'branches',
      'loops',
      'namedArguments',
      'events',
      'events',
      'failures',
      'tuples',
      'unchecked',
    ],
  },
  {
    weight: 0.7,
    oneOf: [['recursion'], ['calls']],
    some: ['branches', 'functionValues', 'loops', 'effects'],
  },
  {
    weight: 1.5,
    stresses: 'ir',
    oneOf: [['manyLocals'], ['recursion', 'recursion', 'recursion', 'modifiers'], ['calls']],
    some: ['branches', 'loops'],
  },
  {
    weight: 1.5,
    oneOf: [['inheritance']],
    some: [
      'layoutAt',
      'ether',
      'ether',
      'modifiers',
      'immutables',
      'creation',
      'transient',
      'calls',
      'interfaces',
      'overloads',
      'sources',
    ],
  },
  {
    weight: 1.2,
    oneOf: [
      ['interfaces', 'interfaces', 'overloads', 'sources'],
      ['inheritance', 'inheritance', 'libraries', 'externalCalls'],
    ],
    some: [
      'interfaces',
      'overloads',
      'sources',
      'sources',
      'getters',
      'calls',
      'constants',
      'events',
      'failures',
      'structs',
      'calldata',
    ],
  },
  {
    weight: 2.2,
    oneOf: [['decoders'], shapes, ['nesting', 'nesting', 'tryCatch', ...elements]],
    some: ['arrays', 'bytes', 'calldata', 'damage', 'tryCatch', 'functionValues'],
  },
  {
    weight: 7,
    oneOf: [['containers'], ['arrays', 'arrays', 'arrays', 'structs', 'structs', 'bytes', 'bytes']],
    some: [...elements, 'arrays', 'nesting', 'dirt', 'allocation', 'functionValues'],
  },
  {
    weight: 1.5,
    oneOf: [['dirt'], ['arithmetic', 'mappings', 'arrays', 'events', 'abi', 'conversions', 'structs']],
    some: [...elements, 'shifts', 'powers', 'memory', 'transient', 'immutables', 'resizing', 'externalCalls'],
  },
  {
    weight: 1.2,
    oneOf: [['variableParts'], ['arrays', 'arrays', 'structs', 'bytes', 'mappings', 'functionValues']],
    some: ['calldata', 'calldata', 'memory', 'copies', 'delete', 'resizing', 'layoutAt', 'layoutAt', 'abi'],
  },
  {
    weight: 0.8,
    oneOf: [['libraries'], ['calldata', 'calldata', 'memory', 'copies'], shapes],
    some: ['calls', 'slices', 'namedArguments', 'overloads', 'sources'],
  },
  {
    weight: 1.2,
    oneOf: [
      ['builtins', 'lowLevel'],
      ['ether', 'ether', 'addresses', 'externalCalls'],
    ],
    some: [
      'builtins',
      'lowLevel',
      'addresses',
      'bytes',
      'fixedBytes',
      'failures',
      'creation',
      'constants',
      'libraries',
    ],
  },
  {
    weight: 1.3,
    oneOf: [['constants'], ['unchecked'], ['arithmetic']],
    some: [
      'getters',
      'sources',
      'conversions',
      'spellings',
      'calls',
      'builtins',
      'bytes',
      'assembly',
      'addresses',
    ],
  },
];

/** A case does not dwell on what its releases lack. */
const needs: Partial<Record<Theme, Construct>> = {
  abi: 'abiEncode',
  builtins: 'seriesEight',
  decoders: 'seriesEight',
  dirt: 'seriesEight',
  interfaces: 'seriesEight',
  lowLevel: 'seriesEight',
  overloads: 'seriesEight',
  sources: 'seriesEight',
  variableParts: 'seriesEight',
  immutables: 'immutables',
  layoutAt: 'layoutAt',
  manyLocals: 'manyLocals',
  slices: 'slices',
  transient: 'transientVariables',
  tryCatch: 'tryCatch',
  userTypes: 'userTypes',
};

function emptySwarm(): Swarm {
  return {
    ...(Object.fromEntries(allThemes.map((theme) => [theme, 0])) as Record<Theme, number>),
    narrow: false,
  };
}

function withoutUnavailable(swarm: Swarm, reach: Reach): Swarm {
  for (const [theme, construct] of Object.entries(needs))
    if (!reachHas(reach, construct)) swarm[theme as Theme] = 0;
  return swarm;
}

function narrowSwarm(dice: Dice, reach: Reach, stressed: CompilerPart[]): Swarm {
  const swarm = { ...emptySwarm(), narrow: true };
  const isAvailable = (theme: Theme): boolean => !needs[theme] || reachHas(reach, needs[theme]);
  const { oneOf, some } = dice.weighted(themeGroups, ({ weight, stresses, oneOf: lists }) =>
    lists.every((themes) => themes.some(isAvailable))
      ? weight * (stresses && stressed.includes(stresses) ? 4 : 1)
      : 0,
  );
  for (const theme of dice.list(1, 3, () => dice.pick([...arithmeticThemes, ...otherThemes, ...elements])))
    swarm[theme] = 1;
  for (const theme of some) if (dice.chance(0.33)) swarm[theme] = dice.pick([1, 3]);
  for (const themes of oneOf) swarm[dice.pick(themes.filter(isAvailable))] = 5;
  return withoutUnavailable(swarm, reach);
}

const narrowShare = 0.88;

export interface SwarmOptions {
  /** Only the themes of pure arithmetic. */
  arithmeticOnly?: boolean;
  /** The parts that every compiler in reach runs. Theme groups that stress one are drawn more often. */
  stressed?: CompilerPart[];
}

/**
 * Features crowd each other out in an even mix, and compiling is too dear to wait for a rare pair
 * to meet. So most cases are narrow, and even the others leave out many themes and favour a few.
 */
export function drawSwarm(
  dice: Dice,
  reach: Reach,
  { arithmeticOnly = false, stressed = [] }: SwarmOptions = {},
): Swarm {
  if (!arithmeticOnly && dice.chance(narrowShare)) return narrowSwarm(dice, reach, stressed);
  const themes: Theme[] = [...arithmeticThemes, ...(arithmeticOnly ? [] : otherThemes)];
  const share = arithmeticOnly ? 0.8 : dice.pick([0.3, 0.5, 0.7]);
  const swarm = emptySwarm();
  for (const theme of themes) if (dice.chance(share)) swarm[theme] = dice.pick([0.5, 1, 1, 2]);
  for (const theme of dice.list(1, arithmeticOnly ? 2 : 4, () => dice.pick(themes))) swarm[theme] = 5;
  if (arithmeticOnly) for (const theme of ['arithmetic', 'powers', 'shifts'] as const) swarm[theme] ||= 1;
  return withoutUnavailable(swarm, reach);
}

/** Whether the case has any use for arrays, structs, mappings or byte strings. */
export function wantsReferences(swarm: Swarm): boolean {
  const themes: Theme[] = [
    ...shapes,
    'recursiveStructs',
    'mappings',
    'memory',
    'calldata',
    'allocation',
    'copies',
    'resizing',
  ];
  return !swarm.narrow || themes.some((theme) => swarm[theme] > 0);
}
