import type { Feature } from '../features/catalogue.ts';
import { applied, type Edit } from '../syntax/edits.ts';
import { binary, lengthOf } from '../syntax/expressions.ts';
import { getterOf } from '../syntax/getters.ts';
import type { Contract, Invocation, Program, Routine, StateVariable } from '../syntax/program.ts';
import { type AstNode, contains, nodesIn, rangeOf, type Source, signatureParts } from '../syntax/solc-ast.ts';
import { declare, type Statement } from '../syntax/statements.ts';
import { at, type Mutability, nothing, type StructDefinition } from '../syntax/types.ts';
import { collect, isExpression } from '../syntax/walk.ts';
import { isConstructor } from './calls.ts';
import { disputedLengths, integerOf, isNumber } from './constants.ts';
import { choosesScope, readAs } from './expressions.ts';
import { orUnread, Reading } from './reading.ts';
import { readsSince } from './releases.ts';
import { readBody } from './statements.ts';
import { parametersOf, refOf, sortOfFunction, typeOfNode, variableOf } from './types.ts';

/**
 * Reads any Solidity into our tree, so that the model can judge it. Names and types come from solc's analysis, and
 * never a computed value: folding constants and laying out storage are the model's own work.
 */

function invocationOf(reading: Reading, node: AstNode): Invocation {
  const path = (node.modifierName ?? node.baseName) as AstNode;
  const target = reading.declaration(path.referencedDeclaration) as AstNode;
  const isBase = target.nodeType === 'ContractDefinition';
  const parameters = parametersOf(reading, isBase ? target.nodes?.find(isConstructor) : target);
  const args = (node.arguments ?? []).map((each, index) => {
    const { type = nothing } = parameters[index] ?? {};
    return orUnread(type, () => readAs(reading, each, type));
  });
  if (isBase) return { name: reading.nameOf(target), args };
  const owner = path.name?.includes('.') && reading.ownerOf(target);
  return { name: refOf(reading, target).name, args, ...(owner && { contract: reading.nameOf(owner) }) };
}

function routineOf(reading: Reading, node: AstNode): Routine {
  const { kind, name, body, nodeType } = node;
  const special = isConstructor(node) ? 'constructor' : name ? undefined : (kind ?? 'fallback');
  const returns = signatureParts(node)[1].map((each) => variableOf(reading, each));
  const locals =
    body && !readsSince(reading, 'blockScopes')
      ? nodesIn(body, (each) => each.nodeType === 'VariableDeclarationStatement')
      : [];
  const hoisted = locals.flatMap(({ declarations = [] }) =>
    declarations.flatMap((each) => (each ? declare(variableOf(reading, each)) : [])),
  );
  return {
    ...(special ? { name: special } : refOf(reading, node)),
    visibility: nodeType === 'ModifierDefinition' ? 'modifier' : (node.visibility ?? 'internal'),
    mutability: (node.stateMutability ?? 'nonpayable') as Mutability,
    parameters: parametersOf(reading, node),
    returns,
    modifiers: (node.modifiers ?? []).map((each) => invocationOf(reading, each)),
    body: [...hoisted, ...readBody(reading, body, returns)],
    ...(!body && { form: 'declaration' }),
  };
}

function stateVariableOf(reading: Reading, node: AstNode): StateVariable {
  const variable = variableOf(reading, node);
  const given = node.value as AstNode | null | undefined;
  const home = node.constant
    ? 'constant'
    : node.mutability === 'immutable'
      ? 'immutable'
      : node.storageLocation === 'transient'
        ? 'transient'
        : 'storage';
  const value = given && orUnread(variable.type, () => readAs(reading, given, variable.type));
  return { ...variable, label: node.name, home, getter: false, ...(value && { value }) };
}

/** A getter reverts past the end of an array, where other code panics. */
function withBounds(getter: Routine): Routine {
  const checks = collect(getter.body, isExpression).flatMap((node): Statement[] =>
    node.expr === 'index' && node.base.type.kind === 'array'
      ? [{ stmt: 'require', condition: binary('<', node.index, lengthOf(node.base)) }]
      : [],
  );
  return { ...getter, body: [...checks.reverse(), ...getter.body] };
}

/** What stands in a contract or a file. A getter is spelled out, since its variable may have got another name. */
function definitionsIn(
  reading: Reading,
  structs: StructDefinition[],
  nodes: AstNode[],
): Pick<Contract, 'variables' | 'routines'> {
  const variables: StateVariable[] = [];
  const routines: Routine[] = [];
  for (const node of nodes) {
    if (/^(Function|Modifier)Definition$/.test(node.nodeType)) routines.push(routineOf(reading, node));
    if (node.nodeType !== 'VariableDeclaration') continue;
    const ref = node.visibility === 'public' && refOf(reading, node);
    const variable = stateVariableOf(reading, node);
    variables.push(variable);
    if (ref) routines.push({ ...withBounds(getterOf(structs, variable)), ...ref, form: 'getter' });
  }
  return { variables, routines };
}

function contractOf(reading: Reading, structs: StructDefinition[], node: AstNode): Contract {
  const { contractKind, baseContracts = [], nodes = [], storageLayout } = node;
  return {
    name: reading.nameOf(node),
    library: contractKind === 'library',
    ...(contractKind === 'interface' && { outline: contractKind }),
    bases: baseContracts.map((each) => invocationOf(reading, each)),
    ...(storageLayout && { layoutAt: integerOf(reading, storageLayout.baseSlotExpression as AstNode) }),
    ...definitionsIn(reading, structs, nodes),
  };
}

function coderOf({ ast }: Source): Program['abiCoder'] {
  const pragmas = (ast.nodes ?? []).map(({ literals = [] }) => literals.join(' ')).join();
  return /ABIEncoderV2|abicoder v2/.test(pragmas) ? 'v2' : /abicoder v1/.test(pragmas) ? 'v1' : 'default';
}

export interface ReadProgram {
  program: Program;
  /** By `file:Name`. */
  contracts: Map<string, Contract>;
  /** What the source has, and our tree spells in another way. */
  features: Feature[];
  /** The contents of the sources, by name, without these statements. Variables stay, without their values. */
  without(statements: Statement[]): Record<string, string>;
}

const spellings: [Feature, nodeType: string, test: (node: AstNode) => unknown][] = [
  ['abi:encode-call', 'MemberAccess', ({ memberName }) => memberName === 'encodeCall'],
  // A function in parentheses is a value, although our tree calls it directly.
  [
    'type:internal-function',
    'TupleExpression',
    ({ components }) => components?.some((each) => each && sortOfFunction(each) === 'internal'),
  ],
  ['source:chosen-scope', 'Conditional', choosesScope],
  ['call:getter', 'VariableDeclaration', ({ visibility }) => visibility === 'public'],
  [
    'literal:long-exponent',
    'Literal',
    (node) => isNumber(node) && /^[\d._]+e-?[\d_]{3}/i.test(`${node.value}`),
  ],
  ['literal:complement', 'UnaryOperation', (node) => node.operator === '~' && isNumber(node)],
  [
    'control:named-error-arguments',
    'FunctionCall',
    ({ names, expression }) => names?.length && sortOfFunction(expression as AstNode) === 'error',
  ],
];

function sourcesWithout(
  reading: Reading,
  sources: Source[],
  statements: Statement[],
): Record<string, string> {
  const nodes = [...new Set(statements.flatMap((each) => reading.origins.get(each) ?? []))];
  const outermost = nodes.filter(
    (node) => !nodes.some((other) => other !== node && contains(rangeOf(other.src), rangeOf(node.src))),
  );
  const contentOf = ({ content, ast }: Source): string => {
    const own = outermost.filter(({ src }) => rangeOf(src).file === rangeOf(ast.src).file);
    const edits = own.map((node): Edit => {
      const { start, end } = rangeOf(node.src);
      const text =
        node.declarations?.flatMap((each) => (each ? `${reading.textAt(each.src)};` : [])).join(' ') ?? '{}';
      const semicolon = /^\s*;/.exec(Buffer.from(content).toString('utf8', end))?.[0] ?? '';
      return { start, end: end + semicolon.length, text };
    });
    return applied(content, edits);
  };
  return Object.fromEntries(sources.map((source) => [source.name, contentOf(source)]));
}

/** Throws `Lacking` if the type of a declaration cannot be read, since no layout or selector can then be trusted. */
export function readProgram(sources: Source[], version: string): ReadProgram {
  const reading = new Reading(sources, version);
  reading.lengths = new Map(disputedLengths(reading));
  const structs = reading.all('StructDefinition').map((node) => ({
    name: reading.nameOf(node),
    fields: (node.members ?? []).map((field) => ({
      name: field.name as string,
      type: at(typeOfNode(reading, field), undefined),
    })),
  }));
  const contracts = new Map(
    sources.flatMap(({ name, ast }) =>
      (ast.nodes ?? [])
        .filter(({ nodeType }) => nodeType === 'ContractDefinition')
        .map((node) => [`${name}:${node.name}`, contractOf(reading, structs, node)] as const),
    ),
  );
  const [coder = 'default', other] = new Set(sources.map(coderOf));
  const free = definitionsIn(
    reading,
    structs,
    sources.flatMap(({ ast }) => ast.nodes ?? []),
  );
  return {
    program: {
      abiCoder: other ? 'mixed' : coder,
      notation: { signals: 'file' },
      structs,
      ...free,
      contracts: [...contracts.values()],
    },
    contracts,
    features: spellings.flatMap(([feature, nodeType, test]) =>
      reading.all(nodeType).some(test) ? feature : [],
    ),
    without: (statements) => sourcesWithout(reading, sources, statements),
  };
}
