/** The main contract and its bases. */

import { getterOf } from '../../syntax/getters.ts';
import { inheritedFrom, linearise, tryLinearise } from '../../syntax/inheritance.ts';
import {
  type Contract,
  emptyContract,
  isExposed,
  mainContract,
  type Routine,
  routineNamed,
} from '../../syntax/program.ts';
import { at, hasLiterals, type Type, uint256 } from '../../syntax/types.ts';
import { type Callable, type Scope, stateBinding } from '../code/scope.ts';
import { can, freshName } from '../plan.ts';
import { fitsMemory, isInput, isReturnable } from '../type-rules.ts';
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
type Heritage = Map<Contract, Callable[]>;

interface Building {
  scope: Scope;
  contract: Contract;
  introduced: Callable[];
}

function add(
  { scope, contract, introduced }: Building,
  routine: Routine,
  extra: Partial<Callable> = {},
): void {
  contract.routines.push(routine);
  const accesses: Callable['access'][] = [
    ...(routine.visibility === 'external' ? [] : [{ via: 'internal', name: routine.name } as const]),
    ...(isExposed(routine) ? [{ via: 'message', contract: 'this' } as const] : []),
  ];
  const rank = scope.plan.names++;
  const callables = accesses.map((access) => ({ routine, access, rank, ...extra }));
  scope.callables.push(...callables);
  if (routine.visibility !== 'private') introduced.push(...callables);
}

/** An override calls only what the original could, and what it overrides, so no cycle arises. */
function addOverrides({ scope, contract }: Building, inherited: Callable[]): void {
  const { dice, program } = scope.plan;
  for (const { routine: original, rank, fuel } of new Map(
    inherited.map((callable) => [callable.routine, callable]),
  ).values()) {
    const { name } = original;
    const owners = inheritedFrom(program, contract, name);
    if (owners.length === 0 || (owners.length === 1 && (fuel || !dice.chance(0.4)))) continue;
    const routine: Routine = { ...original, modifiers: [], body: [] };
    const earlier = { ...scope, callables: scope.callables.filter((callable) => callable.rank < rank) };
    const access = dice.chance(0.8)
      ? { via: 'super' as const, name }
      : { via: 'base' as const, contract: dice.pick(owners).name, name };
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

function addHelpers(building: Building, count: number): void {
  const { scope } = building;
  const { plan } = scope;
  const { dice, swarm } = plan;
  const helper = (): Routine =>
    anyHeader(plan, dice.pick(['internal', 'internal', 'private'] as const), anyMutability(plan, false));
  const addHelper = (): void => {
    const routine = helper();
    writeCallee(scope, routine, 4);
    add(building, routine);
  };
  for (let left = swarm.modifiers ? dice.int(0, 2) : 0; left > 0; left--) {
    const parameters = dice.list(0, 1, () => dice.pick(plan.values.filter(hasLiterals)));
    const routine = routineOf(plan, 'modifier', anyMutability(plan, false), parameters, []);
    writeModifier(scope, routine);
    add(building, routine);
  }
  for (
    let left = dice.int(swarm.calls > 1 ? 1 : 0, swarm.calls || !swarm.narrow ? count : 0);
    left > 0;
    left--
  )
    addHelper();
  if (!dice.chance((swarm.recursion * count) / 4)) return;
  const mutability = anyMutability(plan, false);
  const group = dice.list(dice.pick([1, 2, 2]), 3, (): Callable => {
    const routine = anyHeader(plan, 'internal', mutability);
    routine.parameters = [{ name: freshName(plan, 'n'), type: uint256 }, ...routine.parameters.slice(0, 1)];
    routine.returns = routine.returns.filter(({ type }) => hasLiterals(type));
    return callableOf(scope, routine, { via: 'internal', name: routine.name });
  });
  writeRecursion(scope, group);
  for (const { routine } of group) add(building, routine, { fuel: true });
  if (dice.chance(0.5)) addHelper();
}

/** Two functions for each function type. Indirect calls start after them, so none is endless. */
function addPointerTargets(building: Building): void {
  const { plan } = building.scope;
  const signatures = [...new Set(plan.values)].filter((type) => type.kind === 'function');
  for (const { external, mutability, parameters, returns } of [...signatures, ...signatures]) {
    const routine = routineOf(plan, external ? 'public' : 'internal', mutability, parameters, returns);
    writeBody(building.scope, routine, 2);
    add(building, routine);
  }
  plan.signatures = signatures;
}

function addCheckers(building: Building): void {
  const { plan } = building.scope;
  for (let left = plan.swarm.tryCatch > 1 ? 2 : 1; left > 0; left--) {
    const routine = routineOf(
      plan,
      'external',
      'pure',
      [uint256, uint256],
      plan.dice.list(0, 1, () => uint256),
    );
    writeChecks(building.scope, routine);
    add(building, routine);
  }
}

/** For each reference type, a function that returns one through the ABI. */
function addProviders(building: Building): void {
  const { plan } = building.scope;
  for (const type of plan.references.filter(
    (each) => isReturnable(plan, at(each, 'memory')) && fitsMemory(plan, each),
  )) {
    plan.focus = type;
    const inMemory = at(type, 'memory');
    const parameters = isInput(plan, inMemory) && plan.dice.chance(0.7) ? [inMemory] : [];
    const routine = routineOf(plan, 'public', anyMutability(plan, false), parameters, [inMemory]);
    writeBody(building.scope, routine, 1);
    add(building, routine);
  }
}

function addEntries(building: Building, count: number): void {
  const { scope } = building;
  const { plan } = scope;
  const { dice, swarm } = plan;
  for (let left = count; left > 0; left--) {
    plan.focus = plan.references[left % plan.references.length];
    const visibility = dice.chance(0.3 + (swarm.calldata + swarm.slices) / 6) ? 'external' : 'public';
    const header = anyHeader(plan, visibility, anyMutability(plan, true));
    const callee = anyCallee(scope);
    const routine = callee ? headerToCall(plan, header, callee) : header;
    if (callee || dice.chance(swarm.modifiers ? 0.5 : 0.7))
      writeObservedBody(scope, routine, swarm.narrow ? (callee ? 2 : 3) : 7, callee);
    else writeBody(scope, routine, swarm.narrow ? 3 : 6);
    add(building, routine);
  }
}

function addEtherHandlers({ scope, contract }: Building): void {
  const { plan } = scope;
  for (const name of can(plan, 'receive') ? ['receive', 'fallback'] : ['fallback']) {
    if (!plan.dice.chance(plan.swarm.ether / 3)) continue;
    const payable = name === 'receive' || plan.dice.chance(0.5);
    const routine = { ...routineOf(plan, 'external', payable ? 'payable' : 'nonpayable', [], []), name };
    writeBody(scope, routine, 2);
    contract.routines.push(routine);
  }
}

function addContract(file: Scope, heritage: Heritage, contract: Contract): void {
  const { plan } = file;
  const { dice, program } = plan;
  const main = contract.name === mainContract;
  const ancestors = linearise(program, contract).slice(1);
  const inherited = ancestors.flatMap((base) => heritage.get(base) ?? []);
  const bindings = [...file.bindings, ...ancestors.flatMap((base) => base.variables.map(stateBinding))];
  const scope: Scope = {
    ...file,
    contract,
    bindings,
    callables: [...file.callables, ...inherited],
    deployed: true,
  };
  const building: Building = { scope, contract, introduced: [] };
  // A narrow case gets state of the value type that it is about.
  const favourites =
    main && plan.swarm.narrow
      ? plan.values.filter((type) => plan.values.indexOf(type) !== plan.values.lastIndexOf(type))
      : [];
  const peers = main ? plan.values.filter(({ kind }) => kind === 'contract') : [];
  const references: Type[] = main
    ? plan.references.filter(() =>
        dice.chance(plan.swarm.copies + plan.swarm.resizing + plan.swarm.delete > 2 ? 1 : 0.7),
      )
    : [];
  addVariables(
    scope,
    contract,
    dice.shuffled([
      ...anyStateTypes(plan, main && references.length < 3 ? 4 : 2),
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
  addOverrides(building, inherited);
  if (main) {
    addPointerTargets(building);
    if (can(plan, 'tryCatch') && plan.swarm.tryCatch) addCheckers(building);
    if (plan.swarm.externalCalls || plan.swarm.functionValues)
      plan.values.push({ kind: 'contract', name: mainContract });
  }
  if (main && plan.swarm.externalCalls > 3) addProviders(building);
  addHelpers(building, main ? 3 : 1);
  addEntries(
    building,
    main
      ? dice.int(plan.swarm.inheritance > 3 ? 1 : 3, plan.swarm.narrow && plan.swarm.inheritance < 3 ? 6 : 4)
      : dice.int(0, 1),
  );
  if (main) addEtherHandlers(building);
  // The first contract to derive from a base gives it its arguments.
  const isSupplied = (base: Contract): boolean =>
    [...heritage.keys()].some((other) => other.bases.some(({ name }) => name === base.name));
  const waiting = ancestors.filter(
    (base) => routineNamed(base, 'constructor')?.parameters.length && !isSupplied(base),
  );
  addConstructor(scope, contract, waiting, main);
  program.contracts.push(contract);
  heritage.set(contract, building.introduced);
}

export function addHierarchy(file: Scope): void {
  const { plan } = file;
  const { dice, swarm, program } = plan;
  const heritage: Heritage = new Map();
  const derive = (name: string, bases: Contract[]): Contract => ({
    ...emptyContract(name),
    bases: bases.map((base) => ({ name: base.name, args: [] })),
  });
  for (let count = dice.chance(swarm.inheritance / 1.5) ? dice.int(1, 3) : 0; count > 0; count--) {
    addContract(
      file,
      heritage,
      derive(
        freshName(plan, 'B'),
        [...heritage.keys()].filter(() => dice.chance(0.55)),
      ),
    );
  }
  const bases = [...heritage.keys()];
  const leaves = bases.filter(
    (base) => !bases.some((other) => other.bases.some(({ name }) => name === base.name)),
  );
  const reordered = derive(mainContract, dice.shuffled(leaves));
  const main = tryLinearise(program, reordered) ? reordered : derive(mainContract, leaves);
  if (can(plan, 'layoutAt') && dice.chance(swarm.layoutAt / 2)) {
    main.layoutAt = dice.pick([
      (1n << 256n) - BigInt(dice.int(5000, 1e6)),
      BigInt(dice.int(1, 300)),
      1n << BigInt(dice.int(64, 255)),
      (1n << 256n) - BigInt(dice.int(5000, 70000)),
    ]);
  }
  addContract(file, heritage, main);
}
