/** A lexer for Solidity source that someone else wrote. It knows enough to tell code from comments and strings. */

export interface Token {
  kind: 'space' | 'comment' | 'string' | 'word' | 'symbol';
  text: string;
}

/** A string that is not closed ends with its line, so that nothing is scanned twice. */
const pattern =
  /(?<space>\s+)|(?<comment>\/\/[^\r\n]*|\/\*[\s\S]*?(?:\*\/|$))|(?<string>"[^"\\\r\n]*(?:\\(?:\r\n|[\s\S])[^"\\\r\n]*)*"?|'[^'\\\r\n]*(?:\\(?:\r\n|[\s\S])[^'\\\r\n]*)*'?)|(?<word>[\w$]+)|[\s\S]/g;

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

/** The version range of each `pragma solidity`, with the spaces that npm's ranges need. */
export function versionPragmasIn(source: string): string[] {
  const code = tokensOf(source).map((token) =>
    token.kind === 'comment' || token.kind === 'string' ? ' ' : token.text,
  );
  return Array.from(code.join('').matchAll(/\bpragma\s+solidity\b([^;]{0,1000});/g), (match) =>
    (match[1] as string)
      .trim()
      .replace(/([\dxX*])(?=[<>=^~])/g, '$1 ')
      .replace(/\s+/g, ' '),
  );
}

/** The source with each `pragma solidity` blanked out. Lines and columns stay where they were. */
export function withoutVersionPragmas(source: string): string {
  const tokens = tokensOf(source);
  const code = tokens.filter(isCode);
  const blanked = new Set<Token>();
  for (const [index, token] of code.entries()) {
    const starts = token.text === 'pragma' && code[index + 1]?.text === 'solidity';
    const last = code[index - 1];
    if (starts || (last && blanked.has(last) && last.text !== ';')) blanked.add(token);
  }
  return tokens.map((token) => (blanked.has(token) ? ' '.repeat(token.text.length) : token.text)).join('');
}

/** The path of each `import`, with the line that it stands on. */
export function importsIn(source: string): { path: string; line: number }[] {
  const imports = [];
  let [line, open] = [1, false];
  for (const { kind, text } of tokensOf(source)) {
    if (kind === 'string' && open)
      imports.push({ path: text.slice(1, -1).replace(/\\(["'\\])/g, '$1'), line });
    if (kind === 'string' || text === ';' || text === 'import') open = text === 'import';
    if (kind === 'space' || kind === 'comment') line += text.split('\n').length - 1;
  }
  return imports;
}

/** A string literal with exactly these bytes. */
export function stringLiteral(text: string): string {
  const escaped = (byte: string): string => `\\x${Buffer.from(byte, 'latin1').toString('hex')}`;
  return `"${Buffer.from(text)
    .toString('latin1')
    .replace(/[^\w./:@ -]/g, escaped)}"`;
}
