/** Rules about what code may do with a variable, and in a function. */

import { linearise } from '../syntax/inheritance.ts';
import { type Contract, isExposed, isSpecial, type Routine } from '../syntax/program.ts';
import { isReference, isResizable, locationOf, rangeOf, typeKey } from '../syntax/types.ts';
import { inOverridingModifier, inserting, misusing, type Rule, type Site } from './breach.ts';

function isStored({ home }: Site['variables'][number]): boolean {
  return home === 'storage' || home === 'transient';
}

/** Such a function has no parameters, so that a call needs no arguments. */
function callableIn(owner: Contract | undefined, test: (routine: Routine) => boolean): Routine[] {
  return (owner?.routines ?? []).filter(
    (each) =>
      each.parameters.length === 0 && each.visibility !== 'modifier' && !isSpecial(each.name) && test(each),
  );
}

const mutabilityRule = 'Contracts, "View Functions" and "Pure Functions"';

function forbiddenEffects({ routine: { visibility, mutability }, owner }: Site): string[] {
  if (visibility === 'modifier') return [];
  if (mutability === 'pure')
    return ['block.number;', 'msg.sender;', 'address(1).balance;', 'assembly { pop(sload(0)) }'];
  const calls = callableIn(owner, (each) => each.mutability === 'nonpayable').map(({ name }) => `${name}();`);
  return mutability === 'view'
    ? ['assembly { sstore(0, 0) }', 'assembly { log0(0, 0) }', 'address(1).call("");', ...calls]
    : [];
}

export const rulesOfUse = {
  'implicit-narrowing': misusing('Types, "Implicit Conversions"', ({ name, type }) => [
    type.kind === 'int' && type.bits > 8 && `${typeKey({ ...type, bits: type.bits - 8 })} narrow = ${name};`,
    type.kind === 'int' && `${typeKey({ ...type, signed: !type.signed })} other = ${name};`,
    type.kind === 'fixedBytes' && type.size > 1 && `bytes${type.size - 1} narrow = ${name};`,
    ['enum', 'bool', 'address', 'user', 'fixedBytes'].includes(type.kind) && `uint256 number = ${name};`,
    type.kind === 'contract' && `address account = ${name};`,
  ]),
  'conversion-of-two-properties': misusing(
    'v0.8.0 Breaking Changes, "New Restrictions"',
    ({ name, type }) => [
      type.kind === 'int' &&
        type.bits > 8 &&
        `${typeKey({ ...type, bits: 8, signed: !type.signed })}(${name});`,
      type.kind === 'fixedBytes' && type.size < 32 && `uint256(${name});`,
      type.kind === 'address' && `uint256(${name});`,
    ],
  ),
  'literal-out-of-range': misusing(
    'Types, "Conversions between Literals and Elementary Types"',
    ({ type }) =>
      type.kind === 'int' &&
      [rangeOf(type).max + 1n, rangeOf(type).min - 1n].map((value) => `${typeKey(type)} outside = ${value};`),
  ),
  'operand-of-wrong-sign': misusing(
    'Types, "Integers"',
    ({ name, type }) =>
      type.kind === 'int' && (type.signed ? [`${name} << ${name};`, `${name} ** ${name};`] : [`-${name};`]),
  ),
  'operator-that-the-type-lacks': misusing('Types, the operators of each type', ({ name, type }) => [
    type.kind !== 'int' && type.kind !== 'user' && `${name} + ${name};`,
    isReference(type) && `${name} == ${name};`,
    type.kind !== 'bool' && `if (${name}) {}`,
  ]),
  'index-out-of-bounds': misusing('Types, "Fixed-size byte arrays" and "Arrays"', ({ name, type }) => [
    type.kind === 'fixedBytes' && `${name}[${type.size}];`,
    type.kind === 'array' && type.length !== undefined && `${name}[${type.length}];`,
  ]),
  'member-that-the-array-lacks': misusing('Types, "Array Members"', ({ name, type }) =>
    typeKey(type) === 'string'
      ? [`${name}.length;`, `${name}[0];`]
      : (type.kind === 'array' || type.kind === 'bytes') && [
          `${name}.length = 0;`,
          !(isResizable(type) && type.location === 'storage') && `${name}.pop();`,
          type.location !== 'calldata' && `${name}[0:0];`,
        ],
  ),
  'write-to-calldata': misusing(
    'Types, "Data location"',
    ({ name, type }) =>
      locationOf(type) === 'calldata' && [
        `delete ${name};`,
        type.kind === 'array' && `${name}[0] = ${name}[0];`,
      ],
  ),
  'pointer-from-other-location': misusing(
    'Types, "Data location and assignment behavior"',
    ({ name, type }) =>
      isReference(type) &&
      !typeKey(type).includes('function') &&
      (['storage', 'calldata'] as const).map(
        (location) => type.location !== location && `${typeKey(type)} ${location} pointer = ${name};`,
      ),
  ),
  'mapping-as-value': misusing(
    'Types, "Mapping Types"',
    ({ name, type }) => type.kind === 'mapping' && [`delete ${name};`, `abi.encode(${name});`],
  ),
  'packing-of-nested-type': misusing(
    'Contract ABI Specification, "Non-standard Packed Mode"',
    ({ name, type }) => [
      (type.kind === 'struct' || (type.kind === 'array' && isResizable(type.element))) &&
        `abi.encodePacked(${name});`,
    ],
  ),
  'write-to-constant': misusing(
    'Contracts, "Constant and Immutable State Variables"',
    ({ name, home }, { routine }) => [
      (home === 'constant' || (home === 'immutable' && routine.name !== 'constructor')) &&
        `${name} = ${name};`,
    ],
  ),
  'state-beyond-mutability': misusing(
    mutabilityRule,
    (variable, { routine }) =>
      isStored(variable) &&
      routine.visibility !== 'modifier' && [
        routine.mutability === 'pure' && `${variable.name};`,
        routine.mutability === 'view' && `delete ${variable.name};`,
      ],
  ),
  'effect-beyond-mutability': inserting(mutabilityRule, forbiddenEffects),
  'effect-in-overriding-modifier': inserting(mutabilityRule, forbiddenEffects, inOverridingModifier),
  'ether-without-payable': inserting(
    'Contracts, "Receive Ether Function"; Types, "Address"',
    ({ routine, owner }) => [
      isExposed(routine) && routine.mutability !== 'payable' && owner?.library === false && 'msg.value;',
      ...callableIn(owner, (each) => isExposed(each) && each.mutability !== 'payable').map(
        ({ name }) => `this.${name}{value: 1}();`,
      ),
    ],
  ),
  'call-beyond-visibility': inserting('Contracts, "Function Visibility"', ({ owner }, program) => [
    ...callableIn(owner, ({ visibility }) => visibility === 'external').map(({ name }) => `${name}();`),
    ...callableIn(owner, (each) => !isExposed(each)).map(({ name }) => `this.${name}();`),
    ...(owner ? linearise(program, owner).slice(1) : [])
      .flatMap((base) => callableIn(base, ({ visibility }) => visibility === 'private'))
      .map(({ name }) => `${name}();`),
  ]),
  'misplaced-statement': inserting('Expressions and Control Structures', ({ routine }) => [
    'break;',
    'continue;',
    'unchecked { unchecked {} }',
    routine.visibility === 'modifier' ? 'unchecked { _; }' : '_;',
    routine.returns.length !== 2 && 'return (1, 2);',
  ]),
} satisfies Record<string, Rule>;
