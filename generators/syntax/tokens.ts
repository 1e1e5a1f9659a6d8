/** A lexer for Solidity source that someone else wrote. It knows enough to tell code from comments and strings. */

export interface Token {
  kind: 'space' | 'comment' | 'string' | 'word' | 'symbol';
  text: string;
}

const pattern =
  /(?<space>\s+)|(?<comment>\/\/[^\r\n]*|\/\*[\s\S]*?(?:\*\/|$))|(?<string>"(?:[^"\\\r\n]|\\[\s\S])*"|'(?:[^'\\\r\n]|\\[\s\S])*')|(?<word>[\w$]+)|[\s\S]/g;

/** The tokens' texts join up to the source. */
export function tokensOf(source: string): Token[] {
  return Array.from(source.matchAll(pattern), (match) => ({
    kind:
      (['space', 'comment', 'string', 'word'] as const).find((kind) => match.groups?.[kind] !== undefined) ??
      'symbol',
    text: match[0],
  }));
}

export function isCode({ kind }: Token): boolean {
  return kind !== 'space' && kind !== 'comment';
}

/** The contracts, libraries and interfaces of a source, in order. */
export function contractNamesIn(source: string): string[] {
  const code = tokensOf(source).filter(isCode);
  const declares = (token?: Token): boolean =>
    ['contract', 'library', 'interface'].includes(token?.text ?? '');
  return code
    .filter((token, index) => token.kind === 'word' && declares(code[index - 1]))
    .map(({ text }) => text);
}

/** The version range of each `pragma solidity`. */
export function versionPragmasIn(source: string): string[] {
  const code = tokensOf(source).map((token) =>
    token.kind === 'comment' || token.kind === 'string' ? ' ' : token.text,
  );
  return Array.from(code.join('').matchAll(/\bpragma\s+solidity\b([^;]*);/g), (match) =>
    (match[1] as string).trim(),
  );
}
