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

const otherThemes = [
  'unchecked',
  'arrays',
  'bytes',
  'structs',
  'recursiveStructs',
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
] as const;

/** A group of productions that a case turns up, down or off together. */
export type Theme = (typeof arithmeticThemes)[number] | (typeof otherThemes)[number];
export type Swarm = Record<Theme, number>;

/**
 * Each case leaves out many themes and dwells on a few. Features that crowd each other out in an
 * even mix then get programs to themselves, and rare pairs meet often.
 */
export function drawSwarm(dice: Dice, arithmeticOnly: boolean): Swarm {
  const themes: Theme[] = [...arithmeticThemes, ...(arithmeticOnly ? [] : otherThemes)];
  const share = arithmeticOnly ? 0.8 : dice.pick([0.3, 0.5, 0.7]);
  const swarm = Object.fromEntries([...arithmeticThemes, ...otherThemes].map((theme) => [theme, 0])) as Swarm;
  for (const theme of themes) if (dice.chance(share)) swarm[theme] = dice.pick([0.5, 1, 1, 2]);
  for (const theme of dice.list(1, arithmeticOnly ? 2 : 4, () =>
    dice.pick(arithmeticOnly ? themes : otherThemes),
  ))
    swarm[theme] = 5;
  if (arithmeticOnly) swarm.arithmetic ||= 1;
  else if (dice.chance(0.12)) swarm.assembly = 8;
  return swarm;
}
