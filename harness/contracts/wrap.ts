/** Adds wrappers to a unit, and takes out of them what the compiler refuses. */

import type { Line } from '../../generators/contracts/wrappers/lines.ts';
import { wrapperOf } from '../../generators/contracts/wrappers/wrapper.ts';
import { wrapperFileOf } from '../../generators/syntax/wrapper-names.ts';
import { accounts } from '../../oracles/contracts/accounts.ts';
import type { Configuration } from '../compilers/matrix.ts';
import type { MeteredCompilers } from '../compilers/metered.ts';
import type { Refusal } from '../compilers/output.ts';
import type { Unit } from './project/units.ts';
import { analyse, sourcesOf } from './search/build.ts';
import type { Wanted } from './unreached.ts';

type Wrappers = Map<string, Line[]>;

/** Each try compiles all the sources. */
const mostTries = 30;

function withWrappers(unit: Unit, wrappers: Wrappers): Unit {
  const added = [...wrappers].map(([name, lines]) => [
    wrapperFileOf(name),
    { content: lines.map(({ text }) => text).join('\n'), path: unit.sources[name]?.path },
  ]);
  return { ...unit, sources: { ...unit.sources, ...Object.fromEntries(added) } };
}

/** Takes out the lines that the errors point at, or a whole wrapper where it cannot do without one. Gives what is lost. */
function mend(wrappers: Wrappers, { places = [] }: Refusal): string[] {
  const blamed = [...wrappers].filter(([name]) => places.some(({ file }) => file === wrapperFileOf(name)));
  return (blamed.length > 0 ? blamed : [...wrappers]).flatMap(([name, lines]) => {
    let start = 0;
    const faulty = lines.filter(({ text }) => {
      const [from, to] = [start, start + text.length + 1];
      start = to;
      return places.some(
        (place) => place.file === wrapperFileOf(name) && place.start >= from && place.start < to,
      );
    });
    if (faulty.length === 0 || faulty.some(({ wraps }) => !wraps)) {
      wrappers.delete(name);
      return [name];
    }
    wrappers.set(
      name,
      lines.filter((line) => !faulty.includes(line)),
    );
    return faulty.flatMap(({ wraps }) => wraps ?? []);
  });
}

/** Absent if the compiler refuses the unit itself. */
export function wrapped(
  compilers: MeteredCompilers,
  unit: Unit,
  wanted: Wanted,
  configuration: Configuration,
): Unit | undefined {
  const analysis = analyse(compilers, unit, configuration);
  if (analysis.status !== 'compiled') return undefined;
  const all = sourcesOf(unit, analysis.trees);
  const wrappers: Wrappers = new Map();
  const leftOut: string[] = [];
  for (const source of all.filter(({ name }) => Object.hasOwn(wanted, name) && unit.entries.includes(name))) {
    const wrapper = wrapperOf(source, all, wanted[source.name] ?? {}, accounts.deployer);
    if (wrapper.lines.length > 0) wrappers.set(source.name, wrapper.lines);
    leftOut.push(...wrapper.leftOut);
  }
  for (let tries = 1; wrappers.size > 0; tries++) {
    const result = analyse(compilers, withWrappers(unit, wrappers), configuration, { trees: false });
    if (result.status === 'compiled') break;
    leftOut.push(...mend(wrappers, tries < mostTries ? result : { ...result, places: [] }));
  }
  const notes =
    leftOut.length > 0 ? [`no wrapper could be written for ${[...new Set(leftOut)].join(', ')}`] : [];
  return {
    ...withWrappers(unit, wrappers),
    settings: { ...unit.settings, notes: [...(unit.settings.notes ?? []), ...notes] },
  };
}
