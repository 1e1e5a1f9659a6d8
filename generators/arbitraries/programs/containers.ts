/**
 * A contract around one reference type, each of whose functions does one thing to it. Every operand is a parameter and
 * the calls are many, so a small program takes the compiler's helpers for that type through all their lengths.
 */

import { assign, convert, type Expression, lengthOf, reference } from '../../syntax/expressions.ts';
import { emptyContract, mainContract, type Routine, type StateVariable } from '../../syntax/program.ts';
import { declare, evaluated, type Statement } from '../../syntax/statements.ts';
import {
  at,
  bytesInMemory,
  fixedBytes,
  isResizable,
  isValue,
  locatedKey,
  locationOf,
  type Type,
  typeKey,
  typesOf,
  type Variable,
} from '../../syntax/types.ts';
import { collect, isExpression, isStatement, namesIn } from '../../syntax/walk.ts';
import { countingLoop, effect, opcode, yulLocal, yulNumber } from '../../syntax/yul/tree.ts';
import { anyEncoding } from '../code/abi.ts';
import { anyCopy, anyDelete, anyGrowth, anyResizable, anyUpdate, fill } from '../code/assignments.ts';
import { anyEvent } from '../code/control.ts';
import { anyPath, indexed } from '../code/paths.ts';
import { anyParameter, anySlice, anySource } from '../code/references.ts';
import { type Binding, countOperand, type Scope, stateBinding } from '../code/scope.ts';
import { can, freshName, type GeneratorContext, given } from '../context.ts';
import { attempt, needed } from '../dice.ts';
import { narrower } from '../palette.ts';
import { fitsCalldata, fitsMemory, isCopyable, isEncodable, isInput, stackSlots } from '../type-rules.ts';
import { routineOf } from './routines.ts';

type Body = { statements: Statement[]; result?: Expression };

const mostParameterSlots = 5;

/** Fills the free memory with ones, so that whatever the compiler forgets to clear shows. */
function soiledMemory(context: GeneratorContext): Statement {
  const counter = freshName(context, 'y');
  const args = [opcode('mul', yulLocal(counter), yulNumber(32)), yulNumber(-1)];
  const store = effect({ yul: 'memory', name: 'mstore', region: { area: 'free' }, args });
  return { stmt: 'assembly', memorySafe: true, code: [countingLoop(counter, yulNumber(16), [store])] };
}

/** The parameters are those that the body asked for. */
function functionWith(outer: Scope, write: (scope: Scope) => Body): Routine {
  const { context } = outer;
  const parameters: Variable[] = [];
  const operand = (type: Type): Expression => {
    const slots = [...typesOf(parameters), type].reduce((sum, each) => sum + stackSlots(each), 0);
    needed(slots <= mostParameterSlots && isInput(context, type));
    needed(locationOf(type) !== 'calldata' || fitsCalldata(context, type));
    // Old releases keep all references of an external function in calldata, and those of a public one in memory.
    needed(
      can(context, 'freeLocations') ||
        new Set([type, ...typesOf(parameters)].flatMap((each) => locationOf(each) ?? [])).size < 2,
    );
    parameters.push({ name: freshName(context, 'p'), type });
    return reference(parameters.at(-1) as Variable);
  };
  const { statements, result } = write({ ...outer, bindings: [...outer.bindings], operand });
  const returns = result ? [at(result.type, 'memory')] : [];
  const body: Statement[] = [
    ...(result && can(context, 'seriesEight') && context.dice.chance(0.5) ? [soiledMemory(context)] : []),
    ...statements,
    ...(result ? [{ stmt: 'return', value: result } as const] : []),
  ];
  const used = namesIn(body);
  const kept = parameters.filter(({ name }) => used.has(name));
  const visibility = kept.some(({ type }) => locationOf(type) === 'calldata') ? 'external' : 'public';
  return {
    ...routineOf(context, visibility, 'nonpayable', [], returns),
    parameters: kept,
    body,
  };
}

function isShowable({ context }: Scope, type: Type): boolean {
  return isEncodable(context, type) && isCopyable(context, type, locationOf(type), 'memory');
}

function anyChange(scope: Scope): Statement[] {
  const { context } = scope;
  const resizable = (): Expression => anyResizable(scope);
  return context.dice.produce<Statement[]>([
    ['container-change:copy', 4, () => anyCopy(scope)],
    ['container-change:update', 2, () => [evaluated(anyUpdate(scope))]],
    ['container-change:delete', 1.5, () => anyDelete(scope)],
    ['container-change:grow', 4, () => [anyGrowth(scope, resizable())]],
    ['container-change:pop', 3 * given(context, 'pop'), () => [{ stmt: 'pop', base: resizable() }]],
    [
      'container-change:set-length',
      3 * given(context, 'lengthAssignment'),
      () => [{ stmt: 'resize', base: resizable(), length: needed(countOperand(scope)) }],
    ],
  ]);
}

function anyReading(scope: Scope): Body {
  const { context } = scope;
  const { dice } = context;
  const yielding = (make: () => Expression) => (): Body => ({ statements: [], result: make() });
  const bytes = (): Expression => anyPath(scope, (type) => typeKey(type) === 'bytes');
  const whole = (): Expression => anyPath(scope, (type) => !isValue(type) && isShowable(scope, type));
  return dice.produce<Body>([
    ['container-reading:copy', 3, yielding(whole)],
    ['container-reading:part', 2, yielding(() => anyPath(scope, (type) => isShowable(scope, type)))],
    ['container-reading:encoding', 4, yielding(() => anyEncoding(scope, bytesInMemory))],
    [
      'container-reading:fixed-bytes',
      2 * given(context, 'bytesToFixed'),
      yielding(() => convert(fixedBytes(dice.pick([1, 7, 31, 32])), bytes())),
    ],
    ['container-reading:event', 1.5, () => ({ statements: anyEvent(scope) })],
  ]);
}

/** The scope in which a parameter of this type is all that there is to work on. */
function aroundParameter(scope: Scope, type: Type): Scope {
  const { name } = needed(scope.operand)(type) as Expression<'variable'>;
  return { ...scope, bindings: [{ name, type, home: 'local', writable: false, weight: 1 }] };
}

function anyUse(scope: Scope, type: Type): Body {
  const { context } = scope;
  needed(fitsMemory(context, type));
  const inMemory = at(type, 'memory');
  const edited = (): Body => {
    const own = aroundParameter(scope, inMemory);
    return { statements: anyChange(own), result: reference(own.bindings[0] as Binding) };
  };
  const made = (): Body => {
    const own: Scope = {
      ...scope,
      bindings: [],
      operand: (each) => needed(isValue(each) && scope.operand)(each),
    };
    const local = { name: freshName(context, 'v'), type: inMemory };
    const value = context.dice.chance(0.7) ? attempt(() => anySource(own, inMemory, 'memory')) : undefined;
    return {
      statements: [declare(local, value)],
      result: needed(isShowable(scope, inMemory) && reference(local)),
    };
  };
  const allocated = (): Body => ({
    statements: [],
    result: lengthOf({ expr: 'allocate', type: inMemory, length: needed(countOperand(scope)) }),
  });
  const sliced = (): Body => {
    const slice = anySlice(aroundParameter(scope, at(type, 'calldata')), type);
    const index = typeKey(type) !== 'string' && context.dice.chance(0.5) && countOperand(scope);
    const result = index ? indexed(slice, index) : slice;
    return { statements: [], result: needed(isShowable(scope, result.type) && result) };
  };
  return context.dice.produce<Body>([
    ['container-use:read-calldata', 3, () => anyReading(aroundParameter(scope, at(type, 'calldata')))],
    ['container-use:read-memory', 1.5, () => anyReading(aroundParameter(scope, inMemory))],
    ['container-use:change-memory', 1.5, edited],
    ['container-use:make', 1.5, made],
    ['container-use:slice', 2 * given(context, 'slicesAsValues'), sliced],
    ['container-use:allocate', isResizable(type) && typeKey(type) !== 'string' ? 2 : 0, allocated],
  ]);
}

/** The same for two functions that do the same thing with other names. */
function outlineOf({ body }: Routine): string {
  const statements = collect(body, isStatement).filter(({ stmt }) => stmt !== 'assembly');
  const parts = collect(statements, isExpression).map(({ expr, type }) => `${expr} ${locatedKey(type)}`);
  const variables = [...namesIn(statements).keys()].filter((name) => name.startsWith('s'));
  return [...statements.map(({ stmt }) => stmt), ...parts, ...variables].join();
}

/** Adds the main contract. */
export function addContainerContract(file: Scope): void {
  const { context } = file;
  const { dice, program } = context;
  const type = dice.pick(context.references);
  context.focus = type;
  const contract = emptyContract(mainContract);
  const types = [type, ...dice.list(0, 1, () => (dice.chance(0.5) ? type : narrower(context, type)))];
  contract.variables = types.map((each) => ({
    name: freshName(context, 's'),
    type: at(each, 'storage'),
    home: 'storage',
    getter: false,
  }));
  const scope: Scope = {
    ...file,
    contract,
    mutability: 'nonpayable',
    bindings: contract.variables.map(stateBinding),
    depth: 0,
    height: mostParameterSlots + 2,
  };
  const setter =
    (variable: StateVariable) =>
    (own: Scope): Body => {
      const target = reference(variable);
      const whole = attempt(() => evaluated(assign(target, anyParameter(own, variable.type, 'storage'))));
      return { statements: whole ? [whole] : fill(scope, target) };
    };
  const other = (own: Scope): Body =>
    dice.produce<Body>([
      ['container-function:change-storage', 5, () => ({ statements: anyChange(own) })],
      ['container-function:read-storage', 2.5, () => anyReading(own)],
      ['container-function:use-elsewhere', 2.5, () => anyUse(own, type)],
    ]);
  const routines = [...contract.variables.map(setter), ...dice.list(12, 12, () => other)].flatMap(
    (write) => attempt(() => functionWith(scope, write)) ?? [],
  );
  contract.routines = [...new Map(routines.map((routine) => [outlineOf(routine), routine])).values()].slice(
    0,
    8,
  );
  program.contracts.push(contract);
}
