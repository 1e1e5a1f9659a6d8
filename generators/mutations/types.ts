/** Draws types: any at all, or one that lies close to another. */
import type { Dice } from '../arbitraries/dice.ts';
import { elementary, type Location, located, locationOf, type Type } from '../syntax/type-strings.ts';

export function anyLocation(dice: Dice): Location {
  return dice.pick(['memory', 'memory', 'calldata', 'calldata', 'storage']);
}

function anyElementary(dice: Dice): Type {
  const bits = dice.pick([8, 8, 16, 32, 128, 136, 160, 248, 256, 256]);
  const rare = dice.chance(0.02) ? ['fixed', 'ufixed8x1'] : [];
  const sized = [`uint${bits}`, `uint${bits}`, `int${bits}`, `bytes${bits / 8}`];
  return elementary(dice.pick([...sized, 'uint256', 'bool', 'address', 'address payable', ...rare]));
}

function arrayOf(dice: Dice, element: Type, location: Location): Type {
  const length = dice.chance(0.03)
    ? dice.pick(['2**32', '2**64', '2**255'])
    : dice.pick(['', '', '', '1', '2', '3']);
  return located({ is: 'array', element, length, location }, location);
}

/** `named` are the program's own types. */
export function anyType(dice: Dice, named: Type[], depth = 2): Type {
  const inner = (): Type => anyType(dice, named, depth - 1);
  const passed = (): Type[] => dice.list(0, dice.pick([0, 1, 2]), () => located(inner(), 'memory'));
  const nests = Math.min(1, depth);
  return dice.choose<Type>([
    [3, () => anyElementary(dice)],
    [2, () => located(dice.pick(named), anyLocation(dice))],
    [1.5, () => ({ is: 'bytes', name: dice.pick(['bytes', 'string']), location: anyLocation(dice) })],
    [3 * nests, () => arrayOf(dice, inner(), anyLocation(dice))],
    [1.2 * nests, () => ({ is: 'mapping', key: anyType(dice, named, 0), value: inner() })],
    [
      2.5 * nests,
      () => ({
        is: 'function',
        parameters: passed(),
        results: passed(),
        external: dice.chance(0.6),
        mutability: dice.pick(['', 'view', 'pure']),
      }),
    ],
  ]);
}

const mutabilities = ['pure', 'view', ''];

/** One that the type converts to implicitly (`up`), or from. It may be the type itself. */
export function convertible(dice: Dice, type: Type, up: boolean): Type {
  const beyond = <T>(ladder: T[], rung: T): T =>
    dice.pick(
      up ? ladder.slice(Math.max(0, ladder.indexOf(rung))) : ladder.slice(0, ladder.indexOf(rung) + 1 || 1),
    );
  switch (type.is) {
    case 'elementary': {
      const [, family, size] = /^(u?int|bytes)(\d+)$/.exec(type.name) ?? [];
      if (type.name.startsWith('address'))
        return elementary(beyond(['address payable', 'address'], type.name));
      const sizes = [1, 2, 4, 16, 20, 32].map((bytes) => (family === 'bytes' ? bytes : 8 * bytes));
      const ladder = [...new Set([...sizes, Number(size)])].sort((a, b) => a - b);
      return family ? elementary(`${family}${beyond(ladder, Number(size))}`) : type;
    }
    case 'function': {
      const ladder = type.mutability === 'payable' ? ['payable', ''] : mutabilities;
      return { ...type, mutability: beyond(ladder, type.mutability) };
    }
    case 'tuple':
      return { ...type, parts: type.parts.map((part) => convertible(dice, part, up)) };
    case 'array':
    case 'bytes':
    case 'struct': {
      if (up) return dice.chance(0.6) ? located(type, 'memory') : type;
      return type.location === 'memory' ? located(type, anyLocation(dice)) : type;
    }
    default:
      return type;
  }
}

/** As `convertible`, for a copy into storage, which also converts elements and lengths. */
export function storable(dice: Dice, type: Type, up: boolean): Type {
  if (type.is !== 'array')
    return 'location' in type ? located(type, anyLocation(dice)) : convertible(dice, type, up);
  const other = up ? dice.pick(['', type.length && `${type.length} + 1`]) : type.length ? '1' : '2';
  const length = dice.chance(0.3) ? other : type.length;
  return located({ ...type, length, element: storable(dice, type.element, up) }, anyLocation(dice));
}

/** A type that differs in one respect. */
export function neighbour(dice: Dice, type: Type, named: Type[]): Type {
  const inside = (part: Type): Type => neighbour(dice, part, named);
  const location = locationOf(type) ?? 'memory';
  if (type.is === 'array' && dice.chance(0.7))
    return arrayOf(dice, dice.chance(0.6) ? inside(type.element) : type.element, location);
  if (type.is === 'mapping' && dice.chance(0.8))
    return {
      ...type,
      ...(dice.chance(0.5) ? { key: anyType(dice, named, 0) } : { value: inside(type.value) }),
    };
  if (type.is === 'function' && dice.chance(0.3)) return { ...type, external: !type.external };
  return dice.choose<Type>([
    [3, () => convertible(dice, type, dice.chance(0.5))],
    [1, () => arrayOf(dice, type, location)],
    [2, () => anyType(dice, named)],
  ]);
}
