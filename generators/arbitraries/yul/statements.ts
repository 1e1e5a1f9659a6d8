/** The simple statements of Yul, and blocks of any. */
import {
  effect,
  opcode,
  type YulExpression,
  type YulStatement,
  yulLocal,
  yulNumber,
} from '../../syntax/yul/tree.ts';
import { attempt, needed } from '../dice.ts';
import { anyControl } from './control.ts';
import { anyFunctions } from './functions.ts';
import { anyOffsetSum, anyVariable } from './leaves.ts';
import { anyCreation, anyImport, anyMessage } from './messages.ts';
import { anyNearSlot, anyOffset, anySize, anySlot, anySpan, onMemory } from './places.ts';
import { hasOpcode, inside, type YulScope, type YulWord } from './scope.ts';
import { anyCondition, anyWord, callableIn, callOf } from './words.ts';

function anyValue(yul: YulScope): YulExpression {
  const { dice, style } = yul.host;
  return dice.produce([
    ['yul-value:expression', 4, () => anyWord(yul, style.algebra > 1 ? dice.int(2, 3) : dice.int(1, 2))],
    ['yul-value:copy', 0.5 + style.offsets, () => anyVariable(yul)],
    ['yul-value:variable-plus-offset', 2 * style.offsets, () => anyOffsetSum(yul)],
  ]);
}

/** The value is drawn first, since it may not name the new variables. */
export function declared(
  yul: YulScope,
  count: number,
  value?: YulExpression,
  role?: YulWord['role'],
): YulStatement {
  const names = Array.from({ length: count }, () => yul.host.freshName('y'));
  yul.words.push(...names.map((name) => ({ name, writable: true, ...(role && { role }) })));
  return { asm: 'let', names, ...(value && { value }) };
}

export function anyDeclaration(yul: YulScope): YulStatement {
  const { dice, style, surroundings } = yul.host;
  const free = yul.room - yul.words.length;
  needed(free > 0);
  return dice.produce([
    ['yul-declaration:word', 6, () => declared(yul, 1, anyValue(yul))],
    [
      'yul-declaration:pointer',
      surroundings ? style.memory * (1 + style.offsets) : 0,
      () => declared(yul, 1, anyOffset(yul, 32), 'pointer'),
    ],
    [
      'yul-declaration:slot',
      style.storage * style.offsets * 2,
      () => declared(yul, 1, anyNearSlot(yul), 'slot'),
    ],
    ['yul-declaration:without-value', 0.4, () => declared(yul, dice.int(1, Math.min(2, free)))],
  ]);
}

/** The first variable is the root of most slots and pointers, so changing it upsets what an optimiser knows of them. */
function anyAssignment(yul: YulScope): YulStatement {
  const { dice, style } = yul.host;
  const writable = yul.words.filter((word) => word.writable);
  const { name, role } = dice.choose([
    [1, () => dice.pick(writable)],
    [1, () => dice.pick(writable.slice(-3))],
    [0.5 + style.offsets, () => dice.pick(writable.slice(0, 1))],
  ]);
  const value =
    role === 'pointer'
      ? anyOffset(yul, 32)
      : role === 'slot' && dice.chance(0.9)
        ? anyNearSlot(yul)
        : anyValue(yul);
  return { asm: 'set', names: [name], value };
}

/** A call whose results are declared, assigned or dropped. */
export function anyCall(yul: YulScope, among = callableIn(yul)): YulStatement {
  const { dice } = yul.host;
  const callee = dice.pick(among);
  const { results } = callee;
  const value = callOf(yul, callee, 2);
  if (results === 0) return effect(value);
  const writable = yul.words.filter((word) => word.writable && !word.role).map(({ name }) => name);
  return dice.produce<YulStatement>([
    [
      'yul-results:declared',
      yul.words.length + results <= yul.room ? 3 : 0,
      () => declared(yul, results, value),
    ],
    [
      'yul-results:assigned',
      writable.length >= results ? 2 : 0,
      () => ({ asm: 'set', names: dice.shuffled(writable).slice(0, results), value }),
    ],
    ['yul-results:dropped', Number(results === 1), () => effect(opcode('pop', value))],
    ['yul-results:shown', 3 * Number(results === 1), () => shown(yul, value)],
  ]);
}

/** A store shows only if it changes something, so many write a number that no other does. */
function anyStored(yul: YulScope): YulExpression {
  const { dice } = yul.host;
  return dice.chance(0.5) ? yulNumber(dice.int(1, 999)) : anyWord(yul, dice.int(0, 2));
}

/** Shows a word in a log, which leaves an optimiser all that it knows of storage and memory. */
export function shown(yul: YulScope, word: YulExpression): YulStatement {
  needed(yul.host.surroundings);
  return effect(opcode('log1', yulNumber(0), yulNumber(0), word));
}

function anyMemoryWrite(yul: YulScope): YulStatement {
  const { dice, deployed } = yul.host;
  const { size, most } = anySize(yul);
  return effect(
    dice.produce([
      ['yul-memory:mstore', 5, () => onMemory(yul, 'mstore', [anyOffset(yul, 32), anyStored(yul)])],
      [
        'yul-memory:mstore8',
        1.5,
        () => onMemory(yul, 'mstore8', [anyOffset(yul, 1), anyWord(yul, dice.int(0, 1))]),
      ],
      [
        'yul-memory:mcopy',
        Number(hasOpcode(yul, 'mcopy')),
        () => onMemory(yul, 'mcopy', [anyOffset(yul, most), anyOffset(yul, most), size]),
      ],
      [
        'yul-memory:calldatacopy',
        deployed ? 0.6 : 0,
        () => onMemory(yul, 'calldatacopy', [anyOffset(yul, most), yulNumber(dice.pick([0, 4, 30])), size]),
      ],
    ]),
  );
}

function anyLog(yul: YulScope): YulStatement {
  const topics = yul.host.dice.list(0, 4, () => anyWord(yul, 0));
  return effect(onMemory(yul, `log${topics.length as 0 | 1 | 2 | 3 | 4}`, [...anySpan(yul), ...topics]));
}

/** Calls the next function of its own cycle, or any, as long as the counter lasts. */
export function anyRecursion(yul: YulScope): YulStatement {
  const { dice } = yul.host;
  const cycle = needed(yul.cycle);
  const own = inside(yul, { cycle: { ...cycle, isOpen: true }, nesting: 0 });
  const counter = yulLocal(cycle.counter);
  const body = [
    anyCall(own, dice.chance(0.7) ? cycle.members.slice(0, 1) : cycle.members),
    ...(dice.chance(0.3) ? anyBlock(own, 1, 1) : []),
  ];
  return dice.chance(0.6)
    ? { asm: 'if', condition: counter, body }
    : {
        asm: 'switch',
        value: counter,
        cases: [{ match: 0n, body: anyBlock(inside(yul, { nesting: 0 }), 0, 2) }, { body }],
      };
}

function anyStatements(yul: YulScope): YulStatement | YulStatement[] {
  const { dice, style, writes, surroundings } = yul.host;
  const stores = Number(writes) * style.storage;
  const store = (name: 'sstore' | 'tstore'): YulStatement =>
    effect(opcode(name, anySlot(yul, name === 'sstore' ? 'storage' : 'transient'), anyStored(yul)));
  const setOuter = (): YulStatement => {
    const { name, type } = dice.pick(yul.outers.filter(({ writable }) => writable));
    return { asm: 'setOuter', name, type, value: anyValue(yul) };
  };
  const message = (): YulStatement =>
    yul.words.length < yul.room && dice.chance(0.5)
      ? declared(yul, 1, anyMessage(yul))
      : effect(opcode('pop', anyMessage(yul)));
  return dice.produce<YulStatement | YulStatement[]>([
    ['yul-statement:let', 3 + style.offsets, () => anyDeclaration(yul)],
    ['yul-statement:assignment', 2 + 0.5 * style.offsets, () => anyAssignment(yul)],
    [
      'yul-statement:conditional-assignment',
      yul.nesting > 0 ? 0.2 + 1.5 * style.offsets : 0,
      () => ({ asm: 'if', condition: anyCondition(yul), body: [anyAssignment(inside(yul))] }),
    ],
    ['yul-statement:assignment-to-solidity', 1.5, setOuter],
    ['yul-statement:discarded-value', 0.2, () => effect(opcode('pop', anyWord(yul, 2)))],
    ['yul-statement:memory-write', style.memory * (surroundings ? 3.5 : 1.8), () => anyMemoryWrite(yul)],
    ['yul-statement:log', Number(writes) * style.memory * 0.2, () => anyLog(yul)],
    ['yul-statement:shown-value', 1, () => shown(yul, anyWord(yul, 1))],
    [
      'yul-statement:shown-slot',
      style.storage,
      () => dice.list(1, 3, () => shown(yul, opcode('sload', anySlot(yul, 'storage')))),
    ],
    [
      'yul-statement:shown-memory',
      style.memory,
      () => shown(yul, onMemory(yul, 'mload', [anyOffset(yul, 32)])),
    ],
    ['yul-statement:sstore', stores * (surroundings ? 4 : 2), () => store('sstore')],
    ['yul-statement:tstore', stores * Number(hasOpcode(yul, 'tstore')) * 0.3, () => store('tstore')],
    ['yul-statement:control-flow', yul.nesting > 0 ? style.control + 0.5 : 0, () => anyControl(yul)],
    ['yul-statement:function-call', 1.5 + 0.7 * style.functions, () => anyCall(yul)],
    [
      'yul-statement:nested-function',
      surroundings && yul.nesting > 0 ? 0.05 * style.functions : 0,
      () => anyFunctions(inside(yul, { functions: yul.functions }), 1),
    ],
    ['yul-statement:message', style.messages, message],
    ['yul-statement:creation', 0.3 * style.messages, () => anyCreation(yul)],
    ['yul-statement:import', 0.5 * style.messages, () => anyImport(yul)],
  ]);
}

export function anyBlock(yul: YulScope, min: number, max: number): YulStatement[] {
  return yul.host.dice.list(min, max, () => attempt(() => anyStatements(yul)) ?? []).flat();
}
