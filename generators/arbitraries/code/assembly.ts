/** Blocks of inline assembly. */

import {
  type MemoryOpcode,
  opcode,
  type YulExpression,
  type YulStatement,
  yulNumber,
} from '../../syntax/assembly.ts';
import { type Expression, literal } from '../../syntax/expressions.ts';
import { declare, type Statement } from '../../syntax/statements.ts';
import { bytesInMemory, isResizable, locationOf, type Type, typeKey, uint256 } from '../../syntax/types.ts';
import { can, freshName, given } from '../context.ts';
import { attempt, needed } from '../dice.ts';
import {
  anyAlgebra,
  anyConstant,
  anyOffset,
  anySlot,
  anySpan,
  anyWord,
  type YulScope,
  type YulWeights,
} from './assembly-words.ts';
import { anyExit } from './control.ts';
import { bindLocal, chooseStatements, newLocal, type Scope, writesState } from './scope.ts';

const wordsPerScope = 4;

function effect(value: YulExpression): YulStatement {
  return { asm: 'effect', value };
}

function onMemory(yul: YulScope, name: MemoryOpcode, args: YulExpression[]): YulStatement {
  return effect({ yul: 'memory', name, region: needed(yul.memory).region, args });
}

function inside(yul: YulScope, changes: Partial<YulScope> = {}): YulScope {
  return {
    ...yul,
    words: [...yul.words],
    slots: [...yul.slots],
    earlier: [...yul.earlier],
    nesting: yul.nesting - 1,
    ...changes,
  };
}

function anyHalt(yul: YulScope): YulStatement {
  const { dice } = yul.scope.context;
  const ends = Number(yul.scope.deployed);
  return dice.produce([
    ['yul-halt:stop', 2 * ends, () => effect(opcode('stop'))],
    ['yul-halt:return', 2 * ends, () => onMemory(yul, 'return', anySpan(yul))],
    ['yul-halt:revert', 1, () => onMemory(yul, 'revert', anySpan(yul))],
  ]);
}

/** A loop's body, which often has a `break` or a `continue` between its statements. */
function anyLoopBody(yul: YulScope): YulStatement[] {
  const { context } = yul.scope;
  const first = anyBlock(yul, 1, 2);
  if (!can(context, 'yulLoopJumps') || context.dice.chance(0.5)) return first;
  const jump: YulStatement = { asm: 'jump', keyword: context.dice.pick(['break', 'continue'] as const) };
  return [...first, { asm: 'if', condition: anyWord(yul, 1), body: [jump] }, ...anyBlock(yul, 1, 1)];
}

function anyControl(yul: YulScope): YulStatement {
  const { context } = yul.scope;
  const { dice } = context;
  const guarded = (body: YulStatement[]): YulStatement => ({
    asm: 'if',
    condition: anyWord(yul, dice.int(0, 2)),
    body,
  });
  const loop = (): YulStatement => {
    needed(yul.words.length <= wordsPerScope);
    const name = freshName(context, 'y');
    const limit = dice.chance(0.6) ? yulNumber(dice.int(0, 4)) : opcode('and', anyWord(yul, 0), yulNumber(3));
    return {
      asm: 'for',
      name,
      limit,
      body: anyLoopBody(inside(yul, { inLoop: true, words: [...yul.words, { name, writable: false }] })),
    };
  };
  const choice = (): YulStatement => {
    const matches = [
      ...dice.shuffled([0n, 1n, 2n, 3n]).slice(0, dice.int(1, 2)),
      ...(dice.chance(0.6) ? [undefined] : []),
    ];
    const cases = matches.map((match) => ({
      ...(match !== undefined && { match }),
      body: anyBlock(inside(yul), 0, 2),
    }));
    return { asm: 'switch', value: opcode('and', anyWord(yul, 1), yulNumber(3)), cases };
  };
  return dice.produce([
    ['yul-control:if', 4, () => guarded(anyBlock(inside(yul), 1, 2))],
    ['yul-control:for-loop', 1.5, loop],
    ['yul-control:switch', 1, choice],
    [
      'yul-control:break-or-continue',
      yul.inLoop ? 3 * given(context, 'yulLoopJumps') : 0,
      () => guarded([{ asm: 'jump', keyword: dice.pick(['break', 'continue'] as const) }]),
    ],
    [
      'yul-control:leave',
      yul.inFunction ? 2 * given(context, 'yulLeave') : 0,
      () => guarded([{ asm: 'jump', keyword: 'leave' }]),
    ],
    ['yul-control:conditional-halt', yul.inFunction ? 3 : 1, () => guarded([anyHalt(yul)])],
    [
      'yul-control:conditional-assignment',
      yul.style.offsets,
      () =>
        guarded([
          {
            asm: 'set',
            name: dice.pick(yul.words.filter(({ writable }) => writable)).name,
            value: anyWord(yul, 0),
          },
        ]),
    ],
  ]);
}

function anyMemoryWrite(yul: YulScope): YulStatement {
  const { context } = yul.scope;
  const { dice } = context;
  const size = dice.pick([1, 31, 32, 33]);
  return dice.produce([
    ['yul-memory:mstore', 5, () => onMemory(yul, 'mstore', [anyOffset(yul, 32), anyWord(yul, 2)])],
    ['yul-memory:mstore8', 2, () => onMemory(yul, 'mstore8', [anyOffset(yul, 1), anyWord(yul, 1)])],
    [
      'yul-memory:mcopy',
      given(context, 'cancunOpcodes'),
      () => onMemory(yul, 'mcopy', [anyOffset(yul, size), anyOffset(yul, size), yulNumber(size)]),
    ],
    [
      'yul-memory:calldatacopy',
      yul.scope.deployed ? 0.5 : 0,
      () =>
        onMemory(yul, 'calldatacopy', [
          anyOffset(yul, size),
          yulNumber(dice.pick([0, 4, 30])),
          yulNumber(size),
        ]),
    ],
    ['yul-memory:log0', writesState(yul.scope) ? 0.5 : 0, () => onMemory(yul, 'log0', anySpan(yul))],
  ]);
}

function anyYulStatement(yul: YulScope): YulStatement {
  const { scope, style } = yul;
  const { context } = scope;
  const { dice } = context;
  const value = (): YulExpression => anyWord(yul, style.algebra > 1 ? dice.int(2, 3) : dice.int(1, 2));
  const define = (): YulStatement => {
    const statement: YulStatement = { asm: 'let', name: freshName(context, 'y'), value: value() };
    yul.words.push({ name: statement.name, writable: true });
    return statement;
  };
  const setOuter = (): YulStatement => {
    const { name, type } = dice.pick(yul.outers.filter(({ writable }) => writable));
    return { asm: 'setOuter', name, type, value: value() };
  };
  const call = (): YulStatement => {
    const { name, parameters, returns } = dice.pick(yul.functions);
    const made: YulExpression = {
      yul: 'call',
      name,
      args: dice.list(parameters, parameters, () => anyWord(yul, 1)),
    };
    return effect(returns ? opcode('pop', made) : made);
  };
  const writes = Number(writesState(scope)) * style.storage;
  return dice.produce([
    ['yul-statement:let', yul.words.length < wordsPerScope ? 4 : 0, define],
    [
      'yul-statement:assignment',
      2.5,
      () => ({
        asm: 'set',
        name: dice.pick(yul.words.filter(({ writable }) => writable)).name,
        value: value(),
      }),
    ],
    ['yul-statement:assignment-to-solidity', 1.5, setOuter],
    ['yul-statement:memory-write', style.memory * 1.2, () => anyMemoryWrite(yul)],
    [
      'yul-statement:sstore',
      writes * 2,
      () => effect(opcode('sstore', anySlot(yul, 'storage'), anyWord(yul, 1))),
    ],
    [
      'yul-statement:tstore',
      writes * given(context, 'cancunOpcodes') * 0.4,
      () => effect(opcode('tstore', anySlot(yul, 'transient'), anyWord(yul, 1))),
    ],
    ['yul-statement:control-flow', yul.nesting > 0 ? style.control + 0.3 : 0, () => anyControl(yul)],
    ['yul-statement:function-call', 3, call],
  ]);
}

function anyBlock(yul: YulScope, min: number, max: number): YulStatement[] {
  return yul.scope.context.dice.list(min, max, () => attempt(() => anyYulStatement(yul)) ?? []).flat();
}

function anyFunction(yul: YulScope): YulStatement {
  const { context } = yul.scope;
  const parameters = context.dice.list(0, 2, () => freshName(context, 'y'));
  const result = context.dice.chance(0.7) ? freshName(context, 'y') : undefined;
  const words = [...parameters, ...(result ? [result] : [])].map((name) => ({ name, writable: true }));
  // A function sees no variable of Solidity, and so no memory that one names.
  const own = inside(yul, {
    words,
    slots: yul.slots.filter((slot) => slot.yul === 'number'),
    earlier: [],
    outers: [],
    inFunction: true,
    nesting: 2,
    memory: yul.memory?.region.area === 'bytes' ? undefined : yul.memory,
  });
  const body = [...(context.dice.chance(0.5) ? [anyControl(own)] : []), ...anyBlock(own, 1, 2)];
  if (result) body.push({ asm: 'set', name: result, value: anyWord(own, 2) });
  const name = freshName(context, 'yf');
  yul.functions.push({ name, parameters: parameters.length, returns: result !== undefined });
  return { asm: 'function', name, parameters, ...(result && { result }), body };
}

/** Folds the block's own variables and some more values into a variable of Solidity, so that they are observed. */
function observed(yul: YulScope): YulStatement[] {
  const sink = yul.outers.findLast(({ type, writable }) => writable && typeKey(type) === 'uint256');
  if (!sink) return [];
  const locals = yul.words.map(({ name }): YulExpression => ({ yul: 'local', name }));
  // An operation costs next to nothing to compile beside the contract around it, and each tries other rules.
  const operations = yul.scope.context.dice.list(yul.style.algebra * 2, yul.style.algebra * 4, () =>
    anyAlgebra(yul, 2),
  );
  const parts = [...locals, anyWord(yul, 2), ...operations];
  const value = parts.reduce((sum, part) => opcode('add', part, sum), {
    yul: 'outer',
    name: sink.name,
    type: sink.type,
  });
  return [{ asm: 'setOuter', name: sink.name, type: sink.type, value }];
}

function anyTruncation(scope: Scope): Statement[] {
  const { dice } = scope.context;
  const { name, type } = dice.pick(
    scope.bindings.filter(
      (binding) =>
        binding.home === 'local' && isResizable(binding.type) && locationOf(binding.type) === 'memory',
    ),
  );
  const length = yulNumber(
    type.kind === 'bytes' ? dice.pick([0, 1, 5, 31, 32, 33, dice.int(0, 40)]) : dice.int(0, 2),
  );
  return [{ stmt: 'assembly', memorySafe: false, code: [{ asm: 'truncate', name, length }] }];
}

function anyBlocks(scope: Scope): Statement[] {
  const { context } = scope;
  const { dice } = context;
  const level = (): number => dice.pick([0, 0, 1, 3]);
  const style: YulWeights = {
    algebra: dice.pick([0, 1, 3, 3]),
    offsets: level(),
    memory: level(),
    storage: level(),
    control: level(),
  };
  const statements: Statement[] = [];
  const declareFirst = (type: Type, value?: Expression): string | undefined => {
    const variable = attempt(() => newLocal(scope, type));
    if (variable) {
      statements.push(declare(variable, value));
      bindLocal(scope, variable);
    }
    return variable?.name;
  };
  if (
    !scope.bindings.some(
      ({ home, type, writable }) => home === 'local' && writable && typeKey(type) === 'uint256',
    )
  )
    declareFirst(uint256);
  const buffer =
    style.memory &&
    dice.chance(0.3) &&
    declareFirst(bytesInMemory, { expr: 'allocate', type: bytesInMemory, length: literal(uint256, 96n) });
  const temporary = dice.chance(0.7)
    ? { region: { area: 'scratch' } as const, size: 64 }
    : { region: { area: 'free' } as const, size: 96 };
  const memory = buffer
    ? { region: { area: 'bytes', name: buffer } as const, size: 96 }
    : style.memory
      ? temporary
      : undefined;
  const outers = scope.bindings.filter(
    ({ home, type, position = 0 }) =>
      home === 'local' &&
      scope.height - position < 8 &&
      ['int', 'bool', 'address', 'fixedBytes'].includes(type.kind),
  );
  // Moving locals to memory needs every block to be memory-safe, which leaves nothing to the next.
  const spills = context.swarm.manyLocals > 0 && can(context, 'manyLocals');
  const count = memory && !spills && dice.chance(0.4) ? dice.int(2, 3) : 1;
  for (let index = 0; index < count; index++) {
    const closed = index < count - 1 && dice.chance(0.5);
    const yul: YulScope = {
      scope,
      style,
      memory,
      words: [],
      slots: [],
      earlier: [],
      outers: closed ? [] : outers,
      functions: [],
      inLoop: false,
      inFunction: false,
      nesting: 2,
    };
    const offsets =
      memory && !buffer && index === 0 ? [0, 32, 64].filter((offset) => offset < memory.size) : [];
    const code = [
      ...offsets.map((offset) =>
        onMemory(yul, 'mstore', [yulNumber(offset), dice.chance(0.3) ? anyConstant(yul) : anyWord(yul, 0)]),
      ),
      ...(dice.chance(0.3) ? dice.list(1, 2, () => anyFunction(yul)) : []),
      ...anyBlock(yul, count > 1 ? 0 : 1, count > 1 ? 3 : 8),
      ...observed(yul),
    ];
    statements.push({ stmt: 'assembly', memorySafe: count === 1 && (spills || dice.chance(0.6)), code });
  }
  return statements;
}

export function anyAssembly(scope: Scope): Statement[] {
  const { context } = scope;
  const stop = (): Statement => ({ stmt: 'assembly', memorySafe: true, code: [effect(opcode('stop'))] });
  const ending = (): Statement[] => [...anyExit(scope), stop()];
  return chooseStatements(scope, [
    ['assembly:blocks', 5, () => anyBlocks(scope)],
    [
      'assembly:shorten-memory-array',
      context.swarm.manyLocals && can(context, 'manyLocals') ? 0 : 2,
      () => anyTruncation(scope),
    ],
    ['assembly:stop-after-exit', scope.deployed && scope.returns ? 1.5 : 0, ending],
  ]);
}
