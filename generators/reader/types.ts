import { type FunctionRef, identityOf } from '../syntax/identity.ts';
import type { AstNode } from '../syntax/solc-ast.ts';
import {
  address,
  at,
  bool,
  type ElementaryType,
  elementOf,
  fixedBytes,
  type Location,
  locatedKey,
  locationOf,
  type Mutability,
  nothing,
  stringInMemory,
  type Type,
  typeKey,
  typesOf,
  uint256,
  type Variable,
} from '../syntax/types.ts';
import { Lacking, type Reading } from './reading.ts';
/** Reads the identifiers that solc's analysis gives to types, such as `t_array$_t_uint8_$dyn_memory_ptr`. */

export function identifierOf(node: AstNode | null | undefined): string {
  return node?.typeDescriptions?.typeIdentifier ?? '';
}

/** What sort of function a callee is, such as `internal`, `external`, `event` or `keccak256`. */
export function sortOfFunction(node: AstNode): string | undefined {
  return /^t_function_([a-z0-9]+)/.exec(identifierOf(node))?.[1];
}

export function isAttached(node: AstNode): boolean {
  return /^t_function.*(bound|attached)_to/.test(identifierOf(node));
}

class Parser {
  private readonly reading: Reading;
  private rest: string;

  constructor(reading: Reading, identifier: string) {
    this.reading = reading;
    this.rest = identifier;
  }

  private take(pattern: RegExp): string[] | undefined {
    const match = pattern.exec(this.rest);
    this.rest = this.rest.slice(match?.[0].length);
    return match?.slice(1);
  }

  /** A list is `$_`, its items between `_$_`, and `_$`. An omitted item of a tuple has no text. */
  private list(): Type[] {
    const items: Type[] = [];
    if (this.take(/^\$__\$(?!_t_|__)/)) return items;
    this.take(/^\$_/);
    do items.push(this.rest.startsWith('t_') ? this.type() : nothing);
    while (this.take(/^_\$_(?=t_|_\$)/));
    this.take(/^_\$/);
    return items;
  }

  private located<T extends Type>(type: T): T {
    const [location] = this.take(/^_(storage|memory|calldata)(?:_ptr)?(?:_slice)?/) ?? [];
    return at(type, location as Location);
  }

  private function(sort: string, mutability: Mutability): Type {
    const parameters = this.list();
    this.take(/^returns/);
    const returns = this.list();
    this.take(/^(?:gas)?(?:value)?(?:salt)?/);
    if (this.take(/^(?:bound|attached)_to/)) this.list();
    return { kind: 'function', external: sort !== 'internal', mutability, parameters, returns };
  }

  private defined(sort: string, definition: AstNode): Type {
    const name = this.reading.nameOf(definition);
    if (sort === 'struct') return this.located({ kind: 'struct', name });
    if (sort === 'enum' && (definition.members?.length ?? 0) > 256)
      throw new Lacking('enums of more than 256 members');
    if (sort === 'enum') return { kind: 'enum', name, members: definition.members?.length ?? 0 };
    if (sort === 'contract') return { kind: 'contract', name };
    return {
      kind: 'user',
      name,
      underlying: typeOfNode(this.reading, definition.underlyingType) as ElementaryType,
    };
  }

  type(): Type {
    const [sign, bits] = this.take(/^t_(u?)int(\d+)/) ?? [];
    if (bits) return { kind: 'int', signed: sign === '', bits: Number(bits) };
    const [size] = this.take(/^t_bytes(\d+)/) ?? [];
    if (size) return fixedBytes(Number(size));
    if (this.take(/^t_bool/)) return bool;
    if (this.take(/^t_address(?:_payable)?/)) return address;
    if (this.take(/^t_stringliteral_[0-9a-f]+/)) return stringInMemory;
    const [text] = this.take(/^t_(bytes|string)/) ?? [];
    if (text) return this.located({ kind: 'bytes', text: text === 'string' });
    const [sort, id] = this.take(/^t_(struct|enum|contract|userDefinedValueType)\$_.*?_\$(\d+)/) ?? [];
    if (sort) return this.defined(sort, this.reading.declaration(Number(id)) as AstNode);
    const [way, mutability] = this.take(/^t_function_([a-z0-9]+)_(pure|view|nonpayable|payable)/) ?? [];
    if (way) return this.function(way, mutability as Mutability);
    if (this.take(/^t_tuple/)) return { kind: 'tuple', members: this.list() };
    if (this.take(/^t_mapping/)) {
      const [key, value] = this.list().map((each) => at(each, undefined)) as [Type, Type];
      return { kind: 'mapping', key, value, location: 'storage' };
    }
    if (!this.take(/^t_array/))
      throw new Lacking(`values of the type ${/^t_([a-zA-Z]*)/.exec(this.rest)?.[1]}`);
    const element = at(this.list()[0] as Type, undefined);
    const [length] = this.take(/^(dyn|\d+)/) ?? [];
    if (length === 'dyn') return this.located({ kind: 'array', element });
    // The ABI specification calls them unsupported. solc refuses them in a declaration, but not in an expression.
    if (length === '0') throw new Lacking('arrays of length zero');
    if (!Number.isSafeInteger(Number(length))) throw new Lacking('arrays of more than 2^53 elements');
    return this.located({
      kind: 'array',
      element,
      length: this.reading.lengths.get(Number(length)) ?? Number(length),
    });
  }
}

export function readType(reading: Reading, identifier: string): Type {
  const type = reading.types.get(identifier) ?? new Parser(reading, identifier).type();
  reading.types.set(identifier, type);
  return type;
}

export function typeOfNode(reading: Reading, node: AstNode | null | undefined): Type {
  return readType(reading, identifierOf(node));
}

export function variableOf(reading: Reading, node: AstNode): Variable {
  return { name: reading.nameOf(node), type: typeOfNode(reading, node) };
}

export function parametersOf(reading: Reading, declaration: AstNode | undefined): Variable[] {
  return (declaration?.parameters?.parameters ?? []).map((each) => variableOf(reading, each));
}

/** How calls refer to a function, a modifier or a getter. */
export function refOf(reading: Reading, declaration: AstNode): FunctionRef {
  const { nodeType, name = '' } = declaration;
  if (nodeType === 'ModifierDefinition') return { name: identityOf(reading.identity(name, name)) };
  if (!reading.ownerOf(declaration)) return { name: reading.nameOf(declaration) };
  const types = typesOf(nodeType === 'FunctionDefinition' ? parametersOf(reading, declaration) : []);
  for (
    let type = nodeType === 'FunctionDefinition' ? (bool as Type) : typeOfNode(reading, declaration);
    ;
    type = elementOf(type)
  ) {
    if (type.kind !== 'array' && type.kind !== 'mapping') break;
    types.push(type.kind === 'array' ? uint256 : type.key);
  }
  const payables = (declaration.parameters?.parameters ?? []).flatMap((each, index) =>
    identifierOf(each).includes('t_address_payable') ? index : [],
  );
  // An override may change calldata to memory.
  return reading.identity(
    name,
    `${name}(${types.map((type) => (locationOf(type) === 'storage' ? locatedKey : typeKey)(type))})${payables}`,
  );
}
