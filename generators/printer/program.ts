import { targetHas } from '../dialect/constructs.ts';
import type { Target } from '../dialect/targets.ts';
import { inheritedFrom, linearise } from '../syntax/inheritance.ts';
import {
  type Contract,
  constructorOf,
  type Invocation,
  type Program,
  type Routine,
  routineIn,
  type StateVariable,
} from '../syntax/program.ts';
import { typeKey } from '../syntax/types.ts';
import { namesIn, typesIn } from '../syntax/walk.ts';
import { braced, has, need, type Printing } from './context.ts';
import { coerced } from './expressions.ts';
import { printHex } from './literals.ts';
import { printBody } from './statements.ts';
import { printLocated, printType, printVariables } from './types.ts';

/** Holds the structs and enums of several contracts on releases without file-level types. */
const typeLibrary = 'Types';

function printInvocation(printing: Printing, { name, args }: Invocation): string {
  return args.length === 0
    ? name
    : `${name}(${args.map((argument) => coerced(printing, argument)).join(', ')})`;
}

function printName(printing: Printing, routine: Routine): string {
  if (routine.visibility === 'modifier') return `modifier ${routine.name}`;
  switch (routine.name) {
    case 'constructor':
      return has(printing, 'constructorKeyword') ? 'constructor' : `function ${printing.contract?.name}`;
    case 'receive':
      need(printing, 'receive');
      return 'receive';
    case 'fallback':
      return has(printing, 'receive') ? 'fallback' : 'function';
    default:
      return `function ${routine.name}`;
  }
}

function printOverriding(printing: Printing, routine: Routine): string[] {
  const { program, contract } = printing;
  if (!contract || routine.name === 'constructor' || !has(printing, 'virtualKeyword')) return [];
  const overridden = program.contracts.some(
    (other) => routineIn(other, routine) && inheritedFrom(program, other, routine).includes(contract),
  );
  const bases = inheritedFrom(program, contract, routine).map(({ name }) => name);
  const list = bases.length > 1 ? `(${bases.join(', ')})` : '';
  return [...(overridden ? ['virtual'] : []), ...(bases.length > 0 ? [`override${list}`] : [])];
}

function printRoutine(printing: Printing, routine: Routine): string[] {
  if (!printing.contract) need(printing, 'freeFunctions');
  const isModifier = routine.visibility === 'modifier';
  const unsaid = routine.name === 'constructor' && has(printing, 'implicitConstructorVisibility');
  const used = namesIn([routine.body, routine.modifiers]);
  const returns = routine.returns.some(({ name }) => used.has(name))
    ? printVariables(printing, routine.returns)
    : routine.returns.map(({ type }) => printLocated(printing, type)).join(', ');
  const head = [
    `${printName(printing, routine)}(${printVariables(printing, routine.parameters)})`,
    ...(printing.contract && !isModifier && !unsaid ? [routine.visibility] : []),
    ...(isModifier || routine.mutability === 'nonpayable' ? [] : [routine.mutability]),
    ...printOverriding(printing, routine),
    ...routine.modifiers.map((modifier) => printInvocation(printing, modifier)),
    ...(returns ? [`returns (${returns})`] : []),
  ];
  return braced(head.join(' '), printBody(printing, routine.body));
}

function printStateVariable(printing: Printing, { name, type, home, getter, value }: StateVariable): string {
  if (!printing.contract) need(printing, 'fileLevelConstants');
  if (home === 'immutable') need(printing, 'immutables');
  if (home === 'transient') need(printing, 'transientVariables');
  const words = [
    printType(printing, type),
    ...(getter ? ['public'] : []),
    ...(home === 'storage' ? [] : [home]),
    name,
  ];
  return `${words.join(' ')}${value ? ` = ${coerced(printing, value)}` : ''};`;
}

/** A contract is abstract while some base still waits for its constructor's arguments. */
function isAbstract(program: Program, contract: Contract): boolean {
  const order = linearise(program, contract);
  const given = order.flatMap((owner) => [...owner.bases, ...(constructorOf(owner)?.modifiers ?? [])]);
  return order
    .slice(1)
    .some(
      (base) =>
        constructorOf(base)?.parameters.length &&
        !given.some(({ name, args }) => name === base.name && args.length > 0),
    );
}

function printContract(file: Printing, contract: Contract, types: string[]): string[] {
  const printing: Printing = { ...file, contract, declarations: new Set() };
  const head = [contract.library ? 'library' : 'contract', contract.name];
  if (has(printing, 'virtualKeyword') && isAbstract(file.program, contract)) head.unshift('abstract');
  if (contract.bases.length > 0)
    head.push('is', contract.bases.map((base) => printInvocation(printing, base)).join(', '));
  if (contract.layoutAt !== undefined) {
    need(printing, 'layoutAt');
    head.push('layout at', printHex(contract.layoutAt));
  }
  const members = [
    ...contract.variables.map((variable) => printStateVariable(printing, variable)),
    ...contract.routines.flatMap((routine) => printRoutine(printing, routine)),
  ];
  return braced(head.join(' '), [...types, ...printing.declarations, ...members]);
}

function printTypeDefinitions(printing: Printing): string[] {
  const lines = new Set<string>();
  for (const type of typesIn(printing.program)) {
    if (type.kind === 'user') lines.add(`type ${printType(printing, type)} is ${typeKey(type.underlying)};`);
    if (type.kind !== 'enum') continue;
    lines.add(
      `enum ${type.name} { ${Array.from({ length: type.members }, (_, index) => `M${index}`).join(', ')} }`,
    );
  }
  for (const { name, fields } of printing.program.structs) {
    lines.add(
      `struct ${name} { ${fields.map((field) => `${printType(printing, field.type)} ${field.name};`).join(' ')} }`,
    );
  }
  return [...lines];
}

function printPragma(printing: Printing): string[] {
  const { abiCoder } = printing.program;
  const standard = has(printing, 'unchecked') ? 'v2' : 'v1';
  if (abiCoder === 'default' || abiCoder === standard) return [];
  return [
    has(printing, 'abiCoderPragma') ? `pragma abicoder ${abiCoder};` : 'pragma experimental ABIEncoderV2;',
  ];
}

/** The program in the target's Solidity. Throws `Unprintable` when that lacks a construct in use. */
export function printProgram(program: Program, target: Target): string {
  const atFileLevel = targetHas(target, 'fileLevelTypes');
  const inOnlyContract = !atFileLevel && program.contracts.length === 1;
  const declarations = new Set<string>();
  const printing: Printing = {
    program,
    target,
    typePrefix: atFileLevel || inOnlyContract ? '' : `${typeLibrary}.`,
    declarations,
    fileDeclarations: declarations,
    unchecked: false,
  };
  const types = printTypeDefinitions({ ...printing, typePrefix: '' });
  const code = [
    ...program.variables.map((variable) => printStateVariable(printing, variable)),
    ...program.routines.flatMap((routine) => printRoutine(printing, routine)),
    ...program.contracts.flatMap((contract) =>
      printContract(printing, contract, inOnlyContract ? types : []),
    ),
  ];
  const shared = atFileLevel
    ? types
    : inOnlyContract || types.length === 0
      ? []
      : braced(`library ${typeLibrary}`, types);
  return `${[...printPragma(printing), ...shared, ...declarations, ...code].join('\n')}\n`;
}
