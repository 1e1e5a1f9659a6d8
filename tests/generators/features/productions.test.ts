import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Dice, needed, type Production } from '../../../generators/arbitraries/dice.ts';
import { ProductionLog } from '../../../generators/arbitraries/production-log.ts';
import { sweepCase } from '../../../generators/arbitraries/sweep.ts';
import { yulCaseOf } from '../../../generators/arbitraries/yul/cases.ts';
import { reaches } from '../../../generators/dialect/constructs.ts';
import { productionsOf, recordProductions } from '../../../generators/features/productions.ts';
import { binary, type Expression, literal } from '../../../generators/syntax/expressions.ts';
import { caseSchema, caseToJson } from '../../../generators/syntax/schema.ts';
import { evaluated, when } from '../../../generators/syntax/statements.ts';
import { bool, uint256 } from '../../../generators/syntax/types.ts';
import { cloneTree, rename, walk } from '../../../generators/syntax/walk.ts';
import { emptyTrace } from '../../../oracles/model/machine.ts';
import { yulScriptOf } from '../../../oracles/yul/script.ts';
import { call, caseOf, caseSeries, generated, legacy, newest, returning } from '../../cases.ts';
import { modelRun, numbersFrom } from '../fixtures.ts';

/** Productions are named where they are written, so only the source can list them. */
const folder = new URL('../../../generators/arbitraries/', import.meta.url);
const names = readdirSync(folder, { recursive: true, encoding: 'utf8' })
  .filter((file) => file.endsWith('.ts'))
  .flatMap((file) => readFileSync(new URL(file, folder), 'utf8').match(/(?<=')[\w-]+:[\w-]+(?=')/g) ?? []);

/** None of these is sure to run in the sample. */
const rare = {
  'conversion:integer-from-address': 'it needs a conversion to uint160, which is one of 64 integer types',
  'try:creation': 'it needs both try/catch and a second contract, in a function that may write',
  'conversion:address-from-bytes20': 'few cases have addresses, and few of those convert to one',
  'conversion:address-from-contract': 'it needs a conversion to address with a contract variable in scope',
};

test('no two productions have the same name', () => {
  expect(names).toEqual(expect.arrayContaining(['statement:for-loop', ...Object.keys(rare)]));
  expect(names.filter((name, index) => names.indexOf(name) !== index)).toEqual([]);
});

test('every production but the rare ones is tried and executed in a seeded sample', () => {
  const targets = [legacy('0.5.17'), newest];
  const caseAt = caseSeries(targets);
  const missing = new Set(names.filter((name) => !(name in rare) && !name.startsWith('yul-')));
  const telling = [
    642, 533, 332, 314, 230, 162, 140, 133, 113, 105, 103, 100, 97, 94, 60, 56, 53, 39, 37, 33, 32,
  ];
  let deadEnds = 0;
  for (const number of numbersFrom(telling, 1500)) {
    if (missing.size === 0) break;
    const testCase = caseAt(number);
    const run = modelRun(
      testCase,
      targets.findLast((target) => reaches(testCase.reach, target)),
    );
    const counts = Object.entries(productionsOf(testCase, run));
    expect(counts.filter(([name]) => !names.includes(name))).toEqual([]);
    expect(counts.filter(([, each]) => each.executed + each.deadEnds > each.tried)).toEqual([]);
    for (const [name, each] of counts) {
      if (each.executed > 0) missing.delete(name);
      deadEnds += each.deadEnds;
    }
  }
  expect([...missing]).toEqual([]);
  expect(deadEnds).toBeGreaterThan(0);
});

test('every production of Yul is executed, in a program of its own or in inline assembly', () => {
  const missing = new Set(names.filter((name) => name.startsWith('yul-')));
  const caseAt = caseSeries([newest], 'general');
  const ofSolidity = /solidity|state-variable|slot-or-offset/;
  for (let number = 0; number < 4000 && missing.size > 0; number++) {
    const inline = [...missing].every((name) => ofSolidity.test(name)) && caseAt(number);
    const testCase = inline || yulCaseOf(number, { targets: [newest] });
    const run = inline ? modelRun(inline, newest) : emptyTrace();
    if (!inline) yulScriptOf(testCase, 'osaka', run);
    // One production stands for writing nothing.
    for (const [name, { tried, executed }] of Object.entries(productionsOf(testCase, run)))
      if ((name === 'yul-observation:no-memory' ? tried : executed) > 0) missing.delete(name);
  }
  expect([...missing]).toEqual([]);
});

test('dead ends are counted, and only what is in the case and ran is executed, even after it was rebuilt', () => {
  const log = new ProductionLog();
  // These dice always take the first production that is still open.
  const dice = new Dice({ nextInt: (min: number) => min } as never, log);
  const a = { name: 'a', type: uint256 };
  const number = (): Expression => literal(uint256, dice.produce([['test:number', 1, () => 1n]]));
  const productions: Production<Expression>[] = [
    ['test:abandoned', 1, () => binary('-', number(), needed(undefined))],
    ['test:sum', 1, () => binary('+', { expr: 'variable', ...a }, number())],
  ];
  const [returned, skipped] = [1, 2, 3].map(() => dice.produce(productions));
  const routine = returning('f', [a], returned, [when(literal(bool, 0n), [evaluated(skipped)])]);
  const testCase = rename(cloneTree(caseOf([routine], [call('f', 1n)])), new Map([['a', 'b']]));
  recordProductions(testCase, log.close(testCase));

  expect(productionsOf(testCase, modelRun(testCase))).toEqual({
    'test:abandoned': { tried: 3, deadEnds: 3, executed: 0 },
    'test:sum': { tried: 3, deadEnds: 0, executed: 1 },
    'test:number': { tried: 6, deadEnds: 0, executed: 1 },
  });
  expect(productionsOf(testCase)['test:sum']).toEqual({ tried: 3, deadEnds: 0, executed: 0 });
});

test('a drawn case stays plain data, and no other case has counts', () => {
  const [testCase] = generated(1);
  const symbols: symbol[] = [];
  walk(testCase, (part) => {
    symbols.push(...Object.getOwnPropertySymbols(part));
    return true;
  });
  expect(symbols).toEqual([]);
  expect(productionsOf(testCase)).not.toEqual({});
  expect(productionsOf(caseSchema.parse(JSON.parse(caseToJson(testCase))))).toEqual({});
  expect(productionsOf(sweepCase(0))).toEqual({});
});
