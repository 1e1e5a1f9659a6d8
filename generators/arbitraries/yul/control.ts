/** Branches, loops and halts of Yul. Every loop has a counter that nothing else writes, so it ends. */
import {
  countingLoop,
  effect,
  opcode,
  type YulExpression,
  type YulStatement,
  yulLocal,
  yulNumber,
} from '../../syntax/yul/tree.ts';
import { needed } from '../dice.ts';
import { anyConstant, anyVariable, spelled } from './leaves.ts';
import { nobody } from './messages.ts';
import { anySpan, onMemory } from './places.ts';
import { hasOpcode, inside, type YulScope, yulHas } from './scope.ts';
import { anyBlock } from './statements.ts';
import { anyCondition, anyWord } from './words.ts';

export function anyHalt(yul: YulScope): YulStatement {
  const { dice, deployed, surroundings } = yul.host;
  const [ends, isAlone] = [Number(deployed), Number(deployed && surroundings !== undefined)];
  return effect(
    dice.produce([
      ['yul-halt:stop', 2 * ends, () => opcode('stop')],
      ['yul-halt:return', 2 * ends, () => onMemory(yul, 'return', anySpan(yul))],
      ['yul-halt:revert', surroundings ? ends : 1, () => onMemory(yul, 'revert', anySpan(yul))],
      ['yul-halt:invalid', 0.3 * isAlone, () => opcode('invalid')],
      [
        'yul-halt:selfdestruct',
        0.15 * isAlone * Number(hasOpcode(yul, 'selfdestruct')),
        () => opcode('selfdestruct', yulNumber(nobody)),
      ],
    ]),
  );
}

/** A statement after which its block does not go on. */
function anyExit(yul: YulScope): YulStatement {
  const { dice, style } = yul.host;
  return dice.produce<YulStatement>([
    [
      'yul-exit:break-or-continue',
      yul.inLoop && yulHas(yul, 'yulLoopJumps') ? 5 : 0,
      () => ({ asm: 'jump', keyword: dice.pick(['break', 'continue'] as const) }),
    ],
    [
      'yul-exit:leave',
      yul.inFunction && yulHas(yul, 'yulLeave') ? 2 : 0,
      () => ({ asm: 'jump', keyword: 'leave' }),
    ],
    ['yul-exit:halt', style.halts, () => anyHalt(yul)],
  ]);
}

/** What follows the exit is dead, and there for the optimiser to remove. */
function anyEnding(yul: YulScope): YulStatement[] {
  const { dice } = yul.host;
  return [...anyBlock(yul, 0, 1), anyExit(yul), ...(dice.chance(0.1) ? anyBlock(yul, 1, 1) : [])];
}

function anyBranch(yul: YulScope, min: number): YulStatement[] {
  const own = inside(yul);
  return yul.host.dice.choose([
    [5, () => anyBlock(own, min, 3)],
    [1, () => anyEnding(inside(yul))],
  ]);
}

function stepOf(name: string, by: 'add' | 'sub', amount = 1): YulStatement {
  return { asm: 'set', names: [name], value: opcode(by, yulLocal(name), yulNumber(amount)) };
}

function anyLoopBody(yul: YulScope): YulStatement[] {
  const own = inside(yul, { inLoop: true });
  const first = anyBlock(own, 1, 3);
  if (!yulHas(yul, 'yulLoopJumps') || yul.host.dice.chance(0.6)) return first;
  return [...first, anyEarlyExit(own), ...anyBlock(own, 0, 2)];
}

/** Its variables are like any others, and any part of the loop may write them. A second counter bounds it. */
function anyFreeLoop(head: YulScope, bound: string): YulStatement {
  const { dice, freshName } = head.host;
  needed(yulHas(head, 'yulLoopJumps'));
  const name = freshName('y');
  const first: YulStatement[] = [
    { asm: 'let', names: [bound] },
    { asm: 'let', names: [name], value: dice.chance(0.6) ? yulNumber(0) : anyWord(head, 1) },
  ];
  head.words.push({ name, writable: true });
  const simple = (): YulScope => inside(head, { nesting: 0 });
  const condition = dice.choose<YulExpression>([
    [3, () => opcode('lt', yulLocal(name), dice.chance(0.6) ? yulNumber(dice.int(1, 9)) : anyVariable(head))],
    [1, () => spelled(head, 1n)],
    [1, () => anyCondition(simple())],
  ]);
  const next = [
    ...(dice.chance(0.7) ? [stepOf(name, 'add', dice.pick([1, 1, 2, 32]))] : []),
    ...anyBlock(simple(), 0, 1),
  ];
  const stop: YulStatement = {
    asm: 'if',
    condition: opcode('gt', yulLocal(bound), yulNumber(dice.int(1, 4))),
    body: [{ asm: 'jump', keyword: 'break' }],
  };
  return { asm: 'for', first, condition, next, body: [stepOf(bound, 'add'), stop, ...anyLoopBody(head)] };
}

function anyLoop(yul: YulScope): YulStatement {
  const { dice, freshName } = yul.host;
  needed(yul.words.length <= yul.room);
  const name = freshName('y');
  const limit = dice.chance(0.6) ? yulNumber(dice.int(0, 4)) : opcode('and', anyWord(yul, 0), yulNumber(3));
  const head = (): YulScope =>
    inside(yul, { inLoop: false, nesting: yul.nesting, words: [...yul.words, { name, writable: false }] });
  const down = (): YulStatement => ({
    asm: 'for',
    first: [{ asm: 'let', names: [name], value: limit }],
    condition: dice.chance(0.5) ? yulLocal(name) : opcode('gt', yulLocal(name), yulNumber(0)),
    next: [stepOf(name, 'sub'), ...anyBlock(inside(head(), { nesting: 0 }), 0, 1)],
    body: anyLoopBody(head()),
  });
  return dice.produce<YulStatement>([
    ['yul-loop:counting-up', 2, () => countingLoop(name, limit, anyLoopBody(head()))],
    ['yul-loop:counting-down', 1, down],
    [
      'yul-loop:counting-in-body',
      1,
      () => ({ ...countingLoop(name, limit, [stepOf(name, 'add'), ...anyLoopBody(head())]), next: [] }),
    ],
    ['yul-loop:free', yul.words.length < yul.room ? 3 : 0, () => anyFreeLoop(head(), name)],
  ]);
}

function anySwitch(yul: YulScope): YulStatement {
  const { dice, surroundings } = yul.host;
  const literals = dice.list(surroundings && yulHas(yul, 'yulWarnings') ? 0 : 1, 3, () =>
    dice.chance(0.8) ? spelled(yul, BigInt(dice.int(0, 3))) : anyConstant(yul),
  );
  const cases: YulStatement<'switch'>['cases'] = [
    ...new Map(literals.map((each) => [each.value, each])).values(),
  ].map(({ value, spelling }) => ({
    match: value,
    ...(spelling && { spelling }),
    body: anyBranch(yul, 0),
  }));
  if (cases.length === 0 || dice.chance(0.6)) cases.push({ body: anyBranch(yul, 0) });
  const value = anyWord(yul, dice.int(0, 1));
  return { asm: 'switch', value: dice.chance(0.4) ? opcode('and', value, yulNumber(3)) : value, cases };
}

export function anyEarlyExit(yul: YulScope): YulStatement {
  return { asm: 'if', condition: anyCondition(yul), body: anyEnding(inside(yul)) };
}

export function anyControl(yul: YulScope): YulStatement {
  const { dice } = yul.host;
  const when = (body: YulStatement[]): YulStatement => ({ asm: 'if', condition: anyCondition(yul), body });
  return dice.produce<YulStatement>([
    ['yul-control:if', 3, () => when(anyBlock(inside(yul), 1, 3))],
    ['yul-control:for-loop', 2.5, () => anyLoop(yul)],
    ['yul-control:switch', 1.5, () => anySwitch(yul)],
    ['yul-control:block', 0.4, () => ({ asm: 'block', body: anyBlock(inside(yul), 0, 3) })],
    ['yul-control:conditional-exit', yul.inFunction || yul.inLoop ? 3 : 1, () => anyEarlyExit(yul)],
  ]);
}
