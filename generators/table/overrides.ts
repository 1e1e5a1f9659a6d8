/** The table of overrides: each sort of virtual member, in each small hierarchy, with each way to call it. */

import { needed } from '../arbitraries/dice.ts';
import { uint256 } from '../syntax/types.ts';
import type { Consumer } from './consumers.ts';
import type { Producer } from './producers.ts';
import type { Writer } from './writer.ts';

/** The bases of each contract, by their place. The last contract inherits from all. */
const shapes: Record<string, number[][]> = {
  chain: [[], [0], [1]],
  fork: [[], [], [0, 1]],
  diamond: [[], [0], [0], [1, 2]],
  // In the linearisation, an unrelated contract comes between one and its base.
  interloper: [[], [], [0], [0, 1, 2]],
};

/** What a contract has of the member. `super` is a body that calls the next one. */
const roles = ['none', 'abstract', 'body', 'super'] as const;
type Role = (typeof roles)[number];

export const virtuals = [
  'a virtual function',
  'a virtual public function',
  'an external function with public overrides',
  'an external function with public overrides in memory',
  'a virtual modifier',
];
const [, , opened, relocated, modifier] = virtuals;
const isOpened = ({ row }: Writer): boolean => row === opened || row === relocated;

class Hierarchy {
  readonly bases: number[][];
  readonly roles: Role[];

  constructor(bases: number[][], chosen: Role[]) {
    [this.bases, this.roles] = [bases, chosen];
  }

  /** The nearest contracts above this one that have the member. */
  overridden(place: number): number[] {
    const nearest = (base: number): number[] =>
      this.roles[base] === 'none' ? this.overridden(base) : [base];
    return [...new Set(this.bases[place]?.flatMap(nearest))];
  }

  above(place: number): number[] {
    return (this.bases[place] ?? []).flatMap((base) => [base, ...this.above(base)]);
  }

  /** The last contract that has no base. */
  get lastRoot(): number {
    return this.bases.findLastIndex(({ length }) => length === 0);
  }

  hasBody(place: number): boolean {
    return this.roles[place] === 'body' || this.roles[place] === 'super';
  }

  /** Whether the rules of overriding allow the role, and the last contract ends with a body. */
  allows(place: number): boolean {
    const [role, over] = [this.roles[place], this.overridden(place)];
    const isLast = place === this.roles.length - 1;
    // A base without a body needs no override where one path alone implements it.
    const rivals = over.filter(
      (each) => this.hasBody(each) || !over.some((other) => this.above(other).includes(each)),
    );
    if (role === 'none') return rivals.length === 1 && (!isLast || this.hasBody(rivals[0] as number));
    if (role === 'abstract') return !isLast && !over.some((each) => this.hasBody(each));
    return role === 'body' || over.some((each) => this.hasBody(each));
  }
}

/** The cell's contracts are numbered, as the member is named. */
const contractAt = (w: Writer, place: number): string => `H${w.declared}_${place}`;

function memberAt(w: Writer, hierarchy: Hierarchy, place: number): string {
  const [name, role, over] = [w.declared, hierarchy.roles[place], hierarchy.overridden(place)];
  const list = over.length > 1 ? `(${over.map((each) => contractAt(w, each)).join(', ')})` : '';
  const words = over.length > 0 ? `virtual override${list}` : 'virtual';
  if (w.row === modifier) {
    needed(role !== 'super');
    const body = role === 'abstract' ? ';' : ` { _; ${name}_${place} = p + 1; }`;
    return `uint256 ${name}_${place}; modifier ${name}(uint256 p) ${words}${body}`;
  }
  const isExternal = isOpened(w) && place === hierarchy.lastRoot;
  if (isOpened(w) && role === 'super')
    w.only(hierarchy.above(place).some((each) => hierarchy.hasBody(each) && each !== hierarchy.lastRoot));
  const [parameter, value] =
    w.row === relocated ? [`uint256[1] ${isExternal ? 'calldata' : 'memory'}`, 'p[0]'] : ['uint256', 'p'];
  const visibility = isExternal ? 'external' : w.row === virtuals[0] ? 'internal' : 'public';
  const body =
    role === 'abstract'
      ? ';'
      : ` { return ${role === 'super' ? `super.${name}(p)` : value} * 8 + ${place + 1}; }`;
  return `function ${name}(${parameter} p) ${visibility} ${words} returns (uint256)${body}`;
}

const argumentFor = (w: Writer, x: string): string => (w.row === relocated ? `[${x}]` : x);

/** A function that reaches the member by that path. */
function callerOf(w: Writer, name: string, path: string): string {
  return w.row === modifier
    ? `function ${name}(uint256 p) internal ${path}(p) returns (uint256) { return p; }`
    : `function ${name}(uint256 p) internal returns (uint256) { return ${path}(${argumentFor(w, 'p')}); }`;
}

/** Gives the name of the first contract with a body that can be called by its name, if there is one. */
function writing(hierarchy: Hierarchy): Producer {
  return (w) => {
    w.need(w.row === modifier ? 'abstractModifiers' : 'virtualKeyword');
    if (w.row === modifier) w.need('virtualModifiers');
    for (const [place, bases] of hierarchy.bases.entries()) {
      const heritage = bases.length > 0 ? ` is ${bases.map((base) => contractAt(w, base)).join(', ')}` : '';
      const members = [
        hierarchy.roles[place] !== 'none' && memberAt(w, hierarchy, place),
        place === 0 && callerOf(w, `root${w.declared}`, `${isOpened(w) ? 'this.' : ''}${w.declared}`),
      ];
      w.homes.file.push(
        `abstract contract ${contractAt(w, place)}${heritage} { ${members.filter(Boolean).join(' ')} }`,
      );
    }
    w.bases.push(contractAt(w, hierarchy.roles.length - 1));
    const first = hierarchy.roles.findIndex(
      (_, place) => hierarchy.hasBody(place) && (!isOpened(w) || place !== hierarchy.lastRoot),
    );
    return { text: first < 0 ? '' : contractAt(w, first) };
  };
}

export const hierarchies: Record<string, Producer> = Object.fromEntries(
  Object.entries(shapes).flatMap(([shape, bases]) =>
    bases
      .reduce<Role[][]>((lists) => lists.flatMap((list) => roles.map((role) => [...list, role])), [[]])
      .map((chosen) => new Hierarchy(bases, chosen))
      .filter((hierarchy) => bases.every((_, place) => hierarchy.allows(place)))
      .map((hierarchy) => [`${shape} of ${hierarchy.roles.join('/')}`, writing(hierarchy)]),
  ),
);

/** `pathOf` gets the name of a base with a body. */
function calling(pathOf: (w: Writer, base: string) => string): Consumer {
  return (w, { text }) => {
    const name = w.define('contract', 'call', (each) =>
      callerOf(w, each, pathOf(w, needed(text !== '' && text))),
    );
    return w.shows(`${name}(${w.index})`, uint256);
  };
}

function notModifier(w: Writer, path: string): string {
  w.only(w.row !== modifier);
  return path;
}

export const dispatches: Record<string, Consumer> = {
  'called from the root': (w) => w.shows(`root${w.declared}(${w.index})`, uint256),
  'called from the root in the constructor': (w) => {
    needed(!isOpened(w));
    return w.shows(w.state(uint256, '', `root${w.declared}(1)`), uint256);
  },
  'called by the name of a base': calling((w, base) => {
    if (w.row === modifier) w.need('seriesEight');
    return `${base}.${w.declared}`;
  }),
  'called through super': calling((w) => notModifier(w, `super.${w.declared}`)),
  'called through a pointer to super': calling((w) => {
    w.need('fileLevelConstants');
    return notModifier(w, `(p > 0 ? super.${w.declared} : ${w.declared})`);
  }),
};
