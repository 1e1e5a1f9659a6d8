import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { detailsFor } from '../../../../harness/contracts/project/common/settings.ts';
import { loadProject, type Project } from '../../../../harness/contracts/project/load.ts';
import { projectOf } from '../fixtures.ts';

function load(config: string, files: Record<string, string> = {}, environment = {}): Project {
  return loadProject(projectOf({ 'foundry.toml': config, 'src/A.sol': '', ...files }), [], environment);
}

describe('a Foundry project', () => {
  test('says which files, profile and variables its settings came from', () => {
    const files = {
      'base.toml': '[profile.ci]\nvia-ir = true',
      '.env': 'KEY=secret\nFOUNDRY_PROFILE=ci # ours',
    };
    const { compilers } = load('[profile.ci]\nextends = "base.toml"', files, { FOUNDRY_OPTIMIZER_RUNS: '5' });
    expect(compilers).toMatchObject([
      {
        viaIR: true,
        optimizer: true,
        runs: 5,
        origin: 'foundry.toml [profile.ci] + base.toml + FOUNDRY_OPTIMIZER_RUNS',
      },
    ]);
  });

  test('names what is not applied', () => {
    const config =
      '[profile.default]\nsolc = "./solc"\nrevert_strings = "strip"\nlibraries = []\nremappings = ["a/=x/", "a/b/=y/"]';
    const { notes, compilers } = load(config, { 'lib/bad/foundry.toml': '[' }, { FOUNDRY_PROFILE: 'cj' });
    expect([...notes, ...(compilers[0].notes ?? [])]).toEqual(
      [
        /revert_strings is not applied/,
        /FOUNDRY_PROFILE names cj/,
        /remappings of a library are left out.*bad/,
        /remapping of a\/b\/ is not applied/,
        /solc = "\.\/solc" names no release/,
      ].map((pattern) => expect.stringMatching(pattern)),
    );
  });

  test("keeps the optimiser's details for its own release and pipeline", () => {
    const [settings] = load(
      '[profile.default]\nsolc = "0.8.28"\noptimizer = true\noptimizer_details = { yul = false }',
    ).compilers;
    expect(detailsFor(settings, { version: '0.8.28', pipeline: 'legacy-opt' })).toEqual({ yul: false });
    expect(detailsFor(settings, { version: '0.8.28', pipeline: 'ir-opt' })).toBeUndefined();
    expect(detailsFor(settings, { version: '0.8.30', pipeline: 'legacy-opt' })).toBeUndefined();
  });

  test('may hold a link that leads back to itself', () => {
    const root = projectOf({ 'foundry.toml': '', 'src/A.sol': '', 'lib/a/contracts/B.sol': '' });
    symlinkSync(root, join(root, 'lib/self'));
    expect(loadProject(root, [], {}).remappings).toEqual(['a/=lib/a/contracts/']);
  });

  test.each([
    ['via_ir = true', {}, /via_ir stands outside a section/],
    ['[profile.default]\nextends = "gone.toml"', {}, /extends "gone.toml", and there is no such file/],
    ['[profile.default]\nextends = "foundry.toml"', {}, /extends a file itself/],
    ['', { FOUNDRY_VIA_IR: 'yes' }, /with FOUNDRY_VIA_IR is not valid.*via_ir/s],
  ])('is refused with its cause: %s %o', (config, environment, message) => {
    expect(() => load(config, {}, environment)).toThrow(message);
  });
});
