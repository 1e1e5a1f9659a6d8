/** The parts that a node plays and that its own fields do not show, such as being encoded or copied into storage. */

import { type AstNode, signatureParts, typeOf } from '../../generators/syntax/solc-ast.ts';
import { locationOf, readType } from '../../generators/syntax/type-strings.ts';
export type Role = 'encoded' | 'decoded' | 'stored' | 'overwritten' | 'deployed' | 'namesake' | 'super';

const encoders =
  /^t_function_(external|delegatecall|callcode|bare\w*|creation|event|error|abiencode|require|revert)/;
const decoders = /^t_function_(external|delegatecall|callcode|abidecode)/;

/** The expression, and those that its value may come from. */
function valuesOf(node: AstNode | null | undefined): AstNode[] {
  if (!node) return [];
  const parts = node.isInlineArray ? [] : (node.components ?? [node.trueExpression, node.falseExpression]);
  return [node, ...parts.flatMap(valuesOf)];
}

function isInStorage(node: AstNode): boolean {
  return /storage (ref|pointer)$/.test(typeOf(node));
}

function rolesOfCall(call: AstNode): [Role, AstNode[]][] {
  const [callee] = valuesOf(call.expression).slice(-1);
  const sort = callee?.typeDescriptions?.typeIdentifier ?? '';
  const args = (call.arguments ?? []).flatMap(valuesOf);
  const receiver = valuesOf(callee?.expression);
  // An attached function gets what stands before the dot too.
  const encoded = [...args, ...(/(bound|attached)_to/.test(sort) ? receiver : [])];
  const isCopy = callee?.memberName === 'push' && args.some((each) => locationOf(readType(typeOf(each))));
  return [
    ['encoded', encoders.test(sort) ? encoded : []],
    ['decoded', decoders.test(sort) ? [call] : []],
    ['stored', isCopy ? args : []],
    ['overwritten', isCopy ? receiver : []],
  ];
}

/** The roles that a node gives to itself and to its parts. */
export function rolesGivenBy(node: AstNode): [Role, AstNode[]][] {
  const { nodeType, visibility = '' } = node;
  if (nodeType === 'FunctionCall') return rolesOfCall(node);
  if (nodeType === 'Assignment') {
    // Assigning to a local pointer copies nothing.
    const targets = valuesOf(node.leftHandSide).filter(
      (each) => isInStorage(each) && !(each.nodeType === 'Identifier' && typeOf(each).endsWith('pointer')),
    );
    return [
      ['overwritten', targets],
      ['stored', targets.length > 0 ? valuesOf(node.rightHandSide) : []],
    ];
  }
  if (
    nodeType === 'VariableDeclaration' &&
    node.stateVariable &&
    node.value &&
    /_storage$/.test(node.typeDescriptions?.typeIdentifier ?? '')
  )
    return [
      ['overwritten', [node]],
      ['stored', valuesOf(node.value as AstNode)],
    ];
  if (nodeType !== 'FunctionDefinition') return [];
  const [inputs, outputs] = signatureParts(node);
  return [
    ['decoded', node.kind === 'constructor' || node.isConstructor ? inputs : []],
    ['encoded', /public|external/.test(visibility) ? outputs : []],
  ];
}

/** The roles that depend on the contract into which the members are built. `code` is all of its nodes. */
export function rolesWithin(lineages: AstNode[][], code: AstNode[]): [Role, AstNode[]][] {
  const throughSuper = new Set(
    code.flatMap(({ expression, memberName }) => (/\bsuper\b/.test(typeOf(expression)) ? [memberName] : [])),
  );
  return lineages.flatMap((lineage): [Role, AstNode[]][] => {
    const routines = lineage.flatMap(({ nodes = [] }) =>
      nodes.filter(({ nodeType, name }) => name && /^(Function|Modifier)Definition$/.test(nodeType)),
    );
    const hasNamesake = (one: AstNode): boolean =>
      lineage.some(({ nodes = [] }) => !nodes.includes(one) && nodes.some(({ name }) => name === one.name));
    return [
      ['deployed', lineage.slice(0, 1)],
      ['namesake', routines.filter(hasNamesake)],
      ['super', routines.filter(({ name }) => throughSuper.has(name))],
    ];
  });
}
