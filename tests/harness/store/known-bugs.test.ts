import semver from 'semver';
import { expect, test } from 'vitest';
import { knownBugs } from '../../../harness/kinds/common/known-bugs.ts';
import { causeFits, nominate } from '../../../oracles/known-bugs.ts';
import { newestModelled } from '../../../oracles/semantics.ts';
import { resultOf } from '../../../reports/results.ts';
import { scratchFile } from '../compilers/fixtures.ts';
import { examineFile } from '../fixtures.ts';

test('the known-bug list parses, and every entry can match something but not everything', () => {
  const bugs = knownBugs();
  expect(bugs.length).toBeGreaterThan(20);
  expect(new Set(bugs.map(({ name }) => name)).size).toBe(bugs.length);
  for (const { name, introduced = '0.0.0', fixed = '9.0.0', constructs, crash, seenOn, needs } of bugs) {
    expect(semver.lt(introduced, fixed), name).toBe(true);
    expect(constructs, name).not.toContainEqual([]);
    expect(constructs.length > 0 || Boolean(crash?.function ?? crash?.assertion ?? needs), name).toBe(true);
    // Constructs only nominate, so there must be a release to make the experiment on.
    expect(constructs.length === 0 || seenOn?.length > 1 || semver.lte(fixed, newestModelled), name).toBe(
      true,
    );
  }
});

test.each([
  ['creationCode', 'legacy', 'OwnCodeInConstantCrash'],
  ['runtimeCode', 'legacy', 'OwnCodeInConstantCrash'],
  ['creationCode', 'ir', 'OwnCodeInConstantIrCrash'],
  ['runtimeCode', 'ir', 'OwnCodeInConstantIrCrash'],
])(
  'the crash on a constant that holds its own %s under %s is known as %s',
  async (member, pipeline, name) => {
    const source = `contract C { bytes constant K = type(C).${member}; function f() public pure { C.K; } }`;
    const path = scratchFile('own.sol', `${source}\n// ----\n`);
    const wrong = resultOf(await examineFile(path, 'latest', pipeline));
    const nominees = nominate(knownBugs(), { kind: 'compiler-crash', features: [], source }, wrong);
    expect(nominees.filter((bug) => causeFits(bug, wrong.actual) === 'yes')).toMatchObject([{ name }]);
  },
);
