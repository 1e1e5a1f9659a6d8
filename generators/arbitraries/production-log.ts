/**
 * Records the productions that are tried while one case is drawn, and which part of the case each one made.
 *
 * A node carries the applications that made it under a symbol. Spreading a node copies that, so the record
 * survives mending, renaming and trimming, which rebuild nodes. `close` takes the symbols off again.
 */
import type { Type } from '../syntax/types.ts';
import { isType, walk } from '../syntax/walk.ts';

/** The kind of choice, then the alternative: `statement:try-catch`. No two productions share a name. */
export type ProductionName = `${string}:${string}`;

/** One use of a production that was no dead end. */
export interface Application {
  name: ProductionName;
}

export interface ProductionRecord {
  tries: Map<ProductionName, { tried: number; deadEnds: number }>;
  /** The applications behind each part of the finished case. */
  parts: Map<object, Application[]>;
  /** The applications that made a type for the program's declarations, outside any other production. */
  declaredTypes: Map<Type, Application[]>;
}

const madeBy = Symbol('made by');
type Marked = { [madeBy]?: Application[] };

/** The expressions, statements and transactions that a production gave, alone or in lists. */
function nodesOf(result: unknown): object[] {
  if (typeof result !== 'object' || result === null) return [];
  if (Array.isArray(result)) return result.flatMap(nodesOf);
  return ['expr', 'stmt', 'yul', 'asm', 'sender', 'visibility'].some((key) => key in result) ? [result] : [];
}

/** Copies of a node share its list, so the list is never changed in place. */
function mark(node: Marked, applications: Application[]): void {
  if (applications.length > 0) node[madeBy] = node[madeBy]?.concat(applications) ?? applications;
}

export class ProductionLog {
  private readonly tries: ProductionRecord['tries'] = new Map();
  private readonly declaredTypes: ProductionRecord['declaredTypes'] = new Map();
  /** Applications that gave no node, such as a number or an operator. They go to the node that is built of them. */
  private readonly pending: Application[] = [];
  /** For each production that is running, where its share of `pending` starts. */
  private readonly starts: number[] = [];

  begin(): void {
    this.starts.push(this.pending.length);
  }

  /** Ends the production that began last. `result` is undefined after a dead end. */
  end(name: ProductionName, result: unknown): void {
    const applications = this.pending.splice(this.starts.pop() ?? 0);
    const counts = this.tries.get(name) ?? { tried: 0, deadEnds: 0 };
    this.tries.set(name, counts);
    counts.tried++;
    if (result === undefined) {
      counts.deadEnds++;
      return;
    }
    applications.push({ name });
    const nodes = nodesOf(result);
    if (nodes.length > 0 || Array.isArray(result)) {
      for (const node of nodes) mark(node, applications);
    } else if (this.starts.length === 0 && typeof result === 'object' && result !== null && isType(result)) {
      this.declaredTypes.set(result, [...(this.declaredTypes.get(result) ?? []), ...applications]);
    } else {
      this.pending.push(...applications);
    }
  }

  credit(part: object): void {
    mark(part, this.pending.splice(this.starts.at(-1) ?? 0));
  }

  /** Leaves the case as plain data. */
  close(testCase: object): ProductionRecord {
    const parts: ProductionRecord['parts'] = new Map();
    walk(testCase, (part: Marked) => {
      const applications = part[madeBy];
      if (applications) {
        parts.set(part, applications);
        delete part[madeBy];
      }
      return !isType(part);
    });
    return { tries: this.tries, parts, declaredTypes: this.declaredTypes };
  }
}
