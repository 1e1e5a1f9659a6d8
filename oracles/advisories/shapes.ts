/**
 * A type as one line that a pattern can be held against. Structs are written out, so a calldata array of them reads
 * `{uint8,bytes}[] @calldata`. Where a struct holds itself, it reads `self`.
 */

import { type AstNode, typeOf } from '../../generators/syntax/solc-ast.ts';
import { locationOf, readType, type Type } from '../../generators/syntax/type-strings.ts';
export class Shapes {
  /** Two files may each define a name. */
  private readonly definitions = new Map<string, AstNode[]>();
  private readonly known = new Map<string, string[]>();

  constructor(nodes: Iterable<AstNode>) {
    for (const node of nodes)
      if (/^(Struct|UserDefinedValueType)Definition$/.test(node.nodeType)) {
        const name = node.canonicalName ?? node.name ?? '';
        this.definitions.set(name, [...(this.definitions.get(name) ?? []), node]);
      }
  }

  /** One for each part of a tuple. */
  of(node: AstNode): string[] {
    // The type of a declaration has its location only in its identifier.
    const [, at] =
      /_(calldata|memory|storage)(_ptr)?$/.exec(node.typeDescriptions?.typeIdentifier ?? '') ?? [];
    const text = typeOf(node) + (at && node.nodeType === 'VariableDeclaration' ? ` ${at}` : '');
    const parts = (type: Type): Type[] => (type.is === 'tuple' ? type.parts.flatMap(parts) : [type]);
    const shapes =
      this.known.get(text) ??
      parts(readType(text.replace(/( (calldata|memory|storage)( ref| pointer)?){2}$/, '$1'))).map((type) =>
        [this.written(type, [], new Set()), locationOf(type)].filter(Boolean).join(' @'),
      );
    this.known.set(text, shapes);
    return shapes;
  }

  /** A struct that has been written out before is not written again, which keeps the line short. */
  private written(type: Type, around: string[], seen: Set<string>): string {
    if (type.is === 'array') return `${this.written(type.element, around, seen)}[${type.length}]`;
    if (type.is === 'mapping') return `mapping(${this.written(type.value, around, seen)})`;
    if (type.is === 'function') return `function-${type.external ? 'external' : 'internal'}`;
    if (type.is === 'elementary' || type.is === 'bytes') return type.name.replace(' payable', '');
    if (type.is !== 'struct' && type.is !== 'user') return type.is;
    if (around.includes(type.name)) return 'self';
    if (type.is === 'struct' && seen.has(type.name)) return '{}';
    seen.add(type.name);
    const members = (this.definitions.get(type.name) ?? [])
      .flatMap(({ members, underlyingType }) => members ?? underlyingType ?? [])
      .map((member) => this.written(readType(typeOf(member)), [...around, type.name], seen));
    return type.is === 'user' ? members.map((member) => `user:${member}`).join() : `{${members}}`;
  }
}
