/** The parts of which a wrapper is written: its imports, its state, and functions that call another. */

import { type AstNode, nodesIn, type Source, signatureParts, typeOf } from '../../syntax/solc-ast.ts';
import { stringLiteral } from '../../syntax/tokens.ts';

/** A line of a wrapper. One that makes a function callable names it, and can be taken out alone. */
export interface Line {
  text: string;
  wraps?: string;
}

/** More parameters and results than this are too deep in the stack without the optimiser. */
const mostSlots = 11;

/** Imports what a wrapper names, each under a name of its own. */
export class Imports {
  readonly lines = new Map<string, string>();
  private readonly homes = new Map<number, { file: string; top: AstNode; member?: string }>();

  constructor(sources: Source[]) {
    for (const { name: file, ast } of sources)
      for (const top of ast.nodes ?? []) {
        this.homes.set(top.id, { file, top });
        for (const { id, name } of top.nodes ?? []) this.homes.set(id, { file, top, member: name });
      }
  }

  definition(id: number): AstNode | undefined {
    return this.homes.get(id)?.top;
  }

  nameOf(id: number): string {
    const { file = '', top, member } = this.homes.get(id) ?? {};
    const alias = `${top?.name}_${top?.id}`;
    this.lines.set(alias, `import {${top?.name} as ${alias}} from ${stringLiteral(file)};`);
    return member ? `${alias}.${member}` : alias;
  }

  /** Absent for a function type. */
  spell(type: AstNode | null | undefined): string | undefined {
    if (!type || nodesIn(type, ({ nodeType }) => nodeType === 'FunctionTypeName').length > 0)
      return undefined;
    if (type.nodeType === 'Mapping')
      return `mapping(${this.spell(type.keyType)} => ${this.spell(type.valueType)})`;
    if (type.nodeType === 'ArrayTypeName')
      return `${this.spell(type.baseType)}${/\[\d*\](?=[^\]]*$)/.exec(typeOf(type))}`;
    if (type.nodeType === 'UserDefinedTypeName') return this.nameOf(type.referencedDeclaration ?? -1);
    return type.stateMutability === 'payable' ? 'address payable' : type.name;
  }
}

export function locationOf({ storageLocation = 'default' }: AstNode): string {
  return storageLocation === 'default' ? '' : storageLocation;
}

export function spaced(...words: (string | false | undefined)[]): string {
  return words.filter(Boolean).join(' ');
}

export interface Exposure {
  /** The contract or library that the functions belong to. */
  owner: string;
  calleeOf: (routine: AstNode) => string;
  /** Goes before each name. */
  prefix?: string;
  /** A statement that goes before each call. */
  guard?: string;
}

/** A parameter in storage gets a state variable. Functions share one for each type, so their calls build on each other. */
function lineFor(
  routine: AstNode,
  name: string,
  imports: Imports,
  state: Map<string, string>,
  { calleeOf, guard }: Exposure,
): string | undefined {
  const [inputs, outputs] = signatureParts(routine);
  const slots = [...inputs, ...outputs].reduce(
    (sum, each) => sum + (locationOf(each) === 'calldata' ? 2 : 1),
    0,
  );
  const isSpelled = (each: AstNode): boolean => imports.spell(each.typeName) !== undefined;
  if (slots > mostSlots || !inputs.every(isSpelled)) return undefined;
  const parameters: string[] = [];
  const args = inputs.map((each, index) => {
    const [type, location] = [imports.spell(each.typeName) as string, locationOf(each)];
    if (location !== 'storage') {
      // The search guesses at values by the names of parameters.
      const own = `${each.name || `p${index}`}_`;
      parameters.push(spaced(type, location, own));
      return own;
    }
    const nth = inputs.slice(0, index).filter((other) => typeOf(other) === typeOf(each)).length;
    const key = `${type} state${nth}`;
    if (!state.has(key)) state.set(key, `${type} stored${state.size + 1};`);
    return `stored${[...state.keys()].indexOf(key) + 1}`;
  });
  const returns =
    outputs.length > 0 && outputs.every((each) => isSpelled(each) && locationOf(each) !== 'storage');
  const results = outputs.map((each) => spaced(imports.spell(each.typeName), locationOf(each) && 'memory'));
  const mutability = /^(pure|view)$/.test(routine.stateMutability ?? '') && 'view';
  const body = spaced('{', guard, returns && 'return', `${calleeOf(routine)}(${args.join(', ')}); }`);
  return spaced(
    `function ${name}(${parameters.join(', ')}) public`,
    mutability,
    returns && `returns (${results.join(', ')})`,
    body,
  );
}

/** The members that call these functions. A function that cannot be called from outside gets a line without text. */
export function exposing(routines: AstNode[], imports: Imports, exposure: Exposure): Line[] {
  const state = new Map<string, string>();
  const lines = routines.map((routine, index): Line => {
    // Overloads may have one signature in the ABI.
    const namesakes = routines.slice(0, index).filter((other) => other.name === routine.name).length;
    const name = `${exposure.prefix ?? ''}${routine.name}${namesakes > 0 ? `$${namesakes + 1}` : ''}`;
    return {
      text: lineFor(routine, name, imports, state, exposure) ?? '',
      wraps: `${exposure.owner}.${routine.name}`,
    };
  });
  return [...[...state.values()].map((text) => ({ text })), ...lines];
}

export function isInternalFunction({ nodeType, visibility, kind }: AstNode): boolean {
  return nodeType === 'FunctionDefinition' && visibility === 'internal' && kind !== 'constructor';
}
