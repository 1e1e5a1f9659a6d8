/** Expressions of inline assembly. */

import { opcodeNeeds } from '../../dialect/constructs.ts';
import {
  opcode,
  type PureOpcode,
  pureOpcodes,
  type Region,
  type YulExpression,
  yulNumber,
} from '../../syntax/assembly.ts';
import { typeKey, uint256, type Variable } from '../../syntax/types.ts';
import { cloneTree } from '../../syntax/walk.ts';
import { can, given } from '../context.ts';
import { needed } from '../dice.ts';
import { boundaryValue } from '../numbers.ts';
import { readsState, type Scope } from './scope.ts';

/** What a block dwells on. Optimiser rules fire on runs of related operations, not on a mix. */
export interface YulWeights {
  algebra: number;
  /** Sums of one variable and a constant, as slots and offsets are. */
  offsets: number;
  memory: number;
  storage: number;
  control: number;
}

export interface YulScope {
  scope: Scope;
  style: YulWeights;
  words: { name: string; writable: boolean }[];
  outers: (Variable & { writable: boolean })[];
  /** Slots used so far. Coming back to them is what makes an optimiser reason about stores. */
  slots: YulExpression[];
  /** Values computed so far, which later ones repeat. */
  earlier: YulExpression[];
  functions: { name: string; parameters: number; returns: boolean }[];
  /** The memory that the block works on; all `size` bytes of it have been written. */
  memory?: { region: Region; size: number };
  inLoop: boolean;
  inFunction: boolean;
  nesting: number;
}

const families: PureOpcode[][] = [
  ['shl', 'shr', 'sar'],
  ['shl', 'shr', 'and', 'or', 'byte', 'signextend', 'clz'],
  ['mul', 'div', 'mod', 'exp', 'shl', 'shr', 'and'],
  ['add', 'sub', 'not', 'mul'],
  ['sdiv', 'smod', 'sar', 'signextend', 'slt', 'sgt'],
  ['and', 'or', 'xor', 'not', 'clz'],
  ['lt', 'gt', 'eq', 'iszero', 'sub', 'xor', 'slt'],
  ['addmod', 'mulmod', 'mod', 'add', 'mul'],
];

export function anyConstant({ scope }: YulScope): YulExpression {
  const { dice } = scope.context;
  return yulNumber(
    dice.produce<bigint>([
      [
        'yul-constant:small',
        4,
        () => BigInt(dice.pick([0, 1, 1, 2, 3, 7, 8, 16, 30, 31, 32, 160, 248, 255, 256, 257])),
      ],
      ['yul-constant:negative', 3, () => -BigInt(dice.pick([1, 1, 1, 2, 8, 32, 256]))],
      [
        'yul-constant:power-of-two',
        2,
        () =>
          (1n << BigInt(dice.pick([dice.int(1, 31) * 8, dice.int(0, 255), 255]))) - BigInt(dice.int(0, 1)),
      ],
      ['yul-constant:boundary', 1, () => boundaryValue(dice, uint256)],
    ]),
  );
}

function anyVariable(yul: YulScope): YulExpression {
  const { dice } = yul.scope.context;
  return dice.produce<YulExpression>([
    [
      'yul-variable:yul-local',
      yul.words.length * 1.5,
      () => ({ yul: 'local', name: dice.pick(yul.words).name }),
    ],
    [
      'yul-variable:solidity-local',
      Math.min(3, yul.outers.length),
      () => {
        const { name, type } = dice.pick(yul.outers);
        return { yul: 'outer', name, type };
      },
    ],
    ['yul-variable:constant-instead', 0.01, () => anyConstant(yul)],
  ]);
}

function anyOffsetSum(yul: YulScope): YulExpression {
  const { dice } = yul.scope.context;
  return opcode(
    dice.chance(0.8) ? 'add' : 'sub',
    anyVariable(yul),
    yulNumber(dice.pick([1, 1, 2, 2, 3, 32])),
  );
}

/** Rules that merge two operations combine their constants, and go wrong where the result meets a boundary. */
function anyCounterpart({ scope }: YulScope, nested: YulExpression): YulExpression {
  const { dice } = scope.context;
  const { value } = dice.pick(('args' in nested ? nested.args : []).filter((each) => each.yul === 'number'));
  return yulNumber(
    dice.pick([value, ~value, -value, -value, 256n - value]) + BigInt(dice.pick([-1, 0, 0, 1, 2])),
  );
}

function anyOperation(yul: YulScope, depth: number, family: PureOpcode[]): YulExpression {
  const { dice } = yul.scope.context;
  const name = dice.pick(family);
  const arity = pureOpcodes[name];
  // Rules look for a constant beside a nested operation, and the amount of a shift comes first.
  const nestedAt =
    ['shl', 'shr', 'sar', 'byte', 'signextend'].includes(name) && dice.chance(0.8)
      ? 1
      : dice.int(0, arity - 1);
  const main =
    depth > 1 && dice.chance(0.8)
      ? anyOperation(yul, depth - 1, dice.chance(0.4) ? [name] : family)
      : anyWord(yul, depth - 1);
  const other = (): YulExpression =>
    dice.produce([
      ['yul-operand:constant', 9, () => anyConstant(yul)],
      ['yul-operand:related-constant', 7, () => anyCounterpart(yul, main)],
      ['yul-operand:expression', 3, () => anyWord(yul, depth - 1)],
      ['yul-operand:duplicate', main.yul === 'call' ? 0 : 0.7, () => cloneTree(main)],
    ]);
  return opcode(name, ...Array.from({ length: arity }, (_, index) => (index === nestedAt ? main : other())));
}

export function anyAlgebra(yul: YulScope, depth: number): YulExpression {
  const { context } = yul.scope;
  const available = families
    .map((family) => family.filter((each) => !opcodeNeeds[each] || can(context, opcodeNeeds[each])))
    .filter((family) => family.length > 0);
  return anyOperation(yul, depth, context.dice.pick(available));
}

/** An offset at which `size` bytes lie within the block's memory. */
export function anyOffset(yul: YulScope, size: number): YulExpression {
  const { dice } = yul.scope.context;
  const room = needed(yul.memory).size - size;
  needed(room >= 0);
  return dice.produce<YulExpression>([
    ['yul-memory-offset:aligned', 5, () => yulNumber(32 * dice.int(0, Math.floor(room / 32)))],
    ['yul-memory-offset:unaligned', 2, () => yulNumber(dice.int(0, room))],
    [
      'yul-memory-offset:masked-variable',
      room >= 32 ? 2 : 0,
      () => opcode('and', anyVariable(yul), yulNumber(dice.pick([1, 31, 32]))),
    ],
  ]);
}

/** An offset and a size within the block's memory. */
export function anySpan(yul: YulScope): [YulExpression, YulExpression] {
  const { dice } = yul.scope.context;
  const limit = needed(yul.memory).size;
  const size = Math.min(
    limit,
    dice.pick([0, 32, 32, 32, 64, dice.int(1, 32), dice.int(1, 32), dice.int(1, limit)]),
  );
  return [dice.chance(0.5) ? yulNumber(0) : anyOffset(yul, size), yulNumber(size)];
}

/** A slot of a whole-word state variable, or one that Solidity has no use for. */
export function anySlot(yul: YulScope, home: 'storage' | 'transient'): YulExpression {
  const { dice } = yul.scope.context;
  const variables = yul.scope.bindings.filter(
    (binding) => binding.home === home && typeKey(binding.type) === 'uint256',
  );
  if (yul.slots.length > 0 && dice.chance(0.55)) return cloneTree(dice.pick(yul.slots));
  const slot = dice.produce<YulExpression>([
    [
      'yul-slot:state-variable',
      yul.inFunction ? 0 : 2,
      () => ({ yul: 'position', part: 'slot', name: dice.pick(variables).name }),
    ],
    ['yul-slot:unused-constant', 2, () => yulNumber(dice.int(1000, 1002))],
    ['yul-slot:variable', yul.style.offsets + 0.5, () => anyVariable(yul)],
    ['yul-slot:variable-plus-offset', yul.style.offsets + 0.5, () => anyOffsetSum(yul)],
  ]);
  yul.slots.push(slot);
  return slot;
}

/**
 * An optimiser reuses a value that it takes for the same, so it must tell a repeat from a near miss, and notice
 * what was written in between. A smaller offset or size stays within the block's memory.
 */
function anyRepeat(yul: YulScope): YulExpression {
  const { dice } = yul.scope.context;
  const repeat = cloneTree(dice.pick(yul.earlier.slice(-3)));
  const mayDiffer = repeat.yul === 'memory' || (repeat.yul === 'opcode' && repeat.name in pureOpcodes);
  const constants = mayDiffer
    ? repeat.args.filter((each) => each.yul === 'number').filter(({ value }) => value > 1n)
    : [];
  if (constants.length > 0 && dice.chance(0.6)) {
    const constant = dice.pick(constants);
    constant.value = dice.pick([constant.value - 1n, constant.value / 2n]);
  }
  return repeat;
}

export function anyWord(yul: YulScope, depth: number): YulExpression {
  const { dice } = yul.scope.context;
  if (depth <= 0) return dice.chance(0.8) ? anyVariable(yul) : anyConstant(yul);
  if (yul.earlier.length > 0 && dice.chance(0.25)) return anyRepeat(yul);
  const word = anyNewWord(yul, depth);
  if ('args' in word && depth <= 2) yul.earlier.push(word);
  return word;
}

function anyNewWord(yul: YulScope, depth: number): YulExpression {
  const { scope, style } = yul;
  const { context } = scope;
  const { dice } = context;

  const reads = Number(readsState(scope));
  const memory = (name: 'mload' | 'keccak256', args: YulExpression[]): YulExpression => ({
    yul: 'memory',
    name,
    region: needed(yul.memory).region,
    args,
  });
  const call = (): YulExpression => {
    const { name, parameters } = dice.pick(yul.functions.filter(({ returns }) => returns));
    return { yul: 'call', name, args: dice.list(parameters, parameters, () => anyWord(yul, depth - 1)) };
  };
  const position = (): YulExpression => {
    const { name } = dice.pick(scope.bindings.filter(({ home }) => home === 'storage'));
    return { yul: 'position', name, part: dice.pick(['slot', 'offset'] as const) };
  };
  return dice.produce([
    ['yul-expression:leaf', 1.5, () => anyWord(yul, 0)],
    ['yul-expression:pure-opcodes', style.algebra * 2 + 0.5, () => anyAlgebra(yul, depth)],
    ['yul-expression:variable-plus-offset', style.offsets, () => anyOffsetSum(yul)],
    ['yul-expression:mload', style.memory, () => memory('mload', [anyOffset(yul, 32)])],
    ['yul-expression:keccak256', style.memory, () => memory('keccak256', anySpan(yul))],
    ['yul-expression:sload', reads * style.storage, () => opcode('sload', anySlot(yul, 'storage'))],
    [
      'yul-expression:tload',
      reads * style.storage * given(context, 'cancunOpcodes') * 0.3,
      () => opcode('tload', anySlot(yul, 'transient')),
    ],
    ['yul-expression:slot-or-offset', yul.inFunction ? 0 : reads * style.storage * 0.1, position],
    [
      'yul-expression:calldata',
      scope.deployed ? 0.2 : 0,
      () =>
        dice.chance(0.3)
          ? opcode('calldatasize')
          : opcode('calldataload', yulNumber(dice.pick([0, 4, 36, 37]))),
    ],
    ['yul-expression:function-call', 3, call],
  ]);
}
