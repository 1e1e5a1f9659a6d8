/** Copies a Foundry project, so that its tests run without touching it. */

import {
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { parse, stringify } from 'smol-toml';
import { withoutVersionPragmas } from '../../../generators/syntax/tokens.ts';
import { isInside } from '../../io/user-files.ts';

/** What tools have built, at the top of the project. Persisted failures of fuzz tests are among it. */
const products = ['out', 'cache', 'artifacts', 'broadcast', '.soldiff'];

/** forge adds a config's permissions to those that it is given, so they are taken out. Other TOML stays as it is. */
function withoutPermissions(text: string): string {
  try {
    const file = parse(text, { integersAsBigInt: true });
    const profiles = Object.values((file.profile ?? {}) as Record<string, Record<string, unknown>>);
    const granted = profiles.flatMap((profile) =>
      ['ffi', 'fs_permissions', 'fs-permissions']
        .filter((key) => key in profile)
        .map((key) => ({ profile, key })),
    );
    for (const { profile, key } of granted) delete profile[key];
    return granted.length > 0 ? stringify(file) : text;
  } catch {
    return text;
  }
}

/** Vyper sources stay behind, since forge would run the compiler that the project's files name. */
export function copyProject(
  root: string,
  target: string,
  { ignorePragmas = false }: { ignorePragmas?: boolean },
): void {
  const copy = (from: string, to: string, onlySources: boolean): void => {
    mkdirSync(to, { recursive: true });
    for (const entry of readdirSync(from, { withFileTypes: true })) {
      const { name } = entry;
      const [old, fresh] = [join(from, name), join(to, name)];
      if (
        name === '.git' ||
        (from === root && products.includes(name)) ||
        /\.vyi?$/.test(name) ||
        isInside(old, target)
      )
        continue;
      if (entry.isSymbolicLink()) {
        const link = readlinkSync(old);
        const goal = resolve(dirname(old), link);
        symlinkSync(isInside(root, goal) ? join(target, goal.slice(root.length)) : goal, fresh);
      } else if (entry.isDirectory()) {
        const isRun = existsSync(join(old, 'log.jsonl')) && existsSync(join(old, 'summary.json'));
        if (!isRun) copy(old, fresh, onlySources || name === 'node_modules');
      } else if (name.endsWith('.sol')) {
        const text = readFileSync(old, 'latin1').replace(/forge-config:.*(ffi|fs.permissions).*/g, '');
        writeFileSync(fresh, ignorePragmas ? withoutVersionPragmas(text) : text, 'latin1');
      } else if (name.endsWith('.toml')) writeFileSync(fresh, withoutPermissions(readFileSync(old, 'utf8')));
      else if (entry.isFile() && (!onlySources || name === 'remappings.txt')) copyFileSync(old, fresh);
    }
  };
  copy(root, target, false);
}
