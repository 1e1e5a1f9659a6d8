/** soldiff's own installation. */

import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The package's root, from the source tree and from `dist/` alike. */
export function packagePath(...parts: string[]): string {
  let folder = dirname(fileURLToPath(import.meta.url));
  while (!existsSync(join(folder, 'package.json')) && folder !== dirname(folder)) folder = dirname(folder);
  return join(folder, ...parts);
}

export function packageInfo(): { version: string; description: string } {
  return JSON.parse(readFileSync(packagePath('package.json'), 'utf8'));
}
