/** The types that solc's syntax tree names, and how they are written in source. */

export type Location = 'memory' | 'calldata' | 'storage';

export interface FunctionType {
  is: 'function';
  parameters: Type[];
  results: Type[];
  external: boolean;
  mutability: string;
  /** Such a function is no value. */
  sort?: 'event' | 'error';
}

export type Type =
  | { is: 'elementary' | 'contract' | 'enum' | 'user'; name: string }
  | { is: 'bytes' | 'struct'; name: string; location: Location }
  | { is: 'array'; element: Type; length: string; location: Location }
  | { is: 'mapping'; key: Type; value: Type }
  | FunctionType
  | { is: 'tuple'; parts: Type[] }
  /** The name of a type, used as an expression. */
  | { is: 'type'; of: Type }
  /** A module, a built-in such as `msg`, or something unknown. */
  | { is: 'other'; name: string };

/** Splits at the separators that no bracket encloses. */
function split(text: string, separator: string): string[] {
  const parts = [''];
  let depth = 0;
  for (const token of text.split(/("(?:[^"\\]|\\.)*"|[(),]| => | returns )/)) {
    depth += Number(token === '(') - Number(token === ')');
    if (depth === 0 && token === separator) parts.push('');
    else parts[parts.length - 1] += token;
  }
  return text === '' ? [] : parts;
}

function listIn(text: string): Type[] {
  return split(text.slice(text.indexOf('(') + 1, text.lastIndexOf(')')), ',').map(readType);
}

/** A literal gets the type that it would have in a variable. */
export function readType(typeString: string): Type {
  const [, text = '', at] =
    /^(.*?)(?: (memory|calldata|storage)(?: ref| pointer| slice)?)?$/s.exec(typeString.trim()) ?? [];
  const location = (at ?? 'memory') as Location;
  if (text.startsWith('literal_string')) return { is: 'bytes', name: 'string', location };
  const [, element, length = ''] = /^(.*)\[(\d*)\]$/.exec(text) ?? [];
  if (element) return { is: 'array', element: readType(element), length, location };
  if (/^int_const/.test(text))
    return {
      is: 'elementary',
      name: `${text.includes('-') ? '' : 'u'}int${/ -?\d\d?$/.test(text) ? 8 : 256}`,
    };
  if (/^(bytes|string)$/.test(text)) return { is: 'bytes', name: text, location };
  if (/^(u?int\d*|bytes\d+|bool|address( payable)?|u?fixed\w*)$/.test(text))
    return { is: 'elementary', name: text };
  const [, sort, name = ''] = /^(struct|enum|contract|library) (?:super )?(\S+)$/.exec(text) ?? [];
  if (sort === 'struct') return { is: sort, name, location };
  if (sort) return { is: sort === 'enum' ? sort : 'contract', name };
  if (text.startsWith('tuple(')) return { is: 'tuple', parts: listIn(text) };
  if (text.startsWith('type(')) return { is: 'type', of: readType(text.slice(5, -1)) };
  if (text.startsWith('mapping(')) {
    const [key = '', value = ''] = split(text.slice(8, -1), ' => ');
    return { is: 'mapping', key: readType(key), value: readType(value) };
  }
  if (text.startsWith('function ')) {
    const [head = '', results = '()'] = split(text, ' returns ');
    const attributes = head.slice(head.lastIndexOf(')'));
    return {
      is: 'function',
      parameters: listIn(head),
      results: listIn(results),
      external: attributes.includes('external'),
      mutability: /pure|view|payable/.exec(attributes)?.[0] ?? '',
    };
  }
  return /^[\w$.]+$/.test(text) && !/^(msg|abi|block|tx)$/.test(text)
    ? { is: 'user', name: text }
    : { is: 'other', name: text };
}

/** Whether a variable can have it. */
export function isDeclarable(type: Type): boolean {
  if (type.is === 'function') return !type.sort && [...type.parameters, ...type.results].every(isDeclarable);
  return type.is === 'array' ? isDeclarable(type.element) : !['tuple', 'type', 'other'].includes(type.is);
}

/** Without a data location. */
export function nameOf(type: Type): string {
  switch (type.is) {
    case 'array':
      return `${nameOf(type.element)}[${type.length}]`;
    case 'mapping':
      return `mapping(${nameOf(type.key)} => ${nameOf(type.value)})`;
    case 'function':
      return `function(${listOf(type.parameters)}) ${attributesOf(type, type.external ? 'external' : 'internal')}`;
    case 'tuple':
      return `(${type.parts.map(nameOf).join(', ')})`;
    case 'type':
      return `type(${nameOf(type.of)})`;
    default:
      return type.name;
  }
}

export function attributesOf({ mutability, results }: FunctionType, visibility: string): string {
  return [visibility, mutability, results.length > 0 && `returns (${listOf(results)})`]
    .filter(Boolean)
    .join(' ');
}

export function locationOf(type: Type): Location | undefined {
  return type.is === 'mapping' ? 'storage' : 'location' in type ? type.location : undefined;
}

/** As a parameter or a local variable has it. */
export function declared(type: Type): string {
  return [nameOf(type), locationOf(type)].filter(Boolean).join(' ');
}

export function listOf(types: Type[]): string {
  return types.map(declared).join(', ');
}

export function located(type: Type, location: Location): Type {
  if (type.is === 'array') return { ...type, element: located(type.element, location), location };
  return 'location' in type ? { ...type, location } : type;
}

export const elementary = (name: string): Type => ({ is: 'elementary', name });
