/** Changes to source that must not change a byte of code. */
import { contractNamesIn, isCode, type Token, tokensOf } from '../../generators/syntax/tokens.ts';

export type Sources = Record<string, { content: string }>;

function joined(tokens: Token[]): { content: string } {
  return { content: tokens.map(({ text }) => text).join('') };
}

/** Plain comments only: a documentation comment is a node of the syntax tree. */
const fillers = [' ', '\n\n', '\t/* { ; é */ ', ' // "not a string\n', '\r\n  '];

export function reformatted(sources: Sources): Sources {
  const reformat = (content: string): { content: string } => {
    let inPragma = false;
    const tokens = tokensOf(content).map((token, index, all) => {
      inPragma = token.text === 'pragma' || (inPragma && token.text !== ';');
      // The space after a comment may end it, or tie it to a declaration.
      const free = token.kind === 'space' && !inPragma && all[index - 1]?.kind !== 'comment';
      return free ? { ...token, text: fillers[(index >> 1) % fillers.length] as string } : token;
    });
    return joined(tokens);
  };
  return Object.fromEntries(Object.entries(sources).map(([name, { content }]) => [name, reformat(content)]));
}

/** The `public` or `external` of the function whose name is at `index`, unless its parameters' location depends on it. */
function visibilityAt(code: Token[], index: number, anyParameters: boolean): Token | undefined {
  let depth = 0;
  for (const token of code.slice(index + 1, index + 400)) {
    if (token.text === '(' || token.text === ')') depth += token.text === '(' ? 1 : -1;
    else if (depth === 0 && (token.text === 'public' || token.text === 'external')) return token;
    else if (token.text === '{' || token.text === ';') break;
    else if (!anyParameters && /^(\[|memory|calldata|bytes|string)$/.test(token.text)) break;
  }
  return undefined;
}

/**
 * Swaps `public` and `external` on each function that is declared once and only ever reached by a
 * message. With `anyParameters` that includes functions with reference parameters, which keep their
 * location only from 0.6.9 on. Undefined when there is no such function.
 */
export function withSwappedVisibility(sources: Sources, anyParameters: boolean): Sources | undefined {
  const files = Object.entries(sources).map(([name, { content }]) => ({ name, tokens: tokensOf(content) }));
  const code = files.flatMap(({ tokens }) => tokens.filter(isCode));
  const qualifiers = new Set([
    'super',
    ...Object.values(sources).flatMap(({ content }) => contractNamesIn(content)),
  ]);
  const direct = new Map<string, number[]>();
  for (const [index, { kind, text }] of code.entries()) {
    const isMessage = code[index - 1]?.text === '.' && !qualifiers.has(code[index - 2]?.text ?? '');
    if (kind === 'word' && !isMessage) direct.set(text, [...(direct.get(text) ?? []).slice(0, 1), index]);
  }
  let swapped = false;
  for (const [name, [index = 0, another]] of direct) {
    const isPlain = another === undefined && code[index - 1]?.text === 'function' && !qualifiers.has(name);
    const visibility = isPlain ? visibilityAt(code, index, anyParameters) : undefined;
    if (!visibility) continue;
    visibility.text = visibility.text === 'public' ? 'external' : 'public';
    swapped = true;
  }
  return swapped ? Object.fromEntries(files.map(({ name, tokens }) => [name, joined(tokens)])) : undefined;
}

/** Assembly can make a constructor leave any code, and `selfdestruct` none. */
export function mayReplaceOwnCode(sources: Sources): boolean {
  return Object.values(sources).some(({ content }) => {
    const code = tokensOf(content)
      .filter(isCode)
      .map(({ text }) => text)
      .join(' ');
    return /\b(selfdestruct|suicide)\b/.test(code) || /\bassembly\b[\s\S]*\b(return \(|stop\b)/.test(code);
  });
}
