import { expect, test } from 'vitest';
import { bindLocal, chooseStatements, emptyScope } from '../../../generators/arbitraries/code/scope.ts';
import { anyValue } from '../../../generators/arbitraries/code/values.ts';
import { newContext } from '../../../generators/arbitraries/context.ts';
import { attempt, needed, seededDice } from '../../../generators/arbitraries/dice.ts';
import { drawSwarm } from '../../../generators/arbitraries/swarm.ts';
import { reaches } from '../../../generators/dialect/constructs.ts';
import { caseToJson } from '../../../generators/syntax/schema.ts';
import { at, uint256 } from '../../../generators/syntax/types.ts';
import { collect, isExpression } from '../../../generators/syntax/walk.ts';
import { caseDrawer, numberedCase } from '../../../harness/kinds/generated/draw.ts';
import { generated, legacy, newest, outcomesOf } from '../../cases.ts';

const targets = [legacy('0.4.26'), legacy('0.6.12'), newest];

test('a case depends on the seed and its number, and on nothing drawn before it', () => {
  const forwards = generated(10, targets).map(caseToJson);
  const draw = caseDrawer(targets);
  const backwards = forwards.map((_, index) => caseToJson(numberedCase(draw, 1, 9 - index)));
  expect(backwards.reverse()).toEqual(forwards);
  expect(new Set(forwards).size).toBe(10);
  expect(forwards).not.toContain(caseToJson(numberedCase(draw, 2, 0)));
});

test('every case suits a target, and at least half of all calls return', () => {
  const outcomes = generated(25, targets).flatMap((testCase) => {
    const target = targets.findLast((each) => reaches(testCase.reach, each));
    return outcomesOf(testCase, target ?? expect.unreachable('the case suits no target'));
  });
  const returned = outcomes.filter((outcome) => outcome.startsWith('return'));
  expect(returned.length / outcomes.length).toBeGreaterThanOrEqual(0.5);
});

test('an expression ends even where every way to a value leads through another', () => {
  const reach = { from: '0.8.0', evmVersion: 'paris', irOnly: false };
  const key = { kind: 'user', name: 'U', underlying: uint256 };
  const table = [1, 2, 3].reduce((value) => ({ kind: 'mapping', key, value }), key);
  for (let seed = 0; seed < 20; seed++) {
    const dice = seededDice(seed);
    const scope = {
      ...emptyScope(newContext(dice, drawSwarm(dice, reach, { arithmeticOnly: true }), reach)),
      mutability: 'view',
    };
    scope.bindings = [
      { name: 'table', type: at(table, 'storage'), home: 'storage', writable: true, weight: 1 },
    ];
    const value = attempt(() => anyValue({ ...scope, depth: 0 }, key));
    expect(collect(value, isExpression).length).toBeLessThan(200);
  }
});

test('a statement that runs into a dead end leaves no local in scope', () => {
  const reach = { from: '0.8.0', evmVersion: 'paris', irOnly: false };
  const dice = seededDice(1);
  const scope = emptyScope(newContext(dice, drawSwarm(dice, reach, { arithmeticOnly: true }), reach));
  const declaring = (name, statements) => () => {
    bindLocal(scope, { name, type: uint256 });
    return needed(statements);
  };
  chooseStatements(scope, [
    ['test:lost', 1e9, declaring('lost', undefined)],
    ['test:kept', 1, declaring('kept', [])],
  ]);
  expect(scope).toMatchObject({
    bindings: [{ name: 'kept', position: 0 }],
    height: 1,
    declared: { slots: 1 },
  });
});
