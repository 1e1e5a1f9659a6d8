/** What a name stands for: the program's own definitions, and the members of every type. */

import { around, child, is, isBlock, isContract, type Parsed, type Part } from '../syntax/parsed.ts';
import { type AstNode, typeOf } from '../syntax/solc-ast.ts';
import {
  elementary,
  type FunctionType,
  located,
  locationOf,
  readType,
  type Type,
} from '../syntax/type-strings.ts';

/** An expression with its type, as far as that can be told without the compiler. */
export interface Term {
  text: string;
  type: Type;
  /** It can be assigned to. */
  place?: boolean;
}

function typesOf(list: { parameters: AstNode[] } | undefined): Type[] {
  return (list?.parameters ?? []).map((each) => readType(typeOf(each)));
}

export function signatureOf({
  nodeType,
  parameters,
  returnParameters,
  stateMutability = '',
}: AstNode): FunctionType {
  return {
    is: 'function',
    parameters: typesOf(parameters),
    results: typesOf(returnParameters),
    external: false,
    mutability: stateMutability === 'nonpayable' ? '' : stateMutability,
    ...(/^E/.test(nodeType) && { sort: nodeType === 'EventDefinition' ? 'event' : 'error' }),
  };
}

/** The type that a definition defines. */
export function definedBy({ node: { nodeType, name = '' }, parent }: Part): Type | undefined {
  const path = parent && isContract(parent) ? `${parent.node.name}.${name}` : name;
  if (nodeType === 'StructDefinition') return { is: 'struct', name: path, location: 'memory' };
  const sort = {
    ContractDefinition: 'contract',
    EnumDefinition: 'enum',
    UserDefinedValueTypeDefinition: 'user',
  }[nodeType];
  return sort ? ({ is: sort, name: path } as Type) : undefined;
}

export function definitionOf(program: Parsed, { name }: { name: string }): Part | undefined {
  return program.parts.find(
    (part) => part.role === 'nodes' && (definedBy(part) as AstNode | undefined)?.name === name,
  );
}

export function termsFor(part: Part, prefix = ''): Term[] {
  const { nodeType, name, unitAlias, sourceUnit, constant } = part.node;
  const [text, defined] = [prefix + name, definedBy(part)];
  if (unitAlias) return [{ text: prefix + unitAlias, type: { is: 'other', name: `module ${sourceUnit}` } }];
  if (!name) return [];
  if (defined) return [{ text, type: { is: 'type', of: defined } }];
  if (nodeType === 'VariableDeclaration')
    return [{ text, type: readType(typeOf(part.node)), place: !constant }];
  return /^(Function|Event|Error)Definition$/.test(nodeType) ? [{ text, type: signatureOf(part.node) }] : [];
}

/** Its own members, and those that it inherits. */
export function membersIn(program: Parsed, contract: Part | undefined): Part[] {
  const ids = contract?.node.linearizedBaseContracts ?? (contract ? [contract.node.id] : []);
  return ids.flatMap((id) => program.byId.get(id)?.children ?? []);
}

function globalsOf(program: Parsed, unit: Part | undefined, seen: Part[] = []): Term[] {
  if (!unit || seen.includes(unit)) return [];
  return unit.children.flatMap((part) => {
    const { sourceUnit = -1, symbolAliases, unitAlias } = part.node;
    if (!symbolAliases || unitAlias) return termsFor(part);
    const imported = globalsOf(program, program.byId.get(sourceUnit), [...seen, unit]);
    if (symbolAliases.length === 0) return imported;
    return symbolAliases.flatMap(({ foreign, local }) =>
      imported
        .filter(({ text }) => text === foreign.name)
        .map((term) => ({ ...term, text: local ?? term.text })),
    );
  });
}

/** The parameters and local variables in scope just before a part. */
export function localsAt(at: Part): Term[] {
  const terms: Term[] = [];
  for (let part: Part | undefined = at; part?.parent; part = part.parent) {
    const { parent, start } = part;
    const lists =
      isBlock(parent) || is('ForStatement')(parent)
        ? parent.children.filter((each) => each.start < start && is('VariableDeclarationStatement')(each))
        : [child(parent, 'parameters'), child(parent, 'returnParameters')];
    terms.push(
      ...lists
        .flatMap((list) => list?.children ?? [])
        .flatMap((each) => (is('VariableDeclaration')(each) ? termsFor(each) : [])),
    );
  }
  return terms;
}

/** The other names in scope there. */
export function definedAt(program: Parsed, at: Part): Term[] {
  const contract = around(at, isContract);
  const inherited = membersIn(program, contract).filter(({ node }) => node.visibility !== 'external');
  const own = contract && definedBy(contract);
  return [
    ...inherited.flatMap((each) => termsFor(each)),
    ...(own ? [{ text: 'this', type: own }] : []),
    ...(own && contract.node.baseContracts?.length
      ? [{ text: 'super', type: { is: 'type', of: own } as Type }]
      : []),
    ...globalsOf(program, around(at, is('SourceUnit'))),
  ];
}

/** Each is a name and its type as solc would print it. */
function table(prefix: string, entries: string): Term[] {
  return entries.split(/;\s*/).map((entry) => {
    const [name = '', type = ''] = entry.split(': ');
    return { text: prefix + name, type: readType(type) };
  });
}

const [toBytes, lowLevel] = ['returns (bytes memory)', 'function (bytes memory) returns (bool,bytes memory)'];

export const builtIns = table(
  '',
  `msg: msg; block: block; tx: tx; abi: abi; gasleft: function () view returns (uint256);
  blockhash: function (uint256) view returns (bytes32); blobhash: function (uint256) view returns (bytes32);
  keccak256: function (bytes memory) pure returns (bytes32); sha256: function (bytes memory) pure returns (bytes32);
  ripemd160: function (bytes memory) pure returns (bytes20); erc7201: function (string memory) pure returns (uint256);
  ecrecover: function (bytes32,uint8,bytes32,bytes32) pure returns (address);
  addmod: function (uint256,uint256,uint256) pure returns (uint256); mulmod: function (uint256,uint256,uint256) pure returns (uint256);
  assert: function (bool) pure; require: function (bool,string memory) pure; revert: function (string memory) pure;
  selfdestruct: function (address payable); bytes.concat: function (bytes memory,bytes4) pure ${toBytes};
  string.concat: function (string memory,string calldata) pure returns (string memory)`,
);

const builtInMembers: Record<string, string> = {
  msg: 'sender: address; value: uint256; data: bytes calldata; sig: bytes4',
  tx: 'origin: address; gasprice: uint256',
  block: `coinbase: address payable; ${'basefee blobbasefee chainid gaslimit number prevrandao timestamp'.replace(/\w+/g, '$&: uint256;')} difficulty: uint256`,
  abi: `encode: function (uint256) pure ${toBytes}; encodePacked: function (uint256) pure ${toBytes};
    encodeWithSelector: function (bytes4) pure ${toBytes}; encodeWithSignature: function (string memory) pure ${toBytes};
    encodeCall: function () pure ${toBytes}; decode: function () pure`,
  address: `balance: uint256; code: bytes memory; codehash: bytes32; call: ${lowLevel}; staticcall: ${lowLevel}; delegatecall: ${lowLevel}`,
};
builtInMembers['address payable'] =
  `${builtInMembers.address}; send: function (uint256) returns (bool); transfer: function (uint256)`;

/** The function that a public variable gives. */
function getterOf(type: Type): FunctionType {
  const parameters: Type[] = [];
  let result = type;
  while (result.is === 'mapping' || result.is === 'array') {
    parameters.push(result.is === 'mapping' ? located(result.key, 'memory') : elementary('uint256'));
    result = result.is === 'mapping' ? result.value : result.element;
  }
  return {
    is: 'function',
    parameters,
    results: [located(result, 'memory')],
    external: true,
    mutability: 'view',
  };
}

function messagesTo(program: Parsed, contract: Part | undefined, prefix: string): Term[] {
  return membersIn(program, contract)
    .filter(({ node }) => /public|external/.test(node.visibility ?? ''))
    .flatMap((part) => termsFor(part, prefix))
    .map(({ text, type, place }) => ({
      text,
      type:
        type.is === 'function' && place === undefined
          ? {
              ...type,
              external: true,
              parameters: type.parameters.map((each) => located(each, 'memory')),
              results: type.results.map((each) => located(each, 'memory')),
            }
          : getterOf(type),
    }));
}

function membersOfType(program: Parsed, { text }: Term, type: Type): Term[] {
  const definition = 'name' in type ? definitionOf(program, type) : undefined;
  const bounds = ['min', 'max'].map((bound) => ({ text: `type(${text}).${bound}`, type }));
  const converting = (name: string, from: Type, to: Type): Term => ({
    text: `${text}.${name}`,
    type: { is: 'function', parameters: [from], results: [to], external: false, mutability: 'pure' },
  });
  const underlying = readType(typeOf(definition?.node.underlyingType));
  if (type.is === 'user')
    return [converting('wrap', underlying, type), converting('unwrap', type, underlying)];
  if (type.is === 'enum')
    return [
      ...bounds,
      ...(definition?.node.members ?? []).map(({ name }) => ({ text: `${text}.${name}`, type })),
    ];
  if (type.is !== 'contract') return type.is === 'elementary' && type.name.includes('int') ? bounds : [];
  const members = membersIn(program, definition).flatMap((part) => termsFor(part, `${text}.`));
  const isWhole = definition?.node.contractKind !== 'interface' && !definition?.node.abstract;
  const facts = isWhole ? 'creationCode: bytes memory; runtimeCode: bytes memory' : 'interfaceId: bytes4';
  return [
    ...members,
    ...members,
    ...(text === 'super' ? [] : table(`type(${text}).`, `name: string memory; ${facts}`)),
  ];
}

export function fieldsOf(program: Parsed, type: Type & { name: string }): { name: string; type: Type }[] {
  return (definitionOf(program, type)?.node.members ?? []).map((member) => ({
    name: member.name ?? '',
    type: located(readType(typeOf(member)), locationOf(type) ?? 'memory'),
  }));
}

/** What can follow the term and a dot. */
export function membersOf(program: Parsed, term: Term): Term[] {
  const { type } = term;
  const prefix = `${term.text}.`;
  switch (type.is) {
    case 'type':
      return membersOfType(program, term, type.of);
    case 'contract':
      return messagesTo(program, definitionOf(program, type), prefix);
    case 'struct':
      return fieldsOf(program, type).map((field) => ({
        text: prefix + field.name,
        type: field.type,
        place: true,
      }));
    case 'function':
      if (type.external) return table(prefix, 'selector: bytes4; address: address');
      return type.sort || term.text.includes('.') ? table(prefix, 'selector: bytes4') : [];
    case 'array':
    case 'bytes': {
      const element = type.is === 'array' ? type.element : elementary('bytes1');
      const growing = (name: string, parameters: Type[], results: Type[]): Term => ({
        text: prefix + name,
        type: { is: 'function', parameters, results, external: false, mutability: '' },
      });
      const changes = [
        growing('push', [], [element]),
        growing('push', [located(element, 'memory')], []),
        growing('pop', [], []),
      ];
      return [...table(prefix, 'length: uint256'), ...(type.location === 'storage' ? changes : [])];
    }
    case 'other':
    case 'elementary': {
      const unit = type.name.startsWith('module ') && program.byId.get(Number(type.name.slice(7)));
      if (unit) return globalsOf(program, unit).map((each) => ({ ...each, text: prefix + each.text }));
      const members = builtInMembers[type.name];
      return members ? table(prefix, members) : [];
    }
    default:
      return [];
  }
}
