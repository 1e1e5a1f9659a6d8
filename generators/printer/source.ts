/** Lays out source that was cut and pasted together: one statement or definition to a line. */
import { isTuningComment } from '../syntax/isoltest/tuning.ts';
import { tokensOf } from '../syntax/tokens.ts';

/** Documentation comments stay, since the compiler reads them, and so do those that tune the optimiser. */
const isKept = (comment: string): boolean => /^(\/\/\/|\/\*\*[^/])/.test(comment) || isTuningComment(comment);

export function laidOut(source: string): string {
  const tokens = tokensOf(source).map((token) =>
    token.kind === 'comment' && !isKept(token.text) ? { kind: 'space', text: ' ' } : token,
  );
  const lines: string[] = [];
  /** What each open bracket is. Call options and named arguments stay on their line. */
  const open: ('block' | 'assembly' | 'inline')[] = [];
  let line = '';
  const end = (): void => {
    const depth = open.filter((each) => each !== 'inline').length;
    if (line.trim()) lines.push('    '.repeat(depth) + line.trim());
    line = '';
  };
  const codeAfter = (index: number): string[] =>
    tokens
      .slice(index + 1, index + 12)
      .filter(({ kind }) => kind !== 'space')
      .map(({ text }) => text);
  for (const [index, { kind, text }] of tokens.entries()) {
    const inAssembly = open.includes('assembly');
    const [next, second] = text === '{' || text === '}' || kind === 'space' ? codeAfter(index) : [];
    if (kind === 'space') {
      if (inAssembly && text.includes('\n') && open.at(-1) !== 'inline') end();
      else if (!/[\s([]$/.test(line) && !/^[;,)\]]$/.test(next ?? '')) line += ' ';
    } else if (text === '{') {
      const isInline =
        next === '}' ||
        open.at(-1) === 'inline' ||
        (inAssembly
          ? /\bfor\b/.test(line) && line.split('{').length < 3
          : second === ':' || /^\s*(import|using|enum)\b/.test(line));
      const sort = isInline ? 'inline' : inAssembly || /\bassembly\b/.test(line) ? 'assembly' : 'block';
      line += text;
      if (!isInline) end();
      open.push(sort);
    } else if (text === '}') {
      const endsLine =
        open.at(-1) !== 'inline' || (!inAssembly && (/\{\s*$/.test(line) || /^\s*enum\b/.test(line)));
      if (open.at(-1) !== 'inline') end();
      open.pop();
      line = (/\{\s*$/.test(line) ? line.trimEnd() : line) + text;
      if (endsLine && open.at(-1) !== 'inline' && !/^(else|catch|while|\))$/.test(next ?? '')) end();
    } else {
      line += text;
      if (text === '(') open.push('inline');
      if (text === ')') open.pop();
      if (kind === 'comment' || (text === ';' && open.at(-1) !== 'inline')) end();
    }
  }
  end();
  return `${lines.join('\n')}\n`;
}
