/**
 * Says whether the language lets two builds of a program behave differently. It looks at the whole program, and errs
 * on the side of saying so: a difference that it cannot rule out is only a note.
 */
import { type Target, usesIr } from '../generators/dialect/targets.ts';
import { codeOf, seesCode } from '../generators/syntax/observers.ts';
import { child, is, isExpression, type Parsed, type Part, within } from '../generators/syntax/parsed.ts';
import { SourceText, typeOf } from '../generators/syntax/solc-ast.ts';
import { readType } from '../generators/syntax/type-strings.ts';
import { separates } from './contracts/changes/change.ts';
import { occurrencesIn } from './contracts/changes/occurrences.ts';

/** Even a pure function can write to memory that it is given. */
function writes({ node, children }: Part, program: Parsed): boolean {
  if (node.nodeType !== 'FunctionCall')
    return node.nodeType === 'Assignment' || ['++', '--', 'delete'].includes(node.operator ?? '');
  if (node.kind !== 'functionCall') return false;
  const callee = readType(typeOf(node.expression));
  if (callee.is !== 'function' || !/pure|view/.test(callee.mutability)) return true;
  const isBuiltIn = /^(abi\.|keccak256$|sha256$|(bytes|string)\.concat$)/.test(
    program.textOf(children[0] as Part),
  );
  return !isBuiltIn && children.flatMap(within).some((each) => /memory/.test(typeOf(each.node)));
}

/** A constant is computed where it is used. */
function mayFail({ node }: Part, program: Parsed): boolean {
  if (node.nodeType === 'Identifier')
    return program.byId.get(node.referencedDeclaration ?? -1)?.node.constant === true;
  return !/^(Literal|TupleExpression|ElementaryTypeName\w*)$/.test(node.nodeType);
}

/** The operands whose order of evaluation the language does not fix. A name of a function or type, or a plain target, takes no evaluation. */
function operandsOf(part: Part, program: Parsed): Part[] {
  if (is('Conditional')(part) || /^(&&|\|\|)$/.test(part.node.operator ?? '')) return [];
  const isVariable = ({ node }: Part): boolean =>
    program.byId.get(node.referencedDeclaration ?? -1)?.node.nodeType === 'VariableDeclaration';
  const isInert = (each: Part): boolean =>
    (each.role === 'leftHandSide' && part.node.operator === '=' && is('Identifier')(each)) ||
    !within(each).some(
      (inner) =>
        isVariable(inner) || is('FunctionCall')(inner) || /^(balance|code)/.test(inner.node.memberName ?? ''),
    );
  return part.children.filter((each) => isExpression(each) && !isInert(each));
}

function dependsOnOrder(program: Parsed, seesFailures: boolean): boolean {
  return program.parts
    .filter((part) => isExpression(part) || is('ModifierInvocation', 'InheritanceSpecifier')(part))
    .some((part) => {
      const operands = operandsOf(part, program);
      const having = (test: (each: Part) => boolean): number =>
        operands.filter((each) => within(each).some(test)).length;
      return (
        operands.length > 1 &&
        (having((each) => writes(each, program)) > 0 ||
          (seesFailures && having((each) => mayFail(each, program)) > 1))
      );
    });
}

/** The order in which the components are assigned shows if two of them can overlap, or if one is copied. */
function assignsInSomeOrder(part: Part, program: Parsed): boolean {
  const target = is('Assignment')(part) ? child(part, 'leftHandSide') : undefined;
  if (!target || !is('TupleExpression')(target)) return false;
  const places = within(target).filter((each) => !is('TupleExpression')(each));
  return (
    new Set(places.map((each) => program.textOf(each))).size < places.length ||
    places.some((each) => !is('Identifier')(each) || /storage/.test(typeOf(each.node)))
  );
}

const comparesFunctions = ({ node }: Part): boolean => /^function\b/.test(node.commonType?.typeString ?? '');

export interface Circumstances {
  /** The calls differ only in how they fail. */
  bothFail: boolean;
  /** The compiler adds its own revert strings. */
  debugs: boolean;
  /** Assembly is taken to read nothing that is left open. */
  trustsAssembly?: boolean;
}

/** Gives the reason why the two targets may differ, or nothing if they must not. */
export function leftOpen(
  program: Parsed,
  [one, other]: [Target, Target],
  { bothFail, debugs, trustsAssembly }: Circumstances,
): string | undefined {
  const code = codeOf([{ content: program.text }]);
  const { parts, units } = program;
  if (units.some(({ node }) => node.id < 0)) return 'the compiler gave no syntax tree';
  if (seesCode(code)) return 'the program can see gas or code';
  if (!trustsAssembly && /\b(assembly|delegatecall|callcode)\b/.test(code))
    return 'the program can see how values are laid out';
  if (parts.some(comparesFunctions)) return 'the optimiser may merge the functions that the program compares';
  if (one.version === other.version && usesIr(one.pipeline) === usesIr(other.pipeline)) return undefined;

  if (debugs) return 'the texts of revertStrings are not specified';
  if (/\babicoder v1\b/.test(code)) return 'the IR always uses coder v2, which validates more';
  const seesFailures = bothFail || /\b(try|call|staticcall)\b/.test(code);
  if (dependsOnOrder(program, seesFailures) || parts.some((part) => assignsInSomeOrder(part, program)))
    return 'the order of evaluation is not specified';
  const sources = units.map((unit) => ({
    name: unit.node.name ?? '',
    content: program.textOf(unit),
    ast: unit.node,
  }));
  const changes = occurrencesIn(
    sources,
    sources.map((source) => new SourceText(source)),
    one.version,
  );
  const { change } = changes.find((each) => separates(each.change, one, other)) ?? {};
  return change && `${change.description} (${change.source})`;
}
