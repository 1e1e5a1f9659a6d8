/** Prints Yul. Inline assembly is printed for a target, and standalone Yul as it is. */
import { opcodeNeeds } from '../dialect/constructs.ts';
import { type Type, uint } from '../syntax/types.ts';
import type { Region, YulExpression, YulObject, YulSpelling, YulStatement } from '../syntax/yul/tree.ts';
import { braced, has, need, type Printing } from './context.ts';
import { printHex } from './literals.ts';

const allOnes = 2n ** 256n - 1n;

const escapes: Record<string, string> = {
  '\n': '\\n',
  '\t': '\\t',
  '"': '\\"',
  '\\': '\\\\',
  'Ã©': '\\u00e9',
};

function printNumber(value: bigint, spelling: YulSpelling = value < 4096n ? 'decimal' : 'hex'): string {
  if (spelling === 'hex') return printHex(value);
  if (spelling === 'boolean' && value <= 1n) return `${value === 1n}`;
  if (spelling === 'decimal' || spelling === 'boolean') return value.toString();
  // A string stands at the left end of its word.
  const digits = value
    .toString(16)
    .padStart(64, '0')
    .replace(/(00)+$/, '');
  if (spelling === 'hex-string') return `hex"${digits}"`;
  const text = Buffer.from(digits, 'hex').toString('latin1');
  return `"${text.replace(/Ã©|[^ -~]|["\\]/g, (part) => escapes[part] ?? `\\x${Buffer.from(part, 'latin1').toString('hex')}`)}"`;
}

/** Assembly may assume nothing of the bits outside a variable's type, so reads clear them. */
function printClean(name: string, type: Type): string {
  if (type.kind === 'bool') return `iszero(iszero(${name}))`;
  if (type.kind === 'address') return `and(${name}, ${printHex(2n ** 160n - 1n)})`;
  if (type.kind === 'fixedBytes' && type.size < 32) {
    return `and(${name}, ${printHex(allOnes ^ (allOnes >> BigInt(type.size * 8)))})`;
  }
  if (type.kind !== 'int' || type.bits === 256) return name;
  return type.signed
    ? `signextend(${type.bits / 8 - 1}, ${name})`
    : `and(${name}, ${printHex(2n ** BigInt(type.bits) - 1n)})`;
}

function suffixed(printing: Printing | undefined, name: string, suffix: string): string {
  return `${name}${printing && !has(printing, 'yulDotSuffixes') ? '_' : '.'}${suffix}`;
}

function printPart(printing: Printing | undefined, { name, part }: YulExpression<'position'>): string {
  if (part === 'memoryLength') return `mload(${name})`;
  if (part === 'storedLength') return `sload(${suffixed(printing, name, 'slot')})`;
  const text = suffixed(printing, name, part);
  if (part !== 'selector' && part !== 'address') return text;
  if (printing) need(printing, 'functionParts');
  return printClean(text, uint(part === 'selector' ? 32 : 160));
}

function printPartWrite(
  printing: Printing | undefined,
  { name, part, value }: YulStatement<'setPart'>,
): string[] {
  const text = printValue(printing, value);
  if (part === 'memoryLength') return [`mstore(${name}, ${text})`];
  if (part === 'storedLength') return [`sstore(${suffixed(printing, name, 'slot')}, ${text})`];
  if (printing) need(printing, part === 'selector' || part === 'address' ? 'functionParts' : 'seriesEight');
  if (part !== 'skipBytes' && part !== 'skipWords') return [`${name}.${part} := ${text}`];
  return [
    `${name}.offset := add(${name}.offset, ${part === 'skipBytes' ? text : `mul(${text}, 32)`})`,
    `${name}.length := sub(${name}.length, ${text})`,
  ];
}

function printAddress(printing: Printing | undefined, region: Region, offset: YulExpression): string {
  const text = printValue(printing, offset);
  if (region.area === 'scratch') return text;
  if (region.area === 'free') return text === '0' ? 'mload(64)' : `add(mload(64), ${text})`;
  if (offset.yul === 'number')
    return `add(${region.name}, ${printNumber(BigInt.asUintN(256, offset.value + 32n))})`;
  return `add(add(${region.name}, 32), ${text})`;
}

function printValue(printing: Printing | undefined, node: YulExpression): string {
  const construct = (node.yul === 'opcode' || node.yul === 'memory') && opcodeNeeds[node.name];
  if (construct && printing) need(printing, construct);
  switch (node.yul) {
    case 'number':
      return printNumber(node.value, node.spelling);
    case 'label':
      return node.text;
    case 'local':
      return node.name;
    case 'outer':
      return node.raw ? node.name : printClean(node.name, node.type);
    case 'position':
      return printPart(printing, node);
    case 'memory': {
      const addresses = node.name === 'mcopy' ? 2 : 1;
      const args = node.args.map((argument, index) =>
        index < addresses ? printAddress(printing, node.region, argument) : printValue(printing, argument),
      );
      return `${node.name}(${args.join(', ')})`;
    }
    case 'opcode':
    case 'call':
      return `${node.name}(${node.args.map((argument) => printValue(printing, argument)).join(', ')})`;
  }
}

/** A block of one line stays on the line of its head. */
export function printYulBlock(printing: Printing | undefined, head: string, body: YulStatement[]): string[] {
  const lines = body.flatMap((statement) => printStatement(printing, statement));
  return lines.length === 1 ? [`${head} { ${lines[0]} }`.trimStart()] : braced(head, lines);
}

function printStatement(printing: Printing | undefined, node: YulStatement): string[] {
  const value = (expression: YulExpression): string => printValue(printing, expression);
  switch (node.asm) {
    case 'let':
      return [`let ${node.names.join(', ')}${node.value ? ` := ${value(node.value)}` : ''}`];
    case 'set':
      return [`${node.names.join(', ')} := ${value(node.value)}`];
    case 'setOuter':
      return [`${node.name} := ${value(node.value)}`];
    case 'block':
      return printYulBlock(printing, '', node.body);
    case 'effect':
      return [value(node.value)];
    case 'if':
      return printYulBlock(printing, `if ${value(node.condition)}`, node.body);
    case 'switch':
      return [
        `switch ${value(node.value)}`,
        ...node.cases.flatMap(({ match, spelling, body }) =>
          printYulBlock(
            printing,
            match === undefined ? 'default' : `case ${printNumber(match, spelling)}`,
            body,
          ),
        ),
      ];
    case 'for': {
      const inLine = (body: YulStatement[]): string =>
        ['{', ...body.flatMap((each) => printStatement(printing, each)).map((line) => line.trim()), '}'].join(
          ' ',
        );
      return printYulBlock(
        printing,
        `for ${inLine(node.first)} ${value(node.condition)} ${inLine(node.next)}`,
        node.body,
      );
    }
    case 'jump':
      if (printing) need(printing, node.keyword === 'leave' ? 'yulLeave' : 'yulLoopJumps');
      return [node.keyword];
    case 'function': {
      const result = node.results.length > 0 ? ` -> ${node.results.join(', ')}` : '';
      return printYulBlock(
        printing,
        `function ${node.name}(${node.parameters.join(', ')})${result}`,
        node.body,
      );
    }
    case 'setPart':
      return printPartWrite(printing, node);
  }
}

function printObject({ label, code, parts }: YulObject): string[] {
  const lines = code.flatMap((statement) => printStatement(undefined, statement));
  if (label === undefined) return braced('', lines);
  const rest = parts.flatMap((part) =>
    'data' in part ? `data ${part.label} hex"${part.data}"` : printObject(part),
  );
  return braced(`object ${label}`, [...braced('code', lines), ...rest]);
}

export function printYul(program: YulObject): string {
  return `${printObject(program).join('\n')}\n`;
}
