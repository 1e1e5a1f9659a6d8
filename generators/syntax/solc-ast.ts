/** solc's compact AST, as far as soldiff reads it. The fields are the same from 0.4.21 on. */

export interface AstNode {
  nodeType: string;
  id: number;
  /** `start:length:file`, counted in bytes. */
  src: string;
  name?: string;
  operator?: string;
  kind?: string;
  value?: unknown;
  memberName?: string;
  typeDescriptions?: { typeString?: string | null };
  leftExpression?: AstNode;
  rightExpression?: AstNode;
  leftHandSide?: AstNode;
  rightHandSide?: AstNode;
  subExpression?: AstNode;
  expression?: AstNode;
  arguments?: AstNode[] | null;
  components?: (AstNode | null)[];
  condition?: AstNode | null;
  trueExpression?: AstNode;
  falseExpression?: AstNode;
  trueBody?: AstNode;
  falseBody?: AstNode | null;
  statements?: AstNode[];
  nodes?: AstNode[];
  parameters?: { src: string; parameters: AstNode[] };
  returnParameters?: { src: string; parameters: AstNode[] };
  typeName?: AstNode | null;
  baseType?: AstNode;
  keyType?: AstNode;
  valueType?: AstNode;
  referencedDeclaration?: number | null;
  initialValue?: AstNode | null;
  indexExpression?: AstNode | null;
  commonType?: { typeString?: string };
  members?: AstNode[];
  storageLocation?: string;
  visibility?: string;
  stateMutability?: string;
  stateVariable?: boolean;
  constant?: boolean;
  isConstructor?: boolean;
  contractKind?: string;
  abstract?: boolean;
  implemented?: boolean;
  baseFunctions?: number[];
  linearizedBaseContracts?: number[];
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

/** Calls `visit` on every node, with its ancestors from the outermost on. */
export function walk(root: AstNode, visit: (node: AstNode, ancestors: AstNode[]) => void): void {
  const ancestors: AstNode[] = [];
  const descend = (value: unknown): void => {
    if (typeof value !== 'object' || value === null) return;
    const isNode = 'nodeType' in value && 'src' in value;
    if (isNode) {
      visit(value as AstNode, ancestors);
      ancestors.push(value as AstNode);
    }
    for (const child of Object.values(value)) descend(child);
    if (isNode) ancestors.pop();
  };
  descend(root);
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

  constructor({ name, content }: Source) {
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
