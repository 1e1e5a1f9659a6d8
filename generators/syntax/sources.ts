/** Divides a program into its source files. Imports are not in the tree: they follow from what each file uses. */
import { identityOf } from './identity.ts';
import type { InSource, Program } from './program.ts';
import type { EnumType, UserType } from './types.ts';
import { collect, isExpression, namesIn, typesIn } from './walk.ts';

export const mainSource = 'Case.sol';

/** One file, with its share of the program's definitions. */
export interface SourceUnit extends Omit<Program, 'abiCoder'> {
  name: string;
  /** The enums and user-defined value types that it declares: those that no earlier file uses. */
  valueTypes: (EnumType | UserType)[];
}

export function fileLevelDefinitions({
  structs,
  variables,
  routines,
  contracts,
}: Omit<Program, 'abiCoder'>): (InSource & { name: string })[] {
  return [...structs, ...variables, ...routines, ...contracts];
}

/** The files other than the main source. */
export function otherSources(program: Program): string[] {
  return [...new Set(fileLevelDefinitions(program).flatMap(({ source }) => source ?? []))];
}

function unitOf(program: Program, name: string): SourceUnit {
  const isHere = ({ source = mainSource }: InSource): boolean => source === name;
  return {
    name,
    valueTypes: [],
    structs: program.structs.filter(isHere),
    variables: program.variables.filter(isHere),
    routines: program.routines.filter(isHere),
    contracts: program.contracts.filter(isHere),
  };
}

/** The operators of a value type are bound in the file that declares it, so that file uses their functions. */
function operatorFunctions(units: SourceUnit[], { valueTypes }: SourceUnit): string[] {
  return collect(units, isExpression).flatMap((node) => {
    if (node.expr !== 'call' || node.callee.via !== 'operator') return [];
    const operand = node.args[0]?.type;
    return operand?.kind === 'user' && valueTypes.some(({ name }) => name === operand.name)
      ? identityOf(node.callee)
      : [];
  });
}

/** The other files that define something which `unit` uses. */
export function importsOf(units: SourceUnit[], unit: SourceUnit): SourceUnit[] {
  const others = units.filter((other) => other !== unit);
  if (others.length === 0) return [];
  const used = new Set([...namesIn(fileLevelDefinitions(unit)).keys(), ...operatorFunctions(units, unit)]);
  return others.filter((other) =>
    [...other.valueTypes, ...fileLevelDefinitions(other)].some((definition) =>
      used.has(identityOf(definition)),
    ),
  );
}

/** Each file after those whose definitions it uses, as far as cycles allow, and the main source last. */
function inDependencyOrder(units: SourceUnit[], main: SourceUnit): SourceUnit[] {
  const seen = new Set([main]);
  const order: SourceUnit[] = [];
  const visit = (unit: SourceUnit): void => {
    if (seen.has(unit)) return;
    seen.add(unit);
    importsOf(units, unit).forEach(visit);
    order.push(unit);
  };
  units.forEach(visit);
  return [...order, main];
}

export function sourceUnitsOf(program: Program): SourceUnit[] {
  const others = otherSources(program).map((name) => unitOf(program, name));
  const units = inDependencyOrder(others, unitOf(program, mainSource));
  const declared = new Set<string>();
  for (const unit of units) {
    for (const type of typesIn(fileLevelDefinitions(unit))) {
      if ((type.kind !== 'enum' && type.kind !== 'user') || declared.has(type.name)) continue;
      declared.add(type.name);
      unit.valueTypes.push(type);
    }
  }
  return units;
}
