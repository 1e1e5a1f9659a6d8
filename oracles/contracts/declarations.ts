/** Reads a user's variables, functions, events and errors from solc's syntax tree, in the types of the model. */

import { getterOf } from '../../generators/syntax/getters.ts';
import { emptyContract, type StateVariable } from '../../generators/syntax/program.ts';
import { type AstNode, nodesIn, type Source, typeOf } from '../../generators/syntax/solc-ast.ts';
import { type Type as NamedType, readType } from '../../generators/syntax/type-strings.ts';
import {
  address,
  bool,
  fixedBytes,
  int,
  isRecursive,
  type StructDefinition,
  type Type,
  typesOf,
  uint,
  uint256,
} from '../../generators/syntax/types.ts';
import { selectorOf } from '../model/abi-encode.ts';
import type { Glossary, Signal } from '../wording/glossary.ts';

function elementaryType(name: string): Type {
  const size = Number(/\d+/.exec(name)?.[0] ?? 256);
  if (name === 'bool') return bool;
  if (name.startsWith('address')) return address;
  if (name.startsWith('bytes')) return fixedBytes(size);
  return name.startsWith('u') ? uint(size) : int(size);
}

export class Declarations {
  private readonly structs: StructDefinition[];
  private readonly errors: Signal[];
  private readonly events: Signal[];
  private readonly definitions: Map<string, AstNode>;

  constructor(sources: Source[]) {
    const all: AstNode[] = sources.flatMap(({ ast }) =>
      nodesIn(ast, ({ nodeType }) => nodeType.endsWith('Definition')),
    );
    const ofSort = (nodeType: string): AstNode[] =>
      all.filter((node) => node.nodeType === nodeType && !node.anonymous);
    this.definitions = new Map(all.map((node) => [node.canonicalName ?? '', node]));
    this.structs = ofSort('StructDefinition').map(({ canonicalName = '', members = [] }) => ({
      name: canonicalName,
      fields: members.map((member) => ({ name: member.name ?? '', type: this.typeOf(member) })),
    }));
    const signalOf = ({ name = '', parameters }: AstNode): Signal => {
      const list: AstNode[] = parameters?.parameters ?? [];
      return {
        name,
        types: this.typesIn(parameters),
        indexed: list.flatMap(({ indexed }, index) => (indexed ? index : [])),
      };
    };
    this.errors = ofSort('ErrorDefinition').map(signalOf);
    this.events = ofSort('EventDefinition').map(signalOf);
  }

  /** `lineage` is a contract and then its bases. */
  glossaryOf(lineage: AstNode[]): Glossary {
    const { structs, errors, events } = this;
    const members: AstNode[] = lineage.toReversed().flatMap(({ nodes = [] }) => nodes);
    const declared = members.filter(({ stateVariable }) => stateVariable);
    const variableOf = (node: AstNode): StateVariable => ({
      name: node.name ?? '',
      type: this.typeOf(node),
      home: 'storage',
      getter: false,
    });
    const stored = declared
      .filter(
        ({ constant, mutability, storageLocation }) =>
          !constant && mutability !== 'immutable' && storageLocation !== 'transient',
      )
      .map(variableOf);
    // Private variables of two bases may share a name, and the layout goes by names.
    const variables = stored.map((variable, index) =>
      stored.findLastIndex(({ name }) => name === variable.name) === index
        ? variable
        : { ...variable, name: `${variable.name} (variable ${index + 1})` },
    );
    const base = lineage[0]?.storageLayout?.baseSlotExpression;
    const start = base ? /^int_const (\d+)$/.exec(typeOf(base))?.[1] : '0';
    const getters = declared
      .filter(({ visibility }) => visibility === 'public')
      .map((node) => getterOf(structs, variableOf(node)));
    const functions = members.filter(
      ({ nodeType, visibility = '' }) =>
        nodeType === 'FunctionDefinition' && /public|external/.test(visibility),
    );
    const signatures = [
      ...getters.map(({ name, parameters, returns }) => ({
        name,
        given: typesOf(parameters),
        results: typesOf(returns),
      })),
      ...functions.map(({ name = '', parameters, returnParameters }) => ({
        name,
        given: this.typesIn(parameters),
        results: this.typesIn(returnParameters),
      })),
    ].filter(({ given }) => !given.some((type) => isRecursive(structs, type)));
    return {
      structs,
      errors,
      events,
      // Where the tree does not say at which slot the layout starts, no slot gets a name.
      main: {
        ...emptyContract(lineage[0]?.name ?? ''),
        ...(start && { variables, layoutAt: BigInt(start) }),
      },
      results: new Map(
        signatures.map(({ name, given, results }) => [selectorOf(structs, name, given), results]),
      ),
    };
  }

  private typesIn(list: AstNode['parameters']): Type[] {
    return (list?.parameters ?? []).map((node) => this.typeOf(node));
  }

  private typeOf(node: AstNode | undefined): Type {
    return this.converted(readType(typeOf(node)));
  }

  private converted(type: NamedType): Type {
    switch (type.is) {
      case 'elementary':
        return elementaryType(type.name);
      case 'bytes':
        return { kind: 'bytes', text: type.name === 'string' };
      case 'contract':
        return address;
      case 'struct':
        return { kind: 'struct', name: type.name };
      case 'enum':
        return {
          kind: 'enum',
          name: type.name,
          members: this.definitions.get(type.name)?.members?.length ?? 256,
        };
      case 'user': {
        const underlying = this.definitions.get(type.name)?.underlyingType;
        return underlying ? this.typeOf(underlying) : uint256;
      }
      case 'array':
        return {
          kind: 'array',
          element: this.converted(type.element),
          ...(type.length && { length: Number(type.length) }),
        };
      case 'mapping':
        return { kind: 'mapping', key: this.converted(type.key), value: this.converted(type.value) };
      case 'function':
        return {
          kind: 'function',
          external: type.external,
          mutability: 'nonpayable',
          parameters: [],
          returns: [],
        };
      default:
        return uint256;
    }
  }
}
