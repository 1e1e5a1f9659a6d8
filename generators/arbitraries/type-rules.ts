/** Where the compilers in reach allow a type to go. */
import {
  isDynamicallyEncoded,
  isRecursive,
  isResizable,
  isValue,
  type Location,
  sameType,
  type Type,
  typesWithin,
  widens,
} from '../syntax/types.ts';
import { can, hasCoderV2, type Plan } from './plan.ts';

export function holds(plan: Plan, type: Type, test: (part: Type) => boolean): boolean {
  return typesWithin(plan.program.structs, type).some(test);
}

export function fitsMemory(plan: Plan, type: Type): boolean {
  return !holds(plan, type, ({ kind }) => kind === 'mapping') && !isRecursive(plan.program.structs, type);
}

/** Neither a struct nor an array of anything dynamic: all that coder v1 and old calldata code know. */
function isFlat(plan: Plan, type: Type): boolean {
  const { structs } = plan.program;
  return !holds(
    plan,
    type,
    (part) =>
      part.kind === 'struct' || (part.kind === 'array' && isDynamicallyEncoded(structs, part.element)),
  );
}

export function isEncodable(plan: Plan, type: Type): boolean {
  if (!fitsMemory(plan, type) || holds(plan, type, (part) => part.kind === 'function' && !part.external))
    return false;
  if (!hasCoderV2(plan)) return isFlat(plan, type);
  if (type.kind !== 'array' && type.kind !== 'struct') return true;
  if (type.location === 'calldata') return can(plan, 'nestedCalldata');
  return type.location !== 'storage' || can(plan, 'packedStorageInCoderV2');
}

export function isPackable(plan: Plan, type: Type): boolean {
  return isEncodable(plan, type) && (type.kind === 'array' ? isValue(type.element) : type.kind !== 'struct');
}

/** Whether a test can supply it: addresses of contracts and functions would have to be live. */
export function isInput(plan: Plan, type: Type): boolean {
  return (
    isEncodable(plan, type) && !holds(plan, type, ({ kind }) => kind === 'function' || kind === 'contract')
  );
}

export function fitsCalldata(plan: Plan, type: Type): boolean {
  return isEncodable(plan, type) && (can(plan, 'nestedCalldata') || isFlat(plan, type));
}

/** Whether it can be decoded from memory: by `abi.decode`, as a result or as a constructor's argument. */
export function isDecodable(plan: Plan, type: Type): boolean {
  return isEncodable(plan, type) && (hasCoderV2(plan) || type.kind !== 'array' || isValue(type.element));
}

/** Whether another contract's function can hand it back. */
export function isReturnable(plan: Plan, type: Type): boolean {
  return (
    isDecodable(plan, type) &&
    (can(plan, 'dynamicReturnData') || !isDynamicallyEncoded(plan.program.structs, type))
  );
}

/** Whether a value can be copied from one location to another. */
export function isCopyable(plan: Plan, type: Type, from: Location | undefined, to: Location): boolean {
  if (!from) return true;
  if (holds(plan, type, ({ kind }) => kind === 'mapping')) return false;
  if (from === to) return true;
  if (to === 'calldata' || !fitsMemory(plan, type)) return false;
  const shallow = type.kind === 'bytes' || (type.kind === 'array' && isValue(type.element));
  if (from === 'calldata' && !shallow && !can(plan, 'nestedCalldataCopies')) return false;
  if (to === 'memory' || can(plan, 'deepCopiesToStorage')) return true;
  // The legacy code generator cannot copy these arrays into storage.
  const hard = (element: Type): boolean =>
    element.kind === 'struct' || (from === 'calldata' && holds(plan, element, isResizable));
  return !holds(plan, type, (part) => part.kind === 'array' && hard(part.element));
}

/** A copy into storage may widen elements, and pad or unfix an array's length. */
export function convertsIntoStorage(from: Type, to: Type): boolean {
  if (from.kind !== 'array' || to.kind !== 'array') return sameType(from, to) || widens(from, to);
  const fitsLength = to.length === undefined || (from.length !== undefined && from.length <= to.length);
  return fitsLength && convertsIntoStorage(from.element, to.element);
}

export function stackSlots(type: Type): number {
  if (type.kind === 'function') return type.external ? 2 : 1;
  return isResizable(type) && 'location' in type && type.location === 'calldata' ? 2 : 1;
}
