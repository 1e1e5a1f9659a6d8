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
import { anyFunctions, crowd, folded, localsOf, tracerNamed } from './functions.ts';
import { label, placed } from './messages.ts';
import { guarded, onMemory } from './places.ts';
import {
  inside,
  newScope,
  type Surroundings,
  type YulHost,
  type YulScope,
  type YulStyle,
  type YulWord,
} from './scope.ts';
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
    ...localsOf(
      yul,
      yul.words.filter(() => dice.chance(share)),
    ),
    ...yul.words
      .filter(({ role }) => (role === 'slot' || role === 'pointer') && dice.chance(share))
      .map(({ name, role }) =>
        role === 'slot' ? opcode('sload', yulLocal(name)) : onMemory(yul, 'mload', [yulLocal(name)]),
      ),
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
    ['yul-observation:no-memory', guard ? 0 : 5, () => []],
    ['yul-observation:returned-memory', 3 * isUsed * isDeployed, () => [opcode('return', ...all())]],
    ['yul-observation:reverted-memory', style.halts * isDeployed * 0.4, () => [opcode('revert', ...all())]],
    ['yul-observation:logged-memory', isUsed, () => [opcode('log0', ...all())]],
    [
      'yul-observation:hashed-memory',
      isUsed,
      () => [opcode('sstore', slot(-1), opcode('keccak256', ...all()))],
    ],
  ]);
  // Code that just ends meets a known bug of the older back end, which would hide the others.
  const end =
    memory[0]?.yul === 'opcode' && ['return', 'revert'].includes(memory[0].name)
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

/** A word of the calldata, which joins the scope. The first is mostly the root of other slots or pointers. */
function anyInput(yul: YulScope, index: number): { name: string; value: YulExpression } {
  const { dice, style, freshName } = yul.host;
  const roles = [
    ...(style.storage > 0 ? ['slot' as const] : []),
    ...(style.memory > 0 ? ['pointer' as const] : []),
  ];
  const isPlace = roles.length * style.offsets > 0 && dice.chance(index === 0 ? 0.85 : 0.2);
  const word: YulWord = { name: freshName('y'), writable: true, ...(isPlace && { role: dice.pick(roles) }) };
  yul.words.push(word);
  const value = opcode('calldataload', yulNumber(32 * index));
  return { name: word.name, value: word.role === 'pointer' ? opcode('and', value, yulNumber(97)) : value };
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
    surroundings.guard ? dice.int(3, 10) : dice.int(Math.min(2, style.functions), 2 * style.functions),
  );
  if (surroundings.tracer) functions.push(tracerNamed(yul, surroundings.tracer));
  const inputs = dice.list(1, 3, (index) => anyInput(yul, index));
  const body = [
    ...(surroundings.guard && dice.chance(0.3) ? crowd(yul) : []),
    ...anyBlock(yul, length >> 2, length >> 1),
    ...dice
      .shuffled(yul.functions)
      .slice(0, surroundings.guard ? 8 : 3)
      .flatMap((callee) => attempt(() => anyCall(yul, [callee])) ?? []),
    ...anyBlock(yul, length >> 2, length >> 1),
    ...anyObservation(yul),
  ];
  const asFunction = (name: string): YulStatement[] => [
    effect({ yul: 'call', name, args: inputs.map(({ value }) => value) }),
    { asm: 'function', name, parameters: inputs.map((input) => input.name), results: [], body },
  ];
  const asVariables = (): YulStatement[] => [
    ...inputs.map(({ name, value }): YulStatement => ({ asm: 'let', names: [name], value })),
    ...body,
  ];
  const main = dice.chance(0.5) ? asFunction(freshName('yf')) : asVariables();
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
  // Where variables move to memory, what matters is who calls whom, and that needs every kind of function.
  if (!isGuarded && !isChild) dice.lean();
  const surroundings: Surroundings = {
    ...bare,
    data,
    children: children.map((child) => child.label as string),
    immutables,
    ...(style.traces > 0 && { tracer: freshName('yf') }),
    isReentrant: isOutgoing && dice.chance(0.6),
    ...(isGuarded && { guard: { size: guardSize, share: dice.pick([0.5, 1]) } }),
  };
  const own = isChild ? { ...host, style: { ...style, messages: 0, functions: 0 } } : host;
  // Straight code is cheap to compile.
  const lengths =
    style.control + style.functions + style.messages + style.algebra > 1 ? [8, 16, 24] : [24, 40, 64];
  const code = anyCode(own, surroundings, isChild || isGuarded ? 4 : dice.pick(lengths));
  const parts = dice.shuffled([...data, ...children]);
  const object = { ...((isDeployed || parts.length > 0) && { label: named('O') }), code, parts };
  return isDeployed ? deploying(host, object, immutables, bare) : object;
}

/** Most programs dwell on one or two matters, and leave the others out. */
function anyProgramStyle(dice: Dice): YulStyle {
  const weights = {
    storage: 5,
    control: 3,
    memory: 3,
    functions: 2,
    halts: 2,
    algebra: 1,
    messages: 1,
  };
  const matters = Object.keys(weights) as (keyof typeof weights)[];
  const none = Object.fromEntries(matters.map((name) => [name, 0])) as typeof weights;
  const style = { ...none, offsets: dice.pick([0, 1, 3, 3]), traces: dice.pick([0, 0, 0, 0, 0, 1, 3, 3]) };
  for (let left = dice.pick([1, 1, 2, 2, 2, 3, 3, 4, 6]); left > 0; left--)
    style[dice.weighted(matters, (name) => (style[name] > 0 ? 0 : weights[name]))] = dice.pick([1, 3, 3, 3]);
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
