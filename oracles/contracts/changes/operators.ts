/** The arithmetic operators that a breaking release gave another meaning. */
import { type AstNode, nodesIn, typeOf } from '../../../generators/syntax/solc-ast.ts';
import { integerType, typeName } from '../integers.ts';
import type { Around, Change } from './change.ts';
import { type Edit, edit } from './edits.ts';

/** Calls a function of assembly, whose meaning no release changed, from a library appended to the file. */
function computed(node: AstNode, { ancestors }: Around, type: string, assembly: string): Edit[] {
  const left = (node.leftExpression ?? node.leftHandSide) as AstNode;
  const right = (node.rightExpression ?? node.rightHandSide) as AstNode;
  const word = type.startsWith('u') ? 'uint256' : 'int256';
  const library = `Soldiff_${node.id}`;
  const definition = ancestors[1] as AstNode;
  const helper = `function f(${word} a, uint256 b) internal pure returns (${word} r) { assembly { ${assembly} } }`;
  const target = node.leftHandSide ? [left, ' = '] : [];
  return [
    edit(definition, definition, ` library ${library} { ${helper} }`),
    edit(node, ...target, `${type}(${library}.f(`, left, ', uint256(', right, ')))'),
  ];
}

function isConstant(node: AstNode | undefined): boolean {
  return typeOf(node).startsWith('int_const');
}

const signedShift: Change = {
  at: '0.5.0',
  description: 'a signed right shift rounds down, and no longer towards zero',
  source: 'Solidity v0.5.0 Breaking Changes',
  spell(node, around) {
    const type = typeOf(node);
    if (!/^>>=?$/.test(node.operator ?? '') || !integerType(type)?.signed) return undefined;
    const down = 'let m := sub(0, slt(a, 0)) r := xor(div(xor(a, m), exp(2, b)), m)';
    return {
      before: computed(node, around, type, 'r := sdiv(a, exp(2, b))'),
      after: computed(node, around, type, down),
    };
  },
};

const powerType: Change = {
  at: '0.6.0',
  description: 'a power has the type of its base',
  source: 'Solidity v0.6.0 Breaking Changes',
  spell(node, around) {
    const [base, exponent] = [node.leftExpression, node.rightExpression].map((each) =>
      integerType(typeOf(each)),
    );
    if (node.operator !== '**' || !base || !exponent || exponent.bits <= base.bits) return undefined;
    return {
      before: computed(node, around, typeName(exponent), 'r := exp(a, b)'),
      after: computed(node, around, typeName(base), 'r := exp(a, b)'),
    };
  },
};

const literalBase: Change = {
  at: '0.7.0',
  description: 'a literal that is shifted or raised by a variable has 256 bits',
  source: 'Solidity v0.7.0 Breaking Changes',
  spell(node, around) {
    const { operator = '', leftExpression: left, rightExpression: right } = node;
    const type = integerType(typeOf(node));
    if (!['**', '<<', '>>'].includes(operator) || !left || !isConstant(left) || !type || !right)
      return undefined;
    return {
      before:
        operator === '**'
          ? computed(node, around, typeName(type), 'r := exp(a, b)')
          : [edit(left, `${typeName(type)}(`, left, ')')],
      after: [edit(left, `${typeName({ ...type, bits: 256 })}(`, left, ')')],
    };
  },
};

const powerAssociativity: Change = {
  at: '0.8.0',
  description: 'a**b**c is read as a**(b**c)',
  source: 'Solidity v0.8.0 Breaking Changes',
  spell(node) {
    const { operator, leftExpression: left, rightExpression: c } = node;
    if (operator !== '**' || left?.operator !== '**' || !c) return undefined;
    const [a, b] = [left.leftExpression, left.rightExpression] as [AstNode, AstNode];
    return { before: [edit(left, '(', left, ')')], after: [edit(node, a, ' ** (', b, ' ** ', c, ')')] };
  },
};

export const checkedArithmetic: Change = {
  at: '0.8.0',
  description: 'arithmetic that wrapped now panics',
  source: 'Solidity v0.8.0 Breaking Changes',
  needsWrap: true,
  spell({ nodeType, body }) {
    if (nodeType !== 'FunctionDefinition' || !body) return undefined;
    if (nodesIn(body, ({ operator = '' }) => /^[-+*/]/.test(operator)).length === 0) return undefined;
    return { runs: body, before: [edit(body, '{ unchecked ', body, ' }')] };
  },
};

export const operatorChanges = [signedShift, powerType, literalBase, powerAssociativity, checkedArithmetic];
