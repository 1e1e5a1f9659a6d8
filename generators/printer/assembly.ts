import { opcodeNeeds } from '../dialect/constructs.ts';
import type { Region, YulExpression, YulStatement } from '../syntax/assembly.ts';
import type { Type } from '../syntax/types.ts';
import { braced, has, need, type Printing } from './context.ts';
import { printHex } from './literals.ts';

const allOnes = 2n ** 256n - 1n;

function printNumber(value: bigint): string {
  return value < 4096n ? value.toString() : printHex(value);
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

function printAddress(printing: Printing, region: Region, offset: YulExpression): string {
  const text = printValue(printing, offset);
  if (region.area === 'scratch') return text;
  if (region.area === 'free') return text === '0' ? 'mload(64)' : `add(mload(64), ${text})`;
  if (offset.yul === 'number')
    return `add(${region.name}, ${printNumber(BigInt.asUintN(256, offset.value + 32n))})`;
  return `add(add(${region.name}, 32), ${text})`;
}

function printValue(printing: Printing, node: YulExpression): string {
  const construct = (node.yul === 'opcode' || node.yul === 'memory') && opcodeNeeds[node.name];
  if (construct) need(printing, construct);
  switch (node.yul) {
    case 'number':
      return printNumber(node.value);
    case 'local':
      return node.name;
    case 'outer':
      return printClean(node.name, node.type);
    case 'position':
      return `${node.name}${has(printing, 'yulDotSuffixes') ? '.' : '_'}${node.part}`;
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
export function printYulBlock(printing: Printing, head: string, body: YulStatement[]): string[] {
  const lines = body.flatMap((statement) => printStatement(printing, statement));
  return lines.length === 1 ? [`${head} { ${lines[0]} }`] : braced(head, lines);
}

function printStatement(printing: Printing, node: YulStatement): string[] {
  const value = (expression: YulExpression): string => printValue(printing, expression);
  switch (node.asm) {
    case 'let':
      return [`let ${node.name} := ${value(node.value)}`];
    case 'set':
    case 'setOuter':
      return [`${node.name} := ${value(node.value)}`];
    case 'effect':
      return [value(node.value)];
    case 'if':
      return printYulBlock(printing, `if ${value(node.condition)}`, node.body);
    case 'switch':
      return [
        `switch ${value(node.value)}`,
        ...node.cases.flatMap(({ match, body }) =>
          printYulBlock(printing, match === undefined ? 'default' : `case ${printNumber(match)}`, body),
        ),
      ];
    case 'for': {
      const { name } = node;
      const head = `for { let ${name} := 0 } lt(${name}, ${value(node.limit)}) { ${name} := add(${name}, 1) }`;
      return printYulBlock(printing, head, node.body);
    }
    case 'jump':
      need(printing, node.keyword === 'leave' ? 'yulLeave' : 'yulLoopJumps');
      return [node.keyword];
    case 'function': {
      const result = node.result ? ` -> ${node.result}` : '';
      return printYulBlock(
        printing,
        `function ${node.name}(${node.parameters.join(', ')})${result}`,
        node.body,
      );
    }
    case 'truncate':
      return [`mstore(${node.name}, ${value(node.length)})`];
  }
}
