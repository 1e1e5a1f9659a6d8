/**
 * Writes Yul as Solidity without assembly. The model judges the result, so it need not mean what the Yul means. It must
 * only put the same work before the optimiser: the same flow of values, and accesses that may meet in the same places.
 */

import type { Dice } from '../arbitraries/dice.ts';
import { opcode, type YulExpression, type YulStatement, yulNumber } from '../syntax/yul/tree.ts';

const spaces = { mload: 'm', mstore: 'm', mstore8: 'm', sload: 's', sstore: 's', tload: 't', tstore: 't' };
const comparisons: Record<string, string> = { lt: '<', gt: '>', eq: '==', slt: '<', sgt: '>' };
const operators: Record<string, string> = {
  ...{ add: '+', sub: '-', mul: '*', div: '/', mod: '%', exp: '**', and: '&', or: '|', xor: '^' },
  ...{ sdiv: '/', smod: '%', shl: '<<', shr: '>>', sar: '>>' },
};

/** Each function takes these. They stand in for whatever the optimiser cannot know. */
const [words, flags] = [
  ['a', 'b', 'c'],
  ['x', 'y', 'z'],
];
export const plainParameterTypes = [...words.map(() => 'uint256'), ...flags.map(() => 'bool')];
const parameters = [...words, ...flags].map((name, index) => `${plainParameterTypes[index]} ${name}`);

class Translation {
  readonly members: string[] = [];
  private readonly dice: Dice;
  /** Keeps this translation's members apart from those of others in the contract. */
  private readonly id: number;
  private readonly isInMemory: boolean;
  private readonly isChecked: boolean;
  private readonly divides: boolean;
  /** The chance that a literal or a condition becomes a parameter. */
  private readonly looseness: number;
  private readonly names = new Map<string, string>();
  private readonly declared = new Set<string>();
  /** What the current function has written to the stand-in for memory, by the variables that keep the addresses. */
  private written: string[] = [];

  constructor(dice: Dice, id: number, code: YulStatement[]) {
    [this.dice, this.id] = [dice, id];
    [this.isInMemory, this.isChecked, this.divides] = [dice.chance(0.3), dice.chance(0.6), dice.chance(0.2)];
    this.looseness = dice.pick([0, 0.15, 0.4]);
    for (const space of this.isInMemory ? 'st' : 'mst') {
      const type = dice.pick(['uint256[1024]', 'uint256[1024]', 'mapping(uint256 => uint256)']);
      this.members.push(`${type} ${space}${id};`);
    }
    const body = this.body(code);
    // Memory is gone after a call, so a store that nothing reads is dead. In storage, only a later store makes it so.
    const ending = this.isInMemory ? [] : this.written.map((place) => `${this.at('m', place)} = 0;`);
    const opening = this.isInMemory ? `uint256[256] memory m${id};` : '';
    this.members.push(
      `function f${id}(${parameters.join(', ')}) public returns (uint256 r) { ${opening} ${body} ${ending.join(' ')} }`,
    );
  }

  private body(code: YulStatement[]): string {
    const text = this.statements(code);
    const places = this.written.map((place) => `uint256 ${place};`).join(' ');
    return `${places} ${this.isChecked ? text : `unchecked { ${text} }`}`;
  }

  private name(yul: string): string {
    if (!this.names.has(yul)) this.names.set(yul, `v${this.id}_${this.names.size}`);
    return this.names.get(yul) as string;
  }

  private declare(names: string[]): string {
    for (const name of names) this.declared.add(name);
    return names.map((name) => `uint256 ${this.name(name)}`).join(', ');
  }

  private at(space: string, address: string): string {
    return `${space}${this.id}[${address}${space === 'm' && this.divides ? ' / 32' : ''}]`;
  }

  private condition(value: YulExpression): string {
    if (this.dice.chance(1.5 * this.looseness)) return this.dice.pick(flags);
    if (value.yul !== 'opcode' || !(value.name === 'iszero' || comparisons[value.name]))
      return `${this.word(value)} != 0`;
    const [left, right = '0'] = value.args.map((each) =>
      value.name.startsWith('s') ? `int256(${this.word(each)})` : this.word(each),
    );
    return `${left} ${comparisons[value.name] ?? '=='} ${right}`;
  }

  private word(value?: YulExpression): string {
    const unknown = this.dice.pick(words);
    if (value?.yul === 'number')
      return this.dice.chance(this.looseness) ? unknown : `uint256(${value.value})`;
    if (value?.yul === 'local') return this.declared.has(value.name) ? this.name(value.name) : unknown;
    if (value?.yul === 'call') {
      const given = [...value.args.map((each) => this.word(each)), ...words, ...flags];
      return `${this.name(value.name)}(${[...given, ...(this.isInMemory ? [`m${this.id}`] : [])].join(', ')})`;
    }
    if (value?.yul !== 'opcode') return unknown;
    const { name, args } = value;
    if (name === 'iszero' || comparisons[name]) return `(${this.condition(value)} ? uint256(1) : 0)`;
    const [first = unknown, second, third] = args.map((each) => this.word(each));
    const operator = operators[name];
    if (name in spaces) return this.at(name[0] as string, first);
    if (name === 'sar') return `uint256(int256(${second}) >> ${first})`;
    if (name === 'shl' || name === 'shr') return `(${second} ${operator} ${first})`;
    if (name === 'sdiv' || name === 'smod') return `uint256(int256(${first}) ${operator} int256(${second}))`;
    if (operator) return `(${first} ${operator} ${second})`;
    if (name === 'not') return `(~${first})`;
    if (name === 'addmod' || name === 'mulmod') return `${name}(${first}, ${second}, ${third})`;
    if (name === 'byte') return `uint256(uint8(bytes32(${second})[${first}]))`;
    if (name === 'keccak256') return `uint256(keccak256(abi.encode(${this.at('m', first)})))`;
    if (name !== 'signextend') return unknown;
    const bytes = args[0]?.yul === 'number' && args[0].value < 32n ? args[0].value + 1n : 1n;
    return `uint256(int256(int${8n * bytes}(int256(${second}))))`;
  }

  private effect(value: YulExpression): string {
    if (value.yul !== 'opcode') return `${this.word(value)};`;
    const [first, second] = value.args.map((each) => this.word(each));
    if (value.name.startsWith('mstore')) {
      const place = `q${this.written.length}`;
      this.written.push(place);
      return `${place} = ${first}; ${this.at('m', place)} = ${second};`;
    }
    // What reaches storage may as well be the result.
    if (value.name in spaces)
      return `${this.dice.chance(0.3) ? 'r' : this.at(value.name[0] as string, `${first}`)} = ${second};`;
    if (/^(revert|invalid)$/.test(value.name)) return 'revert();';
    const read = /^(return|log\d)$/.test(value.name) ? this.at('m', `${first}`) : first;
    return read ? `r ^= ${read};` : '';
  }

  private statements(code: YulStatement[]): string {
    return code.map((each) => this.statement(each)).join(' ');
  }

  private statement(each: YulStatement): string {
    switch (each.asm) {
      case 'let': {
        if (!each.value)
          return each.names
            .map(
              (name) =>
                `${this.declare([name])} = ${this.word(this.dice.chance(0.5) ? undefined : yulNumber(0))};`,
            )
            .join(' ');
        const value = this.word(each.value);
        return `${each.names.length > 1 ? `(${this.declare(each.names)})` : this.declare(each.names)} = ${value};`;
      }
      case 'set':
        return `(${each.names.map((name) => (this.declared.has(name) ? this.name(name) : 'r')).join(', ')}) = ${this.word(each.value)};`;
      case 'effect':
        return this.effect(each.value);
      case 'block':
        return `{ ${this.statements(each.body)} }`;
      case 'if':
        return `if (${this.condition(each.condition)}) { ${this.statements(each.body)} }`;
      case 'switch':
        return each.cases
          .map(({ match, body }) => {
            const test =
              match === undefined
                ? ''
                : `if (${this.condition(opcode('eq', each.value, yulNumber(match)))}) `;
            return `${test}{ ${this.statements(body)} }`;
          })
          .join(' else ');
      case 'for': {
        // The last part may be any statements, so it runs at the start of each later round.
        const isLater = this.name(`round ${this.names.size}`);
        return `{ ${this.statements(each.first)} for (bool ${isLater}; ; ${isLater} = true) { if (${isLater}) { ${this.statements(each.next)} } if (!(${this.condition(each.condition)})) break; ${this.statements(each.body)} } }`;
      }
      case 'jump':
        return `${each.keyword};`;
      case 'function':
        return this.function(each);
      default:
        return '';
    }
  }

  private function({ name, parameters: own, results, body }: YulStatement<'function'>): string {
    const outer = this.written;
    this.written = [];
    const given = [this.declare(own), ...parameters, this.isInMemory && `uint256[256] memory m${this.id}`];
    const returns = results.length > 0 ? `returns (${this.declare(results)})` : '';
    const leave = `return${results.length > 0 ? ` (${results.map((each) => this.name(each)).join(', ')})` : ''};`;
    this.members.push(
      `function ${this.name(name)}(${given.filter(Boolean).join(', ')}) internal ${returns} { uint256 r; ${this.body(body).replaceAll('leave;', leave)} }`,
    );
    this.written = outer;
    return '';
  }
}

/** A contract with so many translations of the code, as its functions `f0`, `f1` and so on. */
export function plainContractOf(dice: Dice, code: YulStatement[], count: number): string {
  const members = dice.list(count, count, (id) => new Translation(dice, id, code).members).flat();
  return `contract C {\n${members.join('\n')}\n}\n`;
}
