import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { bisect, fuzz, replay } from '../../../dist/harness/index.js';
import { seededDice } from '../../../generators/arbitraries/dice.ts';
import { parseSemanticTest } from '../../../generators/syntax/isoltest/parse.ts';
import { printSemanticTest } from '../../../generators/syntax/isoltest/print.ts';
import { codeOf, seesCode } from '../../../generators/syntax/observers.ts';
import { programsIn } from '../../../harness/commands/corpus-programs.ts';
import { buildMatrix } from '../../../harness/compilers/matrix.ts';
import { packagePath } from '../../../harness/io/package.ts';
import { mutateKind } from '../../../harness/kinds/mutate/kind.ts';
import { anyStarts } from '../../../harness/kinds/mutate/starts.ts';
import { collectTests } from '../../../harness/kinds/written/files.ts';
import { faultsIn } from '../../../oracles/verdict.ts';
import { scratchFolder } from '../compilers/fixtures.ts';
import { projectOf } from '../contracts/fixtures.ts';
import { miscompiler, tools } from '../fixtures.ts';

const contract = `// größer
contract C {
    struct S { uint8 a; uint16 b; }
    S s;
    uint8 n = 3;
    event Seen(uint8 value);
    function unused(uint8 x) external pure returns (uint8) { return x; }
    function f(uint8 x) external returns (uint16) {
        s.a = x / 2;
        unchecked { s.b = uint8(x * n) + 1; }
        if (x > 7) emit Seen(x);
                return s.a + s.b;
    }
    receive() external payable { n = 1; n = 2; n = 3; }

}
`;
const semanticTest = `${contract}// ----\n// unused(uint8): 1 -> 1\n// f(uint8): 200 -> 189\n// ~ emit Seen(uint8): 200\n// f(uint8): 2 -> 8\n`;

test('the files of a corpus that are left out are named', () => {
  const corpus = projectOf({
    'a.sol': semanticTest,
    'b.sol': `${contract}// ----\n// f(`,
    'c.sol': contract,
  });
  const { programs, leftOut } = programsIn([corpus]);
  expect(programs.map(({ path }) => path)).toEqual([join(corpus, 'a.sol'), join(corpus, 'c.sol')]);
  expect(leftOut).toEqual([{ path: join(corpus, 'b.sol'), reason: expect.stringMatching(/b\.sol:\d+/) }]);
});

test('a program sees gas or code only by its code, and not by its comments or strings', () => {
  const allows = (content: string): boolean => !seesCode(codeOf([{ content }]));
  expect(['assembly { x := codesize() }', 'gasleft()', 'a.code.length'].filter(allows)).toEqual([]);
  expect(allows('token.transfer(to, 1); // assembly\n f("gas");')).toBe(true);
});

test('a contract with rules drawn in its comments is no semantic test, and keeps all of its code', () => {
  const source = `// ${'-'.repeat(40)}\r\ncontract A {}\r\n// ==== B ====\r\ncontract B {}`;
  const [{ text }] = programsIn([projectOf({ 'p.sol': source })]).programs;
  expect(codeOf(parseSemanticTest(text).sources)).toBe('contract A { } contract B { }');
});

test('a source without a name stays apart from the one before it', () => {
  const sources = [
    { name: 'a.sol', content: 'contract A {}\n' },
    { name: '', content: 'contract B {}\n' },
  ];
  const printed = printSemanticTest({ ...parseSemanticTest('// ----'), sources });
  expect(parseSemanticTest(printed).sources).toMatchObject(sources);
});

test('every test of the corpus reads back as it is printed', () => {
  const essence = ({ settings: { knownBug, ...settings }, libraries, calls }) => ({
    settings,
    libraries: libraries.map(({ name }) => name),
    calls: calls.map(({ line, args, ...call }) => ({ ...call, args: args.join('') })),
  });
  for (const { testCase: test } of collectTests([packagePath('seeds')]).files)
    expect(essence(parseSemanticTest(printSemanticTest(test)))).toEqual(essence(test));
});

const mutating = { mode: 'mutate', pipeline: ['legacy'], seed: 1, workers: 1, bytecode: false };

test.each([
  ['a semantic test', semanticTest],
  ['a contract', contract],
])(
  'a fault that only a mutant of %s meets is found by the model, shrunk and replayed',
  async (_, program) => {
    const corpus = projectOf({ 'p.sol': program });
    // The fault needs a name that only a mutation brings.
    const solc = [
      miscompiler({
        source: (source) => (/\b[sv]\d\b/.test(source) ? source.replace('x / 2', 'x % 2') : source),
      }),
    ];
    const { findings, stats } = await fuzz({
      ...mutating,
      solc,
      corpus: [corpus],
      programs: 1,
      out: scratchFolder(),
    });
    expect(stats).toMatchObject({ errors: 0, mutants: { judged: expect.toSatisfy((count) => count > 0) } });
    const [{ path, source, kind, origin, shrinking }] = findings;
    expect([kind, origin, shrinking.minimal]).toEqual([
      expect.stringMatching(/^wrong-/),
      join(corpus, 'p.sol'),
      true,
    ]);
    expect(source).not.toMatch(/function unused|receive/);
    expect((await replay({ path, solc })).exitCode).toBe(1);
    expect((await replay({ path, solc: ['latest'] })).exitCode).toBe(0);
    expect(await bisect({ path, solc: ['latest'] })).toMatchObject({
      exitCode: 0,
      results: [{ verdict: 'right' }],
    });
    expect(readdirSync(corpus)).toEqual(['p.sol']);
  },
);

test('a finding of a corpus is a start for mutants, and its own fault is no news', async () => {
  const corpus = projectOf({
    'findings/0123/semantic-test.sol': semanticTest,
    'findings/0123/Case.sol': contract,
  });
  const { programs } = programsIn([corpus]);
  expect(programs.map(({ path }) => path)).toEqual([join(corpus, 'findings', '0123', 'semantic-test.sol')]);
  const solc = [miscompiler({ source: (source) => source.replace('s.a = x / 2', 's.a = x % 2') })];
  const matrix = await buildMatrix({ solc, pipeline: ['legacy'] });
  const isWrong = async (path) => {
    const guide = { programs: [{ ...programs[0], path }], crashes: [] };
    const mutant = await mutateKind.draw({ seed: 1, guide }, matrix, tools);
    const [verdict] = await mutateKind.examine(mutant, matrix, tools);
    // The other starts of the case are bundled ones, whose mutants may meet a real crash.
    return faultsIn(verdict).some(({ kind }) => kind !== 'compiler-crash');
  };
  expect([await isWrong(programs[0].path), await isWrong('p.sol')]).toEqual([false, true]);
});

test('a release starts only from the bugs that were fixed by its time', () => {
  const bugsFor = (version) =>
    anyStarts(seededDice(1), { programs: [] }, { version, pipeline: 'legacy', evmVersion: 'paris' }, 400)
      .filter(({ isOldBug }) => isOldBug)
      .map(({ origin }) => origin);
  expect(bugsFor('0.8.8')).toContain('seeds/known-bugs/KeccakCaching.sol');
  expect(bugsFor('0.8.8').join()).not.toMatch(/SignedImmutables|seeds\/open/);
  expect(bugsFor('0.8.39').join()).toMatch(/seeds\/open/);
});
