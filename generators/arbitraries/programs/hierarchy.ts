/** The main contract and its bases. */

import { getterOf } from '../../syntax/getters.ts';
import { refTo } from '../../syntax/identity.ts';
import { inheritedFrom, linearise, tryLinearise } from '../../syntax/inheritance.ts';
import {
  type Contract,
  constructorOf,
  emptyContract,
  isExposed,
  mainContract,
  type Routine,
} from '../../syntax/program.ts';
import { hasLiterals, type Type, uint256 } from '../../syntax/types.ts';
import { type Callable, type Scope, stateBinding } from '../code/scope.ts';
import { can, freshName } from '../context.ts';
import { anyCallee, headerToCall } from './callers.ts';
import {
  anyHeader,
  anyMutability,
  routineOf,
  writeBody,
  writeCallee,
  writeChecks,
  writeModifier,
  writeObservedBody,
  writeRecursion,
} from './routines.ts';
import { addConstructor, addVariables, anyStateTypes } from './state.ts';
import { callableOf } from './units.ts';

/** What each finished contract introduced, for those that derive from it. */
type CallablesByContract = Map<Contract, Callable[]>;

interface ContractDraft {
  scope: Scope;
  contract: Contract;
  introduced: Callable[];
}

function add(
  { scope, contract, introduced }: ContractDraft,
  routine: Routine,
  extra: Partial<Callable> = {},
): void {
  contract.routines.push(routine);
  const accesses: Callable['access'][] = [
    ...(routine.visibility === 'external' ? [] : [{ via: 'internal', ...refTo(routine) } as const]),
    ...(isExposed(routine) ? [{ via: 'message', contract: 'this' } as const] : []),
  ];
  const rank = scope.context.names++;
  const callables = accesses.map((access) => ({ routine, access, rank, ...extra }));
  scope.callables.push(...callables);
  if (routine.visibility !== 'private') introduced.push(...callables);
}

/** An override calls only what the original could, and what it overrides, so no cycle arises. */
function addOverrides({ scope, contract }: ContractDraft, inherited: Callable[]): void {
  const { dice, program } = scope.context;
  for (const { routine: original, rank, fuel } of new Map(
    inherited.map((callable) => [callable.routine, callable]),
  ).values()) {
    const ref = refTo(original);
    const owners = inheritedFrom(program, contract, ref);
    if (owners.length === 0 || (owners.length === 1 && (fuel || !dice.chance(0.4)))) continue;
    if (original.visibility === 'modifier' && !can(scope.context, 'virtualModifiers')) continue;
    const routine: Routine = { ...original, modifiers: [], body: [] };
    const earlier = { ...scope, callables: scope.callables.filter((callable) => callable.rank < rank) };
    const access = dice.chance(0.8)
      ? { via: 'super' as const, ...ref }
      : { via: 'base' as const, contract: dice.pick(owners).name, ...ref };
    if (routine.visibility === 'modifier') writeModifier(earlier, routine);
    else
      writeBody(
        earlier,
        routine,
        2,
        routine.visibility !== 'external' && dice.chance(0.8) ? { routine, access, rank } : undefined,
      );
    contract.routines.push(routine);
  }
}

function addHelpers(draft: ContractDraft, count: number): void {
  const { scope } = draft;
  const { context } = scope;
  const { dice, swarm } = context;
  const helper = (): Routine =>
    anyHeader(
      context,
      dice.pick(['internal', 'internal', 'private'] as const),
      anyMutability(context, { mayBePayable: false }),
    );
  const addHelper = (): void => {
    const routine = helper();
    writeCallee(scope, routine, 4);
    add(draft, routine);
  };
  for (let left = swarm.modifiers ? dice.int(0, 2) : 0; left > 0; left--) {
    const parameters = dice.list(0, 1, () => dice.pick(context.values.filter(hasLiterals)));
    const routine = routineOf(
      context,
      'modifier',
      anyMutability(context, { mayBePayable: false }),
      parameters,
      [],
    );
    writeModifier(scope, routine);
    add(draft, routine);
  }
  for (
    let left = dice.int(swarm.calls > 1 ? 1 : 0, swarm.calls || !swarm.narrow ? count : 0);
    left > 0;
    left--
  )
    addHelper();
  if (!dice.chance((swarm.recursion * count) / 4)) return;
  const mutability = anyMutability(context, { mayBePayable: false });
  const group = dice.list(dice.pick([1, 2, 2]), 3, (): Callable => {
    const routine = anyHeader(context, 'internal', mutability);
    routine.parameters = [
      { name: freshName(context, 'n'), type: uint256 },
      ...routine.parameters.slice(0, 1),
    ];
    routine.returns = routine.returns.filter(({ type }) => hasLiterals(type));
    return callableOf(scope, routine, { via: 'internal', ...refTo(routine) });
  });
  writeRecursion(scope, group);
  for (const { routine } of group) add(draft, routine, { fuel: true });
  if (dice.chance(0.5)) addHelper();
}

/** Two or three functions for each function type. Indirect calls start after them, so none is endless. */
function addPointerTargets(draft: ContractDraft): void {
  const { context } = draft.scope;
  const signatures = [...new Set(context.values)].filter((type) => type.kind === 'function');
  for (const { external, mutability, parameters, returns } of [...signatures, ...signatures]) {
    const routine = routineOf(context, external ? 'public' : 'internal', mutability, parameters, returns);
    writeBody(draft.scope, routine, 2);
    add(draft, routine);
  }
  context.signatures = signatures;
}

function addCheckers(draft: ContractDraft): void {
  const { context } = draft.scope;
  for (let left = context.swarm.tryCatch > 1 ? 2 : 1; left > 0; left--) {
    const routine = routineOf(
      context,
      'external',
      'pure',
      [uint256, uint256],
      context.dice.list(0, 1, () => uint256),
    );
    writeChecks(draft.scope, routine);
    add(draft, routine);
  }
}

function addEntries(draft: ContractDraft, count: number): void {
  const { scope } = draft;
  const { context } = scope;
  const { dice, swarm } = context;
  for (let left = count; left > 0; left--) {
    context.focus = context.references[left % context.references.length];
    const visibility = dice.chance(0.3 + swarm.calldata / 6) ? 'external' : 'public';
    const header = anyHeader(context, visibility, anyMutability(context, { mayBePayable: true }));
    const callee = anyCallee(scope);
    const routine = callee ? headerToCall(context, header, callee) : header;
    if (callee || dice.chance(swarm.modifiers ? 0.5 : 0.7))
      writeObservedBody(scope, routine, swarm.narrow ? (callee ? 2 : 3) : 7, callee);
    else writeBody(scope, routine, swarm.narrow ? 3 : 6);
    add(draft, routine);
  }
}

function addEtherHandlers({ scope, contract }: ContractDraft): void {
  const { context } = scope;
  for (const name of can(context, 'receive') ? ['receive', 'fallback'] : ['fallback']) {
    if (!context.dice.chance(context.swarm.ether / 3)) continue;
    const payable = name === 'receive' || context.dice.chance(0.5);
    const routine = { ...routineOf(context, 'external', payable ? 'payable' : 'nonpayable', [], []), name };
    writeBody(scope, routine, 2);
    contract.routines.push(routine);
  }
}

function addContract(file: Scope, inheritable: CallablesByContract, contract: Contract): void {
  const { context } = file;
  const { dice, program } = context;
  const main = contract.name === mainContract;
  const ancestors = linearise(program, contract).slice(1);
  const inherited = ancestors.flatMap((base) => inheritable.get(base) ?? []);
  const bindings = [...file.bindings, ...ancestors.flatMap((base) => base.variables.map(stateBinding))];
  const scope: Scope = {
    ...file,
    contract,
    bindings,
    callables: [...file.callables, ...inherited],
    deployed: true,
  };
  const draft: ContractDraft = { scope, contract, introduced: [] };
  // A narrow case gets state of the value type that it is about.
  const favourites =
    main && context.swarm.narrow
      ? context.values.filter((type) => context.values.indexOf(type) !== context.values.lastIndexOf(type))
      : [];
  const peers = main ? context.values.filter(({ kind }) => kind === 'contract') : [];
  const references: Type[] = main
    ? context.references.filter(() =>
        dice.chance(context.swarm.copies + context.swarm.resizing + context.swarm.delete > 2 ? 1 : 0.7),
      )
    : [];
  addVariables(
    scope,
    contract,
    dice.shuffled([
      ...anyStateTypes(context, main && references.length < 3 ? 4 : 2),
      ...references,
      ...favourites,
      ...peers,
    ]),
  );
  for (const variable of contract.variables.filter(({ getter }) => getter)) {
    scope.callables.push(
      callableOf(scope, getterOf(program.structs, variable), { via: 'message', contract: 'this' }),
    );
  }
  addOverrides(draft, inherited);
  if (main) {
    addPointerTargets(draft);
    if (can(context, 'tryCatch') && context.swarm.tryCatch) addCheckers(draft);
    if (context.swarm.externalCalls || context.swarm.functionValues || context.swarm.lowLevel)
      context.values.push({ kind: 'contract', name: mainContract });
  }
  addHelpers(draft, main ? 3 : 1);
  addEntries(
    draft,
    main
      ? dice.int(
          context.swarm.inheritance > 3 ? 1 : 3,
          context.swarm.narrow && context.swarm.inheritance < 3 ? 6 : 4,
        )
      : dice.int(0, 1),
  );
  if (main) addEtherHandlers(draft);
  // The first contract to derive from a base gives it its arguments.
  const isSupplied = (base: Contract): boolean =>
    [...inheritable.keys()].some((other) => other.bases.some(({ name }) => name === base.name));
  const waiting = ancestors.filter((base) => constructorOf(base)?.parameters.length && !isSupplied(base));
  addConstructor(scope, contract, waiting, { main });
  program.contracts.push(contract);
  inheritable.set(contract, draft.introduced);
}

export function addHierarchy(file: Scope): void {
  const { context } = file;
  const { dice, swarm, program } = context;
  const inheritable: CallablesByContract = new Map();
  const derive = (name: string, bases: Contract[]): Contract => ({
    ...emptyContract(name),
    bases: bases.map((base) => ({ name: base.name, args: [] })),
  });
  for (let count = dice.chance(swarm.inheritance / 1.5) ? dice.int(1, 3) : 0; count > 0; count--) {
    addContract(
      file,
      inheritable,
      derive(
        freshName(context, 'B'),
        [...inheritable.keys()].filter(() => dice.chance(0.55)),
      ),
    );
  }
  const bases = [...inheritable.keys()];
  const leaves = bases.filter(
    (base) => !bases.some((other) => other.bases.some(({ name }) => name === base.name)),
  );
  const reordered = derive(mainContract, dice.shuffled(leaves));
  const main = tryLinearise(program, reordered) ? reordered : derive(mainContract, leaves);
  if (can(context, 'layoutAt') && dice.chance(swarm.layoutAt / 2)) {
    main.layoutAt = dice.pick([
      (1n << 256n) - BigInt(dice.int(5000, 1e6)),
      BigInt(dice.int(1, 300)),
      1n << BigInt(dice.int(64, 255)),
      (1n << 256n) - BigInt(dice.int(5000, 70000)),
    ]);
  }
  addContract(file, inheritable, main);
}
