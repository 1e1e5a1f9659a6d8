import type { Callee } from '../../syntax/expressions.ts';
import type { Contract, Routine, StateVariable } from '../../syntax/program.ts';
import type { Statement } from '../../syntax/statements.ts';
import type { Mutability, Variable } from '../../syntax/types.ts';
import { can, freshName, type GeneratorContext } from '../context.ts';
import { attempt, needed, type Production } from '../dice.ts';
import { stackSlots } from '../type-rules.ts';

export interface Binding extends Variable {
  home: StateVariable['home'] | 'local';
  /** It may be assigned as a whole. */
  writable: boolean;
  /** Where a local lies on the stack of the legacy code generator. */
  position?: number;
  /** How strongly the code here prefers it, so that several statements work on the same thing. */
  weight: number;
}

export interface Callable {
  routine: Routine;
  /** How to call it; for an external call, the name of the contract, or `this`. */
  access: Callee | { via: 'message'; contract: string };
  /** Code calls only what has a lower rank than its own function, so calls end. */
  rank: number;
  /** Its first parameter bounds its recursion; inside the recursion, the local to count down. */
  fuel?: true | Variable;
}

/** What the code at one point may use and do. */
export interface Scope {
  context: GeneratorContext;
  contract?: Contract;
  mutability: Mutability;
  bindings: Binding[];
  callables: Callable[];
  /** What `return` takes here; absent where the generator does not return early. */
  returns?: Variable[];
  /** How much deeper expressions and statements may nest. */
  depth: number;
  nesting: number;
  /** The stack slots in use, which decides what the legacy code generator can still reach. */
  height: number;
  /** The slots that the whole function has declared; before 0.5 all are live at once. */
  declared: { slots: number };
  /** The expression may write. */
  effects: boolean;
  /** A sibling writes, so the expression may read nothing but literals and value locals. */
  inert: boolean;
  inLoop: boolean;
  /** Assembly may end the whole call, and `this` has code. */
  deployed: boolean;
}

const reachableSlots = 14;
const localSlots = 10;

export function emptyScope(context: GeneratorContext): Scope {
  return {
    context,
    mutability: 'pure',
    bindings: [],
    callables: [],
    depth: 2,
    nesting: 2,
    height: 0,
    declared: { slots: 0 },
    effects: false,
    inert: false,
    inLoop: false,
    deployed: false,
  };
}

export function readsState(scope: Scope): boolean {
  return scope.mutability !== 'pure' && !scope.inert;
}

export function writesState(scope: Scope): boolean {
  return scope.mutability === 'nonpayable' || scope.mutability === 'payable';
}

export function permits(own: Mutability, other: Mutability): boolean {
  return other === 'pure' || (other === 'view' ? own !== 'pure' : own === 'nonpayable' || own === 'payable');
}

export function isReachable(scope: Scope, { position }: Binding): boolean {
  return position === undefined || scope.height - position <= reachableSlots;
}

/** The scope of an operand, with `slots` more values waiting on the stack. */
export function inner(scope: Scope, slots = 0): Scope {
  return { ...scope, depth: scope.depth - 1, height: scope.height + slots };
}

export function withoutEffects(scope: Scope): Scope {
  return scope.effects ? { ...scope, effects: false } : scope;
}

/** The scope of a nested block; what it declares stays inside. */
export function nested(scope: Scope, changes: Partial<Scope> = {}): Scope {
  return { ...scope, bindings: [...scope.bindings], nesting: scope.nesting - 1, ...changes };
}

/**
 * Scopes for operands whose order of evaluation is open. Either none of them writes, or one does,
 * to state or to a single local, and the others see neither.
 */
export function siblingScopes(scope: Scope, count: number, slots = 0): Scope[] {
  const { dice, swarm } = scope.context;
  const scopes = Array.from({ length: count }, (_, index) => inner(scope, slots + index));
  if (count < 2) return scopes;
  if (!scope.effects || !dice.chance(0.1 + swarm.effects / 10)) return scopes.map(withoutEffects);
  const writer = dice.int(0, count - 1);
  const locals = scope.bindings.filter(({ home, writable }) => home === 'local' && writable);
  const victim = locals.length > 0 ? dice.pick(locals) : undefined;
  return scopes.map((each, index) =>
    index === writer
      ? {
          ...each,
          bindings: each.bindings.map((binding) =>
            locals.includes(binding) && binding !== victim ? { ...binding, writable: false } : binding,
          ),
        }
      : {
          ...each,
          effects: false,
          inert: true,
          bindings: each.bindings.filter((binding) => binding !== victim),
        },
  );
}

export function bindLocal(
  scope: Scope,
  variable: Variable,
  { writable = true }: { writable?: boolean } = {},
): void {
  scope.bindings.push({ ...variable, home: 'local', writable, position: scope.height, weight: 2 });
  scope.height += stackSlots(variable.type);
  scope.declared.slots += stackSlots(variable.type);
}

/** Chooses among productions that may declare locals. One that runs into a dead end leaves none of its own in scope. */
export function chooseStatements(scope: Scope, productions: Production<Statement[]>[]): Statement[] {
  const [count, height, slots] = [scope.bindings.length, scope.height, scope.declared.slots];
  const undoing = (make: () => Statement[]) => (): Statement[] => {
    const statements = attempt(make);
    if (!statements) {
      scope.bindings.length = count;
      scope.height = height;
      scope.declared.slots = slots;
    }
    return needed(statements);
  };
  return scope.context.dice.produce(productions.map(([name, weight, make]) => [name, weight, undoing(make)]));
}

/** A name for a local, if the stack has room. It is in scope once `bindLocal` has it. */
export function newLocal(scope: Scope, type: Variable['type'], prefix = 'v'): Variable {
  needed((can(scope.context, 'blockScopes') ? scope.height : scope.declared.slots + 1) < localSlots);
  return { name: freshName(scope.context, prefix), type };
}

export function stateBinding({ name, type, home }: StateVariable): Binding {
  return { name, type, home, writable: home === 'storage' || home === 'transient', weight: 1 };
}
