/** Values that no two builds need agree on: the gas left, and the size, hash and bytes of code. */
import { typeOf } from '../../../generators/syntax/solc-ast.ts';
import type { Around, Change, Node } from './change.ts';
import { type Edit, edit } from './edits.ts';

/** Each stand-in still tells an account with code from one without. */
const standIns: Record<string, string> = {
  extcodesize: '(soldiff_a) -> soldiff_r { soldiff_r := mul(1000, gt(extcodesize(soldiff_a), 0)) }',
  extcodehash:
    '(soldiff_a) -> soldiff_r { soldiff_r := extcodehash(soldiff_a) if extcodesize(soldiff_a) { soldiff_r := 1 } }',
  codecopy: '(soldiff_to, soldiff_from, soldiff_n) { calldatacopy(soldiff_to, calldatasize(), soldiff_n) }',
  extcodecopy:
    '(soldiff_a, soldiff_to, soldiff_from, soldiff_n) { calldatacopy(soldiff_to, calldatasize(), soldiff_n) }',
};

/** By text, because assembly has no syntax tree before 0.6. */
function fixedAssembly(node: Node, { text }: Around): Edit[] | undefined {
  const original = text.textOf(node);
  const used = new Set<string>();
  const fixed = original
    .replace(/\bgas\b(\s*\(\s*\))?/g, 'gaslimit()')
    .replace(/\bcodesize\b(\s*\(\s*\))?/g, '100000')
    .replace(/\b(extcode(size|hash|copy)|codecopy)\b/g, (name) => {
      used.add(name);
      return `soldiff_${name}`;
    });
  if (fixed === original) return undefined;
  const functions = [...used].map((name) => `function soldiff_${name}${standIns[name]}`).join(' ');
  return [edit(node, fixed.replace('{', `{ ${functions} `))];
}

function fixedValue(node: Node, around: Around): Edit[] | undefined {
  const { nodeType, memberName, expression: owner } = node;
  if (nodeType === 'InlineAssembly') return fixedAssembly(node, around);
  if (!owner) return undefined;
  // The block's limit is close to the real value, and an optimiser cannot fold it.
  if (
    (nodeType === 'FunctionCall' && owner.name === 'gasleft') ||
    (memberName === 'gas' && owner.name === 'msg')
  )
    return [edit(node, 'block.gaslimit')];
  if (typeOf(owner).startsWith('address')) {
    if (memberName === 'code') return [edit(node, '(new bytes(', node, '.length > 0 ? 1000 : 0))')];
    if (memberName === 'codehash')
      return [
        edit(node, '(', node, ' == 0 || ', node, ' == keccak256("") ? ', node, ' : bytes32(uint256(1)))'),
      ];
  }
  const contract = /^type\(\w+ (\w+)\)$/.exec(typeOf(owner))?.[1];
  if (contract && (memberName === 'creationCode' || memberName === 'runtimeCode'))
    return [edit(node, 'bytes(hex"', { contract, runtime: memberName === 'runtimeCode' }, '")')];
  return undefined;
}

export const volatileValue: Change = {
  at: 'build',
  description: 'the result depends on gas, or on the size or hash of code',
  spell(node, around) {
    const fixed = fixedValue(node, around);
    return fixed && { fixed };
  },
};
