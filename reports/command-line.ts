/** The commands that soldiff prints and stores. */

import { relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { isRelease } from '../generators/dialect/targets.ts';

/**
 * npx finds soldiff in a clone, in a project and in npm's global folder. Where it finds none, it would by itself
 * download and run whatever the registry has under that name.
 */
const viaNpx = ['npx', '--no-install', 'soldiff'];
let launcher = viaNpx;

/** Makes the commands of this process start with that program, in place of npx. */
export function launchWith(program: string | undefined): void {
  launcher = program === undefined ? viaNpx : [program];
}

/** The bundled tests, from the source tree and from `dist/` alike. */
const seeds = fileURLToPath(new URL('../seeds/', import.meta.url.replace(/\/dist(\/reports\/[^/]+)$/, '$1')));

/** A stored command goes to other machines, where soldiff is installed in another place. */
function portable(word: string): string {
  return word.startsWith(seeds) ? relative('.', word) : word;
}

function shellWord(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

/** A command of soldiff's, as it is typed into a shell. */
export function commandLine(...words: string[]): string {
  return [...launcher, ...words.map(portable)].map(shellWord).join(' ');
}

/** A stored finding never chooses a program to run, so a compiler that is a path goes on the command line. */
export function findingCommand(
  command: string,
  path: string,
  configurations: { compiler: string }[],
): string {
  const compilers = [...new Set(configurations.map(({ compiler }) => compiler))];
  const target = path.startsWith('-') ? `./${path}` : path;
  return commandLine(command, target, ...(compilers.every(isRelease) ? [] : ['--solc', compilers.join(',')]));
}
