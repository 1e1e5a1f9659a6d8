/** `abi.*` and `concat`. */
import { convert, type Expression } from '../../syntax/expressions.ts';
import {
  at,
  bytesInMemory,
  fixedBytes,
  isValue,
  resultType,
  sameType,
  stringInMemory,
  type Type,
  typeKey,
} from '../../syntax/types.ts';
import { can, type GeneratorContext, given, hasCoderV2 } from '../context.ts';
import { needed } from '../dice.ts';
import { anyValueType } from '../palette.ts';
import { isDecodable, isEncodable, isPackable } from '../type-rules.ts';
import { anyExternalFunction, argumentsFor } from './calls.ts';
import { anyReference, anySource } from './references.ts';
import { inner, type Scope, siblingScopes, withoutEffects } from './scope.ts';
import { anyOf, anyValue } from './values.ts';

/** Values of any types that pass `test`, from any location. */
export function anyArguments(
  scope: Scope,
  count: number,
  test: (context: GeneratorContext, type: Type) => boolean,
): Expression[] {
  const { context } = scope;
  const value = (each: Scope): Expression => {
    const type = anyValueType(context);
    needed(test(context, type));
    const drawn = anyOf(each, type);
    return sameType(drawn.type, type) ? drawn : { ...convert(type, drawn), implicit: true };
  };
  return siblingScopes(scope, count, 2).map((each) =>
    context.dice.produce([
      ['abi-argument:value', 1, () => value(each)],
      ['abi-argument:reference', 2.5, () => anyReference(each, (type) => test(context, type))],
    ]),
  );
}

function encoded(
  name: Expression<'encode'>['name'],
  args: Expression[],
  type: Type = bytesInMemory,
): Expression {
  return { expr: 'encode', name, type, args };
}

/** Calldata for an external function. */
export function anyCallEncoding(scope: Scope, target: Expression): Expression {
  const { context } = scope;
  const { parameters } = needed(target.type.kind === 'function' && target.type);
  const args = argumentsFor(inner(withoutEffects(scope), 2), parameters, { encoded: true });
  const selector: Expression = { expr: 'functionPart', type: fixedBytes(4), part: 'selector', base: target };
  return can(context, 'encodeCall') && context.dice.chance(0.6)
    ? encoded('encodeCall', [target, ...args])
    : encoded('encodeWithSelector', [selector, ...args]);
}

export function anyEncoding(scope: Scope, type: Type): Expression {
  const { context } = scope;
  const { dice } = context;
  const text = typeKey(type) === 'string';
  const piece = (each: Scope): Expression =>
    text || dice.chance(0.6)
      ? anySource(each, type, 'anywhere')
      : anyValue(each, fixedBytes(dice.int(1, 32)));
  const concat = (): Expression =>
    encoded('concat', siblingScopes(scope, dice.int(0, 3), 2).map(piece), type);
  if (text) return dice.produce([['abi:string-concat', given(context, 'stringConcat'), concat]]);
  needed(can(context, 'abiEncode'));
  const packs = !hasCoderV2(context) || can(context, 'packedV2Types');
  return dice.produce([
    ['abi:encode', 6, () => encoded('encode', anyArguments(scope, dice.int(1, 3), isEncodable))],
    [
      'abi:encode-packed',
      packs ? 3 : 1,
      () => encoded('encodePacked', anyArguments(scope, dice.int(1, 3), isPackable)),
    ],
    [
      'abi:encode-with-selector',
      0.5,
      () =>
        encoded('encodeWithSelector', [
          anyValue(inner(withoutEffects(scope)), fixedBytes(4)),
          ...anyArguments(withoutEffects(scope), dice.int(0, 2), isEncodable),
        ]),
    ],
    [
      'abi:encode-with-signature',
      0.5 * given(context, 'seriesEight'),
      () =>
        encoded('encodeWithSignature', [
          anySource(inner(withoutEffects(scope)), stringInMemory, 'memory'),
          ...anyArguments(withoutEffects(scope), dice.int(0, 2), isEncodable),
        ]),
    ],
    [
      'abi:encode-function-call',
      1.5,
      () => anyCallEncoding(scope, anyExternalFunction(inner(withoutEffects(scope)))),
    ],
    ['abi:bytes-concat', given(context, 'bytesConcat'), concat],
  ]);
}

/** Mostly a round trip, sometimes of bytes that were never an encoding. */
export function anyDecoding(scope: Scope, types: Type[]): Expression {
  const { context } = scope;
  needed(can(context, 'abiDecode') && types.every((type) => isDecodable(context, type)));
  // What `abi.decode` gives for an address is payable, and a function type cannot be named there.
  needed(
    types.every(
      (type) =>
        !/function/.test(typeKey(type)) &&
        (isValue(type) || !/address/.test(typeKey(type)) || can(context, 'plainAddresses')),
    ),
  );
  const data = context.dice.produce([
    [
      'abi:decode-round-trip',
      8,
      () => encoded('encode', argumentsFor(inner(scope, 1), types, { encoded: true })),
    ],
    [
      'abi:decode-arbitrary-bytes',
      context.swarm.damage,
      () => anySource(inner(scope, 1), bytesInMemory, 'memory'),
    ],
  ]);
  return { expr: 'decode', type: resultType(types.map((type) => at(type, 'memory'))), data };
}
