/** Adds wrappers to a unit, for the libraries and free functions that no contract would reach. */

import { type Line, wrapperOf } from '../../generators/contracts/wrappers.ts';
import type { AstNode } from '../../generators/syntax/solc-ast.ts';
import { contractNamesIn, isCode, tokensOf } from '../../generators/syntax/tokens.ts';
import { wrapperFileOf } from '../../generators/syntax/wrapper-names.ts';
import type { Configuration } from '../compilers/matrix.ts';
import type { MeteredCompilers } from '../compilers/metered.ts';
import { closureOf } from './project/imports.ts';
import type { Project } from './project/load.ts';
import type { Unit } from './project/units.ts';
import { analyse } from './search/build.ts';
import type { Selection } from './selection.ts';

/** The entries to wrap, and the names that `--contract` gave. */
export interface Wanted {
  files: string[];
  names?: string[];
}

/** The words that start a file's definitions, with `abstract contract` as `abstract`. */
function definitionWordsIn(content: string): Set<string> {
  const words = new Set<string>();
  let [depth, last] = [0, ''];
  for (const { text } of tokensOf(content).filter(isCode)) {
    if (depth === 0 && last !== 'abstract') words.add(text);
    depth += Number(text === '{') - Number(text === '}');
    last = text;
  }
  return words;
}

export function wantedIn({ sources, entries }: Project, { contract, args, value }: Selection): Wanted {
  const contentOf = (name: string): string => sources.get(name)?.content ?? '';
  const words = new Map(entries.map((name) => [name, definitionWordsIn(contentOf(name))]));
  const having = (...wanted: string[]): string[] =>
    entries.filter((name) => wanted.some((word) => words.get(name)?.has(word)));
  if (contract?.length) {
    const names = contract.map((each) => each.replace(/^.*:/s, ''));
    const declares = (file: string): boolean =>
      contractNamesIn(contentOf(file)).some((name) => names.includes(name));
    return { files: having('library').filter(declares), names };
  }
  const reached = closureOf(sources, having('contract'));
  const isForOne = args !== undefined || value !== undefined;
  return { files: isForOne ? [] : having('library', 'function').filter((name) => !reached.has(name)) };
}

/** Each try compiles all the sources. */
const mostTries = 30;

/** Absent if the compiler refuses the unit itself. A function that the compiler will not let be wrapped is left out. */
export function wrapped(
  compilers: MeteredCompilers,
  unit: Unit,
  { files, names }: Wanted,
  configuration: Configuration,
): Unit | undefined {
  const analysis = analyse(compilers, unit, configuration);
  if (analysis.status !== 'compiled') return undefined;
  const all = Object.entries(unit.sources).map(([name, { content }]) => ({
    name,
    content,
    ast: analysis.trees[name]?.ast as AstNode,
  }));
  const wrappers = new Map<string, Line[]>();
  const leftOut: string[] = [];
  for (const source of all.filter(({ name }) => files.includes(name) && unit.entries.includes(name))) {
    const wrapper = wrapperOf(source, all, (name) => names?.includes(name) ?? true);
    if (wrapper.lines.length > 0) wrappers.set(source.name, wrapper.lines);
    leftOut.push(...wrapper.leftOut);
  }
  for (let tries = 1; ; tries++) {
    const added = [...wrappers].map(([name, lines]) => [
      wrapperFileOf(name),
      { content: lines.map(({ text }) => text).join('\n'), path: unit.sources[name]?.path },
    ]);
    const candidate = { ...unit, sources: { ...unit.sources, ...Object.fromEntries(added) } };
    const result = wrappers.size > 0 ? analyse(compilers, candidate, configuration) : analysis;
    if (result.status === 'compiled') {
      const notes =
        leftOut.length > 0 ? [`no wrapper could be written for ${[...new Set(leftOut)].join(', ')}`] : [];
      return {
        ...candidate,
        settings: { ...unit.settings, notes: [...(unit.settings.notes ?? []), ...notes] },
      };
    }
    const placeIn = (name: string): string | undefined => result.message.split(`${wrapperFileOf(name)}:`)[1];
    const blamed = tries < mostTries ? [...wrappers].filter(([name]) => placeIn(name)) : [];
    for (const [name, lines] of blamed.length > 0 ? blamed : [...wrappers]) {
      const line = blamed.length > 0 ? lines[Number.parseInt(placeIn(name) ?? '', 10) - 1] : undefined;
      leftOut.push(...(line?.wraps ? [line] : lines).flatMap(({ wraps }) => wraps ?? []));
      if (line?.wraps)
        wrappers.set(
          name,
          lines.filter((each) => each !== line),
        );
      else wrappers.delete(name);
    }
  }
}
