import { beforeAll, expect, test } from 'vitest';
import { seededDice } from '../../../generators/arbitraries/dice.ts';
import { mutationContextOf, mutationOf, mutations } from '../../../generators/mutations/catalogue.ts';
import { builtIns } from '../../../generators/mutations/names.ts';
import { laidOut } from '../../../generators/printer/source.ts';
import { applied } from '../../../generators/syntax/edits.ts';
import { codeOf } from '../../../generators/syntax/observers.ts';
import { declared, readType } from '../../../generators/syntax/type-strings.ts';
import { WarmCompilers } from '../../../harness/compilers/cache.ts';
import { buildMatrix } from '../../../harness/compilers/matrix.ts';
import { MeteredCompilers } from '../../../harness/compilers/metered.ts';
import { packagePath } from '../../../harness/io/package.ts';
import { Screen } from '../../../harness/kinds/mutate/screen.ts';
import { collectTests } from '../../../harness/kinds/written/files.ts';
import { withText } from '../../../harness/kinds/written/reductions.ts';

const seeds = collectTests([packagePath('seeds', 'corpus', 'language')]).files.map(
  ({ testCase }) => testCase,
);
let screen: Screen;
let trees: ReturnType<Screen['treeOf']>[];

beforeAll(async () => {
  const matrix = await buildMatrix({ solc: ['latest'], pipeline: ['legacy'] });
  screen = new Screen(matrix, {}, { compilers: new MeteredCompilers(new WarmCompilers()) });
  trees = seeds.map((seed) => screen.treeOf(seed));
});

test('the seeds hold every kind of node, every keyword and every built-in', () => {
  const nodeTypes = `ArrayTypeName Assignment BinaryOperation Block Break Conditional Continue ContractDefinition
    DoWhileStatement ElementaryTypeName ElementaryTypeNameExpression EmitStatement EnumDefinition EnumValue ErrorDefinition
    EventDefinition ExpressionStatement ForStatement FunctionCall FunctionCallOptions FunctionDefinition FunctionTypeName
    Identifier IdentifierPath IfStatement ImportDirective IndexAccess IndexRangeAccess InheritanceSpecifier InlineAssembly
    Literal Mapping MemberAccess ModifierDefinition ModifierInvocation NewExpression OverrideSpecifier ParameterList
    PlaceholderStatement PragmaDirective Return RevertStatement SourceUnit StorageLayoutSpecifier StructDefinition
    StructuredDocumentation TryCatchClause TryStatement TupleExpression UnaryOperation UncheckedBlock UserDefinedTypeName
    UserDefinedValueTypeDefinition UsingForDirective VariableDeclaration VariableDeclarationStatement WhileStatement
    YulAssignment YulBlock YulBreak YulCase YulContinue YulExpressionStatement YulForLoop YulFunctionCall
    YulFunctionDefinition YulIdentifier YulIf YulLeave YulLiteral YulSwitch YulTypedName YulVariableDeclaration`;
  const words = `abstract anonymous as calldata constant constructor delete else external fallback fixed from global immutable
    indexed interface internal library memory override payable private public pure receive storage transient view virtual hex
    unicode wei gwei ether seconds minutes hours days weeks this super Error Panic abicoder sender value data sig origin
    gasprice coinbase basefee blobbasefee chainid difficulty gaslimit number prevrandao timestamp encode encodePacked
    encodeWithSelector encodeWithSignature encodeCall decode balance code codehash call staticcall delegatecall send transfer
    length push pop selector address wrap unwrap min max name creationCode runtimeCode interfaceId salt gas slot offset`;
  const found = new Set(trees.flatMap(({ parts }) => parts.map(({ node }) => node.nodeType)));
  const code = new Set(codeOf(seeds.flatMap(({ sources }) => sources)).split(' '));
  expect(nodeTypes.split(/\s+/).filter((name) => !found.has(name))).toEqual([]);
  const wanted = [...words.split(/\s+/), ...builtIns.flatMap(({ text }) => text.split('.'))];
  expect(wanted.filter((word) => !code.has(word))).toEqual([]);
});

test.each(Object.keys(mutations))('%s gives valid programs, and the same ones for the same seed', (name) => {
  const textOf = (seed) => {
    const tree = trees[seed % trees.length];
    const made = mutationOf(name, mutationContextOf(seededDice(seed), tree, trees));
    return made && applied(tree.text, made);
  };
  let valid = 0;
  for (let seed = 0; seed < 100 && valid < 3; seed++) {
    const text = textOf(seed);
    expect(textOf(seed)).toBe(text);
    if (text && screen.built(withText(seeds[seed % seeds.length], text)).status === 'compiled') valid++;
  }
  expect(valid).toBe(3);
});

test('laying a source out keeps its code, and is done after one time', () => {
  for (const { content } of seeds.flatMap(({ sources }) => sources)) {
    const text = laidOut(content);
    expect(codeOf([{ content: text }])).toBe(codeOf([{ content }]));
    expect(laidOut(text)).toBe(text);
  }
  expect(
    laidOut('contract C { function f() public { for (;;) { g{gas: 1}("{"); } } // note\n function g() {} }'),
  ).toBe(
    'contract C {\n    function f() public {\n        for (;;) {\n            g{gas: 1}("{");\n        }\n    }\n    function g() {}\n}\n',
  );
});

test.each([
  ['struct C.S storage ref[2] memory', 'C.S[2] memory'],
  [
    'mapping(string memory => mapping(enum E => uint8[] storage ref))',
    'mapping(string => mapping(E => uint8[])) storage',
  ],
  [
    'function (bytes memory) view external returns (bool)[] calldata slice',
    'function(bytes memory) external view returns (bool)[] calldata',
  ],
  ['tuple(int_const -1,literal_string "a,)")', '(int8, string)'],
])('the type %s is declared as %s', (typeString, expected) => {
  expect(declared(readType(typeString))).toBe(expected);
});
