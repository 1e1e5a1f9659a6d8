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
] as const;

/**
 * The table has each value with each use. Random programs are for what lies between cells: several statements on one
 * state, under control flow, across contracts. A narrow case takes one theme of each list. No two lengths have a common
 * factor, so as the turns go by, each pair of themes comes up once before any comes up again.
 */
const lists = [
  [
    'arrays',
    'structs',
    'bytes',
    'mappings',
    'recursiveStructs',
    'functionValues',
    'nesting',
    'enums',
    'addresses',
    'userTypes',
    'fixedBytes',
  ],
  ['memory', 'calldata', 'transient', 'immutables', 'constants', 'layoutAt', 'getters'],
  ['copies', 'delete', 'resizing', 'tuples', 'events', 'effects', 'damage', 'unchecked'],
  ['calls', 'recursion', 'modifiers', 'tryCatch', 'failures', 'loops', 'branches', 'lowLevel', 'manyLocals'],
  ['inheritance', 'libraries', 'externalCalls', 'creation', 'ether'],
] as const;

/** A group of productions that a case turns up, down or off together. */
export type Theme = (typeof arithmeticThemes)[number] | (typeof lists)[number][number] | 'assembly';
export type Swarm = Record<Theme, number> & {
  /** The case dwells on a few themes, with few types, flat code and little else. */
  narrow: boolean;
};
const allThemes = [...new Set<Theme>([...arithmeticThemes, ...lists.flat(), 'assembly'])];

export type CompilerPart = 'optimiser' | 'ir';

/** What a theme has no work without. */
const companions: Partial<Record<Theme, Theme[]>> = {
  nesting: ['arrays', 'structs'],
  recursiveStructs: ['copies'],
  recursion: ['calls'],
  manyLocals: ['calls'],
  tryCatch: ['externalCalls', 'failures'],
  layoutAt: ['inheritance'],
  lowLevel: ['addresses'],
};

/** A case does not dwell on what its releases lack. */
const needs: Partial<Record<Theme, Construct>> = {
  lowLevel: 'seriesEight',
  immutables: 'immutables',
  layoutAt: 'layoutAt',
  manyLocals: 'manyLocals',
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

function narrowSwarm(
  dice: Dice,
  reach: Reach,
  { stressed = [], turn = dice.int(0, 2 ** 30) }: SwarmOptions,
): Swarm {
  const swarm = { ...emptySwarm(), narrow: true };
  const chosen = lists.map((list): Theme => list[turn % list.length] as Theme);
  // Only assembly shows an optimiser the memory and the storage, and only the IR generator moves variables to memory.
  if (dice.chance(stressed.includes('optimiser') ? 0.5 : 0.15)) chosen.push('assembly');
  if (stressed.includes('ir') && dice.chance(0.15)) chosen.push('manyLocals', 'recursion');
  for (const theme of dice.list(1, 3, () => dice.pick(allThemes))) swarm[theme] = 1;
  for (const theme of chosen.flatMap((each) => companions[each] ?? [])) swarm[theme] = 3;
  for (const theme of chosen) swarm[theme] = 5;
  return withoutUnavailable(swarm, reach);
}

const narrowShare = 0.88;

export interface SwarmOptions {
  /** Only the themes of pure arithmetic. */
  arithmeticOnly?: boolean;
  /** The parts that every compiler in reach runs. Themes that stress one come up more often. */
  stressed?: CompilerPart[];
  /** The place in the rotation of themes. By default it is drawn. */
  turn?: number;
}

/**
 * Features crowd each other out in an even mix, and compiling is too dear to wait for a rare pair
 * to meet. So most cases are narrow, and even the others leave out many themes and favour a few.
 */
export function drawSwarm(dice: Dice, reach: Reach, options: SwarmOptions = {}): Swarm {
  const { arithmeticOnly } = options;
  if (!arithmeticOnly && dice.chance(narrowShare)) return narrowSwarm(dice, reach, options);
  const themes: Theme[] = arithmeticOnly ? [...arithmeticThemes] : allThemes;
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
    'arrays',
    'structs',
    'bytes',
    'recursiveStructs',
    'mappings',
    'memory',
    'calldata',
    'copies',
    'resizing',
  ];
  return !swarm.narrow || themes.some((theme) => swarm[theme] > 0);
}
