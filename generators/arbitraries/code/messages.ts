/** Messages to addresses, which move ether and run code in another account or on another's storage. */

import { builtinNeeds, type Construct } from '../../dialect/constructs.ts';
import {
  type BuiltinName,
  type Callee,
  convert,
  type Expression,
  literal,
} from '../../syntax/expressions.ts';
import { evaluated, type Statement } from '../../syntax/statements.ts';
import {
  address,
  bool,
  bytesInMemory,
  type FunctionType,
  fixedBytes,
  nothing,
  type Type,
  typeKey,
  uint256,
} from '../../syntax/types.ts';
import { can } from '../context.ts';
import { needed } from '../dice.ts';
import { anyExternalFunction, argumentsFor } from './calls.ts';
import { declared } from './declarations.ts';
import { anySource } from './references.ts';
import { inner, permits, type Scope, withoutEffects, writesState } from './scope.ts';
import { anyValue } from './values.ts';

function builtin(scope: Scope, type: Type, name: BuiltinName, args: Expression[]): Expression {
  needed(can(scope.context, builtinNeeds[name] as Construct));
  return { expr: 'builtin', type, name, args };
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

function lowLevel(callee: Omit<Extract<Callee, { via: 'lowLevel' }>, 'via'>, data: Expression): Expression {
  const type: Type = { kind: 'tuple', members: [bool, bytesInMemory] };
  return { expr: 'call', type, callee: { via: 'lowLevel', ...callee }, args: [data] };
}

function anyLowLevelCall(scope: Scope, form?: 'staticcall' | 'delegatecall'): Expression {
  needed(can(scope.context, 'lowLevelReturnData') && (form === 'staticcall' || writesState(scope)));
  const base = anyExternalFunction(scope);
  const [{ mutability, parameters }, target] = [base.type as FunctionType, base.target as Expression];
  const args = argumentsFor(inner(scope, 2), parameters, { encoded: true });
  const selector: Expression = { expr: 'functionPart', type: fixedBytes(4), part: 'selector', base };
  needed(form !== 'staticcall' || permits('view', mutability));
  needed(form !== 'delegatecall' || typeKey(target.type) === scope.contract?.name);
  const pays = !form && mutability === 'payable' && can(scope.context, 'seriesEight');
  return lowLevel(
    { target: convert(address, target), ...(form && { form }), ...(pays && { value: anyPayment(scope) }) },
    { expr: 'encode', name: 'encodeWithSelector', type: bytesInMemory, args: [selector, ...args] },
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
          { target: anyPayee(scope), value: anyPayment(scope) },
          anySource(scope, bytesInMemory, 'memory'),
        ),
    ],
  ]);
  return message.type === nothing ? [evaluated(message)] : declared(outer, message);
}
