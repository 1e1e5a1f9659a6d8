/** Finds, for each known bug, the contracts whose code has what it needs. In doubt, code counts as part of a contract. */

import { atLeast } from '../../generators/dialect/targets.ts';
import {
  type AstNode,
  type Place,
  rangeOf,
  type Source,
  SourceText,
  walk,
} from '../../generators/syntax/solc-ast.ts';
import { isCode, tokensOf } from '../../generators/syntax/tokens.ts';
import type { Advisory, Pattern } from './needs.ts';
import { matches, type Surroundings } from './patterns.ts';
import { type Role, rolesGivenBy, rolesWithin } from './roles.ts';
import { Shapes } from './shapes.ts';
/** A contract, or with an empty name the free functions of a file, and the lines in it that a bug needs. */
export interface Suspect {
  file: string;
  name: string;
  places: Place[];
  /** The libraries that it calls, whose code is deployed apart from its own. */
  linked: { file: string; name: string }[];
  /** The code of its internal functions is in other contracts. */
  isLibrary?: boolean;
  /** Its ABI coder is not the one that the bug needs. */
  hasOtherCoder?: boolean;
}

/** By the names of the bugs. */
export type Suspects = Record<string, Suspect[]>;

class Survey implements Surroundings {
  readonly byId = new Map<number, AstNode>();
  readonly parents = new Map<AstNode, AstNode | undefined>();
  readonly shapes: Shapes;
  /** The nodes of each member of a contract or a file. A contract has those of its head. */
  private readonly nodesOf = new Map<AstNode, AstNode[]>();
  private readonly owners = new Map<AstNode, { member: AstNode; text: SourceText; isV2: boolean }>();
  private readonly roles = new Map<string, Set<AstNode>>();
  private readonly matching = new Map<Pattern, AstNode[]>();
  private ownRoles: [Role, AstNode[]][] = [];

  constructor(sources: Source[], version: string) {
    for (const source of sources) {
      const text = new SourceText(source);
      const pragmas = (source.ast.nodes ?? []).map(({ literals = [] }) => literals.join(' ')).join();
      const isV2 =
        /abicoder v2|ABIEncoderV2/.test(pragmas) ||
        (atLeast(version, '0.8.0') && !pragmas.includes('abicoder v1'));
      walk(source.ast, (node, ancestors) => {
        const [, top = node, inner = node] = ancestors;
        const member = top.nodes?.includes(inner) ? inner : top;
        if (node.nodeType.startsWith('Yul')) return;
        this.byId.set(node.id, node);
        this.parents.set(node, ancestors.at(-1));
        this.owners.set(node, { member, text, isV2 });
        this.nodesOf
          .set(member, this.nodesOf.get(member) ?? [])
          .get(member)
          ?.push(node);
        for (const [role, nodes] of rolesGivenBy(node))
          for (const each of nodes) this.roles.set(role, (this.roles.get(role) ?? new Set()).add(each));
      });
    }
    this.shapes = new Shapes(this.byId.values());
  }

  /** With blanks for its comments. */
  textOf(node: AstNode): string {
    const tokens = tokensOf(this.owners.get(node)?.text.textOf(node) ?? '');
    return tokens
      .map((token) => (isCode(token) ? token.text : ' '.repeat(Buffer.byteLength(token.text))))
      .join('');
  }

  /** That of a block of assembly is where it has what the pattern looks for. */
  private placeOf(node: AstNode, { text = '\\w+\\(|:=' }: Pattern): Place | [] {
    const offset = node.nodeType === 'InlineAssembly' ? Math.max(0, this.textOf(node).search(`${text}`)) : 0;
    return this.owners.get(node)?.text.placeAt(rangeOf(node.src).start + offset) ?? [];
  }

  plays(node: AstNode, role: string): boolean {
    return (
      this.roles.get(role)?.has(node) ??
      this.ownRoles.some(([own, nodes]) => own === role && nodes.includes(node))
    );
  }

  /** The members whose code may end up in a contract or be deployed by it, and the bases of each contract among that. */
  private reachedFrom(roots: AstNode[]): { members: Set<AstNode>; lineages: AstNode[][] } {
    const members = new Set<AstNode>();
    const lineages = new Map<AstNode, AstNode[]>();
    const [names, waiting] = [new Set<string | undefined>(), new Set<AstNode>()];
    const include = (node: AstNode, isWhole: boolean): void => {
      if (node.nodeType !== 'ContractDefinition') return void members.add(node);
      const lineage = (node.linearizedBaseContracts ?? []).flatMap((id) => this.byId.get(id) ?? []);
      lineages.set(node, lineage);
      for (const base of lineage)
        for (const member of [base, ...(base.nodes ?? [])]) {
          const isInternal =
            member.nodeType === 'FunctionDefinition' &&
            /internal|private/.test(member.visibility ?? '') &&
            member.name &&
            !member.isConstructor;
          (isInternal && !(isWhole && base === node) && !names.has(member.name) ? waiting : members).add(
            member,
          );
        }
    };
    for (const root of roots) include(root, true);
    for (const member of members)
      for (const node of this.nodesOf.get(member) ?? []) {
        const { referencedDeclaration, function: operator, typeName, memberName } = node;
        const goal = this.owners.get(
          this.byId.get(referencedDeclaration ?? (operator as unknown as number)) as AstNode,
        )?.member;
        // A call by name may reach any override.
        if (goal && goal.nodeType !== 'ContractDefinition' && members.add(goal) && !names.has(goal.name)) {
          names.add(goal.name);
          for (const each of waiting) if (each.name === goal.name) members.add(each);
        }
        const [named] = /^(creation|runtime)Code$/.test(memberName ?? '')
          ? (node.expression?.arguments ?? [])
          : [];
        const created = this.byId.get(
          (node.nodeType === 'NewExpression' ? typeName : named)?.referencedDeclaration ?? -1,
        );
        if (created && !lineages.has(created)) include(created, false);
      }
    return { members, lineages: [...lineages.values()] };
  }

  /** What `bugs` need of the code that starts from these definitions. */
  placesIn(roots: AstNode[], bugs: Advisory[]): (Omit<Suspect, 'file' | 'name'> | undefined)[] {
    const { members, lineages } = this.reachedFrom(roots);
    const code = [...members].flatMap((member) => this.nodesOf.get(member) ?? []);
    this.ownRoles = rolesWithin(lineages, code);
    const coders = [...members].map((member) => this.owners.get(member)?.isV2);
    const libraries = [...members].flatMap((member) => {
      const owner = this.parents.get(member);
      return owner?.contractKind === 'library' && /public|external/.test(member.visibility ?? '')
        ? owner
        : [];
    });
    const linked = [...new Set(libraries)].map((each) => ({
      file: this.owners.get(each)?.text.name ?? '',
      name: each.name ?? '',
    }));
    const matchesOf = (pattern: Pattern): AstNode[] => {
      const holds = (node: AstNode): boolean => matches(pattern, node, this);
      if (pattern.role && !this.roles.has(`${pattern.role}`))
        return this.ownRoles.flatMap(([role, nodes]) => (role === pattern.role ? nodes.filter(holds) : []));
      const all = this.matching.get(pattern) ?? [...this.byId.values()].filter(holds);
      this.matching.set(pattern, all);
      return all.filter((node) => members.has(this.owners.get(node)?.member as AstNode));
    };
    return bugs.map(({ needs: { source = [], settings = [] } }) => {
      const found = source.map((patterns) =>
        patterns.flatMap((each) => matchesOf(each).flatMap((node) => this.placeOf(node, each))),
      );
      if (found.some((places) => places.length === 0)) return undefined;
      const coder = settings.find((each) => each.startsWith('coder'));
      return {
        linked,
        places: found.flat(),
        ...(coder && !coders.includes(coder === 'coderV2') && { hasOtherCoder: true }),
      };
    });
  }
}

/** Looks at the contracts and the free functions of the sources that `isOwn` picks. */
export function suspectsIn(
  sources: Source[],
  version: string,
  bugs: Advisory[],
  isOwn: (file: string) => boolean,
): Suspects {
  const survey = new Survey(sources, version);
  const suspects: Suspects = {};
  for (const {
    name: file,
    ast: { nodes = [] },
  } of sources.filter(({ name }) => isOwn(name))) {
    const contracts = nodes.filter(
      ({ nodeType, contractKind }) => nodeType === 'ContractDefinition' && contractKind !== 'interface',
    );
    const free = nodes.filter(({ nodeType }) => nodeType === 'FunctionDefinition');
    for (const roots of [...contracts.map((each) => [each]), ...(free.length > 0 ? [free] : [])])
      for (const [index, found] of survey.placesIn(roots, bugs).entries()) {
        const name = (roots !== free && roots[0]?.name) || '';
        const bug = bugs[index]?.name as string;
        if (found)
          suspects[bug] = [
            ...(suspects[bug] ?? []),
            { file, name, isLibrary: roots[0]?.contractKind === 'library', ...found },
          ];
      }
  }
  return suspects;
}
