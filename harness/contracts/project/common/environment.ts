/** The variables by which Foundry is configured. */
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { readText } from '../../../io/user-files.ts';

export type Environment = Record<string, string | undefined>;

const assignment =
  /^[ \t]*(?:export[ \t]+)?((?:FOUNDRY|DAPP)_\w+)[ \t]*=[ \t]*(?:"([^"]*)"|'([^']*)'|(.*))/gm;

/** forge also reads the project's `.env`, below the real environment. Only Foundry's own variables are taken from it. */
export function withDotEnv(root: string, environment: Environment): Environment {
  const path = join(root, '.env');
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return environment;
  const all = { ...environment };
  for (const [, name = '', double, single, bare = ''] of readText(path).matchAll(assignment))
    all[name] ??= double?.replaceAll('\\n', '\n') ?? single ?? bare.replace(/(^|\s)#.*/, '').trim();
  return all;
}

function valueIn(raw: string): unknown {
  const text = raw.trim();
  if (text === 'true' || text === 'false') return text === 'true';
  if (/^\d+$/.test(text)) return Number(text);
  if (/^\[.*\]$/s.test(text)) return text.slice(1, -1).split(',').filter(Boolean).map(valueIn);
  return text.replace(/^"(.*)"$/s, '$1');
}

export interface Variable {
  name: string;
  key: string;
  value: unknown;
}

/** The variables that set one of these keys of the config. A later one goes before an earlier. */
export function variablesFor(keys: string[], environment: Environment): Variable[] {
  const prefixed = (prefix: string): [string, string][] =>
    keys.filter((key) => key !== 'remappings').map((key) => [prefix + key.toUpperCase(), key]);
  const names: [name: string, key: string][] = [
    ['DAPP_SOLC_VERSION', 'solc'],
    ['FOUNDRY_SOLC_VERSION', 'solc'],
    ...prefixed('DAPP_'),
    ['DAPP_BUILD_OPTIMIZE', 'optimizer'],
    ['DAPP_BUILD_OPTIMIZE_RUNS', 'optimizer_runs'],
    ...prefixed('FOUNDRY_'),
  ];
  return names.flatMap(([name, key]) => {
    const text = environment[name];
    if (!text) return [];
    return [{ name, key, value: name === 'DAPP_BUILD_OPTIMIZE' ? text.trim() === '1' : valueIn(text) }];
  });
}
