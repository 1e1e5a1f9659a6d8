/**
 * Gives npm a project's configuration without its package.json. npm refuses every command where `devEngines` names
 * another package manager or is malformed, or where two workspaces share a name; none of that bears on a download.
 */
import { existsSync, readFileSync } from 'node:fs';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

/** The folder itself comes first. */
export function foldersAbove(folder: string): string[] {
  return dirname(folder) === folder ? [folder] : [folder, ...foldersAbove(dirname(folder))];
}

/** A package.json that is missing or broken has no field. */
export function manifestHas(folder: string, field: string): boolean {
  try {
    return field in JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8').trim());
  } catch {
    return false;
  }
}

/** The `.npmrc` of the workspace's root, then that of the project, whose settings win by coming later. */
function configFiles(cwd: string): string[] {
  const holds = (folder: string, name: string): boolean => existsSync(join(folder, name));
  const project =
    foldersAbove(cwd).find((folder) => holds(folder, 'package.json') || holds(folder, 'node_modules')) ?? cwd;
  const root = foldersAbove(project).find(
    (folder) => holds(folder, 'pnpm-workspace.yaml') || manifestHas(folder, 'workspaces'),
  );
  return [...new Set([root ?? project, project])].map((folder) => join(folder, '.npmrc')).filter(existsSync);
}

/** Lends a folder that holds only the current project's `.npmrc`. That may hold a token, so only the user may read it. */
export async function withBareProject<T>(use: (folder: string) => Promise<T>): Promise<T> {
  const folder = await mkdtemp(join(tmpdir(), 'soldiff-npm-'));
  try {
    const parts = configFiles(process.cwd()).flatMap((path) => [readFileSync(path), Buffer.from('\n')]);
    await writeFile(join(folder, '.npmrc'), Buffer.concat(parts), { mode: 0o600 });
    return await use(folder);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
