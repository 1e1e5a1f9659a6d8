/** Rewrites of source text that nest: a replacement may quote other ranges, with their own edits applied. */
import { type AstNode, contains, type Range, rangeOf } from '../../../generators/syntax/solc-ast.ts';

/** The bytecode of a contract, which is known only after compiling. */
export interface CodeOf {
  contract: string;
  runtime: boolean;
}

export type Part = string | Range | CodeOf;

export interface Edit {
  range: Range;
  parts: Part[];
}

export function edit(target: AstNode | Range, ...parts: (Part | AstNode)[]): Edit {
  return {
    range: 'src' in target ? rangeOf(target.src) : target,
    parts: parts.map((part) => (typeof part === 'object' && 'src' in part ? rangeOf(part.src) : part)),
  };
}

/** `edits` all belong to the file with this content. Of two edits with one range, the earlier is the outer. */
export function applyEdits(content: string, edits: Edit[], hexOf: (code: CodeOf) => string): string {
  const bytes = Buffer.from(content);
  const render = (range: Range, open: Edit[]): string => {
    let [text, at] = ['', range.start];
    for (const each of open) {
      if (!contains(range, each.range) || each.range.start < at) continue;
      const rest = open.filter((other) => other !== each);
      text += bytes.toString('utf8', at, each.range.start);
      for (const part of each.parts)
        text += typeof part === 'string' ? part : 'contract' in part ? hexOf(part) : render(part, rest);
      at = each.range.end;
    }
    return text + bytes.toString('utf8', at, range.end);
  };
  return render(
    { start: 0, end: bytes.length, file: edits[0]?.range.file ?? -1 },
    edits.toSorted((a, b) => a.range.start - b.range.start || b.range.end - a.range.end),
  );
}
