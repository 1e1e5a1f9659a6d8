/** Changes to someone else's source, as replacements of byte ranges. */

export interface Edit {
  start: number;
  end: number;
  text: string;
}

export function inserted(offset: number, text: string): Edit {
  return { start: offset, end: offset, text };
}

export function inPlaceOf({ start, end }: Pick<Edit, 'start' | 'end'>, text: string): Edit {
  return { start, end, text };
}

export function applied(source: string, edits: Edit[]): string {
  const bytes = Buffer.from(source);
  let [text, done] = ['', 0];
  for (const { start, end, text: next } of edits.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    text += bytes.toString('utf8', done, start) + next;
    done = end;
  }
  return text + bytes.toString('utf8', done);
}
