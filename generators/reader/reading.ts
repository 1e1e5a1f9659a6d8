import type { Expression } from '../syntax/expressions.ts';
import type { FunctionRef } from '../syntax/identity.ts';
import { isSpecial } from '../syntax/program.ts';
import { type AstNode, rangeOf, type Source, walk } from '../syntax/solc-ast.ts';
import type { Statement } from '../syntax/statements.ts';
import type { Type } from '../syntax/types.ts';
/** What the reader knows of a whole program: its declarations, and the names that they have in our tree. */

/** Thrown for a construct that our tree has no node for. */
export class Lacking extends Error {}

/** What cannot be read becomes a node that says so, and leaves only the calls that reach it unjudged. */
export function orUnread(type: Type, read: () => Expression): Expression {
  try {
    return read();
  } catch (error) {
    if (error instanceof Lacking) return { expr: 'unread', type, what: error.message };
    throw error;
  }
}

const definitions = /^(Contract|Struct|Enum|UserDefinedValueType)Definition$/;

export class Reading {
  readonly version: string;
  private readonly nodes = new Map<number, AstNode>();
  private readonly parents = new Map<number, AstNode>();
  private readonly texts = new Map<number, Buffer>();
  private readonly names = new Map<number, string>();
  private readonly taken = new Set<string>();
  /** By a function's name and the types of its parameters, which its overrides share. */
  private readonly identities = new Map<string, string>();
  readonly types = new Map<string, Type>();
  /** Stand in for the lengths that the compiler's types have. */
  lengths = new Map<number, number>();
  /** The node that each statement was read from. */
  readonly origins = new Map<Statement, AstNode>();

  constructor(sources: Source[], version: string) {
    this.version = version;
    for (const { content, ast } of sources) {
      this.texts.set(rangeOf(ast.src).file, Buffer.from(content));
      walk(ast, (node, ancestors) => {
        this.nodes.set(node.id, node);
        this.parents.set(node.id, ancestors.at(-1) as AstNode);
      });
    }
    // Definitions get their names first, so that a contract keeps the name by which it is deployed.
    for (const node of [...this.nodes.values()].reverse())
      if (definitions.test(node.nodeType)) this.nameOf(node);
  }

  /** Built-ins have no declaration. */
  declaration(id: number | null | undefined): AstNode | undefined {
    return this.nodes.get(id ?? -1);
  }

  all(nodeType: string): AstNode[] {
    return [...this.nodes.values()].filter((node) => node.nodeType === nodeType);
  }

  /** The contract that declares it, unless it stands in a file or a function. */
  ownerOf({ id }: AstNode): AstNode | undefined {
    const parent = this.parents.get(id);
    return parent?.nodeType === 'ContractDefinition' ? parent : undefined;
  }

  textAt(src: string): string {
    const { start, end, file } = rangeOf(src);
    return this.texts.get(file)?.toString('utf8', start, end) ?? '';
  }

  /** In our tree no name hides another. */
  nameOf(node: AstNode): string {
    const { id, name } = node;
    const isLocal = node.nodeType === 'VariableDeclaration' && !node.stateVariable && !node.constant;
    // A local or a free function leaves its plain name to what the ABI or a report shows.
    const isNumbered = isLocal || node.nodeType === 'FunctionDefinition';
    if (!this.names.has(id)) this.names.set(id, this.unique(isNumbered ? `${name}_${id}` : (name as string)));
    return this.names.get(id) as string;
  }

  /** `key` is equal for a function and its overrides. */
  identity(name: string, key: string): FunctionRef {
    const id = this.identities.get(key) ?? this.unique(name);
    this.identities.set(key, id);
    return id === name ? { name } : { name, id };
  }

  private unique(name: string): string {
    let own = name;
    for (let copy = 2; this.taken.has(own) || isSpecial(own); copy++) own = `${name}_${copy}`;
    this.taken.add(own);
    return own;
  }
}
