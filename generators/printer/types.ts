import { locationOf, type Type, typeKey, type Variable } from '../syntax/types.ts';
import { has, need, type Printing } from './context.ts';
import { nameOf, printLength } from './names.ts';

export function printType(printing: Printing, type: Type): string {
  switch (type.kind) {
    case 'int':
    case 'fixedBytes':
    case 'bool':
    case 'address':
    case 'bytes':
      return typeKey(type);
    case 'contract':
      return nameOf(printing, type.name);
    case 'user':
      need(printing, 'userTypes');
      return nameOf(printing, type.name);
    case 'enum':
    case 'struct':
      return printing.typePrefix + nameOf(printing, type.name);
    case 'array':
      return `${printType(printing, type.element)}[${type.length ? printLength(printing, type.length) : ''}]`;
    case 'mapping':
      return `mapping(${printType(printing, type.key)} => ${printType(printing, type.value)})`;
    case 'function': {
      const list = (types: Type[]): string => types.map((item) => printLocated(printing, item)).join(', ');
      const mutability = type.mutability === 'nonpayable' ? '' : ` ${type.mutability}`;
      const returns = type.returns.length > 0 ? ` returns (${list(type.returns)})` : '';
      return `function(${list(type.parameters)}) ${type.external ? 'external' : 'internal'}${mutability}${returns}`;
    }
    case 'tuple':
      return `(${type.members.map((member) => printType(printing, member)).join(', ')})`;
  }
}

export function printLocated(printing: Printing, type: Type): string {
  const location = locationOf(type);
  const unsaid = !location || (location === 'calldata' && !has(printing, 'calldataKeyword'));
  return unsaid ? printType(printing, type) : `${printType(printing, type)} ${location}`;
}

export function printVariables(printing: Printing, variables: Variable[]): string {
  return variables.map(({ name, type }) => `${printLocated(printing, type)} ${name}`).join(', ');
}
