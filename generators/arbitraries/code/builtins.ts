/** What the language itself provides: facts about the chain and about definitions, precompiles, and addresses. */

import { builtinNeeds } from '../../dialect/constructs.ts';
import {
  type BuiltinName,
  type Callee,
  chainFacts,
  convert,
  type Expression,
  literal,
} from '../../syntax/expressions.ts';
import { refTo } from '../../syntax/identity.ts';
import { linearise } from '../../syntax/inheritance.ts';
import { type Contract, isExposed, isSpecial } from '../../syntax/program.ts';
import { evaluated, type Statement } from '../../syntax/statements.ts';
import {
  address,
  bool,
  bytesInMemory,
  type FunctionType,
  fixedBytes,
  nothing,
  stringInMemory,
  type Type,
  typeKey,
  uint,
  uint256,
  type ValueType,
} from '../../syntax/types.ts';
import { can, freshName } from '../context.ts';
import { needed, type Production } from '../dice.ts';
import { isInput } from '../type-rules.ts';
import { anyCallEncoding } from './abi.ts';
import { anyExternalFunction, anyGas } from './calls.ts';
import { declared } from './declarations.ts';
import { anySource } from './references.ts';
import { inner, permits, readsState, type Scope, withoutEffects, writesState } from './scope.ts';
import { anyValue } from './values.ts';

function isAvailable({ context }: Scope, name: string): boolean {
  const construct = builtinNeeds[name];
  return !construct || can(context, construct);
}

function builtin(scope: Scope, type: Type, name: BuiltinName, args: Expression[]): Expression {
  needed(isAvailable(scope, name));
  return { expr: 'builtin', type, name, args };
}

function anyFact(scope: Scope, type: ValueType): Expression {
  const isAddress = (name: string): boolean => name === 'tx.origin' || name === 'block.coinbase';
  const names = chainFacts.filter(
    (name) => isAddress(name) === (type.kind === 'address') && isAvailable(scope, name),
  );
  return { expr: 'environment', type, name: scope.context.dice.pick(names) };
}

/** An account without code, unless a contract is the sender. */
function anyPayee({ context: { dice } }: Scope): Expression {
  return dice.chance(0.5)
    ? { expr: 'environment', type: address, name: 'msg.sender' }
    : literal(address, BigInt(dice.int(1, 2)) << 100n);
}

function anyPayment(scope: Scope): Expression {
  const { dice } = scope.context;
  return scope.mutability === 'payable' && dice.chance(0.5)
    ? { expr: 'environment', type: uint256, name: 'msg.value' }
    : literal(uint256, dice.pick([0n, 1n, 1n, 8n, 1n << 200n]));
}

function anyRecovery(scope: Scope): Expression {
  const { dice } = scope.context;
  const word = (): Expression => anyValue(inner(withoutEffects(scope), 5), fixedBytes(32));
  const v = dice.chance(0.8)
    ? literal(uint(8), dice.pick([27n, 28n]))
    : anyValue(inner(withoutEffects(scope), 5), uint(8));
  return builtin(scope, address, 'ecrecover', [word(), v, word(), word()]);
}

/** The contracts that are finished, and that the code here neither is nor derives from. */
function otherContracts({ context: { program }, contract }: Scope): Contract[] {
  const own = contract ? linearise(program, contract) : [];
  return program.contracts.filter((each) => !each.library && !own.includes(each));
}

export function anyDeclaredSelector(scope: Scope): Expression {
  const { dice } = scope.context;
  const { name, routines } = dice.pick(otherContracts(scope));
  const routine = dice.pick(routines.filter((each) => isExposed(each) && !isSpecial(each.name)));
  return { expr: 'declaredSelector', type: fixedBytes(4), contract: name, ...refTo(routine) };
}

function anySignalSelector({ context, contract }: Scope, signal: 'error' | 'event'): Expression {
  needed(can(context, 'signalSelectors') && (contract || signal === 'error'));
  const types = [...context.values, ...context.references].filter((type) => isInput(context, type));
  const parameters = context.dice.list(0, 2, () => context.dice.pick(types));
  const name = freshName(context, signal === 'error' ? 'Err' : 'Ev');
  return { expr: 'signalSelector', type: fixedBytes(signal === 'error' ? 4 : 32), signal, name, parameters };
}

function anyCodeCheck(scope: Scope): Expression {
  const { dice } = scope.context;
  const { name, variables } = dice.pick(otherContracts(scope).filter((each) => each.name.startsWith('P')));
  const hasImmutables = variables.some(({ home }) => home === 'immutable');
  return {
    expr: 'typeInfo',
    type: bool,
    contract: name,
    part: hasImmutables || dice.chance(0.5) ? 'creationCode' : 'runtimeCode',
  };
}

function anyLibraryAddress({ context: { dice, program }, contract }: Scope): Expression {
  const { name } = dice.pick(program.contracts.filter((each) => each.library && each !== contract));
  return { expr: 'typeInfo', type: bool, contract: name, part: 'address' };
}

/** It is most telling of a contract, and there are few of those among the addresses. */
function anyCodeFact(scope: Scope): Expression {
  const { context, contract } = scope;
  const own = (): Expression => {
    const type: Type = { kind: 'contract', name: needed(contract?.library === false && contract).name };
    return convert(address, { expr: 'environment', name: 'this', type });
  };
  const account = context.dice.choose([
    [2, own],
    [1, () => anyValue(inner(scope), address)],
  ]);
  return builtin(scope, bool, context.dice.pick(['hasCode', 'hashesCode'] as const), [account]);
}

export function anyContractName({ context, contract }: Scope): Expression {
  const { name } = context.dice.pick([...context.program.contracts, ...(contract ? [contract] : [])]);
  return { expr: 'typeInfo', type: stringInMemory, contract: name, part: 'name' };
}

export function builtinProductions(scope: Scope, type: Type): Production<Expression>[] {
  const weight = scope.context.swarm.builtins;
  const [reading, key] = [readsState(scope) ? weight : 0, typeKey(type)];
  if (weight === 0) return [];
  const when = (wanted: string, factor: number): number => (key === wanted ? factor : 0);
  const member = (name: BuiltinName) => (): Expression =>
    builtin(scope, type, name, [anyValue(inner(scope), address)]);
  const hashed = (name: BuiltinName) => (): Expression =>
    builtin(scope, type, name, [anySource(inner(scope, 2), bytesInMemory, 'memory')]);
  const numbered = (name: BuiltinName, numbers: bigint[]) => (): Expression =>
    builtin(scope, type, name, [
      scope.context.dice.chance(0.6)
        ? literal(uint256, scope.context.dice.pick(numbers))
        : anyValue(inner(scope), uint256),
    ]);
  return [
    [
      'builtin:chain-fact',
      when('uint256', 3 * reading) + when('address', reading),
      () => anyFact(scope, type as ValueType),
    ],
    ['builtin:balance', when('uint256', reading / 2), member('balance')],
    ['builtin:code', when('bytes', reading / 2), member('code')],
    ['builtin:codehash', when('bytes32', reading / 2), member('codehash')],
    ['builtin:blockhash', when('bytes32', reading / 2), numbered('blockhash', [1n, 199n, 200n])],
    ['builtin:blobhash', when('bytes32', reading / 2), numbered('blobhash', [0n, 1n, 2n])],
    ['builtin:sha256', when('bytes32', weight), hashed('sha256')],
    ['builtin:ripemd160', when('bytes20', weight), hashed('ripemd160')],
    ['builtin:ecrecover', when('address', weight), () => anyRecovery(scope)],
    ['builtin:declared-selector', when('bytes4', 2 * weight), () => anyDeclaredSelector(scope)],
    ['builtin:error-selector', when('bytes4', weight), () => anySignalSelector(scope, 'error')],
    ['builtin:event-selector', when('bytes32', weight / 2), () => anySignalSelector(scope, 'event')],
    ['builtin:code-of-type', when('bool', 2 * weight), () => anyCodeCheck(scope)],
    ['builtin:library-address', when('bool', 2 * weight), () => anyLibraryAddress(scope)],
    ['builtin:fact-about-code', when('bool', 3 * reading), () => anyCodeFact(scope)],
    ['builtin:name-of-type', when('string', weight), () => anyContractName(scope)],
  ];
}

/** Few variables have the types that built-ins give, so this picks the built-in first. */
export function anyBuiltinValue(scope: Scope): Expression {
  const types = [
    uint256,
    address,
    bool,
    fixedBytes(32),
    fixedBytes(20),
    fixedBytes(4),
    bytesInMemory,
    stringInMemory,
  ];
  return scope.context.dice.produce(types.flatMap((type) => builtinProductions(scope, type)));
}

function lowLevel(
  scope: Scope,
  callee: Omit<Extract<Callee, { via: 'lowLevel' }>, 'via'>,
  data: Expression,
): Expression {
  const type: Type = { kind: 'tuple', members: [bool, bytesInMemory] };
  return { expr: 'call', type, callee: { via: 'lowLevel', ...callee, ...anyGas(scope) }, args: [data] };
}

function anyLowLevelCall(scope: Scope, form?: 'staticcall' | 'delegatecall'): Expression {
  needed(can(scope.context, 'lowLevelReturnData') && (form === 'staticcall' || writesState(scope)));
  const callee = anyExternalFunction(scope);
  const [target, { mutability }] = [
    needed(callee.expr === 'functionValue' && callee.target),
    callee.type as FunctionType,
  ];
  needed(form !== 'staticcall' || permits('view', mutability));
  needed(form !== 'delegatecall' || typeKey(target.type) === scope.contract?.name);
  const pays = !form && mutability === 'payable' && can(scope.context, 'seriesEight');
  return lowLevel(
    scope,
    { target: convert(address, target), ...(form && { form }), ...(pays && { value: anyPayment(scope) }) },
    anyCallEncoding(scope, callee),
  );
}

/** A message to an address, whose outcome is kept in locals. */
export function anyMessageToAddress(outer: Scope): Statement[] {
  const scope = inner(withoutEffects(outer), 2);
  const { dice, swarm } = scope.context;
  const paying = writesState(scope) ? (swarm.lowLevel * (1 + swarm.ether)) / 8 : 0;
  const payment = (name: BuiltinName, type: Type) => (): Expression =>
    builtin(scope, type, name, [anyPayee(scope), anyPayment(scope)]);
  const message = dice.produce([
    ['message:call', 2, () => anyLowLevelCall(scope)],
    ['message:staticcall', swarm.lowLevel, () => anyLowLevelCall(scope, 'staticcall')],
    ['message:delegatecall', swarm.lowLevel, () => anyLowLevelCall(scope, 'delegatecall')],
    [
      'message:salted-creation',
      writesState(scope) ? swarm.lowLevel / 3 : 0,
      () => builtin(scope, bool, 'landsAsSalted', [anyValue(scope, fixedBytes(32))]),
    ],
    ['message:send', paying, payment('send', bool)],
    ['message:transfer', paying, payment('transfer', nothing)],
    [
      'message:call-without-code',
      paying,
      () =>
        lowLevel(
          scope,
          { target: anyPayee(scope), value: anyPayment(scope) },
          anySource(scope, bytesInMemory, 'memory'),
        ),
    ],
  ]);
  return message.type === nothing ? [evaluated(message)] : declared(outer, message);
}
