/**
 * Solidity leaves open in which order the children of an expression are evaluated ("Order of
 * Evaluation of Expressions"). So the model evaluates all of them: if some fail, any of those
 * failures is right, and if one writes what another touches, nothing is specified.
 */
import { isType, walk } from '../../generators/syntax/walk.ts';
import type { Access, Machine } from './machine.ts';
import { Failed, type Failure, Halted, Unspecified } from './signals.ts';

const writers = new Set(['assign', 'step', 'push', 'call', 'builtin']);
const writing = new WeakMap<object, boolean>();

/** Whether anything among the children of this node can write. */
function childrenMayWrite(parent: object): boolean {
  let result = writing.get(parent);
  if (result === undefined) {
    result = false;
    walk(Object.values(parent), (part) => {
      result ||= 'expr' in part && writers.has(part.expr as string);
      return !result && !isType(part);
    });
    writing.set(parent, result);
  }
  return result;
}

function interfere(groups: Access[][]): boolean {
  const earlier = new Map<unknown, boolean>();
  for (const group of groups) {
    if (group.some(({ key, write }) => earlier.has(key) && (write || earlier.get(key)))) return true;
    for (const { key, write } of group) earlier.set(key, write || earlier.get(key) === true);
  }
  return false;
}

/** Runs the tasks, which stand for the children of `parent`; without one, they are taken to write. */
export function inAnyOrder<T extends unknown[]>(
  machine: Machine,
  parent: object | undefined,
  tasks: { [K in keyof T]: () => T[K] },
): T {
  if (tasks.length < 2) return tasks.map((task) => task()) as T;
  const outer = machine.accesses;
  const watched = !parent || childrenMayWrite(parent);
  const groups: Access[][] = [];
  const failures: Failure[] = [];
  const results: unknown[] = [];
  let culprit = machine.statement;
  try {
    for (const task of tasks) {
      if (watched) {
        machine.accesses = [];
        groups.push(machine.accesses);
      }
      try {
        results.push(task());
      } catch (signal) {
        if (signal instanceof Halted) throw new Unspecified('an operand ends the call');
        if (!(signal instanceof Failed)) throw signal;
        if (failures.length === 0) culprit = machine.statement;
        failures.push(...signal.failures);
      }
    }
  } finally {
    machine.accesses = outer;
  }
  if (interfere(groups)) throw new Unspecified('the order of evaluation matters');
  if (outer) for (const group of groups) outer.push(...group);
  if (failures.length === 0) return results as T;
  machine.statement = culprit;
  throw new Failed(...failures);
}
