/**
 * The text with LF for each lone CR, if most of its lines end that way. Before 0.5.0 solc ends a `//` comment only at
 * LF, and so takes the rest of such a file for a comment. A stray CR in another file stays, because what follows it
 * really is a comment in the code that those releases deploy. No offset moves.
 */
export function withLineFeeds(text: string): string {
  const lone = /\r(?!\n)/g;
  const count = (pattern: RegExp): number => text.match(pattern)?.length ?? 0;
  return count(lone) > count(/\n/g) ? text.replace(lone, '\n') : text;
}
