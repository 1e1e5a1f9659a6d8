/** Writes contracts that make the internal functions of libraries, and free functions, callable from outside. */

import { type AstNode, nodesIn, type Source, typeOf } from '../syntax/solc-ast.ts';
import { wrapperNameOf } from '../syntax/wrapper-names.ts';

/** A line of a wrapper. One that makes a function callable names it, and can be taken out alone. */
export interface Line {
  text: string;
  wraps?: string;
}

export interface Wrapper {
  lines: Line[];
  /** The functions that it does not call. */
  leftOut: string[];
}

/** More parameters and results than this are too deep in the stack without the optimiser. */
const mostSlots = 11;

function quoted(text: string): string {
  return `"${Buffer.from(text)
    .toString('latin1')
    .replace(/[^\w./@ -]/g, (byte) => `\\x${Buffer.from(byte, 'latin1').toString('hex')}`)}"`;
}

/** Imports what a wrapper names, each under a name of its own. */
class Imports {
  readonly lines = new Map<string, string>();
  private readonly homes = new Map<number, { file: string; path: string[] }>();

  constructor(sources: Source[]) {
    for (const { name: file, ast } of sources)
      for (const { id, name = '', nodes = [] } of ast.nodes ?? []) {
        this.homes.set(id, { file, path: [name] });
        for (const member of nodes) this.homes.set(member.id, { file, path: [name, member.name ?? ''] });
      }
  }

  nameOf(id: number): string {
    const { file = '', path: [head, ...rest] = [] } = this.homes.get(id) ?? {};
    const alias = `${head}_${[...this.homes].find(([, home]) => home.file === file && home.path[0] === head)?.[0]}`;
    this.lines.set(alias, `import {${head} as ${alias}} from ${quoted(file)};`);
    return [alias, ...rest].join('.');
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

function locationOf({ storageLocation = 'default' }: AstNode): string {
  return storageLocation === 'default' ? '' : storageLocation;
}

/** A parameter in storage gets a state variable. Functions share one for each type, so their calls build on each other. */
function lineFor(
  routine: AstNode,
  name: string,
  imports: Imports,
  state: Map<string, string>,
): string | undefined {
  const [inputs = [], outputs = []] = [routine.parameters?.parameters, routine.returnParameters?.parameters];
  const slots = [...inputs, ...outputs].reduce(
    (sum, each) => sum + (locationOf(each) === 'calldata' ? 2 : 1),
    0,
  );
  const isSpelled = (each: AstNode): boolean => imports.spell(each.typeName) !== undefined;
  if (slots > mostSlots || !inputs.every(isSpelled)) return undefined;
  const parameters: string[] = [];
  const args = inputs.map((each, index) => {
    const [type, location] = [imports.spell(each.typeName) as string, locationOf(each)];
    if (location !== 'storage') return `p${parameters.push(`${type} ${location} p${parameters.length + 1}`)}`;
    const nth = inputs.slice(0, index).filter((other) => typeOf(other) === typeOf(each)).length;
    const key = `${type} state${nth}`;
    if (!state.has(key)) state.set(key, `${type} stored${state.size + 1};`);
    return `stored${[...state.keys()].indexOf(key) + 1}`;
  });
  const returns =
    outputs.length > 0 && outputs.every((each) => isSpelled(each) && locationOf(each) !== 'storage');
  const results = outputs.map((each) => `${imports.spell(each.typeName)}${locationOf(each) && ' memory'}`);
  const mutability = /^(pure|view)$/.test(routine.stateMutability ?? '') ? 'view' : '';
  const call = `${imports.nameOf(routine.id)}(${args.join(', ')});`;
  const rest = returns ? `returns (${results.join(', ')}) { return ${call} }` : `{ ${call} }`;
  return `    function ${name}(${parameters.join(', ')}) public ${mutability} ${rest}`.replace(
    /(?<=\S) {2,}/g,
    ' ',
  );
}

/** One contract for each library that `isWanted`, and one for the file's free functions, which go by the file's name. */
export function wrapperOf(source: Source, all: Source[], isWanted: (name: string) => boolean): Wrapper {
  const imports = new Imports(all);
  const stem = source.name.replace(/^.*\/|\.sol$/gis, '').replace(/^(?=\d)|\W/g, '_');
  const isInternal = ({ nodeType, visibility }: AstNode): boolean =>
    nodeType === 'FunctionDefinition' && visibility === 'internal';
  const top = source.ast.nodes ?? [];
  const groups = [
    ...top
      .filter(({ contractKind }) => contractKind === 'library')
      .map(({ name = '', nodes = [] }) => ({ name, nodes })),
    { name: top.some(({ name }) => name === stem) ? `${stem}Functions` : stem, nodes: top },
  ];
  const leftOut: string[] = [];
  const contracts = groups
    .filter(({ name }) => isWanted(name))
    .flatMap(({ name, nodes }): Line[] => {
      const state = new Map<string, string>();
      const routines = nodes.filter(isInternal);
      const lines = routines.flatMap((routine, index): Line[] => {
        // Overloads may have one signature in the ABI.
        const namesakes = routines.slice(0, index).filter((other) => other.name === routine.name).length;
        const text = lineFor(
          routine,
          `${routine.name}${namesakes > 0 ? `$${namesakes + 1}` : ''}`,
          imports,
          state,
        );
        const wraps = `${name}.${routine.name}`;
        if (!text) leftOut.push(wraps);
        return text ? [{ text, wraps }] : [];
      });
      const head = [
        `contract ${wrapperNameOf(name)} {`,
        ...[...state.values()].map((variable) => `    ${variable}`),
      ];
      return lines.length > 0 ? [...head.map((text) => ({ text })), ...lines, { text: '}' }] : [];
    });
  const head = ['pragma experimental ABIEncoderV2;', ...imports.lines.values()].map((text) => ({ text }));
  return { lines: contracts.length > 0 ? [...head, ...contracts] : [], leftOut };
}
