import { join } from 'node:path';
import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import { conform, diff, fuzz, gate, registerKind, replay } from '../../../dist/harness/index.js';
import { packagePath } from '../../../harness/io/package.ts';
import { excusable, sourceWith } from '../../kinds/sources.js';
import { scratchFolder, wrappedSoljson } from '../compilers/fixtures.ts';
import { projectOf } from '../contracts/fixtures.ts';

beforeAll(() => registerKind(packagePath('tests', 'kinds', 'sources.js')));

const failing = (type: string): string => `return '{"errors":[{"type":"${type}","message":"Planted."}]}'`;

/** What the compiler does with an input that holds `a ^ b`. The loop spends its gas on memory, and so ends soon. */
const faults = {
  'wrong value': `input = input.replace('a ^ b', 'a | b')`,
  crash: failing('InternalCompilerError'),
  hang: 'for (;;);',
  'endless loop': `input = input.replace('r = a ^ b;', 'while (b > 0) r = new uint256[](1e6).length;')`,
  refusal: failing('TypeError'),
};

/** The fault strikes the first time, and then once in `period`. All threads share the count. */
function planted(fault: string, period: number): string {
  const counter = JSON.stringify(join(scratchFolder(), 'counter'));
  return wrappedSoljson(`if (input.includes('a ^ b')) {
    const fs = require('node:fs');
    fs.appendFileSync(${counter}, '.');
    if ((fs.statSync(${counter}).size - 1) % ${period} === 0) { ${fault} }
  }`);
}

/** The first line fails on every release since 0.5, for a listed bug that the test names. */
const testWith = (construct: string): string => `pragma abicoder v1;
${sourceWith(construct).replace(
  /} }\n$/,
  `}
  function g(uint256 a, uint256 b) public returns (uint256 r) { (, r) = f(a, b); }
  uint256[2][2] grid;
  function known() public returns (uint256) { return abi.encode(grid).length; } }\n`,
)}// ====
// knownBug: CoderV1NestedStorageArrayTruncated
// ----
// known() -> 0x80
// g(uint256,uint256): 6, 3 -> 5
`;

/** A planted hang lasts as long as this limit. */
const common = () => ({ workers: 1, compileTimeoutSeconds: 1.5, seed: 1, out: scratchFolder() });
const file = (text: string): string => join(projectOf({ 'C.sol': text }), 'C.sol');
const pipeline = ['legacy'];

/** Where there are two pipelines, the construct really makes a difference that needs its excuse. */
const commands = {
  fuzz: (solc, mode) =>
    fuzz({ ...common(), solc: [solc], pipeline, mode, bytecode: false, engine: 'ethereumjs' }),
  gate: (candidate, construct) =>
    gate({
      ...common(),
      baseline: 'latest',
      candidate,
      pipeline,
      programs: 0,
      corpus: false,
      paths: [file(testWith(construct))],
    }),
  conform: (solc, construct) =>
    conform({ ...common(), solc: [solc], pipeline, bytecode: false, paths: [file(testWith(construct))] }),
  diff: (solc, construct) =>
    diff({
      ...common(),
      solc: ['latest', solc],
      pipeline: ['legacy', 'ir'],
      calls: 12,
      contract: ['C'],
      path: file(sourceWith(construct)),
    }),
  replay: (solc, construct) =>
    replay({ ...common(), solc: [solc], pipeline, path: file(sourceWith(construct)) }),
};

/** To `diff`, a result that rests on the layout of memory is a finding in itself. */
const constructsFor = (command: string): string[] =>
  Object.keys(excusable).filter((name) => command !== 'diff' || name !== 'assembly');

/** SOLDIFF_TEST_SEED draws other combinations. */
const seed = Number(process.env.SOLDIFF_TEST_SEED ?? 28);

describe.for(Object.keys(commands).map((command, index) => [command, index] as const))(
  '%s',
  ([command, index]) => {
    const drawn = fc.sample(
      fc.tuple(fc.constantFrom(...constructsFor(command)), fc.constantFrom(1, 1, 2, 3)),
      {
        seed: seed + 1000 * index,
        numRuns: Object.keys(faults).length,
        unbiased: true,
      },
    );

    test.for(Object.keys(faults).map((fault, at) => [fault, ...drawn[at]] as const))(
      'never exits 0 on a planted %s, beside %s, with the period %i',
      async ([fault, construct, period]) => {
        const { exitCode, account } = await commands[command](planted(faults[fault], period), construct);
        expect(exitCode, JSON.stringify(account)).toBeOneOf(account.findings > 0 ? [1] : [3]);
      },
    );

    // Of a file whose builds differ by right, `replay` cannot say that it is right. `fuzz` judges by the model alone.
    if (command !== 'replay')
      test('passes such an input when nothing is planted', async () => {
        const { exitCode, account } = await commands[command](
          planted('', 1),
          command === 'fuzz' ? 'none' : 'size',
        );
        expect(exitCode, JSON.stringify(account)).toBe(0);
      });
  },
);
