import { MalformedTest, type Position } from './format.ts';

/** A cursor over the expectations of a test. A line's leading `//` counts as white space. */
export class Scanner {
  private readonly text: string;
  private readonly firstLine: number;
  private offset = 0;
  private counted = { offset: 0, line: 0, lineStart: 0 };

  /** `text` holds the lines with their `//` blanked out, so that columns still count from the line's start. */
  constructor(text: string, firstLine: number) {
    this.text = text;
    this.firstLine = firstLine;
  }

  /** Reads what the sticky pattern matches here, after blanks on the same line. */
  take(pattern: RegExp): RegExpExecArray | undefined {
    this.skip(/[ \t]*/y);
    return this.skip(pattern);
  }

  /** The same across lines. Nothing is consumed unless the pattern matches. */
  takeFurther(pattern: RegExp): RegExpExecArray | undefined {
    const start = this.offset;
    this.skip(/\s*/y);
    const match = this.skip(pattern);
    if (!match) this.offset = start;
    return match;
  }

  /** Reads from exactly here, with a pattern that may match nothing. */
  takeVerbatim(pattern: RegExp): string[] {
    return this.skip(pattern) ?? [];
  }

  expect(pattern: RegExp, what: string): RegExpExecArray {
    return this.take(pattern) ?? this.refuse(what);
  }

  refuse(what: string): never {
    const found = /^[^\s,]{1,20}|^,/.exec(this.text.slice(this.offset, this.offset + 20))?.[0];
    throw this.error(`expected ${what}, found ${found ? `"${found}"` : 'the end of the line'}`);
  }

  /** The text that `read` consumes, on one line. */
  textOf(read: () => void): string {
    const start = this.offset;
    read();
    return this.text
      .slice(start, this.offset)
      .split('\n')
      .map((line) => line.trim())
      .filter(Boolean)
      .join(' ');
  }

  /** Moves to the next thing there is, and says whether there is none. */
  atEnd(): boolean {
    this.skip(/\s*/y);
    return this.offset >= this.text.length;
  }

  position(): Position {
    if (this.offset < this.counted.offset) this.counted = { offset: 0, line: 0, lineStart: 0 };
    const { counted } = this;
    for (; counted.offset < this.offset; counted.offset++) {
      if (this.text[counted.offset] === '\n')
        Object.assign(counted, { line: counted.line + 1, lineStart: counted.offset + 1 });
    }
    return { line: this.firstLine + counted.line, column: this.offset - counted.lineStart + 1 };
  }

  error(message: string): MalformedTest {
    return new MalformedTest(message, this.position());
  }

  private skip(pattern: RegExp): RegExpExecArray | undefined {
    pattern.lastIndex = this.offset;
    const match = pattern.exec(this.text);
    if (match) this.offset += match[0].length;
    return match ?? undefined;
  }
}
