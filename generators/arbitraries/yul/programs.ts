/** Whole Yul programs, and their inputs. */
import { reachHas } from '../../dialect/constructs.ts';
import type { Reach } from '../../syntax/case.ts';
import { uint256 } from '../../syntax/types.ts';
import type { YulCall } from '../../syntax/yul/case.ts';
import { reentrySize } from '../../syntax/yul/helpers.ts';
import {
  effect,
  opcode,
  type YulExpression,
  type YulObject,
  type YulStatement,
  yulLocal,
  yulNumber,
} from '../../syntax/yul/tree.ts';
import { attempt, type Dice } from '../dice.ts';
import { anyBytes, boundaryValue } from '../numbers.ts';
import { anyFunctions, crowd, folded, localsOf } from './functions.ts';
import { label, placed } from './messages.ts';
import { guarded } from './places.ts';
import { inside, newScope, type Surroundings, type YulHost, type YulScope, type YulStyle } from './scope.ts';
import { anyBlock, anyCall } from './statements.ts';
import { anyAlgebra, anyWord } from './words.ts';

const inputWords = 4;
/** Constant offsets stay below the first, and pointers that move are not expected to pass the second. */
const [memorySize, guardSize] = [160, 0x600];
/** Results are stored from here on, where the program's own slots seldom are. */
const firstResultSlot = 0x100;

/** Makes some of what the code has computed observable. The rest is there for the optimiser to remove. */
function anyObservation(yul: YulScope): YulStatement[] {
  const { dice, style, surroundings } = yul.host;
  const share = dice.pick([0.5, 1, 1]);
  const words = [
    ...localsOf(yul.words.filter(() => dice.chance(share))),
    // An operation costs little to compile, and each tries other rules.
    ...dice.list(0, style.algebra * 2, () => anyAlgebra(yul, 2)),
  ];
  const slot = (index: number): YulExpression => yulNumber(firstResultSlot + index);
  const results = dice.produce<YulStatement[]>([
    [
      'yul-observation:slots',
      words.length <= 12 ? 2 : 0,
      () => words.map((word, index) => effect(opcode('sstore', slot(index), word))),
    ],
    ['yul-observation:one-slot', 2, () => [effect(opcode('sstore', slot(0), folded(words, yulNumber(1))))]],
    [
      'yul-observation:topic',
      2,
      () => [effect(opcode('log1', yulNumber(0), yulNumber(0), folded(words, yulNumber(1))))],
    ],
  ]);
  const guard = surroundings?.guard;
  const all = (): YulExpression[] => [
    guard ? guarded(guard.size, yulNumber(0)) : yulNumber(0),
    yulNumber(dice.pick([32, 64, 160, 256, 256])),
  ];
  const [isUsed, isDeployed] = [Number(style.memory > 0 || guard !== undefined), Number(yul.host.deployed)];
  const memory = dice.produce<YulExpression[]>([
    ['yul-observation:no-memory', guard ? 0 : 2, () => []],
    ['yul-observation:returned-memory', 3 * isUsed * isDeployed, () => [opcode('return', ...all())]],
    ['yul-observation:logged-memory', isUsed, () => [opcode('log0', ...all())]],
    [
      'yul-observation:hashed-memory',
      isUsed,
      () => [opcode('sstore', slot(-1), opcode('keccak256', ...all()))],
    ],
  ]);
  // Code that just ends meets a known bug of the older back end, which would hide the others.
  const end =
    memory[0]?.yul === 'opcode' && memory[0].name === 'return'
      ? []
      : dice.chance(0.98)
        ? [opcode('stop')]
        : [];
  return [...results, ...[...memory, ...end].map(effect)];
}

/** What runs when a call comes back. It calls nothing that could come back again. */
function anyReentry(yul: YulScope, surroundings: Surroundings): YulStatement {
  const own = inside(yul, {
    host: { ...yul.host, surroundings: { ...surroundings, isReentrant: false } },
    functions: [],
    nesting: 0,
  });
  const body = [
    ...anyBlock(own, 1, 4),
    effect(opcode('mstore', yulNumber(0), anyWord(own, 1))),
    effect(opcode('return', yulNumber(0), yulNumber(32))),
  ];
  return { asm: 'if', condition: opcode('eq', opcode('calldatasize'), yulNumber(reentrySize)), body };
}

function anyCode(host: YulHost, surroundings: Surroundings, length: number): YulStatement[] {
  const { dice, style, freshName } = host;
  const yul = newScope(
    { ...host, surroundings },
    { room: dice.pick([5, 7, 9]), memory: { size: memorySize }, nesting: dice.pick([2, 2, 3]) },
  );
  const reentry = surroundings.isReentrant ? [anyReentry(yul, surroundings)] : [];
  const functions = anyFunctions(
    yul,
    surroundings.guard ? dice.int(2, 9) : dice.int(Math.min(2, style.functions), 2 * style.functions),
  );
  const inputs = dice.list(1, 3, (index): YulStatement => {
    const name = freshName('y');
    yul.words.push({ name, writable: true });
    return { asm: 'let', names: [name], value: opcode('calldataload', yulNumber(32 * index)) };
  });
  const main = [
    ...inputs,
    ...(surroundings.guard && dice.chance(0.3) ? crowd(yul) : []),
    ...anyBlock(yul, length >> 2, length >> 1),
    ...dice
      .shuffled(yul.functions)
      .slice(0, 3)
      .flatMap((callee) => attempt(() => anyCall(yul, [callee])) ?? []),
    ...anyBlock(yul, length >> 2, length >> 1),
    ...anyObservation(yul),
  ];
  const early = dice.int(0, 1) * dice.int(0, functions.length);
  const all = dice.shuffled(functions);
  return [...all.slice(0, early), ...reentry, ...main, ...all.slice(early)];
}

/** An object whose code does a little, and then deploys `runtime`. */
function deploying(host: YulHost, runtime: YulObject, immutables: string[], bare: Surroundings): YulObject {
  const { dice, freshName } = host;
  const yul = newScope(
    { ...host, deployed: false, style: { ...host.style, messages: 0 }, surroundings: bare },
    { room: 5, memory: { size: memorySize }, nesting: 1 },
  );
  const code = anyBlock(yul, 0, 2);
  const { copy, range } = placed(yul, runtime.label as string);
  const assignments = immutables.map((text) => {
    const name = freshName('y');
    code.push({ asm: 'let', names: [name], value: anyWord(yul, dice.int(0, 1)) });
    return effect(opcode('setimmutable', range()[0], label(text), yulLocal(name)));
  });
  return {
    label: `"${freshName('O')}"`,
    code: [...code, copy, ...assignments, effect(opcode('return', ...range()))],
    parts: [runtime],
  };
}

function anyObject(host: YulHost, bare: Surroundings, { isChild = false, guardShare = 0 }): YulObject {
  const { dice, reach, style, freshName } = host;
  const named = (prefix: string): string => `"${freshName(prefix)}"`;
  const isOutgoing = style.messages > 0 && !isChild;
  const isDeployed = isChild || dice.chance(isOutgoing ? 0.4 : 0.05);
  const data = isOutgoing
    ? dice.list(0, 2, () => ({ label: named('D'), data: anyBytes(dice, dice.int(0, 70), { text: false }) }))
    : [];
  const children = isOutgoing && dice.chance(0.25) ? [anyObject(host, bare, { isChild: true })] : [];
  const immutables = isDeployed && reachHas(reach, 'yulImmutables') ? dice.list(0, 2, () => named('I')) : [];
  const isGuarded = reachHas(reach, 'memoryGuard') && dice.chance(guardShare);
  const surroundings: Surroundings = {
    ...bare,
    data,
    children: children.map((child) => child.label as string),
    immutables,
    isReentrant: isOutgoing && dice.chance(0.6),
    ...(isGuarded && { guard: { size: guardSize, share: dice.pick([0.5, 1]) } }),
  };
  const own = isChild ? { ...host, style: { ...style, messages: 0, functions: 0 } } : host;
  const code = anyCode(own, surroundings, isChild || isGuarded ? 4 : dice.pick([8, 16, 24, 40]));
  const parts = dice.shuffled([...data, ...children]);
  const object = { ...((isDeployed || parts.length > 0) && { label: named('O') }), code, parts };
  return isDeployed ? deploying(host, object, immutables, bare) : object;
}

/** Most programs dwell on one or two matters, and leave the others out. */
function anyProgramStyle(dice: Dice): YulStyle {
  const weights: YulStyle = {
    storage: 3,
    offsets: 3,
    control: 3,
    memory: 2,
    functions: 2,
    halts: 2,
    algebra: 1,
    messages: 0.7,
  };
  const style = { ...weights };
  for (const [name, weight] of Object.entries(weights) as [keyof YulStyle, number][])
    style[name] = dice.chance(weight / 5) ? dice.pick([1, 3, 3]) : 0;
  return style;
}

/** Without an optimiser, only the layout of the stack is left to go wrong, so more programs crowd it. */
export function anyYulProgram(
  dice: Dice,
  reach: Reach,
  { hasDifficulty, isOptimised }: Pick<Surroundings, 'hasDifficulty'> & { isOptimised: boolean },
): YulObject {
  let names = 0;
  const freshName = (prefix: string): string => `${prefix}${++names}`;
  const host: YulHost = {
    dice,
    reach,
    style: anyProgramStyle(dice),
    freshName,
    reads: true,
    writes: true,
    deployed: true,
    stateVariables: [],
  };
  dice.lean();
  const bare = { data: [], children: [], immutables: [], isReentrant: false, hasDifficulty };
  return anyObject(host, bare, { guardShare: isOptimised ? 0.05 : 0.5 });
}

/** Mostly small words, so that the slots and pointers that are computed from them meet. */
export function anyYulCall(dice: Dice): YulCall {
  const word = (): bigint =>
    dice.chance(0.8)
      ? BigInt(dice.pick([0, 0, 0, 1, 1, 1, 2, 2, 2, 3, 3, 4, 5, 32, 33, 64]))
      : boundaryValue(dice, uint256);
  const data = dice.list(inputWords, inputWords, () => word().toString(16).padStart(64, '0')).join('');
  return { data, ...(dice.chance(0.2) && { value: dice.int(1, 9) }) };
}
