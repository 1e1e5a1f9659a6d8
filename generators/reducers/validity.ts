import type { Case } from '../syntax/case.ts';
import { identityOf, sameFunction } from '../syntax/identity.ts';
import { interfaceOf, tryLinearise } from '../syntax/inheritance.ts';
import { allRoutines, contractNamed, isSpecial, mainContract, type Routine } from '../syntax/program.ts';
import { typeKey } from '../syntax/types.ts';
import { collect, isStatement, isYulStatement, walk } from '../syntax/walk.ts';

function declaredIn(routine: Routine): string[] {
  const locals = collect(routine.body, isStatement).flatMap((statement) => {
    if (statement.stmt === 'for') return [statement.counter];
    if (statement.stmt === 'try')
      return [...statement.variables, ...statement.catches.flatMap(({ variable }) => variable ?? [])];
    return statement.stmt === 'declare' ? statement.variables : [];
  });
  const words = collect(routine.body, isYulStatement).flatMap((statement) => {
    if (statement.asm === 'function') return [statement.name, ...statement.parameters, ...statement.results];
    return statement.asm === 'let' ? statement.names : [];
  });
  return [...[...routine.parameters, ...routine.returns, ...locals].map(({ name }) => name), ...words];
}

/** The names and function identities that a part of a program refers to, other than those of opcodes and built-ins. */
export function usedNames(root: unknown): Set<string> {
  const names = new Set<string>();
  walk(root, (part) => {
    const node = part as Record<string, unknown>;
    const refers =
      ['variable', 'member', 'functionValue', 'typeInfo', 'declaredSelector'].includes(node.expr as string) ||
      ['local', 'outer', 'position', 'call'].includes(node.yul as string) ||
      ['setOuter', 'setPart'].includes(node.asm as string) ||
      ['struct', 'contract'].includes(node.kind as string) ||
      'via' in node ||
      'area' in node;
    const invocations = (node.modifiers ?? node.bases ?? []) as { name: string }[];
    for (const name of [
      ...(refers ? [node.id ?? node.name, node.contract] : []),
      ...invocations.map((each) => each.name),
      ...(node.asm === 'set' ? (node.names as string[]) : []),
    ]) {
      if (typeof name === 'string') names.add(name);
    }
    return true;
  });
  return names;
}

/** Overloads that have lost what told them apart. */
function hasClashingOverloads(routines: Routine[]): boolean {
  const signature = ({ parameters }: Routine): string => parameters.map(({ type }) => typeKey(type)).join();
  return routines.some((a) =>
    routines.some((b) => a.name === b.name && !sameFunction(a, b) && signature(a) === signature(b)),
  );
}

/** A quick check that every name in use is declared. The compiler has the last word. */
export function isWellScoped({ program, calls }: Case): boolean {
  const routines = allRoutines(program);
  const definitions = [
    ...routines,
    ...program.contracts,
    ...[program, ...program.contracts].flatMap((owner) => owner.variables),
    ...program.structs.flatMap((struct) => [struct, ...struct.fields]),
  ];
  const global = new Set(definitions.map(identityOf));
  const known = (root: unknown, locals: string[]): boolean =>
    [...usedNames(root)].every((name) => global.has(name) || locals.includes(name));
  const outside = [
    program.structs,
    program.variables,
    program.contracts.map((contract) => ({ ...contract, routines: [] })),
  ];
  if (
    !global.has(mainContract) ||
    !known(outside, []) ||
    !routines.every((routine) => known(routine, declaredIn(routine)))
  )
    return false;
  const placed = (routine: Routine): boolean =>
    collect(routine.body, isStatement).some(({ stmt }) => stmt === 'placeholder');
  if (routines.some((routine) => routine.visibility === 'modifier' && !placed(routine))) return false;
  if ([program, ...program.contracts].some((owner) => hasClashingOverloads(owner.routines))) return false;
  if (!program.contracts.every((contract) => tryLinearise(program, contract))) return false;
  const entries = interfaceOf(program, contractNamed(program, mainContract));
  return calls.every((call) => entries.has(identityOf(call)) || isSpecial(call.name));
}
