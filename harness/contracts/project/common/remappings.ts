/** Remappings as people write them, and as solc takes them. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { UsageError } from '../../../io/errors.ts';
import { readText } from '../../../io/user-files.ts';

export interface Remapping {
  /** Empty where it holds for every importer. */
  context: string;
  prefix: string;
  target: string;
}

/** `where` names the place of the line, for the error. */
export function parseRemapping(line: string, where: string): Remapping {
  const [, context = '', prefix, target = ''] = /^(?:([^:=]*):)?([^=]+?)\s*=\s*(.*)$/.exec(line.trim()) ?? [];
  if (prefix === undefined)
    throw new UsageError(`${where}: '${line}' is no remapping. Write it as prefix=target.`);
  return { context, prefix, target };
}

export function remappingsIn(text: string, origin: string): Remapping[] {
  return text.split(/\r\n?|\n/).flatMap((raw, index) => {
    const line = raw.trim();
    return line === '' || /^(#|\/\/)/.test(line) ? [] : [parseRemapping(line, `${origin}:${index + 1}`)];
  });
}

export function remappingsFileIn(folder: string): Remapping[] {
  const path = join(folder, 'remappings.txt');
  return existsSync(path) ? remappingsIn(readText(path), path) : [];
}

/** `a/=lib/a` and `a/=./lib/a/` both mean `a/=lib/a/`. */
export function printRemapping({ context, prefix, target }: Remapping): string {
  const path = target.replace(/^(\.\/)+/, '');
  const slash = prefix.endsWith('/') && /[^/]$/.test(path) ? '/' : '';
  return `${context && `${context}:`}${prefix}=${path}${slash}`;
}
