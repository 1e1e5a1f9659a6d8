/** Chooses among a project's compilers for some of its files. */
import semver from 'semver';
import { versionPragmasIn } from '../../../generators/syntax/tokens.ts';
import type { Settings, ToolConfig } from './common/settings.ts';
import { closureOf, type SourceFile } from './imports.ts';

export interface Choices extends Pick<ToolConfig, 'compilers' | 'overrides'> {
  sources: Map<string, SourceFile>;
}

/** An override that all the files share, or else the newest compiler that their pragmas allow. */
export function settingsFor({ sources, compilers, overrides }: Choices, entries: string[]): Settings {
  const [override, ...others] = entries.map((name) => overrides.get(name));
  if (override && others.every((each) => each === override)) return override;
  if (compilers.length === 1) return compilers[0];
  const ranges = [...closureOf(sources, entries).values()]
    .flatMap(({ content }) => versionPragmasIn(content))
    .filter((range) => semver.validRange(range));
  const suits = ({ releases }: Settings): boolean =>
    releases.every((release) => ranges.every((range) => semver.satisfies(release, range)));
  return compilers.find(suits) ?? compilers[0];
}
