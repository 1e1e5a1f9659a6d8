/** The names of the sources and contracts that soldiff writes around a user's libraries. */
const folder = 'soldiff/wrappers/';

export function wrapperFileOf(source: string): string {
  return folder + source;
}

export function isWrapperFile(name: string): boolean {
  return name.startsWith(folder);
}

export function wrapperNameOf(library: string): string {
  return `${library}Wrapper`;
}
