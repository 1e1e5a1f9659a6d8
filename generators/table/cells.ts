/** A cell of the table, and the program that holds several. */

import { z } from 'zod';
import { attempt, needed } from '../arbitraries/dice.ts';
import { targetHas } from '../dialect/constructs.ts';
import { atLeast, type Target } from '../dialect/targets.ts';
import { mainSource } from '../syntax/sources.ts';
import { fieldsOf, isRecursive, locationOf, type Type, typeKey, typesWithin } from '../syntax/types.ts';
import { builtins, forms, occasions } from './builtins.ts';
import { calls, encodings } from './calls.ts';
import { accesses, assignments, type Consumer, compositions } from './consumers.ts';
import { creations, endings, keepings } from './creations.ts';
import { homes, sorts, uses } from './names.ts';
import { conversions, operators } from './operators.ts';
import { dispatches, hierarchies, virtuals } from './overrides.ts';
import { type Producer, producers } from './producers.ts';
import { structs, tableTypes, textOf, typeHome } from './types.ts';
import { type Input, moduleSource, Writer } from './writer.ts';

/** Each part is the name of a row. In a chain, the first producer passes on the value of the second. */
export interface Cell {
  type: string;
  producers: string[];
  consumer: string;
  /** It may break one typing rule. The compiler must then refuse it without a crash, or else compile it right. */
  isLax?: true;
  /** It first fills the free memory with ones, so that whatever the compiler forgets to clear shows. */
  isSoiled?: true;
}

const valueGroups = { assignments, compositions, accesses, calls, encodings, operators, conversions };
export const groups = {
  ...valueGroups,
  names: uses,
  overrides: dispatches,
  'built-ins': occasions,
  creations,
};

/** Three lists whose rows all meet. */
export interface Table {
  types: string[];
  producers: Record<string, Producer>;
  consumers: Record<string, Consumer>;
}

export const tables: Table[] = [
  { types: [...tableTypes.keys()], producers, consumers: Object.assign({}, ...Object.values(valueGroups)) },
  { types: Object.keys(sorts), producers: homes, consumers: uses },
  { types: virtuals, producers: hierarchies, consumers: dispatches },
  { types: Object.keys(builtins), producers: forms, consumers: occasions },
  { types: keepings, producers: endings, consumers: creations },
];
const tablesByType = new Map(tables.flatMap((table) => table.types.map((type) => [type, table])));

export function tableOf(type: string): Table {
  return tablesByType.get(type) as Table;
}

export const cellSchema = z.object({
  type: z.enum([...tablesByType.keys()]),
  producers: z
    .enum(tables.flatMap((table) => Object.keys(table.producers)))
    .array()
    .min(1)
    .max(2),
  consumer: z.enum(tables.flatMap((table) => Object.keys(table.consumers))),
  isLax: z.literal(true).optional(),
  isSoiled: z.literal(true).optional(),
});

export function nameOfCell({ type, producers: chain, consumer }: Cell): string {
  return `${type}: ${chain.join(' of ')}, ${consumer}`;
}

export interface WrittenCell {
  writer: Writer;
  /** Of its function. */
  name: string;
  lines: string[];
}

const soiling = 'for { let i := 0 } lt(i, 640) { i := add(i, 32) } { mstore(add(mload(64), i), not(0)) }';

/** Gives nothing if the cell is not valid on the target. Its number keeps its names apart from those of other cells. */
export function written(cell: Cell, target: Target, number = 0): WrittenCell | undefined {
  return attempt(() => {
    const w = new Writer(cell.type, target, number);
    // Old releases follow some uses of a recursive type until their stack runs into their heap, and what they say then is chance.
    needed(atLeast(target.version, '0.5.8') || !isRecursive(structs, w.type));
    const table = tableOf(cell.type);
    w.isDoubtful = cell.isLax === true;
    w.leeway = Number(w.isDoubtful);
    const plain = w.source;
    let used = 0;
    const produce = (depth: number): ReturnType<Producer> => {
      const name = cell.producers[depth];
      if (name === undefined) return plain();
      used++;
      w.source = () => produce(depth + 1);
      return needed(table.producers[name])(w);
    };
    const value = produce(0);
    needed(used === cell.producers.length);
    const last = needed(table.consumers[cell.consumer])(w, value);
    if (cell.isSoiled && w.has('seriesEight')) {
      const block = `assembly ${w.has('memorySafeAssembly') ? '("memory-safe") ' : ''}{ ${soiling} }`;
      w.homes.contract.push(`function soil() internal { ${block} }`);
      w.statements.unshift('soil();');
    }
    const body = [...w.statements, w.isUnchecked && w.has('unchecked') ? `unchecked { ${last} }` : last];
    const isExternal = w.inputs.some(({ type }) => locationOf(type) === 'calldata');
    if (isExternal && w.inputs.some(({ type }) => locationOf(type) === 'memory')) w.need('freeLocations');
    const parameter = ({ name, type }: Input): string =>
      [textOf(type), (w.has('calldataKeyword') || !isExternal) && locationOf(type), name]
        .filter(Boolean)
        .join(' ');
    const name = `f${number}`;
    const head = [
      `function ${name}(${w.inputs.map(parameter).join(', ')})`,
      isExternal ? 'external' : 'public',
      w.head,
      w.result && `returns (${w.result})`,
    ];
    return {
      writer: w,
      name,
      lines: [
        `${head.filter(Boolean).join(' ')} {`,
        ...body.filter(Boolean).map((line) => `    ${line}`),
        '}',
      ],
    };
  });
}

function definitionOf(type: Type): string[] {
  if (type.kind === 'enum') return [`enum ${type.name} { A, B, C }`];
  if (type.kind === 'user') return [`type ${type.name} is ${typeKey(type.underlying)};`];
  if (type.kind !== 'struct') return [];
  return [
    `struct ${type.name} { ${fieldsOf(structs, type.name)
      .map((field) => `${textOf(field.type)} ${field.name};`)
      .join(' ')} }`,
  ];
}

/** A line of the program, and the cell that wrote it. */
type Line = [text: string, cell?: WrittenCell];

/** By source, the contract `C` with the cells' functions. Only what they use is defined around them. */
export function programOf(cells: WrittenCell[], target: Target, { v1 = false } = {}): Record<string, Line[]> {
  const linesIn = (home: keyof Writer['homes']): Line[] => {
    const seen = new Set<string>();
    return cells.flatMap((cell) =>
      [
        ...cell.writer.homes[home].filter((line) => !seen.has(line) && seen.add(line)),
        ...(home === 'contract' ? cell.lines : []),
      ].map((line): Line => [line, cell]),
    );
  };
  const block = (head: string, lines: Line[]): Line[] =>
    lines.length === 0
      ? []
      : [[`${head} {`], ...lines.map(([text, cell]): Line => [`    ${text}`, cell]), ['}']];
  const [file, library, linked, base, contract] = (
    ['file', 'library', 'linked', 'base', 'contract'] as const
  ).map(linesIn) as [Line[], Line[], Line[], Line[], Line[]];
  const code = [file, library, linked, base, contract]
    .flat()
    .map(([text]) => text)
    .join('\n');
  const mentioned = cells
    .flatMap(({ writer }) => writer.mentioned)
    .flatMap((type) =>
      typesWithin(structs, type).flatMap((part) => (part.kind === 'mapping' ? part.key : part)),
    );
  const types = [...new Set(mentioned.flatMap(definitionOf))].map((line): Line => [line]);
  const helpers = ['one', 'two'].flatMap((name, index): Line[] =>
    new RegExp(`\\b${name}\\b`).test(code)
      ? [[`function ${name}() public returns (uint256) { return ${index + 1}; }`]]
      : [],
  );
  const isFlat = targetHas(target, 'fileLevelTypes');
  const bases = [...(base.length > 0 ? ['Base'] : []), ...cells.flatMap(({ writer }) => writer.bases)];
  const layout = cells.some(({ writer }) => writer.movesLayout) ? ' layout at 2**64' : '';
  const module = linesIn('module');
  const pragma =
    v1 === targetHas(target, 'unchecked') &&
    (v1 ? 'pragma abicoder v1;' : 'pragma experimental ABIEncoderV2;');
  const lines: (Line | false)[] = [
    pragma && [pragma],
    code.includes('Self.') && [`import "${mainSource}" as Self;`],
    module.length > 0 && [`import "${moduleSource}" as Module;`],
    ...(isFlat ? types : block('library Types', types)),
    mentioned.some(({ kind }) => kind === 'contract') && ['contract Child { function one() public {} }'],
    ...file,
    ...block('library Inner', library),
    ...block('library Linked', linked),
    ...block('contract Base', base),
    ...block(`contract C${bases.length > 0 ? ` is ${bases.join(', ')}` : ''}${layout}`, [
      ...helpers,
      ...contract,
    ]),
  ];
  const main = lines.flatMap((line): Line[] =>
    line ? [[line[0].replaceAll(typeHome, isFlat ? '' : 'Types.'), line[1]]] : [],
  );
  return module.length > 0
    ? { [moduleSource]: [[`import "${moduleSource}" as Again;`], ...module], [mainSource]: main }
    : // Old releases give the place of an error only in a source with a name.
      { [code.includes('Self.') || cells.length > 1 ? mainSource : '']: main };
}
