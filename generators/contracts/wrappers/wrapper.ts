/** Writes contracts that make libraries, free functions and abstract contracts callable from outside. */

import type { AstNode, Source } from '../../syntax/solc-ast.ts';
import { wrapperNameOf } from '../../syntax/wrapper-names.ts';
import { heirOf } from './heirs.ts';
import { exposing, Imports, isInternalFunction, type Line } from './lines.ts';

export interface Wrapper {
  lines: Line[];
  /** The functions that it does not call. */
  leftOut: string[];
}

/** What of one file is to be wrapped. */
export interface Order {
  /** Libraries and abstract contracts. By default all libraries, and the free functions. */
  only?: string[];
  /** The abstract contracts, where `only` is absent. */
  abstracts?: string[];
  /** The names of functions that contracts call already. */
  reached?: string[];
}

function contractOf(head: string, members: Line[]): Line[] {
  return [
    { text: `contract ${head} {` },
    ...members.map((line) => ({ ...line, text: line.text && `    ${line.text}` })),
    { text: '}' },
  ];
}

/** Free functions go by their file's name. */
export function wrapperOf(
  source: Source,
  all: Source[],
  { only, abstracts = [], reached = [] }: Order,
  deployer: string,
): Wrapper {
  const imports = new Imports(all);
  const stem = source.name.replace(/^.*\/|\.sol$/gis, '').replace(/^(?=\d)|\W/g, '_');
  const top = source.ast.nodes ?? [];
  const libraries = [
    ...top.filter(({ contractKind }) => contractKind === 'library'),
    { name: top.some(({ name }) => name === stem) ? `${stem}Functions` : stem, nodes: top },
  ];
  const isWanted = (routine: AstNode): boolean =>
    isInternalFunction(routine) && !reached.includes(routine.name ?? '');
  const contracts = [
    ...libraries
      .filter(({ name = '' }) => only?.includes(name) ?? true)
      .map(({ name: owner = '', nodes = [] }) =>
        contractOf(
          wrapperNameOf(owner),
          exposing(nodes.filter(isWanted), imports, { owner, calleeOf: ({ id }) => imports.nameOf(id) }),
        ),
      ),
    ...top
      .filter(({ abstract, name = '' }) => abstract && (only ?? abstracts).includes(name))
      .map((each) =>
        contractOf(
          `${wrapperNameOf(each.name ?? '')} is ${imports.nameOf(each.id)}`,
          heirOf(each, imports, deployer),
        ),
      ),
  ];
  const lines = contracts
    .map((each) => each.filter(({ text }) => text))
    .filter((each) => each.length > 2)
    .flat();
  const head = ['pragma experimental ABIEncoderV2;', ...imports.lines.values()].map((text) => ({ text }));
  return {
    lines: lines.length > 0 ? [...head, ...lines] : [],
    leftOut: contracts.flat().flatMap(({ text, wraps }) => (text ? [] : (wraps ?? []))),
  };
}
