/** Pointers into memory, and slots. Both are values, so that an optimiser must work out which of them meet. */
import { typeKey, uint256 } from '../../syntax/types.ts';
import { cloneTree } from '../../syntax/walk.ts';
import type { MemoryOpcode } from '../../syntax/yul/opcodes.ts';
import { opcode, type YulExpression, yulLocal, yulNumber } from '../../syntax/yul/tree.ts';
import { needed } from '../dice.ts';
import { anyOffsetSum, anyVariable } from './leaves.ts';
import type { YulScope } from './scope.ts';

/** An offset at which `size` bytes lie within the memory. Only an object has room for pointers that move. */
export function anyOffset(yul: YulScope, size: number): YulExpression {
  const { dice, style } = yul.host;
  const room = needed(yul.memory).size - size;
  needed(room >= 0);
  const pointers = yul.words.filter(({ role }) => role === 'pointer');
  const pointer = (): YulExpression => yulLocal(dice.pick(pointers.slice(0, dice.pick([1, 2, 9]))).name);
  const moving = 1 + 2 * style.offsets;
  return dice.produce<YulExpression>([
    ['yul-memory-offset:aligned', 5, () => yulNumber(32 * dice.int(0, Math.floor(room / 32)))],
    ['yul-memory-offset:unaligned', 2, () => yulNumber(dice.int(0, room))],
    [
      'yul-memory-offset:masked-variable',
      room >= 32 ? 2 : 0,
      () => opcode('and', anyVariable(yul), yulNumber(dice.pick([1, 31, 32]))),
    ],
    ['yul-memory-offset:pointer', 8 * moving, pointer],
    [
      'yul-memory-offset:pointer-plus-offset',
      8 * moving,
      () => opcode('add', pointer(), yulNumber(dice.pick([1, 31, 32, 32, 32, 33, 64]))),
    ],
  ]);
}

export function anySize(yul: YulScope): { size: YulExpression; most: number } {
  const { dice, surroundings } = yul.host;
  const limit = needed(yul.memory).size;
  if (surroundings && dice.chance(0.15))
    return { size: opcode('and', anyVariable(yul), yulNumber(dice.pick([1, 32, 63]))), most: 63 };
  const most = Math.min(
    limit,
    dice.pick([0, 32, 32, 32, 64, dice.int(1, 32), dice.int(1, 32), dice.int(1, limit)]),
  );
  return { size: yulNumber(most), most };
}

/** An offset and a size within the memory. */
export function anySpan(yul: YulScope): [YulExpression, YulExpression] {
  const { size, most } = anySize(yul);
  return [yul.host.dice.chance(0.3) ? yulNumber(0) : anyOffset(yul, most), size];
}

export function guarded(size: number, offset: YulExpression): YulExpression {
  const pointer = opcode('memoryguard', yulNumber(size));
  return offset.yul === 'number' && offset.value === 0n ? pointer : opcode('add', pointer, offset);
}

/** The address of an offset, in an object. */
export function addressOf({ host }: YulScope, offset: YulExpression): YulExpression {
  const guard = host.surroundings?.guard;
  return guard && host.dice.chance(guard.share) ? guarded(guard.size, offset) : offset;
}

/** `args` has offsets where the opcode takes addresses. */
export function onMemory(yul: YulScope, name: MemoryOpcode, args: YulExpression[]): YulExpression {
  const { region } = needed(yul.memory);
  if (region) return { yul: 'memory', name, region, args };
  return opcode(
    name,
    ...args.map((each, index) => (index < (name === 'mcopy' ? 2 : 1) ? addressOf(yul, each) : each)),
  );
}

/** A variable that holds a slot, or a slot beside it. */
export function anyNearSlot(yul: YulScope): YulExpression {
  const { dice } = yul.host;
  const base = yulLocal(
    dice.pick(yul.words.filter(({ role }) => role === 'slot').slice(0, dice.pick([1, 2, 9]))).name,
  );
  return dice.produce<YulExpression>([
    ['yul-near-slot:same', 1, () => base],
    ['yul-near-slot:above', 1, () => opcode('add', base, yulNumber(dice.pick([1, 1, 1, 2])))],
    ['yul-near-slot:below', 0.2, () => opcode('sub', base, yulNumber(1))],
  ]);
}

/** In Solidity, a slot of a whole-word state variable or one that it has no use for. */
export function anySlot(yul: YulScope, home: 'storage' | 'transient'): YulExpression {
  const { dice, style, stateVariables, surroundings } = yul.host;
  const variables = stateVariables.filter(
    (each) => each.home === home && typeKey(each.type) === typeKey(uint256),
  );
  if (yul.slots.length > 0 && dice.chance(0.5))
    return cloneTree(dice.pick(yul.slots.slice(-dice.pick([1, 2, 4, 20]))));
  const slot = dice.produce<YulExpression>([
    [
      'yul-slot:state-variable',
      yul.inFunction ? 0 : 2,
      () => ({ yul: 'position', part: 'slot', name: dice.pick(variables).name }),
    ],
    ['yul-slot:constant', 2, () => yulNumber(dice.int(0, 2) + (surroundings ? 0 : 1000))],
    ['yul-slot:near', 30 * style.offsets, () => anyNearSlot(yul)],
    ['yul-slot:variable', 1.5 * style.offsets + 0.5, () => anyVariable(yul)],
    ['yul-slot:variable-plus-offset', 0.7 * style.offsets + 0.5, () => anyOffsetSum(yul)],
    ['yul-slot:hash', surroundings ? 0.1 * style.memory : 0, () => onMemory(yul, 'keccak256', anySpan(yul))],
  ]);
  yul.slots.push(slot);
  return slot;
}
