/** The one view of parsed source: solc's compact syntax tree, with the types of the `solidity-ast` package. */
import type { Node } from 'solidity-ast/node.js';

type KeyOf<N> = N extends unknown ? keyof N : never;
type FieldOf<N, Key> = N extends unknown ? (Key extends keyof N ? N[Key] : never) : never;
type Viewed<V> = V extends { nodeType: string } ? AstNode : V extends (infer Item)[] ? Viewed<Item>[] : V;
type Fields = { [Key in KeyOf<Node>]?: Viewed<FieldOf<Node, Key>> };

/** Any node, with each field that some node has. Code that reads one kind of node whole uses that kind's own type. */
export interface AstNode
  extends Omit<Fields, 'nodeType' | 'parameters' | 'returnParameters' | 'stateMutability'> {
  nodeType: string;
  id: number;
  /** `start:length:file`, counted in bytes. */
  src: string;
  parameters?: { src: string; parameters: AstNode[] };
  returnParameters?: { src: string; parameters: AstNode[] };
  stateMutability?: string;
  /** Only before 0.5. */
  isConstructor?: boolean;
}

export interface Source {
  name: string;
  content: string;
  ast: AstNode;
}

export interface Place {
  /** The source unit's name. */
  file: string;
  line: number;
  column: number;
}

export interface Range {
  start: number;
  end: number;
  file: number;
}

export function rangeOf(src: string): Range {
  const [start = 0, length = 0, file = -1] = src.split(':').map(Number);
  return { start, end: start + length, file };
}

export function contains(outer: Range, inner: Range): boolean {
  return outer.file === inner.file && outer.start <= inner.start && inner.end <= outer.end;
}

export function typeOf(node: AstNode | null | undefined): string {
  return node?.typeDescriptions?.typeString ?? '';
}

export function signatureParts({
  parameters,
  returnParameters,
}: AstNode): [inputs: AstNode[], outputs: AstNode[]] {
  return [parameters?.parameters ?? [], returnParameters?.parameters ?? []];
}

/** The nodes that a node holds, each with the name of its field. */
export function childrenOf(node: AstNode): [role: string, child: AstNode][] {
  const children: [string, AstNode][] = [];
  const search = (value: unknown, role: string): void => {
    if (typeof value !== 'object' || value === null) return;
    if (value !== node && 'nodeType' in value && 'src' in value) children.push([role, value as AstNode]);
    else for (const key in value) search(value[key as keyof object], Array.isArray(value) ? role : key);
  };
  search(node, '');
  return children;
}

/** Calls `visit` on every node, with its ancestors from the outermost on. */
export function walk(
  root: AstNode,
  visit: (node: AstNode, ancestors: AstNode[]) => void,
  ancestors: AstNode[] = [],
): void {
  visit(root, ancestors);
  ancestors.push(root);
  for (const [, child] of childrenOf(root)) walk(child, visit, ancestors);
  ancestors.pop();
}

export function nodesIn(root: AstNode, test: (node: AstNode) => boolean): AstNode[] {
  const found: AstNode[] = [];
  walk(root, (node) => void (test(node) && found.push(node)));
  return found;
}

/** Turns byte offsets into text, lines and columns. */
export class SourceText {
  readonly name: string;
  private readonly bytes: Buffer;
  private readonly lineStarts = [0];

  constructor({ name, content }: Omit<Source, 'ast'> & Partial<Source>) {
    this.name = name;
    this.bytes = Buffer.from(content);
    for (const [offset, byte] of this.bytes.entries())
      if (byte === 10 || (byte === 13 && this.bytes[offset + 1] !== 10)) this.lineStarts.push(offset + 1);
  }

  textOf({ src }: AstNode): string {
    const { start, end } = rangeOf(src);
    return this.bytes.toString('utf8', start, end);
  }

  lineAt(line: number): string {
    return this.bytes.toString('utf8', this.lineStarts[line - 1], this.lineStarts[line]);
  }

  placeAt(offset: number): Place {
    let [low, high] = [0, this.lineStarts.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if ((this.lineStarts[middle] as number) <= offset) low = middle;
      else high = middle;
    }
    const column = this.bytes.toString('utf8', this.lineStarts[low], offset).length + 1;
    return { file: this.name, line: low + 1, column };
  }

  /** Where a node starts, and each of its further lines. */
  linesOf({ src }: AstNode): [start: number, place: Place][] {
    const { start, end } = rangeOf(src);
    const starts = [start, ...this.lineStarts.filter((offset) => offset > start && offset < end)];
    return starts.map((offset) => [offset, this.placeAt(offset)]);
  }

  placeOf({ src }: AstNode): Place {
    return this.placeAt(rangeOf(src).start);
  }
}

export function withoutParentheses(node: AstNode): AstNode {
  const [only, other] =
    node.nodeType === 'TupleExpression' && !node.isInlineArray ? (node.components ?? []) : [];
  return only && other === undefined ? withoutParentheses(only) : node;
}
