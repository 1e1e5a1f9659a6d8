/** Constants and variables of Yul. */
import { uint256 } from '../../syntax/types.ts';
import { opcode, type YulExpression, type YulSpelling, yulLocal, yulNumber } from '../../syntax/yul/tree.ts';
import { anyBytes, boundaryValue } from '../numbers.ts';
import { type YulScope, yulHas } from './scope.ts';

function anySpelling(yul: YulScope, value: bigint): YulSpelling {
  return yul.host.dice.produce<YulSpelling>([
    ['yul-literal:decimal', 1, () => 'decimal'],
    ['yul-literal:hex', 1, () => 'hex'],
    ['yul-literal:boolean', 4 * Number(value <= 1n && yulHas(yul, 'yulBooleans')), () => 'boolean'],
    ['yul-literal:string', 1, () => 'string'],
    ['yul-literal:hex-string', Number(yulHas(yul, 'yulHexStrings')), () => 'hex-string'],
  ]);
}

export function spelled(yul: YulScope, value: bigint): YulExpression<'number'> {
  const number = yulNumber(value);
  return yul.host.dice.chance(0.1) ? { ...number, spelling: anySpelling(yul, number.value) } : number;
}

export function anyConstant(yul: YulScope): YulExpression<'number'> {
  const { dice } = yul.host;
  return spelled(
    yul,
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
      [
        'yul-constant:text',
        0.2,
        () => BigInt(`0x${anyBytes(dice, dice.int(1, 32), { text: true }).padEnd(64, '0')}`),
      ],
      ['yul-constant:boundary', 1, () => boundaryValue(dice, uint256)],
    ]),
  );
}

export function anyVariable(yul: YulScope): YulExpression {
  const { dice } = yul.host;
  return dice.produce<YulExpression>([
    [
      'yul-variable:yul-local',
      yul.words.length * 1.5,
      () => yulLocal(dice.pick(dice.chance(0.5) ? yul.words.slice(-3) : yul.words).name),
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

export function anyOffsetSum(yul: YulScope): YulExpression {
  const { dice } = yul.host;
  return opcode(
    dice.chance(0.8) ? 'add' : 'sub',
    anyVariable(yul),
    yulNumber(dice.pick([1, 1, 1, 2, 2, 3, 32])),
  );
}
