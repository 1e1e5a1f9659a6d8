/** Blocks of inline assembly: the productions of Yul, within the memory that Solidity lets a block use. */

import { type Expression, literal } from '../../syntax/expressions.ts';
import { declare, type Statement, when } from '../../syntax/statements.ts';
import { bool, bytesInMemory, type Type, typeKey, uint256 } from '../../syntax/types.ts';
import { effect, opcode, type YulExpression, type YulStatement, yulNumber } from '../../syntax/yul/tree.ts';
import { can, freshName } from '../context.ts';
import { attempt } from '../dice.ts';
import { anyFunctions, folded, localsOf } from '../yul/functions.ts';
import { anyConstant } from '../yul/leaves.ts';
import { onMemory } from '../yul/places.ts';
import { anyStyle, newScope, type YulHost, type YulScope } from '../yul/scope.ts';
import { anyBlock } from '../yul/statements.ts';
import { anyWord } from '../yul/words.ts';
import { anyExit } from './control.ts';
import { bindLocal, chooseStatements, newLocal, readsState, type Scope, writesState } from './scope.ts';
import { anyValue } from './values.ts';

/** The block shares the reach of the stack with the variables of its function. */
const wordsPerScope = 4;

/** Folds the block's own variables and some more values into a variable of Solidity, so that they are observed. */
function observed(yul: YulScope): YulStatement[] {
  const sink = yul.outers.findLast(({ type, writable }) => writable && typeKey(type) === 'uint256');
  if (!sink) return [];
  const { name, type } = sink;
  const value = folded([...localsOf(yul, yul.words), anyWord(yul, 2)], { yul: 'outer', name, type });
  return [{ asm: 'setOuter', name, type, value }];
}

function anyBlocks(scope: Scope): Statement[] {
  const { context } = scope;
  const { dice } = context;
  const style = anyStyle(dice);
  const host: YulHost = {
    dice,
    reach: context.reach,
    style,
    freshName: (prefix) => freshName(context, prefix),
    reads: readsState(scope),
    writes: writesState(scope),
    deployed: scope.deployed,
    stateVariables: scope.bindings.filter(({ home }) => home !== 'local'),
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
    const yul = newScope(host, { room: wordsPerScope, memory, outers: closed ? [] : outers });
    const offsets =
      memory && !buffer && index === 0 ? [0, 32, 64].filter((offset) => offset < memory.size) : [];
    const code = [
      ...offsets.map((offset) =>
        effect(
          onMemory(yul, 'mstore', [yulNumber(offset), dice.chance(0.3) ? anyConstant(yul) : anyWord(yul, 0)]),
        ),
      ),
      ...anyFunctions(yul, dice.int(0, Math.min(2, style.functions))),
      ...anyBlock(yul, count > 1 ? 0 : 1, count > 1 ? 3 : 8),
      ...observed(yul),
    ];
    statements.push({ stmt: 'assembly', memorySafe: count === 1 && (spills || dice.chance(0.6)), code });
  }
  return statements;
}

/** Ends the call in any of the ways that assembly has. */
function anyHalt(scope: Scope): Statement[] {
  const { dice } = scope.context;
  const name = dice.pick(['stop', 'stop', 'return', 'revert'] as const);
  const value: YulExpression =
    name === 'stop'
      ? opcode(name)
      : { yul: 'memory', name, region: { area: 'scratch' }, args: [yulNumber(0), yulNumber(0)] };
  const halt: Statement = { stmt: 'assembly', memorySafe: true, code: [effect(value)] };
  return dice.produce([
    ['halt:conditional', 1, () => [when(anyValue(scope, bool), [halt])]],
    ['halt:unless-left', scope.returns || scope.inLoop ? 1.5 : 0, () => [...anyExit(scope), halt]],
  ]);
}

export function anyAssembly(scope: Scope): Statement[] {
  return chooseStatements(scope, [
    ['assembly:blocks', 5, () => anyBlocks(scope)],
    ['assembly:halt', scope.deployed ? 2 : 0, () => anyHalt(scope)],
  ]);
}
