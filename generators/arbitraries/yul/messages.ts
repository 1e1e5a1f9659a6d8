/** What only a Yul object may do: call, create, and look at other accounts, the block and its own parts. */

import { cloneTree } from '../../syntax/walk.ts';
import { constructors, identityAddress, reentrySize, residents } from '../../syntax/yul/helpers.ts';
import { contextOpcodes, type Opcode } from '../../syntax/yul/opcodes.ts';
import {
  effect,
  opcode,
  type YulExpression,
  type YulStatement,
  yulLocal,
  yulNumber,
} from '../../syntax/yul/tree.ts';
import { needed } from '../dice.ts';
import { anyVariable } from './leaves.ts';
import { addressOf, anyOffset, anySize, anySpan, guarded } from './places.ts';
import { hasOpcode, type YulScope } from './scope.ts';

export const nobody = 0xdeadn;
/** A call that may halt exceptionally gets only this much, so that its caller can go on. */
const someGas = 2_000_000;
/** The code of an object is copied above all pointers, since its size is not known. */
const codeOffset = 0x800;

export function label(text: string): YulExpression {
  return { yul: 'label', text };
}

function anyAccount({ host: { dice } }: YulScope): YulExpression {
  return yulNumber(dice.pick([...Object.values(residents).map(({ address }) => address), nobody]));
}

function anyValue(yul: YulScope): YulExpression {
  const { dice } = yul.host;
  return dice.chance(0.7)
    ? yulNumber(0)
    : dice.chance(0.5)
      ? yulNumber(1)
      : opcode('and', anyVariable(yul), yulNumber(3));
}

function anyRange(yul: YulScope): YulExpression[] {
  const [offset, size] = anySpan(yul);
  return [addressOf(yul, offset), size];
}

export function anyFact(yul: YulScope): YulExpression {
  const { dice } = yul.host;
  const { guard, children, data, immutables, hasDifficulty } = needed(yul.host.surroundings);
  const among = (names: readonly Opcode[]): Opcode =>
    dice.pick(names.filter((name) => hasOpcode(yul, name) && (name !== 'difficulty' || hasDifficulty)));
  return dice.produce([
    ['yul-fact:context', 3, () => opcode(among(contextOpcodes))],
    ['yul-fact:return-data-size', 3, () => opcode('returndatasize')],
    [
      'yul-fact:own-balance',
      2,
      () =>
        hasOpcode(yul, 'selfbalance') && dice.chance(0.5)
          ? opcode('selfbalance')
          : opcode('balance', opcode('address')),
    ],
    ['yul-fact:account', 2, () => opcode(among(['balance', 'extcodesize', 'extcodehash']), anyAccount(yul))],
    [
      'yul-fact:hash',
      0.5,
      () => opcode(among(['blockhash', 'blobhash']), opcode('sub', opcode('number'), anyVariable(yul))),
    ],
    ['yul-fact:memory-size', guard || children.length > 0 ? 0 : 0.3, () => opcode('msize')],
    ['yul-fact:data-size', 1, () => opcode('datasize', label(dice.pick(data).label))],
    ['yul-fact:immutable', 4, () => opcode('loadimmutable', label(dice.pick(immutables)))],
  ]);
}

export function anyMessage(yul: YulScope): YulExpression {
  const { dice } = yul.host;
  const { isReentrant } = needed(yul.host.surroundings);
  const name = dice.pick(['call', 'call', 'call', 'staticcall', 'delegatecall', 'callcode'] as const);
  const reentry = Number(isReentrant && name !== 'staticcall');
  const accounts = yul.words.filter(({ role }) => role === 'account');
  const target = dice.produce<YulExpression>([
    ['yul-callee:echo', 3, () => yulNumber(residents.echo.address)],
    ['yul-callee:refuser', 1, () => yulNumber(residents.refuser.address)],
    ['yul-callee:counter', 2, () => yulNumber(residents.counter.address)],
    ['yul-callee:identity', 1, () => yulNumber(identityAddress)],
    ['yul-callee:nobody', 0.5, () => yulNumber(nobody)],
    ['yul-callee:created', name === 'call' ? 6 : 0, () => yulLocal(dice.pick(accounts).name)],
    ['yul-callee:calling-back', 3 * reentry, () => yulNumber(residents.caller.address)],
    ['yul-callee:itself', 2 * reentry, () => opcode('address')],
  ]);
  return opcode(
    name,
    name === 'staticcall' || dice.chance(0.5) ? yulNumber(someGas) : opcode('gas'),
    target,
    ...(name === 'call' || name === 'callcode' ? [anyValue(yul)] : []),
    ...(target.yul === 'opcode' ? [yulNumber(0), yulNumber(reentrySize)] : anyRange(yul)),
    ...anyRange(yul),
  );
}

/** Copies the code of an object into memory, and gives its range. */
export function placed(
  { host }: YulScope,
  object: string,
): { copy: YulStatement; range(): [YulExpression, YulExpression] } {
  const guard = host.surroundings?.guard;
  const range = (): [YulExpression, YulExpression] => [
    guard ? guarded(guard.size, yulNumber(codeOffset)) : yulNumber(codeOffset),
    opcode('datasize', label(object)),
  ];
  const [start, size] = range();
  return { copy: effect(opcode('datacopy', start, opcode('dataoffset', label(object)), size)), range };
}

export function anyCreation(yul: YulScope): YulStatement[] {
  const { dice, freshName } = yul.host;
  const { children, isReentrant } = needed(yul.host.surroundings);
  needed(yul.words.length < yul.room);
  const fromHelper = (): [YulStatement, YulExpression] => {
    const { deployer, reverter, caller } = constructors;
    const { bytecode } = dice.pick([deployer, deployer, reverter, ...(isReentrant ? [caller] : [])]);
    const start = addressOf(yul, anyOffset(yul, 32));
    const args = [anyValue(yul), cloneTree(start), yulNumber(bytecode.length / 2)];
    // A salt that comes again takes all the gas, so it is mostly the input's.
    const isSalted = hasOpcode(yul, 'create2') && !yul.inLoop && !yul.inFunction && dice.chance(0.4);
    const salt = opcode(
      'add',
      opcode('calldataload', yulNumber(dice.int(1, 64))),
      yulNumber(dice.int(0, 9999)),
    );
    return [
      effect(opcode('mstore', start, yulNumber(BigInt(`0x${bytecode.padEnd(64, '0')}`)))),
      isSalted ? opcode('create2', ...args, salt) : opcode('create', ...args),
    ];
  };
  const fromObject = (): [YulStatement, YulExpression] => {
    const { copy, range } = placed(yul, dice.pick(children));
    return [copy, opcode('create', anyValue(yul), ...range())];
  };
  const [preparation, value] = dice.produce([
    ['yul-creation:helper', 1, fromHelper],
    ['yul-creation:object', 3, fromObject],
  ]);
  const name = freshName('y');
  yul.words.push({ name, writable: false, role: 'account' });
  return [preparation, { asm: 'let', names: [name], value }];
}

/** Copies into memory from outside the call. */
export function anyImport(yul: YulScope): YulStatement {
  const { dice } = yul.host;
  const { data } = needed(yul.host.surroundings);
  const to = addressOf(yul, anyOffset(yul, 64));
  const fromData = (): YulExpression => {
    const part = dice.pick(data);
    const skipped = dice.pick([0, dice.int(0, part.data.length / 2)]);
    const start = opcode('dataoffset', label(part.label));
    return skipped === 0
      ? opcode('datacopy', to, start, opcode('datasize', label(part.label)))
      : opcode(
          'codecopy',
          to,
          opcode('add', start, yulNumber(skipped)),
          yulNumber(part.data.length / 2 - skipped),
        );
  };
  return effect(
    dice.produce([
      [
        'yul-import:all-return-data',
        4,
        () => opcode('returndatacopy', to, yulNumber(0), opcode('returndatasize')),
      ],
      [
        'yul-import:some-return-data',
        0.6,
        () =>
          opcode(
            'returndatacopy',
            to,
            yulNumber(dice.pick([0, 0, 1, 32])),
            dice.chance(0.3) ? opcode('returndatasize') : anySize(yul).size,
          ),
      ],
      [
        'yul-import:code',
        1,
        () => opcode('extcodecopy', anyAccount(yul), to, yulNumber(dice.int(0, 8)), anySize(yul).size),
      ],
      ['yul-import:data', 3, fromData],
    ]),
  );
}
