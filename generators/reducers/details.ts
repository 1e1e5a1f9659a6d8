/** Removes what is optional: settings, annotations, and items of lists that may have any length. */

import type { Case } from '../syntax/case.ts';
import { type Expression, tupleOf } from '../syntax/expressions.ts';
import { allRoutines } from '../syntax/program.ts';
import { isValue } from '../syntax/types.ts';
import { collect, isExpression, isStatement, isType, replace, typesIn, walk } from '../syntax/walk.ts';
import { type Candidate, without } from './reducer.ts';

const optionalKeys = [
  'runs',
  'sequence',
  'shuffle',
  'spelling',
  'layoutAt',
  'reason',
  'error',
  'start',
  'end',
  'gas',
  'notation',
  'imports',
  'signals',
  'attaching',
  'namedLengths',
];
const plainValues = {
  abiCoder: 'default',
  getter: false,
  anonymous: false,
  memorySafe: false,
  attached: false,
  unchecked: false,
  bodyFirst: false,
  indexed: [],
};

/**
 * Coder v1 cannot decode a nested array from memory. The oldest releases compile that all the same and every later one
 * refuses it, so a case that lost its coder v2 there could not be run on a fix.
 */
function decodesNestedArray({ program }: Case): boolean {
  const results = collect(program, isExpression).filter(
    (node) => node.expr === 'decode' || (node.expr === 'call' && node.callee.via !== 'internal'),
  );
  const constructors = allRoutines(program).filter(({ name }) => name === 'constructor');
  return typesIn([results.map(({ type }) => type), constructors.map(({ parameters }) => parameters)]).some(
    (type) => type.kind === 'array' && !isValue(type.element),
  );
}

function* plainer(part: Record<string, unknown>, testCase: Case): Iterable<object> {
  const optional = [
    ...optionalKeys.filter((key) => key !== 'start' || part.expr === 'slice'),
    ...(part === (testCase.tuning as object) ? ['evmVersion'] : []),
    ...(part.via ||
    (part.home && part.home !== 'constant') ||
    (part.stmt === 'declare' && (part.variables as unknown[]).length === 1)
      ? ['value']
      : []),
  ];
  for (const key of optional.filter((each) => each in part)) {
    const { [key]: _, ...rest } = part;
    yield rest;
  }
  const needed = part.abiCoder === 'v2' && decodesNestedArray(testCase) ? 'abiCoder' : undefined;
  for (const [key, value] of Object.entries(plainValues))
    if (key in part && key !== needed) yield { ...part, [key]: value };

  if (part.home === 'immutable' || part.home === 'transient') yield { ...part, home: 'storage' };
  if (part.visibility && part.mutability === 'payable') yield { ...part, mutability: 'nonpayable' };
  for (const key of ['modifiers', 'catches', 'cases']) {
    const list = (part[key] ?? []) as unknown[];
    for (const index of list.keys()) yield { ...part, [key]: without(list, index) };
  }
}

export function* dropDetails(testCase: Case): Iterable<Candidate> {
  const parts: Record<string, unknown>[] = [];
  walk([testCase.tuning, testCase.program], (part) => {
    if (!Array.isArray(part)) parts.push(part as Record<string, unknown>);
    return !isType(part);
  });
  for (const part of parts)
    for (const other of plainer(part, testCase)) yield () => replace(testCase, part, other);
}

/** Both sides of a tuple assignment without one component, at any depth. */
function* narrowerPairs(left: Expression, right: Expression): Iterable<[Expression, Expression]> {
  if (left.expr !== 'tuple' || right.expr !== 'tuple') return;
  for (const [index, item] of left.items.entries()) {
    const rest = without(left.items, index);
    if (rest.some(({ expr }) => expr !== 'gap')) yield [tupleOf(rest), tupleOf(without(right.items, index))];
    for (const [target, value] of narrowerPairs(item, right.items[index] as Expression)) {
      yield [tupleOf(left.items.with(index, target)), tupleOf(right.items.with(index, value))];
    }
  }
}

export function* dropOperands(testCase: Case): Iterable<Candidate> {
  for (const node of collect(testCase.program, isExpression)) {
    if (node.expr === 'assign') {
      for (const [target, value] of narrowerPairs(node.target, node.value)) {
        yield () =>
          replace(testCase, node, {
            ...node,
            target,
            value,
            type: target.expr === 'tuple' ? node.type : target.type,
          });
      }
    }
    if (node.expr !== 'encode' || node.name === 'encodeCall') continue;
    for (const index of node.args.keys()) {
      const headless = index === 0 && node.name.startsWith('encodeWith');
      yield () =>
        replace(testCase, node, {
          ...node,
          name: headless ? 'encode' : node.name,
          args: without(node.args, index),
        });
    }
  }
  for (const node of collect(testCase.program, isStatement)) {
    const raised = node.stmt === 'emit' ? node.event : node.stmt === 'require' ? node.error : undefined;
    for (const index of raised?.args.keys() ?? []) {
      const fewer = { ...raised, args: without(raised?.args ?? [], index) };
      const indexed =
        node.stmt === 'emit'
          ? node.indexed.flatMap((each) => (each === index ? [] : each > index ? each - 1 : each))
          : [];
      yield () =>
        replace(
          testCase,
          node,
          node.stmt === 'emit' ? { ...node, event: fewer, indexed } : { ...node, error: fewer },
        );
    }
  }
}
