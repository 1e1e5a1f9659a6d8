/** Expressions of Yul. */
import { cloneTree } from '../../syntax/walk.ts';
import { isPure, type PureOpcode, pureOpcodes } from '../../syntax/yul/opcodes.ts';
import { opcode, type YulExpression, yulLocal, yulNumber } from '../../syntax/yul/tree.ts';
import { anyConstant, anyOffsetSum, anyVariable } from './leaves.ts';
import { anyFact, anyMessage } from './messages.ts';
import { anyOffset, anySlot, anySpan, onMemory } from './places.ts';
import { hasOpcode, type YulFunction, type YulScope } from './scope.ts';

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

function anyOperation(yul: YulScope, depth: number, family: PureOpcode[]): YulExpression {
  const { dice } = yul.host;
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
      ['yul-operand:constant', 12, () => anyConstant(yul)],
      ['yul-operand:expression', 3, () => anyWord(yul, depth - 1)],
      ['yul-operand:duplicate', main.yul === 'call' ? 0 : 0.7, () => cloneTree(main)],
    ]);
  return opcode(name, ...Array.from({ length: arity }, (_, index) => (index === nestedAt ? main : other())));
}

export function anyAlgebra(yul: YulScope, depth: number): YulExpression {
  const available = families
    .map((family) => family.filter((each) => hasOpcode(yul, each)))
    .filter((family) => family.length > 0);
  return anyOperation(yul, depth, yul.host.dice.pick(available));
}

/**
 * An optimiser reuses a value that it takes for the same, so it must tell a repeat from a near miss, and notice
 * what was written in between. A smaller offset or size stays within the block's memory.
 */
function anyRepeat(yul: YulScope, original: YulExpression): YulExpression {
  const { dice } = yul.host;
  const repeat = cloneTree(original);
  const mayDiffer =
    repeat.yul === 'memory' ||
    (repeat.yul === 'opcode' && (isPure(repeat.name) || repeat.name === 'keccak256'));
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
  const { dice, style, surroundings } = yul.host;
  if (surroundings?.tracer && dice.chance(0.1 * style.traces)) {
    const name = surroundings.tracer;
    return dice.apply('yul-expression:traced', () => ({ yul: 'call', name, args: [anyWord(yul, depth)] }));
  }
  if (depth <= 0) return dice.chance(0.8) ? anyVariable(yul) : anyConstant(yul);
  if (yul.earlier.length > 0 && dice.chance(0.25)) return anyRepeat(yul, dice.pick(yul.earlier.slice(-3)));
  const word = anyNewWord(yul, depth);
  if (!('args' in word) || depth > 2) return word;
  yul.earlier.push(word);
  const readsMemory = word.name === 'keccak256' || word.name === 'mload';
  return readsMemory && dice.chance(0.3) ? opcode('sub', word, anyRepeat(yul, word)) : word;
}

/** Inputs are mostly small, so each of these is sometimes true. */
export function anyCondition(yul: YulScope): YulExpression {
  const { dice } = yul.host;
  const other = (): YulExpression => (dice.chance(0.7) ? yulNumber(dice.int(0, 3)) : anyVariable(yul));
  return dice.produce([
    ['yul-condition:variable', 2, () => anyVariable(yul)],
    ['yul-condition:negation', 1, () => opcode('iszero', anyWord(yul, dice.int(0, 1)))],
    [
      'yul-condition:comparison',
      3,
      () => opcode(dice.pick(['lt', 'gt', 'eq', 'slt'] as const), anyVariable(yul), other()),
    ],
    ['yul-condition:expression', 2, () => anyWord(yul, dice.int(1, 2))],
  ]);
}

export function callableIn({ functions, cycle }: YulScope): YulFunction[] {
  return cycle?.isOpen ? [...functions, ...cycle.members] : functions;
}

export function callOf(yul: YulScope, callee: YulFunction, depth: number): YulExpression {
  const { dice } = yul.host;
  const counter = (): YulExpression => {
    if (yul.cycle?.members.includes(callee)) return opcode('sub', yulLocal(yul.cycle.counter), yulNumber(1));
    return dice.chance(0.5) ? yulNumber(dice.int(1, 3)) : opcode('and', anyVariable(yul), yulNumber(3));
  };
  const args = callee.parameters.map(({ role }, index) => {
    if (index === 0 && callee.isRecursive) return counter();
    return role === 'pointer'
      ? anyOffset(yul, 32)
      : anyWord(yul, callee.parameters.length > 5 ? 0 : dice.int(0, depth));
  });
  return { yul: 'call', name: callee.name, args };
}

function anyNewWord(yul: YulScope, depth: number): YulExpression {
  const { dice, style, reads, deployed, stateVariables } = yul.host;
  const storage = Number(reads) * style.storage;
  const position = (): YulExpression => {
    const { name } = dice.pick(stateVariables.filter(({ home }) => home === 'storage'));
    return { yul: 'position', name, part: dice.pick(['slot', 'offset'] as const) };
  };
  const calldata = (): YulExpression =>
    dice.chance(0.3)
      ? opcode('calldatasize')
      : opcode('calldataload', yulNumber(dice.pick([0, 4, 32, 36, 37, 64])));
  return dice.produce([
    ['yul-expression:leaf', 1.5, () => anyWord(yul, 0)],
    ['yul-expression:pure-opcodes', style.algebra * 2 + 0.5, () => anyAlgebra(yul, depth)],
    ['yul-expression:variable-plus-offset', 1.5 * style.offsets, () => anyOffsetSum(yul)],
    ['yul-expression:mload', style.memory, () => onMemory(yul, 'mload', [anyOffset(yul, 32)])],
    ['yul-expression:keccak256', 0.6 * style.memory, () => onMemory(yul, 'keccak256', anySpan(yul))],
    ['yul-expression:sload', 0.7 * storage, () => opcode('sload', anySlot(yul, 'storage'))],
    [
      'yul-expression:tload',
      storage * Number(hasOpcode(yul, 'tload')) * 0.2,
      () => opcode('tload', anySlot(yul, 'transient')),
    ],
    ['yul-expression:slot-or-offset', yul.inFunction ? 0 : storage * 0.1, position],
    ['yul-expression:calldata', deployed ? 0.2 : 0, calldata],
    ['yul-expression:fact', style.messages, () => anyFact(yul)],
    ['yul-expression:message', 0.3 * style.messages, () => anyMessage(yul)],
    [
      'yul-expression:function-call',
      1 + style.functions,
      () => callOf(yul, dice.pick(callableIn(yul).filter(({ results }) => results === 1)), depth - 1),
    ],
  ]);
}
