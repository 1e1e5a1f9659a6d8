/** Rewrites that change the code around what a program computes. */
import { needed } from '../arbitraries/dice.ts';
import { atLeast } from '../dialect/targets.ts';
import { type AstNode, rangeOf, typeOf } from '../syntax/solc-ast.ts';
import { type Edit, inserted } from './edits.ts';
import { enclosing, endOf, isBuiltIn, type RewriteContext, type Spot } from './sites.ts';

/** No optimiser can know that calldata is never this long. */
const never = 'msg.data.length == 0xffffffff';

/** `receive` may not mention `msg.data`. */
function statementsIn(context: RewriteContext): Spot[] {
  needed(isBuiltIn(context, 'msg'));
  return context.spots.filter(
    (spot) =>
      /^(Unchecked)?Block$/.test(spot.ancestors.at(-1)?.nodeType ?? '') &&
      enclosing(spot, 'FunctionDefinition')?.kind !== 'receive',
  );
}

export function deadBranch(context: RewriteContext): Edit[] {
  const { dice, textOf } = context;
  const { node } = dice.pick(statementsIn(context));
  const body = node.nodeType === 'ExpressionStatement' && dice.chance(0.6) ? `${textOf(node)};` : 'revert();';
  return [inserted(rangeOf(node.src).start, `if (${never}) { ${body} } `)];
}

/** They are checked before a later statement, so one that the code in between damages shows. */
export function liveLocals(context: RewriteContext): Edit[] {
  const { dice, fresh } = context;
  const spot = dice.pick(statementsIn(context).filter((each) => enclosing(each, 'FunctionDefinition')));
  const body = spot.ancestors.find(({ nodeType }) => nodeType === 'Block') as AstNode;
  const names = dice.list(1, dice.pick([3, 6, 18]), () => fresh('v'));
  const declarations = names.map((name, index) => `uint256 ${name} = msg.data.length ^ ${index + 1};`);
  const checks = names.map((name, index) => `if (${name} != msg.data.length ^ ${index + 1}) revert();`);
  return [
    inserted(rangeOf(body.src).start + 1, ` ${declarations.join(' ')}`),
    inserted(rangeOf(spot.node.src).start, `${checks.join(' ')} `),
  ];
}

export function swappedVisibility({ dice, spots, textOf, version }: RewriteContext): Edit[] {
  const isSwappable = ({ node, ancestors }: Spot): boolean =>
    node.nodeType === 'FunctionDefinition' &&
    node.name !== '' &&
    ancestors.at(-1)?.contractKind === 'contract' &&
    ancestors.at(-1)?.linearizedBaseContracts?.length === 1 &&
    !/\bvirtual\b|\/[/*]/.test(textOf(node).split('{')[0] as string) &&
    (atLeast(version, '0.6.9') ||
      (node.parameters?.parameters ?? []).every(
        (parameter) => !/\[|bytes\b|string|struct/.test(typeOf(parameter)),
      )) &&
    (node.visibility === 'external' ||
      (node.visibility === 'public' && !spots.some((use) => use.node.referencedDeclaration === node.id)));
  const { node } = dice.pick(
    spots.filter((spot) => isSwappable(spot) && /\)[^(){}]*\b(public|external)\b/.test(textOf(spot.node))),
  );
  const from = node.visibility as string;
  const afterParameters = rangeOf(node.parameters?.src ?? node.src).end;
  const tail = Buffer.from(textOf(node)).subarray(afterParameters - rangeOf(node.src).start);
  const start = afterParameters + Math.max(0, tail.indexOf(from));
  return [{ start, end: start + from.length, text: from === 'public' ? 'external' : 'public' }];
}

function anyPadding({ dice }: RewriteContext): string {
  return dice.pick(['bool', 'uint8', 'int24', 'bytes7', 'uint128', 'bytes31', 'uint256', 'uint16[3]']);
}

export function paddedState(context: RewriteContext): Edit[] {
  const { dice, spots, fresh } = context;
  const { node } = dice.pick(
    spots.filter(
      (spot) =>
        spot.node.stateVariable && !spot.node.constant && spot.ancestors.at(-1)?.contractKind === 'contract',
    ),
  );
  return [inserted(rangeOf(node.src).start, `${anyPadding(context)} private ${fresh('pad')}; `)];
}

/** Only of a struct whose members nothing lists: no constructor, getter, event or ABI. */
export function paddedStruct(context: RewriteContext): Edit[] {
  const { dice, spots, fresh, code } = context;
  const isSeen = (spot: Spot): boolean =>
    spot.node.kind === 'structConstructorCall' ||
    (typeOf(spot.node).includes('struct ') &&
      (spot.node.visibility === 'public' ||
        /^(Event|Error)Definition$/.test(spot.ancestors.at(-2)?.nodeType ?? '') ||
        (/public|external/.test(spot.ancestors.at(-2)?.visibility ?? '') &&
          spot.ancestors.at(-1)?.nodeType === 'ParameterList')));
  const hidden = !/\babi\s*\.|\bimport\b/.test(code) && !spots.some(isSeen);
  const { node } = dice.pick(spots.filter((spot) => hidden && spot.node.nodeType === 'StructDefinition'));
  const offsets = [...(node.members ?? []).map(({ src }) => rangeOf(src).start), endOf(node)];
  return [inserted(dice.pick(offsets), `${anyPadding(context)} ${fresh('pad')}; `)];
}
