/** Reads Yul: a block, or an object. Names and arities are left for the compiler to check. */
import { MalformedTest } from '../isoltest/format.ts';
import { isOpcode, labelPosition } from './opcodes.ts';
import type { YulData, YulExpression, YulObject, YulStatement } from './tree.ts';

const tokenPattern =
  /\s+|\/\/.*|\/\*[\s\S]*?\*\/|((?:hex)?(?:"(?:\\[\s\S]|[^"\\\n])*"|'(?:\\[\s\S]|[^'\\\n])*')|[\w$][\w$.]*|:=|->|\S)/g;
const identifier = /^[A-Za-z_$][\w$.]*$/;
const quoted = /^(hex)?["'][\s\S]*["']$/;
const keywords = new Set(
  'function let if switch case default for break continue leave true false'.split(' '),
);
const escapes: Record<string, string> = { n: '\n', r: '\r', t: '\t', '\n': '' };
/** solc refuses to nest deeper than about this, and the passes over the tree recurse. */
const deepest = 600;

function digitsOfText(token: string): string {
  if (token.startsWith('hex')) return token.slice(4, -1).replaceAll('_', '').toLowerCase();
  const pieces = token.slice(1, -1).matchAll(/\\x(\w\w)|\\u(\w{4})|\\([\s\S])|[^\\]+/g);
  return Array.from(pieces, ([plain, byte, unit, letter]) => {
    const text = unit
      ? String.fromCharCode(Number.parseInt(unit, 16))
      : letter
        ? (escapes[letter] ?? letter)
        : plain;
    return byte?.toLowerCase() ?? Buffer.from(text).toString('hex');
  }).join('');
}

class Parser {
  private readonly source: string;
  private readonly tokens: { text: string; offset: number }[];
  /** A function may have the name of an opcode that its EVM version lacks. */
  private readonly functions: Set<string>;
  private position = 0;
  private depth = 0;

  constructor(source: string) {
    this.source = source;
    this.tokens = [...source.matchAll(tokenPattern)].flatMap(({ 1: text, index }) =>
      text ? { text, offset: index } : [],
    );
    this.functions = new Set(
      this.tokens.flatMap(({ text }, index) => (this.tokens[index - 1]?.text === 'function' ? text : [])),
    );
  }

  whole(): YulObject {
    const program = this.next === 'object' ? this.object() : { code: this.block(), parts: [] };
    if (this.next !== '') this.fail('the end of the file');
    return program;
  }

  private get next(): string {
    return this.tokens[this.position]?.text ?? '';
  }

  private fail(expected: string): never {
    const lines = this.source.slice(0, this.tokens[this.position]?.offset).split(/\r\n?|\n/);
    throw new MalformedTest(
      `expected ${expected}, but got ${this.next.slice(0, 80) || 'the end of the file'}`,
      {
        line: lines.length,
        column: (lines.at(-1) as string).length + 1,
      },
    );
  }

  private accept(text: string): boolean {
    const isNext = this.next === text;
    if (isNext) this.position++;
    return isNext;
  }

  private expect(text: string): void {
    if (!this.accept(text)) this.fail(text);
  }

  private take(pattern: RegExp, what: string): string {
    const { next } = this;
    if (!pattern.test(next) || keywords.has(next)) this.fail(what);
    this.position++;
    return next;
  }

  private nested<T>(read: () => T): T {
    if (++this.depth > deepest) this.fail(`at most ${deepest} levels of nesting`);
    const result = read();
    this.depth--;
    return result;
  }

  private object(): YulObject {
    this.expect('object');
    const label = this.take(quoted, 'the name of the object');
    this.expect('{');
    this.expect('code');
    const object: YulObject = { label, code: this.block(), parts: [] };
    while (!this.accept('}'))
      object.parts.push(this.accept('data') ? this.data() : this.nested(() => this.object()));
    return object;
  }

  private data(): YulData {
    const label = this.take(quoted, 'the name of the data');
    return { label, data: this.bytes(Infinity) };
  }

  private bytes(most: number): string {
    const digits = quoted.test(this.next) ? digitsOfText(this.next) : 'none';
    if (!/^[0-9a-f]*$/.test(digits) || digits.length % 2 !== 0) this.fail('a string');
    if (digits.length > 2 * most) this.fail(`a string of at most ${most} bytes`);
    this.position++;
    return digits;
  }

  private block(): YulStatement[] {
    this.expect('{');
    const body: YulStatement[] = [];
    while (!this.accept('}')) body.push(this.nested(() => this.statement()));
    return body;
  }

  private names(): string[] {
    const names = [this.take(identifier, 'a name')];
    while (this.accept(',')) names.push(this.take(identifier, 'a name'));
    return names;
  }

  private statement(): YulStatement {
    const { next } = this;
    if (next === '{') return { asm: 'block', body: this.block() };
    if (this.accept('function')) return this.definition();
    if (this.accept('let'))
      return { asm: 'let', names: this.names(), ...(this.accept(':=') && { value: this.expression() }) };
    if (this.accept('if')) return { asm: 'if', condition: this.expression(), body: this.block() };
    if (this.accept('switch')) return this.choice();
    if (this.accept('for'))
      return {
        asm: 'for',
        first: this.block(),
        condition: this.expression(),
        next: this.block(),
        body: this.block(),
      };
    if ((next === 'break' || next === 'continue' || next === 'leave') && this.accept(next))
      return { asm: 'jump', keyword: next };
    if (!identifier.test(next)) this.fail('a statement or }');
    if (this.tokens[this.position + 1]?.text === '(') return { asm: 'effect', value: this.expression() };
    const names = this.names();
    this.expect(':=');
    return { asm: 'set', names, value: this.expression() };
  }

  private definition(): YulStatement {
    const name = this.take(identifier, 'the name of the function');
    this.expect('(');
    const parameters = this.next === ')' ? [] : this.names();
    this.expect(')');
    return {
      asm: 'function',
      name,
      parameters,
      results: this.accept('->') ? this.names() : [],
      body: this.block(),
    };
  }

  private choice(): YulStatement {
    const node: YulStatement<'switch'> = { asm: 'switch', value: this.expression(), cases: [] };
    while (this.accept('case')) {
      const { value, spelling } = this.literal();
      node.cases.push({ match: value, ...(spelling && { spelling }), body: this.block() });
    }
    if (this.accept('default')) node.cases.push({ body: this.block() });
    return node.cases.length > 0 ? node : this.fail('case or default');
  }

  private literal(): YulExpression<'number'> {
    const { next } = this;
    if (this.accept('true') || this.accept('false'))
      return { yul: 'number', value: BigInt(next === 'true'), spelling: 'boolean' };
    if (quoted.test(next))
      return {
        yul: 'number',
        value: BigInt(`0x${this.bytes(32).padEnd(64, '0')}`),
        spelling: next.startsWith('hex') ? 'hex-string' : 'string',
      };
    if (!/^(0x[0-9a-fA-F]+|\d+)$/.test(next)) this.fail('an expression');
    const value = BigInt(next);
    if (value >> 256n) this.fail('a number of at most 256 bits');
    this.position++;
    const isHex = next.startsWith('0x');
    return { yul: 'number', value, ...(isHex !== value >= 4096n && { spelling: isHex ? 'hex' : 'decimal' }) };
  }

  private expression(): YulExpression {
    if (!identifier.test(this.next) || keywords.has(this.next)) return this.literal();
    const name = this.take(identifier, 'a name');
    if (!this.accept('(')) return { yul: 'local', name };
    const args: YulExpression[] = [];
    while (!this.accept(')')) {
      if (args.length > 0) this.expect(',');
      const isLabel = labelPosition(name) === args.length && quoted.test(this.next);
      args.push(
        isLabel ? { yul: 'label', text: this.take(quoted, 'a name') } : this.nested(() => this.expression()),
      );
    }
    return isOpcode(name) && !this.functions.has(name)
      ? { yul: 'opcode', name, args }
      : { yul: 'call', name, args };
  }
}

/**
 * Throws `MalformedTest`, with the place.
 *
 * @example
 * parseYul('{ sstore(0, 1) }').code.length; // 1
 */
export function parseYul(source: string): YulObject {
  return new Parser(source).whole();
}
