/** Functions of Yul. Each calls those before it, and those of its own cycle while a counter lasts. */
import { opcode, type YulExpression, type YulStatement, yulLocal, yulNumber } from '../../syntax/yul/tree.ts';
import { attempt } from '../dice.ts';
import { anyControl, anyEarlyExit } from './control.ts';
import { newScope, type YulFunction, type YulScope, type YulWord } from './scope.ts';
import { anyBlock, anyCall, anyDeclaration, anyRecursion, declared, shown } from './statements.ts';
import { anyWord } from './words.ts';

/** More words than the EVM can reach on its stack, so that the compiler must move some to memory. */
const wideRoom = 26;

/** One word that depends on each of the given ones, and on their order. */
export function folded(parts: YulExpression[], start: YulExpression): YulExpression {
  return parts.reduce((sum, part, index) => opcode(index % 2 ? 'sub' : 'add', part, sum), start);
}

/** In the order of their declaration, a compiler can reach any number of variables on the stack. */
export function localsOf({ host }: YulScope, words: YulWord[]): YulExpression[] {
  return host.dice.shuffled(words).map(({ name }) => yulLocal(name));
}

/** Declares variables until few more fit. A compiler computes a pure value again, so most are loaded. */
export function crowd(yul: YulScope): YulStatement[] {
  const { dice, style } = yul.host;
  yul.room = wideRoom;
  const count = dice.int(17, wideRoom - 4) - yul.words.length;
  const sparse = { ...yul, host: { ...yul.host, style: { ...style, algebra: 0 } }, functions: [] };
  const loaded = (): YulExpression =>
    opcode('add', opcode('sload', yulNumber(dice.int(0, 2))), yulNumber(dice.int(1, 999)));
  const share = dice.pick([0.5, 0.9, 1]);
  return Array.from({ length: count }, () =>
    dice.chance(share) ? declared(yul, 1, loaded()) : (attempt(() => anyDeclaration(sparse)) ?? []),
  ).flat();
}

export function tracerNamed(yul: YulScope, name: string): YulStatement {
  const [given, result] = [yul.host.freshName('y'), yul.host.freshName('y')];
  const body: YulStatement[] = [
    shown(yul, yulLocal(given)),
    { asm: 'set', names: [result], value: yulLocal(given) },
  ];
  return { asm: 'function', name, parameters: [given], results: [result], body };
}

function anySignature(yul: YulScope, isRecursive: boolean): YulFunction {
  const { dice, freshName, surroundings, style } = yul.host;
  const most = !surroundings ? 2 : isRecursive || dice.chance(0.85) ? 3 : surroundings.guard ? 18 : 7;
  const parameters = dice.list(0, most - Number(isRecursive), (): YulWord => {
    const isPointer = surroundings && style.memory > 0 && dice.chance(0.3);
    return { name: freshName('y'), writable: true, ...(isPointer && { role: 'pointer' }) };
  });
  if (isRecursive) parameters.unshift({ name: freshName('y'), writable: false });
  return {
    name: freshName('yf'),
    parameters,
    results: dice.pick([0, 0, 1, 1, 1, 1, dice.int(2, Math.max(2, most >> 1))]),
    isRecursive,
  };
}

function anyDefinition(
  yul: YulScope,
  { name, parameters, results: count }: YulFunction,
  members: YulFunction[],
): YulStatement {
  const { host, memory } = yul;
  const { dice, surroundings } = host;
  const results = Array.from(
    { length: count },
    (): YulWord => ({ name: host.freshName('y'), writable: true }),
  );
  // A function sees no variable of Solidity, and so no memory that one names.
  // Most functions do less than their callers, and an optimiser acts on what a callee never does.
  const kept = Object.entries(host.style).map(([name, level]) => [
    name,
    name === 'halts' || dice.chance(0.5) ? level : 0,
  ]);
  const own = newScope(
    { ...host, style: Object.fromEntries(kept) },
    {
      words: [...parameters, ...results],
      room: Math.max(Math.min(yul.room, 9), parameters.length + count),
      slots: yul.slots.filter((slot) => slot.yul === 'number'),
      functions: [...yul.functions],
      memory: memory?.region?.area === 'bytes' ? undefined : memory,
      inFunction: true,
      nesting: Math.min(2, yul.nesting),
      ...(members.length > 0 && {
        cycle: { members, counter: (parameters[0] as YulWord).name, isOpen: false },
      }),
    },
  );
  // A recursive function cannot keep its variables in memory.
  const isCrowded = surroundings?.guard !== undefined && members.length === 0 && dice.chance(0.85);
  const maybe = (chance: number, make: () => YulStatement): YulStatement[] =>
    dice.chance(chance) ? [attempt(make) ?? []].flat() : [];
  // Where variables move to memory, a sparse graph of calls leaves most to the compiler's reckoning of who needs how much.
  const busy = surroundings?.guard ? 0.15 : 1;
  const some = (most: number): YulStatement[] => (dice.chance(busy) ? anyBlock(own, 0, most) : []);
  const body = [
    ...(isCrowded ? crowd(own) : []),
    ...maybe(0.3 * busy, () => anyControl(own)),
    ...maybe(0.2 * busy * host.style.halts, () => anyEarlyExit(own)),
    ...some(2),
    ...maybe(1, () => anyRecursion(own)),
    // Calls of the latest functions make long chains.
    ...maybe(surroundings ? (isCrowded ? 0.9 : 0.4) : 0, () =>
      anyCall(own, own.functions.slice(-dice.int(1, 3))),
    ),
    ...some(surroundings ? 2 : 1),
  ];
  // A variable that is read only once seldom lies out of reach.
  const readings = isCrowded
    ? count === 0
      ? 2
      : 1
    : Number(surroundings !== undefined && dice.chance(0.25));
  body.push(
    ...dice.list(readings, readings, () => shown(own, folded(localsOf(own, own.words), yulNumber(1)))),
  );
  for (const result of results.filter(() => dice.chance(0.9))) {
    const used = own.words.filter(() => dice.chance(isCrowded ? 1 / Math.sqrt(count) : 0.3));
    body.push({
      asm: 'set',
      names: [result.name],
      value: folded(localsOf(own, used), anyWord(own, used.length > 4 || !dice.chance(busy) ? 0 : 2)),
    });
  }
  const namesOf = (words: YulWord[]): string[] => words.map((word) => word.name);
  return { asm: 'function', name, parameters: namesOf(parameters), results: namesOf(results), body };
}

/** Defines about so many functions, and adds them to the scope. */
export function anyFunctions(yul: YulScope, count: number): YulStatement[] {
  const { dice } = yul.host;
  const definitions: YulStatement[] = [];
  const defining = (group: ReturnType<typeof anySignature>[]): YulStatement[] => {
    const made = group.map((each, index) =>
      anyDefinition(
        yul,
        each,
        each.isRecursive ? [...group.slice(index + 1), ...group.slice(0, index + 1)] : [],
      ),
    );
    yul.functions.push(...group);
    return made;
  };
  while (definitions.length < count)
    definitions.push(
      ...dice.produce([
        ['yul-function:plain', 4, () => defining([anySignature(yul, false)])],
        ['yul-function:recursive', 0.7, () => defining([anySignature(yul, true)])],
        [
          'yul-function:mutually-recursive',
          Math.min(1.5, count - 1),
          () => defining(dice.list(2, 3, () => anySignature(yul, true))),
        ],
      ]),
    );
  return definitions;
}
