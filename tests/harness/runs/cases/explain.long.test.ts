import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import {
  conform,
  fuzz,
  gate,
  registerKind,
  renderReport,
  report,
  shrink,
} from '../../../../dist/harness/index.js';
import { collectFiles } from '../../../../dist/harness/kinds/files.js';
import { CaseRunner } from '../../../../dist/harness/runs/cases/case-runner.js';
import { Experimenter } from '../../../../dist/harness/runs/cases/explain.js';
import { withPool } from '../../../../dist/harness/workers/pool.js';
import { defaultCompilers } from '../../../../harness/compilers/matrix.ts';
import { packagePath } from '../../../../harness/io/package.ts';
import { knownBugs } from '../../../../harness/kinds/common/known-bugs.ts';
import { reproducerOf } from '../../../../harness/kinds/files.ts';
import { nominate } from '../../../../oracles/known-bugs.ts';
import { openBugs } from '../../../kinds/reproducers.js';
import { scratchFile, scratchFolder, wrappedSoljson } from '../../compilers/fixtures.ts';

beforeAll(() => registerKind(packagePath('tests', 'kinds', 'reproducers.js')));

const replacing = (from: string, to: string): string =>
  `input = input.replace(${JSON.stringify(from)}, ${JSON.stringify(to)})`;

function crashing(trigger: RegExp, file: string, name: string, what: string): string {
  const message = `Internal compiler error:\n/solidity/${file}(99): Throw in function void solidity::${name}() const\nstd::exception::what: ${what}\n`;
  return `if (${trigger}.test(input)) return ${JSON.stringify(JSON.stringify({ errors: [{ type: 'InternalCompilerError', message }] }))}`;
}

const inTypes = (trigger: RegExp): string =>
  crashing(trigger, 'libsolidity/ast/Types.h', 'Type::storageSize', 'Solidity assertion failed');

/** For each open bug that has constructs, and for some crashes, another fault in the same constructs. */
const plants = {
  ABIDecodeStaticArrayMemoryAliasing: replacing('pair[0] = 9', 'pair[0] = 8'),
  CoderV1LongLiteralPaddingDirty: replacing('a literal of', 'A literal of'),
  CoderV1NestedStorageArrayTruncated: replacing('[[1, 2]', '[[5, 2]'),
  RecursiveStructCopyIntoDescendant: replacing(
    'root.children[0] = root;',
    'root.children[0].children.push(); return (1, 1);',
  ),
  ZeroModulusCheckedBeforeOperands: replacing('return addmod(', 'assert(modulus > 0); return addmod('),
  SuperReachesExternalFunction: replacing('return super.mark();', 'return super.mark() + 1;'),
  UnsetImmutableFunctionJumpsToZero: replacing('{ hook(); }', '{ hook; }'),
  UserTypeInLibrarySignatureCrash: inTypes(/type Price/),
  StoreRemovedUnderDefaultSequence: replacing('sstore(0, mload(p))', 'sstore(0, add(9, mload(p)))'),
  YulCodeRunsIntoData: replacing('sstore(0, 7)', 'sstore(0, 7) revert(0, 0)'),
  BlockDeduplicatorReplacementCrash: crashing(
    /jumpdestRemover/,
    'libevmasm/Assembly.cpp',
    'Assembly::assemble',
    'Tag too large',
  ),
  ConstantSelectorGetterCrash: inTypes(/constant K/),
  // Another assertion without words, in the same file.
  EncodeCallWithCallOptionsCrash: crashing(
    /encodeCall/,
    'libsolidity/codegen/ExpressionCompiler.cpp',
    'frontend::ExpressionCompiler::appendExternalFunctionCall',
    'Solidity assertion failed',
  ),
  SsaShuffleStoreAssertion: crashing(
    /viaSSACFG/,
    'libyul/backends/evm/ssa/ShuffleTrace.cpp',
    'ssa::apply',
    'load must find its slot',
  ),
};

test('every open bug that is matched by its constructs has a plant, if it has a reproducer', () => {
  const bare = openBugs.filter(({ name, constructs }) => constructs.length > 0 && !(name in plants));
  expect(bare.map((bug) => [bug.name, reproducerOf(bug)])).toEqual([
    ['HashHoistedOutOfIdleLoop', undefined],
    ['RepeatedModifierBodyWrongViaIr', undefined],
    ['ModifierOverrideWritesInView', undefined],
    ['FunctionPointersDependOnSourceOrder', undefined],
    ['CoderV1LiteralArgumentWrong', undefined],
    ['ScopeExpressionSkipped', undefined],
    ['StorageIndexNotCleanedViaIr', undefined],
    ['NumberLiteralMisread', undefined],
    ['NonPayableCreationAcceptsEther', undefined],
  ]);
});

const small = () => ({ seed: 1, workers: 1, bytecode: false, engine: 'ethereumjs', out: scratchFolder() });

/** Old releases have the bug unoptimised too, and the newest only with the setting in its reproducer. */
const pipelineOf = ({ name, pipelines = ['legacy'] }) =>
  name === 'YulCodeRunsIntoData' ? 'ir-opt' : pipelines[0];

/** A gate runs the campaign of `fuzz`, and every plant is gated. The rest is tried once for each way of matching: by constructs, by a step, and by a crash's cause. */
const samples = [
  'ZeroModulusCheckedBeforeOperands',
  'StoreRemovedUnderDefaultSequence',
  'EncodeCallWithCallOptionsCrash',
];

describe.for(
  openBugs
    .filter(({ name }) => name in plants)
    .map((bug) => [bug.name, [pipelineOf(bug)], reproducerOf(bug)]),
)('the open bug %s', ([name, pipeline, { path: file, kind }]) => {
  const options = () => ({ ...small(), mode: name, pipeline });

  if (samples.includes(name))
    test('is confirmed as known, on the release and on a build of it', async () => {
      const { exitCode, findings } = await fuzz({ ...options(), solc: ['latest', wrappedSoljson('')] });
      // The one case of a crash leaves nothing to judge.
      expect({ exitCode, findings }).toMatchObject({
        exitCode: findings[0].kind === 'compiler-crash' ? 3 : 0,
        findings: [{ known: name, confirmed: true }],
      });
    });

  test('excuses no other fault in its constructs', async () => {
    const planted = wrappedSoljson(plants[name]);
    if (samples.includes(name)) {
      const fuzzed = await fuzz({ ...options(), solc: [planted] });
      expect([fuzzed.exitCode, fuzzed.findings.map(({ known }) => known)]).toEqual([1, [undefined]]);
      expect((await conform({ ...options(), solc: [planted], paths: [file] })).exitCode).toBe(1);
    }
    const gated = await gate({
      ...options(),
      baseline: 'latest',
      candidate: planted,
      corpus: false,
      paths: [file],
    });
    expect([
      gated.exitCode,
      gated.shared,
      [...gated.findings, ...gated.alike[gated.findings[0].id]].map(({ caseKind }) => caseKind).sort(),
    ]).toEqual([1, [], [kind.name, 'reproducers'].sort()]);
    expect(gated.findings.map(({ known }) => known)).toEqual([undefined]);
  });
});

test('a new crash in Types.h on generated programs with a user-defined type is a regression, and new', async () => {
  const planted = wrappedSoljson(inTypes(/type \w+ is /));
  const options = { ...small(), mode: 'general', pipeline: ['legacy'], programs: 24 };
  const gated = await gate({ ...options, baseline: 'latest', candidate: planted, corpus: false });
  expect(gated).toMatchObject({ exitCode: 1, findings: [{ kind: 'compiler-crash', caseKind: 'generated' }] });
});

test('a run spends no shrinking on a crash that its cause explains, unless known bugs count', async () => {
  const what = 'Could not create stack layout after 1000 iterations';
  const solc = [
    wrappedSoljson(crashing(/calldataload/, 'libyul/backends/evm/StackHelpers.h', 'yul::shuffle', what)),
  ];
  const run = async (known) =>
    (await fuzz({ ...small(), solc, known, mode: 'yul', pipeline: ['ir-opt'], programs: 1 })).findings;
  expect((await run(true)).map(({ known, shrinking }) => [known, shrinking])).toEqual([
    ['StackLayoutIterationsCrash', undefined],
  ]);
  expect(await run(false)).toMatchObject([{ shrinking: { minimal: true } }]);
});

test('a crash of the candidate alone is shared only where the baseline has it on the reproducer', async () => {
  const mode = 'UserTypeInLibrarySignatureCrash';
  const run = (baseline: string) =>
    gate({
      ...small(),
      mode,
      pipeline: ['legacy'],
      baseline,
      candidate: 'latest',
      corpus: false,
      untouched: true,
    });
  const mended = replacing(
    'public view returns (uint256) { return prices',
    'internal view returns (uint256) { return prices',
  );
  const unlinked = `${mended}; input = input.replace('library L {', 'library L { function other() public {}')`;
  // The gate's own compilation comes first, and the reproducer's is made by a compiler that has just been loaded.
  const marker = JSON.stringify(`${scratchFolder()}/gated`);
  const latent = `if (!require('fs').existsSync(${marker}) && input.includes('type Price')) { require('fs').writeFileSync(${marker}, ''); ${unlinked}; }`;
  expect(await run(wrappedSoljson(unlinked))).toMatchObject({ exitCode: 1, shared: [] });
  expect(await run(wrappedSoljson(latent))).toMatchObject({ findings: [], shared: [{ known: mode }] });
});

test('an old release, which names no function, is compared with its own crash on the reproducer', async () => {
  const { findings } = await fuzz({
    ...small(),
    mode: 'UserTypeInLibrarySignatureCrash',
    pipeline: ['legacy'],
    solc: ['0.8.13'],
  });
  expect(findings).toMatchObject([
    { confirmed: true, experiments: [{ on: 'reproducer', release: '0.8.13', outcome: 'same' }] },
  ]);
});

test('each open crash is known on every old default release that has it, whatever its pragma says', async () => {
  const bugs = openBugs.filter(
    (bug) => bug.crash && pipelineOf(bug) === 'legacy' && reproducerOf(bug)?.path.endsWith('.sol'),
  );
  const outcomes = await withPool({ workers: 1 }, async (pool) => {
    const runner = new CaseRunner(pool);
    const seen = [];
    for (const version of defaultCompilers.filter((each) => each !== 'latest'))
      for (const bug of bugs) {
        const source = readFileSync(reproducerOf(bug).path, 'utf8').replace(/^pragma solidity.*/, '');
        const [file] = collectFiles([scratchFile('Open.sol', source)]).files;
        const on = { compiler: version, version, pipeline: 'legacy' };
        const actual = await runner.crashOn(await runner.release(version), on, file);
        if (actual === undefined) continue;
        const faultKind = 'compiler-crash';
        const wrong = { ...on, verdict: 'wrong', kind: faultKind, actual };
        const experimenter = new Experimenter(runner, { ...file, faultKind }, []);
        const supports = [];
        for (const nominee of nominate(knownBugs(), { kind: faultKind, features: [], source }, wrong))
          supports.push(await experimenter.supportFor(nominee, wrong));
        seen.push({ name: bug.name, version, isKnown: supports.includes('confirmed') });
      }
    return seen;
  });
  expect(outcomes).toContainEqual({
    name: 'ImmutableStructWithMappingCrash',
    version: '0.7.6',
    isKnown: true,
  });
  expect(outcomes.filter(({ isKnown }) => !isKnown)).toEqual([]);
});

test("a bug that is still there after an entry's fix does not get that entry's name", async () => {
  const mode = 'YulOptimizerKnowledgeBaseStaleBookkeeping';
  const { exitCode, findings, out } = await fuzz({
    ...small(),
    mode,
    pipeline: ['ir-opt'],
    solc: ['0.8.37'],
  });
  expect([exitCode, findings[0].known]).toEqual([1, undefined]);
  expect(renderReport(await report({ paths: [out] }), 'markdown')).toContain(
    `not explained by ${mode}: wrong in the same way on 0.8.38/ir-opt, which has the fix`,
  );
});

test('a finding that is wrong under one pipeline and crashes another is still known when it is rechecked', async () => {
  const corpus = scratchFolder();
  const options = { solc: ['latest'], pipeline: ['legacy'], workers: 1, out: `${corpus}/findings/one` };
  const path = packagePath('seeds', 'open', 'SuperReachesExternalFunction.sol');
  const file = scratchFile('C.sol', readFileSync(path, 'utf8').replace(/\/\/ ====[\s\S]*/, ''));
  await shrink({ ...options, path: file });
  const again = { ...small(), solc: ['latest'], pipeline: ['legacy', 'ir'], mode: 'yul', programs: 1 };
  const { findings, exitCode } = await fuzz({ ...again, corpus: [corpus] });
  expect(findings).toMatchObject([
    { known: 'SuperReachesExternalFunction', results: [{ kind: 'wrong-value' }, { kind: 'compiler-crash' }] },
  ]);
  expect(exitCode).toBe(0);
});
