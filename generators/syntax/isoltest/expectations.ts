/** The part of a semantic test after `// ----`. */
import {
  builtins,
  type Effect,
  type Expectations,
  type ExpectedEvent,
  MalformedTest,
  type TestCall,
} from './format.ts';
import { Scanner } from './scanner.ts';
import { readString, readValue } from './values.ts';

const identifier = /[A-Za-z_$][\w$]*/y;
const maximumNesting = 100;

function readTypes(scanner: Scanner, depth: number): string {
  if (depth > maximumNesting) throw scanner.error(`types nest deeper than ${maximumNesting}`);
  const types: string[] = [];
  while (!scanner.take(/\)/y)) {
    if (types.length > 0) scanner.expect(/,/y, '"," or ")"');
    const head = scanner.take(/\(/y)
      ? readTypes(scanner, depth + 1)
      : scanner.expect(identifier, 'a type')[0];
    types.push(head + (scanner.take(/(\[\d*\])+/y)?.[0] ?? ''));
  }
  return `(${types.join(',')})`;
}

function readSignature(scanner: Scanner): string {
  const name = scanner.take(identifier)?.[0] ?? '';
  if ((builtins as readonly string[]).includes(name) && !scanner.take(/(?=\()/y)) return name;
  scanner.expect(/\(/y, name ? '"(" after the name of a function' : 'a call');
  const types = readTypes(scanner, 0);
  if (!name && types !== '()') throw scanner.error('a call without a name takes no parameter types');
  return name + types;
}

/** After a comma the list may go on in the next line. */
function readList(scanner: Scanner): string[] {
  const values: string[] = [];
  while (scanner.take(/,/y)) {
    scanner.takeFurther(/(?=\S)/y);
    const value = readValue(scanner);
    if (value !== undefined) values.push(value);
    else scanner.expect(/(?=->|#)/y, 'a value');
  }
  return values;
}

function skipComment(scanner: Scanner): void {
  if (scanner.takeFurther(/#/y)) scanner.expect(/[^#]*#/y, 'a closing "#"');
}

/** What can only be a value, and so continues the line before rather than starting a call. */
const valueAhead = /(?=[-\d"]|(true|false|FAILURE)\b|(left|right)\s*\(|hex\s*")(?!->)/y;

function readEvent(text: string, line: number): ExpectedEvent | undefined {
  const head = /^emit (<anonymous>|[^\s:]+(?: storage[^\s:]*)*)(?: from (0x[0-9a-fA-F]{40}))?(?::|$)/.exec(
    text,
  );
  if (!head) return undefined;
  const scanner = new Scanner(' '.repeat(head[0].length + 5) + text.slice(head[0].length), line);
  const event: ExpectedEvent = {
    signature: head[1] === '<anonymous>' ? undefined : head[1],
    from: head[2]?.toLowerCase(),
    topics: [],
    data: '',
  };
  while (!scanner.atEnd()) {
    const isTopic = scanner.take(/#/y);
    const word = readValue(scanner) ?? scanner.refuse('a value');
    if (isTopic) event.topics.push(word);
    else event.data += word;
    if (!scanner.atEnd()) scanner.expect(/,/y, '","');
  }
  return event;
}

function readEffects(scanner: Scanner): Effect[] {
  const effects: Effect[] = [];
  while (scanner.takeFurther(/~/y)) {
    const text = scanner.take(/.*/y)?.[0].trim() ?? '';
    effects.push({ text, event: readEvent(text, scanner.position().line) });
  }
  return effects;
}

function readCall(scanner: Scanner, line: number): TestCall {
  const call: TestCall = {
    line,
    signature: readSignature(scanner),
    value: 0n,
    args: [],
    fails: false,
    result: '',
    resultText: '',
    effects: [],
  };
  if (scanner.take(/,/y)) {
    const [, amount, unit] = scanner.expect(/(\d{1,70})\s*(wei|ether)\b/y, 'an amount in wei or ether');
    call.value = BigInt(amount as string) * (unit === 'ether' ? 10n ** 18n : 1n);
  }
  if (scanner.take(/:/y)) {
    scanner.takeFurther(valueAhead);
    call.args = [readValue(scanner) ?? scanner.refuse('an argument'), ...readList(scanner)];
  }
  skipComment(scanner);
  if (scanner.takeFurther(/->/y)) {
    scanner.takeFurther(valueAhead);
    call.resultText = scanner.textOf(() => {
      call.fails = scanner.take(/FAILURE\b/y) !== undefined;
      const first = call.fails ? '' : readValue(scanner);
      if (first !== undefined) call.result = first + readList(scanner).join('');
    });
  }
  skipComment(scanner);
  call.effects = readEffects(scanner);
  return call;
}

function readLibrary(scanner: Scanner, line: number): Expectations['libraries'][number] {
  const file = readString(scanner);
  if (file === undefined) scanner.take(/:/y);
  else scanner.expect(/:/y, '":" after the name of the source');
  return {
    line,
    file: Buffer.from(file ?? '', 'hex').toString(),
    name: scanner.expect(identifier, 'the name of a library')[0],
  };
}

/** `lines` start at line `firstLine` of the file. */
export function parseExpectations(lines: string[], firstLine: number): Expectations {
  const blanked = lines.map((text, index) => {
    if (!/^\s*(\/\/|$)/.test(text))
      throw new MalformedTest('an expectation starts with "//"', { line: firstLine + index, column: 1 });
    return text.replace('//', '  ');
  });
  const scanner = new Scanner(blanked.join('\n'), firstLine);
  const found: Expectations = { libraries: [], calls: [], errors: [] };
  while (!scanner.atEnd()) {
    const start = scanner.position();
    const { line } = start;
    const diagnostic = scanner.take(/([A-Z]\w*Error|Warning|Info)(?: \d+)?:\s(?:\([^)\n]*\): )?(.*)/y);
    if (diagnostic) {
      if (diagnostic[1]?.endsWith('Error'))
        found.errors.push({ line, type: diagnostic[1], text: (diagnostic[2] as string).trim() });
    } else if (scanner.take(/gas\s/y)) {
      if (found.calls.length === 0) throw new MalformedTest('a gas line needs a call before it', start);
      scanner.expect(/\w+(\s+code)?\s*:\s*\d+/y, 'a pipeline, a colon and an amount of gas');
    } else if (scanner.take(/library\s*:/y)) {
      if (found.calls.length > 0) throw new MalformedTest('libraries come before all calls', start);
      found.libraries.push(readLibrary(scanner, line));
    } else {
      const call = readCall(scanner, line);
      if (call.signature === 'constructor()' && found.calls.length > 0)
        throw new MalformedTest('the constructor is the first call', start);
      found.calls.push(call);
    }
    scanner.expect(/\n|$/y, 'the end of the line');
  }
  return found;
}
